"""The settings of a classification."""

from typing import Annotated, Literal

from pydantic import NonNegativeInt, PositiveInt

from heartstrings.core.settings import Settings, TwoOrMore, one_of
from heartstrings.stats.classifiers import CLASSIFIERS

HRV_CLASSIFIERS = [name for name, classifier in CLASSIFIERS.items() if classifier.uses_hrv]
REFERENCE_CLASSIFIERS = [name for name in CLASSIFIERS if not CLASSIFIERS[name].compares_references]
ClassifierName = Annotated[str, one_of(CLASSIFIERS)]
MatrixClassifierName = Annotated[str, one_of(c for c in CLASSIFIERS if c not in HRV_CLASSIFIERS)]

ALPHA = 0.05
"""The significance level."""
MIN_PERMUTATIONS = 39
"""The fewest permutations that give a 2.5th and a 97.5th percentile."""
MIN_REPEATED_SUBJECTS = 3
"""The fewest subjects with repeated recordings from which reliability is estimated."""
MIN_PERIOD_SHARE = 0.75
"""A cosinor needs values that span this share of its period."""


class Validating(Settings):
    evaluation: Literal["leave_one_out", "fixed", "random", "k_fold", "auto"] | None = (
        "leave_one_out"
    )
    """Which subjects are the references, by which another is classified: all others
    (leave_one_out), one set (fixed), many drawn sets (random), or all outside its own part
    (k_fold). null turns classifying off. auto is leave_one_out if there are groups"""
    references: PositiveInt = 5
    """The number of references from each group, under fixed and random. Under fixed they are the
    first ones, unless the group lists its own"""
    repeats: PositiveInt = 100
    """How often random references are drawn"""
    folds: TwoOrMore = 5
    """Under k_fold, the number of parts that the subjects are dealt into"""
    permutations: NonNegativeInt = 199
    """How often the group labels are shuffled to find the p-values; 0 for no p-values. Shuffles
    also set the width of the 95 % intervals, for which at least 39 are made"""


class Classifying(Validating):
    classifier: ClassifierName = "nearest_group"
    """The rule that assigns a subject to a group"""
