"""Shannon entropy of the blocks of a string, in nats (Karamanos et al. 2004)."""

from typing import NamedTuple

import numpy as np

from heartstrings.arrays import Array, Floats, Ints, Symbols


class BlockEntropies(NamedTuple):
    """For blocks of 1, 2, 3, ... letters."""

    nats: Floats
    blocks: Ints

    def shares(self, letters: int) -> Floats:
        """H(n) / n as a share of ln(letters)."""
        return np.asarray(self.nats / self._greatest(letters))

    def ceilings(self, letters: int) -> Floats:
        """The greatest share that so few blocks can show: the one where no two are alike."""
        return np.asarray(np.minimum(np.log(self.blocks) / self._greatest(letters), 1))

    def _greatest(self, letters: int) -> Floats:
        return np.asarray(np.arange(1, len(self.nats) + 1) * np.log(letters))


def block_entropies(string: Array, longest: int) -> dict[str, BlockEntropies]:
    """By lumping, where blocks lie end to end, and by gliding, where one starts at every letter."""
    letters = np.unique(string, return_inverse=True)[1]
    names = np.zeros(len(string) + 1, np.int64)
    lumping, gliding = [], []
    for size in range(1, longest + 1):
        # Blocks are renamed by rank at each size, so that no name outgrows 64 bits.
        longer = names[:-1] * (letters.max() + 1) + letters[size - 1 :]
        names = np.unique(longer, return_inverse=True)[1]
        lumping.append(names[::size])
        gliding.append(names)
    return {
        reading: BlockEntropies(
            np.array([_shannon(blocks) for blocks in sizes]), np.array([len(b) for b in sizes])
        )
        for reading, sizes in (("lumping", lumping), ("gliding", gliding))
    }


def thue_morse(doublings: int) -> Symbols:
    """
    >>> thue_morse(3).tolist()
    [0, 1, 1, 0, 1, 0, 0, 1]
    """
    return np.asarray(np.bitwise_count(np.arange(2**doublings)) % 2, np.uint8)


def _shannon(names: Ints) -> float:
    counts = np.bincount(names)
    shares = counts[counts > 0] / len(names)
    return float(shares @ np.log(1 / shares))
