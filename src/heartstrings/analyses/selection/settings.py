"""The settings of the kind `selection`."""

from typing import Literal, Self

from heartstrings.analyses.experiment import Stage
from heartstrings.analyses.groups import Groups
from heartstrings.analyses.method import DistanceExperiment
from heartstrings.analyses.resources import Resources, Size, for_records
from heartstrings.core.settings import NonEmpty, TwoOrMore
from heartstrings.distances.metrics import StringMetricName
from heartstrings.preprocess.encoding import CodingName
from heartstrings.preprocess.selection import Beats
from heartstrings.stats.settings import MIN_PERMUTATIONS, ClassifierName


class ModelSelection(DistanceExperiment):
    """Chooses a model by nested cross-validation, and can then test it on independent groups."""

    metric: StringMetricName = "lz"
    """The distance"""
    evaluation: Literal["leave_one_out", "k_fold"] = "leave_one_out"
    """The outer cross-validation"""
    codings: NonEmpty[CodingName] = [
        "sign",
        "steps3",
        "steps5",
        "pnn20",
        "pnn50",
        "ordinal3",
        "ordinal4",
    ]
    """Candidate codings"""
    classifiers: NonEmpty[ClassifierName] = [
        "nearest_group", "nearest_neighbour", "centred", "label_blind", "joint",
    ]  # fmt: skip
    """Candidate classifiers"""
    metrics: NonEmpty[StringMetricName] | None = None
    """Candidate distances, instead of `metric`"""
    beat_choices: NonEmpty[Beats] | None = None
    """Candidate values of `beats`"""
    inner_folds: TwoOrMore = 5
    """Folds of the inner cross-validation"""
    test_groups: Groups = None
    """Independent groups of the same names, for one final test"""

    NOT_OFFERED = ("coding", "other_letters", "strand", "band", "scale")

    def tested_groups(self) -> Groups:
        return self.test_groups

    def variants(self) -> dict[str, Self]:
        return {beats: self.replace(beats=beats) for beats in self.beat_choices or [self.beats]}

    def without_variants(self) -> Self:
        return self.replace(beat_choices=None)

    def measured(self) -> list[Self]:
        return [
            variant.replace(metric=metric, coding=coding)
            for variant in self.variants().values()
            for metric in self.metrics or [self.metric]
            for coding in self.codings
        ]

    def resources(self, stage: Stage, size: Size) -> Resources:
        """Estimate holding all matrices, and choosing anew in each fold of each permutation."""
        matrices = len(self.measured())
        choices = matrices * len(self.classifiers) * max(self.permutations, MIN_PERMUTATIONS)
        folds = size.records if self.evaluation == "leave_one_out" else self.folds
        megabytes, seconds = (150 + 16 * matrices) * size.cells / 1e6, choices * size.cells / 1e6
        return for_records(size, matrices).plus(megabytes, seconds * max(folds / 200, 1))
