"""Beat detection, on simulated ECGs whose beats are known and on real ones with labels."""

import numpy as np
import pandas as pd
import pytest
import wfdb
from scipy.signal import resample_poly

import ecg as benchmark
import heartstrings
from heartstrings import InputError
from heartstrings.preprocess.ecg import detection, filters
from made_up_ecgs import NORMAL, beat_times, ecg, noise, pulse
from public_data import ECG_DEVICES, MITDB_SIGNALS, NSTDB, WFDB_SAMPLES
from real_data import needs_public
from warned import warns_of

pytestmark = pytest.mark.filterwarnings("error", "ignore:::wfdb", "ignore:only .* is usable")
SECONDS, RATE = 200, 250
TIMES = beat_times(SECONDS)
SIGNAL = ecg(TIMES, RATE, SECONDS)
CLOCK = np.arange(len(SIGNAL)) / RATE


def seconds_of(recording):
    return recording.to_beats().ticks / recording.rate


def assert_has_every_beat(recording, times=TIMES, ms=1):
    assert (recording.beats, recording.gaps, recording.usable_share) == (len(times), 0, 1)
    np.testing.assert_allclose(recording.ms, 1000 * np.diff(times), atol=ms)
    np.testing.assert_allclose(seconds_of(recording), times, atol=0.01)


@pytest.mark.parametrize("rate", [100, 128, 130.16, 250, 513.625, 1000, 2000])
def test_beats_are_timed_between_samples_at_any_rate(rate):
    recording = heartstrings.from_ecg(ecg(TIMES, rate, SECONDS, noise=0.002), rate)
    # At 100 Hz the simulated QRS complex is slightly aliased.
    assert_has_every_beat(recording, ms=0.5 if rate == 100 else 0.3)
    assert recording.ectopic_beats == 0


@pytest.mark.parametrize("change", [np.negative, lambda x: 1e-6 * x, lambda x: 4e4 * x + 8e6])
def test_polarity_gain_and_offset_change_no_beat(change):
    changed, plain = (heartstrings.from_ecg(signal, RATE) for signal in (change(SIGNAL), SIGNAL))
    np.testing.assert_array_equal(changed.ends, plain.ends)


DISTURBED = {
    "single NaN": np.where(np.arange(len(SIGNAL)) % 997 == 5, np.nan, SIGNAL),
    "infinities": np.where(np.arange(len(SIGNAL)) % 9973 == 5, np.inf, SIGNAL),
    "clipping": SIGNAL.clip(-0.15, 0.6),
    "mains hum": SIGNAL
    + np.sin(2 * np.pi * 50 * CLOCK) * np.minimum(CLOCK, CLOCK[::-1]).clip(0, 1),
    "baseline wander": SIGNAL + 3 * np.sin(2 * np.pi * 0.3 * CLOCK),
    "a fall in gain": SIGNAL * np.where(CLOCK > 98, 0.1, 1),
    "swapped leads": SIGNAL * np.where(CLOCK > 98, -1, 1),
    "a list": SIGNAL.tolist(),
    "a Series of integers": pd.Series(np.rint(200 * SIGNAL).astype(np.int16)),
}


@pytest.mark.parametrize("name", DISTURBED)
def test_disturbances_lose_no_beat(name):
    assert_has_every_beat(heartstrings.from_ecg(DISTURBED[name], RATE), ms=3)


@pytest.mark.parametrize("bpm", [32, 190])
def test_slow_and_fast_hearts(bpm):
    times, waves = beat_times(SECONDS, mean=60 / bpm, sd=0.005), [*NORMAL[1:4], (0.16, 0.03, 0.3)]
    signal = ecg(times, RATE, SECONDS, normal=waves)
    assert_has_every_beat(heartstrings.from_ecg(signal, RATE), times)


def test_fibrillation_is_kept():
    times = np.cumsum(np.random.default_rng(3).uniform(0.35, 1.1, 260))
    seconds = times[-1] + 0.5
    signal = ecg(times, RATE, seconds, noise=0.03, normal=NORMAL[1:])
    signal += 0.08 * np.sin(2 * np.pi * 6 * np.arange(len(signal)) / RATE)
    assert_has_every_beat(heartstrings.from_ecg(signal, RATE), times, ms=4)


@pytest.mark.parametrize("wave", [(0.22, 0.03, 1.2), (-0.2, 0.015, 0.45)], ids=["T", "P"])
def test_tall_waves_are_no_beats(wave):
    signal = ecg(TIMES, RATE, SECONDS, normal=[*NORMAL[1:4], wave])
    assert_has_every_beat(heartstrings.from_ecg(signal, RATE))


@pytest.mark.parametrize("every", [2, 3, 25])
def test_ventricular_beats_are_labelled_even_in_bigeminy(every):
    ectopic = range(1, len(TIMES) - 1, every)
    times = TIMES - 0.3 * np.isin(np.arange(len(TIMES)), ectopic)
    beats = heartstrings.from_ecg(ecg(times, RATE, SECONDS, ectopic), RATE).to_beats()
    assert np.flatnonzero(beats.labels != b"N").tolist() == list(ectopic)
    assert len(beats.ticks) == len(times)


def test_a_shape_that_drifts_stays_normal():
    """As posture turns the heart's axis, the R wave gives way to the S wave."""
    times = beat_times(1200)
    other = ecg(times, RATE, 1200, normal=[(0, 0.01, 0.3), (0.028, 0.012, -1)])
    share = np.linspace(0, 1, len(other))
    recording = heartstrings.from_ecg((1 - share) * ecg(times, RATE, 1200) + share * other, RATE)
    assert (recording.beats, recording.ectopic_beats) == (len(times), 0)
    assert np.abs(recording.ms - 1000 * np.diff(times)).max() < 8


FAULTS = {
    "missing": np.nan * CLOCK,
    "flat": 0 * CLOCK,
    "at the rail": 5 + 0 * CLOCK,
    "faint noise": 0.1 * noise(RATE, SECONDS),
    "a burst of 20 mV": 200 * noise(RATE, SECONDS),
    "hum": np.sin(2 * np.pi * 50 * CLOCK) + 0.1 * noise(RATE, SECONDS),
}


@pytest.mark.parametrize("length", [4, 70])
@pytest.mark.parametrize("name", FAULTS)
def test_lead_off_and_noise_become_one_gap(name, length):
    start, end = 50, 50 + length
    is_lost = (start <= CLOCK) & (end > CLOCK)
    recording = heartstrings.from_ecg(np.where(is_lost, FAULTS[name], SIGNAL), RATE)
    seconds = seconds_of(recording)
    assert recording.gaps == 1 and recording.ms.max() < 1000
    assert np.abs(seconds[:, None] - TIMES).min(axis=1).max() < 0.01
    assert not ((seconds > start) & (seconds < end)).any()
    assert length <= SECONDS * (1 - recording.usable_share) < length + 7


def test_a_short_dropout_is_a_gap_too():
    is_lost = np.abs(CLOCK - TIMES[80]) < 0.1
    recording = heartstrings.from_ecg(np.where(is_lost, np.nan, SIGNAL), RATE)
    assert (recording.beats, recording.gaps) == (len(TIMES) - 1, 1)


def test_little_usable_signal_is_warned_of():
    with warns_of("little_usable", "50 %", record="ann"):
        heartstrings.from_ecg(np.where(CLOCK > 100.5, 0, SIGNAL), RATE, "ann")


NO_ECG = {
    **FAULTS,
    "a pulse wave": pulse(TIMES, RATE, SECONDS),
    "a sine": np.sin(2 * np.pi * 10 * CLOCK),
    "a square wave": (CLOCK % 2 < 1) + 0.1 * noise(RATE, SECONDS),
    "a random walk": noise(RATE, SECONDS).cumsum(),
}


@pytest.mark.parametrize("name", NO_ECG)
def test_what_is_no_ecg_is_refused(name):
    with pytest.raises(InputError, match="is not a usable ECG"):
        heartstrings.from_ecg(NO_ECG[name], RATE)


@pytest.mark.parametrize(
    ("signal", "rate", "message"),
    [
        (SIGNAL, 60, "needs 100 Hz"),
        (SIGNAL, -1, "rate"),
        (SIGNAL, None, "rate"),
        (SIGNAL[:500], RATE, "lasts 2 s"),
        ([], RATE, "one row"),
        (np.c_[SIGNAL, SIGNAL], RATE, "Take one lead"),
    ],
)
def test_bad_arguments(signal, rate, message):
    with pytest.raises(InputError, match=message):
        heartstrings.from_ecg(signal, rate)


def test_chunks_and_pieces_change_no_beat(monkeypatch):
    times = beat_times(900)
    signal = ecg(times, 360, 900, ventricular=range(5, 1100, 7), noise=0.05)
    signal[107_000:109_000], signal[150_000:150_400], signal[::5003] = np.nan, 0, np.nan
    whole = heartstrings.from_ecg(signal, 360).to_beats()
    monkeypatch.setattr(detection, "CHUNK", detection.BLOCK)
    monkeypatch.setattr(filters, "_PIECE", 3001)
    for column, expected in zip(heartstrings.from_ecg(signal, 360).to_beats(), whole, strict=True):
        np.testing.assert_array_equal(column, expected)


def test_the_worst_strip_shows_the_fault():
    typical, worst = heartstrings.from_ecg(
        np.where(np.abs(CLOCK - 125) < 1, np.nan, SIGNAL), RATE
    ).strips
    assert worst.start == 120 and None in worst.samples and len(worst.usable) == 2
    assert typical.quality > 0.95 > worst.quality
    assert all(
        typical.samples[round((t - typical.start) * typical.rate)] > 800 for t in typical.beats
    )


# Real ECGs. benchmarks/ecg.py has the exact figures.


@pytest.fixture(scope="module")
def mitdb():
    records = list(map(benchmark.read_labelled, sorted(MITDB_SIGNALS.folder.glob("*.hea"))))
    return records, [benchmark.ours(record.leads[0], 360) for record in records]


@pytest.mark.slow
@needs_public(MITDB_SIGNALS)
@pytest.mark.xdist_group("mitdb")
def test_mitdb_against_its_labels(mitdb):
    records, found = mitdb
    assert len(records) == 48
    assert benchmark.f1(list(map(benchmark.counts, records, found))) >= 99.6
    errors = [
        benchmark.rmssd_error(r, b) for r, b in zip(records, found, strict=True) if r.is_sinus
    ]
    assert np.sum(np.abs(errors) <= 0.1) >= 26


@needs_public(MITDB_SIGNALS)
@pytest.mark.xdist_group("mitdb")
def test_mitdb_gives_the_same_signs_at_128_hz_and_upside_down(mitdb):
    records, found = mitdb
    changed = [benchmark.ours(resample_poly(-r.leads[0], 16, 45), 128) for r in records]
    assert benchmark.equal_signs(records, found, changed) > 0.997


@needs_public(NSTDB)
@pytest.mark.parametrize("name", ["118e06", "119e00"])
def test_beats_that_are_kept_amid_noise_are_true(name):
    record = benchmark.read_labelled(NSTDB.folder / f"{name}.hea")
    true, false, missed = benchmark.counts(record, benchmark.ours(record.leads[0], 360))
    assert true > 0.97 * (true + false) and true > missed


@needs_public(NSTDB)
@pytest.mark.parametrize("lead", [0, 1])
@pytest.mark.parametrize("start", range(0, 1500, 290))
def test_electrode_motion_alone_is_refused(lead, start):
    signal = wfdb.rdrecord(str(NSTDB.folder / "em")).p_signal[360 * start :, lead]
    with pytest.raises(InputError, match="is not a usable ECG"):
        heartstrings.from_ecg(signal, 360)


@needs_public(WFDB_SAMPLES)
@pytest.mark.parametrize("channel", ["ABP", "Pleth"])
def test_real_pulse_waves_are_refused_by_name(channel):
    with pytest.raises(InputError, match=f"the channel '{channel}' is not a usable ECG"):
        heartstrings.load(WFDB_SAMPLES.folder / "mixedsignals.hea", channel=channel)


@needs_public(ECG_DEVICES)
def test_intervals_agree_with_those_of_a_faros():
    differences, count = benchmark.faros_differences()
    assert 0.99 * count < len(differences) <= count
    assert np.mean(np.abs(differences) <= 5) > 0.99
