"""WFDB records, against the wfdb package."""

import csv
import gzip
import io

import numpy as np
import pytest
import wfdb

from heartstrings import InputError
from heartstrings.core.records import Reading
from heartstrings.io.options import ReadOptions
from heartstrings.io.readers import opened_files, read_file
from heartstrings.io.text.numbers import is_waveform, rises
from heartstrings.io.wfdb import BEAT_CODES, decode_beats, is_wfdb, read_header, record_files
from public_data import DATABASES
from read_fixtures import RR, annotations, fit, lines, note, read, save, signs, word, workbook
from real_data import MIRROR, SHARED, needs_data, needs_expected
from warned import warns_of

HEADERS = sorted(path for one in DATABASES.values() for path in one.folder.glob("*.hea"))
BEATS = annotations([50, 100, 104, 98])


def assert_equals_wfdb(path):
    theirs = wfdb.rdann(str(path.with_suffix("")), path.suffix[1:])
    symbols = np.array(theirs.symbol)
    is_beat = np.isin(symbols, list(BEAT_CODES))
    ours = decode_beats(path.read_bytes(), path)
    assert np.array_equal(ours.samples, theirs.sample[is_beat])
    assert np.array_equal(ours.labels.astype(str), symbols[is_beat])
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
@needs_expected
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
def test_files_written_by_wfdb_equal_wfdb(tmp_path, rate):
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
    ours, theirs = assert_equals_wfdb(written(tmp_path, symbols, fs=rate, **fields))
    assert (len(ours.samples), ours.rate, theirs.fs) == (4 * len(BEAT_CODES), rate, rate)


def test_beats_are_known_by_their_code_whatever_symbol_it_is_given(tmp_path):
    labels = [b"42 N no beat", b"5 pvc ", b"1 normal"]
    texts = [b"## annotation type definitions", *labels, b"## end of definitions"]
    opening = b"".join(word(22) + note(text) for text in texts) + word(42, 5) + word(5, 10)
    beats = decode_beats(annotations([100, 100], opening), tmp_path)
    assert (beats.samples.tolist(), beats.labels.tobytes()) == ([15, 115, 215], b"VNN")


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
        ("r 0\n", None, None, {}),
    ],
)
def test_headers(tmp_path, text, rate, start, facts):
    assert read_header(save(tmp_path, text, "r.hea")) == (rate, start, facts)
    assert wfdb.rdheader(str(tmp_path / "r")).fs == (rate or 250)


@pytest.mark.parametrize("names", [("r.hea", "r.atr"), ("r.hea", "r.ecg"), ("R.HEA", "R.ATR")])
def test_a_record_is_named_by_either_file(tmp_path, names):
    marks = word(1, 50) + word(14, 30) + word(5, 70) + word(1, 104) + word(1, 98) + b"\0\0"
    files = [save(tmp_path, "r 0 128\n", names[0]), save(tmp_path, marks, names[1])]
    for path in files:
        (record,) = read_file(path, ReadOptions())
        assert (record.intervals.tolist(), record.rate) == ([100, 104, 98], 128)
        assert (record.normal.tolist(), record.ectopic_beats) == ([False, False, True], 1)
        assert list(opened_files(path, ReadOptions())) == files


def test_the_rate_comes_from_the_annotations_then_the_header_then_the_setting(tmp_path):
    assert read(tmp_path, BEATS, "r.atr", rate=100).rate == 100
    save(tmp_path, "r 0 128\n", "r.hea")
    with warns_of("stated_rate_overruled", rate=128, stated=100):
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
        ("r 0 128", BEATS[:-1], "cut short"),
        ("r 0 128", BEATS[:-2] + note(b"ab\0\0"), "cut short"),
        ("r 0 128", word(55) + BEATS, "WFDB annotation file"),
        ("r 0 128", annotations([100, 100]), "three beats"),
        ("r 0 128", word(1, 900) + word(59) + b"\xff\xff\x00\xff" + BEATS, "out of order"),
        ("r 0 9000", BEATS, "implausible"),
        ("<html>", BEATS, r"r\.hea, line 1: expected a record's name"),
    ],
)
def test_refusals(tmp_path, header, content, message):
    if header:
        save(tmp_path, header, "r.hea")
    with pytest.raises(InputError, match=message):
        read(tmp_path, content, "r.atr")


@pytest.mark.parametrize("rate", ["2.5E2", "2.5e+02", "25000e-2", ".25e3", "250."])
def test_a_rate_may_have_an_exponent(tmp_path, rate):
    stated = word(22) + note(f"## time resolution: {rate}".encode()) + BEATS
    assert read(tmp_path, stated, "r.atr").rate == 250
    assert read_header(save(tmp_path, f"r 0 {rate}/10 900\n", "r.hea")).rate == 250


def test_a_time_may_be_negative(tmp_path):
    save(tmp_path, "r 0 100 0 0:00:01\n", "r.hea")
    back_by_256 = word(59) + b"\xff\xff\x00\xff"
    record = read(tmp_path, annotations([56, 100, 104, 98], back_by_256), "r.atr")
    assert (record.intervals.tolist(), record.ends.tolist()) == ([100, 104, 98], [100, 204, 302])
    assert record.clock_start == 86_399


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("padding", [b"\0" * 1001, b"\xff" * 10, b"\r\n"])
def test_padding_may_follow_the_end_mark(tmp_path, padding):
    assert read(tmp_path, BEATS + padding, "r.atr", rate=128).intervals.tolist() == [100, 104, 98]


@pytest.mark.parametrize("rest", [BEATS, b"\xdd\xdd left on the disk"])
def test_anything_else_after_the_end_mark_is_left_with_a_warning(tmp_path, rest):
    with warns_of("bytes_after_end_mark", beats=4):
        record = read(tmp_path, BEATS + rest, "r.atr", rate=128)
    assert record.intervals.tolist() == [100, 104, 98]


def numpy_file(values):
    stream = io.BytesIO()
    np.save(stream, values)
    return stream.getvalue()


OTHER_BEATS = annotations([90] * 30)
NO_ANNOTATIONS = {
    "r.sig": OTHER_BEATS,  # the header names it
    "r.ecg": OTHER_BEATS,  # and this
    "r.dat": OTHER_BEATS,
    "r.txt": lines(RR),
    "r.csv": lines(RR).encode("utf-16"),
    "r.qrs": lines(RR),
    "r.ann": b"ANN  1.0" + OTHER_BEATS,
    "r.fit": fit([RR[:5], RR[5:10]]),
    "r.xlsx": workbook(a=[[ms] for ms in RR]),
    "r.npy": numpy_file(np.arange(1030, 1090, dtype=np.int16)),
    "r.png": np.random.default_rng(0).bytes(2000),
    "r.log": "",
}
BACKUPS = dict.fromkeys(["r.wabp-", "r.wabp~", "r.bak", "r.orig", "r.wabp.1", "r2.wabp"], BEATS)


@pytest.fixture
def crowded(tmp_path):
    save(tmp_path, "r 2 128\nr.sig 16\nR.ECG 16\n", "r.hea")
    for name, content in (NO_ANNOTATIONS | BACKUPS).items():
        save(tmp_path, content, name)
    return tmp_path


@pytest.mark.parametrize("content", [BEATS, gzip.compress(BEATS)], ids=["plain", "gzipped"])
@pytest.mark.parametrize("given", ["r.hea", "r.wabp"])
def test_an_annotation_file_may_have_any_ending(crowded, given, content):
    save(crowded, content, "r.wabp")
    (record,) = read_file(crowded / given, ReadOptions())
    assert record.intervals.tolist() == [100, 104, 98]
    assert record.reading == Reading("WFDB", "wabp", "times", "samples", "128 Hz, from the header")


def test_other_files_of_the_stem_are_no_annotation_files(crowded):
    with pytest.raises(InputError, match="has no annotation file beside it"):
        record_files(crowded / "r.hea", ReadOptions())
    with pytest.raises(InputError, match=r"is a waveform.*--detect"):
        read_file(crowded / "r.hea", ReadOptions(annotator="ecg"))
    taken = [name for name in NO_ANNOTATIONS if is_wfdb(crowded / name, ReadOptions())]
    assert taken == ["r.ecg"]
    for name in ("r.txt", "r.csv", "r.qrs", "r.xlsx"):
        assert read_file(crowded / name, ReadOptions())[0].ms.tolist() == RR


def test_a_usual_ending_comes_first_and_several_others_are_named(crowded):
    for name in ("r.wabp", "r.pu0"):
        save(crowded, BEATS, name)
    with pytest.raises(InputError, match=r"r\.pu0, r\.wabp.*--annotator"):
        record_files(crowded / "r.hea", ReadOptions())
    usual = save(crowded, BEATS, "r.atr")
    assert record_files(crowded / "r.hea", ReadOptions())[1] == usual


def test_a_cut_file_of_any_ending_is_refused(crowded):
    with pytest.raises(InputError, match=r"r\.wabp: is cut short"):
        read(crowded, BEATS[:-2], "r.wabp")
