"""One paper's rows of the scorecard, with the evidence under each check."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import pandas as pd

from heartstrings.core.errors import InputError
from heartstrings.papers import giuliani as giuliani
from heartstrings.papers import karamanos, kyselova, vlachothanasi
from heartstrings.papers.claims import (
    AS_RUN,
    CLEAN,
    Check,
    Claim,
    Evidence,
    NotRunError,
    Trials,
    WorkedExample,
)
from heartstrings.papers.degli_esposti import claims as degli_esposti
from heartstrings.papers.verdicts import (
    EXAMPLE,
    NOT_REPRODUCED,
    NOT_RUN,
    OWN_DATA,
    REPRODUCED,
    SIMULATED,
    STAND_IN,
    Outcome,
    verdict_of,
)

CLAIMS: dict[str, Sequence[Claim | WorkedExample]] = {
    "degli_esposti": degli_esposti.CLAIMS,
    "vlachothanasi": vlachothanasi.CLAIMS,
    "giuliani": giuliani.CLAIMS,
    "kyselova": kyselova.CLAIMS,
    "karamanos": karamanos.CLAIMS,
}
_COLUMNS = [
    "paper", "claim", "published", "ours", "data", "verdict", "reason", "control", "rule", "note",
    "counted_as", "experiment",
]  # fmt: skip
_OF_CHECKS = ["paper", "claim", "check", "ours", "control", "agrees", "beats_control", "data"]
_Row = dict[str, object]


class Scores(NamedTuple):
    scorecard: pd.DataFrame
    evidence: pd.DataFrame


def score(paper: str, run: Trials, labels: Mapping[str, str]) -> Scores:
    """`labels` says of each experiment whether its data is simulated or stands in."""
    rows, checks = [], list[_Row]()
    for claim in CLAIMS[paper]:
        counted_as = _counted_as(claim, labels)
        data = "same" if counted_as in (EXAMPLE, OWN_DATA) else counted_as
        about: _Row = {"paper": paper, "claim": claim.claim, "data": data}
        if isinstance(claim, WorkedExample):
            row = _worked(claim)
        else:
            row, own = _judged(claim, run, counted_as)
            row["experiment"] = claim.experiment
            checks += [about | check for check in own]
        rows.append(about | row | {"published": claim.published, "counted_as": counted_as})
    return Scores(pd.DataFrame(rows, columns=_COLUMNS), pd.DataFrame(checks, columns=_OF_CHECKS))


def _counted_as(claim: Claim | WorkedExample, labels: Mapping[str, str]) -> str:
    if isinstance(claim, WorkedExample):
        return EXAMPLE
    label = labels.get(claim.experiment, "")
    if label.startswith("simulated"):
        return SIMULATED
    return STAND_IN if label and not claim.on_own_records else OWN_DATA


def _worked(example: WorkedExample) -> _Row:
    ours, value = example.compute()
    is_equal = value == example.expected
    return {
        "ours": ours,
        "verdict": REPRODUCED if is_equal else NOT_REPRODUCED,
        "reason": f"It is {'as' if is_equal else 'not as'} printed.",
        "rule": "Every value is equal.",
    }


def _judged(claim: Claim, run: Trials, counted_as: str) -> tuple[_Row, list[_Row]]:
    try:
        trial = run.trial(claim.experiment, claim.kind)
        first, note = claim.measure(trial), claim.note(trial)
    except (NotRunError, InputError) as lack:  # of the config, or of the recordings
        return {"verdict": NOT_RUN, "reason": f"{str(lack).rstrip('.')}.", "rule": claim.rule}, []
    found: dict[Check, Evidence | str] = {AS_RUN: first}
    for check in claim.checks:
        if check is CLEAN and trial.cohort.experiment.beats == "clean":
            continue
        try:
            found[check] = claim.measure(run.trial(claim.experiment, claim.kind, check))
        except InputError as error:  # a recording is too short for this check
            found[check] = str(error)
    outcomes, checks = dict[str, Outcome | None](), list[_Row]()
    for check, evidence in found.items():
        if isinstance(evidence, str):
            outcomes[check.name] = None
            checks.append({"check": check.name, "ours": evidence})
        else:
            outcomes[check.name] = outcome = claim.outcome(evidence)
            texts = {"check": check.name, "ours": evidence.ours, "control": evidence.control.text}
            checks.append(texts | outcome._asdict())
    row: _Row = {"ours": first.ours, "control": first.control.text, "rule": claim.rule}
    missing = trial.cohort.experiment.missing
    verdict = verdict_of(outcomes, counted_as, trial.smallest_group, missing)
    return row | verdict._asdict() | {"note": note}, checks
