"""Null trials: two groups from one source, which differ only in their strings' lengths.

A metric that ignores length has a balanced accuracy near 0.5, and PERMANOVA rejects in about 5 %.

Usage: python benchmarks/length.py
"""

import zlib

import numpy as np

from heartstrings.distances.metrics import Metric
from heartstrings.distances.pairwise import measure_cells
from heartstrings.io.options import ReadOptions
from heartstrings.io.readers import read_file
from heartstrings.preprocess.codings import encode_intervals
from heartstrings.stats.classifiers import distance_model
from heartstrings.stats.folds import leave_one_out
from heartstrings.stats.permanova import permanova
from heartstrings.stats.predictions import cross_predict
from markdown_table import print_header, print_row
from public_data import DATABASES, require

METRICS = (Metric("lz"), Metric("lz-corrected"))
SIZES, TRIALS, PERMUTATIONS = (15, 15), 200, 199


def letters(*shares):
    """A source of independent letters. Each source gives one string for each length."""
    chances = np.divide(shares, sum(shares))
    return lambda lengths, rng: [
        rng.choice(len(chances), length, p=chances).astype(np.uint8) for length in lengths
    ]


def hearts(folder):
    """Pieces from anywhere in the sign-coded recordings, each from another subject."""
    files = sorted(folder.rglob("*.hea"))
    strings = [encode_intervals(read_file(file, ReadOptions())[0]) for file in files]

    def pieces(lengths, rng):
        subjects = [strings[place] for place in rng.permutation(len(strings))[: len(lengths)]]
        starts = rng.integers([len(string) for string in subjects] - lengths + 1)
        return [s[start : start + n] for s, start, n in zip(subjects, starts, lengths, strict=True)]

    return pieces


def judged(distances, labels, rng):
    """The nearest-group rule's balanced accuracy, leaving one out; and if PERMANOVA rejects."""
    subjects = np.arange(len(labels))
    predictions = cross_predict(
        distance_model("nearest_group", distances), labels, leave_one_out(subjects)
    )
    test = permanova(distances, {"group": np.eye(2)[labels]}, subjects, PERMUTATIONS, lambda _: rng)
    return predictions.balanced_accuracy, test["p_value"][0] <= 0.05


def null_trials(source, short, ratio, trials, rng):
    """Return each metric's mean balanced accuracy and proportion of false positives."""
    is_long = np.repeat([False, True], SIZES)
    lengths = np.where(is_long, round(short * ratio), short)
    others = ~np.eye(len(lengths), dtype=bool)
    results = []
    for _ in range(trials):
        measured = measure_cells(METRICS[0], source(lengths, rng), others)
        matrices = (np.where(others, metric.spec.finish(measured), 0) for metric in METRICS)
        results.append([judged(distances, is_long.astype(int), rng) for distances in matrices])
    return np.mean(results, axis=0)


def main():
    require(DATABASES["nsr2db"])
    # Each source has its cases: the shorter length, and how many times longer the others are.
    sources = {
        "Hearts": (
            hearts(DATABASES["nsr2db"].folder),
            [(300, 1.4), (300, 3), (20_000, 1.4), (20_000, 3), (300, 30)],
        ),
        "Coin flips": (letters(1, 1), [(300, 3), (10, 1.4)]),
        "Coin, 1 % heads": (letters(99, 1), [(3000, 1.4), (3000, 3)]),
        "6 letters": (letters(*[1] * 6), [(3000, 3)]),
        "20 letters": (letters(*[1] * 20), [(300, 3)]),
    }
    print("Each metric: balanced accuracy, false positives.\n")
    print_header("Source", "Symbols", "Ratio", *(f"`{metric.name}`" for metric in METRICS))
    for name, (source, cases) in sources.items():
        for short, ratio in cases:
            rng = np.random.default_rng(zlib.crc32(f"{name} {short} {ratio} {SIZES}".encode()))
            results = null_trials(source, short, ratio, TRIALS, rng)
            cells = (f"{accuracy:.2f}, {100 * rate:.0f} %" for accuracy, rate in results)
            print_row(name, f"{short:,}", ratio, *cells)


if __name__ == "__main__":
    main()
