"""Which small jobs share one submission to a cluster, where each costs about a minute of waiting.

When a job fails, Snakemake discards all that its group made. So no group spans two folders.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from heartstrings.analyses.resources import Resources
from heartstrings.study.jobs import Plan

# A resource of which each job takes one, so that its limit says how many of a group run at once.
LANES = "lanes"
_MOST_MINUTES_OF_GROUP = 120
_MOST_MINUTES_OF_JOB = 30
_MOST_MEGABYTES_OF_JOB = 2000
_MOST_GROUPS_OF_LABEL = 200
_STAGES = ("matrix", "classify", "tree", "analysis")


class GroupedJob(NamedTuple):
    rule: str
    name: str
    resources: Resources


Chain = Sequence[GroupedJob]
"""Jobs that stay together, since a group cannot wait for a job that waits for the group."""
JobGroups = dict[tuple[str, str], str]
"""The group of each job that has one, by its rule and name."""


def groups_for_reading(batches: Mapping[str, Resources]) -> JobGroups:
    chains = [
        [GroupedJob("extract", name, resources), GroupedJob("segment", name, resources)]
        for name, resources in batches.items()
    ]
    return _grouped("reading", chains)


def groups_of_plan(plan: Plan) -> JobGroups:
    def member(rule: str, name: str) -> GroupedJob:
        return GroupedJob(rule, name, plan.jobs[rule][name].resources)

    def singly(rule: str) -> list[Chain]:
        return [[member(rule, name)] for name in plan.jobs[rule]]

    groups = _grouped("measuring", singly("encode"), then=singly("blocks"))
    groups |= _grouped("judging", singly("judge"))
    for folder in plan.folders():
        experiments = defaultdict(list)
        for output in plan.outputs_behind(plan.copies[f"publish/{folder}"].values()):
            rule, name, _ = output.split("/")
            if rule in _STAGES:
                experiments[name].append(member(rule, name))
        drawing = [[member("render", folder)]] if folder in plan.jobs["render"] else []
        groups |= _grouped(f"folder_{folder}", list(experiments.values()), then=drawing)
    summing_up = [member(rule, "summary") for rule in ("scorecard", "report")]
    return groups | _grouped("summing_up", [summing_up])


def group_sizes(folders: Iterable[str]) -> dict[str, int]:
    """Give the option --group-components, without which Snakemake splits a group into the parts
    that files connect. It must name the groups before they are known, so it names many."""
    labels = ["reading", "measuring", "judging", "summing_up", *(f"folder_{f}" for f in folders)]
    numbers = range(1, _MOST_GROUPS_OF_LABEL + 1)
    # No job asks for less than a minute, so no group has more members than minutes.
    return {f"{label}_{number}": _MOST_MINUTES_OF_GROUP for label in labels for number in numbers}


def _grouped(label: str, chains: Sequence[Chain], then: Sequence[Chain] = ()) -> JobGroups:
    """The chains in `then` wait for the others, and join them only if one group can hold all."""
    everything = [member for chain in (*chains, *then) for member in chain]
    packs = [everything] if _fits(everything) else [*_packed(chains), *_packed(then)]
    return {
        (member.rule, member.name): f"{label}_{number}"
        for number, pack in enumerate(packs, 1)
        for member in pack
        if len(pack) > 1
    }


def _packed(chains: Sequence[Chain]) -> Iterator[Chain]:
    pack: list[GroupedJob] = []
    for chain in filter(_fits, chains):
        if not _fits([*pack, *chain]):
            yield pack
            pack = []
        pack += chain
    yield pack


def _fits(members: Chain) -> bool:
    minutes = sum(member.resources.runtime(1) for member in members)
    return minutes <= _MOST_MINUTES_OF_GROUP and all(_is_small(one.resources) for one in members)


def _is_small(resources: Resources) -> bool:
    return (
        resources.threads == 1
        and resources.runtime(1) <= _MOST_MINUTES_OF_JOB
        and resources.mem_mb(1) <= _MOST_MEGABYTES_OF_JOB
    )
