"""Polar, Suunto and Garmin files."""

import sys

import pytest

from heartstrings import InputError
from heartstrings.io.options import ReadOptions
from heartstrings.io.readers import read_file
from read_fixtures import RR, fit, heart, lines, packets, read
from real_data import SHARED, needs_shared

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
    with pytest.warns(UserWarning, match="its clock to 600 s"):
        read(tmp_path, content)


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
