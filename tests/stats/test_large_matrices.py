"""What is worked out in blocks or from a few axes, against the whole matrix at once."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from heartstrings.core import limits
from heartstrings.stats.ordination import eigenvalue_floor, gower_centred, principal_coordinates
from heartstrings.stats.permanova import _basis, _dispersions_and_f, _permuted_sums_of_squares
from point_clouds import cohort


def matrix_of(kind, size=900):
    rng = np.random.default_rng(0)
    points, noise = rng.normal(size=(size, 4)) * [4, 3, 2, 1], np.triu(rng.random((size, size)), 1)
    return {
        "few dimensions": cdist(points, points),
        "copies": cdist(*[points[rng.integers(0, 5, size)]] * 2),
        "noise": 0.9 + 0.05 * (noise + noise.T),
        "both": 0.9 + 0.01 * (noise + noise.T + cdist(points, points, "cityblock")),
        "all equal": np.ones((size, size)),
        "all zero": np.zeros((size, size)),
    }[kind] * (1 - np.eye(size))


@pytest.mark.slow
@pytest.mark.parametrize(
    "kind", ["few dimensions", "copies", "noise", "both", "all equal", "all zero"]
)
def test_a_large_map_has_the_same_points_and_nearly_the_same_shares(kind, monkeypatch):
    distances, subjects = matrix_of(kind), np.arange(900) // 2
    points, explained = principal_coordinates(distances, subjects)
    monkeypatch.setattr(limits, "EXACT_PCOA_RECORDS", 100)
    monkeypatch.setattr("heartstrings.stats.ordination._exact_spectrum", None)
    quick_points, estimates = principal_coordinates(distances, subjects)
    assert quick_points == pytest.approx(points, abs=1e-6)
    assert estimates == pytest.approx(explained, rel=0.03, nan_ok=True)


@pytest.mark.parametrize("size", [5, 15, 300])
def test_the_floor_and_the_products_in_blocks_equal_their_definitions(size):
    distances, subjects = matrix_of("both", size).round(3), np.arange(size) % (size // 2 + 1)
    between = distances[subjects[:, None] < subjects]
    assert (
        eigenvalue_floor(distances, subjects) == np.quantile(between, 0.01, method="lower") ** 2 / 2
    )
    centring = np.eye(size) - 1 / size
    assert np.allclose(gower_centred(distances), -centring @ distances**2 @ centring / 2)


def test_permutations_in_one_product_equal_the_geometry_of_each():
    labels, points, distances = cohort((9, 6, 5), separation=1)
    products, ones = gower_centred(distances), _basis(np.ones((20, 1)))
    places = np.random.default_rng(0).permuted(np.tile(np.arange(20), (6, 1)), axis=1)
    squares = _permuted_sums_of_squares(products, _basis(np.eye(3)[labels], ones), ones, [places])
    spreads, _ = _dispersions_and_f(products, labels[places])
    for row, permuted in enumerate(labels[places]):
        groups = [points[permuted == group] for group in range(3)]
        between = sum(len(own) * ((own.mean(0) - points.mean(0)) ** 2).sum() for own in groups)
        assert squares[row] == pytest.approx(between)
        for own, spread in zip(groups, spreads[row], strict=True):
            to_centre = np.linalg.norm(own - own.mean(0), axis=1).mean()
            assert spread == pytest.approx(to_centre * np.sqrt(len(own) / (len(own) - 1)))
