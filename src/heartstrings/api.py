"""The three public functions. They import the kernels on first use, to keep start-up instant."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from heartstrings.errors import InputError, suggest

if TYPE_CHECKING:
    from heartstrings.arrays import Array, Floats

    String = str | bytes | bytearray | Sequence[int] | Array


def complexity(s: String) -> int:
    """c(S), the phrases of the exhaustive parse (Lempel and Ziv 1976).

    `s` is text, bytes or integers, with at most 256 distinct letters. Floats are refused.

    >>> complexity("1001111011000010")
    6
    """
    from heartstrings.distances.lz.counts import complexities
    from heartstrings.encode.letters import as_symbols

    return int(complexities(as_symbols([s]))[0])


def distance(s: String, q: String, metric: str = "lz") -> float:
    """The distance of Otu and Sayood (2003). A string is at about 2 / c(S) from itself.

    lz:      (c(SQ) - c(S) + c(QS) - c(Q)) / ((c(SQ) + c(QS)) / 2)
    lz-max:  max(c(SQ) - c(S), c(QS) - c(Q)) / max(c(S), c(Q))

    lz-corrected takes out the effect of length: it sets the phrases that each string adds after
    the other against those expected if both had one source. A copy is at 0, and two draws from
    one source are near 1. It warns of strings on which it is unreliable.

    >>> distance("11010110", "1110010", metric="lz-max")
    0.5
    """
    return float(_matrix([s, q], 1, metric)[0, 1])


def distance_matrix(seqs: Iterable[String], threads: int = 1, metric: str = "lz") -> Floats:
    """`distance` for all pairs, with a zero diagonal. Each string is indexed once.

    >>> distance_matrix(["ACGTACGT", "ACGTTGCA", "TTTTTTTT"]).shape
    (3, 3)
    """
    return _matrix(seqs, threads, metric)


def _matrix(seqs: Iterable[String], threads: int, metric: str) -> Floats:
    """One call below either public function, so that a warning names the caller's line."""
    import numpy as np

    from heartstrings.distances.corrected import ratio_caveats
    from heartstrings.distances.metrics import METRICS, Metric
    from heartstrings.encode.letters import as_symbols

    if isinstance(seqs, str | bytes):
        raise TypeError("Give a list of strings, not one string.")
    if threads < 1:
        raise InputError(f"threads must be 1 or more, not {threads}.")
    offered = [name for name, definition in METRICS.items() if definition.on_strings]
    if metric not in offered:
        raise InputError(f"'{metric}' is no metric for strings. {suggest(metric, offered)}")
    chosen, strings = Metric(metric), as_symbols(list(seqs))
    measured = chosen.measure(strings, ~np.eye(len(strings), dtype=bool), threads)
    caveats = chosen.caveats(measured, [f"string {place}" for place in range(len(strings))])
    if metric == "lz-corrected":
        caveats += ratio_caveats(measured.lengths)
    for caveat in caveats:
        warnings.warn(caveat, stacklevel=3)
    distances = chosen.finish(measured)
    np.fill_diagonal(distances, 0.0)
    return distances
