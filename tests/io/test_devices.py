"""Polar, Suunto and Garmin files."""

import struct
import sys

import numpy as np
import pytest
from fitdecode.utils import compute_crc

from heartstrings import InputError
from heartstrings.io.options import ReadOptions
from heartstrings.io.readers import read_file
from read_fixtures import RR, fit, heart, lines, packets, read
from real_data import SHARED, needs_shared
from warned import warns_of

EXPORTS = SHARED / "data" / "exports"
needs_exports = needs_shared("data/exports", "files from real devices")


def hrm(interval=238, beats=RR):
    opening = ["[Params]", "Version=106", "StartTime=19:59:34.0", f"Interval={interval}", ""]
    return lines(opening, "[IntTimes]", "00:03:05.0\t84\t52", "", "[HRData]", beats)


def test_polar(tmp_path):
    recording = read(tmp_path, hrm().replace("\n", "\r\n"), "a.hrm")
    assert (recording.ms.tolist(), recording.clock_start) == (RR, 19 * 3600 + 59 * 60 + 34)


def test_suunto(tmp_path):
    text = lines("[HEADER]", "STARTTIME=28.03.2010 10:15.30", "[CUSTOM1]", RR, "[CUSTOM2]", "7")
    recording = read(tmp_path, text, "a.sdf")
    assert (recording.ms.tolist(), recording.clock_start) == (RR, 10 * 3600 + 15 * 60 + 30)


def test_every_slot_of_a_fit_message_is_read(tmp_path):
    content = fit([RR[:1], RR[1:6], [], RR[6:9]])
    assert read(tmp_path, content, "a.fit").ms.tolist() == RR[:9]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (hrm(interval=5), "line 4: holds heart rate"),
        (hrm(beats=[]), r"no RR intervals under \[HRData\]"),
        (hrm(beats=[812, "x"]), "line 11: 'x' is not a number"),
        (lines("[HEADER]", "[POINTS]", RR), "no RR intervals under"),
        (fit([]), "Log HRV"),
        (fit([RR[:5]])[:-3], "cut short"),
        (fit([RR[:5]]).replace(b"\x2c\x03", b"\x2d\x03"), "damaged"),
    ],
    ids=lambda value: value if len(value) < 20 else "",
)
def test_refusals(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content)


def activity(lost=(), first=1_000_000_000):
    seconds = enumerate(packets(heart(1000, 200)))
    return [one for n, own in seconds for one in ([first + n] if n in lost else [first + n, own])]


@pytest.mark.filterwarnings("error")
def test_the_records_of_a_fit_file_show_a_dropout_and_the_start(tmp_path):
    whole = read(tmp_path, fit(activity()), "a.fit")
    assert (len(whole), whole.gaps, whole.clock_start, whole.clock_is_utc) == (200, 0, 6400, True)
    holed = read(tmp_path, fit(activity(lost=range(60, 70))), "a.fit")
    assert holed.gaps == 1 and holed.span[1] == pytest.approx(whole.span[1], abs=1)


@pytest.mark.parametrize(
    "content",
    [
        fit([1_000_000_000, 1_000_000_600, RR[:5], RR[5:10]]),
        hrm().replace("Version", "Length=00:10:00.0\nV"),
    ],
    ids=["FIT", "Polar"],
)
def test_intervals_that_fall_short_of_the_stated_length_give_a_warning(tmp_path, content):
    with warns_of("shorter_than_stated", " 600 s"):
        read(tmp_path, content)


BEAT_INTERVALS, RAW_BBI, CONFIDENT, GAP = 290, 372, 0x4000, 0x8000


def with_messages(content, number, slots, lost=(), stamped=-1):
    """Adds messages of 3 to 12 slots, each with the time at which its first or last one ends."""
    ends = 1_000_000_000_000 + np.cumsum(np.array(slots) & 0x3FFF)
    body = content[12:-2] + struct.pack(
        "<BBBHB9B", 0x42, 0, 0, number, 3, 253, 4, 0x86, 0, 2, 0x84, 1, 30, 0x84
    )
    edges = np.cumsum(np.resize([3, 12, 7], len(slots)))
    for n, rows in enumerate(np.split(np.arange(len(slots)), edges[edges < len(slots)])):
        if n not in lost:
            values = [*(slots[row] for row in rows), *[0xFFFF] * (15 - len(rows))]
            body += struct.pack("<BIH15H", 2, *divmod(ends[rows[stamped]], 1000), *values)
    content = content[:4] + struct.pack("<I4s", len(body), b".FIT") + body
    return content + struct.pack("<H", compute_crc(content))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("stamped", [0, -1])
@pytest.mark.parametrize(("number", "flag"), [(BEAT_INTERVALS, 0), (RAW_BBI, CONFIDENT)])
def test_the_other_fit_messages_with_intervals(tmp_path, number, flag, stamped):
    beats = [int(ms) for ms in heart(1000, 200)]
    slots = [ms | flag for ms in beats]
    whole = read(tmp_path, with_messages(fit([]), number, slots, (), stamped), "a.fit")
    assert (whole.ms.tolist(), whole.gaps) == (beats, 0)
    assert whole.clock_start == pytest.approx(6400, abs=0.001)
    holed = read(tmp_path, with_messages(fit([]), number, slots, [4], stamped), "a.fit")
    assert holed.ms.tolist() == beats[:25] + beats[37:]
    assert np.flatnonzero(~holed.follows[1:]).tolist() == [24]
    assert holed.span[1] == pytest.approx(whole.span[1], abs=1)


def test_gaps_and_doubtful_beats_of_raw_bbi_keep_their_time_and_are_no_intervals(tmp_path):
    slots = [ms | CONFIDENT for ms in RR]
    slots[4:4] = [900 | GAP | CONFIDENT, 2000 | GAP, 777]
    recording = read(tmp_path, with_messages(fit([]), RAW_BBI, slots), "a.fit")
    assert (recording.ms.tolist(), recording.gaps) == (RR, 1)
    assert recording.span[1] == pytest.approx((sum(RR) + 3677) / 1000)


def test_a_beat_in_several_kinds_of_fit_message_counts_once(tmp_path):
    def kept(hrv):
        content = with_messages(fit([[ms] for ms in hrv]), BEAT_INTERVALS, [ms + 1 for ms in RR])
        content = with_messages(content, RAW_BBI, [ms + 2 | CONFIDENT for ms in RR])
        return read(tmp_path, content, "a.fit").ms.tolist()

    assert kept(RR) == RR
    assert kept(RR[:2]) == [ms + 1 for ms in RR]


def test_fit_without_the_extra_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "fitdecode", None)
    with pytest.raises(InputError, match="pip install fitdecode"):
        read(tmp_path, fit([RR[:5]]))


@needs_exports
@pytest.mark.parametrize("name", ["polar_long.hrm", "polar_noisy.hrm", "rest_ms.txt"])
def test_real_text_exports_keep_every_value(name):
    written = [int(v) for v in (EXPORTS / name).read_text().split("[HRData]")[-1].split()]
    (recording,) = read_file(EXPORTS / name, ReadOptions())
    assert recording.ms.tolist() == [value for value in written if value]
    assert recording.dropped_rows == written.count(0)


@needs_exports
def test_a_real_fit_file_equals_its_raw_slots():
    import fitdecode

    with fitdecode.FitReader(EXPORTS / "garmin_run.fit") as reader:
        frames = [f for f in reader if isinstance(f, fitdecode.FitDataMessage) and f.name == "hrv"]
    slots = [slot for frame in frames for slot in frame.get_raw_value("time") if slot]
    (recording,) = read_file(EXPORTS / "garmin_run.fit", ReadOptions())
    assert recording.ms.tolist() == slots
    assert (recording.gaps, recording.local_start) == (0, 7 * 3600 + 34 * 60 + 10)
