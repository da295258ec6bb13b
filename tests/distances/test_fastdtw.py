import os
import subprocess
import sys

import numpy as np
import pytest

# The package's compiled version, where there is one, takes other paths than its Python version.
from fastdtw.fastdtw import fastdtw as peer

import reference_distances as reference
from heartstrings.distances.metrics import Metric
from heartstrings.distances.pairwise import pairwise

LENGTHS = (1, 2, 3, 4, 5, 7, 8, 15, 16, 16, 16, 23, 31, 31, 50)
KINDS = {
    "no ties": lambda rng, size: rng.normal(size=size),
    "exact ties": lambda rng, size: rng.integers(0, 3, size).astype(float),
    # As intervals in whole ticks, divided by their mean: rounding makes and breaks the ties.
    "rounded ties": lambda rng, size: (200 + rng.integers(-2, 3, size).cumsum()) / 201.7,
}


def drawn(kind, lengths, seed=0):
    rng = np.random.default_rng(seed)
    return [KINDS[kind](rng, size) for size in lengths]


def plain_matrix(series, distance):
    matrix = np.zeros((len(series), len(series)))
    for pair in zip(*np.triu_indices(len(series), 1), strict=True):
        a, b = sorted((series[one].tolist() for one in pair), key=lambda one: (len(one), one))
        matrix[pair] = distance(a, b)
    return matrix + matrix.T


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("radius", [0, 1, 2, 3, 6])
def test_it_equals_the_reference(kind, radius):
    series = drawn(kind, LENGTHS, radius)
    plain = plain_matrix(series, lambda a, b: reference.fastdtw(a, b, radius))
    assert np.array_equal(pairwise(Metric("fastdtw", {"band": radius}), series).distances(), plain)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("radius", [1, 2, 3, 6])
def test_it_equals_the_package(kind, radius):
    series = drawn(kind, (*LENGTHS, 127, 200), 10 + radius)
    theirs = plain_matrix(series, lambda a, b: peer(a, b, radius)[0])
    assert np.array_equal(pairwise(Metric("fastdtw", {"band": radius}), series).distances(), theirs)


def test_it_is_never_below_exact_dtw_and_meets_it_at_a_wide_radius():
    series = drawn("no ties", LENGTHS)
    exact, fast = (
        pairwise(Metric("dtw"), series).distances(),
        pairwise(Metric("fastdtw"), series).distances(),
    )
    assert (fast >= exact).all() and (fast > exact).any()
    assert np.array_equal(pairwise(Metric("fastdtw", {"band": 10**30}), series).distances(), exact)


def test_the_order_of_records_threads_and_the_store_change_nothing(tmp_path):
    series, metric = drawn("exact ties", [40] * 12), Metric("fastdtw")
    assert any(reference.fastdtw(series[0], b) != reference.fastdtw(b, series[0]) for b in series)
    matrix = pairwise(metric, series).distances()
    assert np.array_equal(pairwise(metric, series[::-1], threads=3).distances(), matrix[::-1, ::-1])
    for count in (5, 12):
        stored = pairwise(metric, series[:count], store=tmp_path).distances()
        assert np.array_equal(stored, matrix[:count, :count])


def test_the_radius_is_1_if_left_out_and_each_radius_has_its_own_pairs():
    assert Metric("fastdtw") == Metric("fastdtw", {"band": 1})
    metrics = [
        Metric("fastdtw", {"band": 0}),
        Metric("fastdtw"),
        Metric("dtw", {"band": 1}),
        Metric("dtw"),
    ]
    assert len({metric.family for metric in metrics}) == 4


def test_its_work_is_reckoned_in_proportion_to_length():
    assert Metric("fastdtw").steps([10_000], [10_000]) == 10 * Metric("fastdtw").steps(
        [1000], [1000]
    )


def test_the_widest_windows_stay_within_their_arrays():
    """Without numba, numpy checks each index. Lone spikes push the path along the edges."""
    script = """
import numpy as np
from heartstrings.distances.metrics import Metric
from heartstrings.distances.pairwise import pairwise
for n in (1, 2, 3, 7, 31, 32, 63):
    series = [np.zeros(n), np.ones(n), np.eye(n)[0], np.eye(n)[-1], np.ones(n // 2), np.ones(0)]
    for radius in (0, 1, 2, 5, n // 8, n // 2, max(n - 2, 0)):
        assert pairwise(Metric("fastdtw", {"band": radius}), series).distances()[0, 1] == n
"""
    subprocess.run(
        [sys.executable, "-c", script], env=os.environ | {"NUMBA_DISABLE_JIT": "1"}, check=True
    )
