"""Codings of RR intervals. Steps are never taken across a removed or missing beat."""

import math
import re

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from heartstrings.arrays import Array, Symbols
from heartstrings.records import Recording

# One and three samples at 128 Hz are the largest steps in the inner classes.
_STEP_EDGES_MS = {3: (10,), 5: (10, 30)}


def parse_coding(coding: str) -> tuple[str, int]:
    family = coding.rstrip("0123456789")
    return family, int(re.sub(r"\D", "", coding) or 2)


def alphabet_size(coding: str) -> int:
    family, number = parse_coding(coding)
    return {"pnn": 2, "ordinal": math.factorial(min(number, 5))}.get(family, number)


def encode_intervals(recording: Recording, coding: str = "sign", ties: str = "fall") -> Symbols:
    family, number = parse_coding(coding)
    if family in ("median", "equal", "quantile"):
        return levels(recording.intervals, number, family)
    if family == "ordinal":
        return _ordinal_patterns(recording, number, ties)
    steps = np.diff(recording.intervals)[recording.follows[1:]]
    if family == "sign":
        return _falls(steps, ties).astype(np.uint8)
    edges = (number,) if family == "pnn" else _STEP_EDGES_MS[number]
    size = sum((np.abs(steps) * 1000 > edge * recording.rate).astype(np.int64) for edge in edges)
    return np.asarray(size if family == "pnn" else len(edges) + np.sign(steps) * size, np.uint8)


def levels(values: Array, letters: int, method: str) -> Symbols:
    """Level 0 is the shortest. A value on a median or quantile belongs to the level below it."""
    if method == "equal":
        scaled = (values - values.min()) * letters // max(np.ptp(values), 1)
        return np.asarray(np.minimum(scaled, letters - 1), np.uint8)
    edges = np.quantile(values, np.arange(1, letters) / letters)
    return np.searchsorted(edges, values, side="left").astype(np.uint8)


def _falls(steps: Array, ties: str) -> Array:
    return steps <= 0 if ties == "fall" else steps < 0


def _ordinal_patterns(recording: Recording, order: int, ties: str) -> Symbols:
    """The Lehmer code of each run of `order` intervals."""
    if len(recording) < order:
        return np.empty(0, np.uint8)
    runs = sliding_window_view(recording.intervals, order)
    code = np.zeros(len(runs), np.int64)
    for place in range(order - 1):
        later_falls = _falls(runs[:, place + 1 :] - runs[:, [place]], ties).sum(axis=1)
        code = code * (order - place) + later_falls
    unbroken = sliding_window_view(recording.follows[1:], order - 1).all(axis=1)
    return code[unbroken].astype(np.uint8)
