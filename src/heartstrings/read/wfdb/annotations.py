"""Beat times and labels from a WFDB annotation file.

The wfdb package is hundreds of times slower, and departs from the C library that defines the
format: it reads past the end mark, and knows beats by symbols that a file may redefine.
"""

import re
import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np

from heartstrings import limits
from heartstrings.arrays import Bools, Ints
from heartstrings.errors import file_error

BEAT_CODES = {
    "N": 1, "L": 2, "R": 3, "a": 4, "V": 5, "F": 6, "J": 7, "A": 8, "S": 9, "E": 10,
    "j": 11, "/": 12, "Q": 13, "B": 25, "?": 30, "e": 34, "n": 35, "f": 38, "r": 41,
}  # fmt: skip
RATE = r"\+?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
SKIP, _NOTE = 59, 63
_LAST_LABEL = 49
_RESOLUTION = re.compile(f"## time resolution: ({RATE})".encode())
_PADDING = b"\0\xff\x1a\r\n "


class Beats(NamedTuple):
    samples: Ints
    normal: Bools
    rate: float | None
    """The file's own time resolution, which comes before the header's."""


class _Words(NamedTuple):
    """The 16-bit words before the end mark."""

    codes: Ints
    samples: Ints
    rates: dict[int, float]
    """Stated time resolutions, by their word."""
    rest: bytes | None
    """What follows the end mark, without padding. None if there is no end mark."""

    @property
    def are_legal(self) -> bool:
        undefined = (self.codes > _LAST_LABEL) & (self.codes < SKIP)
        return not (undefined.any() or (self.codes[:1] > SKIP).any())

    @property
    def is_beat(self) -> Bools:
        return np.isin(self.codes, list(BEAT_CODES.values()))


def decode_beats(content: bytes, path: Path) -> Beats:
    if len(content) > 8 * limits.INTERVALS:
        limit = f"{8 * limits.INTERVALS / 1e6:g} MB"
        raise file_error(path, f"is past the limit of {limit} for annotations. Split it.")
    words = _words(content)
    if words.rest is None or not words.are_legal:
        raise file_error(path, "is cut short, or is no WFDB annotation file. Copy it again.")
    is_beat = words.is_beat
    if words.rest:
        warnings.warn(
            f"{path} has its end mark after {is_beat.sum():,} beats. The {len(words.rest):,} bytes "
            "that follow were not read, and may hold more. If the file is damaged or was joined "
            "from several, copy it again.",
            stacklevel=2,
        )
    # Only a note at time 0 describes the file.
    rates = (rate for place, rate in words.rates.items() if words.samples[place] == 0)
    return Beats(words.samples[is_beat], words.codes[is_beat] == BEAT_CODES["N"], next(rates, None))


def opens_with_beats(head: bytes) -> bool:
    """For a file whose name does not tell. Other binary data soon has an undefined code."""
    words = _words(head)
    # An early pair of zero bytes hides the rest of any file, so then it takes more evidence.
    enough = (words.codes == BEAT_CODES["N"]).sum() >= 20 or (
        words.is_beat.sum() >= 3 and not words.rest
    )
    return words.are_legal and bool(enough)


def states_rate(head: bytes) -> bool:
    return _RESOLUTION.match(head, 4) is not None and head[3] >> 2 == _NOTE


def _words(content: bytes) -> _Words:
    words = np.frombuffer(content, "<u2", len(content) // 2).astype(np.int64)
    codes, steps = words >> 10, words & 1023
    steps[codes >= SKIP] = 0
    rates: dict[int, float] = {}
    free = 0
    # Each word is an annotation or modifies one, except the payloads of skips and notes.
    for place in np.flatnonzero((codes == SKIP) | (codes == _NOTE) | (words == 0)).tolist():
        if place < free:
            continue
        if words[place] == 0:
            rest = content[2 * place + 2 :].rstrip(_PADDING)
            return _Words(codes[:place], np.cumsum(steps[:place]), rates, rest)
        is_skip = codes[place] == SKIP
        size = 4 if is_skip else content[2 * place]
        free = place + 1 + (size + 1) // 2
        codes[place + 1 : free] = steps[place + 1 : free] = 0
        payload = content[2 * place + 2 : 2 * place + 2 + size]
        if is_skip:
            if (codes[free : free + 1] > SKIP).any():
                break  # a skip leads to an annotation, never to a modifier
            steps[place] = int.from_bytes(payload[2:] + payload[:2], "little", signed=True)
        elif match := _RESOLUTION.match(payload):
            rates[place] = float(match[1])
    return _Words(codes, np.cumsum(steps), rates, None)
