"""What a claim's rule is given: an experiment of the run, as it ran or with one thing changed."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Generic, TypeVar

from heartstrings.arrays import Ints
from heartstrings.classify.shuffles import shuffled_labels
from heartstrings.experiments.context import Context, Kind
from heartstrings.experiments.experiment import Experiment
from heartstrings.segment.windows import STANDARD_SEGMENTS, Segment

Wanted = TypeVar("Wanted", bound=Experiment)


class NotRunError(Exception):
    """The config does not give what a claim needs."""


@dataclass(frozen=True, eq=False)
class Check:
    """A change that a verdict has to withstand."""

    name: str
    settings: Mapping[str, object] = field(default_factory=dict)
    segments: Mapping[str, Segment] = field(default_factory=dict)
    """Other definitions of segments, by their names."""


AS_RUN = Check("as run")
CLEAN = Check("without artefacts", {"beats": "clean"})


@dataclass(frozen=True, eq=False)
class Trial(Generic[Kind]):
    """There is one for each experiment and check, so that claims can share what they measure."""

    context: Context[Kind]
    check: Check
    run: "Run"

    def changed(self, **settings: object) -> "Trial[Kind]":
        experiment = self.context.experiment.but(**settings)
        return replace(self, context=replace(self.context, experiment=experiment))

    def label_shuffles(self) -> Iterator[Ints]:
        labels, subjects = self.context.labels, self.context.subjects
        return shuffled_labels(labels, subjects, self.context.experiment.rng("control"))

    def label_shuffler(self) -> Callable[[], Ints]:
        return self.label_shuffles().__next__

    @property
    def smallest_group(self) -> int | None:
        """Its subjects. Genomes are no sample, and have none."""
        members = self.context.members
        if members[0].record.is_sequence:
            return None
        groups = self.context.groups
        return min(len({one.subject for one in members if one.group == name}) for name in groups)

    def require_groups(self, count: int) -> None:
        if len(self.context.groups) != count:
            raise NotRunError(f"the claim needs {count} groups")


@dataclass
class Run:
    contexts: Mapping[str, Context[Experiment]]
    not_run: Mapping[str, str] = field(default_factory=dict)
    """Why these experiments have no context."""
    _trials: dict[tuple[str, Check], Trial[Any]] = field(default_factory=dict)

    def trial(self, name: str, kind: type[Wanted], check: Check = AS_RUN) -> Trial[Wanted]:
        """Of an experiment that varies a setting, it takes the first variant."""
        if name not in self.contexts:
            raise NotRunError(self.not_run.get(name, "not in this config"))
        if not isinstance(self.contexts[name].experiment, kind):
            raise NotRunError(f"this config gives '{name}' another kind")
        if (name, check) not in self._trials:
            context = next(iter(self.contexts[name].variants().values()))
            segments = STANDARD_SEGMENTS | context.experiment.segments | dict(check.segments)
            trial = Trial(context, check, self).changed(**check.settings, segments=segments)
            self._trials[name, check] = trial
        return self._trials[name, check]
