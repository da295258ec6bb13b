"""The settings of the kind `selection`."""

from typing import Literal, Self

from heartstrings.choices import ClassifierName, StringMetricName
from heartstrings.encode.recipe import CodingName
from heartstrings.experiments.groups import Groups
from heartstrings.experiments.measuring import Measuring
from heartstrings.experiments.outputs import Stage
from heartstrings.resources import Needs, Size
from heartstrings.settings import Filled, TwoOrMore


class Selection(Measuring):
    """Codings and classifiers compared inside nested cross-validation, then tested once."""

    metric: StringMetricName = "lz"
    """The distance between two strings"""
    evaluation: Literal["leave_one_out", "k_fold"] = "leave_one_out"
    """Of the outer cross-validation"""
    codings: Filled[CodingName] = [
        "sign",
        "steps3",
        "steps5",
        "pnn20",
        "pnn50",
        "ordinal3",
        "ordinal4",
    ]
    """The codings to choose among"""
    classifiers: Filled[ClassifierName] = [
        "nearest_group", "nearest_neighbour", "centred", "label_blind", "joint",
    ]  # fmt: skip
    """Each is tried with each coding"""
    inner_folds: TwoOrMore = 5
    """Of the cross-validation that chooses"""
    test_groups: Groups = None
    """Groups of the same names, on which the chosen model is tested once"""

    NOT_OFFERED = ("coding", "other_letters", "strand", "band", "scale")

    def tested_groups(self) -> Groups:
        return self.test_groups

    def measured(self) -> list[Self]:
        return [self.but(coding=coding) for coding in self.codings]

    def needs(self, stage: Stage, size: Size) -> Needs:
        one, candidates = super().needs(stage, size), len(self.codings) * len(self.classifiers)
        return one.plus(8 * candidates * size.records**2 / 1e6, candidates * (one.seconds - 60))
