"""The libraries that the kernels are timed against, each on one thread."""

import os
from collections.abc import Callable

os.environ["OMP_NUM_THREADS"] = os.environ["RAYON_NUM_THREADS"] = "1"

import lzcomplexity
import pydivsufsort  # type: ignore[import-untyped]
from dtaidistance import dtw  # type: ignore[import-untyped]
from fastdtw.fastdtw import fastdtw  # type: ignore[import-untyped]

from heartstrings.core.arrays import Floats, Symbols


def as_text(string: Symbols) -> bytes:
    """Printable bytes: neither peer is faster on arrays, lists or str."""
    return (string | 64).tobytes()


def _lzcomplexity(text: bytes) -> int:
    count, boundaries = lzcomplexity.factorization(text)
    # It leaves out an unfinished last phrase, whose boundary lies past the end.
    return int(count + (boundaries[-1] > len(text)))


COMPLEXITY: dict[str, Callable[[bytes], int]] = {
    "pydivsufsort": pydivsufsort.lempel_ziv_complexity,
    "lzcomplexity": _lzcomplexity,
}


def warp(a: Floats, b: Floats) -> float:
    return float(dtw.distance_fast(a, b, inner_dist="euclidean"))


def fast_warp(a: Floats, b: Floats) -> float:
    """The package's Python version, with the series in our order."""
    return float(fastdtw(*sorted([a.tolist(), b.tolist()], key=lambda one: (len(one), one)))[0])
