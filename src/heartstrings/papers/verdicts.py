"""From a claim's outcome under each check to its verdict, and from verdicts to the tally."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import pandas as pd

from heartstrings.core.notices import listing

REPRODUCED, PARTLY, NOT_REPRODUCED = "reproduced", "partly", "not reproduced"
CONSISTENT, NOT_CONSISTENT = "consistent", "not consistent"
INCONCLUSIVE, NOT_RUN = "inconclusive", "not run"
EXAMPLE, OWN_DATA, STAND_IN, SIMULATED = "worked example", "own data", "stand-in", "simulated"

_LEAST_SUBJECTS = 5
_OF_OTHER_DATA = {REPRODUCED: CONSISTENT, PARTLY: NOT_CONSISTENT, NOT_REPRODUCED: NOT_CONSISTENT}
_COUNTED = {
    OWN_DATA: "Claims on the papers' own data",
    STAND_IN: "Claims on stand-ins",
    SIMULATED: "Claims on simulated data",
    EXAMPLE: "Worked examples",
}
_WORDED = {
    REPRODUCED: "reproduced",
    PARTLY: "partly reproduced",
    NOT_REPRODUCED: "not reproduced",
    CONSISTENT: "consistent with the paper",
    NOT_CONSISTENT: "not consistent",
    INCONCLUSIVE: "inconclusive",
    NOT_RUN: "not run",
}


class Outcome(NamedTuple):
    agrees: bool
    """With the paper, allowing for the sampling noise on both sides."""
    beats_control: bool
    control_agrees: bool = False
    """A surrogate, or another cohort, agrees with the paper too."""


class Verdict(NamedTuple):
    verdict: str
    reason: str


def verdict_of(
    outcomes: Mapping[str, Outcome | None],
    counted_as: str,
    smallest_group: int | None = None,
    missing: Sequence[str] = (),
) -> Verdict:
    """`outcomes` are by the check's name, as run first; None where the data did not allow one.

    A claim whose experiment lacks the records in `missing` can fail, but cannot be reproduced.
    """
    if smallest_group is not None and smallest_group < _LEAST_SUBJECTS:
        return Verdict(INCONCLUSIVE, f"A group of {smallest_group} is too small to tell.")
    verdict, reason = _on_own_data(outcomes)
    if missing:
        verdict = INCONCLUSIVE if verdict == REPRODUCED else verdict
        reason += f" It was tested only in part, without {listing(missing, 10)}."
    if counted_as == OWN_DATA:
        return Verdict(verdict, reason)
    return Verdict(_OF_OTHER_DATA.get(verdict, verdict), reason)


def _on_own_data(outcomes: Mapping[str, Outcome | None]) -> tuple[str, str]:
    known = {name: outcome for name, outcome in outcomes.items() if outcome}
    if lacking := [name for name in outcomes if name not in known]:
        return INCONCLUSIVE, f"It could not be checked {' or '.join(lacking)}."
    first = next(iter(known.values()))
    if turned := [name for name, outcome in known.items() if outcome.agrees != first.agrees]:
        checked = " or ".join(turned)
        where, other = (checked, "as run") if first.agrees else ("as run", checked)
        return INCONCLUSIVE, f"It clearly differs from the paper {where}, but not {other}."
    unbeaten = [name for name, outcome in known.items() if not outcome.beats_control]
    if not first.agrees:
        if unbeaten:
            return NOT_REPRODUCED, "It clearly differs from the paper."
        return PARTLY, "It beats its control, but clearly differs from the paper."
    if not unbeaten:
        return REPRODUCED, "It agrees with the paper, and beats its control."
    if first.control_agrees:
        return INCONCLUSIVE, "It agrees with the paper, but so does its control."
    where = f" {' or '.join(unbeaten)}" if first.beats_control else ""
    return INCONCLUSIVE, f"It does not contradict the paper, but fails to beat its control{where}."


def tally(scorecard: pd.DataFrame) -> list[str]:
    """A sentence for each kind of row. They are never added up."""
    sentences = []
    for counted_as, things in _COUNTED.items():
        verdicts = scorecard[scorecard["counted_as"] == counted_as]["verdict"].tolist()
        counts = [f"{verdicts.count(v)} {words}" for v, words in _WORDED.items() if v in verdicts]
        if verdicts:
            sentences.append(f"{things} ({len(verdicts)}): {', '.join(counts)}.")
    return sentences
