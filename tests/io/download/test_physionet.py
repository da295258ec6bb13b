import pytest

from fetching import asked, closing_words, configure, is_settled, run
from heartstrings.io.download.physionet import subject_table, text_records
from mirror_server import write_text_database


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
    assert asked(server) == [note.path.name for note in outcome.files]
    assert asked(server) == ["SHA256SUMS.txt", "000.txt", "003.txt", "010.txt", "patient-info.csv"]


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
