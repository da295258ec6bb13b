"""The numbers that a file holds for its beats, and what else it says about them."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from heartstrings.arrays import Bools, Floats
from heartstrings.errors import InputError, file_error


@dataclass(frozen=True)
class Column:
    path: Path
    numbers: Floats
    """NaN where a value is missing."""
    lines: Sequence[int]
    unit: str | None = None
    values: str | None = None
    """`unit` and `values` are what the file itself says; the user's settings come first."""
    dropout: Bools | None = None
    clock: Floats | None = None
    """A running time beside the intervals, which shows where beats are missing."""
    clock_start: float | None = None

    def error(self, problem: str, row: int | None = None) -> InputError:
        return file_error(self.path, problem, None if row is None else self.lines[row])

    def refuse(self, faulty: Bools, problem: str) -> None:
        """Raise at the first faulty row, if there is one."""
        if faulty.any():
            raise self.error(problem, int(faulty.argmax()))

    def warn(self, problem: str, row: int | None = None) -> None:
        warnings.warn(str(self.error(problem, row)), stacklevel=2)
