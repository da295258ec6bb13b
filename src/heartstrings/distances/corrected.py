"""The LZ distance with the effect of length taken out; docs/methods/length.md derives it."""

from collections.abc import Iterator, Sequence

import numpy as np

from heartstrings.core.arrays import Array, Bools, Floats
from heartstrings.core.notices import listing

# The first phrase is one symbol whatever the source, and the last is half done on average.
_END_PHRASES = 1.5
# Theory gives 1 - 0.577 (Euler's constant) for endless strings; this fits 100 to 20,000 symbols.
_LOG_OFFSET = 0.6
# Only tiny or repetitive strings get this far, and one of them must not swamp a group's mean.
_FARTHEST = 2.0
_CELLS_AT_ONCE = 100_000

# Where the null trials of benchmarks/length.py begin to fail.
_FEWEST_SYMBOLS, _FEWEST_PHRASES, _MOST_LETTERS = 100, 10, 5
_ALIKE_RATIO, _WIDEST_RATIO = 1.25, 10


def corrected_distances(single: Array, pairs: Array, lengths: Array) -> Floats:
    """From c(S), c(SQ) with S by row, and the lengths. A pair that is NaN stays so."""

    def direction(firsts: slice, seconds: slice) -> tuple[Floats, Floats]:
        added = pairs[firsts, seconds] - single[firsts, None]
        expected = expected_phrases(single[seconds], lengths[seconds], lengths[firsts])
        # The join costs even a copy one phrase, unless the string is constant (2 phrases).
        join = single[seconds] != 2
        ratio = np.maximum(added - join, 0) / np.maximum(expected - join, 1)
        return ratio, np.log1p(expected) * (lengths[seconds] > 0)

    size = len(single)
    distances = np.empty((size, size))
    step = max(_CELLS_AT_ONCE // max(size, 1), 1)
    for start in range(0, size, step):
        rows, columns = slice(start, start + step), slice(start, size)
        there, weight_there = direction(rows, columns)
        back, weight_back = (part.T for part in direction(columns, rows))
        weight = weight_there + weight_back  # 0 for two empty strings, which are at distance 0
        strip = (there * weight_there + back * weight_back) / np.where(weight > 0, weight, 1)
        strip = np.minimum(strip, _FARTHEST)
        distances[rows, columns], distances[columns, rows] = strip, strip.T
    return distances


def expected_phrases(single: Array, lengths: Array, before: Array) -> Floats:
    """What each string (column) would add after so many symbols (row) from its own source."""
    entropy = _entropy_rates(single, lengths)

    def phrases(symbols: Array) -> Floats:
        return np.asarray(symbols / (_log_length(symbols) / entropy + 0.5))

    return np.maximum(phrases(before[:, None] + lengths) - phrases(before[:, None]), 1)


def _entropy_rates(single: Array, lengths: Array) -> Floats:
    """In nats a symbol: those at which the model gives each string its own count."""
    phrase_length = np.maximum(lengths, 1) / np.maximum(single - _END_PHRASES, 0.5)
    return np.asarray(_log_length(lengths) / (phrase_length - 0.5))


def _log_length(symbols: Array) -> Floats:
    """Held level below 5 symbols, where the model would have the count fall as a string grows."""
    return np.asarray(np.log(np.maximum(symbols, 5)) - _LOG_OFFSET)


def corrected_caveats(single: Array, lengths: Array, names: Sequence[str]) -> Iterator[str]:
    def named(troubled: Bools) -> str:
        return listing(names[place] for place in np.flatnonzero(troubled).tolist())

    short = lengths < _FEWEST_SYMBOLS
    if short.any():
        yield (
            f"lz-corrected is unreliable on strings of fewer than {_FEWEST_SYMBOLS} symbols "
            f"({named(short)}). Use longer ones, or leave these out."
        )
    repetitive = ~short & (single < _FEWEST_PHRASES)
    if repetitive.any():
        yield (
            f"lz-corrected is unreliable on strings of fewer than {_FEWEST_PHRASES} phrases, which "
            f"are nearly constant or periodic ({named(repetitive)}). Check their data and coding, "
            "or leave them out."
        )
    rich = ~short & (_entropy_rates(single, lengths) > np.log(_MOST_LETTERS))
    if rich.any() and lengths.max() > _ALIKE_RATIO * lengths.min():
        yield (
            "lz-corrected may keep an effect of length on strings as varied as random draws from "
            f"more than {_MOST_LETTERS} letters ({named(rich)}). Cut all to one length, or "
            "for heartbeats use a coding with fewer letters."
        )


def ratio_caveats(lengths: Array) -> Iterator[str]:
    """For strings without groups. Those that are too short have a caveat of their own."""
    usable = lengths[lengths >= _FEWEST_SYMBOLS]
    if len(usable) and usable.max() > _WIDEST_RATIO * usable.min():
        yield (
            f"lz-corrected keeps an effect of length where one string is over {_WIDEST_RATIO} "
            f"times as long as another ({usable.max()} and {usable.min()} symbols). Cut the "
            "longer ones."
        )
