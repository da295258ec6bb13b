import re
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from heartstrings.report.answers.answer import HOW_SURE, WHAT_ELSE
from heartstrings.report.answers.distances import control_sentences
from heartstrings.report.answers.kinds import answer_of
from heartstrings.report.wording import p_text, percent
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


def test_a_clear_difference_is_said_with_its_groups_and_what_was_not_checked():
    write_sheet(APART, 10, sex=lambda g, n: "MF"[n % 2])
    (answer,) = answers(study="permutations: 99")
    assert answer.verdict == "The groups “young” and “old” differ (p = 0.01)."
    assert answer.tone == "found" and "SDNN is higher (median" in answer.evidence
    assert answer.afterword.startswith("The groups can be told apart. The distance correctly")
    assert "20 of 20" in answer.afterword and "p = 0.01), where chance level is 50 %" in answer.text
    assert "(R²), and chance 5." in point(answer, "The distance")
    assert point(answer, "Groups") == "20 recordings: 10 in “young” and 10 in “old”."
    assert "99 permutations, covers the distance (p = 0.01), 64 patterns" in answer.text
    others = point(answer, WHAT_ELSE)
    assert "no clear sign that length, sampling rate, sex, heart rate or artefact share" in others
    assert "No check could be made of age" not in others and "Artefacts were left in" in others
    assert "each have their own branch" in point(answer, "The tree")


@pytest.mark.parametrize(
    ("settings", "verdict", "caution"),
    [
        (QUICK, "No difference is shown between the groups “a” and “b”", "does not show that"),
        (PLAIN, "The groups cannot be told apart.", "not thereby shown to be alike"),
    ],
)
def test_noise_shows_no_difference_and_no_rival_is_said_to_win(settings, verdict, caution):
    verdicts = []
    for seed in range(10):
        write_sheet(NOISE, 6, seed)
        (answer,) = answers(study=settings)
        verdicts.append(answer.verdict)
        if answer.tone == "none":
            assert caution in answer.text and "better" not in str(answer.points)
    assert sum(text.startswith(verdict) for text in verdicts) >= 8


def test_a_confound_stands_in_the_verdict():
    write_sheet({"well": 20, "ill": 94}, 8, age=lambda g, n: 20 + 50 * g + n)
    by_age = "groups: {a: {where: {age: {max: 40}}}, b: {where: {age: {min: 41}}}}"
    full, plain, bare, defined = answers(
        a=QUICK, b=PLAIN, c=f"{QUICK}, baselines: false", d=f"{QUICK}, {by_age}"
    )
    assert full.verdict.endswith("differ (p = 0.025), but they also differ in age.")
    assert plain.verdict == "The groups can be told apart, but age alone does about as well."
    assert "or better: age alone (100 %)" in point(full, WHAT_ELSE) and full.tone == "doubtful"
    assert "No control was tried" in point(bare, WHAT_ELSE)
    assert defined.tone == "found" and not re.search(r"\bage\b", defined.text)


def test_groups_from_datasets_of_their_own_are_doubted():
    write_sheet(APART, 6)
    datasets = "datasets: {a: {folder: ., pattern: s0*}, b: {folder: ., pattern: s1*}}"
    ran = finished_tables(
        f"{datasets}\nexperiments: {{x: {{{QUICK}, dataset: [a, b], group_by: dataset}}}}"
    )
    answer = answer_of(ran["x"])
    assert answer.verdict.endswith("but each comes from its own dataset.")
    assert "the detection of beats" in point(answer, WHAT_ELSE)


def test_a_perfect_score_of_three_and_three_is_no_finding():
    write_sheet(APART, 3)
    full, plain = answers(a="tree: false", b="tree: false, explain: false")
    assert full.verdict.startswith("No difference") and "with so few in a group" in full.verdict
    assert plain.verdict == "The groups cannot be told apart with so few subjects."
    assert "6 of 6" in plain.evidence and "may be luck" in point(plain, HOW_SURE)


def test_a_simpler_measure_that_finds_what_the_distance_misses_is_named():
    write_sheet(NOISE, 8)
    for file in Path().glob("s1-*.txt"):  # the same rises and falls, three times as large
        np.savetxt(file, 800 + 3 * (np.loadtxt(file) - 800), "%.0f")
    (answer,) = answers(study="tree: false")
    assert answer.tone == "found" and "RMSSD is lower" in answer.evidence
    assert "cannot be told apart one by one" in answer.afterword
    assert "They may be told apart by SDNN alone (100 %)" in point(answer, "Simpler measures")


def test_too_few_permutations_are_not_taken_for_no_difference():
    write_sheet(APART, 10)
    full, classified, tested = answers(
        a="permutations: 0, tree: false",
        b="permutations: 0, tree: false, explain: false",
        c="permutations: 9, evaluation: null, tree: false, explain: false",
    )
    assert full.verdict.startswith("No test could be made") and "p =" not in full.text
    assert classified.verdict == "The groups can be told apart."
    assert "p =" not in classified.evidence and "too few" in point(classified, HOW_SURE)
    assert tested.verdict == "The test of association gives no answer."


def test_the_first_variant_answers_however_well_a_later_one_does():
    write_sheet(APART, 8)
    (answer,) = answers(study=f"{QUICK}, vary: {{coding: [pnn900, sign]}}")
    assert "cannot be told apart one by one. With coding=pnn900" in answer.afterword
    assert "coding=sign gives 100 %" in point(answer, "Other settings")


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
    assert three.afterword.startswith("At least some of the groups can be told apart")
    assert "6 of 6 in “young”" in point(three, "Single subjects") and "33 %" in three.afterword
    assert fit.verdict == "The recordings are associated with fit (p = 0.025)."
    assert shoe.verdict.startswith("No association with shoe is shown")
    assert plain.verdict == "The distances are associated with fit."
    assert alone.verdict == "There are no groups to compare." and "6 recordings" in alone.evidence


def test_recorders_that_differ_are_named_though_a_grid_hides_them_from_the_control():
    write_sheet(APART, 8)
    for file in Path().glob("s1-*.txt"):
        np.savetxt(file, np.round(np.loadtxt(file) / 4) * 4, "%.0f")
    (answer,) = answers(study=f"{QUICK}, grid: 250")
    assert "different rates: 1000 Hz in “young” and 250 Hz in “old”" in point(answer, WHAT_ELSE)


def test_repeated_recordings_count_as_one_subject():
    write_sheet(APART, 8, subject=lambda g, n: f"p{g}-{n // 2}")
    (answer,) = answers(study=QUICK)
    assert point(answer, "Groups").startswith("16 recordings of 8 subjects")


@pytest.mark.parametrize("kind", ["stretches, repeats: 2", "dynamics", "entropy"])
def test_the_other_kinds_find_a_difference_and_none_in_noise(kind):
    write_sheet(APART, 8)
    assert answers(study=f"kind: {kind}")[0].tone == "found"
    write_sheet(NOISE, 8)
    assert answers(study=f"kind: {kind}")[0].verdict == "The groups cannot be told apart."


def test_rounding_hides_neither_an_error_nor_a_missed_level():
    assert [percent(share) for share in (0.999, 1, 0.5)] == ["99 %", "100 %", "50 %"]
    assert [p_text(p) for p in (0.0504, 0.05, 0.005)] == ["p = 0.0504", "p = 0.05", "p = 0.005"]


def test_a_control_that_only_its_interval_shows_is_not_said_to_do_worse():
    rows = pd.DataFrame(
        [
            ("nearest_group", "distance", 0.7, 0.55, 0.02, ""),
            ("age alone", "control", 0.8, 0.52, 0.06, "no"),
        ],
        columns=["method", "role", "balanced_accuracy", "low", "p_value", "about_as_well"],
    )
    said = control_sentences(SimpleNamespace(sizes="ab", experiment=None, data_type="DNA"), rows)[0]
    assert said == "The groups also differ in age, which may be part of what the distance sees."
