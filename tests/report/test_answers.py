"""The answers of studies with a known outcome, by their codes and the facts that they state."""

import re
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from heartstrings.report.answers.answer import CONFOUNDING, SAMPLE, SENSITIVITY
from heartstrings.report.answers.classification import (
    BASELINES,
    CLASSIFICATION,
    control_sentences,
    with_names,
)
from heartstrings.report.answers.distances import DISTANCE
from heartstrings.report.answers.kinds import answer_of
from heartstrings.report.wording import estimate_text, p_text, percent
from made_up_sheets import config_of, write_sheet
from planning import finished_tables

APART, NOISE = {"young": 20, "old": 94}, {"a": None, "b": None}
QUICK = "permutations: 39, tree: false"
PLAIN = f"{QUICK}, explain: false"


def answers(**experiments):
    ran = finished_tables(config_of(**experiments))
    return [answer_of(ran[name]) for name in experiments]


def point(answer, heading):
    return " ".join(answer.points[heading])


def finding(answer):
    return answer.question, answer.is_significant, *answer.caveats


def numbers(text):
    return [float(number) for number in re.findall(r"(?<![\w.])\d+(?:\.\d+)?", text)]


def test_a_clear_difference_is_given_with_the_numbers_of_its_tables():
    write_sheet(APART, 10, sex=lambda g, n: "MF"[n % 2])
    finished = finished_tables(config_of(study="permutations: 99, tree: true"))["study"]
    answer, tables = answer_of(finished), finished.tables
    assert finding(answer) == ("difference", True) and answer.tone == "found"
    assert numbers(answer.verdict) == [tables["overall_test"]["p_value"][0]] == [0.01]
    sdnn = tables["feature_tests"].set_index("feature").loc["sdnn_ms"]
    assert (
        f"higher SDNN (median {sdnn.median_young:.1f} vs {sdnn.median_old:.1f}" in answer.evidence
    )
    assert re.search("with “old”, “young” had", answer.evidence)
    low = round(100 * tables["statistics"]["low"][0])
    assert numbers(answer.afterword) == [20, 20, 100, 95, low, 100, 0.01, 50]
    shares = tables["association"].loc[0, ["r_squared", "r_squared_chance"]]
    assert numbers(point(answer, DISTANCE))[:3] == [*(round(100 * s, 1) for s in shares), 0.01]
    assert numbers(point(answer, SAMPLE)) == [20, 10, 10]
    assert numbers(point(answer, "Overall test")) == [0.01, 64, 0.01, 27, 0.01]
    others = point(answer, CONFOUNDING)
    assert "sex" in others and "sampling rate" not in others, "a constant is no control"
    assert not re.search(r"\b[Aa]ge\b", others) and "Artefacts" in others
    assert re.findall("“(.*?)”", point(answer, "Tree")) == ["young", "old"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("settings", "question"), [(QUICK, "difference"), (PLAIN, "classification")]
)
def test_noise_shows_no_difference_and_the_distance_is_not_ranked(settings, question):
    findings = []
    for seed in range(10):
        write_sheet(NOISE, 6, seed)
        (answer,) = answers(study=settings)
        findings.append(finding(answer)[:2])
        if not answer.is_significant:
            assert "95 % CI" in answer.evidence or "cross-validation" in answer.evidence
            assert answer.tone == "none" and "accurate than" not in answer.text
    assert findings.count((question, False)) >= 8


def test_a_confounder_stands_in_the_verdict_unless_it_defines_the_groups():
    write_sheet({"well": 20, "ill": 94}, 8, age=lambda g, n: 20 + 50 * g + n)
    by_age = "groups: {a: {where: {age: {max: 40}}}, b: {where: {age: {min: 41}}}}"
    full, plain, bare, defined = answers(
        a=QUICK, b=PLAIN, c=f"{QUICK}, baselines: false", d=f"{QUICK}, {by_age}"
    )
    assert finding(full) == ("difference", True, "confounded") and full.tone == "doubtful"
    assert finding(plain) == ("classification", True, "confounded")
    assert all(re.search(r"but .*\bage\b", answer.verdict) for answer in (full, plain))
    assert "age (100 %)" in point(full, CONFOUNDING) and "No potential" in point(bare, CONFOUNDING)
    assert defined.tone == "found" and not re.search(r"\bage\b", defined.text)


def test_groups_from_datasets_of_their_own_are_doubted():
    write_sheet(APART, 6)
    datasets = "datasets: {a: {folder: ., pattern: s0*}, b: {folder: ., pattern: s1*}}"
    ran = finished_tables(
        f"{datasets}\nexperiments: {{x: {{{QUICK}, dataset: [a, b], group_by: dataset}}}}"
    )
    answer = answer_of(ran["x"])
    assert "own_datasets" in answer.caveats and "beat detection" in point(answer, CONFOUNDING)


def test_a_perfect_score_of_three_and_three_is_no_finding():
    write_sheet(APART, 3)
    full, plain = answers(a="tree: false", b="tree: false, explain: false")
    assert finding(full) == ("difference", False, "small_sample")
    assert finding(plain) == ("classification", False, "small_sample")
    assert "6 of 6" in plain.evidence and numbers(plain.verdict) == [3]


def test_a_baseline_that_finds_what_the_distance_misses_is_named():
    write_sheet(NOISE, 8)
    for file in Path().glob("s1-*.txt"):  # the same rises and falls, three times as large
        np.savetxt(file, 800 + 3 * (np.loadtxt(file) - 800), "%.0f")
    full, plain = answers(a="tree: false", b="tree: false, explain: false")
    assert full.is_significant and "lower RMSSD" in full.evidence and not plain.is_significant
    assert "SDNN (100 %)" in point(full, BASELINES)


def test_too_few_permutations_are_not_taken_for_no_difference():
    write_sheet(APART, 10)
    full, classified, tested = answers(
        a="permutations: 0, tree: false",
        b="permutations: 0, tree: false, explain: false",
        c="permutations: 9, evaluation: null, tree: false, explain: false",
    )
    for answer in (full, tested):
        assert finding(answer) == ("difference", None) and numbers(answer.evidence) == [19]
    assert finding(classified) == ("classification", True)
    assert not any("p =" in answer.text for answer in (full, classified, tested))


def test_the_first_variant_answers_however_well_a_later_one_does():
    write_sheet(APART, 8)
    (answer,) = answers(study=f"{PLAIN}, vary: {{coding: [pnn900, sign]}}")
    assert not answer.is_significant and "coding = pnn900" in answer.evidence
    assert re.search(r"100 % \([^)]*\) with coding = sign", point(answer, SENSITIVITY))
    assert re.search("Every .* “young”", point(answer, CLASSIFICATION))
    assert CONFOUNDING not in answer.points


def test_three_groups_outcomes_and_no_groups():
    groups = APART | {"also old": 94}
    write_sheet(groups, 6, fit=lambda g, n: n + 20 * (g > 0), shoe=lambda g, n: n % 3)
    three, fit, shoe, plain, alone = answers(
        three=QUICK,
        fit=f"{QUICK}, outcome: fit",
        shoe=f"{QUICK}, outcome: shoe",
        plain=f"{PLAIN}, outcome: fit",
        alone="groups: [young], evaluation: null",
    )
    assert "Tree" not in answers(study="permutations: 0")[0].points, "none was asked for"
    assert "6 of 6 in “young”" in point(three, CLASSIFICATION) and "33 %" in three.afterword
    assert finding(fit) == finding(plain) == ("association", True) and "fit" in fit.verdict
    assert finding(shoe) == ("association", False) and "shoe" in shoe.verdict
    assert finding(alone) == ("description", None) and "6 recordings" in alone.verdict


def test_many_small_groups_are_given_the_variance_that_chance_explains():
    write_sheet({f"g{n}": None for n in range(21)}, 4)
    (answer,) = answers(study=f"{PLAIN}, evaluation: null")
    explained, by_chance, *_ = numbers(answer.evidence)
    assert by_chance == pytest.approx(100 * 20 / 83, abs=0.5) == explained
    assert numbers(answer.verdict)[0] == 21


def test_recorders_that_differ_are_named_though_a_grid_hides_them_from_the_control():
    write_sheet(APART, 8)
    for file in Path().glob("s1-*.txt"):
        np.savetxt(file, np.round(np.loadtxt(file) / 4) * 4, "%.0f")
    (answer,) = answers(study=f"{QUICK}, grid: 250")
    assert "1,000 Hz in “young” and 250 Hz in “old”" in point(answer, CONFOUNDING)


def test_repeated_recordings_count_as_one_subject():
    write_sheet(APART, 8, subject=lambda g, n: f"p{g}-{n // 2}")
    (answer,) = answers(study=QUICK)
    assert numbers(point(answer, SAMPLE)) == [16, 8, 8, 8]


@pytest.mark.parametrize("kind", ["stretches, repeats: 2", "dynamics", "entropy"])
def test_the_other_kinds_find_a_difference_and_none_in_noise(kind):
    write_sheet(APART, 8)
    assert answers(study=f"kind: {kind}")[0].tone == "found"
    write_sheet(NOISE, 8)
    assert finding(answers(study=f"kind: {kind}")[0]) == ("difference", False)


def test_rounding_hides_neither_an_error_nor_a_missed_level():
    assert [percent(share) for share in (0.999, 1, 0.5)] == ["99 %", "100 %", "50 %"]
    texts = [p_text(p) for p in (0.0504, 0.05, 0.2, 0.001, 6e-8)]
    assert texts == ["p = 0.0504", "p = 0.050", "p = 0.20", "p = 0.001", "p < 0.001"]
    assert numbers(estimate_text(12.513, 7.856, 17.17)) == [12.5, 95, 7.9, 17.2]
    assert numbers(estimate_text(800.12, 800.09, 800.15)) == [800.12, 95, 800.09, 800.15]


def test_a_control_that_only_its_interval_shows_is_said_to_differ():
    rows = pd.DataFrame(
        [
            ("nearest_group", "distance", 0.7, 0.55, 0.02, ""),
            ("age alone", "control", 0.8, 0.52, 0.06, "no"),
        ],
        columns=["method", "role", "balanced_accuracy", "low", "p_value", "about_as_well"],
    ).assign(ties=0, tested=20)
    finished = SimpleNamespace(sizes="ab", experiment=None, data_type="DNA")
    (said,) = control_sentences(finished, with_names(rows))
    assert "differed in age" in said
