"""Equal intervals stay equal, however they were printed."""

import numpy as np
import pytest

from heartstrings import InputError
from read_fixtures import heart, lines, read, signs

INTERVALS = {
    "s in full": lambda s: map(repr, s.tolist()),
    "s, 3 decimals": lambda s: (f"{x:.3f}" for x in s),
    "whole ms": lambda s: (f"{x * 1000:.0f}" for x in s),
    "ms, 2 decimals": lambda s: (f"{x * 1000:.2f}" for x in s),
    "float32": lambda s: s.astype(np.float32).tolist(),
    "differences of times": lambda s: np.diff(np.cumsum([1.7e9, *s])).round(9).tolist(),
}
TIMES = {
    "in full": lambda t: t.tolist(),
    "3 decimals": lambda t: (f"{x:.3f}" for x in t),
    "4 decimals": lambda t: (f"{x:.4f}" for x in t),
    "6 decimals": lambda t: (f"{x:.6f}" for x in t),
    "whole ms": lambda t: (f"{x * 1000:.0f}" for x in t),
    "Unix": lambda t: (t + 1_700_000_000.1234).tolist(),
    "Unix, 3 decimals": lambda t: (f"{x + 1_700_000_000.1234:.3f}" for x in t),
    "Unix ms": lambda t: (f"{x * 1000 + 1.7e12:.0f}" for x in t),
    "float32 in full": lambda t: t.astype(np.float32).tolist(),
    "float32, shortest": lambda t: t.astype(np.float32).astype(str),
    "float32, 6 decimals": lambda t: (f"{x:.6f}" for x in t.astype(np.float32)),
    "float32 ms": lambda t: (t * 1000).astype(np.float32).tolist(),
}
RATES = [128, 130, 250, 256, 333, 360, 500, 512, 1000]


def falls(samples):
    return (np.diff(samples) <= 0).astype(np.uint8).tobytes()


def times(samples, rate):
    return np.cumsum([0, *samples]) / rate


@pytest.mark.parametrize("rate", RATES)
@pytest.mark.parametrize("form", INTERVALS)
def test_intervals_keep_their_ties(tmp_path, form, rate):
    samples = heart(rate)
    recording = read(tmp_path, lines(INTERVALS[form](samples / rate)))
    assert signs(recording) == falls(samples)
    assert recording.sampling_hz == rate


@pytest.mark.parametrize("rate", [*RATES, 135])
@pytest.mark.parametrize("form", TIMES)
def test_times_keep_their_ties(tmp_path, form, rate):
    samples = heart(rate)
    recording = read(tmp_path, lines(TIMES[form](times(samples, rate))))
    assert signs(recording) == falls(samples)
    assert recording.sampling_hz == rate


@pytest.mark.parametrize(("rate", "stored"), [(128, "3 decimals"), (250, "float32 in full")])
def test_intervals_taken_from_rounded_times_keep_their_ties(tmp_path, rate, stored):
    samples = heart(rate)
    rounded = np.array(list(TIMES[stored](times(samples, rate))), float)
    assert signs(read(tmp_path, lines(np.diff(rounded).tolist()))) == falls(samples)


def test_a_short_steady_recording_keeps_its_ties(tmp_path):
    samples = 100 + np.random.default_rng(0).integers(0, 3, 60)
    assert signs(read(tmp_path, lines(TIMES["3 decimals"](times(samples, 128))))) == falls(samples)


def test_a_stated_rate_needs_no_evidence(tmp_path):
    samples = np.array([101, 101, 101, 102, 102])
    text = lines(TIMES["3 decimals"](times(samples, 128)))
    assert read(tmp_path, text, rate=128).intervals.tolist() == samples.tolist()


@pytest.mark.parametrize("form", ["float32 in full", "float32, shortest"])
def test_float32_holds_a_whole_day_at_128_hz(tmp_path, form):
    samples = heart(128)
    assert signs(read(tmp_path, lines(TIMES[form](times(samples, 128) + 80_000)))) == falls(samples)


@pytest.mark.parametrize("seed", range(20))
def test_no_grid_is_found_where_there_is_none(tmp_path, seed):
    rng = np.random.default_rng(seed)
    ms = rng.choice([750, 800, 1000]) + rng.integers(-seed - 1, seed + 2, rng.choice([8, 40, 900]))
    start = rng.choice([0, 9000, 70_000])
    for text in (lines(ms), lines(TIMES["3 decimals"](times(ms, 1000) + start))):
        assert read(tmp_path, text).ms.tolist() == ms.tolist()


def test_intervals_off_any_grid_are_kept_to_the_microsecond_in_either_unit(tmp_path):
    seconds = np.random.default_rng(0).normal(0.8, 0.05, 500)
    in_s, in_ms = (read(tmp_path, lines((seconds * scale).tolist())) for scale in (1, 1000))
    assert np.array_equal(in_s.intervals, in_ms.intervals)
    assert in_s.ms == pytest.approx(seconds * 1000, abs=0.003)


def test_times_that_lose_their_digits_are_refused_unless_insisted_on(tmp_path):
    text = lines(f"{time:.5g}" for time in times(heart(250), 250))
    with pytest.raises(InputError, match=r"line \d+: .*rounded to as much as 100 ms.*--values"):
        read(tmp_path, text)
    with pytest.warns(UserWarning, match="100 ms"):
        assert len(read(tmp_path, text, values="times")) == 3000


def test_float32_too_coarse_for_its_grid_gives_a_warning(tmp_path):
    seconds = times(heart(250), 250)
    seconds[1500:] += 70_000
    with pytest.warns(UserWarning, match="line 1501: .*8 ms"):
        assert len(read(tmp_path, lines(TIMES["float32 in full"](seconds)))) == 3000
