"""Whether a cell of the sheet passes a filter, or cannot be read well enough to tell."""

import math
import re

from heartstrings.read.text.decoding import folded
from heartstrings.read.text.numbers import MISSING, loose_number
from heartstrings.settings import Settings

SEXES = {"male": "m", "man": "m", "female": "f", "woman": "f"}
# Among words, "none" is an answer, as to the question of medication.
UNKNOWN = MISSING - {"none"} | {"unknown"}
_NUMBER = r"(\d+(?:[.,]\d+)?)"


class Range(Settings):
    min: float | None = None
    """The least value"""
    max: float | None = None
    """The greatest value"""

    def holds(self, number: float) -> bool:
        return (self.min is None or self.min <= number) and (self.max is None or number <= self.max)


Wanted = str | list[str] | Range


def passes(column: str, cell: str, wanted: Wanted) -> bool | None:
    """None where the cell does not tell.

    >>> [passes("age", cell, Range(min=55)) for cell in (">89", "20-29", "50-59", "n/a")]
    [True, False, None, None]
    """
    cell = folded(cell)
    if isinstance(wanted, Range):
        return _lies_in(cell, wanted)
    options = [folded(option) for option in (wanted if isinstance(wanted, list) else [wanted])]
    if folded(column) in ("sex", "gender"):
        cell, options = SEXES.get(cell, cell), [SEXES.get(own, own) for own in options]
    if cell in options:
        return True
    numbers = [loose_number(option) for option in options]
    if None in numbers:
        is_unknown = cell in UNKNOWN and (cell, options) != ("-", ["+"])
        return None if is_unknown else loose_number(cell) in set(numbers) - {None}
    answers = {_lies_in(cell, Range(min=number, max=number)) for number in numbers}
    return True if True in answers else None if None in answers else False


def _lies_in(cell: str, wanted: Range) -> bool | None:
    if (bounds := _bounds(cell)) is None:
        return None
    low, high = bounds
    if wanted.holds(low) and wanted.holds(high):
        return True
    is_below = wanted.min is not None and high < wanted.min
    return False if is_below or (wanted.max is not None and low > wanted.max) else None


def _bounds(cell: str) -> tuple[float, float] | None:
    """The least and greatest number that a cell such as 72, >89, 90+ or 60-69 may mean."""
    if (number := loose_number(cell)) is not None:
        return number, number
    cell = cell.replace(" ", "").replace(",", ".")
    if found := re.fullmatch(rf"{_NUMBER}(?:-|–|to){_NUMBER}", cell):
        return (float(found[1]), float(found[2])) if float(found[1]) < float(found[2]) else None
    if found := re.fullmatch(rf"(>=|≥|>|<=|≤|<){_NUMBER}", re.sub(r"^(.*)\+$", r"≥\1", cell)):
        end = math.inf if found[1][0] in ">≥" else -math.inf
        start = math.nextafter(float(found[2]), end) if found[1] in "<>" else float(found[2])
        return min(start, end), max(start, end)
    return None
