"""Whether an experiment's groups can bear what it asks of them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from statistics import median

from heartstrings.choices import STRING_METRICS
from heartstrings.errors import suggest
from heartstrings.experiments.experiment import Experiment
from heartstrings.experiments.kinds import kinds
from heartstrings.pipeline.members import Member
from heartstrings.read.text.decoding import folded

_MUCH_LONGER = 1.25


def stated_sizes(experiment: Experiment) -> dict[str, int]:
    """The most members that each group can have, where the config alone tells."""
    groups = experiment["groups"] if isinstance(experiment["groups"], dict) else {}
    return {
        name: group["take"][1] - group["take"][0] + 1 if "take" in group else len(group["ids"])
        for name, group in groups.items()
        if "take" in group or "ids" in group
    }


def size_faults(experiment: Experiment, sizes: dict[str, int]) -> Iterator[str]:
    groups = experiment["groups"] if isinstance(experiment["groups"], dict) else {}
    for variant in experiment.variants().values():
        evaluation = variant.settings.get("evaluation")
        for group, size in sizes.items():
            listed = evaluation == "fixed" and groups.get(group, {}).get("references")
            drawn = evaluation in ("fixed", "random")
            references = len(listed) if listed else variant["references"] if drawn else 0
            if size < 2 and (evaluation or "group_count" in kinds()[experiment.kind]):
                yield (
                    f"group '{group}' has only one subject, who has nobody to be compared with. "
                    "Add members, or leave the group out."
                )
            elif references >= size:
                yield (
                    f"group '{group}' has {size} members, too few for {references} references and "
                    f"one to test. Lower `references` to {size - 1}."
                )


def member_faults(
    experiment: Experiment, members: Sequence[Member], tested: Sequence[Member]
) -> Iterator[str]:
    settings = experiment.settings
    sizes = Counter(group for group, _ in dict.fromkeys((m.group, m.subject) for m in members))
    yield from size_faults(experiment, sizes)
    exactly = kinds()[experiment.kind].get("group_count")
    if exactly and len(sizes) != exactly:
        yield f"needs exactly {exactly} groups, and has {len(sizes)}. List them under `groups`."
    if settings.get("evaluation") and len(sizes) < 2:
        yield (
            "classifying needs two groups or more. Fill in the sheet's `group` column, or set "
            "`evaluation: null` for the matrix and the tree alone."
        )
    if settings.get("tree") and len(members) < 3:
        yield "a tree needs three records or more. Add records, or set `tree: false`."
    listed = {member.group for member in members if member.is_reference}
    if listed and listed != set(sizes):
        yield "either every group lists its `references`, or none does."
    for group in dict.fromkeys(m.group for m in tested if m.group not in sizes):
        yield f"the test group '{group}' is not one of the groups. {suggest(group, sizes)}"
    if shared := {m.subject for m in members} & {m.subject for m in tested}:
        yield f"{min(shared)} is both developed and tested on. Keep `test_groups` apart."
    yield from _type_faults(experiment, [*members, *tested])
    names = [*sizes, *(member.name for member in members)]
    known = set(map(folded, names))
    named = [
        *(settings.get("outgroup") or ()),
        *(n for c in (settings.get("clades") or {}).values() for n in c),
    ]
    for name in (name for name in named if folded(name) not in known):
        yield f"'{name}' is neither a group nor a member. {suggest(name, names)}"


def _type_faults(experiment: Experiment, members: Sequence[Member]) -> Iterator[str]:
    is_dna = {member.entry.sampling_hz is None for member in members if member.entry.key}
    if len(is_dna) > 1:
        yield "mixes recordings and sequences. Give each their own experiment."
    elif is_dna == {True}:
        for variant in experiment.variants().values():
            if variant.kind != "compare" or variant["metric"] not in STRING_METRICS:
                yield "has sequences, which take only the kind compare with lz or lz-max."
            elif variant["classifier"] == "joint":
                yield "has sequences, but the classifier joint needs HRV measures. Choose another."


def confound_warnings(
    experiment: Experiment, members: Sequence[Member], lengths: Sequence[int]
) -> Iterator[str]:
    """`lengths` are those of the members' segments."""
    varied = experiment.settings.get("vary") or {}
    groups: dict[str, list[int]] = {}
    for place, member in enumerate(members):
        groups.setdefault(member.group, []).append(place)
    if len(groups) < 2 or not experiment.settings.get("evaluation"):
        return
    rates = {g: median(members[p].entry.sampling_hz or 0 for p in ps) for g, ps in groups.items()}
    if len(set(rates.values())) > 1 and not experiment["grid"] and "grid" not in varied:
        yield (
            f"the groups differ in sampling rate ({_by_group(rates)} Hz), and the distance picks "
            f"that up. Set `grid: {min(rates.values()):g}` to put all beats on one grid."
        )
    sizes = {group: median(lengths[place] for place in places) for group, places in groups.items()}
    if max(sizes.values()) > _MUCH_LONGER * min(sizes.values()) and "length" not in varied:
        yield (
            f"the groups differ in length (medians {_by_group(sizes)}), and the distance picks "
            "that up. Set `length: shortest` to cut all to one length."
        )


def _by_group(values: dict[str, float]) -> str:
    return ", ".join(f"{group} {value:.7g}" for group, value in values.items())
