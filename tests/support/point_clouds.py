"""Groups of random points, on which classifiers and tests are tried."""

import zlib

import numpy as np
from scipy.spatial.distance import cdist

from heartstrings.stats.settings import Validating
from heartstrings.stats.validation import CrossValidation


def cohort(sizes=(24, 16), separation=3.0, seed=0, dimensions=4):
    labels = np.repeat(range(len(sizes)), sizes)
    points = np.random.default_rng(seed).normal(size=(len(labels), dimensions))
    points += separation * np.eye(dimensions)[labels]
    return labels, points, cdist(points, points)


def streams(seed):
    return lambda purpose: np.random.default_rng([seed, zlib.crc32(purpose.encode())])


def validation(labels, scheme="leave_one_out", permutations=0, subjects=None, seed=5):
    subjects = np.arange(len(labels)) if subjects is None else subjects
    settings = Validating(evaluation=scheme, repeats=10, permutations=permutations)
    groups = [f"g{group}" for group in np.unique(labels)]
    return CrossValidation(groups, labels, subjects, settings, streams(seed))
