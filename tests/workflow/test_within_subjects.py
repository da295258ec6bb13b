"""Events, visits and windows in a study, and the same numbers from the commands and Python."""

import warnings

import numpy as np
import pandas as pd
import pytest

import heartstrings as package
from heartstrings.io.tables import table_text
from made_up_hearts import heartbeat
from studies import edit, heartstrings, rows_of

CONFIG = """\
datasets:
  mine:
    sheet: samples.csv
    events: "{id}_events.csv"
    parts:
      before: {end: dose, duration: 280}
      after: {start: dose, duration: 280, margin: [20, 0]}
  whole: {sheet: samples.csv}
experiments:
  trial: {dataset: mine, permutations: 99, tree: false, baselines: false}
  course: {kind: time_course, dataset: whole, window_minutes: 2, step_minutes: 1}
"""


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """From the dose on, the intervals of the group 007 are 90 ms longer."""
    folder, rows = tmp_path_factory.mktemp("trial"), ["id,file,group"]
    for n in range(14):
        ms, dose = heartbeat(30 + n, n, 900) + 10 * n, 300 + 3 * n
        ms += 90 * (n % 2) * (ms.cumsum() > 1000 * dose)
        np.savetxt(folder / f"s{n}.txt", ms, "%.0f")
        (folder / f"s{n}_events.csv").write_text(f"time,label\n{dose},dose\n")
        rows.append(f"s{n},s{n}.txt,{['=placebo', '007'][n % 2]}")
    (folder / "samples.csv").write_text("\n".join(rows))
    (folder / "config.yaml").write_text(CONFIG)
    return folder, heartstrings("run", cwd=folder)


pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("within_subjects")]


def test_the_report_answers_the_interaction_and_states_its_methods(study):
    folder, done = study
    assert "“before” to “after” differed" in done.stderr
    rows = rows_of(folder / "results/trial/interaction.tsv")
    (row,) = (row for row in rows if row["feature"] == "mean_rr_ms")
    assert float(row["difference_low"]) < -90 < float(row["difference_high"])
    page = (folder / "results/report.html").read_text()
    for words in ("7 of 7", "wild bootstrap", "ICC(A,1)", "event “dose”", "windows of 2 min"):
        assert words in page
    assert rows_of(folder / "results/course/cosinor.tsv") == []


def test_the_commands_and_python_give_the_studys_tables(study):
    folder, _ = study
    windows, changes = (
        (folder / "results" / name).read_text()
        for name in ("course/windows.tsv", "trial/changes.tsv")
    )
    assert heartstrings("analyze", folder, "--window-minutes", 2).stdout == windows
    assert heartstrings("classify", folder, "--table", "changes").stdout == changes
    parts = {
        "before": {"end": "dose", "duration": 280},
        "after": {"start": "dose", "duration": 280, "margin": [20, 0]},
    }
    with warnings.catch_warnings(action="ignore"):
        records = package.load(folder / "samples.csv", parts=parts, events="{id}_events.csv")
        assert (
            table_text(package.compare(records, permutations=99, evaluation=None).changes)
            == changes
        )
        course = package.time_course(
            package.load(folder / "samples.csv"), window_minutes=2, step_minutes=1
        )
    stored = pd.read_csv(folder / "results/course/windows.tsv", sep="\t").select_dtypes("number")
    assert course.windows[stored.columns].to_numpy() == pytest.approx(
        stored.to_numpy(), 1e-5, nan_ok=True
    )


def test_analyze_takes_files_and_draws_each(study, tmp_path):
    words = ["--step-minutes", 5, "--measures", "rmssd_ms", "--figures", tmp_path]
    rows = rows_of(heartstrings("analyze", study[0] / "s0.txt", *words).stdout)
    assert [row["start_min"] for row in rows] == ["0", "5"] and list(rows[0])[-1] == "rmssd_ms"
    assert len(list(tmp_path.glob("s0/*window_distances.png"))) == 1


def test_a_changed_event_renews_its_parts(study):
    folder, _ = study
    before = rows_of(folder / "results/trial/subject_values.tsv")
    edit(folder / "s0_events.csv", "300,", "320,")
    heartstrings("run", cwd=folder)
    after = rows_of(folder / "results/trial/subject_values.tsv")
    assert {new["subject"] for old, new in zip(before, after, strict=True) if old != new} == {
        "mine/s0"
    }
