"""The LZ distance with the effect of length taken out; docs/methods/length.md derives it."""

from collections.abc import Iterator, Sequence

import numpy as np

from heartstrings.core.arrays import Array, Floats
from heartstrings.core.notices import Notice, notice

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


def corrected_caveats(single: Array, lengths: Array, names: Sequence[str]) -> Iterator[Notice]:
    """Yield a notice for each kind of string on which the correction is unreliable."""
    records, is_short = np.array(list(names), object), lengths < _FEWEST_SYMBOLS
    if is_short.any():
        yield notice("strings_too_short", symbols=_FEWEST_SYMBOLS, records=records[is_short])
    if (is_repetitive := ~is_short & (single < _FEWEST_PHRASES)).any():
        repetitive = records[is_repetitive]
        yield notice("strings_too_repetitive", phrases=_FEWEST_PHRASES, records=repetitive)
    is_varied = ~is_short & (_entropy_rates(single, lengths) > np.log(_MOST_LETTERS))
    if is_varied.any() and lengths.max() > _ALIKE_RATIO * lengths.min():
        yield notice("strings_too_varied", letters=_MOST_LETTERS, records=records[is_varied])
    if len(usable := lengths[~is_short]) and usable.max() > _WIDEST_RATIO * usable.min():
        extremes = {"longest": usable.max(), "shortest": usable.min()}
        yield notice("length_ratio_too_large", ratio=_WIDEST_RATIO, **extremes)
