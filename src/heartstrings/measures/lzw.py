"""LZW coding of a series of whole numbers, with a dictionary that is kept from pass to pass."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from heartstrings.core.arrays import Array, Floats, Ints
from heartstrings.core.records import Recording
from heartstrings.measures.settings import LzwParameters
from heartstrings.preprocess.selection import require_length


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


# Where every chain of an LZW dictionary occurs, overlaps included (Aho and Corasick 1975).
#
# One walk notes the longest chain that ends at each position. Every other chain that ends there is
# a suffix of it, so counts flow down the suffix links without a visit to each occurrence.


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


@dataclass(frozen=True)
class Compression:
    rows: Ints
    """The interval of the recording at each position of the series."""
    symbols: list[int]
    values_ms: Floats
    """What each symbol stands for."""
    step_ms: float
    dictionary: Dictionary
    codes_out: list[int]
    """In each pass."""

    def measures(self) -> dict[str, float]:
        return {
            "values": len(self.symbols),
            "step_ms": self.step_ms,
            "levels": self.dictionary.letters,
            "chains": len(self.dictionary),
            "first_pass_ratio": self.codes_out[0] / len(self.symbols),
            "ratio": self.codes_out[-1] / len(self.symbols),
        }

    def text(self, code: int) -> str:
        digits = 0 if self.step_ms >= 1 else 3
        return chain_text(self.values_ms[self.dictionary.chain(code)].round(digits) + 0.0)


def compress(recording: Recording, parameters: LzwParameters) -> Compression:
    levels, step = desensitise(recording.intervals, parameters.percentage)
    step_ms, origin_ms = step * 1000 / recording.rate, recording.ms.min()
    rows = np.arange(len(recording))
    if parameters.series == "differences":
        rows = rows[1:][recording.follows[1:]]
        levels, origin_ms = levels[rows] - levels[rows - 1], 0.0
        require_length(recording.id, len(rows), 1, "differences")
    distinct, places = np.unique(levels, return_inverse=True)
    symbols, dictionary = places.tolist(), Dictionary(len(distinct))
    codes_out = [len(dictionary.compress(symbols)) for _ in range(parameters.passes)]
    return Compression(
        rows, symbols, origin_ms + distinct * step_ms, step_ms, dictionary, codes_out
    )


def chain_text(values: Floats) -> str:
    return " ".join(f"{value:g}" for value in values)


def lzw_summary(recording: Recording) -> dict[str, float]:
    """Measure the compression of a recording by the default parameters."""
    measures = compress(recording, LzwParameters()).measures()
    return {f"lzw_{name}": value for name, value in measures.items()}
