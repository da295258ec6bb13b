"""Support for a tree's splits, by a jackknife over blocks of the sequences.

A bootstrap would repeat blocks, and the LZ parse takes a repeat in one phrase. So each replicate
drops blocks instead: the same relative places in every sequence, 1/e of them (Farris et al. 1996).

The sequences are not aligned, so a kept block may have lost its counterpart in another. The kept
blocks of Q are therefore parsed after the whole of S, where every counterpart still is.
"""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from heartstrings.core.arrays import Array, Bools, Floats
from heartstrings.core.matrix import DistanceMatrix
from heartstrings.distances.metrics import Measured, Metric
from heartstrings.distances.pairwise import measure_cells, pairwise
from heartstrings.tree.joining import neighbour_joining
from heartstrings.tree.tree import Phylogeny

_STRINGS_AT_ONCE, _SYMBOLS_AT_ONCE = 500, 30_000_000


def jackknife_support(
    tree: Phylogeny,
    sequences: Sequence[Array],
    metric: Metric,
    replicates: int,
    blocks: int,
    rng: np.random.Generator,
    threads: int = 1,
) -> dict[int, float]:
    keeps = [rng.permutation(blocks) >= round(blocks / np.e) for _ in range(replicates)]
    found: Counter[int] = Counter()
    for distances in _replicates(sequences, keeps, metric, threads):
        found.update(neighbour_joining(DistanceMatrix(tree.names, distances)).splits())
    return {split: found[split] / replicates for split in tree.splits()}


def _replicates(
    sequences: Sequence[Array], keeps: list[Bools], metric: Metric, threads: int
) -> Iterator[Floats]:
    if not metric.spec.counts_phrases:
        for keep in keeps:
            parts = [_kept(sequence, keep) for sequence in sequences]
            yield pairwise(metric, parts, threads=threads).distances()
        return
    size, phrase_scale = len(sequences), metric.spec.phrase_scale
    at_once = max(min(_STRINGS_AT_ONCE // size, _SYMBOLS_AT_ONCE // sum(map(len, sequences))), 1)
    for start in range(0, len(keeps), at_once):
        parts = [_kept(one, keep) for keep in keeps[start : start + at_once] for one in sequences]
        wanted = np.zeros((size + len(parts),) * 2, np.bool_)
        wanted[:size, size:] = np.tile(~np.eye(size, dtype=np.bool_), len(parts) // size)
        single, joint, lengths = measure_cells(metric, [*sequences, *parts], wanted, threads)
        whole, before = single[:size], lengths[:size]
        of_whole = phrase_scale(whole, before, before)
        for first in range(size, len(wanted), size):
            own = slice(first, first + size)
            # What the kept blocks add to S, scaled up to all of Q.
            of_part = phrase_scale(single[own], lengths[own], before)
            added = (joint[:size, own] - whole[:, None]) * of_whole / of_part
            distances = metric.spec.finish(Measured(whole, whole[:, None] + added, before))
            np.fill_diagonal(distances, 0)
            yield distances


def _kept(sequence: Array, keep: Bools) -> Array:
    sizes = np.diff(np.arange(len(keep) + 1) * len(sequence) // len(keep))
    kept = sequence[np.repeat(keep, sizes)]
    return kept if len(kept) else sequence
