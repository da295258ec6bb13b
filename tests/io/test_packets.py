"""Logs with a row for each second, and intervals held against a clock."""

import numpy as np
import pytest

from heartstrings import InputError
from read_fixtures import RR, heart, lines, packets, read, rows, timestamps, workbook
from warned import warns_of

pytestmark = pytest.mark.filterwarnings("error")
HEARTS = {
    "slow": heart(1450, 400),
    "resting": heart(1000, 400),
    "fast": heart(650, 400),
    "racing": heart(480, 400, spread=0.01),
}


def joined(packet, mark, form="{}", scale=1):
    return mark.join(form.format(ms / scale if scale != 1 else ms) for ms in packet)


def padded(packet, filling):
    return ",".join(map(str, [*packet, *[filling] * 4][:4]))


def iso(second):
    return timestamps("%Y-%m-%dT%H:%M:%S.%f", [1000 * second + second * 37 % 60])[0]


LAYOUTS = {
    "spaces": ("time,hr,RR (ms)", lambda n, p: f"{iso(n)},7{n % 9},{joined(p, ' ')}"),
    "bars": ("time,hr,rr_ms", lambda n, p: f"{iso(n)},7{n % 9},{joined(p, '|')}"),
    "bars in the middle": ("time,rr_ms,hr", lambda n, p: f"{iso(n)},{joined(p, '|')},7{n % 9}"),
    "semicolons": ("time,hr,rr_ms", lambda n, p: f"{iso(n)},7{n % 9},{joined(p, ';')}"),
    "quoted commas": ("time,rr_ms", lambda n, p: f'{iso(n)},"{joined(p, ",")}"'),
    "commas between semicolons": ("time;rr_ms", lambda n, p: f"{iso(n)};{joined(p, ',')}"),
    "lists": ("time,rr_ms", lambda n, p: f'{iso(n)},"{p}"'),
    "lists without quotes": ("time,hr,rr_ms", lambda n, p: f"{iso(n)},70,{p}"),
    "beside their count": (
        "time,rr_count,rr_ms",
        lambda n, p: f"{iso(n)},{len(p)},{joined(p, ' ')}",
    ),
    "no clock": ("hr,rr_ms", lambda n, p: f"7{n % 9},{joined(p, ' ')}"),
    "lists between tabs": ("time\trr_ms\thr", lambda n, p: f"{iso(n)}\t{p}\t7{n % 9}"),
    "extra cells": ("time,hr,rr_ms", lambda n, p: f"{iso(n)},7{n % 9},{joined(p, ',')}"),
    "extra cells in the middle": ("time,rr_ms,hr", lambda n, p: f"{iso(n)},{joined(p, ',')},71"),
    "extra cells behind others": (
        "time,rr_ms,hr",
        lambda n, p: f"{iso(n)},{joined(p[:1], '')},71,{joined(p[1:], ',')}",
    ),
    "extra cells, padded": ("time,hr,rr_ms,,,", lambda n, p: f"{iso(n)},7{n % 9},{padded(p, '')}"),
    "numbered columns": (
        "time,RR1 ms,RR2 ms,RR3 ms,RR4 ms",
        lambda n, p: f"{iso(n)},{padded(p, '')}",
    ),
    "zeros for none": (
        "time,rr1_ms,rr2_ms,rr3_ms,rr4_ms,hr",
        lambda n, p: f"{iso(n)},{padded(p, 0)},70",
    ),
    "no header": ("", lambda n, p: f"{1_700_000_000 + n},7{n % 9},{joined(p, ',', scale=1000)}"),
    "seconds": ("time (s),rr", lambda n, p: f"{n},{joined(p, ' ', scale=1000)}"),
    "decimal commas": (
        "Zeit;RR",
        lambda n, p: f"{n};{joined(p, ' ', scale=1000)}".replace(".", ","),
    ),
    "Polar's SDK": (
        "TIMESTAMP HR RR(ms)",
        lambda n, p: f"{81234 + n}568461940 70 {joined(p, ' ')}",
    ),
    "Unix time in ms": ("stamp,rr_ms", lambda n, p: f"{1_700_000_000 + n}012,{joined(p, ' ')}"),
}


def log(layout, intervals, lost=()):
    header, row = LAYOUTS[layout]
    return lines(header, (row(n, own) for n, own in enumerate(packets(intervals)) if n not in lost))


@pytest.mark.parametrize("pace", HEARTS)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_interval_of_a_row_is_read(tmp_path, layout, pace):
    recording = read(tmp_path, log(layout, HEARTS[pace]))
    assert recording.ms.tolist() == HEARTS[pace].tolist()
    assert (recording.gaps, recording.dropped_rows) == (0, 0)


def test_a_workbook_with_extra_cells(tmp_path):
    table = [[n, 70, *own] for n, own in enumerate(packets(HEARTS["fast"]))]
    recording = read(tmp_path, workbook(a=[["time", "HR", "RR"], *table]))
    assert recording.ms.tolist() == HEARTS["fast"].tolist()


@pytest.mark.parametrize("mark", [" ", ",", ";", "|"])
def test_packets_without_a_clock(tmp_path, mark):
    text = lines("RR", (joined(own, mark) for own in packets(HEARTS["resting"])))
    assert read(tmp_path, text).ms.tolist() == HEARTS["resting"].tolist()


@pytest.mark.parametrize("rate", [128, 300, 360, 1024, 1_000_000])
def test_three_decimals_after_a_comma_are_no_second_interval(tmp_path, rate):
    ms = heart(rate, 300) * 1000 / rate
    text = lines("RR", (f"{value:.3f}".replace(".", ",").removesuffix(",000") for value in ms))
    assert read(tmp_path, text).ms == pytest.approx(ms, abs=0.003)


def test_the_rr_column_may_stay_empty_for_long(tmp_path):
    waiting = [f"{iso(n)},70," for n in range(400)]
    beating = [f"{iso(400 + n)},70,{joined(p, ' ')}" for n, p in enumerate(packets(HEARTS["fast"]))]
    recording = read(tmp_path, lines("time,hr,rr", waiting, beating))
    assert (recording.ms.tolist(), recording.gaps) == (HEARTS["fast"].tolist(), 0)
    assert recording.clock_start == pytest.approx(390, abs=0.1)  # 400 s after 23:59:50


def test_a_remark_in_an_extra_cell_costs_no_beat(tmp_path):
    header, first, rest = log("extra cells", HEARTS["fast"]).split("\n", 2)
    recording = read(tmp_path, lines(header, f"{first},sat down", rest))
    assert recording.ms.tolist() == HEARTS["fast"].tolist()


def test_other_numbers_in_extra_cells_are_told_of(tmp_path):
    table = rows("{t},{ms}")
    with warns_of("extra_cells_unread", "line 7:"):
        recording = read(tmp_path, lines("time,rr", table[:5], f"{table[5]},3", table[6:]))
    assert recording.ms.tolist() == RR


@pytest.mark.parametrize("lost", [[100], [100, 101], range(100, 110)], ids=len)
def test_lost_rows_are_one_gap_in_the_right_place(tmp_path, lost):
    recording = read(tmp_path, log("bars", HEARTS["resting"], lost))
    (place,) = np.flatnonzero(~recording.follows[1:]) + 1
    assert place == sum(map(len, packets(HEARTS["resting"])[:100]))
    assert recording.span[1] == pytest.approx(HEARTS["resting"].sum() / 1000, abs=0.5)


def test_many_gaps_keep_the_recording_in_step_with_its_clock(tmp_path):
    intervals = heart(1000, 9000)
    ends, kept = np.cumsum(intervals), np.arange(9000) % 40 < 30
    table = map("{},{}".format, timestamps("%H:%M:%S", ends[kept]), intervals[kept])
    with warns_of("long_gaps", "5,4.. s.* 7,... s"):
        recording = read(tmp_path, lines("time,rr", table))
    assert recording.gaps == 9000 // 40 - 1
    assert np.abs(recording.seconds - ends[kept] / 1000).max() < 1


def test_a_clock_that_is_set_back_hides_no_gap(tmp_path):
    text = log("spaces", HEARTS["resting"], range(50, 60))
    assert read(tmp_path, text + text.partition("\n")[2]).gaps == 3


@pytest.mark.parametrize(("pace", "cause"), [("fast", "missing"), ("slow", "repeated")])
def test_only_the_latest_interval_of_each_second_is_refused(tmp_path, pace, cause):
    intervals = HEARTS[pace]
    latest = intervals[np.searchsorted(np.cumsum(intervals), np.arange(200) * 1000)]
    text = lines("time,rr", (f"{iso(n)},{ms}" for n, ms in enumerate(latest)))
    with pytest.raises(InputError, match=r"even steps.*--values"):
        read(tmp_path, text)
    with pytest.warns(UserWarning, match=f"Beats are {cause}"):
        assert len(read(tmp_path, text, values="intervals")) == 200


def test_samples_that_pass_for_milliseconds_do_not_add_up(tmp_path):
    samples = heart(720, 100)
    table = [*map("{:.3f},{}".format, np.cumsum(samples) / 720, samples)]
    recording = read(tmp_path, lines("time (s),rr", table))
    assert (recording.intervals.tolist(), recording.rate) == (samples.tolist(), 720)
    with pytest.warns(UserWarning, match="the unit is wrong"):
        read(tmp_path, lines("time (s),rr (ms)", table))


def test_the_clock_tells_1024ths_of_a_second_from_milliseconds(tmp_path):
    ticks = heart(1024, 400)
    seconds = np.cumsum(ticks) // 1024
    table = [f"{iso(n)},{joined(ticks[seconds == n], ' ')}" for n in range(seconds[-1] + 1)]
    for heading in ("rr", "RR (1/1024 s)"):
        recording = read(tmp_path, lines(f"time,{heading}", table))
        assert (recording.intervals.tolist(), recording.rate) == (ticks.tolist(), 1024)
    with pytest.warns(UserWarning) as told:
        assert read(tmp_path, lines("time,rr_ms", table)).rate == 1000
    assert told[0].message.code == "clock_fits_1024_hz"


@pytest.mark.parametrize(
    ("heading", "clock", "start", "is_utc"),
    [
        ("time", lambda t: f"10:10:{t:06.3f}", 36600.812, False),
        ("time", lambda t: f"3/5/2024 10:10:{t:06.3f} PM", 79800.812, False),
        ("time", lambda t: f"2024-03-05T10:10:{t:06.3f}+01:00", 36600.812, False),
        ("time", lambda t: f"2024-03-05T10:10:{t:06.3f}Z", 36600.812, True),
        ("time", lambda t: 1709633400 + t, 36600.812, True),
        ("date", lambda t: 45356 + (36600 + t) / 86400, 36600.812, False),
        ("1709633400.0", lambda t: t, 36600.812, True),
        ("time", lambda t: f"00:00:{t:06.3f}", None, False),
        ("elapsed", lambda t: f"01:00:{t:06.3f}", None, False),
        ("time", lambda t: t, None, False),
    ],
)
def test_the_clock_gives_the_start_time(tmp_path, heading, clock, start, is_utc):
    table = (f"{clock(end / 1000)},{ms}" for end, ms in zip(np.cumsum(RR), RR, strict=True))
    recording = read(tmp_path, lines(f"{heading},IBI", table))
    assert (recording.ms.tolist(), recording.gaps) == (RR, 0)
    assert (recording.clock_start, recording.clock_is_utc) == (pytest.approx(start), is_utc)
    assert (recording.local_start is None) == (is_utc or start is None)
