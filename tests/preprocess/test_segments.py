import numpy as np
import pytest

from heartstrings import InputError
from heartstrings.preprocess.segments import STANDARD_SEGMENTS, Segment, find_window
from heartstrings.preprocess.selection import BeatSelection, on_grid
from made_up_hearts import recording

WAKE, SLEEP = (STANDARD_SEGMENTS[name].replace(name=name) for name in ("wake", "sleep"))


def day(*stretches, **fields):
    """From (hours, interval in ms) pairs."""
    return recording(
        "x", np.concatenate([[ms] * int(hours * 3.6e6 / ms) for hours, ms in stretches]), **fields
    )


def hours(record, segment):
    return [round(seconds / 3600, 1) for seconds in find_window(record, segment)]


def test_a_grid_rounds_beats_and_not_intervals():
    assert on_grid(recording("x", [804, 804, 804, 804]), 100).intervals.tolist() == [80, 81, 80, 81]


def test_wake_is_fastest_and_sleep_slowest_and_gaps_are_no_beats():
    record = day((2, 800), (5, 600), (1, 800), (2, 3_600_000), (4, 800), (5, 1000), (3, 800))
    assert (hours(record, WAKE), hours(record, SLEEP)) == ([2, 7], [14, 19])
    assert set(BeatSelection(definition=SLEEP).apply(record).intervals[5:-5]) == {1000}


def test_wake_leaves_room_for_sleep():
    record = day((3, 800), (5, 600), (3, 900))
    assert (hours(record, WAKE), hours(record, SLEEP)) == ([1, 6], [6, 11])


def test_clock_times_and_offsets():
    record = day((24, 800), clock_start=9 * 3600)
    assert hours(record, Segment(name="night", clock="01:30", hours=4)) == [16.5, 20.5]
    assert hours(record, Segment(name="rest", offset_hours=20)) == [20, 24]


@pytest.mark.parametrize(
    ("segment", "words"),
    [
        (WAKE, "'x' is too short for the segment 'wake': it lasts 9.00 h"),
        (Segment(name="late", offset_hours=8, hours=2), "needs 10.00 h"),
        (Segment(name="night", clock="22:00", hours=1), "'x' has no start time"),
    ],
)
def test_a_record_that_lacks_its_segment_is_named(segment, words):
    with pytest.raises(InputError, match=words):
        BeatSelection(definition=segment).apply(day((9, 800)))
