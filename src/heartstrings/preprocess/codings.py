"""Codings, which turn RR intervals, DNA, protein, text and integers into strings of bytes.

A step is the difference between successive intervals. None is taken across a removed or missing
beat.
"""

import itertools
import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from heartstrings.core import limits
from heartstrings.core.arrays import Array, Symbols
from heartstrings.core.errors import InputError
from heartstrings.core.notices import suggest
from heartstrings.core.records import Content, Genome, PlainString, Recording

# One and three samples at 128 Hz are the largest steps in the inner classes.
STEP_EDGES_MS = {3: (10,), 5: (10, 30)}
RELATIVE_EDGES_PER_MILLE = (15, 40)


class Letter(NamedTuple):
    """How a letter of a coding is written in a pattern, and what it means."""

    symbol: str
    meaning: str
    degree: str = ""


class Coding(NamedTuple):
    """A family of codings of intervals. A coding's name is the family's, with a number if any."""

    encode: Callable[[Recording, int, str], Array]
    """The function of the recording, the number (2 if there is none) and the setting `ties`."""
    shown: str
    """The names as they appear in messages."""
    numbers: str = ""
    """A regular expression for the numbers that it takes."""
    letters: Callable[[int], Sequence[Letter]] = lambda number: _level_letters(number)
    """The alphabet, as a function of the number."""
    span: Callable[[int], int] | None = lambda _: 1
    """The number of successive intervals behind a letter; None if letters do not follow beats."""
    uses_ties: bool = False


_UP, _DOWN = Letter("u", "slowing"), Letter("d", "quickening")
_STEADY = Letter("s", "steady rate")
_STEP_LETTERS = {
    3: (_DOWN, _STEADY, _UP),
    5: (
        Letter("D", "quickening", "marked"),
        Letter("d", "quickening", "slight"),
        _STEADY,
        Letter("u", "slowing", "slight"),
        Letter("U", "slowing", "marked"),
    ),
}
_PNN_LETTERS = Letter("s", "small change"), Letter("L", "large change")


def _level_letters(count: int) -> list[Letter]:
    if count == 2:
        return [Letter("s", "short interval"), Letter("L", "long interval")]
    return [Letter(f"[{level}]", f"level {level} of {count}") for level in range(1, count + 1)]


def _ordinal_letters(order: int) -> list[Letter]:
    """Name each ordinal pattern by its intervals' ranks. Lehmer codes count in this order."""
    ranks = ("".join(ranks) for ranks in itertools.permutations("12345"[:order]))
    return [Letter(f"[{text}]", f"ranks {'-'.join(text)}") for text in ranks]


def _signs(recording: Recording, _: int, ties: str) -> Array:
    return _falls(recording.steps, ties)


def _signed_steps(recording: Recording, letters: int, _: str) -> Array:
    """Code each step by its sign and its class of size."""
    edges = STEP_EDGES_MS[letters]
    size = sum(_large_steps(recording, edge).astype(np.int64) for edge in edges)
    return np.asarray(len(edges) + np.sign(recording.steps) * size)


def _relative_steps(recording: Recording, *_: object) -> Array:
    """Code each step by its sign, and by its size relative to the mean of its two intervals."""
    first, second = recording.runs(2)
    steps, edges = second - first, RELATIVE_EDGES_PER_MILLE
    size = sum(2000 * np.abs(steps) > edge * (first + second) for edge in edges)
    return np.asarray(len(edges) + np.sign(steps) * size)


def _large_steps(recording: Recording, ms: int, _: str = "") -> Array:
    """Mark the steps that exceed `ms` in size, as pNNx counts them."""
    return np.abs(recording.steps) * 1000 > ms * recording.rate


def _ordinal_patterns(recording: Recording, order: int, ties: str) -> Array:
    """Code each run of `order` intervals by its ordinal pattern (Bandt and Pompe 2002)."""
    runs = recording.runs(order)
    # Patterns are numbered by their Lehmer code.
    code = np.zeros(len(runs[0]), np.int64)
    for index in range(order - 1):
        later_falls = sum(_falls(later - runs[index], ties) for later in runs[index + 1 :])
        code = code * (order - index) + later_falls
    return code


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


def _falls(steps: Array, ties: str) -> Array:
    return steps <= 0 if ties == "fall" else steps < 0


_2_TO_256 = "[2-9]|[1-9][0-9]|1[0-9][0-9]|2[0-4][0-9]|25[0-6]"
_of_steps = partial(Coding, span=lambda _: 2)
CODINGS = {
    "sign": _of_steps(_signs, "sign", letters=lambda _: (_UP, _DOWN), uses_ties=True),
    "relative": _of_steps(_relative_steps, "relative5", "5", _STEP_LETTERS.__getitem__),
    "steps": _of_steps(_signed_steps, "steps3, steps5", "[35]", _STEP_LETTERS.__getitem__),
    "pnn": _of_steps(_large_steps, "pnn<ms>", "[1-9][0-9]{0,2}", lambda _: _PNN_LETTERS),
    "ordinal": Coding(
        _ordinal_patterns, "ordinal<2-5>", "[2-5]", _ordinal_letters, span=int, uses_ties=True
    ),
    "median": Coding(_quantile_levels, "median"),
    "equal": Coding(_equal_levels, "equal<letters>", _2_TO_256),
    "quantile": Coding(_quantile_levels, "quantile<letters>", _2_TO_256),
    "digits": Coding(_digits, "digits", letters=lambda _: _level_letters(11), span=None),
}


def parse_coding(name: str) -> tuple[str, int]:
    """Split a coding's name into its family and number, or raise an InputError if it is unknown."""
    family = name.rstrip("0123456789")
    number = name.removeprefix(family)
    if family not in CODINGS or not re.fullmatch(CODINGS[family].numbers, number):
        known = ", ".join(coding.shown for coding in CODINGS.values()).split(", ")
        raise InputError(f"'{name}' is not a known coding. {suggest(name, known)}")
    return family, int(number or 2)


def alphabet_size(name: str) -> int:
    """Return the number of letters that a coding of intervals can produce."""
    family, number = parse_coding(name)
    return len(CODINGS[family].letters(number))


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
        raise InputError(f"{len(string):,} symbols exceed the limit of {limits.SYMBOLS:,}.")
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
