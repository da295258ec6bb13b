"""Known answers for block entropy, coherence and the stationarity check."""

from collections import Counter

import numpy as np
import pytest
from scipy import signal, stats

from heartstrings.measures.block_entropy import (
    autocorrelation,
    block_entropies,
    coherence,
    decorrelation_time,
    steadiest_stretch,
    thue_morse,
)


def test_thue_morse_lumps_to_ln_2_at_powers_of_two():
    found = block_entropies(thue_morse(12), 32)
    assert found["lumping"].nats[[0, 1, 3, 7, 15, 31]] == pytest.approx(np.log(2))
    assert (np.diff(found["gliding"].nats) > 0).all()


@pytest.mark.parametrize("letters", [1, 2, 10, 256])
def test_entropies_are_those_of_counting_blocks(letters):
    string = np.random.default_rng(0).integers(letters, size=503).astype(np.uint8)
    for reading, found in block_entropies(string, 12).items():
        for n in range(1, 13):
            starts = range(0, len(string) - n + 1, n if reading == "lumping" else 1)
            counts = Counter(string[start : start + n].tobytes() for start in starts)
            assert found.nats[n - 1] == pytest.approx(stats.entropy(list(counts.values())))
            assert found.blocks[n - 1] == len(starts)


def test_noise_lies_on_the_ceiling():
    found = block_entropies(np.random.default_rng(0).integers(10, size=6000), 10)["lumping"]
    assert found.normalised(10)[[0, 9]] == pytest.approx([1, np.log10(600) / 10], abs=1e-3)
    assert found.ceilings(10)[[0, 9]] == pytest.approx([1, np.log10(600) / 10])


def test_autocorrelation_of_an_autoregression():
    series = signal.lfilter([1], [1, -0.8], np.random.default_rng(0).normal(size=50_000))
    assert autocorrelation(series, 5) == pytest.approx(0.8 ** np.arange(6), abs=0.02)
    assert decorrelation_time(series) == 5
    assert np.isnan(decorrelation_time(np.ones(50)))


def test_coherence_agrees_with_scipy():
    series = np.random.default_rng(0).normal(size=2048)
    letters = (series > 0).astype(float)
    theirs = signal.coherence(series, letters, nperseg=256)
    assert np.array(coherence(series, letters, 256)) == pytest.approx(np.array(theirs)[:, 1:])


def test_the_steady_stretch_is_found_between_drifts():
    noise = np.random.default_rng(0).normal(size=3000)
    level = np.interp(np.arange(3000), [0, 1200, 2200, 3000], [-30, 0, 0, 30])
    found = steadiest_stretch(800 + level + noise, 1000, 5, 0.5, 0.2)
    assert (found.start, found.stationary) == (1200, True)


def test_a_change_of_mean_or_of_rhythm_fails_the_check():
    beats = np.arange(1000)
    noise = np.random.default_rng(0).normal(size=1000)
    step = steadiest_stretch(800 + noise + 2 * (beats > 600), 1000, 5, 0.5, 0.2)
    rhythm = steadiest_stretch(800 + np.where(beats > 600, np.sin(beats), noise), 1000, 5, 0.5, 0.2)
    assert step.mean_drift > 0.5 > rhythm.mean_drift
    assert rhythm.autocorrelation_drift > 0.2 > step.autocorrelation_drift
    assert not step.stationary
    assert not rhythm.stationary
