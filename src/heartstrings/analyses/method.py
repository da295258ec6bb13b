"""The settings that the kinds with a distance matrix share, and their checks."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from statistics import median
from typing import Literal, Self

import numpy as np
from pydantic import NonNegativeInt

from heartstrings.analyses.experiment import Experiment
from heartstrings.analyses.groups import ALONE, Member
from heartstrings.analyses.variables import column_faults, variable
from heartstrings.core import limits
from heartstrings.core.arrays import Bools
from heartstrings.core.notices import setting
from heartstrings.core.settings import Settings
from heartstrings.distances.metrics import METRICS, Metric, MetricName
from heartstrings.io.text.decoding import folded
from heartstrings.preprocess.encoding import Encoder, Encoding
from heartstrings.preprocess.selection import BeatSelection
from heartstrings.stats.regression import pearson
from heartstrings.stats.settings import Validating

# Warnings that a distance may answer to the records' lengths or recorders.


def unequal_rates(groups: Sequence[str], rates: Sequence[float]) -> Iterator[str]:
    medians = _medians(groups, rates)
    if len(set(medians.values())) > 1:
        yield (
            f"the groups differ in sampling rate ({_listed(medians)} Hz), and the distance picks "
            f"that up. Set `grid: {min(medians.values()):g}` to put all beats on one grid."
        )


def unequal_groups(groups: Sequence[str], lengths: Sequence[int], metric: str) -> Iterator[str]:
    medians = _medians(groups, lengths)
    if _too_unequal(list(medians.values()), metric):
        yield (
            f"the groups differ in length (medians {_listed(medians)}), and the distance picks "
            f"that up. {_cure(metric)}"
        )


def unequal_records(lengths: Sequence[int], metric: str, consequence: str) -> Iterator[str]:
    if _too_unequal(lengths, metric):
        yield (
            f"the records differ in length ({min(lengths)} to {max(lengths)}), so {consequence}. "
            f"{_cure(metric)}"
        )


def outcome_confounds(
    members: Sequence[Member],
    outcome: str,
    selection: BeatSelection,
    lengths: Sequence[int],
    metric: str,
) -> Iterator[str]:
    values = variable(members, outcome)[:, 0]
    beyond_chance = 2 / np.sqrt(np.isfinite(values).sum())
    rates = [member.record.sampling_hz or 1 for member in members]
    if not selection.grid and abs(r := pearson(np.log(rates), values)) > beyond_chance:
        yield (
            f"the sampling rate goes with {outcome} (r = {r:.2f}), and the distance picks that "
            f"up. Set `grid: {min(rates):g}` to put all beats on one grid."
        )
    if not selection.length and abs(r := pearson(np.log(lengths), values)) > beyond_chance:
        consequence = f"length, which goes with {outcome} (r = {r:.2f}), may count for it"
        yield from unequal_records(lengths, metric, consequence)


def _too_unequal(lengths: Sequence[float], metric: str) -> bool:
    return max(lengths) > METRICS[metric].safe_length_ratio * min(lengths)


def _cure(metric: str) -> str:
    cutting = "`length: shortest` (--length) to cut all to one length."
    if metric in ("lz", "lz-max"):
        return f"Set `metric: lz-corrected` (--metric), or {cutting}"
    return f"Set {cutting}"


def _medians(groups: Sequence[str], values: Sequence[float]) -> dict[str, float]:
    by_group: dict[str, list[float]] = {}
    for group, value in zip(groups, values, strict=True):
        by_group.setdefault(group, []).append(value)
    return {group: median(own) for group, own in by_group.items()}


def _listed(values: dict[str, float]) -> str:
    return ", ".join(f"{group} {value:.7g}" for group, value in values.items())


# What the kinds share that measure a matrix and validate a classifier on it.

_FOR_BEATS_OR_DNA = ("segment", "beats", "grid", "coding", "ties", "other_letters", "strand")


def too_many_for_a_matrix(records: int) -> str:
    return (
        f"has {records:,} records, and all pairs are measured for up to {limits.MATRIX_RECORDS:,}. "
        "Take fewer, or compare them with fixed references alone: in a study's experiment of the "
        "kind compare, set `pairs: references`."
    )


class Distance(Settings):
    metric: MetricName = "lz"
    """The distance. lz, lz-max and lz-corrected compare strings, and the last corrects for their
    lengths. The others compare the intervals themselves"""
    band: NonNegativeInt | None = None
    """For dtw, how many beats a path may stray from the diagonal; any number if left out. For
    fastdtw, the radius that is searched around the path of the halved series; 1 if left out"""
    scale: Literal["mean", "none"] = "mean"
    """For metrics on intervals: divide each series by its mean, or keep ms"""


class DistanceExperiment(Validating, Distance, Encoding, Experiment):
    covariates: list[str] = []
    """Columns of the sheet, such as age. The test of association holds them fixed, and each is
    tried alone as a control"""

    @property
    def tested_term(self) -> str:
        """What the test of association is about."""
        return "group"

    def distance(self) -> Metric:
        return Metric(self.metric, self.band)

    def encoder(self, member: Member) -> Encoder:
        series = None if self.distance().definition.on_strings else self.scale
        return Encoder(
            **self.values_of(Encoding), selection=self.selection(member.segment), series=series
        )

    def measured(self) -> list[Self]:
        """Its variants that have a matrix each, which the rule `distances` is to prepare."""
        return list(self.variants().values())

    def sole_references(self, members: Sequence[Member]) -> Bools | None:
        """Which members are references, if only the others' distances to them are measured."""
        return None

    def named_columns(self) -> list[str]:
        return [*super().named_columns(), *self.covariates]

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
        if len(members) > limits.MATRIX_RECORDS and self.sole_references(members) is None:
            yield too_many_for_a_matrix(len(members))
        if self.evaluation and len({member.group for member in members}) < 2:
            yield (
                "classifying needs two groups or more. Fill in the sheet's `group` column, or set "
                "`evaluation: null` for the matrix and the tree alone."
            )
        terms = [folded(term) for term in (self.tested_term, *self.covariates)]
        for column in self.covariates:
            if terms.count(folded(column)) > 1:
                yield f"the covariate '{column}' is in the test already. Remove it from the list."
            else:
                yield from column_faults(members, column, is_outcome=False)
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
        for warning in (*self.idle_keys(members), *self.confounds(members, lengths)):
            warnings.warn(f"Experiment '{self.name}': {warning}", stacklevel=2)
        return super().settled(members, lengths)

    def idle_keys(self, members: Sequence[Member]) -> Iterator[str]:
        """A warning for each key that is set, and does nothing to protein, text or bytes."""
        contents = {member.record.content for member in members}
        for key in _FOR_BEATS_OR_DNA if contents and None not in contents else ():
            if self.varies(key) or getattr(self, key) != type(self).model_fields[key].default:
                yield f"{setting(key)} has no effect on {members[0].record.content}. Remove it."

    def confounds(
        self, members: Sequence[Member], lengths: Sequence[Sequence[int]]
    ) -> Iterator[str]:
        """A setting that is varied is being looked into, and gets no warning."""
        groups = [member.group for member in members]
        if not self.grid and not self.varies("grid"):
            yield from unequal_rates(groups, [member.record.sampling_hz or 0 for member in members])
        if not self.length and not self.varies("length"):
            yield from unequal_groups(groups, lengths[0], self.measured()[0].metric)
