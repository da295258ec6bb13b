"""Our numbers and the papers', each with its sampling noise."""

from collections.abc import Callable
from dataclasses import dataclass
from math import hypot, inf, sqrt
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from heartstrings.core.arrays import Bools, Floats

_NORMAL_Z = 1.96


class Result(NamedTuple):
    """A number with its 95 % interval, and the size of the sample that it comes from."""

    value: float
    low: float
    high: float
    size: float

    def text(self, digits: int = 2, unit: str = "") -> str:
        value, low, high = (number_text(one, digits) for one in self[:3])
        return f"{value}{unit} ({low} to {high})"

    def within(self, least: float, most: float) -> "Result":
        """With the interval cut to what the number can be."""
        return self._replace(low=max(self.low, least), high=min(self.high, most))

    def is_clearly_below(self, other: "Result") -> bool:
        """By more than the noise of both (Newcombe 1998). Never, if either is not a number."""
        return other.value - self.value > hypot(self.high - self.value, other.value - other.low)


@dataclass(frozen=True)
class Target:
    """The range that a paper gives for a number, or that its words imply."""

    least: float = -inf
    most: float = inf
    size: float = inf
    """Of the paper's sample. It is infinite where the range allows for noise already."""
    is_percentage: bool = False
    """Of the paper's subjects, so that its noise follows from their number."""

    def admits(self, ours: Result) -> bool:
        too_low = self.least > -inf and ours.is_clearly_below(self._with_noise(self.least, ours))
        too_high = self.most < inf and self._with_noise(self.most, ours).is_clearly_below(ours)
        return not (too_low or too_high)

    def _with_noise(self, value: float, ours: Result) -> Result:
        """The papers give no intervals, so their subjects are taken to vary as ours do."""
        if self.is_percentage:
            return percentage(value / 100 * self.size, self.size)
        reach = (ours.high - ours.low) / 2 * sqrt(ours.size / self.size)
        return Result(value, value - reach, value + reach, self.size)


def number_text(value: float, digits: int = 2) -> str:
    return f"{value:z.{digits}f}".replace("-", "−") if np.isfinite(value) else "unknown"


def exact(value: float) -> Result:
    return Result(value, value, value, 1)


def percentage(hits: float, size: float) -> Result:
    """With Wilson's interval."""
    padded = size + _NORMAL_Z**2
    centre = (hits + _NORMAL_Z**2 / 2) / padded
    reach = _NORMAL_Z * sqrt(max(hits * (size - hits), 0) / size + _NORMAL_Z**2 / 4) / padded
    return Result(100 * hits / size, 100 * (centre - reach), 100 * (centre + reach), size)


def mean_of(values: Floats) -> Result:
    """Of those that are known."""
    known = values[np.isfinite(values)]
    if len(known) < 2:
        return Result(np.nan, np.nan, np.nan, len(known))
    return _around(known.mean(), known.std(ddof=1) / sqrt(len(known)), len(known))


def average(*results: Result) -> Result:
    """Of the results of separate groups."""
    value = float(np.mean([one.value for one in results]))
    below = hypot(*(one.value - one.low for one in results)) / len(results)
    above = hypot(*(one.high - one.value for one in results)) / len(results)
    return Result(value, value - below, value + above, sum(one.size for one in results))


def jackknife(statistic: Callable[[Bools], float], size: int) -> Result:
    """`statistic` is told which subjects to keep. Its noise shows when each is left out in turn."""
    without_one = np.array([statistic(kept) for kept in ~np.eye(size, dtype=np.bool_)])
    return _around(statistic(np.ones(size, np.bool_)), without_one.std() * sqrt(size - 1), size)


def _around(value: float, standard_error: float, size: int) -> Result:
    reach = standard_error * stdtrit(size - 1, 0.975)
    return Result(float(value), float(value - reach), float(value + reach), size)
