"""Lempel-Ziv-Welch compression (LZW; Welch 1984) of a recording, and the repeats that it finds.

The intervals are quantised to whole numbers, and the dictionary is kept from pass to pass. A chain
is an entry of the dictionary: a run of symbols. `compress` is the entry point.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from heartstrings.core.arrays import Array, Floats, Ints
from heartstrings.core.jit import lean_kernel
from heartstrings.core.records import Recording
from heartstrings.measures.settings import LzwParameters
from heartstrings.preprocess.selection import require_length

# The columns of a trie's node. Its children are a linked list, which ends at code 0.
_PARENT, _SYMBOL, _CHILD, _SIBLING = range(4)


class Dictionary:
    """A trie of chains of the symbols 0 to `letters` - 1.

    Code 0 is the empty chain, and codes 1 to `letters` are the single symbols.
    """

    def __init__(self, letters: int) -> None:
        self.letters = letters
        self._nodes = np.zeros((letters + 1, 4), np.int32)
        self._nodes[1:, _SYMBOL] = range(letters)

    def __len__(self) -> int:
        return len(self._nodes) - 1

    def compress(self, symbols: Sequence[int] | Ints) -> Ints:
        """Compress the symbols in one pass, and return the codes. All but the last add a chain."""
        size, codes = len(self._nodes), np.empty(len(symbols), np.int64)
        nodes = np.pad(self._nodes, [(0, len(symbols)), (0, 0)])
        added = _compress(np.asarray(symbols, np.int64), nodes, size, codes)
        self._nodes = nodes[: size + added]
        return codes[: added + 1]

    def entries(self) -> list[tuple[int, int]]:
        """List each chain's parent and last symbol, by code."""
        return list(zip(*self._nodes[:, [_PARENT, _SYMBOL]].T.tolist(), strict=True))

    def children(self) -> dict[tuple[int, int], int]:
        """Map a chain's code and a further symbol to the code of the longer chain."""
        return {entry: code for code, entry in enumerate(self.entries()[1:], 1)}

    def chain(self, code: int) -> list[int]:
        """Return the symbols of the chain with this code."""
        backwards = []
        while code:
            backwards.append(self._nodes.item(code, _SYMBOL))
            code = self._nodes.item(code, _PARENT)
        return backwards[::-1]

    def lengths(self) -> Ints:
        """Return the length of each chain, by code."""
        lengths = [0]
        for parent in self._nodes[1:, _PARENT].tolist():
            lengths.append(lengths[parent] + 1)
        return np.array(lengths)


@lean_kernel
def _compress(symbols: Ints, nodes: Array, size: int, codes: Ints) -> int:
    """Write one pass's codes, add its chains after the first `size` nodes, and count those."""
    code = added = 0
    for symbol in symbols:
        longer = nodes[code, _CHILD] if code else symbol + 1
        while longer and nodes[longer, _SYMBOL] != symbol:
            longer = nodes[longer, _SIBLING]
        if not longer:
            new = size + added
            nodes[new, _PARENT], nodes[new, _SYMBOL] = code, symbol
            nodes[new, _SIBLING], nodes[code, _CHILD] = nodes[code, _CHILD], new
            added, longer = added + 1, symbol + 1
        codes[added] = code = longer
    return added


def decompress(codes: Iterable[int], known: Sequence[Sequence[int]]) -> list[int]:
    """Undo one pass, given only the chains that the dictionary had before it, from code 1 on."""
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


@dataclass(frozen=True)
class Compression:
    """The result of compressing a recording."""

    rows: Ints
    """The index of the recording's interval at each position of the series."""
    symbols: Ints
    values_ms: Floats
    """The interval or difference that each symbol stands for."""
    step_ms: float
    dictionary: Dictionary
    codes_out: list[int]
    """The number of codes that each pass put out."""

    def measures(self) -> dict[str, float]:
        """Return the sizes and the compression ratios, by column name."""
        return {
            "values": len(self.symbols),
            "step_ms": self.step_ms,
            "levels": self.dictionary.letters,
            "chains": len(self.dictionary),
            "first_pass_ratio": self.codes_out[0] / len(self.symbols),
            "ratio": self.codes_out[-1] / len(self.symbols),
        }

    def text(self, code: int) -> str:
        """Format the chain with this code as its values in ms."""
        digits = 0 if self.step_ms >= 1 else 3
        return chain_text(self.values_ms[self.dictionary.chain(code)].round(digits) + 0.0)


def compress(recording: Recording, parameters: LzwParameters) -> Compression:
    """Quantise a recording's intervals, and compress them or their differences by LZW."""
    levels, step = desensitise(recording.intervals, parameters.percentage)
    step_ms, origin_ms = step * 1000 / recording.rate, recording.ms.min()
    rows = np.arange(len(recording))
    if parameters.series == "differences":
        rows = rows[1:][recording.follows[1:]]
        levels, origin_ms = levels[rows] - levels[rows - 1], 0.0
        require_length(recording.id, len(rows), 1, "differences")
    distinct, symbols = np.unique(levels, return_inverse=True)
    dictionary = Dictionary(len(distinct))
    codes_out = [len(dictionary.compress(symbols)) for _ in range(parameters.passes)]
    return Compression(
        rows, symbols, origin_ms + distinct * step_ms, step_ms, dictionary, codes_out
    )


def lzw_summary(recording: Recording) -> dict[str, float]:
    """Measure the compression of a recording by the default parameters."""
    measures = compress(recording, LzwParameters()).measures()
    return {f"lzw_{name}": value for name, value in measures.items()}


def desensitise(intervals: Array, percentage: float) -> tuple[Ints, float]:
    """Quantise the intervals to a grid that starts at the shortest. Return the levels and step.

    The step is `percentage` of the shortest interval. At 0 it is one unit, and nothing is lost.

    >>> desensitise(np.array([500, 520, 530, 610]), 10)
    (array([0, 0, 1, 2]), 50.0)
    """
    shortest = intervals.min()
    step = float(shortest * percentage / 100) or 1.0
    return np.floor((intervals - shortest) / step + 0.5).astype(np.int64), step


def chain_text(values: Floats) -> str:
    """Format the values of a chain, separated by spaces."""
    return " ".join(f"{value:g}" for value in values)


class Occurrences:
    """Where every chain of a dictionary occurs, overlaps included (Aho and Corasick 1975).

    One scan notes the longest chain that ends at each position. Every other chain that ends there
    is a suffix of it, so counts are passed down the suffix links without visiting each occurrence.
    """

    def __init__(self, dictionary: Dictionary, symbols: Sequence[int] | Ints) -> None:
        self.lengths = dictionary.lengths()
        self._shortest_first: list[int] = np.argsort(self.lengths, kind="stable")[1:].tolist()
        self._links = links = [0] * len(self.lengths)
        entries, children = dictionary.entries(), dictionary.children()

        def advance(code: int, symbol: int) -> int:
            while (longer := children.get((code, symbol))) is None:
                code = links[code]
            return longer

        for code in self._shortest_first[dictionary.letters :]:
            parent, symbol = entries[code]
            links[code] = advance(links[parent], symbol)
        code, longest = 0, []
        for symbol in np.asarray(symbols).tolist():
            code = advance(code, symbol)
            longest.append(code)
        self._longest = np.array(longest)
        as_longest: list[int] = np.bincount(self._longest, minlength=len(links)).tolist()
        counts = as_longest.copy()
        for code in reversed(self._shortest_first):
            counts[links[code]] += counts[code]
        self.counts = np.array(counts)
        """The number of occurrences of each chain, by code."""
        self._first_slots, self._ends = self._lay_out(as_longest, counts)

    def starts(self, code: int) -> Ints:
        """Return the positions at which a chain starts, in order."""
        ends = self._ends[self._first_slots[code] :][: self.counts[code]]
        return np.asarray(np.sort(ends) - self.lengths[code] + 1)

    def earliest_starts(self, most: int) -> list[list[int]]:
        """Return the first `most` starts of every chain, by code."""
        ends: list[list[int]] = [[] for _ in self._links]
        for position, code in enumerate(self._longest.tolist()):
            if len(ends[code]) < most:
                ends[code].append(position)
        for code in reversed(self._shortest_first):
            ends[self._links[code]] = sorted(ends[self._links[code]] + ends[code])[:most]
        return [
            [end - length + 1 for end in chain_ends]
            for chain_ends, length in zip(ends, self.lengths.tolist(), strict=True)
        ]

    def _lay_out(self, as_longest: list[int], counts: list[int]) -> tuple[Ints, Ints]:
        """Order the positions so that the ends of each chain lie in one slice."""
        first, free = [0] * len(as_longest), [0] * len(as_longest)
        for code in self._shortest_first:
            first[code] = free[self._links[code]]
            free[self._links[code]] += counts[code]
            free[code] = first[code] + as_longest[code]
        slots = np.array(first)
        return slots, np.argsort(slots[self._longest], kind="stable")
