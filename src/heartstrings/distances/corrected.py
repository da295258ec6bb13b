"""The LZ distance with the effect of length taken out; docs/methods/length.md derives it."""

from collections.abc import Iterator, Sequence

import numpy as np

from heartstrings.arrays import Array, Floats
from heartstrings.errors import listing

_FEWEST_SYMBOLS, _FEWEST_PHRASES = 100, 10


def corrected_distances(single: Array, pairs: Array, lengths: Array) -> Floats:
    """From c(S), c(SQ) with S by row, and the lengths."""
    own = np.maximum(lengths, 1.0)
    both = own[:, None] + own
    expected = single / _growth(own) * (_growth(both) - _growth(own)[:, None])
    ratios = (pairs - single[:, None]) / np.maximum(expected, 1)
    return np.asarray((ratios + ratios.T) / 2)


def _growth(symbols: Array) -> Floats:
    return np.asarray(symbols / np.log(symbols + 2))


def corrected_caveats(single: Array, lengths: Array, names: Sequence[str]) -> Iterator[str]:
    short = lengths < _FEWEST_SYMBOLS
    for troubled, trouble in (
        (short, f"fewer than {_FEWEST_SYMBOLS} symbols"),
        (~short & (single < _FEWEST_PHRASES), f"fewer than {_FEWEST_PHRASES} phrases"),
    ):
        if troubled.any():
            who = listing(names[place] for place in np.flatnonzero(troubled).tolist())
            yield f"lz-corrected is unreliable on strings of {trouble} ({who}). Leave them out."
