from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import heartstrings
from heartstrings import InputError
from heartstrings.core.notices import collected_notices
from heartstrings.measures.registry import MEASURES, STUDY_MEASURES
from heartstrings.report.manuscript_tables import LAYOUTS
from made_up_hearts import heartbeat, recording

VIEWS = ("group_curves", "subject_curves", "window_map", "cosinor_plot")


def minutes(count, seed=0, age=40, name="ann", start=None):
    ms = heartbeat(age, seed, int(count * 80))
    return recording(name, ms[: np.searchsorted(ms.cumsum(), count * 60_000) + 1], start)


def day(name, start_hour, acrophase, amplitude=60, hours=24, **facts):
    """The intervals are longest at the acrophase. They are slow, so that there are few."""
    rng = np.random.default_rng(list(name.encode()))
    clock = start_hour + np.arange(hours * 1900) / 1800
    ms = 2000 + amplitude * np.cos(2 * np.pi * (clock - acrophase) / 24)
    ms += rng.normal(rng.normal(0, 2), 15, len(ms))
    ms = ms[: np.searchsorted(ms.cumsum(), hours * 3.6e6) + 1]
    return replace(recording(name, ms, 3600 * start_hour), facts=facts)


def course(records, **settings):
    with collected_notices() as notices:
        result = heartstrings.time_course(records, **settings)
    assert "nan" not in result.summary
    return result, {notice.code for notice in notices}


def draw_all(result):
    for view in VIEWS[: 4 if result.group_cosinor is not None else 3]:
        heartstrings.draw_time_course(result, view)
    for role in ("group_cosinor", "cosinor_differences"):
        if (table := getattr(result, role)) is not None:
            assert len(LAYOUTS[role](table)) == len(table)


def test_a_window_has_the_measures_of_the_same_segment():
    record = minutes(21)
    windows = course(record, window_minutes=6, step_minutes=3)[0].windows
    assert windows["start_min"].tolist() == [0, 3, 6, 9, 12, 15]
    segment = {"offset_hours": 0.1, "hours": 0.1}
    expected = heartstrings.features(record, measures="hrv", segment=segment, beats="clean")
    assert windows.loc[2, STUDY_MEASURES].tolist() == pytest.approx(
        expected.iloc[0][STUDY_MEASURES].tolist(), nan_ok=True
    )
    assert windows["usable_share"].tolist() == pytest.approx([1] * 6, abs=0.01)


@pytest.mark.parametrize("name", sorted(MEASURES.keys() - STUDY_MEASURES)[::6])
def test_any_measure_can_be_followed(name):
    result, _ = course(minutes(11), measures=name)
    assert result.windows[name].notna().all()


def test_a_window_with_too_few_beats_is_a_gap():
    record = minutes(25)
    record = record.take((record.seconds < 360) | (record.seconds > 960))
    result, _ = course(record)
    windows = result.windows
    assert windows["usable_share"].tolist() == pytest.approx([1, 0.2, 0, 0.8, 1], abs=0.01)
    values = windows[["distance", *STUDY_MEASURES]]
    assert values.isna().all(axis=1).tolist() == [False, True, True, False, False]
    assert course(record, min_usable=0.9)[0].windows["rmssd_ms"].count() == 2
    assert result.cosinor.empty and result.group_cosinor is None
    draw_all(result)


def test_by_the_clock_windows_start_at_round_times_and_groups_share_them():
    records = [minutes(30, n, name=f"s{n}", start=23.75 * 3600 + 100 * n) for n in range(3)]
    result, _ = course(records, time="clock")
    own = result.windows.query("record == 's1'")
    assert own["start_min"].tolist() == pytest.approx(np.arange(5) * 5 + 10 / 3)
    assert (60 * own["clock_h"]).tolist() == pytest.approx([1430, 1435, 0, 5, 10])
    means = result.group_means.query("feature == 'heart_rate_bpm'").set_index("time_h")
    assert means["subjects"].tolist() == [3, 3, 3, 1, 3, 3]
    rates = result.windows.query("clock_h == 0")["heart_rate_bpm"]
    margin = 4.302653 * rates.sem()
    assert means.iloc[0][["mean", "high"]].tolist() == pytest.approx(
        [rates.mean(), rates.mean() + margin]
    )
    draw_all(result)


def test_the_distance_shows_a_change_of_state_and_never_uses_a_windows_own_beats():
    record = recording("ann", np.concatenate([minutes(30).ms, minutes(30, 1, age=88).ms]))
    result, _ = course(record, step_minutes=2.5)
    distances = result.windows["distance"]
    assert 0.9 < distances[:11].min() <= distances[:11].max() < distances[12:].min()
    assert course(record, reference_windows=1)[0].windows["distance"].isna().tolist()[:2] == [
        True,
        False,
    ]
    later = course(record, reference_segment={"offset_hours": 0.5})[0].windows["distance"]
    assert later[:6].min() > later[6:].max()
    pairs = result.window_distances
    is_across = (pairs["start_min"] < 30) & (pairs["other_start_min"] >= 30)
    assert (
        len(pairs) == 66
        and pairs["distance"][is_across].min() > pairs["distance"][~is_across].max()
    )


def test_a_subjects_later_recording_is_measured_against_its_first():
    records, groups = [minutes(20, 1, age=88, name="a"), minutes(20, name="b")], ["post", "pre"]
    alone, together = (
        course(records, groups=groups, subjects=s)[0].windows for s in (None, [1, 1])
    )
    assert together["distance"][:4].min() > alone["distance"].max()


def test_known_acrophases_are_recovered_by_the_clock_and_compared():
    records = [
        day(f"{g}{n}", 8 + n, peak, group=g) for g, peak in (("a", 23), ("b", 2)) for n in range(5)
    ]
    result, _ = course(records, window_minutes=30, measures=["mean_rr_ms", "sdnn_ms"])
    fits = result.cosinor.query("feature == 'mean_rr_ms'")
    assert fits["acrophase_h"].tolist() == pytest.approx([23] * 5 + [2] * 5, abs=0.2)
    assert fits["amplitude"].tolist() == pytest.approx([60] * 10, abs=2)
    rows = result.cosinor_differences.query("feature == 'mean_rr_ms'").set_index("parameter")
    assert rows.loc["acrophase_h", "difference"] == pytest.approx(-3, abs=0.2)
    assert rows["p_holm"].le(0.05).tolist() == [False, False, True]
    assert "differed in the acrophase" in result.summary
    draw_all(result)


def test_without_every_clock_all_times_count_from_the_start():
    records = [
        day("a", 8, 23),
        replace(day("b", 8, 23), clock_start=None),
        day("c", 8, 23, hours=6),
    ]
    result, codes = course(records, window_minutes=30)
    fits = result.cosinor.query("feature == 'mean_rr_ms'")
    assert fits["acrophase_h"].tolist() == pytest.approx([15, 15], abs=0.2)
    assert set(fits["time"]) == {"elapsed"} and codes >= {"clocks_missing", "no_cosinor"}
    draw_all(result)


@pytest.mark.parametrize("settings", [{"min_usable": 1}, {"window_minutes": 720}])
def test_nothing_usable_is_said_so(settings):
    records = [day(name, 8, 23, group=name) for name in "ab"]
    records = [r.take(np.arange(len(r)) % 50 > 0) for r in records]
    result, codes = course(records, **{"window_minutes": 60} | settings)
    assert result.cosinor.empty and codes & {"no_usable_window", "no_cosinor"}
    draw_all(result)


def test_threads_and_a_short_recording_change_nothing_for_the_others():
    alone = course(minutes(20))[0].windows
    result, codes = course([minutes(3, name="bob"), minutes(20)], threads=2)
    pd.testing.assert_frame_equal(result.windows, alone)
    assert "no_usable_window" in codes
    draw_all(result)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"window_minutes": 30}, "less than a window"),
        ({"time": "clock"}, "no start time"),
        ({"time": "clock", "step_minutes": 7}, "step_minutes"),
        ({"examples": ["anne"]}, "'anne'.*any group"),
        ({"measures": ["rmsd"]}, "rmssd_ms"),
        ({"length": 20}, "No recording holds a whole window"),
        ({"metric": "dtw"}, "not a choice"),
        ({"reference_segment": "nap"}, "no segment 'nap'"),
    ],
)
def test_faults_are_refused(settings, message):
    with pytest.raises(InputError, match=message):
        course(minutes(12), **settings)
