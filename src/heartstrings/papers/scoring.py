"""One paper's rows of the scorecard, with the evidence under each check."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd

from heartstrings.analyses.experiment import SIMULATED_LABEL
from heartstrings.core.errors import InputError
from heartstrings.papers import giuliani, karamanos, kyselova, vlachothanasi
from heartstrings.papers.claims import (
    AS_RUN,
    CLEAN,
    Check,
    Claim,
    Evidence,
    NotRunError,
    Scenarios,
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
_SCORECARD_COLUMNS = [
    "paper", "claim", "published", "ours", "data", "verdict", "reason", "control", "rule", "note",
    "counted_as", "experiment", "inconclusive_kind",
]  # fmt: skip
_EVIDENCE_COLUMNS = [
    "paper",
    "claim",
    "check",
    "ours",
    "control",
    "agrees",
    "beats_control",
    "data",
]
_Row = dict[str, object]


class Scores(NamedTuple):
    """One paper's rows of scorecard.tsv and of evidence.tsv."""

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


def score(paper: str, scenarios: Scenarios, labels: Mapping[str, str]) -> Scores:
    """Judge every claim of a paper. `labels` holds each experiment's `data_label`."""
    rows, checks, details = [], list[_Row](), []
    for claim in CLAIMS[paper]:
        counted_as = _counted_as(claim, labels)
        data = "same" if counted_as in (EXAMPLE, OWN_DATA) else counted_as
        shared: _Row = {"paper": paper, "claim": claim.claim, "data": data}
        row = shared | {"published": claim.published, "counted_as": counted_as}
        if isinstance(claim, WorkedExample):
            judgement = _judge_example(claim)
        else:
            judgement = _judge_claim(claim, scenarios, counted_as)
            row |= {"experiment": claim.experiment, "rule": claim.rule}
        verdict, reason = judgement.verdict
        row |= {"verdict": verdict, "reason": reason.text()}
        rows.append(
            row | judgement.cells | {"inconclusive_kind": judgement.verdict.inconclusive_kind}
        )
        checks += [shared | check for check in judgement.checks]
        details.append(_details(claim, judgement))
    scorecard = pd.DataFrame(rows, columns=_SCORECARD_COLUMNS)
    return Scores(scorecard, pd.DataFrame(checks, columns=_EVIDENCE_COLUMNS), details)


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
    return STAND_IN if label and not claim.uses_own_records else OWN_DATA


def _judge_example(example: WorkedExample) -> _Judgement:
    ours, value = example.compute()
    if value == example.expected:
        verdict = Verdict(REPRODUCED, Reason(ReasonCode.AS_PRINTED))
    else:
        verdict = Verdict(NOT_REPRODUCED, Reason(ReasonCode.NOT_AS_PRINTED))
    return _Judgement(verdict, {"ours": ours, "rule": "Every value is equal."})


def _judge_claim(claim: Claim, scenarios: Scenarios, counted_as: str) -> _Judgement:
    try:
        scenario = scenarios.get(claim.experiment, claim.kind)
        first, note, flags = claim.measure(scenario), claim.note(scenario), claim.flags(scenario)
    except (NotRunError, InputError) as error:  # the config or the recordings lack something
        return _Judgement(Verdict(NOT_RUN, Reason(ReasonCode.UNAVAILABLE, problem=str(error))), {})
    by_check: dict[Check, Evidence | str] = {AS_RUN: first}
    for check in claim.checks:
        if check is CLEAN and scenario.cohort.experiment.beats == "clean":
            continue
        try:
            by_check[check] = claim.measure(scenarios.get(claim.experiment, claim.kind, check))
        except InputError as error:  # a recording is too short for this check
            by_check[check] = str(error)
    outcomes, checks = dict[str, Outcome | None](), list[_Row]()
    for check, evidence in by_check.items():
        if isinstance(evidence, str):
            outcomes[check.name] = None
            checks.append({"check": check.name, "ours": evidence})
        else:
            outcomes[check.name] = outcome = claim.outcome(evidence)
            texts = {"check": check.name, "ours": evidence.ours, "control": evidence.control.text}
            checks.append(texts | outcome._asdict())
    cells: _Row = {"ours": first.ours, "control": first.control.text, "note": note}
    missing = scenario.cohort.experiment.missing
    verdict = verdict_of(outcomes, counted_as, scenario.smallest_group, missing)
    return _Judgement(verdict, cells, checks, first.results, flags)
