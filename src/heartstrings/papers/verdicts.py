"""Verdicts: how they follow from a claim's outcomes, their reasons, and their tally."""

from collections.abc import Mapping, Sequence
from enum import StrEnum, auto
from typing import NamedTuple

import pandas as pd

from heartstrings.core.notices import listing

REPRODUCED, PARTLY, NOT_REPRODUCED = "reproduced", "partly", "not reproduced"
CONSISTENT, NOT_CONSISTENT = "consistent", "not consistent"
INCONCLUSIVE, NOT_RUN = "inconclusive", "not run"
EXAMPLE, OWN_DATA, STAND_IN, SIMULATED = "worked example", "own data", "stand-in", "simulated"
ONE_SIDED_ALPHA = 0.025
"""The level of a one-sided test, which matches one end of a 95 % confidence interval."""
MIN_SUBJECTS = 5
_FOR_OTHER_DATA = {REPRODUCED: CONSISTENT, PARTLY: NOT_CONSISTENT, NOT_REPRODUCED: NOT_CONSISTENT}
_TALLY_HEADINGS = {
    OWN_DATA: "Claims on the papers' own data",
    STAND_IN: "Claims on stand-in cohorts",
    SIMULATED: "Claims on simulated data",
    EXAMPLE: "Worked examples",
}
_TALLY_WORDS = {
    REPRODUCED: "reproduced",
    PARTLY: "partly reproduced",
    NOT_REPRODUCED: "not reproduced",
    CONSISTENT: "consistent",
    NOT_CONSISTENT: "not consistent",
    INCONCLUSIVE: "inconclusive",
    NOT_RUN: "not run",
}


class Outcome(NamedTuple):
    """How a claim fares under one check."""

    agrees: bool
    """Whether it agrees with the paper, allowing for the sampling error on both sides."""
    beats_control: bool
    control_agrees: bool = False
    """Whether a surrogate, or another cohort, agrees with the paper too."""
    is_undecided: bool = False
    """Whether the p-value lies too close to the level for the permutations to place it."""


class ReasonCode(StrEnum):
    """Why a claim has its verdict. Code looks at this, and never at the reason's text."""

    AS_PRINTED = auto()
    NOT_AS_PRINTED = auto()
    UNAVAILABLE = auto()
    TOO_FEW_SUBJECTS = auto()
    UNCHECKED = auto()
    UNSTABLE = auto()
    DIFFERS = auto()
    DIFFERS_BUT_BEATS_CONTROL = auto()
    AGREES = auto()
    CONTROL_AGREES = auto()
    CONTROL_NOT_BEATEN = auto()
    CONTROL_NOT_BEATEN_IN_CHECK = auto()


_COMPATIBLE = "The result is compatible with the paper's"
_NOT_BEATEN = (
    f"does not outperform its control at the one-sided level of {ONE_SIDED_ALPHA}, which "
    "corresponds to a two-sided 95 % CI."
)
REASON_TEXTS = {
    ReasonCode.AS_PRINTED: "The result equals the printed one.",
    ReasonCode.NOT_AS_PRINTED: "The result differs from the printed one.",
    ReasonCode.UNAVAILABLE: "The claim was not tested: {problem}.",
    ReasonCode.TOO_FEW_SUBJECTS: (
        f"The smallest group has n = {{subjects}}, and a verdict requires at least {MIN_SUBJECTS}."
    ),
    ReasonCode.UNCHECKED: "The analysis could not be repeated {failed}.",
    ReasonCode.UNSTABLE: (
        "Analysed {failed}, the result differs from the paper's; {passed}, it does not."
    ),
    ReasonCode.DIFFERS: "The result differs from the paper's.",
    ReasonCode.DIFFERS_BUT_BEATS_CONTROL: (
        "The result outperforms its control, but differs from the paper's."
    ),
    ReasonCode.AGREES: "The result agrees with the paper's, and outperforms its control.",
    ReasonCode.CONTROL_AGREES: "The result agrees with the paper's, but so does its control.",
    ReasonCode.CONTROL_NOT_BEATEN: f"{_COMPATIBLE}, but {_NOT_BEATEN}",
    ReasonCode.CONTROL_NOT_BEATEN_IN_CHECK: f"{_COMPATIBLE}. Analysed {{failed}}, it {_NOT_BEATEN}",
}
# The values of the scorecard's column `inconclusive_kind`, in the order of the tally.
_INCONCLUSIVE_KINDS = {
    ReasonCode.CONTROL_AGREES: "control also agrees",
    ReasonCode.CONTROL_NOT_BEATEN: "control not outperformed",
    ReasonCode.CONTROL_NOT_BEATEN_IN_CHECK: "control not outperformed",
    ReasonCode.UNSTABLE: "depends on an open choice",
    ReasonCode.TOO_FEW_SUBJECTS: "too few subjects",
    ReasonCode.UNCHECKED: "incomplete data",
}


class Reason(NamedTuple):
    """The reason for a verdict: a code, and the fields that its sentence needs."""

    code: ReasonCode
    failed: Sequence[str] = ()
    """The names of the checks under which the claim failed, or could not be measured."""
    passed: Sequence[str] = ()
    """The names of the checks under which an unstable claim agrees with the paper."""
    subjects: int | None = None
    """The size of the group that is too small."""
    problem: str = ""
    """The message of the error that kept the claim from running."""
    missing: Sequence[str] = ()
    """The ids of the records that the experiment lacks."""
    undecided: Sequence[str] = ()
    """The names of the checks under which the permutation test stayed undecided."""

    def text(self) -> str:
        """Put the reason into words."""
        text = REASON_TEXTS[self.code].format(
            failed=" or ".join(self.failed),
            passed=" or ".join(self.passed),
            subjects=self.subjects,
            problem=self.problem.rstrip("."),
        )
        if self.undecided:
            text += (
                f" The p-value {' and '.join(self.undecided)} is within Monte Carlo error of that "
                "level, and so does not count as significant."
            )
        if self.missing:
            text += f" The claim was tested only in part, without {listing(self.missing, 10)}."
        return text


class Verdict(NamedTuple):
    """A claim's verdict, as the scorecard spells it, and the reason for it."""

    verdict: str
    reason: Reason

    @property
    def inconclusive_kind(self) -> str:
        """Why the claim is inconclusive, in a few fixed words; empty for any other verdict."""
        if self.verdict != INCONCLUSIVE:
            return ""
        return _INCONCLUSIVE_KINDS[
            ReasonCode.UNCHECKED if self.reason.missing else self.reason.code
        ]


def verdict_of(
    outcomes: Mapping[str, Outcome | None],
    counted_as: str,
    smallest_group: int | None = None,
    missing: Sequence[str] = (),
) -> Verdict:
    """Return the verdict that follows from a claim's outcome under each check.

    `outcomes` are by the check's name, with "as run" first, and are None where the data did not
    allow the check. A claim whose experiment lacks the records in `missing` can fail, but cannot be
    reproduced.
    """
    if smallest_group is not None and smallest_group < MIN_SUBJECTS:
        return Verdict(INCONCLUSIVE, Reason(ReasonCode.TOO_FEW_SUBJECTS, subjects=smallest_group))
    verdict, reason = _own_data_verdict(outcomes)
    if missing:
        verdict = INCONCLUSIVE if verdict == REPRODUCED else verdict
        reason = reason._replace(missing=missing)
    if counted_as == OWN_DATA:
        return Verdict(verdict, reason)
    return Verdict(_FOR_OTHER_DATA.get(verdict, verdict), reason)


def _own_data_verdict(outcomes: Mapping[str, Outcome | None]) -> tuple[str, Reason]:
    known = {name: outcome for name, outcome in outcomes.items() if outcome}
    if unchecked := [name for name in outcomes if name not in known]:
        return INCONCLUSIVE, Reason(ReasonCode.UNCHECKED, unchecked)
    as_run, first = next(iter(known.items()))
    if reversed_in := [name for name, outcome in known.items() if outcome.agrees != first.agrees]:
        failed, passed = (reversed_in, [as_run]) if first.agrees else ([as_run], reversed_in)
        return INCONCLUSIVE, Reason(ReasonCode.UNSTABLE, failed, passed)
    unbeaten = [name for name, outcome in known.items() if not outcome.beats_control]
    if not first.agrees:
        if unbeaten:
            return NOT_REPRODUCED, Reason(ReasonCode.DIFFERS)
        return PARTLY, Reason(ReasonCode.DIFFERS_BUT_BEATS_CONTROL)
    if not unbeaten:
        return REPRODUCED, Reason(ReasonCode.AGREES)
    if first.control_agrees:
        return INCONCLUSIVE, Reason(ReasonCode.CONTROL_AGREES)
    undecided = [name for name, outcome in known.items() if outcome.is_undecided]
    is_partial = len(unbeaten) < len(known)
    code = ReasonCode.CONTROL_NOT_BEATEN_IN_CHECK if is_partial else ReasonCode.CONTROL_NOT_BEATEN
    return INCONCLUSIVE, Reason(code, unbeaten, undecided=undecided)


def tally(scorecard: pd.DataFrame) -> list[str]:
    """Count the verdicts, in one sentence for each source of data. These are never added up."""
    sentences = []
    for counted_as, heading in _TALLY_HEADINGS.items():
        rows = scorecard[scorecard["counted_as"] == counted_as]
        verdicts = rows["verdict"].tolist()
        counts = [
            f"{verdicts.count(verdict)} {words}"
            + (f" ({inconclusive_counts(rows)})" if verdict == INCONCLUSIVE else "")
            for verdict, words in _TALLY_WORDS.items()
            if verdict in verdicts
        ]
        if verdicts:
            sentences.append(f"{heading} ({len(verdicts)}): {', '.join(counts)}.")
    return sentences


def inconclusive_counts(scorecard: pd.DataFrame) -> str:
    """Count the inconclusive rows by their kind."""
    kinds = scorecard["inconclusive_kind"].tolist()
    in_order = dict.fromkeys(_INCONCLUSIVE_KINDS.values())
    return "; ".join(f"{kind}: {kinds.count(kind)}" for kind in in_order if kind in kinds)
