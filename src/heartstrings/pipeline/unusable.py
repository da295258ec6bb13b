"""Members that cannot be used: each stops the study, or under `unusable: skip` is left out."""

from collections.abc import Iterable

from heartstrings.cache import Cache
from heartstrings.config.faults import Faults, raise_problems
from heartstrings.errors import InputError
from heartstrings.experiments.experiment import Experiment
from heartstrings.experiments.groups import Member
from heartstrings.pipeline.members import Catalog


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
            cache.length(member.record, variant.cut(member.segment))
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
