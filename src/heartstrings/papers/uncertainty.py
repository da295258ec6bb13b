"""Our numbers and the papers', each with its sampling error."""

from collections.abc import Callable
from dataclasses import dataclass
from math import hypot, inf, sqrt
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from heartstrings.core.arrays import Bools, Floats

_NORMAL_Z = 1.96


class Result(NamedTuple):
    """An estimate with its 95 % confidence interval, and the size of its sample."""

    value: float
    low: float
    high: float
    size: float

    def text(self, digits: int = 2, unit: str = "") -> str:
        """Format the estimate, with its interval in brackets."""
        value, low, high = (number_text(number, digits) for number in self[:3])
        return f"{value}{unit} ({low} to {high})"

    def within(self, least: float, most: float) -> "Result":
        """Return a copy whose interval is clipped to the possible values."""
        return self._replace(low=max(self.low, least), high=min(self.high, most))

    def is_clearly_below(self, other: "Result") -> bool:
        """Return whether the difference's interval (Newcombe 1998) lies below 0; False for NaN."""
        return other.value - self.value > hypot(self.high - self.value, other.value - other.low)


@dataclass(frozen=True)
class Target:
    """The range that a paper gives for a number, or that its words imply."""

    least: float = -inf
    most: float = inf
    size: float = inf
    """The size of the paper's sample; infinite if the range already allows for sampling error."""
    is_percentage: bool = False
    """Whether it is a percentage of the paper's subjects, whose number then gives its error."""

    def admits(self, ours: Result) -> bool:
        """Return whether our result is not clearly outside the range."""
        too_low = self.least > -inf and ours.is_clearly_below(self._with_error(self.least, ours))
        too_high = self.most < inf and self._with_error(self.most, ours).is_clearly_below(ours)
        return not (too_low or too_high)

    def _with_error(self, value: float, ours: Result) -> Result:
        """Give a published value an interval, taking the paper's subjects to vary as ours do."""
        if self.is_percentage:
            return percentage(value / 100 * self.size, self.size)
        margin = (ours.high - ours.low) / 2 * sqrt(ours.size / self.size)
        return Result(value, value - margin, value + margin, self.size)


def number_text(value: float, digits: int = 2) -> str:
    """Format a number with a true minus sign, or as "undefined" if it is not finite."""
    return f"{value:z.{digits}f}".replace("-", "−") if np.isfinite(value) else "undefined"


def exact(value: float) -> Result:
    """Return a result without sampling error."""
    return Result(value, value, value, 1)


def percentage(successes: float, size: float) -> Result:
    """Return a percentage with its Wilson score interval."""
    padded = size + _NORMAL_Z**2
    centre = (successes + _NORMAL_Z**2 / 2) / padded
    margin = (
        _NORMAL_Z * sqrt(max(successes * (size - successes), 0) / size + _NORMAL_Z**2 / 4) / padded
    )
    return Result(100 * successes / size, 100 * (centre - margin), 100 * (centre + margin), size)


def mean_of(values: Floats) -> Result:
    """Return the mean of the finite values, with its Student's t interval."""
    known = values[np.isfinite(values)]
    if len(known) < 2:
        return Result(np.nan, np.nan, np.nan, len(known))
    return _t_interval(known.mean(), known.std(ddof=1) / sqrt(len(known)), len(known))


def average(*results: Result) -> Result:
    """Return the unweighted mean of the results of independent groups."""
    value = float(np.mean([result.value for result in results]))
    below = hypot(*(result.value - result.low for result in results)) / len(results)
    above = hypot(*(result.high - result.value for result in results)) / len(results)
    return Result(value, value - below, value + above, sum(result.size for result in results))


def jackknife(statistic: Callable[[Bools], float], size: int) -> Result:
    """Return a statistic with its jackknife interval. It takes a mask of the subjects to keep."""
    without_one = np.array([statistic(kept) for kept in ~np.eye(size, dtype=np.bool_)])
    return _t_interval(statistic(np.ones(size, np.bool_)), without_one.std() * sqrt(size - 1), size)


def _t_interval(value: float, standard_error: float, size: int) -> Result:
    margin = standard_error * stdtrit(size - 1, 0.975)
    return Result(float(value), float(value - margin), float(value + margin), size)
