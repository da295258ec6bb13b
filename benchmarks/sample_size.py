"""How often a study of a given size finds a difference that is there.

Usage: python benchmarks/sample_size.py

Small studies are drawn from the papers' databases, and analysed as a new study is: clean beats,
rises and falls, lz-corrected, leave-one-out, and 199 shuffles.
"""

import zlib

import numpy as np

import heartstrings
from heartstrings.io.options import ReadOptions
from heartstrings.io.readers import read_file
from heartstrings.preprocess.encoding import Encoder
from heartstrings.preprocess.segments import Segment
from heartstrings.preprocess.selection import BeatSelection
from heartstrings.stats.classifiers import distance_model
from heartstrings.stats.permanova import permanova
from heartstrings.stats.settings import Validating
from heartstrings.stats.validation import CrossValidation
from markdown_table import print_header, print_row
from public_data import DATABASES, require

DRAWS, SIZES = 200, (5, 10, 15, 20)
AGE = ("fantasia", "f[12]y*.hea"), ("fantasia", "f[12]o*.hea")
DISEASE = ("nsr2db", "*.hea"), ("chf2db", "*.hea")
COMPARISONS = {
    "Young and old, 2 h": (AGE, Segment()),
    "Heart failure and health, 24 h": (DISEASE, Segment()),
    "Heart failure and health, 15 min": (DISEASE, Segment(offset_hours=1, hours=0.25)),
}


def strings_of(database, pattern, segment):
    encoder = Encoder(selection=BeatSelection(beats="clean", definition=segment))
    files = sorted(DATABASES[database].folder.glob(pattern))
    return [
        encoder.encode(encoder.selection.apply(read_file(file, ReadOptions())[0])) for file in files
    ]


def study(distances, labels, seed):
    """Whether each test has p ≤ 0.05, the balanced accuracy, and its interval's width."""

    def rng(purpose):
        return np.random.default_rng([seed, zlib.crc32(purpose.encode())])

    subjects, settings = np.arange(len(labels)), Validating()
    validation = CrossValidation(["first", "second"], labels, subjects, settings, rng)
    ours = validation.performance(distance_model("nearest_group", distances))
    test = permanova(distances, {"group": np.eye(2)[labels]}, subjects, settings.permutations, rng)
    width = ours.accuracy.high - ours.accuracy.low
    return test["p_value"][0] <= 0.05, ours.p_value <= 0.05, ours.accuracy.value, width


def drawn_studies(distances, labels, size):
    pools = [np.flatnonzero(labels == group) for group in (0, 1)]
    for seed in range(DRAWS):
        rng = np.random.default_rng([size, seed])
        drawn = np.concatenate([rng.choice(pool, size, replace=False) for pool in pools])
        yield study(distances[np.ix_(drawn, drawn)], labels[drawn], seed)


def main():
    require(*(DATABASES[name] for name in ("fantasia", "nsr2db", "chf2db")))
    print_header(
        *("Groups and length", "Subjects in each group", "Groups differ", "Can be told apart"),
        *("Mean accuracy", "Width of its interval"),
    )
    for name, (groups, segment) in COMPARISONS.items():
        first, second = (strings_of(*group, segment) for group in groups)
        distances = heartstrings.distance_matrix([*first, *second], metric="lz-corrected")
        labels = np.repeat([0, 1], [len(first), len(second)])
        # Every draw of a whole group would be the same study.
        for size in (size for size in SIZES if size < min(len(first), len(second))):
            differ, apart, accuracy, width = np.mean([*drawn_studies(distances, labels, size)], 0)
            shares = (f"{100 * share:.0f} %" for share in (differ, apart))
            print_row(name, size, *shares, f"{accuracy:.2f}", f"{width:.2f}")


if __name__ == "__main__":
    main()
