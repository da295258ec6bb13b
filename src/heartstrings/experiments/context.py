"""What every analysis is given, and what it returns."""

import zlib
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from heartstrings.arrays import Ints
from heartstrings.encode.recipe import Recipe
from heartstrings.errors import InputError
from heartstrings.experiments.experiment import Experiment
from heartstrings.records import Record, Recording

Results = dict[str, Any]
"""For each role that is not rendered: a DataFrame, or the text of a Newick or PHYLIP file."""


class _OnDemand:
    """A record, or a function that loads it on each use: a thousand would not fit in memory."""

    def __set__(self, sample: "Sample", record: Record | Callable[[], Record]) -> None:
        vars(sample)["record"] = record

    def __get__(self, sample: "Sample | None", owner: type) -> Record:
        if sample is None:
            raise AttributeError("record has no default")
        record: Record | Callable[[], Record] = vars(sample)["record"]
        return record() if callable(record) else record


@dataclass(frozen=True)
class Sample:
    id: str
    group: str
    subject: str
    dataset: str
    record: _OnDemand = _OnDemand()
    facts: dict[str, str] = field(default_factory=dict)
    """From the file and the sample sheet: age, sex and any other column, by lower-case name."""
    segment: str | None = None
    """Set where the sample's group has a segment of its own."""
    is_reference: bool = False


@dataclass(frozen=True)
class Context:
    experiment: Experiment
    samples: list[Sample]
    """Group by group, in the config's order."""
    threads: int = 1
    store: Path | None = None
    """The folder of distances that were already measured."""
    test_samples: list[Sample] = field(default_factory=list)

    @property
    def groups(self) -> list[str]:
        return list(dict.fromkeys(sample.group for sample in self.samples))

    @property
    def labels(self) -> Ints:
        groups = self.groups
        return np.array([groups.index(sample.group) for sample in self.samples], np.int64)

    @property
    def subjects(self) -> Ints:
        numbers: dict[str, int] = {}
        return np.array(
            [numbers.setdefault(s.subject, len(numbers)) for s in self.samples], np.int64
        )

    def but(self, **settings: Any) -> "Context":
        return replace(self, experiment=self.experiment.but(**settings))

    def rng(self, purpose: str) -> np.random.Generator:
        """A stream for one purpose, so that no draw depends on what was drawn before."""
        return np.random.default_rng([self.experiment["seed"], zlib.crc32(purpose.encode())])

    def recipe(self, sample: Sample) -> Recipe:
        return Recipe.from_settings(
            self.experiment.settings, self.experiment.segment(sample.segment)
        )

    def recording(self, sample: Sample) -> Recording:
        """The sample's beats after the experiment's `segment`, `beats`, `grid` and `length`."""
        selected = self.recipe(sample).select(sample.record)
        if not isinstance(selected, Recording):
            raise InputError(
                f"Record '{sample.id}' is a sequence, but an experiment of the kind "
                f"{self.experiment.kind} needs RR intervals. Choose another dataset."
            )
        return selected
