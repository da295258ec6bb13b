"""The LZ distance corrected for string length, which docs/methods/distance.md derives.

c(S) is the number of phrases in the LZ76 parse of S, and SQ is S followed by Q.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from heartstrings.core.arrays import Array, Floats
from heartstrings.core.notices import Notice, notice

# The first phrase is one symbol whatever the source, and the last is half done on average.
_END_PHRASES = 1.5
# Theory gives 1 - 0.577 (Euler's constant) for infinite strings; this fits 100 to 20,000 symbols.
_LOG_OFFSET = 0.6
# Only tiny or repetitive strings get this far, and one of them must not swamp a group's mean.
_MAX_DISTANCE = 2.0
_CELLS_AT_ONCE = 100_000

# The limits past which the null trials of benchmarks/length.py begin to fail.
MIN_SYMBOLS, _MIN_PHRASES, _MAX_LETTERS = 100, 10, 5
_SIMILAR_RATIO, _MAX_RATIO = 1.25, 10


def corrected_distances(single: Array, pairs: Array, lengths: Array) -> Floats:
    """Return the distances, given c(S), c(SQ) with S by row, and the lengths. NaN stays NaN."""

    def direction(firsts: slice, seconds: slice) -> tuple[Floats, Floats]:
        """Return the ratio of added to expected phrases, and its weight, for one order."""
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
        forward, w_forward = direction(rows, columns)
        backward, w_backward = (part.T for part in direction(columns, rows))
        weight = w_forward + w_backward  # 0 for two empty strings, which are at distance 0
        strip = (forward * w_forward + backward * w_backward) / np.where(weight > 0, weight, 1)
        strip = np.minimum(strip, _MAX_DISTANCE)
        distances[rows, columns], distances[columns, rows] = strip, strip.T
    return distances


def expected_phrases(single: Array, lengths: Array, before: Array) -> Floats:
    """Return the phrases that each string (column) would add after a prefix from its own source.

    `before` gives the length of the prefix for each row.
    """
    entropy = _entropy_rates(single, lengths)

    def phrases(symbols: Array) -> Floats:
        return np.asarray(symbols / (_log_length(symbols) / entropy + 0.5))

    return np.maximum(phrases(before[:, None] + lengths) - phrases(before[:, None]), 1)


def _entropy_rates(single: Array, lengths: Array) -> Floats:
    """Return the entropy rates, in nats per symbol, at which the model gives the observed c(S)."""
    phrase_length = np.maximum(lengths, 1) / np.maximum(single - _END_PHRASES, 0.5)
    return np.asarray(_log_length(lengths) / (phrase_length - 0.5))


def _log_length(symbols: Array) -> Floats:
    """Return the model's log term, constant below 5 symbols, where the count would fall."""
    return np.asarray(np.log(np.maximum(symbols, 5)) - _LOG_OFFSET)


def corrected_caveats(single: Array, lengths: Array, names: Sequence[str]) -> Iterator[Notice]:
    """Yield a notice for each kind of string on which the correction is unreliable."""
    records, is_short = np.array(list(names), object), lengths < MIN_SYMBOLS
    if is_short.any():
        yield notice("strings_too_short", symbols=MIN_SYMBOLS, records=records[is_short])
    if (is_repetitive := ~is_short & (single < _MIN_PHRASES)).any():
        repetitive = records[is_repetitive]
        yield notice("strings_too_repetitive", phrases=_MIN_PHRASES, records=repetitive)
    is_varied = ~is_short & (_entropy_rates(single, lengths) > np.log(_MAX_LETTERS))
    if is_varied.any() and lengths.max() > _SIMILAR_RATIO * lengths.min():
        yield notice("strings_too_varied", letters=_MAX_LETTERS, records=records[is_varied])
    if len(usable := lengths[~is_short]) and usable.max() > _MAX_RATIO * usable.min():
        extremes = {"longest": usable.max(), "shortest": usable.min()}
        yield notice("length_ratio_too_large", ratio=_MAX_RATIO, **extremes)
