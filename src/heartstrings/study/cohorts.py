"""From an experiment and a catalog of records to a checked cohort. Every front end comes here."""

import contextlib
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from heartstrings.analyses.cohort import Cohort
from heartstrings.analyses.experiment import Experiment, ExperimentT
from heartstrings.analyses.groups import Member, require_one_type
from heartstrings.analyses.method import METHOD_KEYS, DistanceExperiment
from heartstrings.analyses.quality import check_quality
from heartstrings.core.errors import InputError, raise_problems
from heartstrings.core.matrix import DistanceMatrix
from heartstrings.core.notices import (
    Notice,
    collected_notices,
    emit,
    listing,
    merge_similar,
    suggest,
    warn,
)
from heartstrings.core.records import Recording
from heartstrings.io.simulation import true_newick
from heartstrings.preprocess.artefacts import find_artefacts
from heartstrings.preprocess.cache import Cache
from heartstrings.preprocess.segments import inside
from heartstrings.stats.settings import HRV_CLASSIFIERS
from heartstrings.study.config import Study
from heartstrings.study.faults import Faults
from heartstrings.study.load import data_label
from heartstrings.study.members import Catalog, members_of, takes_any_recording


def select_cohort(
    experiment: ExperimentT, catalog: Catalog, cache: Cache, faults: Faults
) -> Cohort[ExperimentT] | None:
    """Select an experiment's members, check them, and resolve the settings that depend on them.

    Return None if it cannot run, with the reasons in `faults`. Where the catalog lacks one of its
    datasets, only the config is checked. Of records that were not read, only the metadata is.
    """
    try:
        if takes_any_recording(experiment):
            members = _every_recording(experiment, catalog)
            return Cohort(experiment.for_members(members), members, cache) if members else None
        if not all(catalog.get(name) for name in experiment.datasets):
            raise_problems(experiment.size_faults(_stated_sizes(experiment)))
            return None
        chosen, tested = _chosen(experiment, catalog, faults)
        members, tested = (_usable(experiment, part, cache, faults) for part in (chosen, tested))
        if experiment.is_phylogeny:
            kept = {member.name for member in members}
            experiment = experiment.replace(missing=[m.name for m in chosen if m.name not in kept])
        members, tested = (_within_limit(experiment, part, cache) for part in (members, tested))
        experiment = experiment.for_members(members)
        raise_problems(_member_faults(experiment, members, tested))
        cohort = Cohort(experiment, members, cache, tested=tested)
        if not all(member.record.key for member in cohort.everyone):
            return cohort
        lengths = [_lengths(variant, faults) for variant in cohort.variants().values()]
        return replace(cohort, experiment=experiment.resolved(cohort.everyone, lengths))
    except InputError as error:
        faults.add(("experiments", experiment.name), error)
        return None


def require_cohort(
    experiment: ExperimentT,
    catalog: Catalog,
    cache: Cache,
    faults: Faults,
    threads: int = 1,
    *,
    checks_quality: bool = True,
) -> Cohort[ExperimentT]:
    """Select the cohort of a single command or function, and raise or warn as a run would.

    That includes the warnings on quality, which in a run come from the overview.
    """
    cohort = select_cohort(experiment, catalog, cache, faults)
    faults.report()
    if cohort is None:
        raise InputError("There are no records. Check the files that the dataset names.")
    if checks_quality:
        everyone = [record for records in catalog.values() for record in records]
        check_quality(everyone, cache, can_clean=experiment.beats != "clean")
    return replace(cohort, threads=threads)


def select_all(study: Study, catalog: Catalog, faults: Faults) -> list[Cohort[Experiment]]:
    """Select the cohorts of all of a study's experiments that can run."""
    cohorts = []
    for name, experiment in study.experiments.items():
        if name in study.papers and why_too_few(experiment, catalog):
            continue
        with collected_notices() as notices:
            cohort = select_cohort(experiment, catalog, Cache(study.work), faults)
        emit(replace(notice, experiment=name) for notice in notices)
        if cohort:
            cohorts.append(with_origin(cohort, study))
    _note_unused(catalog, study.experiments.values(), faults)
    return cohorts


def with_origin(cohort: Cohort[ExperimentT], study: Study) -> Cohort[ExperimentT]:
    """Add what the datasets tell of the members: their label, or the tree they evolved along."""
    experiment = cohort.experiment
    datasets = [study.datasets[member.record.dataset] for member in cohort.everyone]
    if takes_any_recording(experiment):
        experiment = experiment.replace(label=data_label(experiment, datasets))
    simulation = datasets[0].simulate
    if len(experiment.datasets) == 1 and simulation and simulation.model == "genome":
        experiment = experiment.replace(simulated_tree=true_newick(simulation))
    return replace(cohort, experiment=experiment)


def why_too_few(experiment: Experiment, catalog: Catalog) -> str:
    """Say which records are missing, if so many were skipped that no tree can be built."""
    records = [record for name in experiment.datasets for record in catalog[name]]
    skipped = [record.id for record in records if record.fault and record.may_skip]
    if experiment.is_phylogeny and skipped and len(records) - len(skipped) < 3:
        return f"a tree needs three records, and {listing(skipped, 20)} could not be obtained"
    return ""


# Cohorts of a user's matrix


def refuse_method_settings(settings: Mapping[str, Any], *further: str) -> None:
    """Raise an InputError for settings that need the records, where only distances are given."""
    of_records = (*METHOD_KEYS, "max_artefacts", "frequency_bands", *further)
    keys = [key for key in of_records if settings.get(key) is not None]
    keys += ["support"] if settings.get("support") else []
    if str(settings.get("classifier")).lower() in HRV_CLASSIFIERS:
        keys.append(f"the classifier {settings['classifier']}")
    if keys:
        raise InputError(
            f"A table of distances cannot take {listing(keys)}: that needs the recordings or "
            "sequences themselves. Give the records, or remove that setting."
        )


def with_distances(cohort: Cohort[ExperimentT], matrix: DistanceMatrix) -> Cohort[ExperimentT]:
    """Give a cohort its members' distances from a matrix."""
    index_of = {name: index for index, name in enumerate(matrix.ids)}
    indices = [index_of[member.record.id] for member in cohort.members]
    values = matrix.values[np.ix_(indices, indices)]
    np.fill_diagonal(values, 0)
    return replace(cohort, arrays={"distances": values[None]})


# Choosing the members


def _every_recording(experiment: Experiment, catalog: Catalog) -> list[Member]:
    records = [
        r for name in experiment.datasets for r in catalog.get(name, ()) if not r.is_sequence
    ]
    is_unique = len({record.id for record in records}) == len(records)
    return [Member(r, r.id if is_unique else f"{r.id}:{r.dataset}", r.dataset) for r in records]


def _chosen(
    experiment: Experiment, catalog: Catalog, faults: Faults
) -> tuple[list[Member], list[Member]]:
    """Return the members of the groups, and those of the test groups."""
    try:
        tested = experiment.tested_groups()
        members = members_of(experiment, experiment.groups, catalog)
        return members, members_of(experiment, tested, catalog) if tested else []
    except InputError:  # then any unreadable file may be a member
        for record in (record for name in experiment.datasets for record in catalog[name]):
            if record.fault:
                faults.add_unusable(record, record.fault)
        raise


def _usable(
    experiment: Experiment, members: list[Member], cache: Cache, faults: Faults
) -> list[Member]:
    """Drop the skipped members. One that stops the study stays, so that the checks can go on."""
    kept = []
    for member in members:
        record, reason = member.record, member.record.fault
        if record.key and record.may_skip and not reason:
            reason = _why_too_short(experiment, member, cache)
        if reason:
            faults.add_unusable(record, reason, member.group, experiment.name)
        if not reason or (member.group and not record.may_skip):
            kept.append(member)
    groups = dict.fromkeys(member.group for member in members if member.group)
    if not kept and list(groups) == ["all"]:
        raise InputError("no usable record is left.")
    if not (experiment.is_phylogeny and kept):
        lost = (name for name in groups if name not in {member.group for member in kept})
        raise_problems(
            f"no record of the group '{name}' can be used. Correct its files." for name in lost
        )
    return kept


def _why_too_short(experiment: Experiment, member: Member, cache: Cache) -> Notice | None:
    try:
        for variant in experiment.variants().values():
            cache.length(member.record, variant.selection(member.segment))
    except InputError as error:
        return error.notices[0]
    return None


def _note_unused(catalog: Catalog, experiments: Iterable[Experiment], faults: Faults) -> None:
    """Add each unreadable record that no experiment has asked for.

    It stops the study only if nothing but an overview uses its dataset.
    """
    asked = {name for e in experiments if not e.TAKES_ANY_RECORDING for name in e.datasets}
    for name, records in catalog.items():
        for record in records:
            if record.fault and not faults.has_noted(record):
                faults.add_unusable(record, record.fault, is_needed=name not in asked)


def _within_limit(experiment: Experiment, members: list[Member], cache: Cache) -> list[Member]:
    """Drop the members over `max_artefacts` with a warning, but refuse to empty a group."""
    if (limit := experiment.max_artefacts) is None:
        return members
    shares = {member.name: _artefact_share(experiment, member, cache) for member in members}
    kept = [member for member in members if shares[member.name] <= limit]
    sizes = Counter(member.group for member in members)
    lost = sizes - Counter(member.group for member in kept)
    if emptied := [group for group in sizes if lost[group] == sizes[group]]:
        raise InputError(
            f"every record of the group '{emptied[0]}' has more than {100 * limit:g} % artefacts. "
            "Raise `max_artefacts`, or remove the group."
        )
    if lost:
        warn(
            "artefact_limit",
            limit_pct=100 * limit,
            by_group=[(lost[group], size, group) for group, size in sizes.items()],
            shares_pct={name: 100 * share for name, share in shares.items() if share > limit},
        )
    return kept


def _artefact_share(experiment: Experiment, member: Member, cache: Cache) -> float:
    """Return the largest proportion in any variant's segment, since all variants have one
    cohort."""
    recording = cache.record(member.record) if member.record.key else None
    if not isinstance(recording, Recording):
        return 0.0
    selections = (variant.selection(member.segment) for variant in experiment.variants().values())
    is_artefact, shares = find_artefacts(recording) > 0, [0.0]
    for segment in {cache.source(member.record, s)[1].definition for s in selections}:
        with contextlib.suppress(InputError):  # a record that is too short is reported later
            in_segment = is_artefact[inside(recording, segment)]
            shares.append(float(in_segment.sum() / max(len(in_segment), 1)))
    return max(shares)


# Checking them


def _stated_sizes(experiment: Experiment) -> dict[str, int]:
    """Return the most members that each group can have, where the config alone tells."""
    sizes, rules = {}, experiment.groups if isinstance(experiment.groups, dict) else {}
    for name, group in rules.items():
        if group.take:
            sizes[name] = group.take[1] - group.take[0] + 1
        elif group.ids is not None:
            sizes[name] = len(group.ids)
    return sizes


def _member_faults(
    experiment: Experiment, members: list[Member], tested: list[Member]
) -> Iterator[str]:
    sizes = Counter(group for group, _ in dict.fromkeys((m.group, m.subject) for m in members))
    yield from experiment.size_faults(sizes)
    listed = {member.group for member in members if member.is_reference}
    if listed and listed != set(sizes):
        yield "either every group lists its `references`, or none does."
    for group in dict.fromkeys(member.group for member in tested if member.group not in sizes):
        yield f"the test group '{group}' is not one of the groups. {suggest(group, sizes)}"
    if shared := {member.subject for member in members} & {member.subject for member in tested}:
        yield (
            f"{min(shared)} is in both `groups` and `test_groups`. Remove that subject from one "
            "of them."
        )
    try:
        if isinstance(experiment, DistanceExperiment):
            require_one_type([*members, *tested])
    except InputError as error:
        yield str(error)
    else:
        yield from experiment.member_faults(members)


def _lengths(cohort: Cohort[Experiment], faults: Faults) -> list[int]:
    """Count the selected intervals or letters of everyone, and raise for all who have too few."""
    lengths, problems = [], []
    for member in cohort.everyone:
        try:
            lengths.append(cohort.length(member))
        except InputError as error:
            problems += error.notices
    if problems:
        raise InputError(*merge_similar(problems), *faults.skip_hint())
    return lengths
