"""The setting `max_artefacts`: leaving out the members that have too many."""

import contextlib
import warnings
from collections import Counter

from heartstrings.cache import Cache
from heartstrings.errors import InputError, listing
from heartstrings.experiments.experiment import Experiment
from heartstrings.experiments.groups import Member
from heartstrings.records import Recording
from heartstrings.segment.artefacts import find_artefacts
from heartstrings.segment.windows import inside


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
    for segment in {one.cut(member.segment).definition for one in experiment.variants().values()}:
        with contextlib.suppress(InputError):  # a record that is too short is told of later
            own = is_artefact[inside(recording, segment)]
            shares.append(float(own.sum() / max(len(own), 1)))
    return max(shares)
