from typing import get_args

import pytest

from heartstrings.distances.metrics import METRICS
from heartstrings.preprocess.codings import CODINGS
from heartstrings.preprocess.selection import Beats
from heartstrings.report.methods import methods_paragraph, references_in
from heartstrings.report.wording import texts
from heartstrings.stats.classifiers import CLASSIFIERS
from made_up_sheets import config_of, write_sheet
from planning import finished_tables


@pytest.mark.parametrize(
    ("settings", "said", "unsaid", "authors"),
    [
        (
            "beats: clean, metric: lz-corrected, ties: rise, covariates: [age], support: 3",
            ["Nothing was interpolated", "interval as a rise", "correct for length",
             "adjusted for age", "19 permutations", "3 jackknife", "one subject at a time"],
            ["artefacts included", "rounded"],
            ["Anderson", "Anderson", "Degli", "Lempel", "Miettinen", "Otu", "Saitou"],
        ),
        (
            "metric: dtw, band: 2, length: shortest, grid: 128, tree: false, evaluation: null",
            ["artefacts included", "band of 2 beats", "first 800 intervals", "128 Hz", "its mean"],
            ["coded", "accuracy", "tree"],
            ["Anderson", "Anderson"],
        ),
        (
            "coding: pnn20, evaluation: k_fold, folds: 3, baselines: false, max_artefacts: 0.1",
            ["exceeded 20 ms", "3-fold", "over 10 % artefacts", "random seed 1"],
            ["logistic", "rise or a fall"],
            ["Anderson", "Anderson", "Lempel", "Miettinen", "Otu", "Saitou"],
        ),
    ],
)  # fmt: skip
def test_the_paragraph_says_what_was_done_and_cites_only_that(settings, said, unsaid, authors):
    write_sheet({"young": 20, "old": 94}, 4, age=lambda g, n: 30 + n)
    study = finished_tables(config_of(study=f"permutations: 19, explain: false, {settings}"))[
        "study"
    ]
    text = methods_paragraph(study, [])
    assert [words for words in said if words not in text] == []
    assert [words for words in unsaid if words in text] == []
    assert [reference.split()[0] for reference in references_in(text)] == authors


def test_the_paragraph_describes_the_measures_the_patterns_and_the_one_test():
    write_sheet({"young": 20, "old": 94}, 4, age=lambda g, n: 30 + n)
    ran = finished_tables(config_of(a="coding: relative5, covariates: [age]", b="outcome: age"))
    groups, outcome = (methods_paragraph(ran[name], []) for name in "ab")
    said = ["up to 1.5 %", "27 measures", "Hedges' g", "max-T", "splines", "with and without"]
    assert [words for words in said if words not in groups] == [] and "ridge" not in groups
    assert "predicted age by ridge" in outcome and "Hedges" not in outcome
    assert {"Task", "Bauer", "Porta", "Westfall"} <= {r.split()[0] for r in references_in(groups)}


def test_every_choice_has_its_own_sentence():
    beats = get_args(get_args(Beats)[0])
    choices = {"codings": CODINGS, "metrics": METRICS, "classifiers": CLASSIFIERS, "beats": beats}
    for topic, names in choices.items():
        assert set(names) <= set(texts("methods")[topic])
