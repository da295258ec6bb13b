"""`predict` against a study."""

import re
import shutil
from pathlib import Path

import numpy as np
import pytest

import heartstrings
import studies
from heartstrings.distances import pairwise
from heartstrings.io.tables import table_text
from planning import WORK, output_of, planned, run_rules
from studies import cut_short, flip_bit, renewed, rows_of, times_in, write_recording

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
AGAIN = "validated now"


def finish(*experiments, dataset="sheet: samples.csv"):
    """Runs the study in the current folder as far as `predict` needs. They are named a, b, ..."""
    lines = [
        f"  {name}: {{baselines: false, {own}}}\n"
        for name, own in zip("abc", experiments, strict=False)
    ]
    planned(f"datasets:\n  mine: {{{dataset}}}\nexperiments:\n{''.join(lines)}")
    run_rules("matrix", "classify")


@pytest.fixture
def predict(command):
    write_recording(Path("new.txt"), 0.35, 77)
    return lambda *words, **status: command("predict", *words, **status)


@pytest.fixture
def measured(monkeypatch):
    """The number of pairs that each call of a metric was asked for."""
    counts, measure = [], pairwise.measure_cells

    def counting(metric, items, wanted, *rest):
        counts.append(int(np.triu(wanted | wanted.T).sum()))
        return measure(metric, items, wanted, *rest)

    monkeypatch.setattr(pairwise, "measure_cells", counting)
    return counts


@pytest.mark.parametrize(
    "method",
    [
        {"beats": "clean", "metric": "lz-corrected"},
        {"classifier": "joint", "coding": "steps5"},
        {"classifier": "nearest_neighbour", "metric": "euclidean", "length": 300},
    ],
)
def test_a_finished_study_gives_the_same_table_from_the_new_pairs_alone(predict, measured, method):
    new, flags = ["new.txt", "rr/control/c1.txt"], [f"--{k}={v}" for k, v in method.items()]
    afresh = predict(*new, "--reference", "rr", *flags).out
    finish(", ".join(f"{key}: {value}" for key, value in method.items()))
    before = times_in(Path())
    for words in (["."], ["samples.csv", *flags]):
        measured.clear()
        done = predict(*new, "--reference", *words)
        assert done.out == afresh and measured == [8]  # c1 is in the store
        assert all(f"{key} {value}" in done.err for key, value in method.items())
    table = heartstrings.predict(heartstrings.load(new), ".")
    assert table_text(table.assign(use="research, not diagnosis")) == afresh
    assert "experiment 'a'" in table.attrs["method"] and not renewed(Path(), before)


@pytest.mark.parametrize("classifier", ["nearest_group", "nearest_neighbour", "centred"])
def test_the_group_and_margin_are_the_classifiers_own(predict, classifier):
    from heartstrings.stats.classifiers import distance_model
    from heartstrings.stats.folds import leave_one_out

    records = [*heartstrings.load("samples.csv"), *heartstrings.load("new.txt")]
    model = distance_model(classifier, heartstrings.distance_table(records).to_numpy())
    control, patient = model(np.array([0] * 4 + [1] * 5), leave_one_out(np.arange(9)))[-1]
    (row,) = rows_of(predict("new.txt", "--reference=rr", "--classifier", classifier).out)
    assert float(row["margin"]) == pytest.approx(patient - control, rel=1e-5)


def test_a_sheet_is_not_answered_by_a_study_with_another_method(predict):
    finish("beats: clean", "groups: [patient, control]", "evaluation: k_fold")
    done = predict("new.txt", "--reference", "samples.csv")
    assert done.out == predict("new.txt", "--reference", "rr").out and "config" not in done.err


def edit(name, old, new):
    Path(name).write_text(Path(name).read_text().replace(old, new))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("change", "flags"),
    [
        (lambda: edit("config.yaml", "sign", "pnn50"), ["--coding=pnn50"]),
        (lambda: edit("samples.csv", "c3.txt,control", "c3.txt,patient"), []),
        (lambda: write_recording(Path("rr/control/c0.txt"), 0.35, 5), []),
        (lambda: shutil.rmtree(WORK / "classify"), []),
        (lambda: edit(output_of("classify", "a") / "statistics.tsv", "0.", "1."), []),
        (lambda: flip_bit(output_of("matrix", "a") / "arrays/distances.npy", -10), []),
        (lambda: cut_short(output_of("matrix", "a") / "arrays/distances.npy"), []),
        (lambda: shutil.rmtree("results"), []),
    ],
)
def test_stale_or_damaged_results_are_never_used(predict, change, flags):
    finish("coding: sign")
    change()
    before, done = times_in(Path()), predict("new.txt", "--reference", "config.yaml")
    assert AGAIN in done.err and "heartstrings run" in done.err and not renewed(Path(), before)
    assert done.out == predict("new.txt", "--reference", "samples.csv", *flags).out


def test_a_damaged_record_of_the_study_is_read_again(predict):
    finish("coding: sign")
    expected = predict("new.txt", "--reference", ".").out
    for folder in ("records", "strings", "distances"):
        for file in filter(Path.is_file, (WORK / folder).rglob("*")):
            flip_bit(file, -1)
    before, done = times_in(Path()), predict("new.txt", "--reference", ".")
    assert done.out == expected and AGAIN not in done.err and not renewed(Path(), before)


def test_a_moved_study_is_used_from_another_folder(predict, measured, monkeypatch):
    finish("permutations: 19")
    expected, files = predict("new.txt", "--reference", ".").out, list(Path().iterdir())
    Path("elsewhere/study").mkdir(parents=True)
    for file in files:
        file.rename(Path("elsewhere/study", file))
    monkeypatch.chdir("elsewhere")
    measured.clear()
    before = times_in(Path())
    assert predict("study/new.txt", "--reference", "study").out == expected
    assert sum(measured) == 8 and not renewed(Path(), before)


def test_flags_choose_an_experiment_or_variant_or_else_replace_the_setting(predict):
    finish("beats: clean", "vary: {coding: [pnn50, steps5]}")
    for words, flags, told in (
        ([], ["--beats=clean"], "chooses another: b"),
        (["--experiment=b"], ["--coding=pnn50"], "this is coding=pnn50"),
        (["--coding=steps5"], ["--coding=steps5"], "this is coding=steps5"),
        (["--ties=rise"], ["--ties=rise", "--beats=clean"], "has ties fall, not rise"),
    ):
        done = predict("new.txt", "--reference=.", *words)
        assert told in done.err and (AGAIN in done.err) == ("ties" in told)
        assert done.out == predict("new.txt", "--reference=rr", *flags).out
    for reference, told in ((".", "no experiment 'z'"), ("rr", "not a study")):
        done = predict("new.txt", "--reference", reference, "--experiment=z", status=1)
        assert told in done.err and not done.out


def test_a_record_shorter_than_the_shortest_has_all_cut_to_it(predict):
    finish("length: shortest")
    write_recording(Path("long.txt"), 0.35, 1, hours=1)
    write_recording(Path("short.txt"), 0.35, 1, hours=0.2)
    for name in ("long.txt", "short.txt"):
        done = predict(name, "--reference=.")
        assert (AGAIN in done.err) == (name == "short.txt") and "length: shortest" not in done.err
        assert done.out == predict(name, "--reference=rr", "--length=shortest").out


def test_a_variant_is_found_where_the_shortest_is_also_listed(predict):
    shortest = min(map(len, heartstrings.load("samples.csv")))
    finish(f"vary: {{length: [shortest, {shortest}, 300, 200]}}, permutations: 19")
    done = predict("new.txt", "--reference=.", "--length=300")
    assert "length 300" in done.err and AGAIN not in done.err


@pytest.mark.parametrize("setting", ["evaluation: fixed", "pairs: references"])
def test_only_fixed_references_are_compared_with(predict, measured, setting):
    finish(f"{setting}, references: 2")
    measured.clear()
    done = predict("new.txt", "--reference=.")
    assert sum(measured) == 4 and "fixed references" in done.err and AGAIN not in done.err
    firsts = heartstrings.load(["rr/control/c0.txt", "rr/control/c1.txt"])
    expected = heartstrings.distance_table(heartstrings.load("new.txt"), firsts).mean(axis=None)
    assert float(rows_of(done.out)[0]["mean_to_control"]) == pytest.approx(expected, rel=1e-5)


def test_a_subject_is_kept_out_of_its_own_references(predict):
    finish("permutations: 19")
    (row,) = rows_of(predict("new.txt", "--reference=.", "--subject=p0").out)
    others = heartstrings.load([f"rr/patient/p{n}.txt" for n in (1, 2, 3)])
    new = heartstrings.load("new.txt")
    expected = heartstrings.distance_table(new, others).mean(axis=None)
    assert float(row["mean_to_patient"]) == pytest.approx(expected, rel=1e-5)
    table = heartstrings.predict(new, ".", new_subjects=["p0"])
    assert table.loc[0, "mean_to_patient"] == pytest.approx(expected)
    assert "no 'p9'" in predict("new.txt", "--reference=.", "--subject=p9", status=1).err


def test_doubts_and_labels_are_passed_on(predict):
    lines = Path("samples.csv").read_text().splitlines()
    columns = ["age,coin", *(f"{20 + 40 * (n > 3) + n},{'xy'[n % 2]}" for n in range(8))]
    Path("samples.csv").write_text("\n".join(map(",".join, zip(lines, columns, strict=True))))
    finish("group_by: coin", "outcome: age", dataset="sheet: samples.csv, stand_in: made up")
    done = predict("new.txt", "--reference=.")
    assert "better than chance" in done.err and rows_of(done.out)[0]["data"].endswith("made up")
    edit("config.yaml", "baselines: false, outcome", "outcome")
    done = predict("new.txt", "--reference=.", "--experiment=b")
    (row,) = rows_of(done.out)
    assert "age (100 %)" in done.err and "age is predicted with a mean" in done.err
    assert row["assigned"] == "patient" and float(row["predicted"]) > 45
    (row,) = rows_of(predict("new.txt", "--reference=samples.csv", "--outcome=age").out)
    assert "assigned" not in row and float(row["predicted"]) > 45


def test_a_study_without_groups_is_refused(predict):
    edit("samples.csv", ",group", ",other")
    finish("evaluation: auto")
    assert "no groups" in predict("new.txt", "--reference=.", status=1).err


def test_reading_options_hold_for_files_of_the_same_ending(predict):
    expected = predict("new.txt", "--reference=rr").out
    shutil.copy("new.txt", "new.rr")
    for file in [Path("new.txt"), *Path("rr").glob("*/*.txt")]:
        file.write_text("a,b\n" + "".join(f"800,{ms}\n" for ms in file.read_text().split()))
    finish("coding: sign", dataset="sheet: samples.csv, column: b")
    for name in ("new.txt", "new.rr"):
        done = predict(name, "--reference=.")
        assert done.out == expected and ("column b" in done.err) == (name == "new.txt")


@pytest.mark.parametrize("reference", [".", "rr"])
def test_only_a_recording_that_differs_is_warned_of(predict, reference):
    finish("permutations: 39")
    write_recording(Path("short.txt"), 0.35, 1, hours=0.1)
    write_recording(Path("coarse.txt"), 0.35, 1, rate=125)
    intervals = np.loadtxt("new.txt")
    intervals[::10] *= 2
    np.savetxt("noisy.txt", intervals, "%d")
    told = predict("new.txt", "short.txt", "coarse.txt", "noisy.txt", "--reference", reference).err
    assert re.search(r"'short' has \d+ intervals", told) and "(125 Hz against 1000 Hz)" in told
    assert "'noisy': 10 % of its intervals are artefacts" in told and "'new'" not in told
    assert "sampling rate" not in predict("coarse.txt", "--reference=rr", "--grid=125").err


def test_python_refuses_what_a_study_cannot_take(predict):
    finish("permutations: 19")
    new = heartstrings.load("new.txt")
    for records, reference, told in (
        (heartstrings.select_beats(new, beats="clean"), ".", "as it was loaded"),
        (["0101"], ".", "bare strings"),
        (new, "samples.csv", "samples.csv.*config"),
    ):
        with pytest.raises(heartstrings.InputError, match=told):
            heartstrings.predict(records, reference)


@pytest.mark.slow
def test_compiled_kernels_load_in_a_new_process(predict):
    words = ["new.txt", "--reference=rr", "--classifier=joint", "--metric=fastdtw", "--length=200"]
    expected = predict(*words).out
    assert studies.heartstrings("predict", *words).stdout == expected
