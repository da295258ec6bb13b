"""The commands on folders as people keep them."""

import csv
import shutil
from pathlib import Path

import pytest

from read_fixtures import lines, rows
from studies import rows_of


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text)


def sheet():
    with Path("new/samples.csv").open() as stream:
        return {row["id"]: row for row in csv.DictReader(stream)}


def test_inspect_shows_how_each_file_was_read(command):
    write("a.csv", lines("time,RR (s)", rows("2024-03-05 09:00:{t:06.3f},{s}")))
    write("b.fa", ">b\nACGT\n")
    beats, bases = rows_of(command("inspect", "a.csv", "b.fa").out)
    shown = ["format", "column", "unit", "unit_from", "minutes", "mean_heart_rate", "start"]
    assert [beats[key] for key in shown] == [
        "text",
        "RR (s)",
        "s",
        "the heading",
        "0.37",
        "64.4",
        "09:00:00",
    ]
    assert (bases["format"], bases["bases"]) == ("FASTA", "4")


def test_many_like_faults_become_one_and_can_be_skipped(command):
    for n in range(30):
        write(f"rr/bad/{n:02}.txt", "")
    told = command("complexity", "rr", status=1).err
    assert told.count("is empty") == 1 and "29 more" in told and "--unusable skip" in told
    done = command("complexity", "rr", "--unusable", "skip")
    assert len(rows_of(done.out)) == 8 and "skipped 30 records" in done.err
    assert "no usable record" in command("complexity", "rr/bad", "--unusable", "skip", status=1).err


def test_one_recording_saved_twice_is_not_two(command):
    shutil.copy("rr/control/c0.txt", "rr/control/c0.csv")
    assert "both give the id 'c0'" in command("complexity", "rr", status=1).err


def test_a_folder_of_another_format_is_named(command):
    write("json/a.json", '{"rr": [812, 845]}')
    for words in (["complexity", "json"], ["init", "new", "json"], ["classify", "json"]):
        assert "is a JSON file" in command(*words, status=1).err


def test_init_names_subjects_by_their_folders_and_leaves_out_the_rest(command):
    for group in ("control", "patient"):
        for n in range(3):
            write(f"all/raw/{group}/{group[0]}{n}/RR.csv", lines("time,rr", rows("{t},{ms}")))
            write(f"all/raw/{group}/{group[0]}{n}/info.csv", ",Gender,Weight,Height\n0,M,65,169\n")
    write("all/summary.csv", lines("Mean RR,SDNN", rows("{ms},4{n}")))
    told = command("init", "new", "all").err
    assert "info.csv" in told and "5 more" in told and "summary.csv" in told
    assert {name: row["group"][0] for name, row in sheet().items()} == {
        f"{group}{n}": group for group in "cp" for n in range(3)
    }
    assert "unusable: skip" in Path("new/config.yaml").read_text()


@pytest.mark.parametrize(
    ("name", "header", "form"),
    [
        ("who.csv", "Participant ID;Gender;Age (years);Group", "{};F;3{};a"),
        ("samples.csv", "id,sex,age,group", "{}.0,F,3{} y,a"),
        ("meta/info.txt", "File\tSex\tAge\tGroup", "{}\tF\t3{}\ta"),
        ("list.tsv", "file\tsex\tage\tgroup", "rr/00{}.txt\tF\t3{}\ta"),
    ],
)
def test_init_finds_the_sheet_and_keeps_its_columns(command, name, header, form):
    for n in range(1, 4):
        write(f"cohort/rr/00{n}.txt", lines(rows("{ms}")))
    write(f"cohort/{name}", lines(header, (form.format(n, n) for n in range(1, 5))))
    assert "1 of its rows have no recording" in command("init", "new", "cohort").err
    *found, lacking = sheet().values()
    assert [(row["id"], row["sex"], row["age"], row["group"]) for row in found] == [
        (f"00{n}", "F", f"3{n}", "a") for n in range(1, 4)
    ]
    assert (lacking["file"], lacking["age"]) == ("", "34")


def test_init_tells_of_a_sheet_that_fits_nothing(command):
    write("rr/who.csv", "id,group\nx,a\ny,b\n")
    assert "who.csv is not used: its ids (x, y)" in command("init", "new", "rr").err
    assert len(sheet()) == 8


@pytest.mark.parametrize(("header", "row"), [("id,rr", "{n},{ms}"), ("sample,symbol", "{t_ms},N")])
def test_numbered_beats_are_no_sheet(command, header, row):
    for n in range(1, 4):
        write(f"cohort/{n}.csv", lines(header, rows(row)))
    command("init", "new", "cohort")
    assert list(sheet()) == ["1", "2", "3"]


def test_draft_genomes_are_joined_on_request(command):
    for name in ("cow", "pig", "rat"):
        write(
            f"drafts/{name}.fa",
            f">contig_1\nACGT\n>contig_2\n{'ACG' if name == 'cow' else 'TTG'}\n",
        )
    assert "--contigs join" in command("init", "new", "drafts", status=1).err
    command("init", "new", "drafts", "--contigs", "join")
    assert list(sheet()) == ["cow", "pig", "rat"]
    assert "contigs: join" in Path("new/config.yaml").read_text()
    assert len(rows_of(command("distance", "drafts", "--contigs", "join").out)) == 3
