"""What devices write among, above and beside the intervals of one recording."""

import numpy as np
import pytest

from heartstrings import InputError
from heartstrings.core.notices import collected_notices
from read_fixtures import heart, lines, read, rows, timestamps

MS = heart(1000, 200).tolist()
SECONDS = [ms / 1000 for ms in MS]


def read_with_codes(folder, content, **settings):
    with collected_notices() as notices:
        recording = read(folder, content, **settings)
    return recording, [notice.code for notice in notices]


def channel(hz, filling, values=MS, lost=()):
    cells = [filling] * (sum(MS) * hz // 1000 + 1)
    for beat, (end, value) in enumerate(zip(np.cumsum(MS), values, strict=True)):
        cells[end * hz // 1000] = filling if beat in lost else value
    return lines("HRV", cells)


@pytest.mark.parametrize("hz", [4, 5, 50])
@pytest.mark.parametrize(("filling", "values"), [(0, MS), ("NaN", MS), ("0.0", SECONDS)])
def test_padding_between_beats_is_no_gap(tmp_path, hz, filling, values):
    recording, codes = read_with_codes(tmp_path, channel(hz, filling, values))
    assert (recording.ms.tolist(), recording.gaps, recording.dropped_rows, codes) == (MS, 0, 0, [])


def test_a_padded_channel_shows_its_lost_beats(tmp_path):
    recording, _ = read_with_codes(tmp_path, channel(5, 0, lost=range(100, 106)))
    assert np.flatnonzero(~recording.follows).tolist() == [0, 100]


def test_zeros_in_place_of_beats_are_gaps(tmp_path):
    is_lost = np.random.default_rng(0).random(len(MS)) < 0.6
    recording = read(tmp_path, lines(np.where(is_lost, 0, MS)))
    assert recording.dropped_rows == is_lost.sum() and recording.gaps > 30


ON_GRID = (heart(250, 200) * 4).tolist()


@pytest.mark.parametrize(
    ("first", "values", "ms"),
    [
        (1000, SECONDS, MS),
        (200, MS, MS),
        (250, ON_GRID, ON_GRID),
        (500, np.cumsum([0, *MS]) / 1000, MS),
    ],
    ids=["a rate above seconds", "a count", "a rate above ms", "a rate above times"],
)
def test_a_number_above_the_beats_is_skipped(tmp_path, first, values, ms):
    recording, codes = read_with_codes(tmp_path, lines([first], values))
    assert (recording.ms.tolist(), recording.gaps, codes) == (ms, 0, ["leading_number_skipped"])


@pytest.mark.parametrize("first", [500, 1000, 90_000])
def test_an_odd_first_interval_is_kept_and_raises_no_doubt(tmp_path, first):
    recording, codes = read_with_codes(tmp_path, lines([first], MS))
    assert (recording.ms.tolist(), codes) == ([first, *MS], [])


SAMPLES = heart(360, 200).tolist()


@pytest.mark.parametrize(
    "text",
    [
        lines("Sampling rate: 360 Hz", SAMPLES),
        lines("# fs=360", np.cumsum([0, *SAMPLES])),
        lines("Fs:     360", "Unit:   samples", SAMPLES),
        lines("RR (1/360 s)", SAMPLES),
        lines("t (s);RR", map("{:.3f};{}".format, np.cumsum(SAMPLES) / 360, SAMPLES)),
    ],
)
def test_a_rate_that_the_file_gives_is_used(tmp_path, text):
    recording, codes = read_with_codes(tmp_path, text)
    assert (recording.intervals.tolist(), recording.rate, codes) == (SAMPLES, 360, [])
    assert read(tmp_path, text, unit="samples", rate=400).rate == 400


@pytest.mark.filterwarnings("ignore:.*read as milliseconds")
@pytest.mark.parametrize("values", [MS, ON_GRID, np.cumsum([0, *ON_GRID])])
def test_a_stated_rate_leaves_milliseconds_alone(tmp_path, values):
    assert read(tmp_path, lines("Fs: 250", values)).ms.mean() == pytest.approx(820, abs=20)


def test_samples_that_could_be_milliseconds_give_a_warning(tmp_path):
    recording, codes = read_with_codes(tmp_path, lines("Fs: 500", heart(500, 200)))
    assert (recording.rate, codes) == (500, ["read_at_stated_rate"])


EARLY = [30, 90, 91, 150]
ECTOPIC = [ms - 300 * (n in EARLY) for n, ms in enumerate(MS)]


def flagged(heading, usual, flag, ms=MS, places=EARLY):
    return lines(
        f"rr;{heading}", (f"{v};{flag if n in places else usual}" for n, v in enumerate(ms))
    )


@pytest.mark.parametrize(
    "text",
    [
        flagged("Artefact", 0, 1),
        flagged("is_valid", "TRUE", "FALSE"),
        flagged("outlier", "", "x"),
        flagged("beat type", 1, 5),
        flagged(
            "znak", 0, 1, [ms - 300 * (n in EARLY) - 250 * (n == 91) for n, ms in enumerate(MS)]
        ),
    ],
    ids=["named", "true and false", "a mark", "WFDB's codes", "by the beats"],
)
def test_flagged_beats_are_not_normal(tmp_path, text):
    recording, codes = read_with_codes(tmp_path, text)
    assert np.flatnonzero(~recording.normal).tolist() == [30, 31, 90, 91, 92, 150, 151]
    assert (recording.ectopic_beats, codes) == (4, ["beats_flagged"])


def test_most_beats_may_be_artefacts(tmp_path):
    recording, _ = read_with_codes(tmp_path, flagged("artifact", 0, 1, places=range(150)))
    assert recording.ectopic_beats == 150


@pytest.mark.parametrize(
    "text",
    [
        flagged("znak", 0, 1),
        flagged("event flag", 0, 1, ECTOPIC),
        flagged("label", 0, 1, places=range(50, 90)),
    ],
    ids=["ordinary beats", "events", "a phase"],
)
def test_other_columns_flag_nothing(tmp_path, text):
    recording, codes = read_with_codes(tmp_path, text)
    assert recording.normal.all() and not codes


@pytest.mark.parametrize("kind", ["ibi", "Herzschlag"])
@pytest.mark.parametrize("settings", [{}, {"column": "value"}])
def test_a_log_of_several_measures_gives_its_intervals(tmp_path, kind, settings):
    log = [f"{kind},{ms}" + "\nscore,74" * (n % 3 == 0) for n, ms in enumerate(MS)]
    recording, codes = read_with_codes(tmp_path, lines("name,value", log), **settings)
    assert (recording.ms.tolist(), codes) == (MS, ["other_measures_skipped"])


@pytest.mark.parametrize("hold", [1, 14])
def test_a_change_of_sign_marks_a_beat(tmp_path, hold):
    values = np.repeat(np.array(SECONDS) * (-1) ** np.arange(len(MS)), hold)
    recording, codes = read_with_codes(tmp_path, lines("RtoR", values))
    assert (recording.ms.tolist(), codes) == (MS, ["signs_mark_beats"])


def test_a_held_channel_may_start_late_and_break_off(tmp_path):
    values = np.repeat(np.array(SECONDS) * (-1) ** np.arange(len(MS)), 14)
    values[:28] = values[700:728] = 0
    values[100] = np.nan
    recording, _ = read_with_codes(tmp_path, lines("RtoR", values))
    assert (recording.ms.tolist(), recording.gaps) == (MS[2:50] + MS[52:], 1)


def test_a_quality_in_the_same_cell_is_no_interval(tmp_path):
    recording, codes = read_with_codes(
        tmp_path, lines("n,tag,values", rows("{n},14,{ms}.0;9.0", MS))
    )
    assert (recording.ms.tolist(), codes) == (MS, ["second_values_unread"])


def test_a_pressure_named_rr_is_not_taken_for_intervals(tmp_path):
    table = (f"{110 + n % 9}\t{ms}" for n, ms in enumerate(MS))
    assert read(tmp_path, lines("RR sys\tRR interval", table)).ms.tolist() == MS


def test_rows_that_were_logged_twice_are_named(tmp_path):
    with pytest.raises(InputError, match=r"each row .* 2 times"):
        read(tmp_path, lines(np.repeat(MS, 2)))


@pytest.mark.parametrize("mark", "/-@")
def test_any_mark_may_stand_between_date_and_time(tmp_path, mark):
    stamps = timestamps(f"%d-%m-%y{mark}%H:%M:%S.%f", np.cumsum(MS))
    recording = read(tmp_path, lines("at\tibi", map("{}\t{}".format, stamps, MS)))
    assert (recording.clock_start, recording.gaps) == (pytest.approx(86390 + SECONDS[0]), 0)
