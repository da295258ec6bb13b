from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from heartstrings import InputError
from heartstrings.analyses.chains.settings import Chains
from heartstrings.papers import scoring
from heartstrings.papers.claims import (
    CLEAN,
    Claim,
    Control,
    Evidence,
    Numbered,
    Scenarios,
    WorkedExample,
)
from heartstrings.papers.uncertainty import Result, Target, exact
from heartstrings.papers.verdicts import (
    REASON_TEXTS,
    Outcome,
    Reason,
    ReasonCode,
    tally,
    verdict_of,
)
from made_up_hearts import made_up_cohort, young_and_old

BEATEN, PASSES = Control("", is_beaten=True), Control("", is_beaten=False)
CLAIM = Claim(
    "a",
    None,
    "A",
    "10",
    "chains",
    Chains,
    lambda _: Evidence("", [exact(11)], BEATEN),
    [Target(10)],
    "",
)
YES, CHANCE = Outcome(True, True), Outcome(True, False)
BOTH = Outcome(True, False, control_agrees=True)
UNDECIDED = Outcome(True, False, is_undecided=True)
WEAKER, NO = Outcome(False, True), Outcome(False, False)


def around(value):
    return Result(value, value - 1, value + 1, 20)


@pytest.mark.parametrize(
    ("ours", "control", "outcome"),
    [
        (9.1, BEATEN, YES),
        (8.9, BEATEN, WEAKER),
        (11, PASSES, CHANCE),
        (5, PASSES, NO),
        (11, Control("", results=[around(8.9)]), YES),
        (11, Control("", results=[around(9.1)]), BOTH),
        (10.0, Control("", results=[around(8.5)]), YES),
        (9.8, Control("", results=[around(8.5)]), CHANCE),  # too near the control that fails
        (5, Control("", results=[around(0)]), NO),
        (11, Control("", True, [around(11)]), BOTH),
        (11, Control("", False, [around(0)]), CHANCE),
        (11, Control("none was made"), CHANCE),
        (11, Control("", False, is_undecided=True), UNDECIDED),
        (np.nan, BEATEN, CHANCE),
    ],
)
def test_an_outcome(ours, control, outcome):
    assert CLAIM.outcome(Evidence("", [around(ours)], control)) == outcome


@pytest.mark.parametrize(
    ("as_run", "checked", "on_own_data", "on_a_stand_in"),
    [
        (YES, YES, "reproduced", "consistent"),
        (WEAKER, WEAKER, "partly", "not consistent"),
        (WEAKER, NO, "not reproduced", "not consistent"),
        (NO, NO, "not reproduced", "not consistent"),
        (CHANCE, CHANCE, "inconclusive", "inconclusive"),
        (YES, CHANCE, "inconclusive", "inconclusive"),
        (CHANCE, YES, "inconclusive", "inconclusive"),
        (YES, WEAKER, "inconclusive", "inconclusive"),
        (NO, YES, "inconclusive", "inconclusive"),
        (YES, None, "inconclusive", "inconclusive"),
    ],
)
def test_a_verdict_has_to_withstand_every_check(as_run, checked, on_own_data, on_a_stand_in):
    outcomes = {"as run": as_run, "without artefacts": checked}
    assert verdict_of(outcomes, "own data").verdict == on_own_data
    assert verdict_of(outcomes, "stand-in").verdict == on_a_stand_in
    assert verdict_of(outcomes, "simulated").verdict == on_a_stand_in


def test_with_records_missing_a_claim_can_fail_but_is_never_reproduced():
    for counted_as in ("own data", "stand-in"):
        verdict, reason = found = verdict_of({"as run": YES}, counted_as, missing=["X1", "X2"])
        assert verdict == "inconclusive" and reason == Reason(
            ReasonCode.AGREES, missing=["X1", "X2"]
        )
        assert "X1, X2" in reason.text() and found.inconclusive_kind == "incomplete data"
    assert verdict_of({"as run": NO}, "own data", missing=["X1"]).verdict == "not reproduced"


# The outcomes as run, asleep and awake; the reason's code; the checks that it names; and the kind.
REASONS = [
    ((YES, YES, YES), "agrees", [], ""),
    ((BOTH, YES, YES), "control_agrees", [], "control also agrees"),
    ((CHANCE, BOTH, CHANCE), "control_not_beaten", [], "control not outperformed"),
    (
        (YES, CHANCE, BOTH),
        "control_not_beaten_in_check",
        ["asleep", "awake"],
        "control not outperformed",
    ),
    ((WEAKER, NO, WEAKER), "differs", [], ""),
    ((WEAKER, WEAKER, WEAKER), "differs_but_beats_control", [], ""),
    ((YES, NO, YES), "unstable", ["as run", "asleep"], "depends on an open choice"),
    ((NO, NO, YES), "unstable", ["as run", "awake"], "depends on an open choice"),
    ((YES, NO, None), "unchecked", ["awake"], "incomplete data"),
]


@pytest.mark.parametrize(("outcomes", "code", "named", "kind"), REASONS)
def test_the_reason_names_what_turned_it(outcomes, code, named, kind):
    by_check = dict(zip(("as run", "asleep", "awake"), outcomes, strict=True))
    verdict = verdict_of(by_check, "own data")
    assert (verdict.reason.code, verdict.inconclusive_kind) == (code, kind)
    assert [name for name in by_check if name in verdict.reason.text()] == named
    assert bool(kind) == (verdict.verdict == "inconclusive")


def test_the_reason_gives_the_level_and_where_the_test_was_undecided():
    reason = verdict_of({"as run": UNDECIDED, "asleep": CHANCE, "awake": YES}, "own data").reason
    assert (reason.failed, reason.undecided) == (["as run", "asleep"], ["as run"])
    assert all(words in reason.text() for words in ("0.025", "95 % CI", "Monte Carlo"))


def scored(monkeypatch, claim, size=5, label="", kind="chains"):
    """The claim's row of the scorecard, with its details."""
    monkeypatch.setitem(scoring.CLAIMS, "paper", [claim])
    scenarios = Scenarios({"chains": made_up_cohort(kind, young_and_old(size))})
    scorecard, _, (details,) = scoring.score("paper", scenarios, {"chains": label})
    return dict(scorecard.iloc[0]) | details


def test_every_reason_code_is_reached_and_has_words(monkeypatch):
    example = WorkedExample("a", None, "A", "1", 1, lambda: ("1", 1))
    rows = [
        scored(monkeypatch, example),
        scored(monkeypatch, replace(example, expected=2)),
        scored(monkeypatch, replace(CLAIM, experiment="other")),
        scored(monkeypatch, CLAIM, size=4),
    ]
    kinds = {row["reason_code"]: row["inconclusive_kind"] for row in rows}
    assert kinds == {
        "as_printed": "",
        "not_as_printed": "",
        "unavailable": "",
        "too_few_subjects": "too few subjects",
    }
    assert {*kinds, *(row[1] for row in REASONS)} == set(ReasonCode) == set(REASON_TEXTS)


@pytest.mark.parametrize(
    ("about", "title", "file_stem"),
    [
        (None, "A", ""),
        (Numbered("Table", 6), "Table 6: A", "table6"),
        (Numbered("Figure", 5, 6), "Figures 5-6: A", "figure5"),
    ],
)
def test_a_title_starts_with_its_table_or_figure(monkeypatch, about, title, file_stem):
    row = scored(monkeypatch, replace(CLAIM, about=about))
    assert (row["claim"], row["statement"], row["file_stem"]) == (title, "A", file_stem)


def test_every_claim_has_a_key_of_its_own():
    keys = [claim.key for claims in scoring.CLAIMS.values() for claim in claims]
    assert len(set(keys)) == len(keys)


def test_a_group_needs_five_subjects(monkeypatch):
    assert scored(monkeypatch, CLAIM, 5)["verdict"] == "reproduced"
    assert scored(monkeypatch, CLAIM, 4)["reason_code"] == "too_few_subjects"


@pytest.mark.parametrize(
    ("label", "uses_own_records", "data", "verdict"),
    [
        ("", False, "same", "reproduced"),
        ("stand-in: others", False, "stand-in", "consistent"),
        ("stand-in: others", True, "same", "reproduced"),
        ("simulated data", True, "simulated", "consistent"),
    ],
)
def test_only_the_papers_own_data_reproduces(monkeypatch, label, uses_own_records, data, verdict):
    row = scored(monkeypatch, replace(CLAIM, uses_own_records=uses_own_records), label=label)
    assert (row["data"], row["verdict"]) == (data, verdict)


@pytest.mark.parametrize("error", [KeyError, IndexError, ValueError])
@pytest.mark.parametrize("only_in_a_check", [False, True])
def test_an_error_in_a_rule_is_an_error(monkeypatch, error, only_in_a_check):
    def faulty(scenario):
        if only_in_a_check and scenario.check is not CLEAN:
            return CLAIM.measure(scenario)
        raise error("a slip")

    with pytest.raises(error, match="a slip"):
        scored(monkeypatch, replace(CLAIM, measure=faulty))


def test_what_the_config_or_the_data_lacks_is_said(monkeypatch):
    def too_short(scenario):
        if scenario.cohort.experiment.beats == "clean":
            raise InputError("too few beats")
        return CLAIM.measure(scenario)

    for claim, kind, verdict, reason in (
        (replace(CLAIM, experiment="other"), "chains", "not run", "not in this config"),
        (
            replace(CLAIM, measure=lambda t: too_short(t.changed(beats="clean"))),
            "chains",
            "not run",
            "too few",
        ),
        (CLAIM, "entropy", "not run", "another kind"),
        (replace(CLAIM, measure=too_short), "chains", "inconclusive", "without artefacts"),
    ):
        row = scored(monkeypatch, claim, kind=kind)
        assert row["verdict"] == verdict and reason in row["reason"].lower()


def test_the_worked_examples_hold_and_can_fail(monkeypatch):
    examples = [c for own in scoring.CLAIMS.values() for c in own if isinstance(c, WorkedExample)]
    assert [scored(monkeypatch, one)["verdict"] for one in examples] == ["reproduced"] * 3
    assert scored(monkeypatch, replace(examples[0], expected=[4]))["verdict"] == "not reproduced"


def test_the_tally_keeps_the_sources_of_data_and_the_kinds_of_inconclusive_apart():
    rows = [("own data", "partly", ""), ("stand-in", "consistent", "")]
    rows += [("own data", "inconclusive", "too few subjects")] * 2
    rows += [("own data", "inconclusive", "control also agrees")]
    own, stand_in = tally(
        pd.DataFrame(rows, columns=["counted_as", "verdict", "inconclusive_kind"])
    )
    assert "(4): 1 partly" in own and stand_in.endswith("(1): 1 consistent.")
    assert own.endswith("3 inconclusive (control also agrees: 1; too few subjects: 2).")
