"""Series that were resampled at an even pace, against beats that are merely smooth."""

import numpy as np
import pytest
from scipy.interpolate import interp1d

from heartstrings import InputError
from heartstrings.io.options import ReadOptions
from heartstrings.io.readers import read_file
from public_data import AGEING, HEART_FAILURE
from read_fixtures import heart, lines, read
from real_data import SHARED, needs_public
from warned import warns_of

pytestmark = pytest.mark.filterwarnings("error")


def resampled(kind, decimals):
    ms = heart(1000, 200)
    times = np.cumsum(ms) / 1000
    curve = interp1d(times, ms, kind)(np.arange(times[0], times[-1], 0.25))
    return lines("RR", (f"{value:.{decimals}f}" for value in curve))


@pytest.mark.parametrize(("kind", "decimals"), [("cubic", 3), ("linear", 6), ("previous", 0)])
def test_a_resampled_series_is_refused(tmp_path, kind, decimals):
    with pytest.raises(InputError, match=r"evenly resampled.*--values"):
        read(tmp_path, resampled(kind, decimals))
    assert len(read(tmp_path, resampled(kind, decimals), values="intervals")) > 600


@pytest.mark.parametrize("kind", ["cubic", "linear"])
def test_one_in_whole_milliseconds_gives_a_warning(tmp_path, kind):
    with warns_of("too_smooth"):
        read(tmp_path, resampled(kind, 0))


@pytest.mark.parametrize("beats_a_breath", [7, 10, 14])
@pytest.mark.parametrize("rate", [128, 1000])
def test_slow_deep_breathing_is_read(tmp_path, beats_a_breath, rate):
    jitter = np.random.default_rng(0).normal(0, 0.006, 1500)
    seconds = 0.85 + 0.09 * np.sin(2 * np.pi * np.arange(1500) / beats_a_breath) + jitter
    assert len(read(tmp_path, lines(np.rint(seconds * rate) / rate))) == 1500


@pytest.mark.slow
@needs_public(AGEING, HEART_FAILURE)
def test_no_real_series_is_taken_for_a_waveform_or_resampled(recwarn):
    refused = []
    for path in sorted((SHARED / "data" / "cohorts").glob("*/rr/*.txt")):
        try:
            read_file(path, ReadOptions())
        except InputError:
            refused.append(path.name)
    assert refused == ["0244.txt"]  # 179 beats a minute, which may as well be samples
    assert not [told for told in recwarn if "resampled" in str(told.message)]
