"""Null trials: two groups from one source, which differ only in their strings' lengths.

A metric that ignores length has a balanced accuracy near 0.5, and PERMANOVA rejects in about 5 %.

Usage: python benchmarks/length.py
"""

import itertools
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
from public_data import DATABASES, require

METRICS = (Metric("lz"), Metric("lz-corrected"))
SHUFFLES = 199


def letters(*shares):
    """A source of independent letters. Each source gives one string for each length."""
    chances = np.divide(shares, sum(shares))
    return lambda lengths, rng: [
        rng.choice(len(chances), length, p=chances).astype(np.uint8) for length in lengths
    ]


def markov(change):
    """Two letters, with this chance that the next differs from the last."""
    return lambda lengths, rng: [
        ((np.cumsum(rng.random(length) < change) + rng.integers(2)) % 2).astype(np.uint8)
        for length in lengths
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
    test = permanova(distances, {"group": np.eye(2)[labels]}, subjects, SHUFFLES, lambda _: rng)
    return predictions.balanced_accuracy, test["p_value"][0] <= 0.05


def null_trials(source, short, ratio, trials, rng, sizes=(15, 15)):
    """For each metric: the accuracy, the share of rejections, and each group's mean distance."""
    is_long = np.repeat([False, True], sizes)
    lengths = np.where(is_long, round(short * ratio), short)
    others = ~np.eye(len(lengths), dtype=bool)
    results = {metric.name: [] for metric in METRICS}
    for _ in range(trials):
        measured = measure_cells(METRICS[0], source(lengths, rng), others)
        for metric in METRICS:
            distances = np.where(others, metric.spec.finish(measured), 0)
            means = [distances[np.outer(own, own) & others].mean() for own in (~is_long, is_long)]
            results[metric.name].append([*judged(distances, is_long.astype(int), rng), *means])
    return {name: np.mean(rows, axis=0) for name, rows in results.items()}


def cases():
    """The source's name, the source, the shorter length, the ratio and the groups' sizes."""
    sources = {
        "Coin flips": letters(1, 1),
        "Markov, 20 % changes": markov(0.2),
        "Markov, 70 % changes": markov(0.7),
        "Coin, 10 % heads": letters(9, 1),
        "Coin, 1 % heads": letters(99, 1),
        "4 letters": letters(*[1] * 4),
        "6 letters": letters(*[1] * 6),
        "20 letters": letters(*[1] * 20),
        "Hearts": hearts(DATABASES["nsr2db"].folder),
    }
    usual, even = (300, 1000, 5000, 20_000), (15, 15)
    for names, shorts, ratios, sizes in (
        (list(sources)[:4], usual, (1.4, 3), even),
        (["Hearts"], usual, (1.4, 2, 3), even),
        (["Hearts"], usual[:3], (4, 10), even),
        (["Coin flips", "Hearts"], [1000], [3], (8, 24)),
        (["Coin flips", "Hearts"], [1000], [3], (24, 8)),
        (["Coin flips", "Hearts"], [300], (6, 30), even),
        (["Coin flips"], [300], [10], even),
        (["Coin flips"], (10, 30, 100), (1.4, 3), even),
        (list(sources)[4:8], (300, 3000), (1.4, 3), even),
    ):
        for name, short, ratio in itertools.product(names, shorts, ratios):
            yield name, sources[name], short, ratio, sizes


def main():
    require(DATABASES["nsr2db"])
    print("Each metric: balanced accuracy; rejections; mean distance among short and among long.\n")
    print("| Source | Length | Ratio | Groups | Trials | lz | lz-corrected |\n" + "|---" * 7 + "|")
    for name, source, short, ratio, sizes in cases():
        rng = np.random.default_rng(zlib.crc32(f"{name} {short} {ratio} {sizes}".encode()))
        trials = 200 if short * ratio < 4000 else 60 if short * ratio < 25_000 else 30
        results = null_trials(source, short, ratio, trials, rng, sizes).values()
        cells = " | ".join("{:.2f}; {:.0%}; {:.3f}, {:.3f}".format(*row) for row in results)
        print(f"| {name} | {short} | {ratio} | {sizes} | {trials} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
