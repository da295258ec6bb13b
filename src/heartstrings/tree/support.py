"""Support for a tree's splits, by a jackknife over blocks of the sequences.

A bootstrap would repeat blocks, and the LZ parse takes a repeat in one phrase. So each replicate
drops blocks instead: the same relative places in every sequence, 1/e of them (Farris et al. 1996).
"""

from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np

from heartstrings.arrays import Array, Bools, Floats
from heartstrings.distances.matrix import DistanceMatrix
from heartstrings.tree.joining import neighbour_joining
from heartstrings.tree.tree import Tree


def jackknife_support(
    tree: Tree,
    sequences: Sequence[Array],
    distances: Callable[[Sequence[Array]], Floats],
    replicates: int,
    blocks: int,
    rng: np.random.Generator,
    both_strands: bool = False,
) -> dict[int, float]:
    found: Counter[int] = Counter()
    for _ in range(replicates):
        # With both strands, places are mirrored, since either strand may come first.
        count = blocks // 2 if both_strands else blocks
        keep = rng.permutation(count) >= round(count / np.e)
        keep = np.tile(np.append(keep, keep[::-1]), 2) if both_strands else keep
        matrix = DistanceMatrix(tree.names, distances([_kept(one, keep) for one in sequences]))
        found.update(neighbour_joining(matrix).splits())
    return {split: found[split] / replicates for split in tree.splits()} if replicates else {}


def _kept(sequence: Array, keep: Bools) -> Array:
    sizes = np.diff(np.arange(len(keep) + 1) * len(sequence) // len(keep))
    kept = sequence[np.repeat(keep, sizes)]
    return kept if len(kept) else sequence
