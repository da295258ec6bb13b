"""What a claim is also put to, and should fail on."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import bdtr

from heartstrings.arrays import Ints
from heartstrings.classify.shuffles import shuffle_p
from heartstrings.papers.uncertainty import Result, number_text

LEVEL = 0.025
"""Of a one-sided test, which matches one end of a 95 % interval."""
_BATCH, _MOST_SHUFFLES, _DOUBT = 400, 10_000, 0.0005


class Control(NamedTuple):
    text: str
    is_beaten: bool | None = None
    """Whether the data does better than shuffles do; None if none were made."""
    results: Sequence[Result] = ()
    """Of a surrogate or another cohort: what it gives for each of the claim's targets."""


def shuffle_control(
    score: Callable[[Ints], float],
    observed: float,
    shuffle: Callable[[], Ints],
    name: str = "Shuffled labels",
    digits: int = 0,
    unit: str = "",
    is_lower: bool = False,
) -> Control:
    """`batched_control`, for a score that takes one shuffle at a time."""

    def scores(count: int) -> list[float]:
        return [score(shuffle()) for _ in range(count)]

    return batched_control(scores, observed, name, digits, unit, is_lower)


def batched_control(
    next_scores: Callable[[int], Iterable[float]],
    observed: float,
    name: str = "Shuffled labels",
    digits: int = 0,
    unit: str = "",
    is_lower: bool = False,
) -> Control:
    """The claim is that the score is higher than on shuffles, or else that it `is_lower`.

    `next_scores` scores so many new shuffles. Shuffling goes on while more of it could take p
    across the level, so that no seed decides. If that stays open to the end, the control is not
    beaten.
    """
    sign, scores = -1 if is_lower else 1, list[float]()
    for _ in range(_MOST_SHUFFLES // _BATCH):
        scores += [sign * one for one in next_scores(_BATCH) if not np.isnan(one)]
        p_value = shuffle_p(sign * observed, scores)
        if is_settled := np.isnan(p_value) or _is_settled(p_value, len(scores)):
            break
    usual = sign * float(np.mean(scores or [np.nan]))
    text = f"{name}: {number_text(usual, digits)}{unit}, p = {number_text(p_value, 3)}"
    return Control(text, bool(is_settled and p_value <= LEVEL))


def _is_settled(p_value: float, shuffles: int) -> bool:
    as_good = round(p_value * (shuffles + 1)) - 1
    return not _DOUBT < bdtr(as_good, shuffles, LEVEL) < 1 - _DOUBT
