import numpy as np
import pytest

from heartstrings.measures.block_entropy import autocorrelation
from heartstrings.stats.surrogates import aaft_surrogate, ar1_surrogate, shuffle_surrogate
from made_up_hearts import heartbeat, recording

HEART = recording("heart", heartbeat(60, 1, 20_000))


def lags_of(surrogate, heart=HEART):
    made = surrogate(heart, np.random.default_rng(0))
    assert sorted(made.intervals) == sorted(heart.intervals)
    assert np.array_equal(np.diff(made.ends), made.intervals[1:])
    assert abs(np.corrcoef(made.ms, heart.ms)[0, 1]) < 0.5
    return autocorrelation(made.ms, 8)


def test_each_keeps_what_it_says_and_no_more():
    own = autocorrelation(HEART.ms, 8)
    assert lags_of(shuffle_surrogate)[1:] == pytest.approx(0, abs=0.03)
    assert lags_of(ar1_surrogate) == pytest.approx(own[1] ** np.arange(9), abs=0.04)
    assert own[5] > own[1] ** 5 + 0.5
    assert lags_of(aaft_surrogate) == pytest.approx(own, abs=0.04)


def test_a_stray_interval_does_not_wipe_out_the_memory():
    stray = recording("stray", np.append(HEART.ms, 60_000))
    made = ar1_surrogate(stray, np.random.default_rng(0)).ms
    assert autocorrelation(made[made < 3000], 1)[1] > 0.5


@pytest.mark.parametrize("surrogate", [shuffle_surrogate, ar1_surrogate, aaft_surrogate])
def test_a_constant_series_stays_constant(surrogate):
    assert set(surrogate(recording("flat", [800] * 9), np.random.default_rng(0)).ms) == {800}
