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
MIN_PERIOD_FRACTION = 0.75
"""A cosinor needs values that span this fraction of its period."""


class Validating(Settings):
    evaluation: Literal["leave_one_out", "fixed", "random", "k_fold", "auto"] | None = (
        "leave_one_out"
    )
    """The cross-validation scheme; fixed and random use sets of reference subjects. null turns
    classification off; auto is leave_one_out if there are groups"""
    references: PositiveInt = 5
    """References per group, for fixed (by default the first) and random"""
    repeats: PositiveInt = 100
    """Draws of random references"""
    folds: TwoOrMore = 5
    """The number of folds for k_fold"""
    permutations: NonNegativeInt = 199
    """Permutations for p-values, or 0 for none; the 95 % CIs always use at least 39"""


class Classifying(Validating):
    classifier: ClassifierName = "nearest_group"
    """The classification rule"""
