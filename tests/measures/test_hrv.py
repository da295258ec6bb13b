"""The measures of `analyze` against NeuroKit2."""

import neurokit2
import numpy as np
import pytest

from heartstrings.analyses.experiment import Experiment
from heartstrings.io.options import ReadOptions
from heartstrings.io.readers import read_file
from heartstrings.measures.hrv import pnn50
from heartstrings.measures.registry import MEASURES, measure_recording
from heartstrings.measures.sample_entropy import sample_entropy
from made_up_hearts import recording
from public_data import AGEING
from real_data import needs_public


def both(beats):
    """Ours, and NeuroKit2's from the beats' times."""
    peaks, rate = np.append(0, np.cumsum(beats.intervals)), beats.rate
    theirs = dict(neurokit2.hrv_time(peaks, rate).iloc[0])
    theirs |= dict(neurokit2.hrv_frequency(peaks, rate, normalize=False).iloc[0])
    tolerance = 0.2 * beats.ms.std(ddof=1)
    theirs["SampEn"] = neurokit2.entropy_sample(beats.ms, dimension=2, tolerance=tolerance)[0]
    return measure_recording(beats, MEASURES, Experiment().rng), theirs


def assert_equal_in_time(beats, ours, theirs):
    assert ours["rmssd_ms"] == pytest.approx(theirs["HRV_RMSSD"])
    assert ours["sdnn_ms"] == pytest.approx(theirs["HRV_SDNN"])
    assert ours["sample_entropy"] == pytest.approx(theirs["SampEn"])
    # NeuroKit2 divides by the intervals, not the steps, and its floats count some steps of 50 ms.
    surplus = round((theirs["HRV_pNN50"] * len(beats) - ours["pnn50_pct"] * (len(beats) - 1)) / 100)
    assert 0 <= surplus <= np.sum(np.abs(np.diff(beats.ms)) == 50)


@pytest.mark.parametrize("breathing", [10, 40])
def test_two_waves_of_known_power(breathing):
    beat, noise = np.arange(2000), np.random.default_rng(0).normal(size=2000)
    beats = recording("x", 850 + 25 * np.sin(0.55 * beat) + breathing * np.sin(1.3 * beat) + noise)
    ours, theirs = both(beats)
    assert_equal_in_time(beats, ours, theirs)
    assert ours["lf_hf"] == pytest.approx((25 / breathing) ** 2, rel=0.02)
    assert ours["lf_hf"] == pytest.approx(theirs["HRV_LFHF"], rel=0.1)


@needs_public(AGEING)
def test_resting_recordings():
    ratios = []
    for file in sorted((AGEING.folder / "rr").iterdir())[:10]:
        (beats,) = read_file(file, ReadOptions())
        ours, theirs = both(beats)
        assert_equal_in_time(beats, ours, theirs)
        ratios.append(ours["lf_hf"] / theirs["HRV_LFHF"])
    # NeuroKit2 interpolates, and weighs the middle of a recording more than its ends.
    assert np.median(np.abs(np.log(ratios))) < 0.1


def test_nothing_is_measured_across_a_removed_beat():
    steady = recording("x", np.append(np.tile([800, 810], 50), np.tile([1000, 1010], 50)))
    broken = steady.take(np.arange(200) != 100)
    assert pnn50(steady) > 0 == pnn50(broken)
    assert sample_entropy(steady) > 0 == sample_entropy(broken)


@pytest.mark.parametrize("seed", range(10))
def test_sample_entropy_equals_the_definition(seed):
    rng = np.random.default_rng(seed)
    ms = 800 + rng.integers(0, rng.integers(2, 40), 150)
    gaps = np.abs(ms[:, None] - ms) <= 0.2 * ms.std(ddof=1)
    two = np.triu(gaps[:-2, :-2] & gaps[1:-1, 1:-1], 1)
    plain = np.log(two.sum() / (two & gaps[2:, 2:]).sum())
    assert sample_entropy(recording("x", ms)) == pytest.approx(plain)
