from dataclasses import replace

import numpy as np
import pytest
from heartstrings.segment.definition import STANDARD_SEGMENTS, Segment

from heartstrings import InputError
from heartstrings.encode.codings import encode_intervals
from heartstrings.encode.dna import encode_dna
from heartstrings.records import Genome, Recording
from heartstrings.segment.beats import normal_beats, on_grid
from heartstrings.segment.windows import cut, find_window

WAKE, SLEEP = (Segment.named(name, STANDARD_SEGMENTS) for name in ("wake", "sleep"))


def recording(ms, **fields):
    ms = np.array(ms)
    return replace(
        Recording("x", ms, ms.cumsum(), ms > 0, np.arange(len(ms)) > 0, 1000.0, 1000.0), **fields
    )


def day(*stretches, **fields):
    """From (hours, interval in ms) pairs."""
    return recording(
        np.concatenate([[ms] * int(hours * 3.6e6 / ms) for hours, ms in stretches]), **fields
    )


def hours(record, segment):
    return [round(seconds / 3600, 1) for seconds in find_window(record, segment)]


@pytest.mark.parametrize(
    ("coding", "ties", "symbols"),
    [
        ("sign", "fall", [0, 1, 1, 0, 1]),
        ("sign", "rise", [0, 0, 1, 0, 1]),
        ("steps3", "fall", [1, 1, 0, 2, 0]),
        ("steps5", "fall", [2, 2, 1, 4, 0]),
        ("pnn50", "fall", [0, 0, 0, 1, 0]),
        ("ordinal3", "fall", [1, 5, 2, 1]),
        ("median", "fall", [0, 1, 1, 0, 1, 0]),
        ("equal10", "fall", [2, 4, 4, 0, 9, 2]),
    ],
)
def test_codings(coding, ties, symbols):
    assert (
        encode_intervals(recording([800, 810, 810, 780, 850, 800]), coding, ties).tolist()
        == symbols
    )


def test_no_step_is_taken_across_a_removed_beat_or_gap():
    ms = [800, 790, 500, 1100, 820, 830, 9000, 700, 690]
    labelled = recording(ms, normal=np.array([1, 1, 0, 0, 1, 1, 1, 1, 1], bool))
    assert encode_intervals(normal_beats(labelled)).tolist() == [1, 0, 1]


def test_a_grid_rounds_beats_and_not_intervals():
    assert on_grid(recording([804, 804, 804, 804]), 100).intervals.tolist() == [80, 81, 80, 81]


def test_wake_is_fastest_and_sleep_slowest_and_gaps_are_no_beats():
    record = day((2, 800), (5, 600), (1, 800), (2, 3_600_000), (4, 800), (5, 1000), (3, 800))
    assert (hours(record, WAKE), hours(record, SLEEP)) == ([2, 7], [14, 19])
    assert set(cut(record, SLEEP).intervals[5:-5]) == {1000}


def test_wake_leaves_room_for_sleep():
    record = day((3, 800), (5, 600), (3, 900))
    assert (hours(record, WAKE), hours(record, SLEEP)) == ([1, 6], [6, 11])


def test_clock_times_and_offsets():
    record = day((24, 800), clock_start=9 * 3600)
    assert hours(record, Segment("night", clock="01:30", hours=4)) == [16.5, 20.5]
    assert hours(record, Segment("rest", offset_hours=20)) == [20, 24]


@pytest.mark.parametrize(
    ("segment", "words"),
    [
        (WAKE, "'x' is too short for the segment 'wake': it lasts 9.00 h"),
        (Segment("late", offset_hours=8, hours=2), "needs 10.00 h"),
        (Segment("night", clock="22:00", hours=1), "'x' has no start time"),
    ],
)
def test_a_record_that_lacks_its_segment_is_named(segment, words):
    with pytest.raises(InputError, match=words):
        cut(day((9, 800)), segment)


def test_dna_letters_and_strands():
    genome, reverse = (
        Genome("g", np.frombuffer(text, np.uint8)) for text in (b"TTNGRCA", b"TGYCNAA")
    )
    assert encode_dna(genome).tobytes() == b"TTGCA"
    assert encode_dna(genome, "keep").tobytes() == b"TTNGRCA"
    for rule in ("drop", "keep"):
        assert np.array_equal(encode_dna(genome, rule, "both"), encode_dna(reverse, rule, "both"))
    with pytest.raises(InputError, match="first at base 3"):
        encode_dna(genome, "refuse")
