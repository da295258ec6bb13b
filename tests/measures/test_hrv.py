"""The standard measures against NeuroKit2, against their definitions, and across gaps."""

from itertools import groupby, pairwise

import neurokit2
import numpy as np
import pytest

import heartstrings
from heartstrings.analyses.experiment import Experiment
from heartstrings.io.options import ReadOptions
from heartstrings.io.readers import read_file
from heartstrings.measures.nonlinear import dfa
from heartstrings.measures.registry import MEASURES, STUDY_MEASURES, measure_recording
from heartstrings.measures.sample_entropy import count_matches
from heartstrings.report.wording import texts
from made_up_hearts import heartbeat, recording
from measures import neurokit_measures
from public_data import AGEING
from real_data import needs_public


def measured(beats):
    return measure_recording(beats, STUDY_MEASURES, Experiment().rng)


def assert_equal_to_neurokit(beats):
    """Return LF/HF over NeuroKit2's, which interpolates and so differs a little."""
    ours, theirs, steps = measured(beats), neurokit_measures(beats), len(beats) - 1
    words = {kind: 100 * theirs[f"HRV_Symbolic_MaxMin6_{kind}"] for kind in ("0V", "1V")}
    expected = {
        "heart_rate_bpm": 60_000 / theirs["HRV_MeanNN"],
        "sdnn_ms": theirs["HRV_SDNN"],
        "rmssd_ms": theirs["HRV_RMSSD"],
        "sample_entropy": theirs["SampEn"],
        "multiscale_entropy": theirs["MSE"],
        "symbolic_0v_pct": words["0V"],
        "symbolic_1v_pct": words["1V"],
        "symbolic_2v_pct": 100 - sum(words.values()),
        "lz_complexity": theirs["LZC"],
    }
    assert {name: ours[name] for name in expected} == pytest.approx(expected, rel=1e-3)
    # NeuroKit2 leaves out the boxes that a line fits exactly.
    exponents = [theirs["alpha1"], theirs["alpha2"]]
    assert [ours["dfa_alpha1"], ours["dfa_alpha2"]] == pytest.approx(exponents, abs=0.005)
    # It divides by the intervals, not the steps, and its floats count some steps of 50 ms.
    surplus = round((theirs["HRV_pNN50"] * len(beats) - ours["pnn50_pct"] * steps) / 100)
    assert 0 <= surplus <= np.sum(np.abs(np.diff(beats.ms)) == 50)
    return ours["lf_hf"] / theirs["HRV_LFHF"]


@pytest.mark.parametrize("breathing", [10, 40])
def test_two_waves_of_known_power(breathing):
    beat, noise = np.arange(2000), np.random.default_rng(0).normal(size=2000)
    beats = recording("x", 850 + 25 * np.sin(0.55 * beat) + breathing * np.sin(1.3 * beat) + noise)
    ours, lf, hf = measured(beats), 25**2 / 2, breathing**2 / 2
    expected = {"lf_ms2": lf, "ln_hf": np.log(hf), "lf_hf": lf / hf, "hf_nu": 100 * hf / (lf + hf)}
    assert {name: ours[name] for name in expected} == pytest.approx(expected, rel=0.02)
    assert assert_equal_to_neurokit(beats) == pytest.approx(1, rel=0.1)


@needs_public(AGEING)
def test_resting_recordings():
    files = sorted((AGEING.folder / "rr").iterdir())[:10]
    ratios = [assert_equal_to_neurokit(read_file(file, ReadOptions())[0]) for file in files]
    assert np.median(np.abs(np.log(ratios))) < 0.1


@pytest.mark.filterwarnings("ignore")
def test_poincare_and_fragmentation_equal_neurokits():
    beats = recording("x", heartbeat(85, 0, 300))
    ours = measured(beats)
    theirs = neurokit2.hrv_nonlinear({"RRI": beats.ms}).iloc[0].rename(lambda name: name[4:])
    names = ["sd1_ms", "sd2_ms", "ials", "pss_pct", "pip_pct"]
    # Its PIP counts the first and the last interval too, which cannot be inflection points.
    expected = theirs[["SD1", "SD2", "IALS", "PSS", "PIP"]] * [1, 1, 1, 100, 100 * 300 / 298]
    assert [ours[name] for name in names] == pytest.approx(expected.tolist())


def plain_measures(runs):
    """The definitions, on a list of unbroken runs of intervals."""

    def windows(size, series=runs):
        return [run[i : i + size] for run in series for i in range(len(run) - size + 1)]

    def capacity(sign):
        anchored = [w for w in windows(4) if 0 < sign * (w[2] - w[1]) <= 0.05 * w[1]]
        return np.mean([(c + d - a - b) / 4 for a, b, c, d in anchored])

    def entropy(scale):
        sums = [[sum(r[i : i + scale]) for i in range(0, len(r) - scale + 1, scale)] for r in runs]
        templates = np.array(windows(3, sums))
        near = np.abs(templates[:, None] - templates) <= 0.2 * scale * np.std(values, ddof=1)
        shorter, longer = (np.triu(near[:, :, :size].all(axis=2), 1).sum() for size in (2, 3))
        return np.log(shorter / longer)

    values, signs = np.concatenate(runs), [np.sign(np.diff(run)).tolist() for run in runs]
    segments = [len(list(same)) for run in signs for sign, same in groupby(run) if sign]
    reversals = ([a * b < 0 for a, b in pairwise(run)] for run in signs)
    alternations = [len(list(g)) + 1 for run in reversals for is_one, g in groupby(run) if is_one]
    levels = [np.minimum((np.array(r) - min(values)) * 6 // np.ptp(values), 5) for r in runs]
    return {
        "sd1_ms": np.std([b - a for a, b in windows(2)], ddof=1) / np.sqrt(2),
        "sd2_ms": np.std([b + a for a, b in windows(2)], ddof=1) / np.sqrt(2),
        "pnn50_pct": 100 * np.mean([abs(b - a) > 50 for a, b in windows(2)]),
        "dc_ms": capacity(1),
        "ac_ms": capacity(-1),
        "pip_pct": 100 * np.mean([a != b for a, b in windows(2, signs)]),
        "ials": 1 / np.mean(segments),
        "pss_pct": 100 * sum(size for size in segments if size < 3) / sum(segments),
        "pas_pct": 100 * sum(size for size in alternations if size >= 4) / len(windows(2)),
        "symbolic_0v_pct": 100 * np.mean([a == b == c for a, b, c in windows(3, levels)]),
        "symbolic_2v_pct": 100 * np.mean([a != b != c for a, b, c in windows(3, levels)]),
        "sample_entropy": entropy(1),
        "multiscale_entropy": sum(map(entropy, range(1, 6))),
    }


@pytest.mark.parametrize("seed", range(10))
def test_the_measures_equal_their_definitions_where_beats_are_removed(seed):
    rng = np.random.default_rng(seed)
    ms = 800 + rng.integers(0, rng.integers(5, 20), 900) * rng.integers(2, 9)
    kept = rng.random(900) > 0.02
    pieces = groupby(zip(kept, ms.tolist(), strict=True), lambda pair: pair[0])
    expected = plain_measures([[value for _, value in run] for is_kept, run in pieces if is_kept])
    ours = measured(recording("x", ms).take(kept))
    assert {name: ours[name] for name in expected} == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(40))
def test_matching_templates_are_counted_exactly(seed):
    rng = np.random.default_rng(seed)
    templates = rng.integers(1, rng.choice([3, 20, 500]), (3, rng.integers(2, 200)))
    tolerance = int(rng.choice([0, 1, 2, 3, 4, 7, 8, 30, 100]))
    near = np.abs(templates[:, :, None] - templates[:, None]) <= tolerance
    expected = tuple(np.triu(near[:size].all(axis=0), 1).sum() for size in (2, 3))
    assert count_matches(*templates, tolerance) == expected


def test_a_change_of_level_across_a_long_gap_enters_no_spectrum_or_slope():
    ms = heartbeat(60, 0, 1024)
    level, stepped = (recording("x", ms + np.repeat([0, jump], [500, 524])) for jump in (0, 40))
    names, outside = ["vlf_ms2", "lf_ms2", "dfa_alpha1", "dfa_alpha2"], np.arange(1024) // 20 != 25
    first, second = (measured(beats.take(outside)) for beats in (level, stepped))
    # A slower heart moves the bands' edges a little.
    assert [second[n] for n in names] == pytest.approx([first[n] for n in names], rel=0.1)
    assert [second[n] for n in names[2:]] == pytest.approx([first[n] for n in names[2:]])
    assert measured(stepped)["dfa_alpha2"] != pytest.approx(measured(level)["dfa_alpha2"], 0.001)


def test_a_spectrum_needs_enough_intervals_between_two_long_gaps():
    found = measured(recording("x", heartbeat(60, 0, 1000)).take(np.arange(1000) % 170 < 150))
    assert np.isnan(found["vlf_ms2"]) and found["lf_ms2"] > 0


def test_dfa_of_white_noise_and_of_a_random_walk():
    noise = 20 * np.random.default_rng(0).normal(size=50_000)
    assert dfa(recording("x", 800 + noise), (16, 32, 64)) == pytest.approx(0.5, abs=0.03)
    assert dfa(recording("x", 1e5 + noise.cumsum()), (16, 32, 64)) == pytest.approx(1.5, abs=0.05)


def test_each_measure_has_a_source_that_the_report_can_cite():
    assert {measure.source for measure in MEASURES.values()} <= texts("references").keys()


def test_the_measures_can_be_chosen():
    record = heartstrings.from_intervals(heartbeat(40, 0).round())
    everything, standard = (heartstrings.features(record, measures=m) for m in ((), "hrv"))
    assert standard.equals(everything[standard.columns]) and "rec_pct" not in standard
    assert set(STUDY_MEASURES) <= set(standard)
    with pytest.raises(heartstrings.InputError, match=r"'rmssd' .* measure.*rmssd_ms"):
        heartstrings.features(record, measures=["rmssd"])
