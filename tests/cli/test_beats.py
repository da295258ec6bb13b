"""The command `beats`, and the way from its saved annotations back into an analysis."""

from pathlib import Path

import numpy as np
import pytest
import wfdb

import heartstrings
import made_up_ecgs as made
from read_fixtures import save
from studies import rows_of

RATE, TIMES = 250, made.beat_times(120)
TIMES[30] -= 0.3
ECG = made.ecg(TIMES, RATE, 120, ventricular=[30])
ECG[: 9 * RATE] = ECG[60 * RATE : 62 * RATE] = 0


@pytest.fixture
def edf(command):
    Path("ecgs").mkdir()
    return save(Path("ecgs"), made.edf({"ECG": ECG}, RATE), "ann b.edf")


def test_it_prints_each_beat_and_names_the_channel(command, edf):
    printed = command("beats", edf, "rr/control/c0.txt")
    rows = [row for row in rows_of(printed.out) if row["record"] == "ann b"]
    assert list(rows[0]) == ["record", "time_s", "label"]
    nearest = np.abs(np.array([[float(row["time_s"])] for row in rows]) - TIMES)
    assert nearest.min(axis=1).max() < 0.03
    assert [row["label"] for row in rows] == [
        "NQ"[n == 30] for n in nearest.argmin(axis=1).tolist()
    ]
    assert "in the channel 'ECG'" in printed.err
    others = [float(row["time_s"]) for row in rows_of(printed.out)[len(rows) :]]
    np.testing.assert_allclose(1000 * np.diff(others), np.loadtxt("rr/control/c0.txt"))


def test_it_keeps_the_labels_of_annotations_and_the_digits_of_late_beats(command):
    samples = 128 * 86400 + np.array([0, 101, 170, 301, 402])
    wfdb.wrann("r", "atr", samples, list("NAVLN"), fs=128)
    rows = rows_of(command("beats", "r.atr").out)
    assert "".join(row["label"] for row in rows) == "NAVLN"
    np.testing.assert_allclose([float(row["time_s"]) for row in rows], samples / 128, 0, 1e-6)


@pytest.mark.parametrize("folder", ["ecgs", "elsewhere"])
def test_saved_beats_are_read_back_with_their_gaps(command, edf, folder):
    (detected,) = heartstrings.load(edf)
    printed = command("beats", edf, "--save", folder).out
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("heartstrings.preprocess.ecg.recording.detect_beats", None)
        assert command("beats", folder).out == printed
        (saved,) = heartstrings.load(edf if folder == "ecgs" else folder)
    for name in ("intervals", "ends", "normal", "follows", "local_start", "usable_share"):
        np.testing.assert_array_equal(getattr(saved, name), getattr(detected, name))
    marks = wfdb.rdann(f"{folder}/ann b", "qrs")
    is_beat = np.isin(marks.symbol, ["N", "Q"])
    times = [float(row["time_s"]) for row in rows_of(printed)]
    np.testing.assert_allclose(marks.sample[is_beat] / marks.fs, times)


def test_corrections_are_used_and_never_replaced(command, edf):
    command("beats", edf, "--save", "ecgs")
    marks = wfdb.rdann("ecgs/ann b", "qrs")
    marks.symbol[marks.symbol.index("Q")], marks.record_name = "V", "corrected"
    marks.wrann(write_fs=True)
    corrected = Path("corrected.qrs").replace("ecgs/ann b.qrs").read_bytes()
    assert (
        "\tV\n" in command("beats", edf).out
        and "\tV\n" not in command("beats", edf, "--detect").out
    )
    assert heartstrings.load(edf)[0].gaps == 1
    refusal = command("beats", edf, "--detect", "--save", "ecgs", status=1)
    assert "may hold corrections" in refusal.err and not refusal.out
    assert Path("ecgs/ann b.qrs").read_bytes() == corrected


def test_a_part_is_counted_from_the_start_of_the_ecg(command, edf):
    save(Path(), "id,file,segment_start,segment_end\nearly,ecgs/ann b.edf,5,45\n", "parts.csv")
    (part,) = heartstrings.load("parts.csv")
    assert part.extent == (0, 40) and part.usable_share == pytest.approx(0.88, abs=0.03)
    assert part.local_start == made.START + 5
    assert part.seconds[-1] + 5 == pytest.approx(TIMES[TIMES < 45][-1], abs=0.01)
    assert "part of a file" in command("beats", "parts.csv", "--save", "out", status=1).err


def test_a_sequence_has_no_beats(command):
    save(Path(), ">a\nACGTACGTTGCA\n", "a.fasta")
    assert "'a' is a sequence" in command("beats", "a.fasta", status=1).err


def test_analyze_draws_the_strips_of_each_ecg(command, edf):
    command("analyze", edf, "--measures", "hrv", "--figures", "out")
    assert rows_of(Path("out/ann b/overview_ecg_strips.tsv"))[0]["channel"] == "ECG"
    assert Path("out/ann b/overview_ecg.png").is_file()
