"""The part of the report on the five papers: findings, numbered tables and figures, scorecard.

Every number in a finding comes from the run. A finding is headed by its conclusion only if this
run, on real data, bears that out.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from heartstrings.analyses.experiment import SIMULATED_LABEL
from heartstrings.io.tables import by_variant, read_table
from heartstrings.papers.uncertainty import Result, percentage
from heartstrings.papers.verdicts import (
    EXAMPLE,
    INCONCLUSIVE,
    NOT_REPRODUCED,
    NOT_RUN,
    PARTLY,
    REPRODUCED,
    SIMULATED,
    STAND_IN,
    ReasonCode,
    tally,
)
from heartstrings.report.html_tables import grid
from heartstrings.report.summary import FinishedExperiment
from heartstrings.report.views import OutputViews, View, anchor, showable_outputs
from heartstrings.report.wording import accuracy_text, percent, texts


def papers_view(
    tables: Mapping[str, Path],
    details: Sequence[View],
    ran: Mapping[str, FinishedExperiment],
    not_run: Mapping[str, str],
    views: OutputViews,
) -> View:
    """Return all that the page shows of the papers, except for the folded experiments.

    `details` holds what `score` stored for each row of the scorecard, in the same order.
    """
    claims = _read_claims(tables, details, ran)
    as_text = read_table(tables["table4_as_text.tsv"])
    return {
        "tally": tally(claims),
        "has_stand_ins": (claims["counted_as"] == STAND_IN).any(),
        "findings": list(_finding_views(claims, ran, views)),
        "numbered": list(_numbered_views(claims, ran, not_run, views)),
        "as_text": grid(as_text),
        "as_text_label": as_text["data"].iloc[-1] if "data" in as_text else "",
        "scorecard": [
            texts("papers")["folders"][paper] | {"claims": rows.to_dict("records")}
            for paper, rows in claims.groupby("paper", sort=False)
        ],
    }


def _read_claims(
    tables: Mapping[str, Path], details: Sequence[View], ran: Mapping[str, FinishedExperiment]
) -> pd.DataFrame:
    """Read the scorecard, and add each row's details, anchor, link to evidence and checks."""
    claims = read_table(tables["scorecard.tsv"]).astype(object).fillna("")
    claims = claims.join(pd.DataFrame(details, index=claims.index))
    evidence = read_table(tables["evidence.tsv"])
    rows = claims.to_dict("records")
    return claims.assign(
        anchor=[f"claim-{number}" for number in range(1, len(claims) + 1)],
        evidence=[_evidence_anchor(row, ran) for row in rows],
        checks=[_checks_view(row, evidence) for row in rows],
    )


def _evidence_anchor(claim: View, ran: Mapping[str, FinishedExperiment]) -> str:
    """Return the anchor of the table or figure that a claim is about, or else of its experiment."""
    if claim["experiment"] not in ran:
        return ""
    finished = ran[claim["experiment"]]
    for output in showable_outputs(finished):
        if Path(output.published[0]).stem == claim["file_stem"]:
            return anchor(finished, output.role)
    return anchor(finished)


def _checks_view(claim: View, evidence: pd.DataFrame) -> View:
    rows = evidence[(evidence["paper"] == claim["paper"]) & (evidence["claim"] == claim["claim"])]
    shown = rows[["check", "ours", "agrees", "beats_control"]]
    return {"grid": grid(shown)} if len(rows) > 1 else {}


def _numbered_views(
    claims: pd.DataFrame,
    ran: Mapping[str, FinishedExperiment],
    not_run: Mapping[str, str],
    views: OutputViews,
) -> Iterator[View]:
    """Yield those of Tables 1-6 and Figures 1-7 that the config has, each with its claims."""
    for number, entry in texts("papers")["numbered"].items():
        name = entry["experiment"]
        shown = views.take(ran[name], entry["role"]) if name in ran else []
        if not shown and name not in not_run:
            continue
        rows = claims[(claims["experiment"] == name) & (claims["number"] == number)]
        yield entry | {
            "number": number,
            "anchor": number.lower().replace(" ", "-"),
            "output": shown[0] if shown else None,
            "not_run": not_run.get(name, ""),
            "claims": rows.to_dict("records"),
        }


# The findings.


class _Finding(NamedTuple):
    is_supported: bool
    """Whether the run bears out the conclusion that papers.yaml has for it."""
    sentences: list[str]
    claims: list[Any]
    """The rows of the scorecard that it rests on."""


class _UnavailableError(Exception):
    """The run did not give what a finding needs."""


@dataclass(frozen=True)
class _Run:
    """The claims and tables that findings read. One that is lacking raises _UnavailableError."""

    claims: pd.DataFrame
    ran: Mapping[str, FinishedExperiment]

    def claim(self, key: str) -> Any:
        (row,) = self.claims[self.claims["key"] == key].to_dict("records")
        if row["verdict"] == NOT_RUN:
            raise _UnavailableError
        return row

    def table(self, experiment: str, role: str) -> pd.DataFrame:
        if experiment not in self.ran or role not in self.ran[experiment].tables:
            raise _UnavailableError
        return self.ran[experiment].tables[role]

    def accuracy(self, experiment: str) -> str:
        row = self.table(experiment, "statistics").iloc[0]
        share = percentage(row["correct"], row["tested"]).text(0, " %")
        return f"{row['correct']:.3g} of {row['tested']}, or {share}"


def _finding_views(
    claims: pd.DataFrame, ran: Mapping[str, FinishedExperiment], views: OutputViews
) -> Iterator[View]:
    """Yield the findings for which the run gave all that they need."""
    for key, entry in texts("papers")["findings"].items():
        try:
            finding = _FINDINGS[key](_Run(claims, ran))
        except _UnavailableError:
            continue
        finished = ran.get(entry["experiment"])
        is_simulated = any(claim["counted_as"] == SIMULATED for claim in finding.claims) or bool(
            finished and finished.experiment.label == SIMULATED_LABEL
        )
        yield {
            "key": key,
            "title": entry["conclusion" if finding.is_supported and not is_simulated else "topic"],
            "is_simulated": is_simulated,
            "text": " ".join(filter(None, finding.sentences)),
            "claims": finding.claims,
            "evidence": anchor(finished) if finished else "",
            "see": entry["see"],
            "outputs": views.take(finished, entry["role"]) if finished else [],
        }


def _young_and_old(run: _Run) -> _Finding:
    claim = run.claim("table6_accuracy")
    sentences = [
        "Degli Esposti et al. put 15 of 16 day-long recordings in the right age group.",
        f"We get {run.accuracy('table6')}.",
        claim["note"],
    ]
    return _Finding(claim["verdict"] == REPRODUCED, sentences, [claim])


def _distances(run: _Run) -> _Finding:
    claim = run.claim("table6_distances")
    row = run.table("table6", "agreement").iloc[0]
    side = "above" if row["mean_difference"] < 0 else "below"
    sentences = [
        "The same paper prints the distances between those recordings, so each can be checked.",
        f"Of {row['cells']}, {row['equal_to_six_decimals'] or 'none'} equal ours to six decimals.",
        f"Their correlation with ours is {row['correlation']:.2f}, and on average they lie "
        f"{abs(row['mean_difference']):.4f} {side} them.",
        "The cause is not known; the claim's note has a clue." if claim["note"] else "",
    ]
    is_supported = row["correlation"] > 0.9 and not row["equal_to_six_decimals"]
    return _Finding(is_supported, sentences, [claim])


def _heart_failure(run: _Run) -> _Finding:
    score = run.claim("table4_accuracy")
    distance = run.claim("table4_distance")
    sentences = [
        "The paper tells all 26 patients and healthy people apart.",
        f"The method that it describes gets {run.accuracy('table4')}.",
        score["note"],
        distance["note"],
    ]
    return _Finding(distance["flags"]["matches_as_text"], sentences, [score, distance])


def _standard_measures(run: _Run) -> _Finding:
    rows = next(iter(by_variant(run.table("beats", "statistics")).values()))
    if not len(standard := rows[rows["method"] == "HRV model"]):
        raise _UnavailableError
    row, hrv = rows.iloc[0], standard.iloc[0]
    lead, low, high = (
        f"{round(100 * hrv[key]):d}".replace("-", "−")
        for key in ("distance_lead", "lead_low", "lead_high")
    )
    sentences = [
        f"On {row['tested']} day-long recordings of heart failure and health, the distance has a "
        f"balanced accuracy of {accuracy_text(row)}.",
        "Five standard measures of heart rate variability (HRV) together get "
        f"{percent(hrv['balanced_accuracy'])}.",
        f"The distance's lead is {lead} points ({low} to {high}).",
    ]
    return _Finding(hrv["lead_low"] <= 0, sentences, [])


def _label_blind(run: _Run) -> _Finding:
    claim = run.claim("label_hidden")
    scores = run.table("stretches", "scores")
    scores = scores[scores["distance"].isin(["Manhattan", "Manhattan (root)"])]
    best = scores[scores["length"] == scores["length"].max()].set_index("rule")["mean_pct"]
    if not {"nearest group", "label blind"} <= set(best.index):
        raise _UnavailableError
    sentences = [
        "Vlachothanasi and Manis report an accuracy above 95 % for young against old.",
        "But their test asks the same of both groups: to be nearer to the old than to the young.",
        f"In their best case, {best.iloc[0]:.0f} % of our subjects pass it.",
        f"Putting each in the nearer group is right for {best['nearest group']:.0f} %, and a "
        f"second rule that is not told the label for {best['label blind']:.0f} %.",
    ]
    return _Finding(claim["verdict"] in (PARTLY, NOT_REPRODUCED), sentences, [claim])


def _other_papers(run: _Run) -> _Finding:
    claims = run.claims[run.claims["paper"].isin(["giuliani", "kyselova", "karamanos"])]
    claims = claims[(claims["counted_as"] != EXAMPLE) & (claims["verdict"] != NOT_RUN)]
    gap = run.claim("gap_ten_letters")
    inconclusive = claims[claims["verdict"] == INCONCLUSIVE]
    by_noise = (inconclusive["reason_code"] == ReasonCode.CONTROL_AGREES).sum()
    sentences = [
        f"Of their {len(claims)} claims that could be tried, {len(inconclusive)} are inconclusive.",
        f"In {by_noise} of those, simple noise shows the same as the heartbeats do.",
        "Karamanos et al. report 17 to 20 points more entropy, a measure of irregularity, in the "
        f"healthy than in patients. Our gap is {Result(*gap['results'][0]).text(1, ' points')}.",
        gap["note"],
    ]
    return _Finding(2 * len(inconclusive) > len(claims), sentences, [gap])


_FINDINGS: dict[str, Callable[[_Run], _Finding]] = {
    "young_and_old": _young_and_old,
    "distances": _distances,
    "heart_failure": _heart_failure,
    "standard_measures": _standard_measures,
    "label_blind": _label_blind,
    "other_papers": _other_papers,
}
