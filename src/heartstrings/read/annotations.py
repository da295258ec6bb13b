"""Beat times and labels from a WFDB annotation file.

The usual files are decoded here, hundreds of times faster than by wfdb, which takes the rest.
"""

import re
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np

from heartstrings.arrays import Bools, Ints
from heartstrings.errors import file_error

BEAT_CODES = {
    "N": 1, "L": 2, "R": 3, "a": 4, "V": 5, "F": 6, "J": 7, "A": 8, "S": 9, "E": 10,
    "j": 11, "/": 12, "Q": 13, "B": 25, "?": 30, "e": 34, "n": 35, "f": 38, "r": 41,
}  # fmt: skip
SKIP, _NOTE = 59, 63


class Beats(NamedTuple):
    samples: Ints
    normal: Bools
    rate: float | None
    """The file's own time resolution, which comes before the header's."""


def decode_beats(content: bytes, path: Path) -> Beats:
    damaged = file_error(path, "is cut short, or is no WFDB annotation file. Copy it again.")
    if len(content) % 2 or not content.endswith(b"\0\0"):
        raise damaged
    words = np.frombuffer(content, "<u2").astype(np.int64)
    codes, steps = words >> 10, words & 1023
    # Each word is an annotation, except the payloads of skips and notes.
    steps[codes >= SKIP] = 0
    free = 0
    for place in np.flatnonzero((codes == SKIP) | (codes == _NOTE)).tolist():
        if place < free:
            continue
        is_skip = codes[place] == SKIP
        free = place + 1 + (2 if is_skip else (int(words[place] & 255) + 1) // 2)
        if free >= len(words):
            raise damaged
        codes[place + 1 : free] = steps[place + 1 : free] = 0
        if is_skip:
            skipped = int(words[place + 1] << 16 | words[place + 2])
            steps[place] = skipped - (skipped >> 31 << 32)
    notes = re.findall(
        rb"## (time resolution: \d+\.?\d*|annotation type definitions|)", content[:4096]
    )
    if b"annotation type definitions" in notes and all(notes):
        return beats_by_wfdb(content, path)
    rate = next((float(note[17:]) for note in notes if note.startswith(b"time")), None)
    is_beat = np.isin(codes, list(BEAT_CODES.values()))
    return Beats(np.cumsum(steps)[is_beat], codes[is_beat] == BEAT_CODES["N"], rate)


def beats_by_wfdb(content: bytes, path: Path) -> Beats:
    import wfdb

    # wfdb reads paths as URLs, so it gets a copy under a plain name.
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "record.ann").write_bytes(content)
        try:
            annotation = wfdb.rdann(f"{folder}/record", "ann")
        except Exception:  # wfdb has no error type of its own for bad files
            raise file_error(path, "is no readable WFDB annotation file. Copy it again.") from None
    symbols = np.array(annotation.symbol, dtype=str)
    is_beat = np.isin(symbols, list(BEAT_CODES))
    return Beats(annotation.sample[is_beat], symbols[is_beat] == "N", annotation.fs)
