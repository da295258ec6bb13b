"""The findings on the papers follow the claims' details, however the claims are worded."""

import json
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pandas as pd
import pytest

from heartstrings.analyses.chains.settings import Chains
from heartstrings.analyses.compare.settings import Compare
from heartstrings.io.tables import table_text
from heartstrings.papers import scoring, verdicts
from heartstrings.papers.claims import Claim, Control, Evidence, Scenarios
from heartstrings.papers.uncertainty import Result, Target
from heartstrings.report.papers import papers_view
from heartstrings.report.wording import texts
from heartstrings.study.config import PAPERS, SCORECARD_FILES
from made_up_hearts import made_up_cohort, young_and_old

GAP = Result(12.34, 11, 13.5, 10)
SAME_IN_NOISE, UNBEATEN = Control("", results=[GAP]), Control("", is_beaten=False)


def claim(key, control):
    evidence = Evidence("any words", [GAP], control)
    return Claim(key, None, key, "10", "chains", Chains, lambda _: evidence, [Target(10)], "")


def finding_of(monkeypatch, claims, ran=None):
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
    (finding,) = papers_view(files, details, ran or {}, {}, None)["findings"]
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
    assert "(control also agrees: 2; control not outperformed: 1)" in text


def test_a_claim_is_found_by_its_key_and_quoted_from_its_numbers(monkeypatch):
    gap = replace(claim("gap_ten_letters", UNBEATEN), statement="Reworded")
    finding = finding_of(monkeypatch, [claim("Figure 6", UNBEATEN), gap])
    assert [row["claim"] for row in finding["claims"]] == ["Reworded"]
    assert "+12.3 points (95 % CI 11.0 to 13.5)" in finding["text"]


def compared_with_hrv(sign, relative5, label=""):
    """An experiment in which each coding differs from the HRV model by a value with a CI."""
    experiment = Compare(
        name="codings_age", dataset="mine", vary={"coding": ["sign", "relative5"]}, label=label
    )
    rows = [
        (variant, method, 16, 0.8, 0.7, 0.9, *difference)
        for variant, difference in zip(experiment.variants(), (sign, relative5), strict=True)
        for method in ("nearest_group", "HRV model")
    ]
    columns = ["variant", "method", "tested", "balanced_accuracy", "low", "high"]
    table = pd.DataFrame(rows, columns=[*columns, "distance_lead", "lead_low", "lead_high"])
    finished = SimpleNamespace(
        experiment=experiment, tables={"statistics": table}, sizes={"young": 7, "old": 9}
    )
    return {"codings_age": finished}


WORSE, UNCLEAR, BETTER = (-0.18, -0.24, -0.11), (0.02, -0.03, 0.07), (0.1, 0.01, 0.2)


@pytest.mark.parametrize(
    ("sign", "relative5", "label", "outcomes", "title"),
    [
        (UNCLEAR, UNCLEAR, "", ["no clear difference"] * 2, "conclusion"),
        (WORSE, UNCLEAR, "", ["distance less accurate", "no clear difference"], "conclusion"),
        (WORSE, BETTER, "", ["distance less accurate", "distance more accurate"], "topic"),
        (UNCLEAR, UNCLEAR, "simulated data", ["no clear difference"] * 2, "topic"),
    ],
)
def test_the_comparison_with_hrv_follows_the_intervals(
    monkeypatch, sign, relative5, label, outcomes, title
):
    ran = compared_with_hrv(sign, relative5, label)
    finding = finding_of(
        monkeypatch, [replace(claim("gap_ten_letters", UNBEATEN), experiment="")], ran
    )
    assert [row[-1].text for row in finding["table"].rows] == outcomes
    assert finding["title"] == texts("papers")["findings"]["standard_measures"][title]
    text = finding["text"]
    assert "7 young and 9 old" in text
    assert (
        ("−18.0 points (95 % CI −24.0 to −11.0)" in text)
        == ("less accurate" in text)
        == (sign == WORSE)
    )
    assert ("more accurate" in text) == (relative5 == BETTER)
