"""Turning a caller's arguments into an experiment and a cohort, by the workflow's own steps."""

import functools
import hashlib
import threading
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import replace
from numbers import Integral
from typing import Any, ParamSpec, TypeVar

import pandas as pd

from heartstrings.analyses.cohort import Cohort
from heartstrings.analyses.compare.settings import Compare
from heartstrings.analyses.experiment import SIMULATED_LABEL, ExperimentT
from heartstrings.analyses.groups import Group
from heartstrings.api.inputs import Inputs
from heartstrings.api.memory import MemoryCache, origin_of
from heartstrings.core.errors import InputError
from heartstrings.core.notices import collected_notices, emit, python_syntax, suggest
from heartstrings.core.records import PlainString, Record, RecordInfo, Recording
from heartstrings.core.settings import Settings
from heartstrings.preprocess.codings import as_symbols
from heartstrings.preprocess.segments import STANDARD_SEGMENTS, Segment
from heartstrings.study.cohorts import require_cohort, with_distances
from heartstrings.study.config import General
from heartstrings.study.faults import Faults
from heartstrings.study.schema import checked, schema_of
from heartstrings.study.sources import DATASET

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

# Opening a study changes the working folder, and drawing changes matplotlib's style. All threads
# share both, so only one public function runs at a time.
_LOCK = threading.RLock()
_SEGMENT_KEYS = ("segment", "reference_segment")


def public(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Wrap a function so that its messages use Python's syntax, and each warning comes once."""

    @functools.wraps(function)
    def wrapper(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        with _LOCK, python_syntax():
            with collected_notices() as notices:
                result = function(*args, **kwargs)
            emit(notices)
        return result

    return wrapper


def checked_settings(
    given: Mapping[str, Any], settings: type[Settings], offered: Collection[str] = ()
) -> dict[str, Any]:
    """Check keyword arguments as a config's keys are checked, and convert them to their types.

    `offered` are the keys that the function takes; by default all fields of `settings`.
    """
    known = schema_of(General)["properties"] | schema_of(settings)["properties"]
    keys = offered or settings.model_fields
    for key in given:
        if key not in keys:
            raise InputError(f"'{key}' is not a setting of this function. {suggest(key, keys)}")
    schema = {"type": "object", "properties": known, "additionalProperties": False}
    faults = Faults(heading="")
    values: dict[str, Any] = checked(dict(given), schema, (), faults)
    faults.raise_any()
    return values


def experiment_of(
    kind: type[ExperimentT], given: Mapping[str, Any], offered: Collection[str], **fixed: Any
) -> ExperimentT:
    """Make an experiment from keyword arguments, among which `segment` may be a definition."""
    given, segments = dict(given), dict(STANDARD_SEGMENTS)
    for key in (key for key in _SEGMENT_KEYS if isinstance(given.get(key), Mapping)):
        definition = checked_settings(given[key], Segment, schema_of(Segment)["properties"])
        given[key] = name = ",".join(f"{k}={v}" for k, v in sorted(definition.items()))
        segments[name] = Segment(**definition)
        if segments[name].has_conflicting_starts:
            raise InputError("A segment takes only one of rule, clock and offset_hours.")
    defaults: dict[str, Any] = {"tree": False} if kind is Compare else {}
    experiment = kind(**defaults | fixed | checked_settings(given, kind, offered), dataset=DATASET)
    for name in (name for name in experiment.named_segments() if name not in segments):
        hint = f'{suggest(name, segments)} Or define one, such as {{"hours": 1}}.'
        raise InputError(f"There is no segment '{name}'. {hint}")
    return experiment.replace(segments=segments)


def label_of(ids: Iterable[str]) -> str:
    """Return the label of records that `simulated_records` has made, or else nothing."""
    return SIMULATED_LABEL if any(name.startswith("sim_") for name in ids) else ""


def labelled(summary: str, ids: list[str]) -> str:
    """Return a summary, marked if its records are simulated."""
    label = label_of(ids)
    return f"({label.capitalize()}.) {summary}" if label else summary


def with_labels(table: pd.DataFrame, labels: dict[str, Any]) -> pd.DataFrame:
    """Restore the groups' labels as the caller gave them, which may be numbers."""
    columns = [column for column in ("group", "assigned", "other", "highest_in") if column in table]
    given = {column: [labels.get(name, name) for name in table[column]] for column in columns}
    return table.reset_index(drop=True).assign(**given)


def require_threads(threads: object) -> None:
    """Raise an InputError unless `threads` is a whole number of 1 or more."""
    if not isinstance(threads, Integral) or int(threads) < 1:
        raise InputError(f"threads must be 1 or more, not {threads}.")


def cache_inputs(*parts: Inputs) -> tuple[MemoryCache, list[RecordInfo]]:
    """Put the records or strings of all parts into one cache, and return it with their infos.

    The ids of a table of distances get infos without a cached record.
    """
    cache, names = MemoryCache(), [name for part in parts for name in part.ids]
    items = [item for part in parts for item in part.items]
    metadata = [columns for part in parts for columns in part.metadata]
    if not items:
        return cache, [
            _with_metadata(RecordInfo(n), n, m) for n, m in zip(names, metadata, strict=True)
        ]
    if not any(are_records := [isinstance(item, Record) for item in items]):
        items = [PlainString(n, s, "bytes") for n, s in zip(names, as_symbols(items), strict=True)]
    elif not all(are_records):
        raise InputError("Records and bare strings are mixed. Code the records with to_symbols.")
    return cache, [
        _with_metadata(cache.add(record), name, _source_hash(record) | columns)
        for record, name, columns in zip(items, names, metadata, strict=True)
    ]


def _with_metadata(info: RecordInfo, name: str, metadata: dict[str, str]) -> RecordInfo:
    return replace(info, id=name, metadata=metadata, dataset=metadata.get("dataset", ""))


def _source_hash(record: Record) -> dict[str, str]:
    """Hash the source recording in place of a file, so that its parts count as one subject's."""
    source = origin_of(record).source
    if not isinstance(source, Recording):
        return {}
    return {"sha256": hashlib.sha256(source.intervals.tobytes()).hexdigest()}


def cohort_of_cached(
    experiment: ExperimentT,
    records: list[RecordInfo],
    cache: MemoryCache,
    threads: int = 1,
    groups: Iterable[str] = (),
) -> Cohort[ExperimentT]:
    """Select the cohort of cached records. `groups` are the values of `group`, in their order."""
    require_threads(threads)
    rules = {
        name: Group().replace(ids=[r.id for r in records if r.metadata["group"] == name])
        for name in groups
    }
    return require_cohort(
        experiment.replace(groups=rules or {"all": Group()}),
        {DATASET: records},
        cache,
        Faults(heading="", shows_keys=False),
        threads,
        checks_quality=experiment.CHECKS_QUALITY,
    )


def cohort_of(
    experiment: ExperimentT, inputs: Inputs, threads: int = 1, groups: Iterable[str] = ()
) -> Cohort[ExperimentT]:
    """Select the cohort of a caller's records, strings or table of distances."""
    cache, records = cache_inputs(inputs.with_own_subjects())
    cohort = cohort_of_cached(experiment, records, cache, threads, groups)
    return with_distances(cohort, inputs.matrix) if inputs.matrix else cohort
