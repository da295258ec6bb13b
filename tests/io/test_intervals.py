"""Lists and tables of intervals or beat times."""

import gzip

import numpy as np
import pytest

from heartstrings import InputError
from heartstrings.core.records import Reading
from read_fixtures import ENDS, RR, commas, heart, lines, moments, read, rows, timestamps, workbook
from warned import warns_of

LIST = rows("{ms}")
TABLE = rows("{t},{ms}")
SAME = {
    "ms": lines(LIST),
    "seconds": lines(rows("{s}")),
    "numpy's exponents": lines(rows("{s:.18e}")),
    "whole numbers with a point": lines(rows("{ms}.0")),
    "decimal commas": lines(commas(rows("{s}"))),
    "quoted decimal commas": lines("RR", commas(rows('"{s}"'))),
    "a unit after a comma": lines("RR,s", commas(rows("{s:.3f}"))),
    "thousands commas": lines("RR", rows("{ms:,}")),
    "quoted thousands commas": lines("n,RR", rows('{n},"{ms:,}"')),
    "thousands points": lines(row.replace(",", ".") for row in rows("{ms:,}")),
    "thousands spaces": lines(row.replace(",", "\u202f") for row in rows("{ms:,}")),
    "full-width digits": lines("\uff18\uff11\uff12", LIST[1:]),
    "units in cells": lines(rows("{ms} ms")),
    "indented": lines(rows("{ms:8}  ")),
    "blank rows": lines("", LIST[:5], "", "  ", LIST[5:], "", ""),
    "comments": lines("# made 2024", LIST[:5], "# 5 min", LIST[5:]),
    "a code fence": lines("```csv", "t,rr", TABLE, "```"),
    "a title": lines("Heart rate variability", "Subject 12", "", LIST),
    "a title that names an ECG": lines("ECG lab, second visit, room 2", LIST),
    "a title over two columns": lines("RR intervals", rows("{n}\t{ms}")),
    "numbers in the preamble": lines("Subject", "12", "RR (ms)", LIST),
    "details above": lines("Age;45", "Mean RR;930", "", "Clock;RR", rows("10:00;{ms}")),
    "a row of units": lines("time,rr", "(s),(ms)", TABLE),
    "a rule": lines("| time | rr |", "|---|---|", rows("| {t} | {ms} |")),
    "a summary row": lines("time,rr", TABLE, "Mean,930.1"),
    "one line": ",".join(LIST),
    "a Python list": str(RR),
    "one line under a title": lines("RR intervals", " ".join(LIST)),
    "time and interval": lines(TABLE),
    "interval and time": lines(rows("{s}\t{t}")),
    "both in ms": lines(rows("{t_ms},{ms}")),
    "numbered with commas": lines(rows("{n},{ms}")),
    "numbered with spaces": lines(rows("{n} {ms}")),
    "aligned": lines("Time (s)   RR (ms)", rows("{t:8.3f} {ms:6}")),
    "numpy's header": lines("# time rr", rows("{t} {s}")),
    "spaces and decimal commas": lines(commas(rows("{t:.3f} {s:.3f}"))),
    "semicolons and decimal commas": lines("Zeit;RR-Intervall", commas(rows("{t};{s}"))),
    "a declared separator": lines("sep=;", "time;rr", rows("{t};{ms}")),
    "trailing separators": lines("RR,", rows("{ms},"), ",", ","),
    "pandas' index": lines(",0", rows("{n},{ms}")),
    "R's row names": lines('"hr" "rr"', rows('"{n}" 64 {ms}')),
    "beside heart rate": lines("HR (bpm),RR_ms", (f"{60000 // ms},{ms}" for ms in RR)),
    "unnamed beside heart rate": lines("x;HR", (f"{ms / 1000};{60000 // ms}" for ms in RR)),
    "spaced beside heart rate": lines("HR RR", (f"{60000 // ms} {ms}" for ms in RR)),
    "all in quotes": lines("Study 4", '"t";"x"', rows('"{t}";"{ms}"')),
    "uneven spaces after commas": lines("t , rr , n", rows("{t_ms}, {ms},{n}")),
    "dashes for units": lines("time,rr", "-,-", TABLE),
    "interval and row number": lines(rows("{ms},{n}")),
    "labels under a title": lines("Study 4", rows("N {ms}")),
    "labels under details": lines("Name: Anna", "Age: 45", rows("N {ms}")),
    "labels and flags under a title": lines("Study 4", rows("N {ms} 0")),
    "a comma before the heart rate": lines(f"{ms},{60000 // ms}" for ms in RR),
    "beside a flag": lines(f"{ms}\t{ms % 2}" for ms in RR),
    "beside one subject": lines("subject,rr", rows("7,{ms}")),
    "times in s": lines("0", rows("{t}")),
    "times in ms": lines("time (ms)", "0", rows("{t_ms}")),
    "times with decimal commas": lines("0,000", commas(rows("{t:.3f}"))),
    "times with thousands commas": lines("ms", "0", rows("{t_ms:,}")),
    "Unix times": lines(f"{1.7e9 + end / 1000:.3f}" for end in [0, *ENDS]),
    "Unix times in ms": lines(1_700_000_000_000 + end for end in [0, *ENDS]),
    "Unix times in µs": lines(f"{1_700_000_000_000 + end}000" for end in [0, *ENDS]),
    "Unix times in ns": lines(f"{1_700_000_000_000 + end}000000" for end in [0, *ENDS]),
    "times in ns": lines(f"{81_234_000 + end}000000" for end in [0, *ENDS]),
    "times in minutes": lines("Time (min)", (end / 60_000 for end in [0, *ENDS])),
    "times in days": lines(45356.375 + end / 86_400_000 for end in [0, *ENDS]),
    "microseconds by the heading": lines("RR (µs)", rows("{ms}000")),
    "mixed units in cells": lines(rows("{ms} ms")[:9], rows("{s} sec")[9:]),
    "dates": lines(timestamps("%Y-%m-%dT%H:%M:%S.%fZ")),
    "dates under a heading": lines("R peak", timestamps("%Y-%m-%d %H:%M:%S.%f")),
    "numbered dates": lines(
        "n;when", (f"{n};{t}" for n, t in enumerate(timestamps("%d.%m.%Y %X,%f")))
    ),
    "times of day": lines(timestamps("%H:%M:%S.%f")),
    "American dates": lines("time,type", (f"{t},N" for t in timestamps("%m/%d/%Y %I:%M:%S.%f %p"))),
    "minutes and seconds": lines(f"0:{end / 1000:06.3f}" for end in [0, *ENDS]),
    "dates in xlsx": workbook(a=[["beat"], *([moment] for moment in moments())]),
    "a summary below a list": lines("RR", LIST, "", "Mean RR: 930.1", "SDNN: 77.2 ms"),
    "a summary below a table": lines(
        "n,rr", rows("{n},{ms}"), "Summary", "Mean RR,930", "RMSSD,70"
    ),
    "a title that names a mean": lines("Mean RR: 930", LIST),
    "a title that names minutes": lines("Rest, 5 min", LIST),
    "beside a rolling summary": lines("time,rr,rmssd", rows("{t},{ms},4{n}")),
    "pandas' index and a name": lines(",peaks_ms", "0,0", rows("{n},{t_ms}")),
    "a unit in camel case": lines("timeMs", "0", ENDS),
    "a title over spaced columns": lines("Export of RR intervals", rows("{t} {ms}")),
    "beside an id that opens like a summary": lines("who,rr", rows("SD-01,{ms}")),
    "a title that is a name": lines("Max", LIST),
    "a summary with its word behind it": workbook(
        a=[["RR"], *([ms] for ms in RR), [931.2, "mean"]]
    ),
    "beside phases": lines("rr,event", rows("{ms},rest")[:9], rows("{ms},tilt")[9:]),
    "beside two conditions": lines("rr,type", rows("{ms},A")[:9], rows("{ms},B")[9:]),
    "beside a sample count": lines(
        "end_sample,rr", (f"{e * 2},{r}" for e, r in zip(ENDS, RR, strict=True))
    ),
    "beside a distance": lines("metres,rr", (f"{n * 3 + n % 2},{ms}" for n, ms in enumerate(RR))),
    "numbered times": lines("beat,peak time", "0,0", rows("{n},{t}")),
    "times beside amplitudes": lines(
        "time,height", (f"{e / 1000},{10 + e % 7}" for e in [0, *ENDS])
    ),
    "Polar Sensor Logger": lines(
        "Phone timestamp;RR-interval [ms]",
        (f"2024-03-01T10:00:{e // 2000 * 2:02}.120;{r}" for e, r in zip(ENDS, RR, strict=True)),
    ),
    "Polar Flow": lines("duration,offline", rows("{ms},false")),
    "HRV Logger": lines("date, rr, since start", rows("17000000{t_ms:05}, {ms}, {t_ms}")),
    "Empatica": lines("1600000000.000000, IBI", rows("{t:.6f},{s:.6f}")),
    "xlsx": workbook(a=[["Study 4"], [], ["time", "RR"], *zip(ENDS, RR, strict=True)]),
    "xlsx beside notes": workbook(a=[["by", "me"], ["age", 3]], b=[[ms / 1000] for ms in RR]),
    "xlsx with numbers as text": workbook(a=[[None, text] for text in commas(rows("{s}"))]),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("form", SAME)
def test_every_form_gives_the_same_recording(tmp_path, form):
    recording = read(tmp_path, SAME[form])
    assert (recording.intervals.tolist(), recording.rate) == (RR, 1000)
    assert (recording.ends.tolist(), recording.gaps, recording.dropped_rows) == (ENDS, 0, 0)
    assert recording.normal.all()


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac-roman"]
)
def test_encodings_and_line_ends(tmp_path, encoding, end):
    text = lines("Mesure de José", "durée;RR", rows("{t};{ms}")).replace("\n", end)
    assert read(tmp_path, text.encode(encoding)).intervals.tolist() == RR


def test_gzip_is_unpacked_and_left_out_of_the_id(tmp_path):
    recording = read(tmp_path, gzip.compress(lines(LIST).encode()), "007.txt.gz")
    assert (recording.id, recording.intervals.tolist()) == ("007", RR)


@pytest.mark.parametrize(
    ("text", "settings", "ms"),
    [
        (lines("a,b", rows("{ms},{ms}1")), {"column": "A"}, RR),
        (lines(rows("{ms}1;{ms}")), {"column": 2}, RR),
        (lines("Durée,b", rows("{ms},{ms}")), {"column": "dure\u0301e"}, RR),
        (lines(["200", "210", "190"]), {"rate": 250}, [800, 840, 760]),
        (lines(["0", "200", "410", "600"]), {"rate": 250}, [800, 840, 760]),
        (lines("RR (ms)", LIST), {"rate": 250}, RR),
        (lines(rows("{s}")), {"rate": 1000}, RR),
        (lines(["100", "104", "98"]), {"unit": "ms"}, [100, 104, 98]),
        (lines("RR (ms)", ["100", "104", "98"]), {}, [100, 104, 98]),
        (lines(["800", "810", "825", "830"]), {}, [800, 810, 825, 830]),
        (lines(["0.8", "0.81", "0.825"]), {}, [800, 810, 825]),
        (lines(["400", "900", "1700"]), {"values": "intervals"}, [400, 900, 1700]),
        (lines(map(str, range(13))), {"values": "times"}, [1000] * 12),
        (lines(["1,812", "2,845", "3,790"]), {"decimal": "point"}, [812, 845, 790]),
        (lines(["1,812", "2,845", "3,790"]), {"decimal": "comma"}, [1033, 945]),
        (lines("间期", LIST).encode("gbk"), {"encoding": "gbk", "column": "间期"}, RR),
        (workbook(a=[[900]] * 9, Rest=[[ms] for ms in RR]), {"worksheet": "rest"}, RR),
    ],
    ids=lambda value: str(value) if isinstance(value, dict) else "",
)
def test_settings_and_edge_cases(tmp_path, text, settings, ms):
    assert read(tmp_path, text, **settings).ms.tolist() == ms


def ecg(rate=360):
    phase = np.arange(20 * rate) / rate % 0.8
    wave = 200 * np.exp(-(((phase - 0.3) / 0.012) ** 2)) + 40 * np.exp(
        -(((phase - 0.55) / 0.05) ** 2)
    )
    return np.rint(wave + np.random.default_rng(0).normal(0, 2, len(phase))).astype(int)


REFUSED = {
    "empty": (" \n", "is empty"),
    "a header alone": ("time,rr\n", "holds no RR intervals"),
    "one interval": ("812\n", "fewer than two"),
    "zeros": ("0\n0\n0\n", "fewer than two"),
    "a word": (lines(LIST[:3], "artefact", LIST), "line 4: 'artefact' is not a number"),
    "a word before the last value": (lines(LIST, "oops", "790"), "line 25: 'oops'"),
    "a mistyped first value": (lines("81o", LIST), "line 1: '81o' is not a number"),
    "an infinite first value": (lines("RR", "inf", LIST), "line 2: 'inf' is not"),
    "a failed formula first": (lines("RR", "#DIV/0!", LIST), "line 2: '#DIV/0!' is not"),
    "a word before the first value": (lines("RR", "about 812", LIST), "line 2: 'about 812'"),
    "a word before the first time": (
        lines("time", "about 0.0", rows("{t}")),
        "line 2: 'about 0.0'",
    ),
    "a remark among the first values": (lines(LIST[:2], "RR lost", LIST), "line 3: 'RR lost'"),
    "negative": (lines(LIST, "-5"), "line 25: an interval cannot be negative"),
    "huge": (lines(LIST, "9" * 400), "line 25: '9+' is far too large"),
    "mixed units": (lines(LIST, "0.8"), "line 25: this value is in another unit"),
    "another number in a row": (lines("RR", LIST[:9], "812;3", LIST), "line 11"),
    "an open quote": (lines("rr,note", '812,"oh', rows("{ms},x")[:5]), "line 2: .* quote"),
    "two candidates": (lines("a,b", rows("{ms},{ms}")), "line 1: .*'a', 'b'.*--column"),
    "two named": (lines("RR raw,RR clean", rows("{ms},{ms}")), "'RR raw', 'RR clean'.*--column"),
    "heart rate": (lines(60000 // ms for ms in RR), "heart rate instead.*--unit"),
    "named heart rate": (
        lines("Time,HR (bpm),Speed", (f"{n},{60000 // ms},2.{ms}" for n, ms in enumerate(RR))),
        r"line 1: 'HR \(bpm\)' is heart rate.*--column",
    ),
    "altitude beside heart rate": (
        lines("HR,Altitude", (f"{60000 // ms},{900 + ms % 3}" for ms in RR)),
        "'HR' is heart rate",
    ),
    "samples": (lines(ms // 4 for ms in RR), "may be samples.*--rate"),
    "samples at 360 Hz": (lines(ms * 36 // 100 for ms in RR), "may be samples.*--rate"),
    "peaks in samples": (lines(end // 5 for end in ENDS), "samples.*--rate"),
    "named samples": (lines("RR (samples)", LIST), "counts samples.*--rate"),
    "microseconds": (lines(rows("{ms}000")), "neither seconds nor milliseconds.*--unit"),
    "a comma that may separate": (lines(["1,812", "2,845", "3,790"]), "line 1: .*--decimal"),
    "times out of order": (lines(ENDS[:9], ENDS[7:8], ENDS[9:]), "line 10: .*earlier.*--values"),
    "times in reverse": (lines(end / 1000 + 900 for end in ENDS[::-1]), "line 2: .*earlier"),
    "row numbers": (lines(range(1, 40)), "even steps.*--column"),
    "an ECG": (lines(ecg() + 1000), "waveform.*--values"),
    "an ECG about zero": (lines(ecg() / 200), "waveform.*--values"),
    "a pulse wave": (lines(np.rint(600 + 90 * np.sin(np.arange(900) / 12))), "waveform"),
    "a named waveform": (lines("ECG", LIST), "is a waveform.*--rate.*--column"),
    "a resampled series": (
        lines("time,rr", (f"{n / 4},{ms}" for n, ms in enumerate(RR))),
        "rises in even steps of 0.25 s.*--values",
    ),
    "several subjects": (
        lines("sex,rr", rows("f,{ms}"), rows("m,{ms}")),
        r"line 26: may hold several recordings \('sex' is f, m\).*--split",
    ),
    "a summary of subjects": (
        lines("Mean RR (ms),SDNN", rows("{ms},4{n}")),
        "'Mean RR .* a summary",
    ),
    "a row for each subject": (
        lines("participant,RR", rows("p{n},{ms}")),
        "a row for each subject",
    ),
    "subjects whose numbers rise": (
        lines("File,Age,Sex", (f"{n * n},{1 + n % 3 / 4},{'MF'[n % 2]}" for n in range(30))),
        "a row for each subject",
    ),
    "an inventory": (
        lines("record_name,duration_s,duration_ms", rows("{n},{s},{ms}")),
        "a row for each subject",
    ),
    "subjects of many ages": (lines("id,age,RR", rows("{n},4{n},{ms}")), "a row for each subject"),
    "events": (
        lines(
            "onset,duration,trial_type",
            (f"{3 * n},0.{ms},{['go', 'stop'][n % 2]}" for n, ms in enumerate(RR)),
        ),
        "is a list of events",
    ),
    "events minutes apart": (
        lines("time_s", (e / 2 for e in ENDS)),
        "implausible.*list of events",
    ),
    "events at random times": (
        lines(np.random.default_rng(0).exponential(1.2, 200).cumsum().round(3)),
        "too irregular.*--values",
    ),
    "measures in columns": (
        lines("name,RR,SDNN,RMSSD", rows("p{n},{ms},4{n},3{n}")),
        "a summary of measures",
    ),
    "measures in rows": (
        lines("Mean RR,812", "SDNN,45", "LF,812", "HF,640", "TP,1900"),
        "a summary of measures",
    ),
    "a mean for each minute": (lines("time,RR", rows("09:{n:02}:00,{ms}")), "even steps of 60 s"),
    "long durations": (lines("duration (s)", LIST), "implausible"),
    "resampled, without headings": (
        lines(f"{n / 2},{ms}" for n, ms in enumerate(RR)),
        "even steps of 0.5 s",
    ),
    "an empty RR column": (lines("time,RR", rows("{t},")), "line 1: the column 'RR' is empty"),
    "a list of ids": (lines("ID", range(1, 90, 2)), "names no column"),
    "timestamps in whole seconds": (lines(timestamps("%Y-%m-%d %H:%M:%S")), "whole seconds"),
    "several worksheets": (workbook(a=[[900]] * 9, b=[[800]] * 9), r"\(a, b\).*--worksheet"),
    "an old workbook": (b"\xd0\xcf\x11\xe0" + bytes(99), "Save it as xlsx"),
    "a cut workbook": (workbook(a=[[1]])[:900], "readable xlsx"),
    "a cut gzip": (gzip.compress(lines(LIST).encode())[:-9], "cut short"),
    "a web page": (lines("<!DOCTYPE html>", LIST), "web page"),
    "binary": (bytes(range(256)), "zero byte"),
}


@pytest.mark.parametrize("fault", REFUSED)
def test_refusals_name_the_file_the_cause_and_the_cure(tmp_path, fault):
    content, message = REFUSED[fault]
    with pytest.raises(InputError, match=rf"a\.txt.*{message}"):
        read(tmp_path, content)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"unit": "s"}, "implausible.*--unit"),
        ({"unit": "samples"}, "--rate"),
        ({"column": "r"}, "Did you mean 'rr'"),
        ({"column": 3}, "no column '3'"),
        ({"encoding": "klingon"}, "--encoding"),
        ({"decimal": "comma", "column": "time"}, "line 2: '0.812' does not fit.*--decimal"),
    ],
    ids=str,
)
def test_wrong_settings_are_refused(tmp_path, settings, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, lines("time;rr", rows("{t};{ms}")), **settings)


def test_fast_whole_numbers_are_milliseconds_with_a_warning(tmp_path):
    with warns_of("short_intervals_read_as_ms", "150 .*--rate"):
        assert read(tmp_path, "400\n410\n390\n").ms.tolist() == [400, 410, 390]


@pytest.mark.parametrize("mark", ["NA", "nan", "#N/A", "0", '""', "-"])
def test_a_missing_value_is_dropped_and_breaks_the_series(tmp_path, mark):
    recording = read(tmp_path, lines("RR", LIST[:3], mark, LIST[3:]))
    assert (recording.intervals.tolist(), recording.dropped_rows, recording.gaps) == (RR, 1, 1)
    assert np.flatnonzero(~recording.follows).tolist() == [0, 3]


@pytest.mark.parametrize("time", ["inf", "#VALUE!", "about 0.8", ""])
def test_a_bad_first_time_does_not_cost_its_interval(tmp_path, time):
    recording = read(tmp_path, lines("time,rr", f"{time},812", TABLE[1:]))
    assert (recording.intervals.tolist(), recording.gaps) == (RR, 0)


def test_a_first_row_of_zeros_is_no_gap(tmp_path):
    recording = read(tmp_path, lines("0,0", TABLE))
    assert (recording.intervals.tolist(), recording.dropped_rows, recording.gaps) == (RR, 1, 0)


def test_offline_rows_are_dropped_but_take_their_time(tmp_path):
    flow = rows("{ms},false")
    recording = read(tmp_path, lines("duration,offline", flow[:4], "2500,TRUE", flow[4:]))
    assert (recording.intervals.tolist(), recording.dropped_rows, recording.gaps) == (RR, 1, 1)
    assert recording.ends[-1] == ENDS[-1] + 2500


def test_empatica_offsets_show_missing_beats(tmp_path):
    table = rows("{t:.6f},{s:.6f}")
    recording = read(tmp_path, lines("1600000000.000000, IBI", table[:5], table[7:]))
    assert (recording.ends.tolist(), recording.gaps) == (ENDS[:5] + ENDS[7:], 1)
    assert not recording.follows[5]


def test_phone_stamps_show_a_lost_connection_but_not_a_late_packet(tmp_path):
    intervals = heart(1000, 200)
    arrivals = np.ceil(np.cumsum(intervals) / 1000) + 86_340
    arrivals[30:34] = arrivals[34]
    arrivals[120:] += 60
    table = (
        f"2024-03-01T{t // 3600 % 24:02.0f}:{t // 60 % 60:02.0f}:{t % 60:06.3f};{ms}"
        for t, ms in zip(arrivals, intervals, strict=True)
    )
    recording = read(tmp_path, lines("Phone timestamp;RR-interval [ms]", table))
    assert np.array_equal(recording.intervals, intervals)
    assert np.flatnonzero(~recording.follows).tolist() == [0, 120]
    assert recording.seconds[-1] == pytest.approx(intervals.sum() / 1000 + 60, abs=1)
    assert recording.clock_start == 86_341


def test_joined_files_break_at_the_second_header(tmp_path):
    recording = read(tmp_path, lines("time,rr", TABLE) * 2)
    assert (recording.intervals.tolist(), recording.gaps) == (RR * 2, 1)


def test_one_long_interval_is_a_gap_and_leaves_the_unit_alone(tmp_path):
    recording = read(tmp_path, lines(rows("{s}"), "900"))
    assert (recording.ms.tolist(), recording.gaps) == ([*RR, 900_000], 1)


def test_missing_and_repeated_times(tmp_path):
    recording = read(tmp_path, lines("0", ENDS[:3], ENDS[2:5], "NA", ENDS[6:]))
    assert recording.intervals.tolist() == RR[:5] + RR[7:]
    assert (recording.dropped_rows, recording.gaps, recording.ends[-1]) == (2, 1, ENDS[-1])


def test_a_shorter_column_ends_without_dropped_rows(tmp_path):
    table = lines("a,b", rows("{ms},{ms}")[:5], rows("{ms},")[5:])
    recording = read(tmp_path, table, column="b")
    assert (recording.intervals.tolist(), recording.dropped_rows) == (RR[:5], 0)
    with pytest.raises(InputError, match="--column"):
        read(tmp_path, table)


@pytest.mark.parametrize(("heading", "cell"), [("RR (ms)", "{s}"), ("RR [s]", "{ms}")])
def test_a_unit_that_no_heart_has_gives_way_with_a_warning(tmp_path, heading, cell):
    with warns_of("stated_unit_overruled", "--unit", source="the heading"):
        assert read(tmp_path, lines(heading, rows(cell))).ms.tolist() == RR


def test_whole_beat_positions_without_a_unit_give_a_warning(tmp_path):
    with warns_of("beat_positions_read_as_ms", "--rate"):
        assert read(tmp_path, lines("Peaks", "0", ENDS)).ms.tolist() == RR


@pytest.mark.parametrize("cell", ["{:,}", '"{:,}"'])
def test_beat_positions_whose_commas_may_group_thousands_give_a_warning(tmp_path, cell):
    table = lines("Peaks", (cell.format(1000 + 2 * end) for end in [0, *ENDS]))
    with warns_of("beat_positions_read_as_seconds", "--decimal.*--rate"):
        read(tmp_path, table)
    assert read(tmp_path, table, decimal="point", rate=2000).ms.tolist() == RR
    assert read(tmp_path, table, unit="s").ms.tolist() == [2 * ms for ms in RR]


@pytest.mark.parametrize(
    ("below", "dropped"),
    [
        (["@"], 1),
        (["", "Power in the low band: 0.0004", "Vagal: 0.43"], 2),
        (["Results", "Mean RR", "930.1", "Stress", "812"], 4),
        (["24 beats in all"], 1),
    ],
)
def test_what_stands_below_the_table_is_dropped_and_counted(tmp_path, below, dropped):
    with warns_of("rows_below_table", "line 2[56]:", count=dropped):
        recording = read(tmp_path, lines(LIST, below))
    assert (recording.ms.tolist(), recording.dropped_rows, recording.gaps) == (RR, dropped, 0)


def test_measures_below_a_table_are_no_beats(tmp_path):
    with warns_of("rows_below_table", "line 26:", cell="LF power"):
        recording = read(tmp_path, lines("time,rr", TABLE, "LF power,812", "HF power,640"))
    assert recording.ms.tolist() == RR


@pytest.mark.parametrize("stray", ["connection lost", "--- paused at 10:32 ---", "0.8"])
def test_a_rare_stray_row_is_dropped_with_its_line(tmp_path, stray):
    code = "tiny_intervals_dropped" if stray == "0.8" else "non_numbers_dropped"
    with warns_of(code, "line 49:", count=1):
        recording = read(tmp_path, lines(LIST * 2, stray, LIST * 2))
    assert (recording.ms.tolist(), recording.dropped_rows, recording.gaps) == (RR * 4, 1, 1)


@pytest.mark.parametrize(
    ("text", "settings", "expected"),
    [
        (lines(LIST), {}, ("1", "intervals", "ms", "a median interval of 924")),
        (lines("t,RR (s)", rows("{t},{s}")), {}, ("RR (s)", "intervals", "s", "the heading")),
        (lines("0", ENDS), {"rate": 1000}, ("1", "times", "samples", "the setting `rate`")),
        (lines(LIST), {"unit": "ms"}, ("1", "intervals", "ms", "the setting `unit`")),
    ],
)
def test_a_recording_says_how_it_was_read(tmp_path, text, settings, expected):
    assert read(tmp_path, text, **settings).reading == Reading("text", *expected)


def test_a_few_times_without_a_unit_may_be_events(tmp_path):
    with warns_of("few_times_read_as_ms"):
        read(tmp_path, lines(end + n / 7 for n, end in enumerate(ENDS)))


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_vanishing_interval_beside_a_clock_counts_as_zero(tmp_path):
    beats = RR * 3
    table = rows("{t},{ms}", beats)
    table[5] += "e-320"
    recording = read(tmp_path, lines("time,rr", table))
    assert recording.ms.tolist() == beats[:5] + beats[6:]
    assert recording.dropped_rows == 1


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_vanishing_clock_counts_as_one_that_stands_still(tmp_path):
    table = lines("time (s),rr (ms)", rows("{t}e-320,{ms}"))
    assert read(tmp_path, table).ms.tolist() == RR
