"""Sequences evolved along a known tree, in which each group is a clade."""

from collections.abc import Iterator, Sequence

import numpy as np

from heartstrings.arrays import Symbols
from heartstrings.records import Genome
from heartstrings.tree.newick import quoted

Clade = str | tuple["Clade", "Clade"]
_BASES = np.frombuffer(b"ACGT", np.uint8)
_SUBSTITUTIONS, _INDELS = 0.025, 0.001


def known_tree(groups: Sequence[Sequence[str]]) -> Clade:
    return _halved([_halved(names) for names in groups])


def _halved(parts: Sequence[Clade]) -> Clade:
    half = len(parts) // 2
    return (_halved(parts[:half]), _halved(parts[half:])) if half else parts[0]


def as_newick(clade: Clade) -> str:
    return quoted(clade) if isinstance(clade, str) else f"({','.join(map(as_newick, clade))})"


def evolve(tree: Clade, bases: int, rng: np.random.Generator) -> Iterator[Genome]:
    def descend(clade: Clade, sequence: Symbols) -> Iterator[Genome]:
        if isinstance(clade, str):
            yield Genome(clade, _BASES[sequence])
        else:
            for child in clade:
                yield from descend(child, _mutated(sequence, rng))

    return descend(tree, rng.integers(0, 4, bases, np.uint8))


def _mutated(sequence: Symbols, rng: np.random.Generator) -> Symbols:
    hit = rng.random(len(sequence)) < _SUBSTITUTIONS * rng.uniform(0.6, 1.4)
    changed = (sequence + hit * rng.integers(1, 4, len(sequence), np.uint8)) % 4
    copies = rng.choice(3, len(sequence), p=[_INDELS, 1 - 2 * _INDELS, _INDELS])
    return np.repeat(changed, copies).astype(np.uint8)
