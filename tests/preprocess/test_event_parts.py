"""Parts that are cut by events: the files that hold the events, and the rules that use them."""

import json
import random
import warnings

import edfio
import numpy as np
import openpyxl
import pytest

import heartstrings
import made_up_ecgs as ecgs
from heartstrings import InputError
from heartstrings.core.notices import collected_notices
from heartstrings.io.dataset import EventColumns
from heartstrings.io.events import read_events
from heartstrings.io.signals import edf
from read_fixtures import mutate

TILT = {"tilt": {"start": "up", "end": "down"}}
TIMES = 100.0, 200.0


def ramp(seconds=600):
    """An interval's length in ms is 700 plus the second in which it starts, and so dates it."""
    ms, time = [], 0
    while time < 1000 * seconds:
        ms.append(700 + time // 1000)
        time += ms[-1]
    return np.array(ms)


def loaded(folder, log, parts=TILT, sheet="id,file\nann,ann.txt\n", **options):
    if not (folder / "ann.txt").exists():
        (folder / "ann.txt").write_text("rr_ms\n" + "\n".join(map(str, ramp())))
    (folder / "samples.csv").write_text(sheet)
    if log is not None:
        (folder / "ann.log").write_bytes(log if isinstance(log, bytes) else log.encode())
    options = {"events": "{id}.log", "values": "intervals"} | options
    return heartstrings.load(folder / "samples.csv", parts=parts, **options)


def spans(records):
    """The seconds at which each part's first and last interval start."""
    return {r.id.partition(":")[2]: (r.ms[0] - 700, r.ms[-1] - 700) for r in records}


def near(**parts):
    return {name: pytest.approx((a + 0.5, b - 1.5), abs=1.5) for name, (a, b) in parts.items()}


@pytest.mark.parametrize(
    "events",
    [
        "time,label\n100,up\n200,down\n",
        "100\tup\n200\tdown\n",
        "onset\tduration\ttrial_type\tresponse_time\n100\tn/a\tup\t1\n200\tn/a\tdown\t2\n",
        "record_name,event_index,time_s,sample,label\n7,1,100,25000,Up\n7,2,200,50000,DOWN\n",
        "Event;Time (ms)\nup;100000\ndown;200000\n",
        "Time (min);Marker\r\n1,6667;up\r\n3,3333;down\r\n",
        "elapsed,event\n01:40,up\n03:20,down\n",
        "elapsed,event\n0:01:40.0,up\n0:03:20.0,down\n",
        "Protocol B\n\ntime,label\n200,down\n# moved\n100,up\n,a remark\n",
        'time,label\n100,up\n150,"dizzy, pale"\ntime,label\n200,down\n',
        "subject,time,label\nbob,5,up\nbob,9,down\nAnn,100,up\nAnn,200,down\n",
        "id,time,label\n1,100,up\n2,200,down\n",
        "time,label\n100,up\n200,down\n".encode("utf-16"),
    ],
)
def test_tables_as_people_save_them_give_the_same_part(tmp_path, events):
    assert spans(loaded(tmp_path, events)) == near(tilt=TIMES)


def test_a_workbook_and_named_columns(tmp_path):
    book = openpyxl.Workbook()
    for row in (["wann", "was", "label"], [100, "up", "x"], [200, "down", "y"]):
        book.active.append(row)
    book.save(tmp_path / "ann.log")
    parts = loaded(tmp_path, None, event_columns={"time": "wann", "label": "was"})
    assert spans(parts) == near(tilt=TIMES)


@pytest.mark.parametrize(
    ("start", "up", "down"),
    [
        ("09:00:20", "09:02", "09:03:40"),
        ("23:57:20", "23:59", "00:00:40"),
        ("23:59:20", "00:01", "00:02:40"),
        ("13:00:20", "2024-03-01 1:02:00 PM", "2024-03-01 1:03:40 PM"),
    ],
)
def test_times_of_day_may_pass_midnight(tmp_path, start, up, down):
    sheet = f"id,file,start\nann,ann.txt,{start}\n"
    parts = loaded(tmp_path, f"time,label\n{up},up\n{down},down\n", sheet=sheet)
    assert spans(parts) == near(tilt=TIMES)


@pytest.mark.parametrize(
    ("first", "events_from"), [(40, 40), (5000, 0), (1.7e9, 1.7e9), (1.7e9, 0)]
)
def test_events_count_on_the_time_axis_of_the_beats(tmp_path, first, events_from):
    times = first + np.append(0, np.cumsum(ramp())) / 1000
    (tmp_path / "ann.txt").write_text("time_s\n" + "\n".join(f"{time:.3f}" for time in times))
    events = f"time,label\n{events_from + 100},up\n{events_from + 200},down\n"
    assert spans(loaded(tmp_path, events, values="times")) == near(tilt=TIMES)


LOG = "time,duration,label\n50,0,cue\n100,30,tilt up\n200,0,tilt down\n300,0,tilt up\n310,0,tilt up\n400,0,tilt down\n"  # noqa: E501  # fmt: skip


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ({"start": "* UP", "end": "* down"}, [(100, 200), (310, 400)]),
        ({"start": "* up", "end": "* down", "margin": 10}, [(110, 190), (320, 390)]),
        ({"start": "* up", "end": "* down", "margin": [20, 0]}, [(120, 200), (330, 400)]),
        ({"start": "* up", "end": "* down", "duration": 50}, [(100, 150), (310, 360)]),
        ({"end": "* up", "duration": 60}, [(40, 100), (240, 300)]),
        ({"start": "tilt down"}, [(200, 300), (400, 600)]),
        ({"start": "tilt up"}, [(100, 130), (300, 310), (310, 400)]),
        ({"end": ["cue", "tilt down"]}, [(0, 50), (100, 200), (310, 400)]),
        ({"start": "tilt down", "end": "tilt down"}, [(200, 400)]),
    ],
)
def test_the_rules(tmp_path, rule, expected):
    parts = spans(loaded(tmp_path, LOG, {"a": rule}))
    assert list(parts.values()) == list(near(**{str(s): s for s in expected}).values())
    assert list(parts) == ([f"a_{n + 1}" for n in range(len(expected))] if expected[1:] else ["a"])


def test_a_part_is_the_group_or_else_the_visit_of_one_subject(tmp_path):
    parts = {"rest": {"end": "up"}} | TILT
    rest, tilt = loaded(tmp_path, "100,up\n200,down", parts)
    assert (rest.metadata["group"], tilt.metadata["group"]) == ("rest", "tilt")
    assert rest.metadata["subject"] == tilt.metadata["subject"]
    sheet = "id,file,group,events\nann,ann.txt,patient,ann.log\n"
    rest, _ = loaded(tmp_path, None, parts, sheet, events=None)
    assert [rest.metadata[key] for key in ("group", "visit", "part")] == ["patient", "rest", "rest"]


def test_a_sheet_without_files_picks_the_parts_of_a_folder(tmp_path):
    loaded(tmp_path, "100,up\n200,down")
    (tmp_path / "ann.log").rename(tmp_path / "ann_events.csv")
    (tmp_path / "samples.csv").write_text("id,age\nann,31\n")
    options = {"parts": TILT, "events": "{id}_events.csv", "values": "intervals"}
    (part,) = heartstrings.load(tmp_path, sheet=tmp_path / "samples.csv", **options)
    assert (part.id, part.metadata["age"]) == ("ann:tilt", "31")


def test_what_is_missing_is_left_out_with_a_warning(tmp_path):
    parts = TILT | {"stand": {"start": "stand"}, "late": {"start": "late", "duration": 9}}
    with collected_notices() as notices:
        found = loaded(tmp_path, "100,up\n200,down\n500,up\n,down\n900,late", parts)
    assert spans(found) == near(tilt=TIMES)
    assert {n.code for n in notices} == {
        "events_without_time",
        "part_never_ends",
        "parts_not_marked",
        "part_without_beats",
    }


@pytest.mark.parametrize(
    ("events", "options", "message"),
    [
        ("time,label\n100,Tilt\n", {}, "marks none of the `parts`.*'Tilt'"),
        ("time,label\n100,up\nsoon,down\n", {}, "ann.log, line 3: 'soon' is not a time"),
        ("time,label\n100,5,up\n", {}, "line 2: has more cells"),
        ("time,label\n100000,up\n200000,down\n", {}, "Check the unit"),
        ("time,label\n10:00,up\n10:05,down\n", {}, "`start` column"),
        ("time (h),label\n1,up\n2,down\n", {}, "not in seconds"),
        ("time\tlabel\n9.5\tup\n1,200\tdown\n", {}, "line 3: '1,200' may have a decimal"),
        ("time;label\n9,5;up\n1.200;down\n", {}, "line 3: '1.200' may have a decimal"),
        ("time,foo\n1,up\n", {}, "event_columns"),
        ("", {}, "needs a header"),
        ("subject,time,label\nbob,1,up\neve,2,down\n", {}, "several subjects"),
        (None, {}, "ann.log"),
        (None, {"events": None}, "has no events"),
        (None, {"parts": {"a": {"margin": 1}}}, "needs the label"),
        (None, {"parts": {"a": {"end": "x", "duration": 9, "margin": 5}}}, "leaves nothing"),
        (None, {"parts": {}}, "needs `parts`"),
        ("1,up\n", {"sheet": "id,file,segment_end\nann,ann.txt,60\n"}, "only one way"),
    ],
)
def test_faults_name_their_cure(tmp_path, events, options, message):
    with pytest.raises(InputError, match=message):
        loaded(tmp_path, events, **options)


@pytest.mark.parametrize("kind", ["EDF", "BDF"])
def test_an_ecg_is_cut_by_its_own_annotations(tmp_path, monkeypatch, kind):
    monkeypatch.setattr(edf, "_PIECE_BYTES", 3000)
    times = ecgs.beat_times()
    notes = [edfio.EdfAnnotation(1, None, "up"), edfio.EdfAnnotation(20.5, 10, "Pause é")]
    content = ecgs.edf({"ECG": ecgs.ecg(times, 250)}, 250, kind, notes)
    (tmp_path / "a.edf").write_bytes(content)
    (part,) = heartstrings.load(tmp_path / "a.edf", parts={"pause": {"start": "pause É"}})
    assert part.ms == pytest.approx(1000 * np.diff(times[(times > 20.5) & (times < 30.5)]), abs=2)


def test_bids_events_count_from_the_start_time_of_the_sidecar(tmp_path):
    times, stem = ecgs.beat_times(), "sub-01_task-tilt"
    (tmp_path / f"{stem}_recording-ecg_physio.tsv.gz").write_bytes(ecgs.bids(ecgs.ecg(times, 250)))
    sidecar = json.loads(ecgs.sidecar(250)) | {"StartTime": -12}
    (tmp_path / f"{stem}_recording-ecg_physio.json").write_text(json.dumps(sidecar))
    (tmp_path / f"{stem}_events.tsv").write_text("onset\tduration\ttrial_type\n3\t15\tup\n")
    (part,) = heartstrings.load(tmp_path, parts={"tilt": {"start": "up"}})
    assert part.ms == pytest.approx(1000 * np.diff(times[(times > 15) & (times < 30)]), abs=2)


@pytest.mark.parametrize("seed", [LOG, "elapsed\tevent\n0:01:40\tup\n03:20\tdown\n", "edf"])
def test_a_damaged_file_is_read_or_refused_by_name(tmp_path, seed):
    notes = [edfio.EdfAnnotation(1, 2, "up")]
    seed = (
        ecgs.edf({"ECG": ecgs.noise(10, 4)}, 10, annotations=notes)
        if seed == "edf"
        else seed.encode()
    )
    rng, path = random.Random(0), tmp_path / "events"
    for _ in range(400):
        path.write_bytes(mutate(seed, rng))
        with collected_notices(), warnings.catch_warnings(action="error"):
            try:
                events = read_events(path, EventColumns())
                assert np.isfinite(events.onsets).all() and len(events.onsets) == len(events.labels)
            except InputError as error:
                assert str(error).startswith(str(path))
