import numpy as np
import pytest
from dtaidistance import dtw as peer
from scipy.spatial.distance import cdist

import reference_distances as reference
from heartstrings import InputError
from heartstrings.distances.metrics import Metric
from heartstrings.distances.pairwise import pairwise


@pytest.mark.parametrize("band", [None, 0, 1, 4, 100])
def test_dtw_equals_the_plain_recurrence(band):
    rng = np.random.default_rng(1)
    series = [rng.normal(size=size) for size in (1, 2, 5, 6, 7, 25, *[13] * 10)]
    plain = [[reference.dtw(a, b, band) for b in series] for a in series]
    assert np.array_equal(
        pairwise(Metric("dtw", {"band": band}), series, threads=2).distances(), plain
    )


@pytest.mark.parametrize("band", [None, 1, 20])
def test_dtw_equals_dtaidistance(band):
    rng = np.random.default_rng(2)
    series = [1 + rng.normal(0, 0.05, size) for size in (300, 300, 341, 256)]
    options = {"inner_dist": "euclidean", "window": None if band is None else band + 1}
    theirs = [[peer.distance(a, b, **options) for b in series] for a in series]
    assert pairwise(Metric("dtw", {"band": band}), series).distances() == pytest.approx(
        np.array(theirs), abs=1e-9
    )


@pytest.mark.parametrize(("ours", "theirs"), [("euclidean",) * 2, ("manhattan", "cityblock")])
@pytest.mark.parametrize("length", [40, 70_000, 250_000])
def test_pointwise_distances_equal_scipy(ours, theirs, length):
    series = np.random.default_rng(3).normal(size=(5, length))
    assert pairwise(Metric(ours), list(series)).distances() == pytest.approx(
        cdist(series, series, theirs)
    )


def test_unequal_lengths_name_the_cure():
    with pytest.raises(InputError, match="--length"):
        pairwise(Metric("euclidean"), [np.ones(3), np.ones(4)]).distances()


def test_an_unknown_metric_is_an_error():
    with pytest.raises(InputError, match="'chebyshev' is not"):
        Metric("chebyshev")
