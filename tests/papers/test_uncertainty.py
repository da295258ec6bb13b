import itertools

import numpy as np
import pytest
from scipy import stats

from heartstrings.papers.claims import permutation_control
from heartstrings.papers.uncertainty import Result, Target, exact, jackknife, mean_of, percentage


def test_the_intervals_are_scipys():
    wilson = stats.binomtest(23, 26).proportion_ci(method="wilson")
    assert percentage(23, 26)[1:3] == pytest.approx([100 * wilson.low, 100 * wilson.high], abs=0.01)
    values = np.random.default_rng(0).normal(size=12)
    student = stats.ttest_1samp(values, 0).confidence_interval()
    assert mean_of(np.append(values, np.nan))[1:] == pytest.approx([*student, 12])
    assert jackknife(lambda kept: values[kept].mean(), 12)[1:3] == pytest.approx(student)


def test_the_noise_of_both_sides_is_allowed_for():
    ours = Result(10, 7, 13, 16)
    assert Target(least=12.9).admits(ours) and not Target(least=13.1).admits(ours)
    assert Target(most=7.1).admits(ours) and not Target(most=6.9).admits(ours)
    # Nine subjects have a reach of 4 where our 16 have 3, which makes 5 together.
    assert Target(least=14.9, size=9).admits(ours) and not Target(least=15.1, size=9).admits(ours)
    assert Target(most=5.1, size=9).admits(ours) and not Target(most=4.9, size=9).admits(ours)


def test_a_perfect_published_score_has_noise_too():
    published = Target(least=100, size=26, is_percentage=True)
    assert published.admits(percentage(22, 26)) and not published.admits(percentage(21, 26))
    assert published.admits(exact(87.2)) and not published.admits(exact(87.0))


def one_in(every):
    """A control in which one permutation in so many scores as the data do; and their number."""
    made = itertools.count()
    control = permutation_control(lambda number: float(number % every == 0), 1, lambda: next(made))
    return control, next(made)


def test_permutations_are_beaten_below_one_in_forty():
    assert one_in(55)[0].is_beaten and not one_in(33)[0].is_beaten
    assert one_in(2)[0].text.endswith(": 0, p = 0.501")


def test_permuting_goes_on_only_while_the_seed_could_decide():
    assert one_in(2)[1] == one_in(1000)[1] == 400
    control, made = one_in(42)
    assert made == 10_000 and control.is_undecided and not control.is_beaten
    assert not one_in(55)[0].is_undecided and not one_in(33)[0].is_undecided


def test_a_claim_may_be_of_a_lower_score_and_an_unknown_one_beats_nothing():
    assert permutation_control(float, 0.5, lambda: 1, is_lower=True).is_beaten
    assert not permutation_control(float, 0.5, lambda: 1).is_beaten
    assert not permutation_control(float, np.nan, lambda: 1).is_beaten
    assert not permutation_control(float, 2, lambda: np.nan).is_beaten
