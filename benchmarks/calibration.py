"""How often the intervals and the tests are wrong, on simulated data whose truth is known.

Usage: python benchmarks/calibration.py [--trials 1000]
"""

import argparse
import zlib
from typing import NamedTuple

import numpy as np
import pandas as pd

import heartstrings
from heartstrings.core.arrays import Floats, Ints
from heartstrings.stats.baselines import measure_model
from heartstrings.stats.classifiers import distance_model
from heartstrings.stats.performance import against_distance
from heartstrings.stats.permanova import permanova, permdisp
from heartstrings.stats.settings import Validating
from heartstrings.stats.validation import CrossValidation

SYMBOLS, PERMUTATIONS, NEW_SUBJECTS = 1000, 99, 100


class Design(NamedTuple):
    labels: Ints
    subjects: Ints
    evaluation: str = "leave_one_out"


def unrelated(*sizes: int, evaluation: str = "leave_one_out") -> Design:
    return Design(np.repeat(range(len(sizes)), sizes), np.arange(sum(sizes)), evaluation)


DESIGNS = {
    "10 and 10": unrelated(10, 10),
    "20 and 20": unrelated(20, 20),
    "30 and 10": unrelated(30, 10),
    "three groups of 12": unrelated(12, 12, 12),
    "20 and 20, k_fold": unrelated(20, 20, evaluation="k_fold"),
    "20 and 20, fixed": unrelated(20, 20, evaluation="fixed"),
    "20 and 20, random": unrelated(20, 20, evaluation="random"),
    "20 subjects in both groups": Design(np.tile([0, 1], 20), np.arange(40) // 2),
    "10 and 10, recorded twice": Design(np.repeat([0, 1], 20), np.arange(40) // 2),
}


def markov_strings(design: Design, effect: float, rng: np.random.Generator) -> Ints:
    """Each subject has its own chance of a change of letter. `effect` raises it by group."""
    own = rng.normal(0.25, 0.03, design.subjects.max() + 1)[design.subjects]
    changes = rng.random((len(own), SYMBOLS)) < (own + effect * design.labels)[:, None]
    return changes.cumsum(axis=1) % 2


def cross_validation(design: Design, seed: int) -> CrossValidation:
    def rng(purpose: str) -> np.random.Generator:
        return np.random.default_rng([seed, zlib.crc32(purpose.encode())])

    settings = Validating(evaluation=design.evaluation, permutations=PERMUTATIONS, repeats=20)
    groups = [str(group) for group in np.unique(design.labels)]
    return CrossValidation(groups, design.labels, design.subjects, settings, rng)


def null_trial(design: Design, seed: int) -> dict[str, float]:
    """The groups do not differ. The baseline is each string's number of changes."""
    rng, own = np.random.default_rng(seed), cross_validation(design, seed)
    strings = markov_strings(design, 0, rng)
    distances = heartstrings.distance_matrix(strings, metric="lz-corrected")
    ours = own.performance(distance_model("nearest_group", distances))
    comparator = own.performance(measure_model(np.abs(np.diff(strings)).mean(axis=1)[:, None]))
    terms = {"group": np.eye(len(own.groups))[design.labels]}
    association = permanova(distances, terms, design.subjects, PERMUTATIONS, own.rng)
    spreads = permdisp(distances, own.groups, design.labels, design.subjects, PERMUTATIONS, rng)
    return {
        "CI excludes chance level": not ours.accuracy.low
        <= ours.predictions.chance
        <= ours.accuracy.high,
        "baseline wins": against_distance(comparator, ours, design.subjects)["baseline_wins"]
        == "yes",
        "PERMANOVA rejects": association["p_value"][0] <= 0.05,
        "dispersion rejects": spreads["p_value"][0] <= 0.05,
        "AUC": ours.auc,
    }


def coverage_trial(design: Design, seed: int) -> dict[str, float]:
    """The groups differ. The truth is how well the same folds' references classify new subjects."""
    rng, own, size = (
        np.random.default_rng([seed, 1]),
        cross_validation(design, seed),
        len(design.labels),
    )
    new = unrelated(*[NEW_SUBJECTS] * len(own.groups))
    strings = np.vstack([markov_strings(one, 0.08, rng) for one in (design, new)])
    distances = heartstrings.distance_matrix(strings, metric="lz-corrected")
    model = distance_model("nearest_group", distances[:size, :size].copy())
    accuracy = own.performance(model).accuracy
    truths = [
        _accuracy(distances[size:, :size][:, train], design.labels[train], new.labels)
        for train in own.folds().train
    ]
    return {
        "accuracy": accuracy.value,
        "CI covers": accuracy.low <= np.mean(truths) <= accuracy.high,
    }


def _accuracy(distances: Floats, references: Ints, labels: Ints) -> float:
    members = np.eye(references.max() + 1)[references]
    return float(np.mean((distances @ members / members.sum(axis=0)).argmin(axis=1) == labels))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=1000)
    trials = parser.parse_args().trials
    print("In per cent of the trials, but for the mean AUC and accuracy.")
    for name, design in DESIGNS.items():
        null = pd.DataFrame(null_trial(design, seed) for seed in range(trials)).mean()
        real = pd.DataFrame(coverage_trial(design, seed) for seed in range(trials // 2)).mean()
        shown = ", ".join(f"{key} {100 * value:.1f}" for key, value in {**null, **real}.items())
        print(f"{name}: {shown}", flush=True)


if __name__ == "__main__":
    main()
