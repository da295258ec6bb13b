"""What every analysis is given, and what it returns."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Generic, TypeVar

import numpy as np
import pandas as pd

from heartstrings.analyses.experiment import Experiment
from heartstrings.analyses.groups import Member, index_named
from heartstrings.analyses.repeats import is_paired
from heartstrings.core.arrays import Array, Ints
from heartstrings.core.errors import InputError
from heartstrings.core.notices import suggest
from heartstrings.core.records import Record, Recording
from heartstrings.preprocess.cache import Cache
from heartstrings.preprocess.selection import BeatSelection, require_length

Kind = TypeVar("Kind", bound=Experiment, covariant=True)
Results = dict[str, Any]
"""An analysis's outputs by role: a DataFrame, a file's text or its lines, or arrays by name."""


@dataclass(frozen=True)
class Cohort(Generic[Kind]):
    """An experiment with its members, and the cache that holds their records."""

    experiment: Kind
    members: list[Member]
    """Group by group, in the config's order."""
    cache: Cache
    threads: int = 1
    tested: list[Member] = field(default_factory=list)
    """The members of the test groups, which are not used to choose a model."""
    arrays: Mapping[str, Array] = field(default_factory=dict)
    """The `distances` and `measures` that are known already, with a first axis for the variants."""

    @property
    def everyone(self) -> list[Member]:
        """The members, followed by those of the test groups."""
        return [*self.members, *self.tested]

    @property
    def names(self) -> list[str]:
        return [member.name for member in self.members]

    @property
    def groups(self) -> list[str]:
        return list(dict.fromkeys(member.group for member in self.members))

    @property
    def labels(self) -> Ints:
        """The index of each member's group."""
        return numbered([member.group for member in self.members])

    @property
    def subjects(self) -> Ints:
        """The index of each member's subject."""
        return numbered([member.subject for member in self.members])

    @property
    def is_paired(self) -> bool:
        """Whether the groups consist mostly of the same subjects, such as before and after."""
        return is_paired((member.subject, member.group) for member in self.members)

    def variants(self) -> dict[str, "Cohort[Kind]"]:
        """Return the cohort under each variant of its experiment, by the variant's name."""
        return {
            name: replace(
                self,
                experiment=variant,
                arrays={key: array[index : index + 1] for key, array in self.arrays.items()},
            )
            for index, (name, variant) in enumerate(self.experiment.variants().items())
        }

    def selection(self, member: Member) -> BeatSelection:
        """Return the settings that select a member's beats."""
        return self.experiment.selection(member.segment)

    def length(self, member: Member) -> int:
        """Count a member's selected intervals or letters."""
        return self.cache.length(member.record, self.selection(member))

    def segmented(self, member: Member) -> Record:
        """Return a member's record after the settings `segment`, `beats`, `grid` and `length`."""
        return self.cache.segmented(member.record, self.selection(member))

    def cleaned(self, member: Member, segmented: Recording) -> Recording:
        """Return the clean ones among a member's selected beats, whatever the setting `beats`."""
        clean = self.cache.kept(member.record, BeatSelection(beats="clean"))
        kept = self.cache.kept(member.record, self.selection(member))
        assert clean is not None
        return segmented.take((clean if kept is None else clean[kept])[: len(segmented)])

    def uncleaned(self, member: Member, selected: Recording) -> Recording:
        """Return every beat of the stretch that a member's beats were selected from, unrounded."""
        record, selection = self.cache.source(member.record, self.selection(member))
        stretch = selection.uncleaned().apply(self.cache.record(record))
        assert isinstance(stretch, Recording)
        if not selection.length:
            return stretch
        return stretch.take(stretch.seconds <= selected.span[1] + 0.5 / selected.rate)

    def recordings(self, least: int = 0, members: Sequence[Member] = ()) -> Iterator[Recording]:
        """Yield the recordings of these members or of all, singly since many would fill memory.

        Raise an InputError for a sequence, or for a recording with fewer than `least` intervals.
        """
        for member in members or self.members:
            recording = self.segmented(member)
            if not isinstance(recording, Recording):
                problem = "is a sequence, and these measures need RR intervals. Exclude it."
                raise InputError(f"'{member.name}' {problem}")
            require_length(member.name, len(recording), least)
            yield recording

    def example_index(self, wanted: str | None) -> int:
        """Return the index of the member that is named as an example, or 0 if none is named."""
        if wanted is None:
            return 0
        if (index := index_named(self.names, wanted)) is not None:
            return index
        hint = suggest(wanted, self.names)
        raise InputError(f"The example '{wanted}' is in no group of this experiment. {hint}")


def numbered(names: list[str]) -> Ints:
    """Number the distinct names in the order of their first appearance."""
    numbers: dict[str, int] = {}
    return np.array([numbers.setdefault(name, len(numbers)) for name in names], np.int64)


def stacked(by_variant: Mapping[str, Results], roles: Collection[str]) -> Results:
    """Combine the variants' results: stack the tables of these roles, and else take the first's."""
    results = dict(next(iter(by_variant.values())))
    if "" in by_variant:  # nothing is varied
        return results
    for role in results.keys() & roles:
        tables = [variant[role].assign(variant=name) for name, variant in by_variant.items()]
        table = pd.concat(tables, ignore_index=True)
        results[role] = table[["variant", *table.columns.drop("variant")]]
    return results
