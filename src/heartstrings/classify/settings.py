"""The settings of a classification."""

from typing import Literal

from pydantic import NonNegativeInt, PositiveInt

from heartstrings.choices import ClassifierName
from heartstrings.settings import Settings, TwoOrMore

LEAST_SHUFFLES = 39
"""The fewest that have a highest and a lowest 2.5 %."""


class Validating(Settings):
    evaluation: Literal["leave_one_out", "fixed", "random", "k_fold", "auto"] | None = (
        "leave_one_out"
    )
    """Which subjects are the references when another is classified; null for no classification;
    auto for leave_one_out if there are groups, and for none otherwise"""
    references: PositiveInt = 5
    """For each group, under fixed (the first ones, unless listed) and random"""
    repeats: PositiveInt = 100
    """Draws of random references"""
    folds: TwoOrMore = 5
    """Of k_fold: the parts that the subjects are dealt into"""
    permutations: NonNegativeInt = 199
    """Shuffles of the labels for the p-values; 0 for none. They also set the width of the
    intervals, for which 39 are made at least"""


class Classifying(Validating):
    classifier: ClassifierName = "nearest_group"
    """The rule that assigns a subject to a group"""
