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
_MAX_GROUP_MINUTES = 120
_MAX_JOB_MINUTES = 30
_MAX_JOB_MEGABYTES = 2000
_MAX_GROUPS_PER_LABEL = 200
_STAGES = ("matrix", "classify", "tree", "analysis")


class _Job(NamedTuple):
    rule: str
    name: str
    resources: Resources


_Chain = Sequence[_Job]
"""Jobs that stay together, since a group cannot wait for a job that waits for the group."""
JobGroups = dict[tuple[str, str], str]
"""The group of each job that has one, by its rule and name."""


def groups_for_reading(batches: Mapping[str, Resources]) -> JobGroups:
    """Group the jobs that extract and segment these batches."""
    chains = [
        [_Job("extract", name, resources), _Job("segment", name, resources)]
        for name, resources in batches.items()
    ]
    return _grouped("reading", chains)


def groups_of_plan(plan: Plan) -> JobGroups:
    """Group the jobs that follow the checkpoint."""

    def job(rule: str, name: str) -> _Job:
        return _Job(rule, name, plan.jobs[rule][name].resources)

    def singly(rule: str) -> list[_Chain]:
        return [[job(rule, name)] for name in plan.jobs[rule]]

    groups = _grouped("measuring", singly("encode"), then=singly("blocks"))
    groups |= _grouped("judging", singly("judge"))
    for folder in plan.folders():
        experiments = defaultdict(list)
        for output in plan.outputs_behind(plan.copies[f"publish/{folder}"].values()):
            rule, name, _ = output.split("/")
            if rule in _STAGES:
                experiments[name].append(job(rule, name))
        drawing = [[job("render", n)] for n in plan.jobs["render"] if n.partition("@")[0] == folder]
        groups |= _grouped(f"folder_{folder}", list(experiments.values()), then=drawing)
    summing_up = [job(rule, "summary") for rule in ("scorecard", "report")]
    return groups | _grouped("summing_up", [summing_up])


def group_sizes(folders: Iterable[str]) -> dict[str, int]:
    """Return the value of --group-components.

    Without it, Snakemake splits a group into the parts that files connect. It must name the groups
    before they are known, so it names many.
    """
    labels = ["reading", "measuring", "judging", "summing_up", *(f"folder_{f}" for f in folders)]
    numbers = range(1, _MAX_GROUPS_PER_LABEL + 1)
    # No job asks for less than a minute, so no group has more jobs than minutes.
    return {f"{label}_{number}": _MAX_GROUP_MINUTES for label in labels for number in numbers}


def _grouped(label: str, chains: Sequence[_Chain], then: Sequence[_Chain] = ()) -> JobGroups:
    """Pack chains into groups. Those in `then` wait for the others, and join only if all fit."""
    all_jobs = [job for chain in (*chains, *then) for job in chain]
    packs = [all_jobs] if _fits(all_jobs) else [*_packed(chains), *_packed(then)]
    return {
        (job.rule, job.name): f"{label}_{number}"
        for number, pack in enumerate(packs, 1)
        for job in pack
        if len(pack) > 1
    }


def _packed(chains: Sequence[_Chain]) -> Iterator[_Chain]:
    pack: list[_Job] = []
    for chain in filter(_fits, chains):
        if not _fits([*pack, *chain]):
            yield pack
            pack = []
        pack += chain
    yield pack


def _fits(jobs: _Chain) -> bool:
    minutes = sum(job.resources.runtime(1) for job in jobs)
    return minutes <= _MAX_GROUP_MINUTES and all(_is_small(job.resources) for job in jobs)


def _is_small(resources: Resources) -> bool:
    return (
        resources.threads == 1
        and resources.runtime(1) <= _MAX_JOB_MINUTES
        and resources.mem_mb(1) <= _MAX_JOB_MEGABYTES
    )
