"""The settings of the kind `compare`."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, JsonValue, NonNegativeInt, model_validator

from heartstrings.analyses.experiment import Stage
from heartstrings.analyses.groups import Member
from heartstrings.analyses.method import METHOD_KEYS, DistanceExperiment
from heartstrings.analyses.repeats import Repeats, repeats_of, visit_faults, visits_of
from heartstrings.analyses.resources import Resources, Size, for_classifying, for_matrix, for_tree
from heartstrings.analyses.variables import column_faults
from heartstrings.core import limits
from heartstrings.core.arrays import Bools
from heartstrings.core.errors import InputError
from heartstrings.core.notices import setting, suggest, warn
from heartstrings.core.settings import Derived, ExistingFile, NonEmpty, Settings
from heartstrings.io.text.decoding import casefolded, read_text
from heartstrings.measures.registry import HRV_MODEL, STUDY_MEASURES
from heartstrings.stats.settings import (
    HRV_CLASSIFIERS,
    MIN_PERMUTATIONS,
    REFERENCE_CLASSIFIERS,
    Classifying,
)
from heartstrings.tree.newick import splits_in_file

DRAWN_PATTERNS = 6
"""The number of patterns that get an example, and are drawn."""
# Leaving one out refits `joint` for each subject, in a time that grows with their square.
_MAX_LEFT_OUT, _LARGE_STUDY_FOLDS = 200, 10


class TreeBuilding(Settings):
    """The settings that build, root and assess a tree."""

    tree: bool = True
    """Build a neighbour-joining tree"""
    support: NonNegativeInt = 0
    """Jackknife replicates for branch support"""
    support_blocks: Annotated[int, Field(ge=4)] = 40
    """Blocks per string in the jackknife"""
    negative_branches: Literal["zero", "keep"] = "zero"
    """The treatment of negative branch lengths"""
    outgroup: list[str] | None = None
    """Groups or ids that root the tree; by default its midpoint does"""
    clades: dict[str, list[str]] | None = None
    """Named clades to look for, each a list of groups or ids"""
    reference_tree: ExistingFile | None = None
    """A Newick file, for the Robinson-Foulds distance"""
    reference_text: Derived[str | None] = None
    asks_for_tree: Derived[bool] = False
    """Whether the tree is a purpose of the experiment, and not only built by default."""


class Compare(TreeBuilding, Classifying, DistanceExperiment):
    """Tests whether groups differ, with a distance matrix, cross-validated classification and a
    tree."""

    pairs: Literal["all", "references"] = "all"
    """With references, only distances to fixed references are computed: there is no matrix,
    PERMANOVA or tree"""
    outcome: str | None = None
    """A numeric column, such as age, to test and predict instead of groups"""
    visit_by: str | None = None
    """The sheet's column of visits, by default `visit`, for tests of change"""
    visits: list[str] = []
    """The visits in order, baseline first"""
    explain: bool = True
    """Also test HRV measures and short patterns, and what the distance adds to HRV"""
    baselines: bool = True
    """Also classify by simpler measures (baselines) and possible confounders (controls)"""
    vary: dict[str, NonEmpty[JsonValue]] | None = None
    """Settings, each with a list of values. Every combination runs; the first gives the matrix and
    tree"""
    compare_with: ExistingFile | None = None
    """A TSV distance matrix to compare with, cell by cell"""
    compare_text: Derived[str] = ""
    data_type: Derived[str] = "beats"
    """Of the members, once they are known. It is empty for a user's matrix."""
    has_many_groups: Derived[bool] = True
    """Three or more. It is true until the members show otherwise."""
    repeats_as: Derived[Repeats] = "visits"
    """How the subjects are recorded again. It is visits until the members show otherwise."""

    VARIABLE = (*METHOD_KEYS, "classifier", "evaluation", "references", "folds")

    @model_validator(mode="before")
    @classmethod
    def _an_outcome_is_not_classified(cls, values: dict[str, object]) -> dict[str, object]:
        return values | {"evaluation": None} if values.get("outcome") else values

    @model_validator(mode="before")
    @classmethod
    def _references_are_fixed(cls, values: dict[str, object]) -> dict[str, object]:
        if values.get("pairs") != "references":
            return values
        is_auto = values.get("evaluation", "auto") == "auto"
        return {"tree": False} | values | ({"evaluation": "fixed"} if is_auto else {})

    @property
    def has_matrix(self) -> bool:
        """Whether all pairs are measured."""
        return self.pairs == "all"

    @property
    def tested_term(self) -> str:
        return self.outcome or "group"

    @property
    def is_tested(self) -> bool:
        """Whether it tests for association, with the groups or with an outcome."""
        return self.has_matrix and (self.has_groups or bool(self.outcome))

    @property
    def compares_groups(self) -> bool:
        """Whether its test of association is about the groups."""
        return self.has_matrix and self.has_groups and not self.outcome

    @property
    def is_explained(self) -> bool:
        """Whether it makes the overall test of the distance, the patterns and the measures."""
        return self.explain and (self.has_groups or bool(self.outcome))

    @property
    def has_patterns(self) -> bool:
        return self.is_explained and bool(self.data_type)

    @property
    def has_measures(self) -> bool:
        """Whether it tests the measures of HRV."""
        return self.is_explained and self.data_type == "beats"

    @property
    def has_pairs_of_groups(self) -> bool:
        """Whether it compares every two groups, after a test of three or more."""
        return self.has_measures and self.has_many_groups and not self.outcome

    @property
    def has_changes(self) -> bool:
        """Whether it follows the subjects' measures from one visit, or group, to another."""
        return self.has_reliability and self.repeats_as in ("visits", "groups")

    @property
    def has_interaction(self) -> bool:
        """Whether it tests if the change between visits differs between the groups."""
        is_factorial = self.repeats_as == "visits" and self.has_groups and not self.outcome
        return self.has_changes and is_factorial

    @property
    def has_reliability(self) -> bool:
        """Whether it has the measures of subjects who were recorded more than once."""
        return self.explain and self.data_type == "beats" and self.repeats_as is not None

    @property
    def identifies_subjects(self) -> bool:
        """Whether it compares the distances within subjects with those between them."""
        return self.explain and self.has_matrix and self.repeats_as is not None

    @property
    def tests_added_value(self) -> bool:
        """Whether it validates the HRV model with and without the distance."""
        is_validated = bool(self.outcome or (self.evaluation and self.baselines))
        return self.has_measures and self.has_matrix and is_validated

    @property
    def measure_names(self) -> list[str]:
        return [*HRV_MODEL, *STUDY_MEASURES] if self.explain else super().measure_names

    @property
    def is_phylogeny(self) -> bool:
        return self.tree and self.evaluation is None and not self.outcome

    def variants(self) -> dict[str, Self]:
        """Return a variant for each combination under `vary`, by a name such as "ties=rise"."""
        vary, variants = self.vary or {}, {}
        for values in itertools.product(*vary.values()):
            choice = dict(zip(vary, values, strict=True))
            words = (f"{key}={'none' if value is None else value}" for key, value in choice.items())
            variants[", ".join(words)] = self.replace(**choice)
        return variants

    def for_added_value(self, subjects: int) -> Self:
        """Return the settings that validate the HRV model with and without the distance."""
        if self.evaluation == "leave_one_out" and subjects > _MAX_LEFT_OUT:
            return self.replace(permutations=0, evaluation="k_fold", folds=_LARGE_STUDY_FOLDS)
        return self.replace(permutations=0)

    def without_variants(self) -> Self:
        return self.replace(vary=None)

    def varies(self, key: str) -> bool:
        return key in (self.vary or {})

    def takes_sequences(self) -> bool:
        return all(variant.distance().spec.on_strings for variant in self.variants().values())

    def sole_references(self, members: Sequence[Member]) -> Bools | None:
        if self.has_matrix:
            return None
        if (listed := np.array([member.is_reference for member in members])).any():
            return listed
        counters = {member.group: itertools.count() for member in members}
        return np.array([next(counters[member.group]) < self.references for member in members])

    def named_files(self) -> list[str]:
        return [*super().named_files(), *filter(None, (self.reference_tree, self.compare_with))]

    def named_columns(self) -> list[str]:
        return [*super().named_columns(), *filter(None, [self.outcome, self.visit_by])]

    def unused_by(self, stage: Stage) -> set[str]:
        unused = super().unused_by(stage)
        if stage != "classify":
            unused |= {*Classifying.model_fields, "baselines", "outcome", "defined_by", "defining"}
            unused |= {"visit_by", "visits", "repeats_as"}
            # A covariate may be a measure that the stage `matrix` would not compute otherwise.
            if stage == "tree" or self.explain or len(self.measure_names) == len(HRV_MODEL):
                unused.add("covariates")
        unused |= {"explain"} if stage == "tree" else set(TreeBuilding.model_fields)
        return unused if self.has_matrix else unused - {"references"}

    def resources(self, stage: Stage, size: Size) -> Resources:
        variants = list(self.variants().values())
        if stage == "matrix":
            return for_matrix(size, len(variants))
        if stage == "tree":
            return for_tree(size, len(variants), self.support)
        is_slow = any(v.classifier == "joint" or v.evaluation == "random" for v in variants)
        permutations = max(self.permutations, MIN_PERMUTATIONS) * (20 if is_slow else 1)
        return for_classifying(size, len(variants), permutations)

    def size_faults(self, sizes: Mapping[str, int]) -> Iterator[str]:
        yield from super().size_faults(sizes)
        if (subjects := sum(sizes.values())) > limits.JOINT_LEFT_OUT_SUBJECTS and any(
            variant.classifier == "joint" and variant.evaluation in ("leave_one_out", "auto")
            for variant in self.variants().values()
        ):
            yield (
                f"has {subjects:,} subjects, and leave-one-out validation of the classifier joint "
                f"is limited to {limits.JOINT_LEFT_OUT_SUBJECTS:,}. Set "
                f"{setting('evaluation', 'k_fold')}."
            )

    def for_members(self, members: Sequence[Member]) -> Self:
        count, record = len({member.group for member in members}), members[0].record
        data_type = record.data_type if record.key else ""
        known = super().for_members(members).replace(data_type=data_type, has_many_groups=count > 2)
        known = known.replace(repeats_as=repeats_of(members, self.visits_of(members)))
        if self.evaluation == "auto" and not self.varies("evaluation"):
            known = known.replace(evaluation="leave_one_out" if count > 1 else None)
            is_tree_of_strings = self.tree and record.is_sequence
            if count == 1 and not known.identifies_subjects and not is_tree_of_strings:
                warn("no_groups")
        is_named = not self.model_fields_set.isdisjoint(TreeBuilding.model_fields)
        is_main_result = known.is_phylogeny and not known.repeats_as
        return known.replace(asks_for_tree=self.tree and (is_named or is_main_result))

    def visits_of(self, members: Sequence[Member]) -> list[str]:
        """Return each member's visit, or "" if it has none that is used."""
        return visits_of(members, self.visit_by or "visit", self.visits)

    def member_faults(self, members: Sequence[Member]) -> Iterator[str]:
        yield from super().member_faults(members)
        if not self.has_matrix:
            yield from self._faults_without_a_matrix()
        if self.visit_by or self.visits:
            yield from visit_faults(members, self.visit_by or "visit", self.visits)
        if self.outcome:
            yield from column_faults(members, self.outcome, "outcome")
            if self.varies("evaluation"):
                yield "an `outcome` is not classified. Remove `evaluation` from `vary`."
        elif self.covariates and len({member.group for member in members}) < 2:
            yield "`covariates` need something to test. Give two groups or more, or an `outcome`."
        if self.tree and len(members) < 3:
            yield "a tree needs three records or more. Add records, or set `tree: false`."
        if self.tree and self.support and len(members) > limits.SUPPORT_RECORDS:
            yield (
                "`support` recomputes every distance in each replicate, and is limited to "
                f"{limits.SUPPORT_RECORDS:,} records; there are {len(members):,}. Set "
                f"{setting('support', 0, has_flag=False)}, which keeps the tree."
            )
        for name in sorted({variant.classifier for variant in self.variants().values()}):
            if name in HRV_CLASSIFIERS and any(
                m.record.key and m.record.is_sequence for m in members
            ):
                problem = f"has sequences, but the classifier {name} needs HRV measures."
                yield f"{problem} Choose another."
        names = [*dict.fromkeys(m.group for m in members), *(m.name for m in members)]
        known = set(map(casefolded, names))
        for name in itertools.chain(self.outgroup or (), *(self.clades or {}).values()):
            if casefolded(name) not in known:
                yield f"'{name}' is neither a group nor a member. {suggest(name, names)}"
        if self.reference_tree:
            try:
                splits_in_file(Path(self.reference_tree), [m.name for m in members])
            except InputError as error:
                yield str(error)

    def _faults_without_a_matrix(self) -> Iterator[str]:
        variants = self.variants().values()
        clashes = [key for key in ("tree", "outcome", "compare_with") if getattr(self, key)]
        clashes += ["references"] if self.varies("references") else []
        if not self.outcome and any(variant.evaluation != "fixed" for variant in variants):
            clashes.append("evaluation")
        if any(variant.classifier not in REFERENCE_CLASSIFIERS for variant in variants):
            clashes.append("classifier")
        for key in clashes:
            yield (
                f"`{key}`, as it is set, needs the distances between all records. Remove it, or "
                "set `pairs: all`."
            )

    def compares_single_records(self) -> bool:
        return self.asks_for_tree or not (self.evaluation or self.outcome or self.repeats_as)

    def resolved(self, members: Sequence[Member], lengths: Sequence[Sequence[int]]) -> Self:
        """Resolve it, and copy in the named files so that a change reruns the stage using one."""
        resolved = super().resolved(members, lengths)
        if self.reference_tree:
            resolved = resolved.replace(reference_text=read_text(Path(self.reference_tree)))
        if self.compare_with:
            resolved = resolved.replace(compare_text=read_text(Path(self.compare_with)))
        if self.vary and "shortest" in self.vary.get("length", ()):
            by_variant = zip(self.variants().values(), lengths, strict=True)
            shortest = min(min(counts) for v, counts in by_variant if v.length == "shortest")
            values = [shortest if value == "shortest" else value for value in self.vary["length"]]
            resolved = resolved.replace(vary=self.vary | {"length": values}, length=values[0])
        return resolved
