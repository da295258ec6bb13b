"""The numbers that a file holds for its beats, and what else it says about them."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, NamedTuple

from heartstrings.core.arrays import Bools, Floats, Ints
from heartstrings.core.errors import InputError, file_error
from heartstrings.core.notices import ERROR_CODE, warn


class Start(NamedTuple):
    """The time of day at which a recording starts."""

    seconds: float
    """The seconds after midnight."""
    is_utc: bool = False


@dataclass(frozen=True)
class Clock:
    """A running time beside the numbers, which shows where beats are missing."""

    seconds: Floats
    """The time of each number, or NaN where it has none."""
    trust: Literal["sure", "named", "guess"] = "sure"
    """"sure" if its unit is known, "named" if it is known to be a time, "guess" if it only rises
    like one."""
    start: Start | None = None


@dataclass(frozen=True)
class Column:
    """The intervals or beat times of a file, before their unit and gaps are inferred."""

    path: Path
    numbers: Floats
    """The values, with NaN where one is missing."""
    lines: Sequence[int]
    name: str = ""
    unit: str | None = None
    values: str | None = None
    """`unit` and `values` are what the file itself says; the user's settings come first."""
    unit_source: str = "the heading"
    dropout: Bools | None = None
    labels: Ints | None = None
    clocks: Sequence[Clock] = ()
    """The clocks beside the numbers, the most trusted first."""
    start: Start | None = None
    rows_below: int = 0
    """The number of rows that were dropped from below the table."""
    may_be_grouped: bool = False
    """Whether its commas, read as decimal marks, could also separate thousands."""

    def error(self, problem: str, row: int | None = None, code: str = ERROR_CODE) -> InputError:
        """Make an error for the file, at the line of `row` if one is given."""
        return file_error(self.path, problem, None if row is None else self.lines[row], code)

    def refuse(self, faulty: Bools, problem: str) -> None:
        """Raise an InputError at the first faulty row, if there is one."""
        if faulty.any():
            raise self.error(problem, int(faulty.argmax()))

    def warn(self, code: str, row: int | None = None, **fields: object) -> None:
        """Emit a notice for the file, at the line of `row` if one is given."""
        warn(code, self.path, None if row is None else self.lines[row], **fields)
