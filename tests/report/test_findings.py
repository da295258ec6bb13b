"""The findings on the papers follow the claims' details, however the claims are worded."""

import json
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

from heartstrings.analyses.chains.settings import Chains
from heartstrings.io.tables import table_text
from heartstrings.papers import scoring, verdicts
from heartstrings.papers.claims import Claim, Control, Evidence, Scenarios
from heartstrings.papers.uncertainty import Result, Target
from heartstrings.report.papers import papers_view
from heartstrings.study.config import PAPERS, SCORECARD_FILES
from made_up_hearts import made_up_cohort, young_and_old

GAP = Result(12.34, 11, 13.5, 10)
SAME_IN_NOISE, UNBEATEN = Control("", results=[GAP]), Control("", is_beaten=False)


def claim(key, control):
    evidence = Evidence("any words", [GAP], control)
    return Claim(key, None, key, "10", "chains", Chains, lambda _: evidence, [Target(10)], "")


def finding_of(monkeypatch, claims):
    """The one finding of a run in which only these claims, of Karamanos et al., could be tried."""
    monkeypatch.setitem(scoring.CLAIMS, "karamanos", claims)
    scenarios = Scenarios({"chains": made_up_cohort("chains", young_and_old(5))})
    scores = [
        scoring.score(p, scenarios if p == "karamanos" else Scenarios({}), {}) for p in PAPERS
    ]
    scorecard, evidence = pd.concat(part.scorecard for part in scores), scores[-1].evidence
    files = {name: Path(name) for name in SCORECARD_FILES}
    for file, table in zip(
        files.values(), (scorecard, evidence, evidence[:0][["ours"]]), strict=True
    ):
        file.write_text(table_text(table), encoding="utf-8")
    details = json.loads(json.dumps([row for part in scores for row in part.details]))
    (finding,) = papers_view(files, details, {}, {}, None)["findings"]
    return finding


@pytest.mark.parametrize("words", [None, "Noise does too.", "It agrees, but so does its control."])
def test_the_count_follows_the_code_and_not_the_wording(monkeypatch, words):
    if words:
        monkeypatch.setattr(verdicts, "REASON_TEXTS", dict.fromkeys(verdicts.ReasonCode, words))
    claims = [
        claim("a", SAME_IN_NOISE),
        claim("b", SAME_IN_NOISE),
        claim("gap_ten_letters", UNBEATEN),
    ]
    text = finding_of(monkeypatch, claims)["text"]
    assert "3 are inconclusive. In 2 of those, simple noise" in text


def test_a_claim_is_found_by_its_key_and_quoted_from_its_numbers(monkeypatch):
    gap = replace(claim("gap_ten_letters", UNBEATEN), statement="Reworded")
    finding = finding_of(monkeypatch, [claim("Figure 6", UNBEATEN), gap])
    assert [row["claim"] for row in finding["claims"]] == ["Reworded"]
    assert finding["text"].endswith("Our gap is 12.3 points (11.0 to 13.5).")
