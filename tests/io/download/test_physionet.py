from pathlib import Path

import numpy as np
import pytest
import wfdb

import made_up_ecgs as made
from fetching import asked, closing_words, configure, is_settled, run
from heartstrings.core.atomic import write_bytes, write_text
from heartstrings.io.download.records import subject_table, text_records
from mirror_server import write_hashes, write_text_database
from studies import heartstrings, rows_of


def fetched(server, keys, mirror=None):
    configure(db=f"physionet: {keys}")
    return run(server.url, mirror)[1]["db"]


def ids(outcome):
    return [record.id for record in outcome.records]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("newdb, version: 2.1.0, annotator: qrz", "Did you mean 'qrs'"),
        (
            "newdb, version: 2.1.0",
            "need an `annotator`, the beat files' extension. Choose from: qrs.",
        ),
        ("newdb, version: 2.0.0, annotator: qrs", "no version 2.0.0 of a database 'newdb'"),
        ("nowdb, annotator: qrs", "Check `physionet` and `version`"),
        ("textdb, annotator: atr", "remove `annotator`"),
        (
            "textdb, records: [000, 0100]",
            "0100: the database has no such record. Did you mean '010'",
        ),
        ("textdb, pattern: '*.rr'", "no file matches '*.rr'"),
    ],
)
def test_a_wrong_setting_names_its_cure(server, keys, words):
    write_text_database(server.root)
    outcome = fetched(server, keys)
    told = closing_words({"db": outcome})
    assert outcome.status == "failed" and words in told and "network" not in told


def test_a_database_of_text_files(server):
    write_text_database(server.root)
    outcome = fetched(server, "textdb")
    assert ids(outcome) == ["000", "003", "010"] and not outcome.warning
    assert outcome.records[1].path.read_text() == "The content of 003.txt\n"
    assert outcome.sheet.read_text() == "The content of patient-info.csv\n"
    names = ["SHA256SUMS.txt", "000.txt", "003.txt", "010.txt", "patient-info.csv"]
    assert [note.path.name for note in outcome.files] == names
    assert sorted(asked(server)) == sorted(names)


@pytest.mark.parametrize(
    ("keys", "chosen"), [("records: [010, 000]", ["010", "000"]), ("pattern: 00*", ["000", "003"])]
)
def test_records_and_pattern_choose_text_files(server, keys, chosen):
    write_text_database(server.root)
    assert ids(fetched(server, f"textdb, {keys}")) == chosen


@pytest.mark.parametrize("as_url", [False, True])
def test_a_mirror_with_a_part_of_a_text_database(server, as_url):
    folder = write_text_database(server.root, ["a #1.txt", "b.txt", "c.txt", "subjects.csv"])
    mirror = server.url if as_url else str(server.root)
    for name in ("b.txt", "c.txt", "subjects.csv"):
        (folder / name).unlink()
    outcome = fetched(server, "textdb", mirror)
    assert ids(outcome) == ["a #1"] and outcome.sheet is None
    assert "lacks 2 of the database's 3" in outcome.warning and "subjects.csv" in outcome.warning
    assert is_settled(run(server.url, mirror)[0])
    assert fetched(server, "textdb, records: [b]", mirror).status == "missing"
    assert fetched(server, "textdb, pattern: b*", mirror).status == "missing"
    assert fetched(server, "textdb, unusable: skip").status == "failed"


@pytest.mark.parametrize(
    ("files", "pattern", "records", "table"),
    [
        ("subject1.csv subject2.csv subject-info.csv notes.txt", None, "subject1 subject2", 2),
        ("Demographics.txt rr/a.txt rr/b.txt.gz plot.png read.m RECORDS", None, "a b", 0),
        ("a.txt b.txt events.csv LICENSE README.md", None, "a b", None),
        ("a.txt b.txt events.csv README.csv", "*.csv", "events", None),
        ("rest/a.txt tilt/a.txt tilt/b.txt", None, "rest/a.txt tilt/a.txt b", None),
        ("rest/a.txt tilt/a.txt tilt/b.txt", "tilt/*", "a b", None),
        ("../a.txt /b.txt c/../../d.txt .e.txt ../info.csv f.txt", "**/*", "f", None),
    ],
)
def test_which_files_are_records(files, pattern, records, table):
    files = files.split()
    assert list(text_records(files, pattern)) == records.split()
    assert subject_table(files) == (None if table is None else files[table])


def write_nested(root):
    """The made-up database, with its records in folders that have their own RECORDS."""
    folder = root / "physionet/newdb/2.1.0"
    for number in range(6):
        inner = folder / ("a", "b/c", "b/d")[number // 2]
        for file in list(folder.glob(f"r{number}.*")):
            write_bytes(inner / file.name, file.read_bytes())
            file.unlink()
    lists = {"": "a/ b", "a": "r0 r1", "b": "c/ d/ ../a/", "b/c": "r2 r3", "b/d": "r4 r5"}
    for inner, entries in lists.items():
        write_text(folder / inner / "RECORDS", entries.replace(" ", "\n"))
    write_hashes(folder)


def write_edfs(root, marked=("r01", "r02"), texts=()):
    """Four EDF files. Where their beats are marked, the last ten are left out."""
    folder, names = root / "physionet/edfdb/1.0.0", ["r01", "r02", "r03", "r04"]
    for seed, name in enumerate(names):
        times = made.beat_times(150, seed)
        write_bytes(folder / f"{name}.edf", made.edf({"ECG": made.ecg(times, 250, 150)}, 250))
        if name in marked:
            samples = np.round(250 * times[:-10]).astype(int)
            wfdb.wrann(name, "qrs", samples, ["N"] * len(samples), write_dir=str(folder))
            (folder / f"{name}.qrs").rename(folder / f"{name}.edf.qrs")
    for name in texts:
        write_text(folder / name, "800\n")
    write_text(folder / "RECORDS", "".join(f"{name}.edf\n" for name in names))
    write_hashes(folder)


def test_folders_in_records_are_followed_but_only_to_the_chosen_records(server):
    write_nested(server.root)
    keys = "newdb, version: 2.1.0, annotator: qrs"
    assert ids(fetched(server, f"{keys}, records: [b/d/r4]")) == ["b/d/r4"]
    assert asked(server).count("RECORDS") == 3
    outcome = fetched(server, keys)
    assert ids(outcome) == ["a/r0", "a/r1", "b/c/r2", "b/c/r3", "b/d/r4", "b/d/r5"]
    assert outcome.warning.startswith("b/../a/ have no qrs file")
    assert "Did you mean 'a/r0'" in fetched(server, f"{keys}, records: [r0]").reason


@pytest.mark.parametrize(
    ("keys", "count", "marks", "warning"),
    [
        ("", 4, 2, ""),
        (", detect: true", 4, 0, ""),
        (", annotator: qrs", 2, 2, "r03.edf, r04.edf have no qrs file"),
    ],
)
def test_edf_files_come_with_their_beats_unless_those_are_to_be_detected(
    server, keys, count, marks, warning
):
    write_edfs(server.root, texts=["summary.txt"])
    outcome = fetched(server, f"edfdb{keys}")
    names = ["r01", "r02", "r03", "r04"][:count]
    assert [(r.id, r.path.name) for r in outcome.records] == [(n, f"{n}.edf") for n in names]
    assert sum(name.endswith(".qrs") for name in asked(server)) == marks
    assert outcome.warning.startswith(warning) and bool(outcome.warning) == bool(warning)


@pytest.mark.parametrize(
    ("marked", "words"), [(["r01"], "Choose from: qrs"), ([], "Remove it, and the beats are")]
)
def test_an_annotator_that_the_edf_files_lack(server, marked, words):
    write_edfs(server.root, marked)
    assert words in fetched(server, "edfdb, annotator: ecg").reason


def test_as_many_text_files_as_edf_files_are_used_with_a_warning(server):
    write_edfs(server.root, texts=["a.txt", "b.txt", "c.txt", "d.txt"])
    outcome = fetched(server, "edfdb")
    assert ids(outcome) == ["a", "b", "c", "d"] and "`detect: true`" in outcome.warning


@pytest.mark.slow
def test_a_study_of_folders_and_edf_files_from_the_bucket(server):
    write_nested(server.root)
    write_edfs(server.root)
    Path("config.yaml").write_text(f"""
        network: {{physionet: '{server.url}/down', physionet_bucket: '{server.url}/physionet'}}
        datasets:
          nested: {{physionet: newdb, version: 2.1.0, annotator: qrs}}
          edfs: {{physionet: edfdb}}
        experiments:
          ages: {{dataset: nested, group_by: age, permutations: 19}}
          edfs: {{dataset: edfs, evaluation: null}}
    """)
    assert heartstrings("run").stderr.count("open bucket") == 1
    rows = {row["record"]: row for row in rows_of(Path("results/overview/records.tsv"))}
    assert len(rows) == 10 and rows["b/c/r2"]["values"] == "times"
    assert [rows[f"r0{n}"]["values"] for n in range(1, 5)] == ["times", "times", "ECG", "ECG"]
    assert {row["status"] for row in rows_of(Path("results/status.tsv"))} == {"done"}
    sources = [row["source"] for row in rows_of(Path("results/sources.tsv"))]
    assert sources and all(source.startswith(f"{server.url}/physionet/") for source in sources)
