import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import heartstrings
from heartstrings import InputError, from_intervals, load, select_beats, to_symbols
from studies import write_study
from warned import warns_of

MS = [812, 790, 790, 805, 821, 799]


@pytest.fixture
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(write_study(tmp_path, each=2, hours=0.02))
    monkeypatch.setenv("HOME", str(tmp_path))


@pytest.mark.parametrize("path", ["rr", "~/rr", Path("samples.csv"), ".", "config.yaml", ["rr"]])
def test_folders_sheets_and_studies_give_groups(study, path):
    groups = {record.id: record.facts["group"] for record in load(path)}
    assert groups == {"c0": "control", "c1": "control", "p0": "patient", "p1": "patient"}


def test_lists_keep_their_order_and_options_apply(study):
    assert [r.id for r in load(["rr/patient/p1.txt", Path("rr/control")])] == ["p1", "c0", "c1"]
    assert [r.id for r in load("rr", pattern="*/?1.txt")] == ["c1", "p1"]
    Path("rr/ages.csv").write_text("id,age\np0,70\nc0,20\nc1,\np1,60\n")
    table = heartstrings.describe(load("rr", sheet="rr/ages.csv"))
    assert table["age"].dropna().to_dict() == {"p0": 70, "c0": 20, "p1": 60}
    assert table.loc["p0", "unit"] == "ms" and table.loc["p0", "group"] == "patient"
    assert repr(load("samples.csv", content="bytes")[0]).startswith("<Bytes 'c0': ")
    with pytest.raises(InputError, match="The id c0 is repeated"):
        load(["samples.csv", "rr/control/c0.txt"])


@pytest.mark.parametrize(
    "text",
    [
        "File,export.csv\nRR\n" + "\n".join(map(str, MS)),
        "id,group,rr\n" + "\n".join(f"ann,control,{ms}" for ms in MS),
        "sample,rr\n" + "\n".join(f"{place},{ms}" for place, ms in enumerate(MS)),
    ],
)
def test_a_table_of_beats_is_not_taken_for_a_sheet(tmp_path, text):
    (tmp_path / "ann.csv").write_text(text)
    assert load(tmp_path / "ann.csv")[0].ms.tolist() == MS


def test_unusable_files_stop_or_are_skipped(study):
    Path("rr/control/c0.txt").unlink()
    with pytest.raises(InputError, match=r'(?s)samples.csv, line 2.*set unusable="skip"\.'):
        load("samples.csv")
    with pytest.warns(UserWarning, match="skipped") as noted:
        assert len(load("samples.csv", unusable="skip")) == 3
    assert {warning.filename for warning in noted} == {__file__}


@pytest.mark.parametrize(
    ("path", "options", "message"),
    [
        ("absent.txt", {}, "absent.txt"),
        ("rr", {"unit": "s"}, "implausible"),
        ("rr", {"units": "ms"}, "Did you mean 'unit'"),
        (MS, {}, "from_intervals"),
        ([], {}, "Give the path"),
    ],
)
def test_what_load_refuses(study, path, options, message):
    with pytest.raises(InputError, match=message):
        load(path, **options)


def test_sequences(tmp_path):
    (tmp_path / "genes.fasta").write_text(">a\nACGTNACGTT\n>b\nACGGTACGTA\n")
    genomes = load(tmp_path / "genes.fasta")
    assert repr(genomes) == "[<Genome 'a': 10 bases>, <Genome 'b': 10 bases>]"
    assert to_symbols(select_beats(genomes[0], length=6)).tobytes() == b"ACGTA"
    assert heartstrings.distance(*genomes) == heartstrings.distance("ACGTACGTT", "ACGGTACGTA")
    for measure in (heartstrings.distance_table, heartstrings.distance_matrix):
        with pytest.raises(InputError, match="one type at a time"):
            measure([genomes[0], from_intervals(MS)])


@pytest.mark.parametrize(
    "intervals",
    [np.float32(MS) / 1000, pd.Series(MS, dtype="Int64"), np.uint16(MS), np.cumsum([0, *MS])],
)
def test_any_array_of_intervals_keeps_its_ties(intervals):
    options = {} if intervals[0] else {"values": "times", "unit": "ms"}
    assert from_intervals(intervals, **options).ms.tolist() == MS


@pytest.mark.parametrize(
    ("intervals", "options", "message"),
    [
        ([*MS, np.nan], {}, "index 6 is nan.*allow_missing=True"),
        ([*MS, None], {}, "allow_missing=True"),
        (np.ma.masked_equal(MS, 805), {}, "index 3 is nan"),
        ([0, *MS], {}, "index 0 is 0"),
        ([*MS, -5], {"allow_missing": True}, "is -5"),
        ([*MS, np.inf], {}, "is inf"),
        (MS, {"unit": "s"}, "implausible"),
        ([72, 75, 71], {}, "may be heart rate"),
        ([MS, MS], {}, "one row of plain numbers"),
        (pd.to_timedelta(MS, "ms"), {}, "one row of plain numbers"),
        ("ann.txt", {}, "heartstrings.load"),
        ([800], {}, "fewer than two"),
        (MS, {"start": "noon"}, "'noon' .*time of day"),
    ],
)
def test_what_from_intervals_refuses(intervals, options, message):
    with pytest.raises(InputError, match=message):
        from_intervals(intervals, **options)


def test_no_step_is_taken_across_a_missing_or_removed_beat():
    with warns_of("beats_lost", "has 1 gap ", gaps=1):
        record = from_intervals([800, 810, np.nan, 790, 795], allow_missing=True)
    assert to_symbols(record).tolist() == [0, 0]
    record = from_intervals([800, 810, 805, 815, 400, 410, 790, 800, 805, 810])
    assert to_symbols(select_beats(record, beats="clean")).tolist() == [0, 1, 0, 0, 0, 0]


def test_a_selection_follows_its_source_until_its_beats_are_changed(records):
    short = pickle.loads(pickle.dumps(select_beats(records[0], length=1000)))
    expected = to_symbols(records[0], length=1000, beats="clean")
    assert np.array_equal(to_symbols(short, beats="clean"), expected)
    assert len(to_symbols(short.take(slice(10)))) == 9
    assert to_symbols(replace(short, intervals=np.arange(1000) + 500)).sum() == 0
    with pytest.raises(InputError, match="has 1000 usable intervals, and 1200"):
        to_symbols(short, length=1200)
    with pytest.raises(InputError, match="is cut to the segment"):
        select_beats(select_beats(records, segment={"hours": 0.2}), segment={"hours": 0.1})


def test_a_segment_by_the_clock():
    record = from_intervals([1000, 990, 1010] * 100, start="23:58", values="intervals")
    assert select_beats(record, segment={"clock": "00:00"}).span == (120, 300)
