"""Where every chain of an LZW dictionary occurs, overlaps included (Aho and Corasick 1975).

One walk notes the longest chain that ends at each position. Every other chain that ends there is
a suffix of it, so counts flow down the suffix links without a visit to each occurrence.
"""

from collections.abc import Sequence

import numpy as np

from heartstrings.arrays import Ints
from heartstrings.measure.lzw import Dictionary


class Occurrences:
    def __init__(self, dictionary: Dictionary, symbols: Sequence[int]) -> None:
        self.lengths = dictionary.lengths()
        self._shortest_first: list[int] = np.argsort(self.lengths, kind="stable")[1:].tolist()
        self._links = links = [0] * len(self.lengths)
        children, letters = dictionary.children, dictionary.letters

        def advance(code: int, symbol: int) -> int:
            while (longer := children.get(code * letters + symbol)) is None:
                code = links[code]
            return longer

        for code in self._shortest_first[letters:]:
            links[code] = advance(links[dictionary.parents[code]], dictionary.last_symbols[code])
        code, longest = 0, []
        for symbol in symbols:
            code = advance(code, symbol)
            longest.append(code)
        self._longest = np.array(longest)
        own: list[int] = np.bincount(self._longest, minlength=len(links)).tolist()
        counts = own.copy()
        for code in reversed(self._shortest_first):
            counts[links[code]] += counts[code]
        self.counts = np.array(counts)
        """By code."""
        self._first_slots, self._ends = self._lay_out(own, counts)

    def starts(self, code: int) -> Ints:
        """In order."""
        ends = self._ends[self._first_slots[code] :][: self.counts[code]]
        return np.asarray(np.sort(ends) - self.lengths[code] + 1)

    def earliest_starts(self, most: int) -> list[list[int]]:
        """The first `most` starts of every chain, by code."""
        ends: list[list[int]] = [[] for _ in self._links]
        for position, code in enumerate(self._longest.tolist()):
            if len(ends[code]) < most:
                ends[code].append(position)
        for code in reversed(self._shortest_first):
            ends[self._links[code]] = sorted(ends[self._links[code]] + ends[code])[:most]
        return [
            [end - length + 1 for end in own]
            for own, length in zip(ends, self.lengths.tolist(), strict=True)
        ]

    def _lay_out(self, own: list[int], counts: list[int]) -> tuple[Ints, Ints]:
        """Order the positions so that the ends of each chain lie in one slice."""
        first, free = [0] * len(own), [0] * len(own)
        for code in self._shortest_first:
            first[code] = free[self._links[code]]
            free[self._links[code]] += counts[code]
            free[code] = first[code] + own[code]
        slots = np.array(first)
        return slots, np.argsort(slots[self._longest], kind="stable")
