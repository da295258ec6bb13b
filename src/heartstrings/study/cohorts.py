"""From an experiment and a catalog of records to a checked cohort."""

import contextlib
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator

from heartstrings.analyses.experiment import Experiment
from heartstrings.analyses.groups import Member
from heartstrings.core.alike import merged
from heartstrings.core.errors import InputError, raise_problems
from heartstrings.core.notices import listing, suggest
from heartstrings.core.records import Recording
from heartstrings.io.simulation import true_newick
from heartstrings.preprocess.artefacts import find_artefacts
from heartstrings.preprocess.cache import Cache
from heartstrings.preprocess.segments import inside
from heartstrings.study.config import Study
from heartstrings.study.faults import MAY_SKIP, Faults
from heartstrings.study.jobs import CohortSpec
from heartstrings.study.load import data_label
from heartstrings.study.members import Catalog, members_of

# Members that cannot be used: each stops the study, or under `unusable: skip` is left out.


def usable(
    experiment: Experiment, members: list[Member], faults: Faults, cache: Cache | None
) -> list[Member]:
    """One that stops the study stays, so that the other checks can go on."""
    kept = []
    for member in members:
        record, reason = member.record, member.record.fault
        if cache and record.may_skip and not reason:
            reason = _too_short(experiment, member, cache)
        if reason:
            faults.add_unusable(record, reason, member.group, experiment.name)
        if not reason or (member.group and not record.may_skip):
            kept.append(member)
    left = {member.group for member in kept}
    lost = dict.fromkeys(m.group for m in members if m.group and m.group not in left)
    if not (experiment.is_phylogeny and kept):
        raise_problems(f"no record of the group '{name}' can be used. Mend them." for name in lost)
    return kept


def _too_short(experiment: Experiment, member: Member, cache: Cache) -> str:
    try:
        for variant in experiment.variants().values():
            cache.length(member.record, variant.selection(member.segment))
    except InputError as error:
        return str(error)
    return ""


def note_unused(catalog: Catalog, experiments: Iterable[Experiment], faults: Faults) -> None:
    """An unreadable record that no experiment asked for stops nothing, but is listed."""
    asked = {name for one in experiments if not one.TAKES_ANY_RECORDING for name in one.datasets}
    for name, records in catalog.items():
        for record in records:
            if record.fault and not faults.has_noted(record):
                faults.add_unusable(record, record.fault, is_needed=name not in asked)


# The setting `max_artefacts`: leaving out the members that have too many.


def within_limit(experiment: Experiment, members: list[Member], cache: Cache) -> list[Member]:
    """It warns of those that it leaves out, and refuses to empty a group."""
    if (limit := experiment.max_artefacts) is None:
        return members
    shares = {member.name: _worst_share(experiment, member, cache) for member in members}
    kept = [member for member in members if shares[member.name] <= limit]
    sizes = Counter(member.group for member in members)
    lost = sizes - Counter(member.group for member in kept)
    too_many = f"more than {100 * limit:g} % artefacts"
    if emptied := [group for group in sizes if lost[group] == sizes[group]]:
        cure = "Raise `max_artefacts`, or leave the group out."
        raise InputError(f"every record of the group '{emptied[0]}' has {too_many}. {cure}")
    if lost:
        counts = listing(f"{lost[group]} of {sizes[group]} in {group}" for group in sizes)
        names = (f"{name} ({100 * own:.1f} %)" for name, own in shares.items() if own > limit)
        warnings.warn(
            f"Experiment '{experiment.name}': `max_artefacts` leaves out the records with "
            f"{too_many}: {counts}. They are {listing(names, 30)}.",
            stacklevel=2,
        )
    return kept


def _worst_share(experiment: Experiment, member: Member, cache: Cache) -> float:
    """Over the segments that the variants use, since all of them have the same members."""
    recording = cache.record(member.record) if member.record.key else None
    if not isinstance(recording, Recording):
        return 0.0
    is_artefact, shares = find_artefacts(recording) > 0, [0.0]
    for segment in {
        one.selection(member.segment).definition for one in experiment.variants().values()
    }:
        with contextlib.suppress(InputError):  # a record that is too short is told of later
            own = is_artefact[inside(recording, segment)]
            shares.append(float(own.sum() / max(len(own), 1)))
    return max(shares)


# From a study and its records to the members of each experiment, all checked.


def select_all(study: Study, catalog: Catalog, faults: Faults) -> list[CohortSpec]:
    """The experiments that can run."""
    cohorts = []
    for experiment in study.experiments.values():
        if experiment.name in study.papers and why_too_few(experiment, catalog):
            continue
        cohort = select_members(experiment, catalog, faults, Cache(study.work))
        if cohort and not _takes_any_recording(experiment):
            cohort = settle(cohort, Cache(study.work), faults)
        if cohort:
            cohorts.append(with_origin(cohort, study))
    note_unused(catalog, study.experiments.values(), faults)
    return cohorts


def why_too_few(experiment: Experiment, catalog: Catalog) -> str:
    """Says which records are missing, if so many were skipped that no tree can be built."""
    records = [record for name in experiment.datasets for record in catalog[name]]
    skipped = [record.id for record in records if record.fault and record.may_skip]
    if experiment.is_phylogeny and skipped and len(records) - len(skipped) < 3:
        return f"a tree needs three records, and {listing(skipped, 20)} could not be had"
    return ""


def select_members(
    experiment: Experiment, catalog: Catalog, faults: Faults, cache: Cache | None = None
) -> CohortSpec | None:
    """Where the catalog lacks one of its datasets, only the config is checked.

    Without a cache no record is opened, and none is left out for its artefacts.
    """
    try:
        if _takes_any_recording(experiment):
            members = _every_recording(experiment, catalog)
            return CohortSpec(experiment=experiment, members=members) if members else None
        if not all(catalog.get(name) for name in experiment.datasets):
            raise_problems(experiment.size_faults(_stated_sizes(experiment)))
            return None
        chosen, tested = _chosen(experiment, catalog, faults)
        members, tested = (usable(experiment, own, faults, cache) for own in (chosen, tested))
        if experiment.is_phylogeny:
            kept = {member.name for member in members}
            experiment = experiment.replace(missing=[m.name for m in chosen if m.name not in kept])
        if cache:
            members, tested = (within_limit(experiment, own, cache) for own in (members, tested))
        experiment = experiment.for_members(members)
        raise_problems(member_faults(experiment, members, tested))
        return CohortSpec(experiment=experiment, members=members, tested=tested)
    except InputError as error:
        faults.add(("experiments", experiment.name), error)
        return None


def _chosen(
    experiment: Experiment, catalog: Catalog, faults: Faults
) -> tuple[list[Member], list[Member]]:
    """The members and the tested. If they cannot be told, any unreadable file may be one."""
    try:
        tested = experiment.tested_groups()
        members = members_of(experiment, experiment.groups, catalog)
        return members, members_of(experiment, tested, catalog) if tested else []
    except InputError:
        for record in (r for name in experiment.datasets for r in catalog[name] if r.fault):
            faults.add_unusable(record, record.fault)
        raise


def settle(cohort: CohortSpec, cache: Cache, faults: Faults) -> CohortSpec | None:
    """Refuse records too short for their segment, settle `shortest`, and warn of confounds."""
    experiment, everyone = cohort.experiment, cohort.everyone
    if not all(member.record.key for member in everyone):
        return None
    try:
        lengths = [_lengths(one, everyone, cache) for one in experiment.variants().values()]
        return cohort.replace(experiment=experiment.settled(everyone, lengths))
    except InputError as error:
        faults.add(("experiments", experiment.name), error)
        return None


def _lengths(experiment: Experiment, members: list[Member], cache: Cache) -> list[int]:
    lengths, problems = [], []
    for member in members:
        try:
            lengths.append(cache.length(member.record, experiment.selection(member.segment)))
        except InputError as error:
            problems.append(str(error))
    if problems:
        raise_problems([*merged(problems), f"{MAY_SKIP}."])
    return lengths


def _takes_any_recording(experiment: Experiment) -> bool:
    return experiment.TAKES_ANY_RECORDING and not experiment.groups


def _every_recording(experiment: Experiment, catalog: Catalog) -> list[Member]:
    records = [
        r for name in experiment.datasets for r in catalog.get(name, ()) if not r.is_sequence
    ]
    is_unique = len({record.id for record in records}) == len(records)
    return [Member(r, r.id if is_unique else f"{r.id}:{r.dataset}", r.dataset) for r in records]


def with_origin(cohort: CohortSpec, study: Study) -> CohortSpec:
    """Add what the datasets tell of the members: their label, or the tree they evolved along."""
    experiment = cohort.experiment
    datasets = [study.datasets[member.record.dataset] for member in cohort.everyone]
    if _takes_any_recording(experiment):
        experiment = experiment.replace(label=data_label(experiment, datasets))
    simulation = datasets[0].simulate
    if len(experiment.datasets) == 1 and simulation and simulation.model == "genome":
        experiment = experiment.replace(simulated_tree=true_newick(simulation))
    return cohort.replace(experiment=experiment)


def _stated_sizes(experiment: Experiment) -> dict[str, int]:
    """The most members that each group can have, where the config alone tells."""
    sizes, rules = {}, experiment.groups if isinstance(experiment.groups, dict) else {}
    for name, group in rules.items():
        if group.take:
            sizes[name] = group.take[1] - group.take[0] + 1
        elif group.ids is not None:
            sizes[name] = len(group.ids)
    return sizes


def member_faults(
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
        yield f"{min(shared)} is both developed and tested on. Keep `test_groups` apart."
    held = sorted({m.record.data_type for m in (*members, *tested) if m.record.key})
    if len(held) > 1:
        mixed = "recordings and sequences" if held == ["DNA", "beats"] else " and ".join(held)
        yield f"mixes {mixed}. Give each their own experiment."
    else:
        yield from experiment.member_faults(members)
