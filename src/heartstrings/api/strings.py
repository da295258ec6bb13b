"""Complexity and distances as plain numbers. On bare strings, these functions load no pandas."""

from collections.abc import Iterable, Mapping, Sequence

from heartstrings.core.arrays import Array, Floats
from heartstrings.core.errors import InputError
from heartstrings.core.notices import suggest
from heartstrings.core.records import Record
from heartstrings.distances.metrics import STRING_METRICS, Metric
from heartstrings.distances.pairwise import pairwise
from heartstrings.preprocess.codings import as_symbols

String = str | bytes | bytearray | Sequence[int] | Array | Record


def complexity(s: String) -> int:
    """Return the Lempel-Ziv complexity c(S) of a string, which is its number of phrases.

    Each phrase is the shortest piece not yet seen: the exhaustive parse of Lempel and Ziv (1976).

    Parameters
    ----------
    s
        Text, bytes or integers, with at most 256 distinct letters; floats are refused. Or a
        record, which is coded as by `to_symbols`.

    Examples
    --------
    >>> import heartstrings
    >>> heartstrings.complexity("1001111011000010")
    6
    """
    from heartstrings.distances.lz.counts import complexities  # loads numba

    if isinstance(s, Record):
        from heartstrings.api.preprocessing import to_symbols

        s = to_symbols(s)
    return int(complexities(as_symbols([s]))[0])


def distance(s: String, q: String, metric: str = "lz") -> float:
    """Return the Lempel-Ziv distance of Otu and Sayood (2003) between two strings.

    A string's distance from itself is about 2 / c(S).

    Parameters
    ----------
    s, q
        Two strings or two records, as for `complexity`.
    metric
        "lz" is (c(SQ) - c(S) + c(QS) - c(Q)) / ((c(SQ) + c(QS)) / 2), where SQ is S followed by Q.
        "lz-max" is max(c(SQ) - c(S), c(QS) - c(Q)) / max(c(S), c(Q)).
        "lz-corrected" is corrected for length: it compares the phrases that each string adds
        after the other with those expected if both had one source. A copy is at 0, and two
        draws from one source are near 1. It warns of strings on which it is unreliable.

    Examples
    --------
    >>> import heartstrings
    >>> heartstrings.distance("11010110", "1110010", metric="lz-max")
    0.5
    """
    return float(distance_matrix([s, q], metric=metric)[0, 1])


def distance_matrix(seqs: Iterable[String], threads: int = 1, metric: str = "lz") -> Floats:
    """Return the `distance` of all pairs, as an array with a zero diagonal.

    `distance_table` returns the same with the ids.

    Parameters
    ----------
    seqs
        A list of strings or of records, as for `complexity`.
    threads
        How many cores to use.
    metric
        As for `distance`.

    Examples
    --------
    >>> import heartstrings
    >>> heartstrings.distance_matrix(["ACGTACGT", "ACGTTGCA", "TTTTTTTT"]).shape
    (3, 3)
    """
    if isinstance(seqs, str | bytes):
        raise TypeError("Give a list of strings, not one string.")
    if threads < 1:
        raise InputError(f"threads must be 1 or more, not {threads}.")
    if metric not in STRING_METRICS:
        raise InputError(
            f"'{metric}' is not a metric for strings. {suggest(metric, STRING_METRICS)}"
        )
    items = list(seqs.values() if isinstance(seqs, Mapping) else seqs)
    if any(isinstance(item, Record) for item in items):
        from heartstrings.api.comparison import record_distances  # loads pandas

        return record_distances(items, metric, threads)
    pairs = pairwise(Metric(metric), as_symbols(items), threads=threads)
    pairs.warn_of_caveats([f"string {index}" for index in range(len(items))])
    return pairs.distances()
