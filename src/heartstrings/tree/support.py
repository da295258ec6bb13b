"""Support for a tree's splits, by a jackknife over blocks of the sequences.

A bootstrap would repeat blocks, and the LZ parse takes a repeat in one phrase. So each replicate
drops blocks instead: 1/e of them (Farris et al. 1996), at the same relative positions in every
sequence.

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

_STRINGS_AT_ONCE, _SYMBOLS_AT_ONCE = 500, 50_000_000


def jackknife_support(
    tree: Phylogeny,
    sequences: Sequence[Array],
    metric: Metric,
    replicates: int,
    blocks: int,
    rng: np.random.Generator,
    threads: int = 1,
) -> dict[int, float]:
    """Return, for each split of the tree, the proportion of jackknife replicates that have it."""
    masks = [rng.permutation(blocks) >= round(blocks / np.e) for _ in range(replicates)]
    counts: Counter[int] = Counter()
    for distances in _replicates(sequences, masks, metric, threads):
        counts.update(neighbour_joining(DistanceMatrix(tree.names, distances)).splits())
    return {split: counts[split] / replicates for split in tree.splits()}


def _replicates(
    sequences: Sequence[Array], masks: list[Bools], metric: Metric, threads: int
) -> Iterator[Floats]:
    """Yield a distance matrix for each mask of blocks to keep."""
    if not metric.spec.counts_phrases:
        for mask in masks:
            parts = [_kept_blocks(sequence, mask) for sequence in sequences]
            yield pairwise(metric, parts, threads=threads).distances()
        return
    size, phrase_scale = len(sequences), metric.spec.phrase_scale
    at_once = max(min(_STRINGS_AT_ONCE // size, _SYMBOLS_AT_ONCE // sum(map(len, sequences))), 1)
    for start in range(0, len(masks), at_once):
        parts = [
            _kept_blocks(seq, mask) for mask in masks[start : start + at_once] for seq in sequences
        ]
        wanted = np.zeros((size + len(parts),) * 2, np.bool_)
        wanted[:size, size:] = np.tile(~np.eye(size, dtype=np.bool_), len(parts) // size)
        single, joint, lengths = measure_cells(metric, [*sequences, *parts], wanted, threads)
        whole, whole_lengths = single[:size], lengths[:size]
        whole_scale = phrase_scale(whole, whole_lengths, whole_lengths)
        for first in range(size, len(wanted), size):
            rows = slice(first, first + size)
            # What the kept blocks add to S, scaled up to all of Q.
            part_scale = phrase_scale(single[rows], lengths[rows], whole_lengths)
            added = (joint[:size, rows] - whole[:, None]) * whole_scale / part_scale
            distances = metric.spec.finish(Measured(whole, whole[:, None] + added, whole_lengths))
            np.fill_diagonal(distances, 0)
            yield distances


def _kept_blocks(sequence: Array, mask: Bools) -> Array:
    """Return the blocks that the mask keeps, joined, or the whole sequence if they are empty."""
    sizes = np.diff(np.arange(len(mask) + 1) * len(sequence) // len(mask))
    kept = sequence[np.repeat(mask, sizes)]
    return kept if len(kept) else sequence
