import subprocess
import sys
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

import reference_artefacts
from heartstrings.analyses.quality import quality_of
from heartstrings.io.options import ReadOptions
from heartstrings.io.readers import read_file
from heartstrings.preprocess import artefact_kernel
from heartstrings.preprocess.artefact_rules import ARTEFACT_TYPES
from heartstrings.preprocess.artefacts import (
    LOOKS_LIKE_FIBRILLATION,
    MUCH_RESIDUAL_ECTOPY,
    fibrillation_share,
    find_artefacts,
)
from heartstrings.preprocess.selection import is_normal, on_grid
from made_up_hearts import recording
from public_data import LTDB_14134, MITDB
from real_data import MIRROR, needs_data, needs_public

needs_mitdb = needs_public(MITDB)
FIBRILLATING = {"201", "202", "203", "210", "217", "219", "221", "222"}
PACED_OR_FLUTTERING = {"102", "104", "107", "207"}


def sinus(beats=300, mean=850, swing=0.03, breath=4.3):
    noise = np.random.default_rng(0).normal(0, 0.01, beats)
    return mean * (1 + swing * np.sin(2 * np.pi * np.arange(beats) / breath) + noise)


def found(series):
    record = series if hasattr(series, "follows") else recording("x", series)
    return {i: ARTEFACT_TYPES[kind] for i, kind in enumerate(find_artefacts(record)) if kind}


def with_ectopy(ms, early, by=0.35, pause=1.0):
    """The series with early beats at these places, and the intervals that they spoil."""
    ms, spoiled = ms.copy(), {j for i in early for j in (i, i + 1) if j < len(ms)}
    ms[list(early)] *= 1 - by
    ms[list(spoiled - set(early))] *= 1 + by * pause
    return ms, dict.fromkeys(spoiled, "ectopic")


def read(paths):
    return [read_file(path, ReadOptions())[0] for path in sorted(paths)]


def rmssd(record, keep):
    kept = record.take(keep)
    return np.sqrt(np.mean(np.diff(kept.ms)[kept.follows[1:]] ** 2))


def test_the_kernel_equals_its_reference():
    rng, seen = np.random.default_rng(1), set()
    for _ in range(400):
        count = rng.integers(1, 150)
        factors = rng.choice([0.1, 0.4, 0.5, 0.6, 0.8, 1.2, 1.4, 2, 3], count)
        factors[rng.random(count) > rng.choice([0.03, 0.2, 0.7])] = 1
        factors[rng.integers(count) :][: rng.integers(50)] *= rng.choice([0.6, 0.8, 1])
        # Coarse ticks make ties, and values right on a threshold.
        intervals = np.ceil(rng.choice([20, 800]) * factors * rng.normal(1, 0.04, count))
        tolerances = rng.choice([0.1, 0.15, 0.3], count)
        bounds = np.unique([0, count, *rng.integers(count, size=rng.choice([0, 2, 30]))])
        level = artefact_kernel.levels(intervals, bounds)
        kinds = artefact_kernel.classify(intervals, level, tolerances, bounds)
        for start, stop in pairwise(bounds):
            stretch, allowed = intervals[start:stop].tolist(), tolerances[start:stop].tolist()
            assert level[start:stop].tolist() == reference_artefacts.levels(stretch)
            assert kinds[start:stop].tolist() == reference_artefacts.classify(stretch, allowed)
        seen |= {ARTEFACT_TYPES[kind] for kind in kinds}
    assert seen == set(ARTEFACT_TYPES) - {"gap"}


@pytest.mark.parametrize("mean", [316, 450, 850, 1400])
@pytest.mark.parametrize("at", [0, 1, 150, 297, 298])
def test_a_wrong_beat_is_found_and_named_at_any_rate_and_place(mean, at):
    ms = sinus(mean=mean)
    before, (first, second), after = ms[:at], ms[at : at + 2], ms[at + 2 :]

    def instead(*intervals):
        return found(np.concatenate([before, intervals, after]))

    assert instead(first + second) == {at: "missed"}
    assert instead(0.4 * first, 0.6 * first) == {at: "extra", at + 1: "extra"}
    assert instead(1.25 * first, 0.75 * second) == {at: "misplaced", at + 1: "misplaced"}
    assert instead(0.7 * first, 1.3 * second) == {at: "ectopic", at + 1: "ectopic"}


def test_an_extra_beat_close_to_a_true_one_spoils_the_interval_that_it_splits():
    for share in (0.08, 0.92):
        ms = np.concatenate([[800] * 50, [800 * share, 800 * (1 - share)], [800] * 50])
        assert found(ms) == {50: "extra", 51: "extra"}


def test_missed_beats_in_a_row_and_a_pause_of_no_whole_length():
    ms = sinus()
    ms[[100, 101, 150, 200]] *= [2, 2, 3, 1.5]
    assert found(ms) == {100: "missed", 101: "missed", 150: "missed", 200: "stray"}


@pytest.mark.parametrize("pause", [1.0, 0.2], ids=["ventricular", "atrial"])
@pytest.mark.parametrize(
    "early",
    [
        range(100, 200, 2),
        range(0, 300, 2),
        range(0, 300, 3),
        [0, 1],
        [100, 101],
        [298, 299],
        [299],
        [i + j for i in range(100, 200, 4) for j in (0, 1)],
        range(100, 125),
    ],
    ids=str,
)
def test_bigeminy_couplets_and_runs(early, pause):
    ms, spoiled = with_ectopy(sinus(), early, pause=pause)
    assert found(ms) == spoiled


def test_the_same_early_beat_is_ectopic_in_a_steady_heart_and_not_in_a_lively_one():
    steady, lively = sinus(swing=0.01), sinus(swing=0.12)
    for ms in (steady, lively):
        ms[149:153] = [850, 850, 720, 900]
    assert (found(steady), found(lively)) == ({151: "ectopic", 152: "ectopic"}, {})


@pytest.mark.parametrize("breath", [2.6, 3.5, 4, 5, 6, 10, 14])
def test_strong_breathing_survives(breath):
    assert found(sinus(swing=0.2, breath=breath)) == {}


@pytest.mark.parametrize("breath", [4, 10])
def test_lively_breathing_hides_no_missed_beat(breath):
    ms = sinus(swing=0.12, breath=breath)
    for at in range(150, 150 + breath):
        assert list(found([*ms[:at], ms[at] + ms[at + 1], *ms[at + 2 :]])) == [at]


@pytest.mark.parametrize(
    "shape",
    [
        1 + 0.3 * np.sin(np.arange(60) * 2 * np.pi / 10),
        [0.95, 0.88, 0.82, 0.78, 0.76, 1.15, 1.22, 1.15, 1.08, 1.03],
        [*np.linspace(1, 0.62, 6), *[0.62] * 8, 0.75, 0.95, 1.05],
        [*np.linspace(1, 0.65, 5), *[0.65] * 145],
    ],
    ids=["deep breathing", "sigh", "standing up", "tilt"],
)
def test_a_sudden_manoeuvre_survives(shape):
    ms = sinus(swing=0.01)
    ms[150 : 150 + len(shape)] *= shape
    assert found(ms) == {}


def test_noise_leaves_few_leaps_behind():
    ms = sinus(600)
    ms[200:400] = np.random.default_rng(2).uniform(250, 1500, 200)
    kept = recording("x", ms).take(find_artefacts(recording("x", ms)) == 0)
    leaps = np.abs(np.diff(kept.ms)[kept.follows[1:]]) > 250
    assert leaps.sum() < 0.05 * (np.abs(np.diff(ms)) > 250).sum()
    assert len(kept) > 390


@pytest.mark.parametrize("mean", [316, 400, 1714])
def test_coarse_ticks_and_constant_series_are_no_artefacts(mean):
    assert found(np.full(300, mean)) == {}
    assert found(on_grid(recording("x", mean + np.arange(300) % 3), 128)) == {}


@pytest.mark.parametrize("count", range(20))
def test_a_tiny_recording_gets_a_verdict_for_each_interval(count):
    kinds = find_artefacts(recording("x", sinus(count)))
    assert (kinds.dtype, kinds.tolist()) == (np.uint8, [0] * count)


def test_gaps_are_flagged_and_spoil_nothing_else():
    ms = sinus()
    ms[[0, 100, 101, 200, 299]] = [0, 3001, -5, 3_600_000, 5000]
    assert found(ms) == dict.fromkeys([0, 100, 101, 200, 299], "gap")
    assert found([4000, 0]) == {0: "gap", 1: "gap"}


def test_no_step_is_judged_across_a_break():
    record = recording("x", [900] * 50 + [500] * 3 + [900] * 50)
    assert found(record)
    follows = ~np.isin(np.arange(103), [0, 50, 53])
    assert found(replace(record, follows=follows)) == {}


def test_labels_are_not_read():
    ms, spoiled = with_ectopy(sinus(), [100])
    assert found(replace(recording("x", ms), normal=np.zeros(300, np.bool_))) == spoiled


def test_importing_the_detector_does_not_import_numba():
    code = "import sys, heartstrings.preprocess.artefacts; sys.exit('numba' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


def fibrillating(beats, mean=700):
    return mean * np.random.default_rng(3).lognormal(0, 0.2, beats)


def test_fibrillation_is_measured_as_a_share_of_the_time():
    assert fibrillation_share(recording("x", fibrillating(1280))) == 1
    mixed = np.concatenate([fibrillating(1280, 500), sinus(1280, 1000)])
    assert fibrillation_share(recording("x", mixed)) == pytest.approx(1 / 3, abs=0.02)


def test_other_irregular_rhythms_are_no_fibrillation():
    scattered = np.flatnonzero(np.random.default_rng(4).random(1280) < 0.1)
    ectopy = (range(0, 1280, 2), range(0, 1280, 3), range(0, 1280, 4), scattered)
    for ms in (
        np.full(1280, 800),
        *(sinus(1280, swing=0.2, breath=breath) for breath in (2.6, 3.5, 4.5, 6, 10)),
        *(with_ectopy(sinus(1280), early)[0] for early in ectopy),
    ):
        assert fibrillation_share(recording("x", ms)) == 0


def test_fibrillation_needs_enough_intervals():
    for ms in ([], fibrillating(127), [5000] * 200):
        assert np.isnan(fibrillation_share(recording("x", ms)))


def left_in(series):
    record = series if hasattr(series, "follows") else recording("x", series)
    return quality_of(record)["residual_ectopy_share"]


@pytest.mark.parametrize(("every", "by"), [(2, 0.08), (3, 0.08), (3, 0.12)])
def test_incessant_slightly_early_beats_are_residual_ectopy_unless_labelled(every, by):
    ms, spoiled = with_ectopy(sinus(1200, swing=0.01), range(0, 900, every), by)
    record = recording("x", ms)
    assert not found(record)
    assert left_in(record) == pytest.approx(0.75 / every, rel=0.2)
    assert left_in(replace(record, normal=~np.isin(np.arange(1200), list(spoiled)))) == 0


def test_ectopy_that_cleaning_removes_is_not_residual():
    assert left_in(with_ectopy(sinus(1200), range(5, 1200, 6))[0]) == 0


@pytest.mark.parametrize("breath", [3.3, 4, 4.5, 6, 10])
@pytest.mark.parametrize("swing", [0.1, 0.2])
def test_strong_breathing_is_no_residual_ectopy(breath, swing):
    assert left_in(sinus(1200, swing=swing, breath=breath)) == 0


def test_residual_ectopy_needs_enough_intervals_and_takes_no_step_across_a_break():
    assert np.isnan(left_in(sinus(127))) and np.isnan(left_in([5000] * 200))
    assert left_in([800] * 200) == 0
    bigeminy = recording("x", [760, 840] * 100)
    assert left_in(bigeminy) == 0.5
    assert left_in(replace(bigeminy, follows=np.arange(200) % 2 == 0)) == 0


@needs_public(LTDB_14134)
def test_real_incessant_ectopy_is_residual_unless_labelled():
    (whole,) = read([LTDB_14134.folder / "14134.hea"])
    for labelled in (whole, whole.take(whole.seconds // 1800 == 20)):
        bare = replace(labelled, normal=np.ones(len(labelled), np.bool_))
        assert rmssd(bare, find_artefacts(bare) == 0) > 4 * rmssd(labelled, is_normal(labelled))
        assert left_in(labelled) < MUCH_RESIDUAL_ECTOPY < left_in(bare)


@pytest.fixture(scope="module")
def mitdb():
    import wfdb

    records = read(MITDB.folder.glob("[12]??.hea"))
    assert len(records) == 48
    labelled = []
    for header, record in zip(sorted(MITDB.folder.glob("[12]??.hea")), records, strict=True):
        notes = wfdb.rdann(str(header.with_suffix("")), "atr")
        beats = notes.sample[np.isin(notes.symbol, list("NLR"))]
        normal = np.isin(record.ends, beats) & np.isin(record.ends - record.intervals, beats)
        labelled.append(replace(record, normal=normal))
    return labelled


@needs_mitdb
def test_rmssd_of_cleaned_arrhythmia_is_near_that_by_labels(mitdb):
    errors = [
        abs(rmssd(record, find_artefacts(record) == 0) / rmssd(record, record.normal) - 1)
        for record in mitdb
        if record.id not in FIBRILLATING | PACED_OR_FLUTTERING
    ]
    assert len(errors) == 36
    assert np.median(errors) < 0.10


@needs_mitdb
def test_only_labelled_fibrillation_is_warned_of(mitdb):
    warned = {r.id for r in mitdb if fibrillation_share(r) > LOOKS_LIKE_FIBRILLATION}
    # 217 is mostly paced.
    assert FIBRILLATING - {"217"} <= warned <= FIBRILLATING


@needs_data
def test_the_breathing_of_the_young_survives():
    young = read((MIRROR / "physionet" / "fantasia").rglob("f[12]y*.hea"))
    assert len(young) == 20
    for record in young:
        assert np.mean(find_artefacts(record)[is_normal(record)] > 0) < 0.01, record.id
        assert fibrillation_share(record) < LOOKS_LIKE_FIBRILLATION, record.id
        assert left_in(record) < MUCH_RESIDUAL_ECTOPY, record.id
