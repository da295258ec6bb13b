from itertools import islice

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import balanced_accuracy_score
from sklearn.preprocessing import StandardScaler

from heartstrings import InputError
from heartstrings.stats.baselines import measure_model
from heartstrings.stats.classifiers import CLASSIFIERS, distance_model
from heartstrings.stats.folds import Folds
from heartstrings.stats.permutations import permuted_labels
from heartstrings.stats.validation import Nested
from point_clouds import cohort, validation

MODELS = [*CLASSIFIERS, "baseline", "nested"]


def model_named(name, points, distances):
    if name == "nested":
        candidates = [distance_model(classifier, distances, points) for classifier in CLASSIFIERS]
        return Nested(candidates, np.arange(len(points)), 5, 1)
    return measure_model(points) if name == "baseline" else distance_model(name, distances, points)


@pytest.mark.parametrize("name", MODELS)
def test_every_classifier_learns_real_labels_and_scores_at_chance_on_permuted_ones(name):
    labels, points, distances = cohort()
    model, rng = model_named(name, points, distances), np.random.default_rng(1)
    assert validation(labels).predictions(model).balanced_accuracy > 0.85
    scores = [
        validation(rng.permutation(labels)).predictions(model).balanced_accuracy for _ in range(40)
    ]
    assert np.mean(scores) == pytest.approx(0.5, abs=0.06)


@pytest.mark.parametrize("name", MODELS)
def test_no_classifier_reads_a_tested_label(name):
    labels, points, distances = cohort((10, 10, 10), separation=1)
    model = model_named(name, points, distances)
    test = (np.arange(30) % 5 == 0)[None]
    folds, wrong = Folds(~test, test), np.where(test[0], (labels + 1) % 3, labels)
    assert model(wrong, folds) == pytest.approx(model(labels, folds), abs=1e-9)


@pytest.mark.parametrize("scheme", ["leave_one_out", "fixed", "random", "k_fold"])
def test_mean_distances_equal_the_plain_loop_and_no_subject_is_its_own_reference(scheme):
    labels, _, distances = cohort((12, 12, 12))
    subjects = np.arange(36) // 2
    folds = validation(labels, scheme, subjects=subjects).folds()
    plain = [
        [-distances[sample, folds.train[fold] & (labels == group)].mean() for group in range(3)]
        for fold, sample in np.argwhere(folds.test)
    ]
    assert distance_model("nearest_group", distances)(labels, folds) == pytest.approx(
        np.array(plain)
    )
    assert not any(
        set(subjects[train]) & set(subjects[test]) for train, test in zip(*folds, strict=True)
    )


@pytest.mark.parametrize("separation", [0, 1, 8])
def test_the_logistic_kernel_equals_scikit_learn(separation):
    labels, points, _ = cohort(separation=separation)
    folds = validation(labels, "k_fold").folds()
    theirs = []
    for train, test in zip(*folds, strict=True):
        scaled = StandardScaler().fit(points[train]).transform(points)
        fit = LogisticRegression(class_weight="balanced", tol=1e-10).fit(
            scaled[train], labels[train]
        )
        theirs += list(fit.decision_function(scaled[test]))
    assert measure_model(points)(labels, folds)[:, 1] == pytest.approx(theirs, abs=1e-4)


def test_a_tight_group_draws_everyone_unless_the_rule_corrects_for_it():
    labels = np.repeat([0, 1], 20)
    points = (
        np.random.default_rng(2).normal(size=(40, 60)) * (1 + labels[:, None])
        + 0.6 * labels[:, None]
    )
    score = {
        c: validation(labels)
        .predictions(distance_model(c, cdist(points, points)))
        .balanced_accuracy
        for c in CLASSIFIERS
    }
    assert score["nearest_group"] == 0.5 and min(score["centred"], score["label_blind"]) > 0.85


def test_ties_go_to_the_first_group_and_are_counted():
    labels = np.repeat([0, 1], 5)
    found = validation(labels).performance(distance_model("nearest_group", 0.95 * (1 - np.eye(10))))
    assert (found.predictions.ties, found.accuracy.value, found.auc) == (10, 0.5, 0.5)
    assert not found.predictions.assigned.any()


def test_statistics_equal_scikit_learn():
    labels, _, distances = cohort(separation=1)
    predictions, accuracy, *_ = validation(labels).performance(
        distance_model("nearest_group", distances)
    )
    assert accuracy.value == pytest.approx(balanced_accuracy_score(labels, predictions.assigned))
    assert accuracy.low < accuracy.value < accuracy.high
    found = predictions.assigned[labels == 1].mean()
    assert predictions.sensitivity[1] == pytest.approx(found) == predictions.specificity[0]


def test_p_values_are_uniform_without_an_effect_and_least_with_one():
    def summary(separation, seed):
        labels, _, distances = cohort((10, 10), separation, seed)
        model = distance_model("nearest_group", distances)
        return validation(labels, permutations=39).performance(model).columns()

    assert 0.4 < np.mean([summary(0, seed)["p_value"] for seed in range(40)]) < 0.68
    perfect = summary(9, 0)
    assert perfect["p_value"] == 1 / 40 and perfect["low"] < 0.9 < perfect["high"] == 1


def test_permutations_keep_a_subjects_recordings_together_or_paired():
    rng, subjects = np.random.default_rng(0), np.arange(20) // 2
    together = next(permuted_labels(np.repeat([0, 1], 10), subjects, rng))
    paired = next(permuted_labels(np.tile([0, 1], 10), subjects, rng))
    assert np.array_equal(together[::2], together[1::2]) and together[:10].any()
    assert np.array_equal(paired[::2], 1 - paired[1::2]) and paired[::2].any()


def test_one_paired_subject_does_not_freeze_the_others():
    rng, subjects = np.random.default_rng(0), np.array([0, *range(11)])
    labels = np.array([0, 1, *np.repeat([0, 1], 5)])
    permutations = np.array(list(islice(permuted_labels(labels, subjects, rng), 200)))
    assert (permutations[:, :2].sum(axis=1) == 1).all()
    assert permutations.mean(axis=0) == pytest.approx(0.5, abs=0.15)


def test_an_unknown_classifier_is_an_error():
    with pytest.raises(InputError, match="Did you mean 'centred'"):
        distance_model("centered", np.zeros((2, 2)))
