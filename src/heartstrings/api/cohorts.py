"""Keyword arguments become settings, checked as a config's keys are."""

import contextlib
import functools
import inspect
import re
import tempfile
import threading
import warnings
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import replace
from numbers import Integral
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

import numpy as np

from heartstrings.analyses.cohort import Cohort
from heartstrings.analyses.compare.settings import Compare
from heartstrings.analyses.distances import gather
from heartstrings.analyses.groups import Member
from heartstrings.analyses.method import Distance
from heartstrings.api.inputs import Inputs
from heartstrings.api.memory import MemoryCache, identity_of
from heartstrings.core.arrays import Floats
from heartstrings.core.console import collected_warnings
from heartstrings.core.errors import InputError, raise_problems
from heartstrings.core.notices import listing, suggest
from heartstrings.core.paths import PACKAGE
from heartstrings.core.records import PlainString, Record, RecordInfo
from heartstrings.core.settings import Settings
from heartstrings.preprocess.codings import as_symbols
from heartstrings.preprocess.encoding import Encoding
from heartstrings.preprocess.segments import STANDARD_SEGMENTS, Segment
from heartstrings.preprocess.selection import Segmenting
from heartstrings.stats.settings import HRV_CLASSIFIERS
from heartstrings.study.cohorts import member_faults, within_limit
from heartstrings.study.config import General
from heartstrings.study.faults import Faults
from heartstrings.study.schema import checked, schema_of
from heartstrings.study.sources import require_one_type

MEASURING = (*Segmenting.model_fields, *Encoding.model_fields, *Distance.model_fields)


def typed(
    given: Mapping[str, Any], settings: type[Settings], offered: Collection[str] = ()
) -> dict[str, Any]:
    """`offered` are the keys that the function takes; without it, all of these settings'."""
    known = schema_of(General)["properties"] | schema_of(settings)["properties"]
    keys = offered or settings.model_fields
    for key in (key for key in given if key not in keys):
        raise InputError(f"'{key}' is no setting here. {suggest(key, keys)}")
    schema = {"type": "object", "properties": known, "additionalProperties": False}
    faults = Faults()
    values: dict[str, Any] = checked(dict(given), schema, (), faults)
    if faults.messages:
        raise InputError("\n".join(faults.messages))
    return values


def experiment_of(given: Mapping[str, Any], offered: Collection[str], **fixed: Any) -> Compare:
    given, segments = dict(given), dict(STANDARD_SEGMENTS)
    if isinstance(given.get("segment"), Mapping):
        definition = typed(given["segment"], Segment, schema_of(Segment)["properties"])
        given["segment"] = name = ",".join(f"{k}={v}" for k, v in sorted(definition.items()))
        segments[name] = Segment(**definition)
        if segments[name].has_conflicting_starts:
            raise InputError("A segment takes only one of rule, clock and offset_hours.")
    experiment = Compare(**{"tree": False, **fixed, **typed(given, Compare, offered)})
    if experiment.segment not in segments:
        hint = f'{suggest(experiment.segment, segments)} Or define one, such as {{"hours": 1}}.'
        raise InputError(f"There is no segment '{experiment.segment}'. {hint}")
    return experiment.replace(segments=segments)


def require_threads(threads: object) -> None:
    if not isinstance(threads, Integral) or int(threads) < 1:
        raise InputError(f"threads must be 1 or more, not {threads}.")


# Errors and warnings as a Python user needs them: at their own line, and in Python's syntax.

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_CONSTANTS = {"null": "None", "true": "True", "false": "False"}
# Python keeps one state of warnings for all threads, and overlapping changes would corrupt it.
_ONE_AT_A_TIME = threading.RLock()


def in_python_words(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    @functools.wraps(function)
    def worded(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        with _ONE_AT_A_TIME:
            try:
                with collected_warnings() as noted:
                    result = function(*args, **kwargs)
            except InputError as error:
                error.args = (reworded(str(error)),)
                raise
            for text in noted:
                warnings.warn(reworded(text), stacklevel=_depth_of_caller())
        return result

    return worded


def reworded(message: str) -> str:
    """
    >>> reworded("Experiment 'a': too long. Set `length: shortest` (--length). --grid 128 helps.")
    'too long. Set length="shortest". grid=128 helps.'
    """
    message = re.sub(r"^Experiment '[^']*': | \(--[a-z -]+\)| for their dataset", "", message)
    message = re.sub(r"(?<=\. )--(grid|length) (\S+)", _as_argument, message)
    return re.sub(r"`(\w+): ([^`]+)`", _as_argument, message)


def _as_argument(found: re.Match[str]) -> str:
    key, value = "groups" if found[1] == "group_by" else found[1], found[2]
    is_number = re.fullmatch(r"[\d.]+", value)
    return f"{key}={value}" if is_number else f"{key}=" + _CONSTANTS.get(value, f'"{value}"')


def _depth_of_caller() -> int:
    depth, frame = 0, inspect.currentframe()
    while frame and Path(frame.f_code.co_filename).resolve().is_relative_to(PACKAGE):
        depth, frame = depth + 1, frame.f_back
    return depth


# A caller's inputs become the members of an experiment, checked as the workflow checks them.


@contextlib.contextmanager
def context_of(experiment: Compare, threads: int, *parts: Inputs) -> Iterator[Cohort[Compare]]:
    """With a member for each input, in their order."""
    require_threads(threads)
    names = [name for part in parts for name in part.ids]
    with tempfile.TemporaryDirectory() as scratch:
        cache = MemoryCache(Path(scratch))
        records = _as_records([item for part in parts for item in part.items], names)
        infos = list(map(cache.add, records)) or list(map(RecordInfo, names))
        metadata = [own for part in parts for own in part.facts_with_subjects()]
        members = [
            Member(replace(info, metadata=own, dataset=own.get("dataset", "")), name)
            for info, own, name in zip(infos, metadata, names, strict=True)
        ]
        members = [replace(m, group=m.record.metadata.get("group") or m.group) for m in members]
        require_one_type(members)
        yield Cohort(experiment, members, cache, threads)


def _as_records(items: list[Any], names: list[str]) -> list[Record]:
    are_records = [isinstance(item, Record) for item in items]
    if all(are_records):
        return items
    if any(are_records):
        raise InputError("Records and bare strings are mixed. Code the records with to_symbols.")
    strings = as_symbols(items)
    return [PlainString(name, one, "bytes") for name, one in zip(names, strings, strict=True)]


def as_newcomers(new: Inputs, references: Inputs) -> Inputs:
    """A new record is of a reference's subject if its facts say so, or if it is that record.

    The same id alone is not enough, since files in two folders may share a name.
    """
    pairs = zip(references.items, references.facts_with_subjects(), strict=True)
    known = {identity_of(item): own["subject"] for item, own in pairs if isinstance(item, Record)}
    subjects = [
        metadata.get("subject")
        or (known.get(identity_of(item)) if isinstance(item, Record) else None)
        or f"new/{name}"
        for item, metadata, name in zip(new.items, new.metadata, new.ids, strict=True)
    ]
    return new.with_column("subject", subjects)


def by_group(cohort: Cohort[Compare]) -> Cohort[Compare]:
    """The workflow's order, on which its random draws depend."""
    groups = cohort.groups
    return replace(cohort, members=sorted(cohort.members, key=lambda m: groups.index(m.group)))


def settled(cohort: Cohort[Compare]) -> Cohort[Compare]:
    """It refuses members that cannot be used, settles `shortest`, and warns of confounds."""
    members = _within_limit(cohort)
    experiment = cohort.experiment.for_members(members)
    raise_problems(member_faults(experiment, members, []))
    if members[0].record.key:
        lengths = [cohort.cache.length(member.record, experiment.selection()) for member in members]
        experiment = experiment.settled(members, [lengths])
    return replace(cohort, experiment=experiment, members=members)


def _within_limit(cohort: Cohort[Compare]) -> list[Member]:
    """Artefacts are counted in a record's segment, also if it was chosen beforehand."""
    experiment, cache = cohort.experiment, cohort.cache
    if experiment.max_artefacts is None:
        return cohort.members
    assert isinstance(cache, MemoryCache)
    selections = [
        cache.origins[m.record.key].adding(experiment.selection()) for m in cohort.members
    ]
    placed = [
        replace(m, segment=c.segment) for m, c in zip(cohort.members, selections, strict=True)
    ]
    segments = {selection.segment: selection.definition for selection in selections}
    kept = within_limit(experiment.replace(segments=segments), placed, cache)
    return [replace(member, segment=None) for member in kept]


def refuse_measuring(inputs: Inputs, settings: Mapping[str, Any]) -> None:
    """A table's distances are measured already."""
    needing = [*MEASURING, "max_artefacts", *(["support"] if settings.get("support") else [])]
    keys = [key for key in needing if settings.get(key) is not None]
    if str(settings.get("classifier")).lower() in HRV_CLASSIFIERS:
        keys.append(f"the classifier {settings['classifier']}")
    if inputs.matrix and keys:
        raise InputError(f"A table of distances cannot take {listing(keys)}. Give the records.")


def distances_of(cohort: Cohort[Compare], inputs: Inputs) -> Floats:
    """Between the members, in their order."""
    if not inputs.matrix:
        return gather(cohort).distances
    places = [inputs.ids.index(name) for name in cohort.names]
    return inputs.matrix.values[np.ix_(places, places)]
