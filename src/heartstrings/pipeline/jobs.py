"""What `select` writes for the rules behind it: the plan, and a job file for each of their jobs.

A job file holds all that its job needs to know, and is rewritten only when that changes.
"""

from pathlib import Path

from heartstrings.experiments.groups import Member
from heartstrings.experiments.kinds import AnyExperiment
from heartstrings.experiments.outputs import Stage
from heartstrings.resources import Needs
from heartstrings.settings import Settings

_MANY_MEMBERS = 200  # more than any page shows of a matrix


class Cohort(Settings):
    """An experiment with its members."""

    experiment: AnyExperiment
    members: list[Member]
    tested: list[Member] = []
    files: dict[str, str] = {}
    """In a stage's job file: the name of each role that the stage writes."""

    @property
    def everyone(self) -> list[Member]:
        return [*self.members, *self.tested]


class Drawings(Settings):
    experiments: list[AnyExperiment]


class Judging(Settings):
    """One paper's experiments, whose claims are to be judged."""

    paper: str
    cohorts: list[Cohort] = []
    not_run: dict[str, str] = {}
    labels: dict[str, str] = {}
    """Of each experiment, whether it ran or not."""


class Job(Settings):
    """What a rule needs to know of one of its jobs."""

    after: list[str] = []
    """The outputs that it reads, below `work`."""
    kinds: list[str] = []
    needs: Needs = Needs()
    uses_store: bool = False
    """It, or a job before it, gathers distances."""


class Plan(Settings):
    jobs: dict[str, dict[str, Job]]
    """By rule, and by the value of its wildcard."""
    copies: dict[str, str]
    """Each file below `results`, with the one below `work` that it is a copy of."""
    not_run: dict[str, str]
    warnings: list[str]


def job_of(stage: Stage, cohort: Cohort) -> Cohort:
    """With only the settings that the stage uses, so that the others do not renew it."""
    experiment = cohort.experiment
    outputs = [output for output in experiment.all_outputs() if output.declared.stage == stage]
    if len(cohort.members) > _MANY_MEMBERS:
        outputs = [one for one in outputs if one.published or not one.declared.is_bulky]
    fields = type(experiment).model_fields
    defaults = {key: fields[key].default for key in experiment.unused_by(stage)}
    files = {output.role: Path(output.stored[0]).name for output in outputs}
    return cohort.but(experiment=experiment.but(**defaults), files=files)
