"""WFDB records, against the wfdb package."""

import csv

import numpy as np
import pytest
import wfdb

from heartstrings import InputError
from heartstrings.read.files import opened_files, read_file
from heartstrings.read.options import ReadOptions
from heartstrings.read.text.shapes import is_waveform, rises
from heartstrings.read.wfdb import annotations as decoder
from heartstrings.read.wfdb.annotations import BEAT_CODES, decode_beats
from heartstrings.read.wfdb.record import read_header, record_files
from read_fixtures import annotations, lines, note, read, save, signs, word
from real_data import MIRROR, SHARED, needs_data

HEADERS = sorted(MIRROR.glob("physionet/*/1.0.0/*.hea"))
BEATS = annotations([50, 100, 104, 98])


def assert_equals_wfdb(path):
    theirs = wfdb.rdann(str(path.with_suffix("")), path.suffix[1:])
    symbols = np.array(theirs.symbol)
    is_beat = np.isin(symbols, list(BEAT_CODES))
    ours = decode_beats(path.read_bytes(), path)
    assert np.array_equal(ours.samples, theirs.sample[is_beat])
    assert np.array_equal(ours.normal, symbols[is_beat] == "N")
    return ours, theirs


@needs_data
@pytest.mark.slow
def test_every_record_of_the_mirror_equals_wfdb():
    assert len(HEADERS) == 156
    for path in HEADERS:
        ours, theirs = assert_equals_wfdb(record_files(path, ReadOptions())[1])
        header, expected = read_header(path), wfdb.rdheader(str(path.with_suffix("")))
        assert (header.rate, ours.rate or header.rate) == (expected.fs, theirs.fs)
        start = expected.base_time
        assert header.clock_start == (
            start and start.hour * 3600 + start.minute * 60 + start.second
        )


@needs_data
def test_beat_counts_equal_the_expected_ones():
    with (SHARED / "expected" / "records.tsv").open() as table:
        expected = list(csv.DictReader(table, delimiter="\t"))
    assert expected
    for row in expected:
        path = MIRROR / "physionet" / row["database"] / "1.0.0" / f"{row['record']}.hea"
        (record,) = read_file(path, ReadOptions())
        assert (record.beats, record.normal.sum()) == (int(row["beats"]), int(row["nn_intervals"]))


@needs_data
@pytest.mark.parametrize("name", ["16265", "chf03", "nsr001", "chf201", "f1o01", "f2y02"])
def test_text_exports_give_the_signs_of_the_original(tmp_path, name):
    (original,) = read_file(next(path for path in HEADERS if path.stem == name), ReadOptions())
    original = original.take(original.intervals > 0)
    times = np.cumsum([0, *original.intervals]) / original.rate
    exports = {
        "ms": (f"{ms:.0f}" for ms in original.ms),
        "s": (original.ms / 1000).tolist(),
        "times": (f"{time:.3f}" for time in times),
        "Unix times": (times + 1.7e9).tolist(),
    }
    expected = (np.diff(original.intervals) <= 0).astype(np.uint8).tobytes()
    for form, values in exports.items():
        assert signs(read(tmp_path, lines(values))) == expected, form


@needs_data
@pytest.mark.slow
def test_no_stretch_of_a_real_recording_passes_for_a_waveform_or_for_times():
    mistaken = []
    for path in HEADERS:
        ms = read_file(path, ReadOptions())[0].ms
        for size in (30, 600, 4000, 20_000):
            for start in np.linspace(0, max(len(ms) - size, 0), 30).astype(int):
                if (
                    is_waveform(part := ms[start : start + size])
                    or rises(part)
                    or rises(part / 1000)
                ):
                    mistaken.append((path.stem, start, size))
    assert mistaken == []


def written(folder, symbols, **fields):
    steps = np.random.default_rng(0).choice([90, 1023, 1024, 70_000, 3_000_000], len(symbols))
    wfdb.wrann("r", "atr", np.cumsum(steps), list(symbols), write_dir=str(folder), **fields)
    return folder / "r.atr"


@pytest.mark.parametrize("rate", [None, 128, 333.5])
def test_files_written_by_wfdb_need_no_wfdb(tmp_path, monkeypatch, rate):
    symbols = [*BEAT_CODES, *'~|+s"'] * 4
    numbers = np.arange(len(symbols))
    # Some notes hold bytes that would be skips, notes and beats if they were taken for words.
    notes = [
        "",
        "(AFIB",
        "\xec\xec\xfc\xfc\x04\x04",
        "## time resolution: 7",
        "x" * 255,
        "odd",
    ] * 16
    fields = {"aux_note": notes, "chan": numbers % 3, "num": numbers % 5, "subtype": numbers % 2}
    monkeypatch.delattr(decoder, "beats_by_wfdb")
    ours, theirs = assert_equals_wfdb(written(tmp_path, symbols, fs=rate, **fields))
    assert (len(ours.samples), ours.rate, theirs.fs) == (4 * len(BEAT_CODES), rate, rate)


def test_custom_labels_go_to_wfdb(tmp_path):
    labels = [(42, "z", "made up"), (5, "w", "not the usual V")]
    path = written(tmp_path, "NzNwNA", fs=200, custom_labels=labels)
    ours, _ = assert_equals_wfdb(path)
    assert (ours.normal.tolist(), ours.rate) == ([True, True, True, False], 200)


def test_an_opening_remark_that_would_hang_wfdb_is_passed_over(tmp_path):
    texts = [b"## remark", b"## annotation type definitions", b"5 w x", b"## end of definitions"]
    opening = b"".join(word(22) + note(text) for text in texts) + word(5, 10)
    assert decode_beats(annotations([100, 100], opening), tmp_path).samples.tolist() == [110, 210]


@pytest.mark.parametrize(
    ("text", "rate", "start", "facts"),
    [
        ("r 0 128 0  8:04:00\r\n# 32 M\r\n", 128, 29_040, {"age": "32", "sex": "M"}),
        (
            "r 0 250\n#Age: ?  Sex: F  NYHA class: III-IV\n",
            250,
            None,
            {"sex": "F", "nyha": "III-IV"},
        ),
        (
            "# Age: 28.5 Sex: ?\n\nr 0 360.5/2(1) 9 0:0:1.5 01/02/2003\n",
            360.5,
            1.5,
            {"age": "28.5"},
        ),
        ("r 0\n", 250, None, {}),
    ],
)
def test_headers(tmp_path, text, rate, start, facts):
    assert read_header(save(tmp_path, text, "r.hea")) == (rate, start, facts)
    assert wfdb.rdheader(str(tmp_path / "r")).fs == rate


@pytest.mark.parametrize("names", [("r.hea", "r.atr"), ("r.hea", "r.ecg"), ("R.HEA", "R.ATR")])
def test_a_record_is_named_by_either_file(tmp_path, names):
    marks = word(1, 50) + word(14, 30) + word(5, 70) + word(1, 104) + word(1, 98) + b"\0\0"
    files = [save(tmp_path, "r 0 128\n", names[0]), save(tmp_path, marks, names[1])]
    for path in files:
        (record,) = read_file(path, ReadOptions())
        assert (record.intervals.tolist(), record.rate) == ([100, 104, 98], 128)
        assert (record.normal.tolist(), record.ectopic_beats) == ([False, False, True], 1)
        assert opened_files(path, ReadOptions()) == files


def test_the_rate_comes_from_the_annotations_then_the_header_then_the_setting(tmp_path):
    assert read(tmp_path, BEATS, "r.atr", rate=100).rate == 100
    save(tmp_path, "r 0 128\n", "r.hea")
    assert read(tmp_path, BEATS, "r.atr", rate=100).rate == 128
    assert read(tmp_path, word(22) + note(b"## time resolution: 200") + BEATS, "r.atr").rate == 200


def test_the_annotator_settles_which_file(tmp_path):
    for name, content in {"r.atr": BEATS, "r.qrs": BEATS, "r.mine": annotations([90] * 3)}.items():
        save(tmp_path, content, name)
    with pytest.raises(InputError, match=r"r\.atr, r\.qrs.*--annotator"):
        read(tmp_path, "r 0 128\n", "r.hea")
    assert read(tmp_path, "r 0 128\n", "r.hea", annotator="mine").intervals.tolist() == [90, 90]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_text_with_an_annotators_ending_is_text(tmp_path, encoding):
    assert read(tmp_path, "812\n845\n790\n".encode(encoding), "r.qrs").ms[0] == 812


@pytest.mark.parametrize(
    ("header", "content", "message"),
    [
        (None, BEATS, r"needs r\.hea.*--rate"),
        ("r 0 128", BEATS[:-2], "cut short"),
        ("r 0 128", BEATS[:-2] + word(59) + b"\0\0", "cut short"),
        ("r 0 128", word(55) + BEATS, "no WFDB annotation file"),
        ("r 0 128", annotations([100, 100]), "under three beats"),
        ("r 0 128", word(1, 900) + word(59) + b"\xff\xff\x00\xff" + BEATS, "out of order"),
        ("r 0 9000", BEATS, "no heartbeat"),
        ("<html>", BEATS, r"r\.hea, line 1: expected a record's name"),
    ],
)
def test_refusals(tmp_path, header, content, message):
    if header:
        save(tmp_path, header, "r.hea")
    with pytest.raises(InputError, match=message):
        read(tmp_path, content, "r.atr")
