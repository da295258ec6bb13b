"""`init` on BIDS folders and on files of several records, and the commands on the same."""

import csv
import shutil
from pathlib import Path

import pytest

import made_up_ecgs as made
from planning import planned
from read_fixtures import lines, save
from studies import rows_of, write_recording

PARTICIPANTS = "participant_id\tage\tGender\tgroup\n" + lines(
    "sub-01\t31\tF\tx", "sub-02\tn/a\tM\tx", "sub-03\t33\tF\ty", "sub-04\t34\tM\ty"
)
FASTA = lines(f">{name}\nACGTTGCA{'ACG' * n}" for n, name in enumerate("abcd"))


def write(name, content):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    return save(Path(name).parent, content, Path(name).name)


def sheet(*columns):
    with Path("new/samples.csv").open() as stream:
        return [tuple(row[column] for column in columns) for row in csv.DictReader(stream)]


def write_bids(root, sessions="1", subjects=range(1, 5), participants=PARTICIPANTS):
    if participants:
        write(f"{root}/participants.tsv", participants)
    for n in subjects:
        for session in sessions:
            name = f"{root}/sub-0{n}/ses-{session}/beh/sub-0{n}_ses-{session}_task-rest_rr.tsv"
            write_recording(Path(name), 1, [n, int(session)], hours=0.05)


def test_bids_gives_subjects_their_columns_and_only_recordings(command):
    write_bids("bids", "12")
    write_bids("bids/derivatives/hrv", participants="")
    write_bids("bids/sourcedata", participants="")
    for ending in ("events.tsv", "scans.tsv", "beh.tsv", "rr.json"):
        shutil.copy("rr/control/c0.txt", f"bids/sub-01/ses-1/sub-01_ses-1_{ending}")
    told = command("init", "new", "bids").err
    assert "ignored" not in told and "visit_by: session" in told
    assert Path("new/samples.csv").read_text().startswith("id,file,group,subject,age,sex,session\n")
    assert sheet("subject", "session", "group", "age")[1:5] == [
        ("sub-01", "2", "x", "31"),
        ("sub-02", "1", "x", ""),
        ("sub-02", "2", "x", ""),
        ("sub-03", "1", "y", "33"),
    ]
    assert len(sheet("id")) == 8


@pytest.mark.parametrize("folder", ["all", "all/bids/derivatives/hrv"])
def test_the_commands_take_groups_from_the_participants(command, folder):
    write_bids("all/bids", "12")
    write_bids("all/bids/derivatives/hrv", "12", participants="")
    # Visits are refused unless the sessions share their subjects.
    done = command("classify", folder, "--permutations", "0", "--visit-by", "session")
    assert [row["group"] for row in rows_of(done.out)] == list("xxxxyyyy")


def test_participants_and_folders_that_do_not_match_are_named(command):
    write_bids("bids", subjects=(1, 2, 5), participants=PARTICIPANTS.replace("sub-0", ""))
    told = command("init", "new", "bids").err
    assert "has no row for sub-05" in told and "2 participants have no recording" in told
    assert sheet("subject", "group")[1:4] == [("sub-02", "x"), ("sub-05", ""), ("sub-3", "y")]


@pytest.mark.parametrize(("participants", "subjects"), [("", 2), ("participant_id\n01\n02\n", 4)])
def test_only_separate_datasets_number_their_own_subjects(command, participants, subjects):
    for root in ("all/rest", "all/tilt"):
        write_bids(root, subjects=(1, 2), participants=participants)
    assert "participants.tsv" not in command("init", "new", "all").err
    assert sheet("group") == [("rest",), ("rest",), ("tilt",), ("tilt",)]
    assert len(set(sheet("subject"))) == subjects


def test_another_table_may_describe_the_subjects(command):
    write_bids("bids", "12", (1, 2), participants="")
    write("bids/who.csv", "subject,group\nsub-01,x\nsub-02,y\n")
    command("init", "new", "bids")
    assert sheet("group") == [("x",), ("x",), ("y",), ("y",)]


def test_a_group_may_be_called_sub_acute(command):
    Path("rr/patient").rename("rr/sub-acute")
    command("init", "new", "rr")
    assert set(sheet("group")) == {("control",), ("sub-acute",)}


def test_a_linked_physio_file_keeps_its_name_and_sidecar(command):
    write("bids/task-rest_physio.json", made.sidecar(250))
    stored = write("store/abc123", made.bids(made.ecg(made.beat_times(), 250)))
    for n in "12":
        Path(f"bids/sub-{n}/func").mkdir(parents=True)
        Path(f"bids/sub-{n}/func/sub-{n}_task-rest_physio.tsv.gz").symlink_to(stored.absolute())
    command("init", "new", "bids")
    assert sheet("subject", "group") == [("sub-1", ""), ("sub-2", "")]
    assert [row["format"] for row in rows_of(command("inspect", "new").out)] == ["BIDS"] * 2


def long_table():
    beats = {f"c{n}": Path(f"rr/control/c{n}.txt").read_text().split()[:200] for n in range(4)}
    pairs = zip("abcd", beats.values(), strict=True)
    return lines("subject,rr", (f"{name},{ms}" for name, own in pairs for ms in own))


@pytest.mark.parametrize("name", ["all.fasta", "genes.txt", "long.csv"])
def test_one_file_of_several_records_makes_a_study(command, monkeypatch, name):
    write(name, long_table() if name == "long.csv" else FASTA)
    command("init", "new", name)
    assert sheet("id", "file") == [(record, f"../{name}") for record in "abcd"]
    write("groups.csv", "id,group\na,x\nb,x\nc,y\nd,y\n")
    done = command("classify", name, "--groups", "groups.csv", "--permutations", "0")
    assert [row["group"] for row in rows_of(done.out)] == list("xxyy")
    monkeypatch.chdir("new")
    config = Path("config.yaml").read_text()
    assert ("beats: clean" in config) == (name == "long.csv")
    assert len(planned(config).records) == 4


def test_a_table_beside_one_file_describes_its_records(command):
    write("dna/all.fasta", FASTA)
    write("dna/hosts.csv", "accession,host\na,cat\nb,cat\nc,dog\nd,dog\n")
    command("init", "new", "dna")
    assert sheet("id", "host") == [("a", "cat"), ("b", "cat"), ("c", "dog"), ("d", "dog")]


def test_a_kept_sheet_of_dna_gets_no_settings_for_beats(command):
    write("all.fasta", FASTA)
    write("new/samples.csv", "id,file\na,../all.fasta\nb,../all.fasta\n")
    command("init", "new")
    assert "beats" not in Path("new/config.yaml").read_text()


def test_far_files_are_named_in_full(command):
    command("init", "a/b/new", "rr")
    assert f",{Path.cwd()}/rr/control/c0.txt," in Path("a/b/new/samples.csv").read_text()


def test_a_file_that_cannot_be_read_is_named(command):
    write("rr/control/c0.txt", "800\n810\n81o\n790\n")
    assert "line 3" in command("init", "new", "rr/control/c0.txt", status=1).err
    assert "not yet readable: control/c0.txt, line 3" in command("init", "new", "rr").err


def test_a_matrix_with_the_suffix_of_an_alignment_is_classified(command):
    rows = "a 0\nb 1 0\nc 5 5 0\nd 5 5 1 0"
    write("d.nex", f"#NEXUS\nbegin distances; matrix\n{rows}; end;")
    write("groups.csv", "id,group\na,x\nb,x\nc,y\nd,y\n")
    done = command("classify", "d.nex", "--groups", "groups.csv", "--permutations", "0")
    assert [row["assigned"] for row in rows_of(done.out)] == list("xxyy")
