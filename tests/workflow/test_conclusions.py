"""Covariates, outcomes, parts of recordings and artefacts, from the sheet to the report."""

import re

import numpy as np
import pytest

from heartstrings.core.errors import InputError
from heartstrings.study.load import Request
from heartstrings.workflow.early_checks import checked_inputs
from made_up_hearts import heartbeat
from studies import heartstrings, rows_of

CONFIG = """\
datasets:
  mine: {sheet: samples.csv}
  posture: {sheet: posture.csv}
experiments:
  study: {dataset: mine, beats: clean, metric: lz-corrected, covariates: [Age, site], support: 5}
  by_age: {dataset: mine, outcome: age, covariates: [sex], max_artefacts: 0.05, tree: false}
  posture: {dataset: posture, tree: false}
"""


def write_cohort(folder):
    """Twelve subjects, of whom the old breathe less. s0 misses beats, and s1 has no age."""
    samples, postures = ["id,file,group,age,sex,site"], ["file,group,Segment start,Segment end"]
    for n in range(12):
        age = 20 + n if n < 6 else 75 + n
        ms = np.append(heartbeat(age, n, 900), heartbeat(94, n + 50, 900) - 150)
        if n == 0:
            ms[::8] *= 2
        np.savetxt(folder / f"s{n}.txt", ms, "%.0f")
        facts = f"{'NA' if n == 1 else age},{['M', 'female', 'male', 'f'][n % 4]},{'abc'[n % 3]}"
        samples.append(f"s{n},s{n}.txt,{'young' if n < 6 else 'old'},{facts}")
        postures += [f"s{n}.txt,rest,0,12 min", f"s{n}.txt,tilt,900,"]
    (folder / "samples.csv").write_text("\n".join(samples))
    (folder / "posture.csv").write_text("\n".join(postures))
    (folder / "config.yaml").write_text(CONFIG)
    return folder


@pytest.fixture(scope="module")
def cohort_run(tmp_path_factory):
    folder = write_cohort(tmp_path_factory.mktemp("cohort"))
    closing = heartstrings("run", cwd=folder).stderr
    return folder / "results", closing


def by_column(path, column):
    return {row[column]: row for row in rows_of(path)}


def test_controls_stand_beside_the_distance_and_a_close_one_is_named(cohort_run):
    results, closing = cohort_run
    rows = by_column(results / "study" / "statistics.tsv", "method")
    controls = [name for name, row in rows.items() if row["role"] == "control"]
    variables = "length", "sampling rate", "age", "sex", "site", "heart rate", "artefact share"
    assert controls == [f"{name} alone" for name in variables]
    assert [name for name in controls if rows[name]["about_as_well"] == "yes"] == ["age alone"]
    assert "confounded" in closing
    accuracy = 100 * float(rows["age alone"]["balanced_accuracy"])
    assert f"age ({accuracy:.0f} %)" in (results / "report.html").read_text()


def test_covariates_are_adjusted_for_in_those_who_have_them(cohort_run):
    results, closing = cohort_run
    rows = by_column(results / "study" / "association.tsv", "term")
    assert {term: row["df"] for term, row in rows.items()} == {
        "group": "1",
        "Age": "1",
        "site": "2",
    }
    assert rows["group"]["records"] == "11"
    assert re.search(r"1 of 12 records \(1 of young\).* Age: s1", closing)


def test_an_outcome_is_tested_and_not_classified(cohort_run):
    results, _ = cohort_run
    rows = by_column(results / "by_age" / "association.tsv", "term")
    assert list(rows) == ["age", "sex"] and rows["sex"]["df"] == "1"
    assert float(rows["age"]["p_value"]) <= 0.05 < float(rows["sex"]["p_value"])
    assert (results / "by_age" / "subject_map.png").exists()
    assert not (results / "by_age" / "statistics.tsv").exists()


def test_artefacts_are_shown_and_can_exclude_a_record(cohort_run):
    results, closing = cohort_run
    records = by_column(results / "overview" / "records.tsv", "record")
    assert float(records["s0"]["artefact_share"]) == pytest.approx(1 / 8, abs=0.02)
    assert float(records["s2"]["artefact_share"]) < 0.01
    assert list(records["s2"])[-3:] == ["residual_ectopy_share", "usable_share", "ecg_hz"]
    assert "intervals are artefacts in" in closing and "1 of 6 in young, 0 of 6 in old" in closing
    assert "s0" not in by_column(results / "by_age" / "samples.tsv", "record")
    assert (results / "overview" / "artefacts.png").exists()


def test_hrv_comes_from_clean_beats_though_the_strings_do_not(cohort_run):
    samples = by_column(cohort_run[0] / "posture" / "samples.tsv", "record")
    dirty, sound = samples["s0:0-12 min"], samples["s2:0-12 min"]
    assert float(dirty["rmssd_ms"]) == pytest.approx(float(sound["rmssd_ms"]), rel=0.15)


def test_parts_of_one_file_are_one_subject(cohort_run):
    results, _ = cohort_run
    places = rows_of(results / "posture" / "coordinates.tsv")
    assert (len(places), len({row["subject"] for row in places})) == (24, 12)
    records = by_column(results / "overview" / "records.tsv", "record")
    assert float(records["s2:0-12 min"]["hours"]) == pytest.approx(0.2, abs=0.001)
    assert float(rows_of(results / "posture" / "association.tsv")[0]["p_value"]) <= 0.05


def test_a_sheet_without_files_can_pick_parts_of_a_record(tmp_path):
    write_cohort(tmp_path)
    rows = [f"s{n},{part}" for n in range(3) for part in ("rest,0,600", "tilt,900,")]
    (tmp_path / "parts.csv").write_text("\n".join(["id,group,segment_start,segment_end", *rows]))
    (tmp_path / "config.yaml").write_text(
        "datasets: {mine: {files: [s0.txt, s1.txt, s2.txt], sheet: parts.csv}}"
    )
    means = rows_of(heartstrings("classify", tmp_path, "--permutations", "0").stdout)
    assert [row["record"] for row in means[::3]] == ["s0:0-600", "s0:900-"]
    files = checked_inputs(Request(files=[tmp_path / "config.yaml"])).inventory("mine").files
    assert len(files) == 2 * len({file.subject for file in files}) == 6


@pytest.mark.parametrize(
    ("file", "old", "new", "words"),
    [
        ("config.yaml", "Age, site", "Age, sites", "covariate 'sites'. Did you mean 'site'"),
        ("config.yaml", "Age, site", "Age, age", "'age' is already"),
        ("config.yaml", "[sex]", "[AGE]", "'AGE' is already"),
        ("config.yaml", "outcome: age", "outcome: site", "set `group_by: site`"),
        ("config.yaml", "artefacts: 0.05", "artefacts: 5", "such as 0.05 for 5 %"),
        ("samples.csv", "old,86", "old,>85", "holds numbers, but also '>85' for s11"),
        ("posture.csv", "s3.txt,tilt,900,", "s3.txt,tilt,900,60", "line 9: `segment_end` is not"),
    ],
)
def test_faults_are_reported_before_any_job(tmp_path, file, old, new, words):
    path = write_cohort(tmp_path) / file
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(InputError, match=words):
        checked_inputs(Request(files=[tmp_path / "config.yaml"]))
