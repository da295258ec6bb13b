"""The settings and checks of experiments that code their records and measure distances."""

from collections.abc import Iterator, Mapping, Sequence
from statistics import median
from typing import Any, Self

import numpy as np

from heartstrings.analyses.experiment import Experiment
from heartstrings.analyses.groups import SINGLE_SUBJECT, Member
from heartstrings.analyses.variables import (
    column_faults,
    computed_covariates,
    defining_variables,
    design_columns,
)
from heartstrings.core import limits
from heartstrings.core.arrays import Bools
from heartstrings.core.notices import setting, warn
from heartstrings.core.records import DETECTED_RATE, LENGTH_UNITS
from heartstrings.core.settings import Derived
from heartstrings.distances.metrics import Distance, MetricParameters
from heartstrings.io.text.decoding import casefolded
from heartstrings.measures.registry import HRV_MODEL, STUDY_MEASURES, any_spectral
from heartstrings.preprocess.codings import CODINGS, parse_coding
from heartstrings.preprocess.encoding import Encoder, Encoding
from heartstrings.preprocess.selection import Segmenting
from heartstrings.stats.settings import Validating

METHOD_KEYS = (*Segmenting.model_fields, *Encoding.model_fields, *Distance.model_fields)
"""The settings that lead from records to their distances."""

_KEYS_OF_DATA_TYPE = {
    "beats": ("segment", "beats", "grid", "coding", "ties", "frequency_bands"),
    "DNA": ("other_letters", "strand"),
}
_EVALUATIONS_OF_KEY = {
    "references": ("fixed", "random"),
    "repeats": ("random",),
    "folds": ("k_fold",),
}


class EncodingExperiment(Encoding, Experiment):
    """An experiment that codes each record as a string."""

    def encoder(self, member: Member) -> Encoder:
        """Return all the settings that lead from a member's record to its string."""
        return Encoder(**self.values_of(Encoding), selection=self.selection(member.segment))

    def takes_sequences(self) -> bool:
        return True

    def measured(self) -> list[Self]:
        """List the variants that each have their own strings and matrix."""
        return list(self.variants().values())

    def varies(self, key: str) -> bool:
        """Return whether the variants differ in this setting."""
        return False

    def unused_settings(self, data_type: str) -> dict[str, str]:
        """Return the settings that have no effect on records of this type, each with the reason."""
        unused = {}
        if not CODINGS[parse_coding(self.coding)[0]].uses_ties:
            unused["ties"] = f"with the coding {self.coding}"
        for other_type, keys in _KEYS_OF_DATA_TYPE.items():
            unused |= dict.fromkeys(keys if other_type != data_type else (), f"on {data_type}")
        return unused

    def resolved(self, members: Sequence[Member], lengths: Sequence[Sequence[int]]) -> Self:
        types = dict.fromkeys(member.record.data_type for member in members)
        first, *others = (v.unused_settings(name) for v in self.measured() for name in types)
        for key, reason in first.items():
            is_set = self.varies(key) or getattr(self, key) != type(self).model_fields[key].default
            if is_set and all(key in other for other in others):
                warn("unused_setting", name=key, reason=reason)
        return super().resolved(members, lengths)


class DistanceExperiment(Validating, Distance, EncodingExperiment):
    """An experiment that measures a distance matrix, and may validate a classifier on it."""

    covariates: list[str] = []
    """Columns or measures, such as age or heart_rate_bpm, that the tests are adjusted for. Each is
    also a control"""
    defined_by: list[str] = []
    """Columns that define the groups, and so are not controls; those of `group_by` and `where` are
    recognised"""
    defining: Derived[list[str]] = []
    """All the variables that define the groups, once the members are known."""

    CHECKS_QUALITY = True

    @property
    def measure_names(self) -> list[str]:
        """The measures that are computed for each recording."""
        return [*HRV_MODEL, *(name for name in STUDY_MEASURES if name in self.covariates)]

    @property
    def tested_term(self) -> str:
        """The term that the test of association is about: the group, or an outcome."""
        return "group"

    def encoder(self, member: Member) -> Encoder:
        series = None if self.distance().spec.on_strings else self.scale
        return super().encoder(member).replace(series=series)

    def takes_sequences(self) -> bool:
        return False

    def sole_references(self, members: Sequence[Member]) -> Bools | None:
        """Return which members are references, if only the distances to them are measured."""
        return None

    def named_columns(self) -> list[str]:
        return [*super().named_columns(), *self.covariates, *self.defined_by]

    def for_members(self, members: Sequence[Member]) -> Self:
        return self.replace(defining=defining_variables(self, members, self.defined_by))

    def size_faults(self, sizes: Mapping[str, int]) -> Iterator[str]:
        rules = self.groups if isinstance(self.groups, dict) else {}
        for variant in self.variants().values():
            for group, size in sizes.items():
                references = variant.references if variant.evaluation in ("fixed", "random") else 0
                if variant.evaluation == "fixed" and group in rules:
                    references = len(rules[group].references) or references
                if size < 2 and variant.evaluation:
                    yield SINGLE_SUBJECT.format(group)
                elif references >= size:
                    yield (
                        f"group '{group}' has {size} members, too few for {references} references "
                        f"and one to test. Lower `references` to {size - 1}."
                    )

    def member_faults(self, members: Sequence[Member]) -> Iterator[str]:
        if len(members) > limits.MATRIX_RECORDS and self.sole_references(members) is None:
            yield (
                f"there are {len(members):,} records, and a full distance matrix is limited to "
                f"{limits.MATRIX_RECORDS:,}. Use fewer, or compare them only with fixed "
                "references: in a study's experiment with `kind: compare`, set `pairs: "
                "references`."
            )
        if self.evaluation and len({member.group for member in members}) < 2:
            yield (
                "classifying needs two groups or more. Fill in the sheet's `group` column, or set "
                f"{setting('evaluation', 'null', has_flag=False)} for the matrix and the tree "
                "alone."
            )
        terms = [casefolded(term) for term in (self.tested_term, *self.covariates)]
        for column in self.covariates:
            if terms.count(casefolded(column)) > 1:
                yield f"the covariate '{column}' is already in the model. Remove it from the list."
            elif column not in computed_covariates(members):
                yield from column_faults(members, column, "covariate")
        for column in self.defined_by:
            yield from column_faults(members, column, "defining column")
        yield from super().member_faults(members)

    def unused_settings(self, data_type: str) -> dict[str, str]:
        spec = self.distance().spec
        keys = [key for key in MetricParameters.model_fields if key not in spec.parameters]
        keys += ["scale"] if spec.on_strings else ["coding", "ties"]
        unused = dict.fromkeys(keys, f"on the distance {self.metric}")
        if not any_spectral(self.measure_names):
            unused["frequency_bands"] = "where no spectral measure is computed"
        for key, evaluations in _EVALUATIONS_OF_KEY.items():
            if self.evaluation and self.evaluation not in evaluations:
                unused[key] = f"with the evaluation {self.evaluation}"
        return unused | super().unused_settings(data_type)

    def resolved(self, members: Sequence[Member], lengths: Sequence[Sequence[int]]) -> Self:
        for variant, variant_lengths in zip(self.variants().values(), lengths, strict=True):
            if not variant.length:
                variant.distance().check_lengths(variant_lengths)
        resolved = super().resolved(members, lengths)
        # A setting that is varied is being looked into, and gets no warning.
        if not self.grid and not self.varies("grid") and not members[0].record.is_sequence:
            self._warn_of_rates(members)
        if not self.length and not self.varies("length"):
            self._warn_of_lengths(members, lengths[0])
        return resolved

    def compares_single_records(self) -> bool:
        """Return whether its results are about single records, as a tree is."""
        return False

    def _warn_of_rates(self, members: Sequence[Member]) -> None:
        """Warn if the distance may reflect the recorders' sampling rates."""
        rates = [member.record.sampling_hz or 0 for member in members]
        medians = _group_medians(members, rates)
        detected = sum(member.record.reading.is_detected for member in members)
        if detected and min(rates) < DETECTED_RATE:
            warn("detected_beside_marked", count=detected, total=len(rates), lowest=min(rates))
        elif self.tested_term != "group":
            if r := _correlation_beyond_chance(members, self.tested_term, rates):
                outcome = self.tested_term
                warn("rate_associated_with_outcome", outcome=outcome, r=r, lowest=min(rates))
        elif len(set(medians.values())) > 1:
            warn("group_rates_differ", medians=medians, lowest=min(medians.values()))
        elif not self.evaluation and len(set(rates)) > 1:
            warn("record_rates_differ", lowest=min(rates), highest=max(rates))

    def _warn_of_lengths(self, members: Sequence[Member], lengths: Sequence[int]) -> None:
        """Warn if the distance may reflect the records' lengths."""
        spec, medians = self.measured()[0].distance().spec, _group_medians(members, lengths)
        if max(lengths) <= spec.safe_length_ratio * min(lengths):
            return
        fields: dict[str, Any] = {"shortest": min(lengths), "longest": max(lengths)}
        fields["is_correctable"] = spec.is_correctable
        fields["unit"] = LENGTH_UNITS[members[0].record.data_type]
        if (outcome := self.tested_term) != "group":
            if r := _correlation_beyond_chance(members, outcome, lengths):
                warn("length_associated_with_outcome", outcome=outcome, r=r, **fields)
        elif max(medians.values()) > spec.safe_length_ratio * min(medians.values()):
            warn("group_lengths_differ", medians=medians, **fields)
        if self.compares_single_records():
            warn("record_lengths_differ", **fields)


def _group_medians(members: Sequence[Member], values: Sequence[float]) -> dict[str, float]:
    by_group: dict[str, list[float]] = {}
    for member, value in zip(members, values, strict=True):
        by_group.setdefault(member.group, []).append(value)
    return {group: median(group_values) for group, group_values in by_group.items()}


def _correlation_beyond_chance(
    members: Sequence[Member], outcome: str, values: Sequence[float]
) -> float:
    """Return Pearson's r of the outcome with the values' logarithms, or 0 if it is within 2 SE."""
    from heartstrings.stats.regression import pearson  # loads numba

    outcomes = design_columns(members, outcome)[:, 0]
    r = pearson(np.log(values), outcomes)
    return r if abs(r) > 2 / np.sqrt(np.isfinite(outcomes).sum()) else 0
