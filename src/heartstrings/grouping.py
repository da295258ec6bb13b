"""Which small jobs share one submission to a cluster, where each costs about a minute of waiting.

When a job fails, Snakemake discards all that its group made. So no group spans two folders.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from heartstrings.pipeline.jobs import Plan
from heartstrings.resources import Needs

# A resource of which each job takes one, so that its limit says how many of a group run at once.
LANES = "lanes"
_MOST_MINUTES_OF_GROUP = 120
_MOST_MINUTES_OF_JOB = 30
_MOST_MEGABYTES_OF_JOB = 2000


class Member(NamedTuple):
    rule: str
    name: str
    needs: Needs


Chain = Sequence[Member]
"""Jobs that stay together, since a group cannot wait for a job that waits for the group."""
Groups = dict[tuple[str, str], str]
"""The group of each job that has one, by its rule and name."""


def groups_for_reading(batches: Mapping[str, Needs]) -> Groups:
    chains = [
        [Member("extract", name, needs), Member("segment", name, needs)]
        for name, needs in batches.items()
    ]
    return _grouped("reading", chains)


def groups_of_plan(plan: Plan) -> Groups:
    def member(rule: str, name: str) -> Member:
        return Member(rule, name, plan.jobs[rule][name].needs)

    def singly(rule: str) -> list[Chain]:
        return [[member(rule, name)] for name in plan.jobs[rule]]

    groups = _grouped("measuring", singly("encode"), then=singly("blocks"))
    groups |= _grouped("judging", singly("judge"))
    for folder, publishing in plan.jobs["publish"].items():
        experiments: dict[str, list[Member]] = {}
        drawing: list[Chain] = []
        for rule, _, name in (output.partition("/") for output in publishing.after):
            if rule == "render":
                drawing.append([member(rule, name)])
            else:
                experiments.setdefault(name, []).append(member(rule, name))
        groups |= _grouped(f"folder_{folder}", list(experiments.values()), then=drawing)
    # The scorecard and the report have one entry in the plan.
    return groups | _grouped("summing_up", [[member("report", "summary")] * 2])


def _grouped(label: str, chains: Sequence[Chain], then: Sequence[Chain] = ()) -> Groups:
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
    pack: list[Member] = []
    for chain in filter(_fits, chains):
        if not _fits([*pack, *chain]):
            yield pack
            pack = []
        pack += chain
    yield pack


def _fits(members: Chain) -> bool:
    minutes = sum(member.needs.runtime(1) for member in members)
    return minutes <= _MOST_MINUTES_OF_GROUP and all(_is_small(one.needs) for one in members)


def _is_small(needs: Needs) -> bool:
    return (
        needs.threads == 1
        and needs.runtime(1) <= _MOST_MINUTES_OF_JOB
        and needs.mem_mb(1) <= _MOST_MEGABYTES_OF_JOB
    )
