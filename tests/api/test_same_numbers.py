"""The functions give what the workflow's stages and the commands give."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import heartstrings
from heartstrings.cli.main import main
from heartstrings.io.tables import matrix_lines, table_text
from heartstrings.workflow.stages import run_stage
from planning import output_of, planned

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
CONFIG = """\
seed: 7
datasets:
  mine: {sheet: samples.csv}
segments:
  early: {offset_hours: 0.02, hours: 0.25}
experiments:
  groups: &usual
    {segment: early, beats: clean, grid: 128, length: shortest, metric: lz-corrected,
     permutations: 19, covariates: [age], support: 5, outgroup: [patient]}
  outcome: {outcome: age, covariates: [group], permutations: 19, tree: false}
"""
CUT = {"segment": {"offset_hours": 0.02, "hours": 0.25}, "beats": "clean", "grid": 128}
SETTINGS = CUT | {"length": "shortest", "metric": "lz-corrected", "seed": 7}


@pytest.fixture
def study(records, tmp_path, monkeypatch):
    """The groups alternate in its sheet, and two records are of one subject."""
    monkeypatch.chdir(tmp_path)
    rows = []
    for place, record in enumerate(records):
        np.savetxt(f"{record.id}.txt", record.ms, "%g")
        rows.append({"file": f"{record.id}.txt", **record.facts, "subject": f"s{place % 6}"})
    pd.DataFrame(rows).to_csv("samples.csv", index=False)
    return heartstrings.load("samples.csv")


def stage(name, experiment):
    run_stage(name, folder := output_of(name, experiment), 1)
    return {file.stem: file.read_text() for file in folder.iterdir() if file.is_file()}


def tables_of(comparison):
    return {role: t for role, t in vars(comparison).items() if isinstance(t, pd.DataFrame)}


def as_matrix(table):
    return "".join(matrix_lines(table.index, list(table), table.to_numpy()))


def test_the_workflow(study):
    planned(CONFIG)
    files = stage("matrix", "groups") | stage("classify", "groups") | stage("tree", "groups")
    tables = tables_of(heartstrings.compare(study, covariates=["age"], permutations=19, **SETTINGS))
    assert {"feature_tests", "patterns", "overall_test", "added_value"} <= tables.keys()
    assert as_matrix(tables.pop("distances")) == files["matrix"]
    assert {role: table_text(table) for role, table in tables.items()}.items() <= files.items()
    assert "HRV model" in files["statistics"] and "age alone" in files["statistics"]
    tree = heartstrings.build_tree(study, support=5, outgroup="patient", **SETTINGS)
    assert (tree.newick, table_text(tree.clades)) == (files["newick"], files["clades"])

    files = stage("matrix", "outcome") | stage("classify", "outcome")
    ages = heartstrings.describe(study)["age"].iloc[::-1]
    result = heartstrings.compare(study, outcome=ages, covariates="group", permutations=19, seed=7)
    assert table_text(result.association) == files["association"] and result.statistics is None
    assert table_text(result.outcome_predictions) == files["outcome_predictions"]


def test_the_commands(study, capsys):
    def printed(*words):
        assert main(words) == 0
        return capsys.readouterr().out

    files, table = [f"{record.id}.txt" for record in study], heartstrings.distance_table(study)
    Path("matrix.tsv").write_text(printed("distance", *files))
    assert as_matrix(table) == Path("matrix.tsv").read_text()
    assert table_text(heartstrings.compare(table, permutations=9).statistics) == printed(
        "classify", "matrix.tsv", "--groups=samples.csv", "--table=statistics", "--permutations=9"
    )
    np.savetxt("new.txt", heartstrings.simulated_records(1)[1].ms[:1500], "%.4f")
    new = heartstrings.load(["new.txt", files[0]])
    ours = heartstrings.predict(new, study, length="shortest", classifier="joint")
    assert table_text(ours.assign(use="research, not diagnosis")) == printed(
        "predict", "new.txt", files[0], "--reference=samples.csv", "--length=shortest",
        "--classifier=joint",
    )  # fmt: skip


@pytest.mark.parametrize("order", [("segment", "beats", "grid"), ("grid", "beats", "segment")])
def test_steps_taken_first_equal_the_settings(records, order):
    first, later = records, CUT | {"permutations": 0, "max_artefacts": 0.025}
    expected = heartstrings.compare(records, **later)
    assert len(expected.samples) < len(records)
    for key in order:
        first = heartstrings.select_beats(first, **{key: later.pop(key)})
        result = heartstrings.compare(first, **later)
        for role, table in tables_of(expected).items():
            pd.testing.assert_frame_equal(getattr(result, role), table)


def test_records_symbols_and_tables_give_one_distance(records):
    clean = heartstrings.select_beats(records, beats="clean")
    table, strings = heartstrings.distance_table(clean), heartstrings.to_symbols(clean)
    assert np.array_equal(table, heartstrings.distance_matrix(strings))
    assert np.array_equal(table, heartstrings.distance_matrix(clean))
    assert np.array_equal(table, heartstrings.distance_table(strings))
    assert heartstrings.distance_table(clean[:3], clean[3:]).equals(table.iloc[:3, 3:])
    assert heartstrings.distance(*clean[:2]) == table.iloc[0, 1]
    assert heartstrings.complexity(clean[0]) == heartstrings.complexity(strings[0])
