"""Score beat detection against PhysioNet's labels, beside sleepecg, wfdb and NeuroKit2.

    python benchmarks/ecg.py [--alone]

A beat is found if one is detected within 150 ms of its label; ventricular flutter is not scored.
Times are processor seconds on one thread, without compiling or reading: the best of three rounds
for ours and sleepecg, and one round for the others.
"""

import argparse
import time
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import edfio
import numpy as np
import wfdb
from scipy.signal import resample_poly

import heartstrings
from heartstrings.core.arrays import Array, Bools, Floats
from heartstrings.core.records import DETECTED_RATE, Beats, Recording
from heartstrings.io.wfdb import BEAT_CODES
from heartstrings.preprocess.selection import BeatSelection
from markdown_table import print_table
from public_data import ECG_DEVICES, MITDB_SIGNALS, NOISE_STRESS, NSTDB, require

RATE, TOLERANCE = 360, 0.15
NO_SINUS_RHYTHM = {"(AFIB", "(AFL", "(VFL", "(P"}
Detector = Callable[[Floats, float], Beats]


@dataclass(frozen=True)
class Labelled:
    name: str
    leads: Floats
    seconds: Floats
    labels: Array
    flutter: list[tuple[float, float]]
    is_sinus: bool

    @property
    def is_normal(self) -> Bools:
        return np.isin(self.labels, list("NLR"))


def read_labelled(header: Path) -> Labelled:
    name = str(header.with_suffix(""))
    notes = wfdb.rdann(name, "atr")
    symbols, seconds = np.array(notes.symbol), notes.sample / RATE
    is_beat = np.isin(symbols, list(BEAT_CODES))
    return Labelled(
        header.stem,
        np.ascontiguousarray(wfdb.rdrecord(name).p_signal.T),
        seconds[is_beat],
        symbols[is_beat],
        list(zip(seconds[symbols == "["], seconds[symbols == "]"], strict=True)),
        not NO_SINUS_RHYTHM & {text.rstrip("\0") for text in notes.aux_note},
    )


def unlabelled(samples: Array, rate: float) -> Beats:
    ticks = np.asarray(samples, np.int64)
    return Beats(ticks, np.full(len(ticks), b"N"), np.arange(len(ticks)) > 0, rate)


def ours(signal: Floats, rate: float) -> Beats:
    try:
        with warnings.catch_warnings(action="ignore"):
            return heartstrings.from_ecg(signal, rate, "ecg").to_beats()
    except heartstrings.InputError:
        return unlabelled(np.zeros(0), DETECTED_RATE)


def by_sleepecg(signal: Floats, rate: float) -> Beats:
    import sleepecg

    return unlabelled(sleepecg.detect_heartbeats(signal, rate), rate)


def by_xqrs(signal: Floats, rate: float) -> Beats:
    from wfdb.processing import xqrs_detect

    return unlabelled(xqrs_detect(signal, rate, verbose=False), rate)


def by_neurokit(signal: Floats, rate: float) -> Beats:
    import neurokit2

    with warnings.catch_warnings(action="ignore"):
        _, found = neurokit2.ecg_peaks(neurokit2.ecg_clean(signal, rate), rate)
    return unlabelled(found["ECG_R_Peaks"], rate)


DETECTORS: dict[str, Detector] = {
    "heartstrings": ours,
    "sleepecg": by_sleepecg,
    "wfdb `xqrs`": by_xqrs,
    "NeuroKit2": by_neurokit,
}


def matches(record: Labelled, beats: Beats) -> Array:
    """Return the index of the detected beat for each labelled one, or -1. None counts twice."""
    seconds = beats.ticks / beats.rate
    if not len(seconds):
        return np.full(len(record.seconds), -1)
    nearest = np.searchsorted((seconds[1:] + seconds[:-1]) / 2, record.seconds)
    nearest[np.abs(seconds[nearest] - record.seconds) > TOLERANCE] = -1
    return np.where(np.diff(nearest, prepend=-1) != 0, nearest, -1)


def counts(record: Labelled, beats: Beats) -> Array:
    """Count the beats that are found, false and missed."""
    matched, seconds = matches(record, beats), beats.ticks / beats.rate
    is_false = ~np.isin(np.arange(len(seconds)), matched)
    for start, end in record.flutter:
        is_false &= (seconds < start) | (seconds > end)
    return np.array([(matched >= 0).sum(), is_false.sum(), (matched < 0).sum()])


def f1(rows: Sequence[Array]) -> float:
    found, false, missed = np.sum(rows, axis=0)
    return float(200 * found / (2 * found + false + missed))


def signs(record: Labelled, beats: Beats) -> Floats:
    """Return the sign of the step across each three normal beats, or NaN unless all were found."""
    matched = matches(record, beats)
    ticks = np.where((matched >= 0) & record.is_normal, beats.ticks[matched], np.nan)
    return np.sign(np.diff(ticks, 2))


def equal_signs(records: Sequence[Labelled], *runs: Sequence[Beats]) -> float:
    first, second = (np.concatenate(list(map(signs, records, run))) for run in runs)
    return float((first == second)[~np.isnan(first + second)].mean())


def rmssd_error(record: Labelled, beats: Beats) -> float:
    cleaned = BeatSelection(beats="clean").apply(Recording.of_beats(record.name, beats))
    assert isinstance(cleaned, Recording)
    truth = np.diff(np.where(record.is_normal, record.seconds, np.nan), 2)
    return float(np.sqrt(np.mean((cleaned.steps / cleaned.rate) ** 2) / np.nanmean(truth**2)) - 1)


def timed(detect: Detector, records: Sequence[Labelled]) -> tuple[list[Beats], float]:
    """Detect the beats of the first leads, and return them with the seconds for an hour of ECG."""
    detect(records[0].leads[0], RATE)
    seconds = []
    for _ in range(3 if detect in (ours, by_sleepecg) else 1):
        start = time.process_time()
        found = [detect(record.leads[0], RATE) for record in records]
        seconds.append(time.process_time() - start)
    return found, min(seconds) / (sum(record.leads.shape[1] for record in records) / RATE / 3600)


def mitdb_column(name: str, records: Sequence[Labelled]) -> dict[str, str]:
    detect = DETECTORS[name]
    found, seconds = timed(detect, records)
    scores = dict(zip((r.name for r in records), map(counts, records, found), strict=True))
    worst = min(scores, key=lambda record: f1([scores[record]]))
    slow = [detect(resample_poly(r.leads[0], 16, 45, padtype="edge"), 128) for r in records]
    second = [counts(record, detect(record.leads[1], RATE)) for record in records]
    errors = {r.name: rmssd_error(r, b) for r, b in zip(records, found, strict=True) if r.is_sinus}
    close = [record[0] for record, error in errors.items() if abs(error) <= 0.1]
    return {
        "F1, all 48 records": f"{f1(list(scores.values())):.2f}",
        "F1, the 100 series": f"{f1([s for r, s in scores.items() if r < '2']):.2f}",
        "F1, the 200 series": f"{f1([s for r, s in scores.items() if r > '2']):.2f}",
        "F1, the worst record": f"{f1([scores[worst]]):.1f} ({worst})",
        "F1, the second lead": f"{f1(second):.2f}",
        "Signs equal at 360 and 128 Hz": f"{equal_signs(records, found, slow):.2%}",
        f"Clean RMSSD within 10 %, of {len(errors)}": str(len(close)),
        f"The same, of the {sum(r > '2' for r in errors)} in the 200 series": str(close.count("2")),
        "Seconds for an hour of ECG": f"{seconds:.3f}",
    }


def report_labels(records: Sequence[Labelled]) -> None:
    truths, labels = [], []
    for record in records:
        matched = matches(record, beats := ours(record.leads[0], RATE))
        truths += [record.labels[matched >= 0]]
        labels += [beats.labels[matched[matched >= 0]] != b"N"]
    truth, is_abnormal = np.concatenate(truths), np.concatenate(labels)
    kinds = {"ventricular": "V", "supraventricular": "ASJa", "normal or bundle branch": "NLR"}
    shares = (f"{is_abnormal[np.isin(truth, list(kinds[k]))].mean():.1%} of {k}" for k in kinds)
    print(f"Labelled abnormal: {', '.join(shares)} beats.\n")


def is_noisy(seconds: Floats) -> Bools:
    """nstdb adds noise from the fifth minute on, for two minutes of every four."""
    return (seconds > 300) & ((seconds - 300) % 240 < 120)


def nstdb_row(decibels: str, names: Sequence[str]) -> dict[str, str]:
    records = [read_labelled(NSTDB.folder / f"{n}.hea") for n in NOISE_STRESS if n[-2:] == decibels]
    row = {"Signal to noise": f"{int(decibels)} dB"}
    for name in names:
        found = [DETECTORS[name](record.leads[0], RATE) for record in records]
        true, false, _ = np.sum(list(map(counts, records, found)), axis=0)
        row[f"Precision, {name}"] = f"{true / (true + false):.1%}"
        if name == "heartstrings":
            kept = [Recording.of_beats("", beats) for beats in found]
            times = np.arange(0, records[0].leads.shape[1] / RATE, 0.1)
            noisy = sum(r.ms[is_noisy(r.seconds)].sum() for r in kept) / 100 / len(kept)
            row["Time kept"] = f"{sum(r.ms.sum() for r in kept) / 100 / len(kept) / len(times):.0%}"
            row["Noisy time kept"] = f"{noisy / is_noisy(times).sum():.0%}"
    return row


def faros_differences() -> tuple[Floats, int]:
    """Return each of our intervals less the device's own, in ms, and how many the device gives."""
    path = ECG_DEVICES.folder / "faros_long.EDF"
    (recording,), device = heartstrings.load(path), edfio.read_edf(path).get_signal("HRV")
    assert isinstance(recording, Recording)
    slots = np.flatnonzero(device.data > 0)
    seconds, ms = slots / device.sampling_frequency, device.data[slots]
    # The device writes an interval into the next free slot, a constant time after its beat.
    lag = np.median(
        seconds[np.searchsorted(seconds, recording.seconds[:-1])] - recording.seconds[:-1]
    )
    nearest = np.searchsorted((seconds[1:] + seconds[:-1]) / 2, recording.seconds + lag)
    return recording.ms - ms[nearest], len(ms)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--alone", action="store_true", help="leave out the other detectors")
    arguments = parser.parse_args()
    require(MITDB_SIGNALS, NSTDB, ECG_DEVICES)
    names = list(DETECTORS)[: 1 if arguments.alone else None]
    records = list(map(read_labelled, sorted(MITDB_SIGNALS.folder.glob("[12]??.hea"))))
    columns = {name: mitdb_column(name, records) for name in names}
    rows = columns["heartstrings"]
    print_table([{"": row} | {name: columns[name][row] for name in names} for row in rows])
    report_labels(records)
    print_table([nstdb_row(decibels, names) for decibels in ("12", "06", "00")])
    differences, count = faros_differences()
    sizes = np.abs(differences)
    print(
        f"Faros: {len(sizes):,} intervals beside the device's {count:,}. They differ by a median "
        f"{np.median(sizes):.1f} ms, and {np.mean(sizes <= 5):.1%} by at most 5 ms."
    )


if __name__ == "__main__":
    main()
