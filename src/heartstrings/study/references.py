"""A cohort as the references of new records. What a study has finished is not done again."""

import functools
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from heartstrings.analyses.cohort import Cohort
from heartstrings.analyses.compare.prediction import (
    predict_groups,
    predict_outcomes,
    require_known_subjects,
)
from heartstrings.analyses.compare.settings import Compare
from heartstrings.analyses.groups import Member, require_one_type
from heartstrings.analyses.method import METHOD_KEYS
from heartstrings.core.notices import collected_notices, emit, listing, warn
from heartstrings.core.records import RecordInfo
from heartstrings.io.tables import by_variant
from heartstrings.preprocess.cache import Cache
from heartstrings.study.sources import (
    OpenedCohort,
    Options,
    Source,
    method_text,
    open_cohort,
    shared_segment,
)


class Assignment(NamedTuple):
    """The groups that new records were assigned to, or the outcomes predicted for them."""

    table: pd.DataFrame
    notes: list[str]
    """Sentences on where the references are from, and on the method."""


def open_references(
    path: Path,
    options: Options,
    settings: Mapping[str, Any],
    cache: Cache,
    experiment_name: str | None,
    threads: int,
) -> OpenedCohort[Compare]:
    """Select the references in a study, a sample sheet or a folder."""
    source = Source([path], options, is_labelled=True)
    # The options are meant for the new files too. A study that has run needs none of them.
    if (study := source.study()) and (experiments := study.experiments(Compare)):
        source = replace(source, options={}) if study.has_been_run else source
        chosen = experiments.get(experiment_name or next(iter(experiments)))
        if chosen and chosen.outcome and "group_by" not in settings:
            settings = {"outcome": chosen.outcome, **settings}
    return open_cohort(source, Compare, settings, cache, experiment_name, threads)


def read_new_records(
    opened: OpenedCohort[Compare], paths: Sequence[Path], options: Options
) -> tuple[list[RecordInfo], list[str]]:
    """Read new records as the references were read. Also say which options the study has added."""

    @functools.cache
    def options_for(suffix: str) -> dict[str, Any]:
        return {k: v for k, v in _reading_options(opened, suffix).items() if k not in options}

    content = {"content": opened.cohort.members[0].record.content}
    source = Source(paths, content | dict(options), lambda path: options_for(path.suffix.lower()))
    records, by_options = source.usable_records(opened.cohort.cache), defaultdict(list)
    for record in records:
        added = options_for(_suffix(record)).items()
        by_options[", ".join(f"{key} {value}" for key, value in added)].append(record.id)
    return records, [
        f"As in the study, {listing(ids)} was read with {added}."
        for added, ids in by_options.items()
        if added
    ]


def predict_new(
    opened: OpenedCohort[Compare], records: Sequence[RecordInfo], named_subjects: Iterable[str] = ()
) -> Assignment:
    """Assign new records. `named_subjects` are those that the user has said they are of."""
    references, method, statistics = opened.cohort, opened.method, None
    require_known_subjects(named_subjects, references)
    new = _new_members(references, records)
    require_one_type([*references.members, *new])
    shorter = _shorter_than_all(opened, new)
    if shorter:
        experiment = references.experiment.replace(length=shorter[1])
        references = replace(references, experiment=experiment)

    if method and opened.all_variants:
        fields: dict[str, Any] = {"name": method.experiment.name, "config": method.opened.config}
        if method.changes or method.is_unclassified:
            warn(
                "study_method_changed",
                changes=method.changes,
                is_unclassified=method.is_unclassified,
                is_both=method.is_unclassified and method.changes,
                **fields,
            )
        elif shorter:
            warn("study_length_changed", record=shorter[0], length=shorter[1], **fields)
        elif (tables := method.opened.finished(opened.all_variants)) is None:
            warn("study_results_stale", command=method.opened.run_command, **fields)
        else:
            index = method.variant_in(opened.all_variants.experiment)
            arrays = {name: array[index : index + 1] for name, array in tables["arrays"].items()}
            references = replace(references, arrays=arrays)
            role = "outcome_accuracy" if references.experiment.outcome else "statistics"
            statistics = list(by_variant(tables[role]).values())[index]

    notes = [method.origin_text("references")] if method else []
    if not references.experiment.outcome:
        notes.append(method_text(references, (*METHOD_KEYS, "classifier")))
        return Assignment(predict_groups(references, new, statistics), notes)
    notes.append(method_text(references, METHOD_KEYS))
    with collected_notices() as notices:
        table = predict_outcomes(references, new, statistics)
        if method and all(key != "outcome" for key, *_ in method.changes):
            table = _with_groups(table, references, new)
    emit(dict.fromkeys(notices))
    return Assignment(table, notes)


def _with_groups(
    table: pd.DataFrame, references: Cohort[Compare], new: list[Member]
) -> pd.DataFrame:
    """Also assign the new records, if the members of an experiment with an outcome have groups."""
    sizes = Counter(group for group, _ in {(m.group, m.subject) for m in references.members})
    if len(sizes) < 2 or min(sizes.values()) < 2:
        return table
    experiment = references.experiment.replace(outcome=None, evaluation="leave_one_out")
    assigned = predict_groups(replace(references, experiment=experiment), new)
    return assigned.join(table.drop(columns="record"))


def _new_members(references: Cohort[Compare], records: Sequence[RecordInfo]) -> list[Member]:
    default = references.experiment.segment
    segments = list(dict.fromkeys(member.segment or default for member in references.members))
    if len(segments) > 1:
        warn("group_segments_differ", segments=segments, used=default)
    return [Member(record, record.id, segment=shared_segment(references)) for record in records]


def _shorter_than_all(opened: OpenedCohort[Compare], new: list[Member]) -> tuple[str, int] | None:
    """Return the name and length of a new record that lowers `length: shortest`, or None."""
    references = opened.cohort
    if opened.requested.length != "shortest":
        return None
    full_length = replace(references, experiment=references.experiment.replace(length=None))
    shortest = min(new, key=full_length.length)
    length, common = full_length.length(shortest), references.experiment.length
    return (shortest.name, length) if isinstance(common, int) and length < common else None


def _suffix(record: RecordInfo) -> str:
    return Path(record.metadata.get("file", "")).suffix.lower()


def _reading_options(opened: OpenedCohort[Compare], suffix: str) -> dict[str, Any]:
    """Return the study's reading options for a new file. Most hold only for the same suffix."""
    if not opened.method:
        return {}
    members, datasets = opened.cohort.members, opened.method.opened.study.datasets
    alike = [member for member in members if _suffix(member.record) == suffix]
    names = dict.fromkeys(member.record.dataset for member in alike or members)
    first, *others = (datasets[n].read_options.model_dump(exclude_defaults=True) for n in names)
    return {
        key: value
        for key, value in first.items()
        if (alike or key in ("content", "contigs"))
        and all(other.get(key) == value for other in others)
    }
