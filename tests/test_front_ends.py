"""The workflow, the commands and Python give the same numbers and the same warning codes."""

import contextlib
import io
import json
import warnings
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest

import heartstrings
import studies
from heartstrings.analyses.compare import classify
from heartstrings.cli.main import main
from heartstrings.core.notices import collected_notices
from heartstrings.io.tables import matrix_lines, table_text
from heartstrings.report.summary import run_notices
from heartstrings.study import reading
from planning import WORK, last_plan, planned, run_rules
from studies import rows_of, write_recording, write_study

TABLES = ("means", "statistics", "association")


def spoil(change, *names):
    """Return a function that changes the intervals of some of the study's files."""

    def apply():
        for name in names:
            (file,) = Path("rr").glob(f"*/{name}.txt")
            np.savetxt(file, change(np.loadtxt(file)), "%g")

    return apply


def missed_beats(ms):
    return ms * np.where(np.arange(len(ms)) % 10, 1, 2)


def fibrillating(ms):
    return np.random.default_rng(0).integers(400, 1100, len(ms))


def bigeminy(ms):
    return np.resize([740, 860], len(ms)) + ms // 10 - 80


def with_a_gap(ms):
    return np.insert(ms, 500, 9000)


def in_parts():
    """List three parts of each file, as a study of the hours of a day would."""
    rows = rows_of(Path("samples.csv").read_text().replace(",", "\t"))
    parts = [{"segment_start": 590 * n, "segment_end": 590 * (n + 1)} for n in range(3)]
    table = pd.DataFrame([row | part for row in rows for part in parts])
    table.to_csv("samples.csv", index=False)


class Case(NamedTuple):
    method: dict = {}
    change: object = lambda: None
    codes: set = set()
    """Warning codes that every front end must give. They must agree on the others too."""
    options: dict = {}


PATIENTS = ("p0", "p1", "p2", "p3")
CASES = {
    "the study's own method": Case(
        {"beats": "clean", "metric": "lz-corrected", "coding": "steps3", "classifier": "centred"}
    ),
    "a metric with a parameter": Case(
        {"metric": "dtw", "band": 2, "length": 300, "classifier": "joint"}
    ),
    "fibrillation": Case({}, spoil(fibrillating, "p1"), {"fibrillation"}),
    "incessant ectopy": Case({}, spoil(bigeminy, "p1"), {"residual_ectopy"}),
    "artefacts and a gap": Case(
        {"beats": "normal"},
        spoil(lambda ms: with_a_gap(missed_beats(ms)), "c2"),
        {"many_artefacts", "beats_lost"},
    ),
    "another recorder and length": Case(
        {},
        spoil(lambda ms: ms[:900] // 8 * 8, *PATIENTS),
        {"group_rates_differ", "group_lengths_differ", "control_as_accurate"},
    ),
    "settings without an effect": Case(
        {"band": 3, "strand": "both"},
        codes={"unused_setting", "unused_reading_option"},
        options={"annotator": "atr"},
    ),
    "parts of one file": Case({"length": "shortest"}, in_parts),
}


@pytest.fixture(autouse=True)
def in_a_study(tmp_path, monkeypatch):
    monkeypatch.chdir(write_study(tmp_path))
    write_recording(Path("new.txt"), 0.35, 77)


def configure(case):
    case.change()
    dataset = {"sheet": "samples.csv", **case.options}
    experiment = {"tree": False, "permutations": 39, **case.method}
    config = json.dumps({"datasets": {"mine": dataset}, "experiments": {"study": experiment}})
    Path("config.yaml").write_text(config)
    return config


def flags(*settings):
    return [f"--{key}={value}" for each in settings for key, value in each.items()]


def command(*words, status=0):
    """Return what a command prints, and the codes of its warnings."""
    with contextlib.redirect_stdout(io.StringIO()) as out, collected_notices() as notices:
        assert main(list(map(str, words))) == status
    return out.getvalue(), {notice.code for notice in notices}


def python(call):
    """Return what a call gives, and the codes of its warnings."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = call()
    return result, {warning.message.code for warning in caught}


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_the_front_ends_agree(name):
    case = CASES[name]
    configure(case)
    studies.heartstrings("run")
    plan, results = last_plan(), Path("results/study")
    codes = {notice.code for notice in run_notices(plan.notices, plan.results(WORK))}
    assert case.codes <= codes

    def records():
        return heartstrings.load("samples.csv", **case.options)

    # Comparing the groups
    given = flags(case.method, case.options)
    comparison, of_python = python(
        lambda: heartstrings.compare(records(), permutations=39, **case.method)
    )
    assert of_python == codes
    for table in TABLES:
        expected = (results / f"{table}.tsv").read_text(), codes
        assert command("classify", ".", "--table", table) == expected
        words = ["samples.csv", "--permutations=39", "--table", table, *given]
        assert command("classify", *words) == expected
        assert table_text(getattr(comparison, table)) == expected[0]

    # The distances, and each record's complexity
    distance = {key: value for key, value in case.method.items() if key != "classifier"}
    matrix = (results / "matrix.tsv").read_text()
    table, of_python = python(lambda: heartstrings.distance_table(records(), **distance))
    assert "".join(matrix_lines(table.index, list(table), table.to_numpy())) == matrix
    assert command("distance", "samples.csv", *flags(distance, case.options)) == (matrix, of_python)
    assert command("distance", ".")[0] == matrix
    samples = rows_of(results / "samples.tsv")
    counted = rows_of(command("complexity", ".")[0])
    assert [row["complexity"] for row in counted] == [row["complexity"] for row in samples]

    # The measures of each recording
    selection = {key: case.method[key] for key in ("beats", "length") if key in case.method}
    table, of_python = python(lambda: heartstrings.features(records(), **selection))
    expected = table_text(table.reset_index())
    assert command("analyze", "samples.csv", *flags(selection, case.options)) == (
        expected,
        of_python,
    )
    assert command("analyze", ".")[0] == expected

    # Assigning a new record, and a renamed copy of a reference
    Path("copy.txt").write_bytes(Path("rr/control/c0.txt").read_bytes())
    expected = command("predict", "new.txt", "copy.txt", "--reference", ".")
    assert "among_references" in expected[1] and "study_results_stale" not in expected[1]
    new = heartstrings.load(["new.txt", "copy.txt"])
    table, of_python = python(lambda: heartstrings.predict(new, "."))
    assert (table_text(table.assign(use="research, not diagnosis")), of_python) == expected

    # Without the study, the references are validated with 199 permutations.
    afresh = command("predict", "new.txt", "copy.txt", "--reference", "samples.csv", *given)
    direct, of_python = python(lambda: heartstrings.predict(new, records(), **case.method))
    assert (table_text(direct.assign(use="research, not diagnosis")), of_python) == afresh
    assert afresh[1] == expected[1]
    pd.testing.assert_frame_equal(*(one.loc[:, :"reference_accuracy"] for one in (direct, table)))

    def estimate():
        references = records()
        estimator = heartstrings.DistanceClassifier(**case.method)
        estimator.fit(references, [record.metadata["group"] for record in references])
        return estimator.predict(new), estimator.decision_function(new)

    if case.method.get("length") != "shortest":  # it would differ from fold to fold
        (assigned, margins), of_estimator = python(estimate)
        assert assigned.tolist() == table["assigned"].tolist()
        assert np.abs(margins) == pytest.approx(table["margin"].to_numpy())
        # It does not validate, and so knows nothing of the accuracy or the controls.
        assert of_estimator >= expected[1] - {
            "control_as_accurate", "references_not_separable", "references_weakly_separable",
        }  # fmt: skip


def test_a_studys_method_changes_its_numbers_and_a_flag_replaces_it(capsys):
    configure(CASES["the study's own method"])
    own = command("classify", ".")[0]
    assert "coding steps3" in capsys.readouterr().err
    assert own != command("classify", "samples.csv")[0]
    method = CASES["the study's own method"].method | {"coding": "pnn50"}
    assert (
        command("classify", ".", "--coding=pnn50")[0]
        == command("classify", "rr", *flags(method))[0]
    )


@pytest.mark.parametrize(
    "command_name", ["inspect", "complexity", "distance", "analyze", "classify"]
)
def test_files_a_folder_a_sheet_and_a_study_give_the_same_records(command_name):
    files = sorted(Path("rr").glob("*/*.txt"))
    if command_name == "classify":
        Path("groups.csv").write_text(
            "id,group\n" + "".join(f"{f.stem},{f.parent.name}\n" for f in files)
        )
        files += ["--groups=groups.csv"]
    expected = command(command_name, *files)
    assert len(rows_of(expected[0])) == 8
    for source in ("rr", "samples.csv", ".", "config.yaml"):
        assert command(command_name, source) == expected


def test_new_records_may_come_in_a_sheet_that_names_their_subjects():
    Path("new.csv").write_text("id,file,subject\nnew,new.txt,p0\n")
    by_flag = command("predict", "new.txt", "--reference=rr", "--subject=p0")
    assert command("predict", "new.csv", "--reference=rr") == by_flag
    assert by_flag[0] != command("predict", "new.txt", "--reference=rr")[0]


@pytest.mark.parametrize(
    "settings",
    [{"metric": "dtw", "beats": "clean"}, {"max_artefacts": 0.1}, {"classifier": "joint"}],
)
def test_a_matrix_refuses_the_settings_that_need_records(settings, capsys):
    Path("matrix.tsv").write_text(command("distance", "samples.csv")[0])
    words = [flag.replace("_", "-") for flag in flags(settings)]
    assert not command("classify", "matrix.tsv", "--groups=samples.csv", *words, status=1)[0]
    with pytest.raises(heartstrings.InputError, match="cannot take") as error:
        heartstrings.compare(heartstrings.distance_table(heartstrings.load("rr")), **settings)
    assert str(error.value) in capsys.readouterr().err


def test_an_unknown_subject_is_refused(capsys):
    assert not command("predict", "new.txt", "--reference=rr", "--subject=p9", status=1)[0]
    new, printed = heartstrings.load("new.txt"), capsys.readouterr().err
    for references in (heartstrings.load("rr"), "."):
        with pytest.raises(heartstrings.InputError, match="no 'p9'") as error:
            python(lambda known=references: heartstrings.predict(new, known, new_subjects=["p9"]))
        assert str(error.value) in printed


def test_new_people_may_stand_among_known_subjects():
    (new,), references = heartstrings.load("new.txt"), heartstrings.load("rr")
    both = [new, replace(new, id="again")]
    tables = {}
    for second in (None, "p9"):
        tables[second], codes = python(
            lambda name=second: heartstrings.predict(both, references, new_subjects=["p0", name])
        )
        assert ("unknown_subjects" in codes) == bool(second)
    assert tables[None].equals(tables["p9"]) and tables[None]["margin"].nunique() == 2


def test_another_librarys_warning_is_not_lost(monkeypatch, capsys):
    validate = classify.validate
    monkeypatch.setattr(classify, "validate", lambda cohort: (np.log(0.0), validate(cohort))[1])
    planned(configure(Case()))
    run_rules("matrix")
    for call in (
        lambda: run_rules("classify"),
        lambda: heartstrings.compare(heartstrings.load("rr")),
    ):
        with pytest.warns(RuntimeWarning, match="divide by zero"):
            call()
    with warnings.catch_warnings(action="always"):
        command("classify", "rr")
    assert "Warning: divide by zero" in capsys.readouterr().err


def test_a_file_is_read_once_however_many_rows_use_it(monkeypatch):
    opened, read = [], reading.read_with_reader
    monkeypatch.setattr(
        reading, "read_with_reader", lambda *given: opened.append(given[0].name) or read(*given)
    )
    config = configure(CASES["parts of one file"]).replace("{", '{"block_size": 2, ', 1)
    for call in (
        lambda: command("inspect", "samples.csv"),
        lambda: heartstrings.load("samples.csv"),
        lambda: planned(config),
    ):
        opened.clear()
        call()
        assert len(opened) == len(set(opened)) == 8


def test_a_study_of_another_kind_brings_its_selection_of_beats():
    experiment = "kind: selection, beat_choices: [all, clean]"
    Path("config.yaml").write_text(studies.with_experiment(experiment))
    spoil(missed_beats, "c2")()
    spoil(with_a_gap, "c1")()
    tables = set()
    for beats in ("all", "normal", "clean"):
        tables.add(table := command("complexity", ".", "--beats", beats)[0])
        assert table == command("complexity", "samples.csv", "--beats", beats)[0]
    assert len(tables) == 3
    assert "study_without_method" in command("distance", ".")[1]
    assert "study_method_unused" in command("distance", ".", "new.txt")[1]


def test_a_study_without_records_is_refused(capsys):
    Path("config.yaml").write_text("datasets: {mine: {files: []}}")
    command("complexity", ".", status=1)
    assert "no records" in capsys.readouterr().err


def test_a_row_picks_the_record_of_its_own_spelling():
    Path("g.fasta").write_text(">a\nACGTACGT\n>A\nACGT\n")
    Path("g.csv").write_text("id,group\na,x\n")
    (record,), codes = python(lambda: heartstrings.load("g.fasta", sheet="g.csv"))
    assert (record.id, len(record), codes) == ("a", 8, {"records_not_in_sheet"})


@pytest.mark.parametrize("command_name", ["analyze", "complexity"])
def test_single_records_of_a_study_are_measured_whatever_its_groups(command_name):
    studies.edit(Path("samples.csv"), "c0.txt,control", "c0.txt,alone")
    spoil(lambda ms: ms[:900], *PATIENTS)()
    assert command(command_name, ".") == command(command_name, "samples.csv")
