"""Codings, which turn RR intervals, DNA, protein, text and integers into strings of bytes.

A step is the difference between successive intervals. None is taken across a removed or missing
beat.
"""

import math
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from heartstrings.core import limits
from heartstrings.core.arrays import Array, Symbols
from heartstrings.core.errors import InputError
from heartstrings.core.notices import suggest
from heartstrings.core.records import Content, Genome, PlainString, Recording

# One and three samples at 128 Hz are the largest steps in the inner classes.
_STEP_EDGES_MS = {3: (10,), 5: (10, 30)}


class Coding(NamedTuple):
    """A family of codings of intervals. A coding's name is the family's, with a number if any."""

    encode: Callable[[Recording, int, str], Array]
    """The function of the recording, the number (2 if there is none) and the setting `ties`."""
    shown: str
    """The names as they appear in messages."""
    numbers: str = ""
    """A regular expression for the numbers that it takes."""
    letters: Callable[[int], int] = lambda number: number
    """The alphabet size, as a function of the number."""
    uses_ties: bool = False


def _signs(recording: Recording, _: int, ties: str) -> Array:
    return _falls(_steps(recording), ties)


def _signed_steps(recording: Recording, letters: int, _: str) -> Array:
    """Code each step by its sign and its class of size."""
    edges = _STEP_EDGES_MS[letters]
    size = sum(_large_steps(recording, edge).astype(np.int64) for edge in edges)
    return np.asarray(len(edges) + np.sign(_steps(recording)) * size)


def _large_steps(recording: Recording, ms: int, _: str = "") -> Array:
    """Mark the steps that exceed `ms` in size, as pNNx counts them."""
    return np.abs(_steps(recording)) * 1000 > ms * recording.rate


def _ordinal_patterns(recording: Recording, order: int, ties: str) -> Array:
    """Code each run of `order` intervals by its ordinal pattern (Bandt and Pompe 2002)."""
    if len(recording) < order:
        return np.empty(0, np.uint8)
    runs = sliding_window_view(recording.intervals, order)
    # Patterns are numbered by their Lehmer code.
    code = np.zeros(len(runs), np.int64)
    for index in range(order - 1):
        later_falls = _falls(runs[:, index + 1 :] - runs[:, [index]], ties).sum(axis=1)
        code = code * (order - index) + later_falls
    unbroken = sliding_window_view(recording.follows[1:], order - 1).all(axis=1)
    return code[unbroken]


def _equal_levels(recording: Recording, letters: int, _: str) -> Array:
    """Code the intervals by bins of equal width, with the shortest in bin 0."""
    values = recording.intervals
    scaled = (values - values.min()) * letters // max(np.ptp(values), 1)
    return np.asarray(np.minimum(scaled, letters - 1))


def _quantile_levels(recording: Recording, letters: int, _: str) -> Array:
    """Code the intervals by quantile bins. A value on an edge belongs to the bin below it."""
    edges = np.quantile(recording.intervals, np.arange(1, letters) / letters)
    return np.searchsorted(edges, recording.intervals, side="left")


def _digits(recording: Recording, *_: object) -> Array:
    """Return the bytes of a text file with one interval a line, in ms rounded half to even."""
    lines = (f"{ms:.0f}\n" for ms in recording.ms.tolist())
    return np.frombuffer("".join(lines).encode(), np.uint8)


def _steps(recording: Recording) -> Array:
    return np.diff(recording.intervals)[recording.follows[1:]]


def _falls(steps: Array, ties: str) -> Array:
    return steps <= 0 if ties == "fall" else steps < 0


_2_TO_256 = "[2-9]|[1-9][0-9]|1[0-9][0-9]|2[0-4][0-9]|25[0-6]"
CODINGS = {
    "sign": Coding(_signs, "sign", uses_ties=True),
    "steps": Coding(_signed_steps, "steps3, steps5", "[35]"),
    "pnn": Coding(_large_steps, "pnn<ms>", "[1-9][0-9]{0,2}", letters=lambda _: 2),
    "ordinal": Coding(
        _ordinal_patterns, "ordinal<2-5>", "[2-5]", letters=math.factorial, uses_ties=True
    ),
    "median": Coding(_quantile_levels, "median"),
    "equal": Coding(_equal_levels, "equal<letters>", _2_TO_256),
    "quantile": Coding(_quantile_levels, "quantile<letters>", _2_TO_256),
    "digits": Coding(_digits, "digits", letters=lambda _: 11),
}


def parse_coding(name: str) -> tuple[str, int]:
    """Split a coding's name into its family and number, or raise an InputError if it is unknown."""
    family = name.rstrip("0123456789")
    number = name.removeprefix(family)
    if family not in CODINGS or not re.fullmatch(CODINGS[family].numbers, number):
        known = ", ".join(coding.shown for coding in CODINGS.values()).split(", ")
        raise InputError(f"'{name}' is no coding. {suggest(name, known)}")
    return family, int(number or 2)


def alphabet_size(name: str) -> int:
    """Return the number of letters that a coding of intervals can produce."""
    family, number = parse_coding(name)
    return CODINGS[family].letters(number)


def encode_intervals(recording: Recording, name: str = "sign", ties: str = "fall") -> Symbols:
    """Code a recording's intervals as a string, by the coding of this name."""
    family, number = parse_coding(name)
    return CODINGS[family].encode(recording, number, ties).astype(np.uint8)


# Sequences

_COMPLEMENT = bytes.maketrans(b"ACGTRYKMBDHV", b"TGCAYRMKVHDB")


def encode_dna(genome: Genome, other_letters: str = "drop", strand: str = "given") -> Symbols:
    """Code a genome as a string. Letters other than ACGT are dropped, kept or refused.

    With both strands, the string is one strand followed by the other, the alphabetically first
    one leading. It is then the same whichever strand was saved.
    """
    letters = genome.letters.tobytes()
    others = letters.translate(None, b"ACGT")
    if others and other_letters == "refuse":
        raise InputError(
            f"Record '{genome.id}' has {len(others)} letters other than ACGT, the first at base "
            f"{letters.index(others[:1]) + 1}. Set `other_letters` to drop or keep."
        )
    if others and other_letters == "drop":
        letters = letters.translate(None, bytes(set(others)))
    if strand == "both":
        letters = b"".join(sorted([letters, letters.translate(_COMPLEMENT)[::-1]]))
    return np.frombuffer(letters, np.uint8).copy()


ALPHABET_SIZES: dict[Content, int] = {"protein": 20, "text": 256, "bytes": 256}
"""Fixed sizes, so that one rare letter does not change a record's normalised complexity."""


def encode_plain(record: PlainString) -> Symbols:
    """Code protein, text or bytes as a string.

    Text becomes its UTF-8 bytes. They fit the kernels' 256 letters in any script, and a character
    is the same bytes in every record, whichever others are in the study.
    """
    if record.content != "text":
        return record.letters.copy()
    text = record.letters.astype("<u4").tobytes().decode("utf-32-le")
    return np.frombuffer(text.encode(), np.uint8).copy()


def as_symbols(strings: Sequence[object]) -> list[Symbols]:
    """Convert a caller's text, bytes or integers to the byte arrays that kernels take.

    Equal letters get equal bytes across all the strings. A character counts as its code point.
    """
    arrays = [_as_integers(string) for string in strings]
    if all(a.dtype == np.uint8 or not len(a) or 0 <= a.min() <= a.max() <= 255 for a in arrays):
        return [np.require(array, np.uint8, ["C", "W"]) for array in arrays]
    distinct = [np.unique(array, return_inverse=True) for array in arrays]
    letters = sorted({letter for values, _ in distinct for letter in values.tolist()})
    if len(letters) > limits.LETTERS:
        raise InputError(
            f"There are {len(letters)} distinct letters, and the limit is {limits.LETTERS}. "
            "Code the values into fewer letters first."
        )
    code = {letter: number for number, letter in enumerate(letters)}
    return [
        np.array([code[letter] for letter in values.tolist()], np.uint8)[indices]
        for values, indices in distinct
    ]


def _as_integers(string: object) -> Array:
    if hasattr(string, "__len__") and len(string) > limits.SYMBOLS:
        raise InputError(f"{len(string):,} symbols are past the limit of {limits.SYMBOLS:,}.")
    if isinstance(string, str):
        if string.isascii():
            return np.frombuffer(string.encode(), np.uint8)
        return np.frombuffer(string.encode("utf-32-le", "surrogatepass"), "<u4")
    if isinstance(string, bytes | bytearray):
        return np.frombuffer(string, np.uint8)
    array = np.asarray(string)
    if array.ndim != 1:
        raise TypeError("A string is text, bytes, or a one-dimensional array of integers.")
    if len(array) and array.dtype.kind not in "iub":
        raise TypeError(
            f"Symbols must be integers, not {array.dtype}. Floats are refused, since rounding "
            "would decide which are equal: code them first, as in `np.diff(rr) <= 0`."
        )
    return array
