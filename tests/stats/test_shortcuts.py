"""Every quick way against the plain one, on small and awkward studies."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from heartstrings.stats import logistic_loo, validation
from heartstrings.stats.baselines import measure_model
from heartstrings.stats.classifiers import CLASSIFIERS, distance_model
from heartstrings.stats.folds import Folds, LabelledLeaveOneOut, leave_one_out
from heartstrings.stats.logistic import logistic_scores
from heartstrings.stats.performance import (
    _MULTIPLIERS,
    _score_curve,
    auc_leaving_pairs_out,
    z_against_chance,
)
from heartstrings.stats.predictions import decide, margins_of, predict_permutations
from heartstrings.stats.validation import Nested
from point_clouds import validation as cross_validation

SCHEMES = ["leave_one_out", "fixed", "random", "k_fold"]


def awkward(seed, size=24):
    """Two or three groups, some of them tiny; subjects with several records; ties and gaps."""
    rng, groups = np.random.default_rng(seed), 2 + seed % 2
    labels = np.sort(
        [*range(groups), *rng.choice(groups, size - groups, p=rng.dirichlet([2] * groups))]
    )
    subjects = rng.integers(0, size, size) if seed % 3 else np.arange(size)
    points = rng.normal(size=(size, 3)) + rng.choice([0, 1, 6]) * labels[:, None]
    points = points if seed % 5 else points.round()
    measures = np.where(rng.random(points.shape) < rng.choice([0, 0.2]), np.nan, points)
    return labels, np.unique(subjects, return_inverse=True)[1], cdist(points, points), measures


def mean(values):
    known = [value for value in values if not np.isnan(value)]
    return sum(known) / len(known) if known else np.nan


def plain_scores(name, distances, labels, train, test):
    groups = [np.flatnonzero(train & (labels == g)) for g in range(labels.max() + 1)]
    means = np.array(
        [
            [mean(row[members[members != i]]) for members in groups]
            for i, row in enumerate(distances)
        ]
    )
    typical = np.array([[mean(column) for column in means[members].T] for members in groups])
    for i in np.flatnonzero(test):
        if name == "nearest_neighbour":
            yield [-min(distances[i, members], default=np.inf) for members in groups]
        elif name == "label_blind":
            squares = (means[i] - typical) ** 2
            yield [np.nan if np.isnan(s).all() else -np.sqrt(np.nansum(s)) for s in squares]
        else:
            yield (name == "centred") * np.nan_to_num(typical.diagonal()) / 2 - means[i]


def plain_odds(features, target, train):
    """Newton's method, written out."""
    known = features[train]
    design = np.nan_to_num((features - np.nanmean(known, axis=0)) / np.nanstd(known, axis=0))
    design = np.column_stack([np.ones(len(design)), design])
    class_weights = train * train.sum() / np.bincount(target[train])[1 * target] / 2
    weights, ridge = np.zeros(design.shape[1]), np.diag([0] + [1] * features.shape[1])
    for _ in range(30):
        fitted = 1 / (1 + np.exp(-design @ weights))
        hessian = design.T * (class_weights * fitted * (1 - fitted)) @ design + ridge
        weights += np.linalg.solve(
            hessian, class_weights * (target - fitted) @ design - ridge @ weights
        )
    return design @ weights


@pytest.mark.parametrize("name", [name for name in CLASSIFIERS if name != "joint"])
@pytest.mark.parametrize("seed", range(6))
def test_each_rule_equals_its_definition(name, seed, monkeypatch):
    monkeypatch.setattr("heartstrings.stats.folds._CACHED_CELLS", 350)
    monkeypatch.setattr("heartstrings.stats.group_means._RECORDS_AT_ONCE", 5)
    labels, subjects, distances, _ = awkward(seed)
    draws = np.random.default_rng(seed).random((16, len(labels)))
    few = draws * (np.arange(len(labels)) % 5 == 0) > 0.3
    one_each = np.eye(len(labels), dtype=bool)
    model = distance_model(name, distances)
    for folds in (
        leave_one_out(subjects),
        *(Folds(train, ~train) for train in (draws > 0.4, few, one_each[:14], ~one_each[:3])),
    ):
        plain = [
            row
            for fold in zip(*folds, strict=True)
            for row in plain_scores(name, distances, labels, *fold)
        ]
        assert model(labels, folds) == pytest.approx(np.array(plain), abs=1e-11, nan_ok=True)


@pytest.mark.parametrize("seed", range(6))
def test_joint_leaves_subjects_out_as_any_other_fold(seed):
    labels, subjects, distances, measures = awkward(seed)
    model, folds = distance_model("joint", distances, measures), leave_one_out(subjects)
    assert model(labels, folds) == pytest.approx(model(labels, Folds(*folds)), abs=1e-7)


@pytest.mark.parametrize("seed", range(4))
def test_the_logistic_kernel_equals_its_plain_twin(seed):
    labels, subjects, _, measures = awkward(seed, 60)
    folds = cross_validation(labels, "k_fold", subjects=subjects).folds()
    plain = [plain_odds(measures, labels == 1, t)[test] for t, test in zip(*folds, strict=True)]
    assert measure_model(measures)(labels, folds)[:, 1] == pytest.approx(np.hstack(plain), abs=1e-7)


def left_out(seed, size):
    labels, subjects, _, measures = awkward(seed, size)
    rng = np.random.default_rng(seed)
    labellings = np.array([labels, *(rng.permutation(labels) for _ in range(5))])
    kinds = measures, np.exp(2 * measures[:, :1]), np.eye(2)[rng.integers(0, 2, size)]
    lone = 1.0 * (np.arange(size) == 3)[:, None]
    split = LabelledLeaveOneOut(labellings, leave_one_out(subjects), labels.max() + 1)
    return split, (*kinds, lone)


@pytest.mark.parametrize("size", [8, 30, 150])
@pytest.mark.parametrize("seed", range(6))
def test_without_refitting_the_decisions_are_the_same_and_the_bounds_hold(seed, size):
    split, kinds = left_out(seed, size)
    for measures in kinds:
        model = measure_model(measures)
        exact = model.scores(split)
        assert np.array_equal(decide(model.deciding_scores(split)), decide(exact))
        odds, errors = np.empty((2, *split.labellings.shape))
        design = logistic_loo._design(measures.T, split)
        labellings = split.labellings.take(split.folds.tested, axis=1)
        logistic_loo._approximate_log_odds(design, labellings, 1, odds, errors)
        assert (np.abs(odds.ravel() - exact[:, 1]) <= errors.ravel() + 1e-8).all()


def test_in_a_large_study_hardly_any_fold_is_refitted(monkeypatch):
    (split, kinds), refitted = left_out(0, 1000), []

    def counting(features, piece):
        refitted.append(len(piece.test))
        return logistic_scores(features, piece)

    monkeypatch.setattr(logistic_loo, "logistic_scores", counting)
    for measures in kinds:
        measure_model(measures).deciding_scores(split)
    assert 0 < sum(refitted) < 0.02 * len(kinds) * split.rows


@pytest.mark.parametrize("scheme", SCHEMES)
def test_permutations_together_give_what_each_gives_alone(scheme, monkeypatch):
    labels, subjects, distances, measures = awkward(1, 45)
    models = [distance_model(name, distances, measures) for name in CLASSIFIERS]
    models += [measure_model(measures), Nested(models[:3], subjects, 2, 0)]
    validator = cross_validation(labels, scheme, subjects=subjects)
    validator = replace(validator, settings=validator.settings.replace(references=2))
    labellings = np.random.default_rng(0).permuted(np.tile(labels, (4, 1)), axis=1)
    for model, permuted in zip(models, validator.permuted(models, labellings), strict=True):
        for row, row_labels in enumerate(labellings):
            folds, counts = validator.folds(row_labels), np.zeros((len(labels), 3))
            winners, tied = decide(model(row_labels, Folds(*folds)))
            np.add.at(counts, (np.nonzero(folds.test)[1], winners), 1)
            assert (
                np.array_equal(permuted.counts[:, row].T, counts)
                and permuted.ties[row] == tied.sum()
            )
            predictions = permuted.predictions(row)
            assert permuted.balanced_accuracy[row] == pytest.approx(predictions.balanced_accuracy)
            sent = predictions.confusion[1, 2] / predictions.confusion[1].sum()
            assert permuted.proportion_assigned_to(2)[row, 1] == pytest.approx(sent)
    at_once = validator.performance(models[0])
    monkeypatch.setattr(validation, "_CELLS_AT_ONCE", 1000)
    assert validator.performance(models[0])[1:3] == at_once[1:3]


@pytest.mark.parametrize("seed", range(6))
def test_halving_finds_the_score_that_the_whole_curve_has_at_chance(seed):
    labels, subjects, distances, _ = awkward(seed)
    labellings = np.array([labels, *np.random.default_rng(seed).permuted([labels] * 9, axis=1)])
    models, folds = [distance_model("centred", distances)], [leave_one_out(subjects)]
    (permuted,), plain = predict_permutations(models, labellings, folds * 10), []
    for one in labellings:
        accuracies, scores = _score_curve(
            next(predict_permutations(models, one[None], folds)), subjects
        )(_MULTIPLIERS)
        plain.append(np.interp(-1 / (labels.max() + 1), -accuracies, scores))
    assert z_against_chance(permuted, subjects) == pytest.approx(plain, abs=1e-9)


@pytest.mark.parametrize("seed", [0, 1, 5])
def test_the_auc_by_sorting_equals_a_count_of_pairs(seed):
    labels, subjects, distances, _ = awkward(seed, 90)
    model, parts = distance_model("nearest_neighbour", distances), subjects % 40
    ahead = [[] for _ in range(labels.max() + 1)]
    for pair in itertools.combinations_with_replacement(range(parts.max() + 1), 2):
        test = np.isin(parts, pair)
        if set(labels[~test]) != set(labels):
            continue
        margins = margins_of(model(labels, Folds(~test[None], test[None])))
        for (a, one), (b, other) in itertools.permutations(enumerate(np.flatnonzero(test)), 2):
            if (group := labels[one]) != labels[other] and {*parts[[one, other]]} == {*pair}:
                ahead[group].append(np.sign(round(margins[a, group] - margins[b, group], 9)))
    plain = np.mean([(np.mean(differences) + 1) / 2 for differences in ahead])
    assert auc_leaving_pairs_out(model, labels, subjects) == pytest.approx(plain, abs=1e-12)
