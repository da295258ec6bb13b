"""One paper's rows of the scorecard, with the evidence under each check."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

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
from heartstrings.papers.uncertainty import Result
from heartstrings.papers.verdicts import (
    EXAMPLE,
    NOT_REPRODUCED,
    NOT_RUN,
    OWN_DATA,
    REPRODUCED,
    SIMULATED,
    SIMULATED_LABEL,
    STAND_IN,
    Outcome,
    Reason,
    ReasonCode,
    Verdict,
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
    details: list[dict[str, Any]]
    """For each row of the scorecard, the JSON values that are stored for the report."""


class _Judgement(NamedTuple):
    verdict: Verdict
    cells: _Row
    """The scorecard's other cells that depend on the run."""
    checks: Sequence[_Row] = ()
    results: Sequence[Result] = ()
    flags: Mapping[str, bool] = {}


def score(paper: str, run: Trials, labels: Mapping[str, str]) -> Scores:
    """`labels` says of each experiment whether its data is simulated or stands in."""
    rows, checks, details = [], list[_Row](), []
    for claim in CLAIMS[paper]:
        counted_as = _counted_as(claim, labels)
        data = "same" if counted_as in (EXAMPLE, OWN_DATA) else counted_as
        shared: _Row = {"paper": paper, "claim": claim.claim, "data": data}
        row = shared | {"published": claim.published, "counted_as": counted_as}
        if isinstance(claim, WorkedExample):
            judgement = _worked(claim)
        else:
            judgement = _judged(claim, run, counted_as)
            row |= {"experiment": claim.experiment, "rule": claim.rule}
        verdict, reason = judgement.verdict
        rows.append(row | judgement.cells | {"verdict": verdict, "reason": reason.text()})
        checks += [shared | check for check in judgement.checks]
        details.append(_details(claim, judgement))
    scorecard = pd.DataFrame(rows, columns=_COLUMNS)
    return Scores(scorecard, pd.DataFrame(checks, columns=_OF_CHECKS), details)


def _details(claim: Claim | WorkedExample, judgement: _Judgement) -> dict[str, Any]:
    return {
        "key": claim.key,
        "number": str(claim.about or ""),
        "file_stem": claim.about.file_stem if claim.about else "",
        "statement": claim.statement,
        "reason_code": judgement.verdict.reason.code,
        "results": [list(map(float, result)) for result in judgement.results],
        "flags": judgement.flags,
    }


def _counted_as(claim: Claim | WorkedExample, labels: Mapping[str, str]) -> str:
    if isinstance(claim, WorkedExample):
        return EXAMPLE
    label = labels.get(claim.experiment, "")
    if label == SIMULATED_LABEL:
        return SIMULATED
    return STAND_IN if label and not claim.on_own_records else OWN_DATA


def _worked(example: WorkedExample) -> _Judgement:
    ours, value = example.compute()
    if value == example.expected:
        verdict = Verdict(REPRODUCED, Reason(ReasonCode.AS_PRINTED))
    else:
        verdict = Verdict(NOT_REPRODUCED, Reason(ReasonCode.NOT_AS_PRINTED))
    return _Judgement(verdict, {"ours": ours, "rule": "Every value is equal."})


def _judged(claim: Claim, run: Trials, counted_as: str) -> _Judgement:
    try:
        trial = run.trial(claim.experiment, claim.kind)
        first, note, flags = claim.measure(trial), claim.note(trial), claim.flags(trial)
    except (NotRunError, InputError) as lack:  # of the config, or of the recordings
        return _Judgement(Verdict(NOT_RUN, Reason(ReasonCode.UNAVAILABLE, problem=str(lack))), {})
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
    cells: _Row = {"ours": first.ours, "control": first.control.text, "note": note}
    missing = trial.cohort.experiment.missing
    verdict = verdict_of(outcomes, counted_as, trial.smallest_group, missing)
    return _Judgement(verdict, cells, checks, first.results, flags)
