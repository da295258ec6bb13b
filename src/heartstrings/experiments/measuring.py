"""What the kinds share that measure a matrix and validate a classifier on it."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from statistics import median
from typing import Literal, Self

from pydantic import NonNegativeInt

from heartstrings.choices import MetricName
from heartstrings.classify.settings import Validating
from heartstrings.distances.metrics import Metric
from heartstrings.encode.recipe import Encoding, Recipe
from heartstrings.experiments.experiment import Experiment
from heartstrings.experiments.groups import ALONE, Member
from heartstrings.experiments.outputs import Stage
from heartstrings.resources import Needs, Size, for_records
from heartstrings.settings import Settings

_MUCH_LONGER = 1.25


class Distance(Settings):
    metric: MetricName = "lz"
    """The distance: lz and lz-max compare strings, and the others the intervals themselves"""
    band: NonNegativeInt | None = None
    """How many beats a path of dtw may stray from the diagonal; any number if left out"""
    scale: Literal["mean", "none"] = "mean"
    """For metrics on intervals: divide each series by its mean, or keep ms"""


class Measuring(Validating, Distance, Encoding, Experiment):
    def distance(self) -> Metric:
        return Metric(self.metric, self.band)

    def recipe(self, member: Member) -> Recipe:
        series = None if self.distance().definition.on_strings else self.scale
        return Recipe(**self.values_of(Encoding), cut=self.cut(member.segment), series=series)

    def measured(self) -> list[Self]:
        """Its variants that have a matrix each, which the rule `distances` is to prepare."""
        return list(self.variants().values())

    def needs(self, stage: Stage, size: Size) -> Needs:
        cells, variants = size.records**2, len(self.variants())
        shuffles = 0 if stage in ("matrix", "tree") else self.permutations
        seconds = variants * cells * (shuffles + 1) / 1e6
        return for_records(size, variants).plus((150 + 8 * variants) * cells / 1e6, seconds)

    def size_faults(self, sizes: Mapping[str, int]) -> Iterator[str]:
        rules = self.groups if isinstance(self.groups, dict) else {}
        for variant in self.variants().values():
            for group, size in sizes.items():
                references = variant.references if variant.evaluation in ("fixed", "random") else 0
                if variant.evaluation == "fixed" and group in rules:
                    references = len(rules[group].references) or references
                if size < 2 and variant.evaluation:
                    yield ALONE.format(group)
                elif references >= size:
                    yield (
                        f"group '{group}' has {size} members, too few for {references} references "
                        f"and one to test. Lower `references` to {size - 1}."
                    )

    def member_faults(self, members: Sequence[Member]) -> Iterator[str]:
        if self.evaluation and len({member.group for member in members}) < 2:
            yield (
                "classifying needs two groups or more. Fill in the sheet's `group` column, or set "
                "`evaluation: null` for the matrix and the tree alone."
            )
        if not self.takes_sequences():
            yield from super().member_faults(members)

    def takes_sequences(self) -> bool:
        return False

    def varies(self, key: str) -> bool:
        return False

    def settled(self, members: Sequence[Member], lengths: Sequence[Sequence[int]]) -> Self:
        for variant, own in zip(self.variants().values(), lengths, strict=True):
            if not variant.length:
                variant.distance().check_lengths(own)
        if self.evaluation:
            for warning in self._confounds(members, lengths[0]):
                warnings.warn(f"Experiment '{self.name}': {warning}", stacklevel=2)
        return super().settled(members, lengths)

    def _confounds(self, members: Sequence[Member], lengths: Sequence[int]) -> Iterator[str]:
        rates = _medians(members, [member.record.sampling_hz or 0 for member in members])
        if len(set(rates.values())) > 1 and not self.grid and not self.varies("grid"):
            yield (
                f"the groups differ in sampling rate ({_listed(rates)} Hz), and the distance picks "
                f"that up. Set `grid: {min(rates.values()):g}` to put all beats on one grid."
            )
        sizes = _medians(members, lengths)
        differ = max(sizes.values()) > _MUCH_LONGER * min(sizes.values())
        if differ and not self.length and not self.varies("length"):
            yield (
                f"the groups differ in length (medians {_listed(sizes)}), and the distance picks "
                "that up. Set `length: shortest` to cut all to one length."
            )


def _medians(members: Sequence[Member], values: Sequence[float]) -> dict[str, float]:
    by_group: dict[str, list[float]] = {}
    for member, value in zip(members, values, strict=True):
        by_group.setdefault(member.group, []).append(value)
    return {group: median(own) for group, own in by_group.items()}


def _listed(values: dict[str, float]) -> str:
    return ", ".join(f"{group} {value:.7g}" for group, value in values.items())
