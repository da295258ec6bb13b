"""Parts of recordings that a sample sheet names."""

import numpy as np
import pytest

from heartstrings import InputError
from heartstrings.preprocess.segments import extract_part, part_of
from made_up_hearts import recording
from warned import warns_of

TWO_HOURS = recording("x", np.full(7200, 1000), clock_start=23 * 3600)


def selection(start, end, whole=TWO_HOURS):
    return extract_part(whole, part_of({"segment_start": start, "segment_end": end}))


@pytest.mark.parametrize(
    ("start", "end"),
    [
        ("1800", "5400"),
        ("1800,0", "5400.0 s"),
        ("30 min", "1,5h"),
        ("23:30", "00:30"),
        ("11:30 PM", "12:30:00 am"),
        ("2024-03-01 23:30:00", "90 MIN"),
    ],
)
def test_a_part_is_the_same_however_it_is_written(start, end):
    part = selection(start, end)
    assert (len(part), part.span, part.clock_start) == (3600, (0, 3600), 23.5 * 3600)
    assert not part.follows[0] and part.follows[1:].all()


def test_an_empty_cell_means_that_end_of_the_recording():
    assert (len(selection("", "100")), len(selection("7000", "NA"))) == (100, 200)
    assert part_of({"segment_start": "", "age": "31"}) is None


def test_only_whole_intervals_are_kept():
    assert len(selection("10.5", "20.5")) == 9


@pytest.mark.parametrize(
    ("start", "end", "words"),
    [
        ("600", "300", "Give the end, not the duration"),
        ("rest", "300", "'rest' does not fit `segment_start`"),
        ("-5", "300", "does not fit"),
        ("0", "1,200", "'1,200' does not fit `segment_end`"),
        ("5 days", "", "does not fit"),
        ("8000", "9000", "holds no beats: the recording lasts 7200 s, from 23:00:00 to 01:00:00"),
        ("12:00", "13:00", "holds no beats"),
    ],
)
def test_a_part_that_cannot_be_meant_is_refused(start, end, words):
    with pytest.raises(InputError, match=words):
        selection(start, end)


def test_the_clock_needs_a_start_time():
    with pytest.raises(InputError, match="Add a `start` column"):
        selection("05:00", "10:00", recording("x", np.full(900, 1000)))


def test_what_may_not_be_meant_is_warned_of():
    with warns_of("part_ends_late"):
        assert len(selection("00:30", "07:00")) == 1800
    with warns_of("part_starts_twice"):
        selection("23:30", "23:40", recording("x", np.full(100_000, 1000), clock_start=23 * 3600))
