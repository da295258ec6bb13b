"""A caller's records, strings or table of distances, and their metadata.

A caller's groups, subjects and covariates become columns, as a sample sheet has them.
"""

import json
import os
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from numbers import Real
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from heartstrings.api.memory import identity_of, origin_of
from heartstrings.core.arrays import Array, Floats
from heartstrings.core.errors import InputError
from heartstrings.core.matrix import DistanceMatrix
from heartstrings.core.notices import listing, suggest, warn
from heartstrings.core.records import Record
from heartstrings.io.ids import match_ids, warn_of_loose_matches
from heartstrings.io.matrices import check_distances
from heartstrings.io.text.decoding import casefolded
from heartstrings.io.text.numbers import MISSING

_MAX_PATH_LENGTH = 250
_USUAL_MS = (250, 3000)

Values: TypeAlias = str | Mapping[Any, Any] | Iterable[Any]
"""The name of a column of the records' metadata; values by id; or values in the records' order."""


@dataclass(frozen=True)
class Inputs:
    """Records, strings or a table of distances, with their ids and metadata."""

    ids: list[str]
    metadata: list[dict[str, str]]
    items: list[Any] = field(default_factory=list)
    """The records or strings. The list is empty if a table was given."""
    matrix: DistanceMatrix | None = None
    has_ids: bool = True
    """Whether the caller gave ids. If not, the ids are the positions, from 0."""
    index: Any = None
    """The index of the Series that held the items, if one did."""
    metric: str = "as given"
    """The metric that a table of distances was measured with."""

    @property
    def record_ids(self) -> list[str]:
        """The ids without the segment that distinguishes the parts of one recording."""
        plain_ids = [item.id for item in self.items if isinstance(item, Record)] or self.ids
        return [
            plain if name.startswith(f"{plain}:") else name
            for name, plain in zip(self.ids, plain_ids, strict=True)
        ]

    def with_own_subjects(self) -> "Inputs":
        """Make each record without a subject its own subject, which all its parts share."""
        names, firsts = self.record_ids, dict[tuple[str, int], str]()
        for index, item in enumerate(self.items):
            if isinstance(item, Record):
                names[index] = firsts.setdefault(identity_of(item), names[index])
        pairs = zip(self.metadata, names, strict=True)
        return self.with_column("subject", [row.get("subject") or name for row, name in pairs])

    def with_column(self, column: str, cells: Sequence[str]) -> "Inputs":
        """Return a copy with this column set in each record's metadata."""
        metadata = [row | {column: cell} for row, cell in zip(self.metadata, cells, strict=True)]
        return replace(self, metadata=metadata)

    def require_records(self) -> "Inputs":
        """Return these inputs, or raise an InputError if they are bare strings."""
        if not isinstance(self.items[0], Record):
            raise InputError("Give records, as heartstrings.load and from_intervals make them.")
        return self

    def require_distinct_ids(self) -> "Inputs":
        """Return these inputs, or raise an InputError if an id is repeated."""
        if repeated := [name for name, count in Counter(self.ids).items() if count > 1]:
            advice = "Give each record once, or give them distinct ids in a dict: {id: record}."
            raise InputError(f"The id {listing(repeated)} is repeated. {advice}")
        return self


def inputs_of(data: Any) -> Inputs:
    """Check a caller's records, strings or table of distances, and return them as inputs."""
    if isinstance(data, np.ndarray) and _is_matrix(data):
        return replace(_from_table(pd.DataFrame(data)), has_ids=False)
    if isinstance(data, pd.DataFrame):
        return _from_table(data)
    return items_of(data).require_distinct_ids()


def _is_matrix(array: Array) -> bool:
    """Return whether an array holds distances. Rows of integers may be strings instead."""
    if array.ndim != 2 or len(array) != array.shape[1]:
        return False
    is_like_distances = np.array_equal(array, array.T) and not array.diagonal().any()
    return array.dtype.kind == "f" or (array.dtype.kind in "iu" and is_like_distances)


def items_of(data: Any) -> Inputs:
    """Check a caller's records or strings, and return them as inputs.

    A dict's keys are their ids, and so is the index of a Series of strings.
    """
    data = [data] if isinstance(data, Record) else data
    if not isinstance(data, Iterable) or isinstance(data, str | bytes | pd.DataFrame | set):
        problem = f"Give a list of records or strings, not a {type(data).__name__}."
        raise InputError(f"{problem} heartstrings.load(path) reads records from files.")
    if not (items := list(data.values() if isinstance(data, Mapping) else data)):
        raise InputError("There are no records. Give at least one.")
    records = [item for item in items if isinstance(item, Record)]
    for position, item in enumerate(items):
        if not isinstance(item, Record):
            _check_string(item, position)
    if 0 < len(records) < len(items):
        raise InputError("Records and bare strings are mixed. Code the records with to_symbols.")
    index = data.index if isinstance(data, pd.Series) else None
    metadata = [as_metadata(record.metadata) for record in records] or [{} for _ in items]
    if isinstance(data, Mapping):
        return Inputs(list(map(str, data)), metadata, items)
    if records:
        return Inputs(_distinct_ids(records), metadata, items, index=index)
    ids = range(len(items)) if index is None else index
    return Inputs(list(map(str, ids)), metadata, items, has_ids=index is not None, index=index)


def as_metadata(given: Mapping[Any, Any]) -> dict[str, str]:
    """Return metadata as a sheet gives it: casefolded keys, text values, and none missing."""
    known = ((key, value) for key, value in given.items() if pd.isna(value) is not True)
    return {casefolded(key): str(value) for key, value in known}


def _check_string(item: Any, position: int) -> None:
    to_record = "Make a record of RR intervals with heartstrings.from_intervals."
    if isinstance(item, Path):
        raise InputError(f"{item} is a path. Read it with heartstrings.load first.")
    if isinstance(item, str):
        if len(item) < _MAX_PATH_LENGTH and os.path.isfile(item):  # noqa: PTH113  (it never raises)
            warn("string_is_a_path", text=item)
    elif isinstance(item, list | tuple) and any(isinstance(first, Record) for first in item[:1]):
        raise InputError(f"Item {position} is a list of records. Join the lists into one.")
    elif not isinstance(item, bytes | bytearray):
        array = np.asarray(item)
        if array.ndim != 1 or array.dtype.kind not in "iub":
            problem = f"Item {position} is neither a record, nor text, bytes or a row of integers."
            raise InputError(f"{problem} {to_record}")
        if len(array) and array.max() > 255 and _USUAL_MS[0] <= np.median(array) <= _USUAL_MS[1]:
            warn("integers_look_like_intervals")


def _distinct_ids(records: Sequence[Record]) -> list[str]:
    """Return the ids. One that occurs twice gains its segment, as in the workflow."""
    counts = Counter(record.id for record in records)
    selections = (origin_of(record).selection for record in records)
    return [
        f"{record.id}:{selection.segment}"
        if counts[record.id] > 1 and not selection.definition.is_whole
        else record.id
        for record, selection in zip(records, selections, strict=True)
    ]


def _from_table(table: pd.DataFrame) -> Inputs:
    ids, columns = list(map(str, table.index)), list(map(str, table.columns))
    if not ids or sorted(ids) != sorted(columns):
        raise InputError(
            "A table of distances needs the same ids as its index and as its columns. Use "
            "distance_table(records), or pandas.read_csv(path, sep='\\t', index_col=0)."
        )
    try:
        values: Floats = table.to_numpy(float)[:, [columns.index(name) for name in ids]]
    except (TypeError, ValueError):
        raise InputError(
            "The table of distances has cells that are not numbers. Correct them."
        ) from None
    matrix = DistanceMatrix(tuple(ids), values)
    check_distances(values, "", Path("The table"))
    np.fill_diagonal(matrix.values, 0)
    metadata = json.loads(table.attrs.get("facts", "{}"))
    inputs = Inputs(ids, [dict(metadata.get(name, {})) for name in ids], matrix=matrix)
    return replace(inputs, metric=table.attrs.get("metric", inputs.metric))


# Groups, subjects, covariates and outcomes


def _aligned(values: Any, inputs: Inputs, argument: str) -> list[Any]:
    """Return one value for each input. A Series or dict is looked up by id, and may hold more."""
    if isinstance(values, pd.Series) and values.index.equals(inputs.index):
        return list(values)
    if isinstance(values, pd.Series) and _is_row_numbers(values.index, inputs):
        raise InputError(
            f"`{argument}` is looked up by id, but its index only numbers its rows. Index it by "
            "the records' ids, or give a list in their order."
        )
    if isinstance(values, pd.Series | Mapping):
        return _by_id([(str(key), value) for key, value in values.items()], inputs, argument)
    is_flat = getattr(values, "ndim", 1) == 1 and not isinstance(values, str | set)
    if not is_flat or not isinstance(values, Iterable):
        raise InputError(f"Give `{argument}` as a list, or as a Series or dict by id.")
    if len(listed := list(values)) != len(inputs.ids):
        problem = f"`{argument}` has {len(listed)} values for {len(inputs.ids)} records."
        raise InputError(f"{problem} Give one for each, or a Series or dict by id.")
    return listed


def _is_row_numbers(index: pd.Index, inputs: Inputs) -> bool:
    """Return whether this is a default index, in which ids such as 1 and 2 find wrong rows."""
    is_default = isinstance(index, pd.RangeIndex) and index.start == 0 and index.name is None
    return is_default and inputs.has_ids and inputs.ids != list(map(str, index))


def _by_id(pairs: list[tuple[str, Any]], inputs: Inputs, argument: str) -> list[Any]:
    by_key, counts = dict(pairs), Counter(key for key, _ in pairs)
    if repeated := [key for key, count in counts.items() if count > 1]:
        raise InputError(f"`{argument}` has the id {listing(repeated)} twice. Give each once.")
    names = zip(inputs.ids, inputs.record_ids, strict=True)
    wanted = [name if name in by_key else plain for name, plain in names]
    matches = match_ids(by_key, wanted)
    key_of = {name: key for key, name in matches.items()}
    if lacking := [name for name in wanted if name not in key_of]:
        raise InputError(
            f"`{argument}` is looked up by id, and lacks {listing(lacking)}. Its ids are "
            f"{listing(by_key, 4)}. Index it by the records' ids, or give a list in their order."
        )
    warn_of_loose_matches(f"`{argument}`", matches)
    return [by_key[key_of[name]] for name in wanted]


def labels_of(
    given: Values, inputs: Inputs, argument: str, may_be_blank: bool = False
) -> list[Any]:
    """Return the group or subject of each record."""
    labels = _column(given, inputs) if isinstance(given, str) else _aligned(given, inputs, argument)
    if not all(map(pd.api.types.is_scalar, labels)):
        raise InputError(f"Give `{argument}` as one word or number for each record.")
    pairs = zip(inputs.ids, labels, strict=True)
    blank = [name for name, label in pairs if pd.isna(label) or label == ""]
    if blank and not may_be_blank:
        advice = "Fill it in, or exclude those records."
        raise InputError(f"`{argument}` has no value for {listing(blank)}. {advice}")
    return labels


def _column(column: str, inputs: Inputs) -> list[str]:
    """Return a column of the metadata. As in a sheet, case is ignored, and NA is missing."""
    cells = [metadata.get(casefolded(column), "") for metadata in inputs.metadata]
    if not any(cells):
        known = sorted({name for metadata in inputs.metadata for name in metadata})
        raise InputError(f"No record has a value for '{column}'. {suggest(column, known)}")
    missing = MISSING - {"none", "-" if "+" in cells else ""} | {""}
    spelling = {casefolded(cell): cell for cell in reversed(cells)}
    return ["" if casefolded(cell) in missing else spelling[casefolded(cell)] for cell in cells]


def with_groups(inputs: Inputs, groups: Values | None) -> tuple[Inputs, dict[str, Any]]:
    """Add the group of every record. Also return each group's label as given, by its name."""
    if groups is None and not any(metadata.get("group") for metadata in inputs.metadata):
        return inputs, {}
    labels = labels_of("group" if groups is None else groups, inputs, "groups")
    names = _label_names(labels)
    return inputs.with_column("group", names), dict(zip(names, labels, strict=True))


def with_subjects(inputs: Inputs, subjects: Values | None) -> Inputs:
    """Add the subject of every record."""
    if subjects is None:
        return inputs
    return inputs.with_column("subject", _label_names(labels_of(subjects, inputs, "subjects")))


def with_visits(inputs: Inputs, visits: Values | None) -> tuple[Inputs, dict[str, Any]]:
    """Add each record's visit. Also return the settings that name it, and any order of visits."""
    if visits is None or isinstance(visits, str):
        return inputs, {"visit_by": visits}
    labels = labels_of(visits, inputs, "visits", may_be_blank=True)
    names = _label_names(["" if pd.isna(label) else label for label in labels])
    order = map(str, getattr(getattr(visits, "dtype", None), "categories", ()))
    settings = {"visit_by": "visit", "visits": [name for name in order if name in names]}
    return inputs.with_column("visit", names), settings


def with_new_subjects(inputs: Inputs, subjects: Values | None) -> tuple[Inputs, list[str]]:
    """Add the subjects of new records, and return those that the caller has named one by one.

    A record without a value keeps its own subject, if it has one.
    """
    if subjects is None:
        return inputs, []
    labels = labels_of(subjects, inputs, "new_subjects", may_be_blank=True)
    names = _label_names(["" if pd.isna(label) else label for label in labels])
    pairs = zip(names, inputs.metadata, strict=True)
    cells = [name or columns.get("subject", "") for name, columns in pairs]
    return inputs.with_column("subject", cells), [] if isinstance(subjects, str) else names


def _label_names(labels: list[Any]) -> list[str]:
    """Return the labels as text. Equal labels, such as 1 and 1.0, get the same name."""
    names: dict[Any, str] = {}
    return [names.setdefault(label, str(label)) for label in labels]


def with_covariates(inputs: Inputs, covariates: Any) -> tuple[Inputs, list[str]]:
    """Add any covariates that are given with values, and return the names of all."""
    if covariates is None:
        return inputs, []
    if isinstance(covariates, pd.Series):
        covariates = {covariates.name or "covariate": covariates}
    if isinstance(covariates, pd.DataFrame | Mapping):
        for name, values in covariates.items():
            inputs = _with_variable(inputs, str(name), values)
        return inputs, list(map(str, covariates))
    names = [covariates] if isinstance(covariates, str) else list(covariates)
    if not all(isinstance(name, str) for name in names):
        raise InputError('Give `covariates` as names, or with their values: {"age": ages}.')
    return inputs, names


def with_outcome(inputs: Inputs, outcome: Values | None) -> tuple[Inputs, str | None]:
    """Add the outcome if it is given as values, and return its name."""
    if outcome is None or isinstance(outcome, str):
        return inputs, outcome
    name = str(getattr(outcome, "name", None) or "outcome")
    return _with_variable(inputs, name, outcome), name


def _with_variable(inputs: Inputs, name: str, values: Any) -> Inputs:
    is_category = isinstance(getattr(values, "dtype", None), pd.CategoricalDtype)

    def cell(value: Any) -> str:
        if pd.isna(value):
            return ""
        if is_category:  # its codes may be numbers, which would be taken for a numeric variable
            return f"{name} {value}"
        return repr(float(value)) if isinstance(value, Real) else str(value)

    cells = list(map(cell, _aligned(values, inputs, name)))
    if casefolded(name) in ("group", "subject") and any(
        row.get(casefolded(name)) for row in inputs.metadata
    ):
        raise InputError(f"'{name}' is a column that the records have already. Rename yours.")
    return inputs.with_column(casefolded(name), cells)
