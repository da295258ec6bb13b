"""LZW coding of a series of whole numbers, with a dictionary that is kept from pass to pass."""

from collections.abc import Iterable, Sequence

import numpy as np

from heartstrings.arrays import Array, Ints


def desensitise(intervals: Array, percentage: float) -> tuple[Ints, float]:
    """Each interval's nearest level on a grid that starts at the shortest, and the grid's step.

    The step is `percentage` of the shortest interval. At 0 it is one unit, and nothing is lost.

    >>> desensitise(np.array([500, 520, 530, 610]), 10)
    (array([0, 0, 1, 2]), 50.0)
    """
    shortest = intervals.min()
    step = float(shortest * percentage / 100) or 1.0
    return np.floor((intervals - shortest) / step + 0.5).astype(np.int64), step


class Dictionary:
    """A trie of chains of the symbols 0 to `letters` - 1.

    Code 0 is the empty chain, and codes 1 to `letters` are the single symbols.
    """

    def __init__(self, letters: int) -> None:
        self.letters = letters
        self.parents = [0] * (letters + 1)
        self.last_symbols = [0, *range(letters)]
        self.children = {symbol: symbol + 1 for symbol in range(letters)}
        """By code * letters + symbol."""

    def __len__(self) -> int:
        return len(self.parents) - 1

    def compress(self, symbols: Iterable[int]) -> list[int]:
        """One pass. Each code that goes out, but the last, adds a chain."""
        children, letters = self.children, self.letters
        codes, code = [], 0
        for symbol in symbols:
            longer = children.get(code * letters + symbol)
            if longer is None:
                children[code * letters + symbol] = len(self.parents)
                self.parents.append(code)
                self.last_symbols.append(symbol)
                codes.append(code)
                longer = symbol + 1
            code = longer
        return [*codes, code] if code else codes

    def chain(self, code: int) -> list[int]:
        backwards = []
        while code:
            backwards.append(self.last_symbols[code])
            code = self.parents[code]
        return backwards[::-1]

    def lengths(self) -> Ints:
        lengths = [0]
        for parent in self.parents[1:]:
            lengths.append(lengths[parent] + 1)
        return np.array(lengths)


def decompress(codes: Iterable[int], known: Sequence[Sequence[int]]) -> list[int]:
    """Undo one pass, given only the chains that the dictionary held before it, from code 1 on."""
    chains = [[], *map(list, known)]
    symbols: list[int] = []
    previous: list[int] = []
    for code in codes:
        if previous:
            # A code may name the very chain that is being added, which starts as the last did.
            first = chains[code][0] if code < len(chains) else previous[0]
            chains.append([*previous, first])
        previous = chains[code]
        symbols += previous
    return symbols
