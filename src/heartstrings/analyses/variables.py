"""The covariates, controls and outcome of an experiment, as numbers that a model can take."""

import re
from collections.abc import Iterator, Sequence
from typing import Literal

import numpy as np
import pandas as pd

from heartstrings.analyses.experiment import Experiment
from heartstrings.analyses.groups import SEXES, UNKNOWN_VALUES, Member
from heartstrings.core.arrays import Array, Floats
from heartstrings.core.errors import InputError
from heartstrings.core.notices import listing, setting, suggest
from heartstrings.io.text.decoding import casefolded
from heartstrings.io.text.numbers import MISSING, lenient_column
from heartstrings.measures.registry import MEASURES, STUDY_MEASURES

HEART_RATE, ARTEFACTS = "heart rate", "artefact share"
"""The names of two controls."""
_RECORDING_CONTROLS = ("heart_rate_bpm", "mean_rr_ms", "artefact_share")
"""The measures that those two stand for."""
_MAX_CATEGORIES = 50
_ALWAYS_CONTROLLED = ("age", "sex")
_GROUP_NAMES = {
    "age": r"^(young(er|est)?|middle(.aged)?|old(er|est)?|elderly)$",
    "sex": r"^([mf]|(fe)?males?|(wo)?m[ae]n)$",
}


def design_columns(members: Sequence[Member], column: str) -> Floats:
    """Return a column as numbers, or as an indicator for each category. An unknown row is NaN."""
    cells = _cells(members, column)
    if _holds_numbers(cells):
        return lenient_column(cells)[:, None]
    categories = sorted(set(filter(None, cells))) or [""]
    indicators = np.array(cells)[:, None] == np.array(categories)
    return np.where(np.array(cells)[:, None] == "", np.nan, indicators)


def computed_covariates(members: Sequence[Member]) -> list[str]:
    """List the measures that may be covariates. A column of the sheet hides one of its name."""
    if any(member.record.key and member.record.is_sequence for member in members):
        return []
    columns = {name for member in members for name in member.record.metadata}
    return [name for name in (*STUDY_MEASURES, "artefact_share") if name not in columns]


def covariate_columns(members: Sequence[Member], measures: pd.DataFrame, name: str) -> Floats:
    """Return a covariate from the sheet, or else a computed measure on the scale of its test."""
    if name not in computed_covariates(members):
        return design_columns(members, name)
    if name not in measures:
        raise InputError(
            f"The covariate '{name}' is computed from recordings. Give the recordings, not a "
            "matrix."
        )
    values = measures[[name]].to_numpy(float)
    return MEASURES[name].on_test_scale(values) if name in MEASURES else values


def control_variables(
    members: Sequence[Member],
    measures: pd.DataFrame,
    covariates: Sequence[str] = (),
    defining: Sequence[str] = (),
) -> dict[str, Floats]:
    """Return the covariates, after age and sex if every group has those and is not defined so."""
    variables, groups = {}, np.array([member.group for member in members])
    for column in _ALWAYS_CONTROLLED:
        values = design_columns(members, column)
        is_known = set(groups[~np.isnan(values[:, 0])]) == set(groups)
        if column in map(casefolded, covariates) or (
            is_known and values.shape[1] <= _MAX_CATEGORIES and column not in defining
        ):
            variables[column] = values
    repeated = {*variables, *(set(_RECORDING_CONTROLS) & set(computed_covariates(members)))}
    further = (name for name in covariates if casefolded(name) not in repeated)
    return variables | {name: covariate_columns(members, measures, name) for name in further}


def recording_controls(
    members: Sequence[Member], measures: pd.DataFrame, defining: Sequence[str] = ()
) -> dict[str, Floats]:
    """Return heart rate, the artefact proportion and, if there are several, the beats' sources."""
    if "mean_rr_ms" not in measures:
        return {}
    controls = {
        HEART_RATE: np.log(measures[["mean_rr_ms"]].to_numpy(float)),
        ARTEFACTS: np.sqrt(measures[["artefact_share"]].to_numpy(float)),
    }
    sources = [
        (member.record.reading.source, "" if "dataset" in defining else member.record.dataset)
        for member in members
    ]
    if 1 < len(distinct := sorted(set(sources))) <= _MAX_CATEGORIES:
        controls["source of the beats"] = np.eye(len(distinct))[list(map(distinct.index, sources))]
    return {name: values for name, values in controls.items() if name not in defining}


def defining_variables(
    experiment: Experiment, members: Sequence[Member], listed: Sequence[str]
) -> list[str]:
    """List the variables by which the groups were formed, after those that the user has listed.

    A filter defines the groups only if they share none of its values. Names such as "young" and
    "old" do so too, and heart rate does for segments that were chosen by it.
    """
    rules, groups = experiment.rules(), np.array([member.group for member in members])
    named = [experiment.group_by or "", *(column for rule in rules for column in rule.where)]
    named += ["dataset"] if any(rule.dataset for rule in rules) else []
    found = [name for name in filter(None, named) if _separates(members, name, groups)]
    for column, pattern in _GROUP_NAMES.items():
        found += [column] if all(re.search(pattern, casefolded(g)) for g in set(groups)) else []
    if len(segments := {member.segment or experiment.segment for member in members}) > 1:
        found += [HEART_RATE] if all(experiment.segments[name].rule for name in segments) else []
    return list(dict.fromkeys(map(casefolded, [*listed, *found])))


def _separates(members: Sequence[Member], column: str, groups: Array) -> bool:
    """Return whether no two groups share a category of this column, or overlap in its numbers."""
    cells = _cells(members, column)
    if _holds_numbers(cells):
        ranges = pd.Series(lenient_column(cells)).groupby(groups).agg(["min", "max"])
        low, high = ranges.sort_values("min").to_numpy().T
        return len(low) > 1 and bool((low[1:] > high[:-1]).all())
    pairs = {(cell, group) for cell, group in zip(cells, groups, strict=True) if cell}
    return len(pairs) == len({cell for cell, _ in pairs}) > 1


def column_faults(
    members: Sequence[Member], column: str, role: Literal["outcome", "covariate", "defining column"]
) -> Iterator[str]:
    """Yield the reasons why a column cannot serve in this role."""
    cells = _cells(members, column)
    if not any(cells):
        columns = sorted({name for member in members for name in member.record.metadata})
        columns += computed_covariates(members) if role == "covariate" else []
        yield f"no record has a value for the {role} '{column}'. {suggest(column, columns)}"
    elif role == "defining column":
        return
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
        elif role == "outcome" and np.nanmin(numbers) == np.nanmax(numbers):
            yield f"the outcome '{column}' is the same for every record. Choose another column."
    elif role == "outcome":
        cure = f"To compare its categories, set {setting('group_by', column, has_flag=False)}."
        yield f"the outcome '{column}' is not numeric. {cure}"
    elif (count := len(set(filter(None, cells)))) > _MAX_CATEGORIES:
        problem = f"the covariate '{column}' has {count} categories, and {_MAX_CATEGORIES} is the"
        yield f"{problem} limit. Merge some, or remove the covariate."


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
