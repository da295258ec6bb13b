"""Beat times and labels from a WFDB annotation file.

The usual files are decoded here, hundreds of times faster than by wfdb, which takes the rest.
"""

import re
import tempfile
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
SKIP, _NOTE = 59, 63
_COMMENT, _LAST_LABEL = 22, 49
_RESOLUTION = re.compile(rb"## time resolution: (\d+\.?\d*)")
_DEFINITIONS, _END_OF_DEFINITIONS = b"## annotation type definitions", b"## end of definitions"
_DAMAGED = "is cut short, or is no WFDB annotation file. Copy it again."


class Beats(NamedTuple):
    samples: Ints
    normal: Bools
    rate: float | None
    """The file's own time resolution, which comes before the header's."""


def decode_beats(content: bytes, path: Path) -> Beats:
    if len(content) % 2 or not content.endswith(b"\0\0"):
        raise file_error(path, _DAMAGED)
    if len(content) > 8 * limits.INTERVALS:
        limit = f"{8 * limits.INTERVALS / 1e6:g} MB"
        raise file_error(path, f"is past the limit of {limit} for annotations. Split it.")
    codes, samples, notes = _decode(content, path)
    # Comments at time 0 describe the file.
    opening = int(((codes == _COMMENT) & (samples == 0)).sum())
    described = [note for place, note in notes.items() if samples[place] == 0][:opening]
    if _DEFINITIONS in described:
        return beats_by_wfdb(_without_remarks(content, notes), path)
    rates = (float(match[1]) for note in described if (match := _RESOLUTION.match(note)))
    is_beat = np.isin(codes, list(BEAT_CODES.values()))
    return Beats(samples[is_beat], codes[is_beat] == BEAT_CODES["N"], next(rates, None))


def _decode(content: bytes, path: Path) -> tuple[Ints, Ints, dict[int, bytes]]:
    """The code and the sample of each word, and the notes that start with ## by their word."""
    words = np.frombuffer(content, "<u2").astype(np.int64)
    codes, steps = words >> 10, words & 1023
    steps[codes >= SKIP] = 0
    notes, free = {}, 0
    # Each word is an annotation or modifies one, except the payloads of skips and notes.
    for place in np.flatnonzero((codes == SKIP) | (codes == _NOTE)).tolist():
        if place < free:
            continue
        is_skip = codes[place] == SKIP
        size = 4 if is_skip else content[2 * place]
        free = place + 1 + (size + 1) // 2
        if free >= len(words) or (is_skip and codes[free] > SKIP):
            raise file_error(path, _DAMAGED)
        codes[place + 1 : free] = steps[place + 1 : free] = 0
        payload = content[2 * place + 2 : 2 * place + 2 + size]
        if is_skip:
            steps[place] = int.from_bytes(payload[2:] + payload[:2], "little", signed=True)
        elif payload.startswith(b"## "):
            notes[place] = payload
    if codes[0] > SKIP or ((codes > _LAST_LABEL) & (codes < SKIP)).any():
        raise file_error(path, _DAMAGED)
    return codes, np.cumsum(steps), notes


def _without_remarks(content: bytes, notes: dict[int, bytes]) -> bytes:
    """wfdb never returns from a ## note that it does not know, so those lose their mark."""
    plain = bytearray(content)
    has_rate = defining = False
    for place, note in notes.items():
        if note == (_END_OF_DEFINITIONS if defining else _DEFINITIONS):
            defining = not defining
        elif not (has_rate or defining) and _RESOLUTION.match(note):
            has_rate = True
        else:
            plain[2 * place + 2] = ord(" ")
    return bytes(plain)


def beats_by_wfdb(content: bytes, path: Path) -> Beats:
    import wfdb

    # wfdb reads paths as URLs, so it gets a copy under a plain name.
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        (Path(folder) / "record.ann").write_bytes(content)
        try:
            annotation = wfdb.rdann(f"{folder}/record", "ann")
        except Exception:  # wfdb has no error type of its own for bad files
            raise file_error(path, _DAMAGED) from None
    symbols = np.array(annotation.symbol, dtype=str)
    is_beat = np.isin(symbols, list(BEAT_CODES))
    return Beats(annotation.sample[is_beat], symbols[is_beat] == "N", annotation.fs)
