"""What a study does past a size, tried by lowering that size."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from heartstrings import InputError
from heartstrings.analyses import distances
from heartstrings.analyses.compare import figures
from heartstrings.analyses.compare.settings import Compare
from heartstrings.analyses.overview import analysis as overview
from heartstrings.core import limits
from heartstrings.io.tables import matrix_lines
from heartstrings.study import jobs
from planning import WORK, checked_config, finished_tables, output_of, planned, reported, run_rules
from studies import CONFIG, measured_pairs, with_experiment, write_recording

LISTED = (
    "permutations: 19, evaluation: fixed, groups: {"
    "control: {where: {group: control}, references: [c1, c3]}, "
    "patient: {where: {group: patient}, references: [p0, p2]}}"
)


@pytest.mark.parametrize("settings", [LISTED, "references: 2"])
def test_fixed_references_measure_only_the_pairs_that_they_need(settings):
    config = "block_size: 3\n" + with_experiment(f"pairs: references, {settings}")
    planned(config)
    run_rules("blocks")
    assert measured_pairs(WORK.parent) == 4 * 4
    tables = finished_tables(config)["study"].tables
    assert measured_pairs(WORK.parent) == 4 * 4
    ours = {r: tables[r] for r in ("samples", "confusion", "means", "feature_tests", "patterns")}
    assert set(tables) == {*ours, "statistics", "overall_test", "arrays"}
    whole = settings if "fixed" in settings else f"{settings}, evaluation: fixed"
    theirs = finished_tables(with_experiment(whole))["study"].tables
    for role, table in ours.items():
        pd.testing.assert_frame_equal(table, theirs[role])


def test_the_report_says_what_references_alone_leave_out():
    page = reported(with_experiment("pairs: references, references: 2")).read_text()
    assert "only to a fixed set of references" in page and "PERMANOVA" not in page


@pytest.mark.parametrize(
    "setting",
    [
        "tree: true",
        "evaluation: k_fold",
        "classifier: centred",
        "vary: {references: [1, 2]}",
        "vary: {classifier: [nearest_group, joint]}",
    ],
)
def test_a_setting_that_needs_all_pairs_is_refused_with_references_alone(setting):
    with pytest.raises(InputError, match="Remove it, or set `pairs: all`"):
        checked_config(with_experiment(f"pairs: references, references: 2, {setting}"))


def test_too_large_a_matrix_is_refused_before_a_file_is_read(monkeypatch):
    monkeypatch.setattr(limits, "MATRIX_RECORDS", 7)
    with pytest.raises(InputError, match=r"are 8 records, .* 7\..* `pairs: references`"):
        checked_config(CONFIG)
    assert finished_tables(with_experiment("pairs: references, references: 2"))["study"].members


def test_only_a_new_recording_is_described_and_measured(monkeypatch):
    finished_tables(CONFIG)
    write_recording(Path("rr/new.txt"), 1.0, 99)
    Path("samples.csv").write_text(Path("samples.csv").read_text() + "new,rr/new.txt,control\n")
    seen = []
    measure, describe = distances.measure_recording, overview._described
    monkeypatch.setattr(
        distances,
        "measure_recording",
        lambda beats, *rest: seen.append(beats.id) or measure(beats, *rest),
    )
    monkeypatch.setattr(
        overview, "_described", lambda cohort, m: seen.append(m.name) or describe(cohort, m)
    )
    assert len(finished_tables(CONFIG)["study"].tables["samples"]) == 9
    assert seen == ["new", "new"]


def test_a_large_study_does_not_write_the_matrices_that_it_does_not_want(monkeypatch):
    monkeypatch.setattr(jobs, "_MANY_MEMBERS", 7)
    reported(with_experiment("evaluation: null, outputs: {matrix: false, phylip: false}"))
    written = {file.name for file in output_of("matrix", "study").iterdir()}
    assert "matrix_means.tsv" in written and not written & {"matrix.tsv", "phylip.phy"}


def test_a_large_heat_map_shows_means_and_says_so(monkeypatch):
    monkeypatch.setattr(figures, "_MAX_CELLS", 3)
    values = np.abs(np.subtract.outer(*[np.arange(5.0)] * 2))
    samples = pd.DataFrame({"label": list("abcde"), "group": list("xxyyy")})
    tables = {"arrays": {"distances": [values]}, "samples": samples}
    axes = figures.heat_map(tables, Compare()).axes[0]
    shown = axes.images[0].get_array().filled(-1)
    assert shown.tolist() == [[1, 2, 3.5], [2, 1, 1.5], [3.5, 1.5, -1]]
    assert "the mean distance" in axes.figure.texts[0].get_text()


def test_a_matrix_keeps_ten_digits_and_its_names():
    names, values = ["nan", '=a\t"b"'], np.array([[-0.0, 2 / 3], [np.nan, 1e-13]])
    assert list(matrix_lines(names, names, values, "simulated")) == [
        'record (simulated)\tnan\t"\'=a\t""b"""\n',
        "nan\t0\t0.6666666667\n",
        '"\'=a\t""b"""\t\t0\n',
    ]
