"""Random stretches of series, and Vlachothanasi and Manis's test of their distances."""

from collections.abc import Sequence

import numpy as np

from heartstrings.arrays import Bools, Floats


def random_stretches(
    series: Sequence[Floats], length: int, rng: np.random.Generator
) -> list[Floats]:
    """One run of `length` values from each series; every start is equally likely."""
    starts = rng.integers([len(values) - length + 1 for values in series])
    return [values[start : start + length] for values, start in zip(series, starts, strict=True)]


def meets_ordering(means: Floats) -> Bools:
    """Whether second-second < between < first-first, from each row's mean distance to each group.

    A member of the first group passes if between < own, and one of the second if own < between.
    Both say that the second group is nearer, so the subject's own label drops out.
    """
    return np.asarray(means[:, 1] < means[:, 0])
