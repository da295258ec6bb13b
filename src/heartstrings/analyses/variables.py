"""A column of the sample sheet as numbers that a model can take."""

from collections.abc import Iterator, Sequence

import numpy as np

from heartstrings.analyses.groups import SEXES, UNKNOWN_VALUES, Member
from heartstrings.core.arrays import Floats
from heartstrings.core.notices import listing, setting, suggest
from heartstrings.io.text.decoding import casefolded
from heartstrings.io.text.numbers import MISSING, lenient_column

_MAX_CATEGORIES = 50
_ALWAYS_CONTROLLED = ("age", "sex")


def design_columns(members: Sequence[Member], column: str) -> Floats:
    """Return a column as numbers, or as an indicator for each category. An unknown row is NaN."""
    cells = _cells(members, column)
    if _holds_numbers(cells):
        return lenient_column(cells)[:, None]
    categories = sorted(set(filter(None, cells))) or [""]
    indicators = np.array(cells)[:, None] == np.array(categories)
    return np.where(np.array(cells)[:, None] == "", np.nan, indicators)


def control_variables(members: Sequence[Member], covariates: Sequence[str]) -> dict[str, Floats]:
    """Return the covariates, after age and sex if every group has those for someone."""
    variables, groups = {}, np.array([member.group for member in members])
    for column in _ALWAYS_CONTROLLED:
        values = design_columns(members, column)
        is_known = set(groups[~np.isnan(values[:, 0])]) == set(groups)
        if column in map(casefolded, covariates) or (
            is_known and values.shape[1] <= _MAX_CATEGORIES
        ):
            variables[column] = values
    return variables | {
        c: design_columns(members, c) for c in covariates if casefolded(c) not in variables
    }


def column_faults(members: Sequence[Member], column: str, is_outcome: bool) -> Iterator[str]:
    """Yield the reasons why a column cannot serve as an outcome or a covariate."""
    cells, role = _cells(members, column), "outcome" if is_outcome else "covariate"
    if not any(cells):
        columns = sorted({name for member in members for name in member.record.metadata})
        yield f"no record has a value for the {role} '{column}'. {suggest(column, columns)}"
    elif _holds_numbers(cells):
        numbers = lenient_column(cells)
        strays = [
            f"'{cell}' for {member.name}"
            for member, cell, number in zip(members, cells, numbers, strict=True)
            if np.isnan(number) and cell not in MISSING
        ]
        if strays:
            problem = f"the {role} '{column}' holds numbers, but also {listing(strays)}."
            yield f"{problem} Write a number there, or NA."
        elif is_outcome and np.nanmin(numbers) == np.nanmax(numbers):
            yield f"the outcome '{column}' is the same for every record. Choose another column."
    elif is_outcome:
        cure = f"To compare them, set {setting('group_by', column, has_flag=False)}."
        yield f"the outcome '{column}' holds words. {cure}"
    elif (count := len(set(filter(None, cells)))) > _MAX_CATEGORIES:
        problem = f"the covariate '{column}' has {count} categories, and {_MAX_CATEGORIES} is the"
        yield f"{problem} limit. Merge some, or leave it out."


def _cells(members: Sequence[Member], column: str) -> list[str]:
    """Return the members' cells in lower case, and empty where the value is not known."""
    key = casefolded(column)
    cells = [
        casefolded(m.record.dataset if key == "dataset" else m.record.metadata.get(key, ""))
        for m in members
    ]
    if key in ("sex", "gender"):
        cells = [SEXES.get(cell, cell) for cell in cells]
    return ["" if cell in UNKNOWN_VALUES else cell for cell in cells]


def _holds_numbers(cells: Sequence[str]) -> bool:
    """Return whether more than half of the filled cells are numbers."""
    filled = list(filter(None, cells))
    return 2 * int(np.isfinite(lenient_column(filled)).sum()) > len(filled)
