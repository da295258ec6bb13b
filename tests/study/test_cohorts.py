"""From files to the plan, by the steps that the rules call."""

import re
from pathlib import Path

import numpy as np
import pytest

from heartstrings import InputError
from heartstrings.preprocess.encoding import Encoder
from heartstrings.preprocess.selection import BeatSelection
from heartstrings.report.summary import run_notices
from mirror_server import write_mirror
from planning import WORK, checked_config, planned, run_rules, warnings_of
from studies import CONFIG, with_experiment, write_recording


def test_the_faults_of_all_batches_come_together_after_extraction():
    Path("rr/control/c0.txt").write_text("800\n810\noops\n790\n")
    Path("rr/patient/p3.txt").write_text("")
    config = "block_size: 3\n" + CONFIG
    assert len(checked_config(config).batches("mine")) == 3
    with pytest.raises(InputError) as caught:
        planned(config)
    assert re.search("samples.csv, line 2: .*c0.txt, line 3", str(caught.value))
    assert re.search("samples.csv, line 9: .*p3.txt: is empty", str(caught.value))


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ("segment: wake", "Record 'c0' is too short for the segment 'wake'"),
        ("metric: euclidean", "length: shortest"),
        ("length: 9999", "and 9999 are needed"),
    ],
)
def test_a_fault_that_needs_the_records_names_its_cure(settings, words):
    with pytest.raises(InputError, match=f"line 4: experiments.study: .*{words}"):
        planned(with_experiment(settings))


def test_groups_from_what_only_the_files_tell_are_not_refused_beforehand():
    folder = write_mirror(Path("mirror")) / "physionet/newdb/2.1.0"
    Path("genes.txt").write_text(">a\nACGT\n>b\nACCT\n>c\nTTGT\n")
    config = f"""
        datasets:
          db: {{folder: {folder}, annotator: qrs, pattern: '*.hea'}}
          genes: {{files: [genes.txt]}}
        experiments:
          ages: {{dataset: db, groups: {{a: {{where: {{age: 25}}}}, b: {{where: {{age: 70}}}}}}}}
          genes: {{dataset: genes, evaluation: null, outgroup: [b]}}
    """
    assert set(planned(config).jobs["tree"]) == {"ages", "genes"}
    with pytest.raises(InputError, match="group 'b' is empty"):
        planned(config.replace("70", "71"))


def test_each_record_is_segmented_and_encoded_once_for_each_recipe(monkeypatch):
    calls = []

    def counted(function):
        def call(settings, record):
            calls.append((function.__name__, record.id, getattr(settings, "coding", "")))
            return function(settings, record)

        return call

    monkeypatch.setattr(BeatSelection, "kept", counted(BeatSelection.kept))
    monkeypatch.setattr(Encoder, "encode", counted(Encoder.encode))
    planned(
        "block_size: 3\n"
        + with_experiment("beats: normal, support: 2, vary: {coding: [sign, pnn20]}")
        + "  other: {beats: normal, metric: lz-max}\n"
    )
    run_rules("encode")
    assert len(calls) == len(set(calls)) == 8 + 2 * 8
    run_rules("blocks", "matrix", "tree")
    assert len(calls) == 8 + 2 * 8 + 8  # the clean beats, for the HRV measures


@pytest.mark.parametrize(
    ("block_size", "blocks"),
    [(16, {"a+1@0~a+1@0"}), (4, {"a@0~a@0", "a@0~b@0", "b@0~b@0"})],
)
def test_small_datasets_share_a_block(block_size, blocks):
    config = f"""
        block_size: {block_size}
        datasets: {{a: {{folder: rr/control}}, b: {{folder: rr/patient}}}}
        experiments:
          both: {{groups: {{a: {{dataset: a}}, b: {{dataset: b}}}}}}
    """
    assert set(planned(config).jobs["blocks"]) == blocks


@pytest.mark.parametrize(
    ("settings", "jobs"),
    [
        ("permutations: 9", {"classify/study"}),
        ("permutations: 19, support: 5", {"tree/study"}),
        ("permutations: 19, title: New", set()),
        ("permutations: 19, outputs: {samples: people}", set()),
    ],
)
def test_a_setting_changes_only_the_jobs_that_use_it(settings, jobs):
    before = {job.output for job in planned(CONFIG).all_jobs()}
    after = {job.output for job in planned(with_experiment(settings)).all_jobs()}
    changed = {output.rpartition("/")[0] for output in after - before}
    drawing = "render/study", "render/study@difference_figures"
    assert changed == {*jobs, *drawing, "scorecard/summary", "report/summary"}


def test_confounds_are_warned_of_and_the_offered_settings_settle_them():
    for n in range(4):
        write_recording(Path(f"rr/patient/p{n}.txt"), 1, n, hours=0.2, rate=250)
    warned = " ".join(warnings_of(planned(CONFIG)))
    assert "`grid: 250`" in warned and "`length: shortest`" in warned
    assert not warnings_of(planned(with_experiment("grid: 250, length: shortest")))


@pytest.mark.parametrize(
    ("settings", "advised"),
    [
        ("beats: all", {"beats: clean", "max_artefacts"}),
        ("beats: clean", {"max_artefacts"}),
        ("beats: clean, max_artefacts: 0.5", set()),
        ("beats: clean}\n  other: {max_artefacts: 0.5", {"beats: clean", "max_artefacts"}),
    ],
)
def test_artefacts_bring_no_advice_to_set_what_is_set(settings, advised):
    intervals = np.loadtxt("rr/control/c0.txt")
    intervals[::10] *= 2
    np.savetxt("rr/control/c0.txt", intervals, "%d")
    plan = planned(with_experiment(settings))
    run_rules("analysis")
    notices = run_notices(plan.notices, plan.results(WORK))
    (text,) = (notice.text for notice in notices if notice.code == "many_artefacts")
    assert {name for name in ("beats: clean", "max_artefacts") if name in text} == advised


@pytest.mark.parametrize("start", ["22:30", "10:30:00 PM", "2024-05-01 22:30:00"])
def test_a_sheet_gives_recordings_their_clock_time(start):
    config = "segments: {late: {clock: 22:31, hours: 0.02}}\n" + with_experiment("segment: late")
    with pytest.raises(InputError, match="Add a `start` column"):
        planned(config)
    header, *rows = Path("samples.csv").read_text().splitlines()
    Path("samples.csv").write_text("\n".join([f"{header},start", *(f"{r},{start}" for r in rows)]))
    assert "study" in planned(config).jobs["matrix"]
    with pytest.raises(InputError, match="too short"):
        planned(config.replace("22:31", "22:29"))
