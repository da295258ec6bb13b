"""The readers of ECG files, the choice of a channel, and what damage to such files leads to."""

import errno
import gzip
import os
import random
import re
import warnings

import numpy as np
import pytest
import wfdb

import heartstrings
import made_up_ecgs as made
from heartstrings import InputError
from heartstrings.core import limits
from heartstrings.core.notices import NoticeWarning
from heartstrings.io.folders import list_folder
from heartstrings.io.signals import tables
from heartstrings.io.signals.channels import library_errors, names_ecg
from public_data import ECG_DEVICES, WFDB_SAMPLES
from read_fixtures import RR, lines, matlab, mutate, numpy_file, save
from real_data import needs_public
from warned import warns_of

pytestmark = pytest.mark.filterwarnings("error", "ignore:::wfdb", "ignore:only .* is usable")
RATE, TIMES = 250, made.beat_times()
ECG, NOISE, PULSE = made.ecg(TIMES, RATE), made.noise(RATE), made.pulse(TIMES, RATE)
ROUNDS = int(os.environ.get("HEARTSTRINGS_MUTATIONS", "250")) // 4


def load(folder, content, name="a.csv", **options):
    save(folder, made.sidecar(RATE), "task-rest_physio.json")
    (recording,) = heartstrings.load(save(folder, content, name), **options)
    return recording


def assert_is_the_ecg(recording):
    np.testing.assert_allclose(recording.ms, 1000 * np.diff(TIMES), atol=1.5)
    np.testing.assert_allclose(recording.seconds, TIMES[1:], atol=0.01)


def table(template, heading=None, rate=RATE):
    return made.table(template, ECG if rate == RATE else made.ecg(TIMES, rate), rate, heading)


DEVICES = {
    "a.edf": (made.edf({"EEG Fpz": NOISE, "ECG II": ECG}, RATE), "EDF", "ECG II"),
    "plus.rec": (made.edf({"ekg": ECG}, RATE, annotations=[]), "EDF+", "ekg"),
    "a.bdf": (made.edf({"Resp": PULSE, "EXG1": ECG}, RATE, "BDF"), "BDF", "EXG1"),
    "a.ecg": (made.ishne([ECG, -ECG], RATE), "ISHNE", "II"),
    "apple.csv": (made.apple(ECG, RATE), "text", "1"),
    "apfel.csv": (made.apple(ECG, RATE, is_german=True), "text", "1"),
    "opensignals.txt": (made.opensignals(ECG, RATE), "OpenSignals", "ECG"),
    "polar.txt": (made.polar(ECG, RATE), "text", "ecg [uV]"),
    "sub-1_task-rest_physio.tsv.gz": (made.bids(ECG), "BIDS", "cardiac"),
}


@pytest.mark.parametrize("name", DEVICES)
def test_each_format_needs_no_setting(tmp_path, name):
    content, layout, channel = DEVICES[name]
    recording = load(tmp_path, content, name)
    assert_is_the_ecg(recording)
    assert (recording.reading.format, recording.reading.column) == (layout, channel)
    assert recording.local_start == (None if layout == "BIDS" else made.START)
    assert made.NAME not in repr(vars(recording))


TABLES = {
    "seconds": (table("{t:.3f},{mv:.4f}", "time,ECG"), {}),
    "no heading": (table("{t:.3f} {counts}"), {}),
    "rounded times": (table("{t:.3f}\t{mv:.4f}", "Time (s)\tMLII", 360), {}),
    "whole ms": (table("{ms:.0f},{counts}", "time_ms,ecg", 512), {}),
    "German": (table("{t:.3f};{mv:.4f}", "Zeit;EKG").replace(".", ","), {}),
    "rdsamp": (table("'0:{t:06.3f}',{mv:.3f}", "'Elapsed time','II'\n'hh:mm:ss.mmm','mV'"), {}),
    "a line of the rate": (table("{counts}", "# Sampling rate (Hz): 250"), {}),
    "one column": (table("{mv:.4f}"), {"rate": RATE}),
    "counts": (table("{counts}"), {"rate": RATE}),
    "numbered": (table("{n},{mv:.4f},{counts}", "sample,lead II,EDA"), {"rate": RATE}),
    "UTF-16": (table("{t:.3f}\t{mv:.4f}", "t\tECG").replace("\n", "\r\n").encode("utf-16"), {}),
    "old Mac": (table("{mv:.4f}", "ECG").replace("\n", "\r"), {"rate": RATE}),
    "double spacing": (table("{mv:.4f}", "ECG").replace("\n", "\n\n"), {"rate": RATE}),
    "gzip": (gzip.compress(table("{t:.3f},{mv:.4f}", "time,ECG").encode()), {}),
    "NumPy": (numpy_file(ECG), {"rate": RATE}),
    "MATLAB": (matlab(ecg=ECG, fs=RATE), {"rate": RATE}),
}


@pytest.mark.parametrize("block_bytes", [4_000_000, 9_973])
@pytest.mark.parametrize("name", TABLES)
def test_tables_as_people_save_them(tmp_path, monkeypatch, name, block_bytes):
    monkeypatch.setattr(tables, "_BLOCK_BYTES", block_bytes)
    content, options = TABLES[name]
    assert_is_the_ecg(load(tmp_path, content, **options))


def test_packets_that_are_stamped_as_they_arrive(tmp_path):
    jitter = np.random.default_rng(0).uniform(0, 0.01, len(ECG) // 25)
    stamps = np.repeat(1.7e9 + 0.1 * np.arange(len(jitter)) + jitter, 25)
    rows = (f"{stamp:.3f},{mv:.4f}" for stamp, mv in zip(stamps, ECG, strict=True))
    assert_is_the_ecg(load(tmp_path, lines("timestamp,ecg", rows)))


LOST = range(20 * RATE, 30 * RATE)
WITH_NAN = np.where(np.isin(np.arange(len(ECG)), LOST), np.nan, ECG)
PAUSED = {
    "a.edf": made.discontinuous_edf(ECG, RATE),
    "a.ecg": made.ishne([WITH_NAN], RATE),
    "polar.txt": made.polar(ECG, RATE, LOST),
    "apple.csv": made.apple(WITH_NAN, RATE).replace("nan", ""),
}


@pytest.mark.parametrize("name", PAUSED)
def test_a_pause_is_a_gap_and_later_beats_keep_their_times(tmp_path, name):
    recording = load(tmp_path, PAUSED[name], name)
    assert (recording.gaps, recording.signal_seconds) == (1, pytest.approx(40, abs=0.01))
    assert np.abs(recording.seconds[:, None] - TIMES).min(axis=1).max() < 0.01
    assert recording.seconds[-1] > 38 and recording.usable_share == pytest.approx(0.72, abs=0.03)


def test_samples_that_a_bitalino_lost_shorten_no_interval(tmp_path):
    lost = range(round((TIMES[9] + 0.4) * RATE), round((TIMES[9] + 0.4) * RATE) + 4)
    assert_is_the_ecg(load(tmp_path, made.opensignals(ECG, RATE, lost)))


def test_a_table_with_both_keeps_its_intervals_unless_detect_is_set(tmp_path):
    ends = {
        round(time * RATE): round(1000 * s)
        for time, s in zip(TIMES[1:], np.diff(TIMES), strict=True)
    }
    rows = (f"{1.7e12 + 4 * n:.0f},{mv:.4f},{ends.get(n, '')}" for n, mv in enumerate(ECG))
    content = lines("time,ecg,rr", rows)
    with warnings.catch_warnings(action="ignore", category=NoticeWarning):
        assert load(tmp_path, content).ms.tolist() == list(ends.values())
    assert_is_the_ecg(load(tmp_path, content, detect=True))


@pytest.mark.parametrize(
    "title", ["# ECG, sampling rate 1000 Hz", "From the ECG of lead II, at rest"]
)
def test_intervals_below_a_title_about_their_ecg_stay_intervals(tmp_path, title):
    assert load(tmp_path, lines(title, RR * 40)).ms.tolist() == RR * 40


# The channel.


@pytest.mark.parametrize("label", ["ECG", "EKG - ERS100C", "ecg_1", "MLII", "aVF", "V5", "Lead I"])
def test_labels_of_an_ecg(label):
    assert names_ecg(label)


@pytest.mark.parametrize("label", ["EEG C3", "ECG Rate", "ECG-derived resp", "A1", "I1", "Pleth"])
def test_labels_of_something_else(label):
    assert not names_ecg(label)


def test_the_first_lead_is_taken_unless_it_is_poor(tmp_path):
    assert load(tmp_path, made.edf({"I": ECG + NOISE / 4, "II": ECG}, RATE)).reading.column == "I"
    with warns_of("channel_chosen", channel="II"):
        assert_is_the_ecg(load(tmp_path, made.edf({"I": NOISE, "II": ECG}, RATE)))


def test_without_labels_the_best_channel_is_taken_and_named(tmp_path):
    content = made.edf({"ch1": PULSE, "ch2": ECG + NOISE, "ch3": ECG, "ch4": NOISE}, RATE)
    with warns_of("channel_chosen", channel="ch3"):
        assert_is_the_ecg(load(tmp_path, content))


@pytest.mark.parametrize("channel", ["emg", "2", 2])
def test_the_setting_overrides_the_labels(tmp_path, channel):
    content = made.edf({"ECG": NOISE, "EMG": ECG}, RATE)
    assert_is_the_ecg(load(tmp_path, content, channel=channel))


GOOD = table("{t:.3f},{mv:.4f}", "time,ECG")
REFUSED = {
    "the channel 'ECG' is not a usable ECG": (made.edf({"ECG": PULSE}, RATE), {}),
    r"no ECG among its channels \('Pleth', 'EEG'\)": (
        made.edf({"Pleth": ECG, "EEG": ECG}, RATE),
        {},
    ),
    "no channel 'EGC'. Did you mean 'ekg'": (DEVICES["plus.rec"][0], {"channel": "EGC"}),
    "holds 39 data records, and its header says 40": (DEVICES["a.edf"][0][:-100], {}),
    "cut short or damaged. Copy": (DEVICES["a.bdf"][0][:300], {}),
    "out of order": (PAUSED["a.edf"].replace(b"+30\x14", b"+03\x14"), {}),
    "holds 9,999 samples a lead": (DEVICES["a.ecg"][0][:-2], {}),
    "header is incomplete": (DEVICES["a.ecg"][0][:400], {}),
    "only as a plain file": (gzip.compress(DEVICES["a.edf"][0]), {}),
    "gzip data is cut short": (gzip.compress(GOOD.encode())[:-99], {}),
    "no sampling rate. If it is an ECG, set `rate`": (table("{mv:.4f}", "ECG"), {}),
    "detect the beats in its ECG": (table("{t:.3f},{mv:.4f},", "time,ECG,RR"), {}),
    "line 2502: column 2 holds no number": (GOOD.replace("\n10.000,", f"\n10.000,{made.NAME}"), {}),
    "line 2502: the time goes back": (GOOD.replace("\n10.000,", "\n1.000,"), {}),
    "line 2: its OpenSignals header": (DEVICES["opensignals.txt"][0].replace("position", "p"), {}),
}


@pytest.mark.parametrize("message", REFUSED)
def test_refusals(tmp_path, message):
    content, options = REFUSED[message]
    with pytest.raises(InputError, match=rf"a\.csv.*{message}") as raised:
        load(tmp_path, content, **options)
    assert made.NAME not in str(raised.value)


@pytest.mark.parametrize("name", ["a.edf", "a.ecg", "polar.txt"])
def test_a_file_past_the_limit_is_refused_unread(tmp_path, name):
    content = DEVICES[name][0]
    os.truncate(path := save(tmp_path, content, name), limits.SIGNAL_BYTES + 1)
    with pytest.raises(InputError, match=r"the limit of \d+ GB"):
        heartstrings.load(path)


# WFDB.


@pytest.mark.parametrize("fmt", ["16", "212", "516"])
def test_wfdb_signals_in_any_folder(tmp_path, fmt):
    made.write_wfdb(tmp_path / "a", "r", {"RESP": PULSE, "MLII": ECG}, RATE, fmt)
    folder = (tmp_path / "a").rename(tmp_path / "visit [1] é*")
    for path in (folder, folder / "r.hea", folder / "r.dat"):
        (recording,) = heartstrings.load(path)
        assert_is_the_ecg(recording)
        assert (recording.local_start, recording.metadata["age"]) == (made.START, "61")


def test_a_header_without_a_length_or_labels(tmp_path):
    np.rint(400 * ECG).astype("<i2").tofile(tmp_path / "r.dat")
    assert_is_the_ecg(load(tmp_path, "r 1 250\nr.dat 16\n", "r.hea"))


def test_annotations_are_used_unless_detect_is_set(tmp_path):
    header = made.write_wfdb(tmp_path, "r", {"ECG": ECG}, RATE)
    wfdb.wrann("r", "atr", np.arange(9) * 200, ["N"] * 9, write_dir=str(tmp_path))
    assert heartstrings.load(header)[0].ms.tolist() == [800] * 8
    for path in (header, tmp_path / "r.atr"):
        assert_is_the_ecg(heartstrings.load(path, detect=True)[0])


def test_segments_are_one_record_with_their_gaps(tmp_path):
    made.write_wfdb(tmp_path, "one", {"II": ECG[: LOST.start]}, RATE)
    made.write_wfdb(tmp_path, "two", {"ABP": PULSE[LOST.stop :], "II": ECG[LOST.stop :]}, RATE)
    save(tmp_path, "lay 2 250 0\n~ 0 1 0 0 0 0 0 II\n~ 0 1 0 0 0 0 0 ABP\n", "lay.hea")
    save(tmp_path, "r/4 2 250 10000\nlay 0\none 5000\n~ 2500\ntwo 2500\n", "r.hea")
    (recording,) = heartstrings.load(tmp_path)
    assert recording.gaps == 1 and recording.seconds[-1] == pytest.approx(TIMES[-1], abs=0.01)


@pytest.mark.parametrize("fmt", ["16", "212", "516"])
def test_a_cut_or_absent_signal_file_is_named(tmp_path, fmt):
    header, signal = made.write_wfdb(tmp_path, "r", {"ECG": ECG}, RATE, fmt), tmp_path / "r.dat"
    os.truncate(signal, signal.stat().st_size - 300)
    with pytest.raises(InputError, match=r"r\.dat: is cut short or damaged"):
        heartstrings.load(header)
    signal.unlink()
    with pytest.raises(InputError, match=r"needs r\.dat beside it"):
        heartstrings.load(header, detect=True)


# Folders.


@pytest.mark.parametrize(
    ("names", "options", "listed"),
    [
        ("a.edf b.ecg", {}, "a.edf b.ecg"),
        ("a.edf a.txt b.edf c.edf", {}, "a.txt b.edf c.edf"),
        ("a.edf a.txt b.txt", {"detect": True}, "a.edf b.txt"),
        ("a.txt raw.edf", {}, "a.txt"),
        ("a.txt raw.edf", {"mixed": True}, "a.txt raw.edf"),
        ("a.csv b.edf", {}, "a.csv b.edf"),
    ],
)
def test_ecgs_beside_files_of_beats(tmp_path, names, options, listed):
    contents = {
        "edf": DEVICES["a.edf"][0],
        "ecg": DEVICES["a.ecg"][0],
        "csv": GOOD,
        "txt": lines(RR),
    }
    for name in names.split():
        save(tmp_path, contents[name[-3:]], name)
    assert [file.name for file in list_folder(tmp_path, **options)[0]] == listed.split()


def test_saved_beats_beside_their_ecg_are_not_passed_over(tmp_path):
    for name in ("a.edf", "b.edf"):
        save(tmp_path, DEVICES["a.edf"][0], name)
    for name in ("a.qrs", "b.edf.qrs", "c.qrs"):
        save(tmp_path, b"\xc8\x04" * 50 + b"\0\0", name)  # normal beats, 200 samples apart
    records, others = ([file.name for file in files] for files in list_folder(tmp_path))
    assert (records, others) == (["a.edf", "b.edf"], ["c.qrs"])
    save(tmp_path, lines(RR), "c.txt")  # a file of beats has no use for annotations
    assert tmp_path / "c.qrs" in list_folder(tmp_path)[1]


def test_a_fault_of_the_file_system_is_not_called_damage(tmp_path):
    with pytest.raises(OSError, match="stale"), library_errors(tmp_path):
        raise OSError(errno.ESTALE, "stale")
    with pytest.raises(InputError, match="damaged"), library_errors(tmp_path):
        raise OSError(errno.EINVAL, "a negative offset")


# Fuzzing.


def survives(path, **options):
    try:
        with warnings.catch_warnings(action="ignore", category=NoticeWarning):
            (recording,) = heartstrings.load(path, **options)
    except InputError as error:
        assert str(path.parent) in str(error)
    else:
        assert (
            len(recording) and recording.intervals.min() >= 0 and 0 <= recording.usable_share <= 1
        )


def mutated(content, rng):
    """Damage the start of a file, which has the header, or a place further on."""
    start = rng.choice([0, 0, rng.randrange(len(content))])
    if rng.random() < 0.5:
        return content[:start] + mutate(content[start:][:900], rng) + content[start:][900:]
    place, new = start + rng.randrange(900), rng.choice([b"0", b"9", b"-1", b"\xff", b"\0\0", b" "])
    return content[:place] + new + content[place + len(new) :]


FUZZED = {name: content for name, (content, _, _) in DEVICES.items()}
FUZZED |= {"paused.edf": PAUSED["a.edf"], "rdsamp.csv": TABLES["rdsamp"][0], "plain.csv": GOOD}


@pytest.mark.slow
@pytest.mark.parametrize("name", FUZZED)
def test_mutations(tmp_path, name):
    seed, rng = save(tmp_path, FUZZED[name], name).read_bytes(), random.Random(f"{name} {ROUNDS}")
    seed = gzip.decompress(seed) if name.endswith(".gz") else seed
    for _ in range(ROUNDS):
        sidecar = made.sidecar(RATE).encode()
        save(tmp_path, rng.choice([sidecar, mutate(sidecar, rng)]), "task-rest_physio.json")
        options = rng.choice([{}, {}, {}, {"rate": 128}, {"channel": "1"}, {"detect": True}])
        survives(save(tmp_path, mutated(seed, rng), name), **options)


@pytest.mark.parametrize("name", ["one.hea", "r.hea"])
def test_mutations_of_wfdb_headers(tmp_path, name):
    made.write_wfdb(tmp_path, "one", {"II": ECG, "V": ECG}, RATE, "212")
    save(tmp_path, "r/3 2 250 20100\none 10000\n~ 100\none 10000\n", "r.hea")
    seed, rng = (tmp_path / name).read_bytes(), random.Random(f"{name} {ROUNDS}")
    for _ in range(ROUNDS):
        survives(save(tmp_path, mutate(seed, rng), name), detect=True)


@pytest.mark.slow
@needs_public(ECG_DEVICES)
def test_mutations_of_a_biopac_file(tmp_path, capfd):
    seed, rng = (ECG_DEVICES.folder / "biopac.acq").read_bytes(), random.Random(ROUNDS)
    for _ in range(ROUNDS // 4):
        survives(save(tmp_path, mutated(seed, rng), "a.acq"))
    with pytest.raises(InputError, match="cut short or damaged"):
        load(tmp_path, seed[:300_000], "a.acq")
    assert capfd.readouterr().err == ""


# Real files.


@needs_public(ECG_DEVICES, WFDB_SAMPLES)
@pytest.mark.parametrize(
    ("name", "channel", "beats", "start"),
    [
        ("devices/apple_watch.csv", "1", 38, "12:58:58"),
        ("devices/biopac.acq", "EKG - ERS100C", 69, "16:31:13"),
        ("devices/faros_long.EDF", "ECG", 1690, "16:12:43"),
        ("devices/holter_ishne.ecg", "II?", 97, "07:00:00"),
        ("devices/opensignals.txt", "ECG", 29, "07:03:47"),
        ("devices/polar_h10.csv.gz", "ecg", 800, "14:50:00"),
        ("wfdb/041s.hea", "III", 25, "08:26:04"),
        ("wfdb/mixedsignals.hea", "II", 391, ""),
    ],
)
def test_real_files(name, channel, beats, start):
    with warnings.catch_warnings(action="ignore", category=NoticeWarning):
        (recording,) = heartstrings.load(ECG_DEVICES.folder.parent / name, detect="polar" in name)
        row = heartstrings.describe(recording).iloc[0]
    assert re.fullmatch(channel, row["column"]) and row["start"] == start
    assert recording.beats == pytest.approx(beats, rel=0.06)


@needs_public(ECG_DEVICES)
@pytest.mark.parametrize(
    ("name", "channel"),
    [("faros_short.EDF", "ECG"), ("sub-01_task-rest_physio.tsv.gz", "cardiac")],
    ids=["hum from loose electrodes", "a pulse wave"],
)
def test_real_files_without_an_ecg(name, channel):
    with pytest.raises(InputError, match=f"the channel '{channel}' is not a usable ECG"):
        heartstrings.load(ECG_DEVICES.folder / name)
