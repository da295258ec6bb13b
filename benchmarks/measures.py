"""The time of the standard HRV measures, beside NeuroKit2's, and its growth with the length.

Usage: python benchmarks/measures.py

NeuroKit2 is given only the functions that it offers singly, so its time leaves out SD1, SD2,
fragmentation and the capacities.
"""

import time
import warnings
from functools import partial

import neurokit2
import numpy as np

import heartstrings
from heartstrings.analyses.experiment import Experiment
from heartstrings.measures.nonlinear import LONG_BOXES, SHORT_BOXES
from heartstrings.measures.registry import STUDY_MEASURES, measure_recording
from markdown_table import print_header, print_row
from public_data import DATABASES, require

LENGTHS, MAX_PEER_LENGTH = (350, 10_000, 100_000), 10_000


def neurokit_measures(recording):
    """Return NeuroKit2's values of the measures that it shares with us, by its own names."""
    ms, rate = recording.ms, recording.rate
    peaks, tolerance = np.append(0, np.cumsum(recording.intervals)), 0.2 * ms.std(ddof=1)
    dfa = partial(neurokit2.fractal_dfa, ms, overlap=False)
    scales = neurokit2.entropy_multiscale(ms, [1, 2, 3, 4, 5], dimension=2, tolerance=tolerance)[1]
    return {
        **neurokit2.hrv_time(peaks, rate).iloc[0],
        **neurokit2.hrv_frequency(peaks, rate, normalize=False).iloc[0],
        **neurokit2.hrv_symbolic(peaks, rate, (), quantization_level_max_min=(6,)).iloc[0],
        "alpha1": dfa(scale=np.array(SHORT_BOXES))[0],
        "alpha2": dfa(scale=np.array(LONG_BOXES))[0],
        "SampEn": scales["Value"][0],
        "MSE": scales["Value"].sum(),
        "LZC": neurokit2.complexity_lempelziv(ms, symbolize="median")[0],
    }


def best_ms(function, repeats):
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        function()
        times.append(time.perf_counter() - start)
    return 1000 * min(times)


def main():
    require(DATABASES["nsr2db"])
    warnings.simplefilter("ignore")
    days = heartstrings.load(sorted(DATABASES["nsr2db"].folder.glob("*.hea"))[:12])
    ms = np.concatenate([day.ms for day in heartstrings.select_beats(days, beats="clean")])
    # Below the recorder's tick of 7.8 ms, noise stands for a rate of 1,000 Hz, which costs more.
    ms = np.round(ms + np.random.default_rng(0).uniform(-3.9, 3.9, len(ms)))
    print_header("Intervals", "heartstrings", "NeuroKit2", "Ratio")
    for length in LENGTHS:
        recording = heartstrings.from_intervals(ms[:length], unit="ms")
        repeats = 20 if length < MAX_PEER_LENGTH else 3
        measure = partial(measure_recording, recording, STUDY_MEASURES, Experiment().rng)
        ours, peer = best_ms(measure, repeats), ["–", "–"]
        if length <= MAX_PEER_LENGTH:
            theirs = best_ms(partial(neurokit_measures, recording), repeats)
            peer = [f"{theirs:,.0f} ms", f"{theirs / ours:.0f}×"]
        print_row(f"{length:,}", f"{ours:,.1f} ms", *peer)


if __name__ == "__main__":
    main()
