"""The statements on the data: their sources, the groups, exclusions and preprocessing."""

from collections import Counter
from collections.abc import Iterator, Mapping
from statistics import median

from heartstrings.analyses.cardiac_age.settings import CardiacAge
from heartstrings.analyses.groups import Filter, Group, Range
from heartstrings.analyses.selection.settings import ModelSelection
from heartstrings.analyses.time_course.settings import TimeCourse
from heartstrings.core.records import GAP_SECONDS, LENGTH_UNITS
from heartstrings.io.dataset import Dataset
from heartstrings.preprocess.artefact_rules import LEVEL_PAIRS
from heartstrings.preprocess.artefacts import MAX_TOLERANCE, MIN_TOLERANCE
from heartstrings.preprocess.ecg.filters import QRS_BAND_HZ, RATE
from heartstrings.preprocess.segments import Segment
from heartstrings.report.methods.statement import Statement, choice, state
from heartstrings.report.summary import FinishedExperiment, MemberSummary


def data_statements(
    finished: FinishedExperiment, datasets: Mapping[str, Dataset]
) -> Iterator[Statement]:
    """State what was analysed, where it came from, how it was grouped and what was excluded."""
    experiment, members, noun = finished.experiment, finished.members, finished.noun
    subjects = len(finished.subjects)
    if subjects < len(members) or finished.data_type == "beats":
        yield state("data.subjects", records=len(members), subjects=subjects, noun=noun)
    else:
        yield state("data.records", records=len(members), noun=noun)
    has_groups = len(finished.sizes) > 1 and not getattr(experiment, "outcome", None)
    if has_groups:
        yield state("data.groups", sizes=dict(finished.sizes), paired=finished.paired_subjects)
    if tested := Counter(member.group for member in finished.everyone if member.is_tested):
        yield state("data.test_groups", sizes=dict(tested), noun=noun)
    for name in dict.fromkeys(member.dataset for member in finished.everyone):
        yield _source(datasets[name], [m for m in finished.everyone if m.dataset == name], noun)
    if experiment.label.startswith(prefix := "stand-in: "):
        yield state("data.stand_in", note=experiment.label.removeprefix(prefix))
    if isinstance(experiment.groups, dict):
        yield from _group_rules(experiment.groups, len(experiment.datasets) > 1, finished)
    elif experiment.group_by and has_groups:
        yield state("data.grouped_by", column=experiment.group_by)
    if finished.data_type == "beats":
        hours = [member.hours for member in finished.everyone]
        marked = [member.rate for member in finished.everyone if not member.channel]
        rates = (min(marked), max(marked)) if marked else None
        yield state(
            "data.duration", median=median(hours), span=(min(hours), max(hours)), rates=rates
        )
    yield from _exclusions(finished)


def _source(dataset: Dataset, members: list[MemberSummary], noun: str) -> Statement:
    count = len({member.record for member in members})
    if simulation := dataset.simulate:
        return state("sources.simulated", count=count, noun=noun, model=simulation.model)
    fields = {"count": count, "noun": noun, "citation": dataset.citation.rstrip(".")}
    if dataset.physionet:
        return state(
            "sources.physionet", database=dataset.physionet, version=dataset.version, **fields
        )
    if dataset.service:
        return state("sources.ncbi", accessions=[member.record for member in members], **fields)
    files, formats = {m.file for m in members}, sorted({m.format for m in members})
    return state("sources.local", files=len(files), formats=formats, **fields)


def _group_rules(
    groups: Mapping[str, Group], names_dataset: bool, finished: FinishedExperiment
) -> Iterator[Statement]:
    for name, rule in groups.items():
        picks = {
            "dataset": (rule.dataset or finished.experiment.dataset) if names_dataset else None,
            "ids": len(rule.ids or ()),
            "conditions": _conditions(rule),
            "excluded": rule.exclude,
            "take": rule.take,
        }
        if name in finished.sizes and any(picks.values()):
            yield state("data.group_rule", group=name, noun=finished.noun, **picks)


def _conditions(rule: Filter) -> list[str]:
    """Word each condition of a filter, as in "age ≥ 50"."""
    conditions = []
    for column, wanted in rule.where.items():
        if isinstance(wanted, Range):
            bounds = {"≥": wanted.min, "≤": wanted.max}.items()
            conditions += [f"{column} {sign} {end:g}" for sign, end in bounds if end is not None]
        else:
            values = wanted if isinstance(wanted, list) else [wanted]
            conditions.append(f"{column} = {' or '.join(values)}")
    return conditions


def _exclusions(finished: FinishedExperiment) -> Iterator[Statement]:
    noun, has_groups = finished.noun, len(finished.sizes) > 1
    by_reason: dict[str, list[str]] = {}
    for entry in finished.skipped:
        code = entry.reason.code
        reason = "too_short" if code.startswith("too_short") else code
        reason = reason if reason in ("too_short", "no_group") else "unusable"
        groups = [group for group in entry.groups if has_groups and group in finished.sizes]
        by_reason.setdefault(reason, []).append(groups[0] if groups else "")
    for notice in finished.notices:
        if notice.code in ("records_without_group", "filter_undecided"):
            by_reason.setdefault("no_group", []).extend([""] * len(notice.fields["records"]))
    for reason, groups in by_reason.items():
        by_group = dict(Counter(filter(None, groups)))
        yield state("data.excluded", reason=reason, count=len(groups), by_group=by_group, noun=noun)
    if (limit := finished.experiment.max_artefacts) is not None and finished.data_type == "beats":
        lost = finished.over_artefact_limit
        by_group = dict(lost) if has_groups else {}
        yield state(
            "data.artefact_limit", limit_pct=100 * limit, count=lost.total(), by_group=by_group
        )


def preprocessing_statements(
    finished: FinishedExperiment, datasets: Mapping[str, Dataset]
) -> Iterator[Statement]:
    """State how the beats were detected, which of them were used, and how they were cleaned."""
    experiment = finished.experiment
    if finished.data_type == "beats":
        if detected := [member for member in finished.everyone if member.channel]:
            rates = [member.rate for member in detected]
            yield state(
                "beats.detected",
                count=len(detected),
                channels=sorted({member.channel for member in detected}),
                rates=(min(rates), max(rates)),
                resampled=RATE,
                band=QRS_BAND_HZ,
            )
        yield from _stretches(finished, datasets)
        yield from _cleaning(finished)
        if experiment.grid:
            yield state("beats.grid", rate=experiment.grid)
    if experiment.length:
        unit = LENGTH_UNITS[finished.data_type]
        yield state("data.length", length=experiment.length, unit=unit, noun=finished.noun)


def _stretches(
    finished: FinishedExperiment, datasets: Mapping[str, Dataset]
) -> Iterator[Statement]:
    """State the parts that events or the sample sheet cut out, and the segments of those."""
    experiment, everyone = finished.experiment, finished.everyone
    rules = ((m.part, datasets[m.dataset].parts.get(m.part)) for m in everyone)
    parts = {name: rule for name, rule in rules if rule}  # a sheet may have a column `part`
    for name, rule in parts.items():
        ends = {"start": rule.start, "end": rule.end, "duration": rule.duration}
        yield state("beats.event_part", name=name, margins=rule.margins, **ends)
    if parts:
        yield state("beats.occurrences")
    if listed := sum(member.has_listed_times for member in everyone):
        yield state("beats.listed_parts", count=listed)
    by_segment: dict[str, dict[str, None]] = {}
    for member in everyone:
        by_segment.setdefault(member.segment or experiment.segment, {})[member.group] = None
    if isinstance(experiment, CardiacAge) and experiment.conditions:
        by_segment = {}
        for name, condition in experiment.conditions.items():
            by_segment.setdefault(condition.segment or experiment.segment, {})[name] = None
    for name, groups in by_segment.items():
        segment, users = experiment.segment_named(name), list(groups) * (len(by_segment) > 1)
        if users or not segment.is_whole or not (parts or listed or experiment.length):
            yield _segment(segment, users)


def _segment(segment: Segment, groups: list[str]) -> Statement:
    if segment.is_whole:
        return state("segments.whole", groups=groups)
    if segment.rule:
        return state("segments.by_rate", groups=groups, rule=segment.rule, hours=segment.rule_hours)
    start = {"clock": segment.clock, "offset": segment.offset_hours}
    return state("segments.by_time", groups=groups, hours=segment.hours, **start)


def _cleaning(finished: FinishedExperiment) -> Iterator[Statement]:
    experiment, everyone = finished.experiment, finished.everyone
    beats: str = experiment.beats
    if isinstance(experiment, TimeCourse) and beats == "all":
        beats = "normal"
    choices = experiment.beat_choices if isinstance(experiment, ModelSelection) else None
    tolerance = 100 * MIN_TOLERANCE, 100 * MAX_TOLERANCE
    artefacts = state("beats.artefacts", window=LEVEL_PAIRS, tolerance_pct=tolerance)
    labelled = sum(member.has_labels for member in everyone)
    gaps = state("beats.gaps_and_labels", gap=GAP_SECONDS, labelled=labelled)
    steps = {"all": [], "normal": [gaps], "clean": [artefacts, gaps]}
    stated = [] if choices else steps[beats]
    if not choices:
        yield from [choice("cleaning", beats), *stated]
    if stated and experiment.beats != "all":
        removed = [100 * member.removed_share for member in everyone]
        yield state("beats.removed", median_pct=median(removed), max_pct=max(removed))
    further = [step for step in steps["clean"] if step not in stated]
    if further and finished.measured_hrv:
        yield from [state("beats.clean_for_hrv"), *further]
    elif further and experiment.max_artefacts is not None:
        yield artefacts
