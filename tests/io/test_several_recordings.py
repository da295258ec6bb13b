"""Tables that hold several people, and those of one person that only look like them."""

import numpy as np
import pytest

from heartstrings import InputError
from heartstrings.core.notices import collected_notices
from heartstrings.io.options import ReadOptions
from heartstrings.io.readers import read_file
from read_fixtures import lines, matlab, numpy_file, save, timestamps, workbook


def person(mean, seed, beats=90):
    rng = np.random.default_rng(seed)
    wave = 35 * np.sin(np.arange(beats) / (5 + seed) + seed)
    return np.rint(mean + wave + rng.normal(0, 9, beats)).astype(int).tolist()


A, B, C = PEOPLE = [person(820, 1), person(980, 2), person(690, 3)]
RAGGED = [A, B[:60], C[:75]]
IDS, NUMBERED = ["S1", "S2", "S3"], ["a_1", "a_2", "a_3"]


def joined(cells, mark=","):
    return mark.join(map(str, cells))


def columns(people, mark=",", filling=""):
    length = max(map(len, people))
    padded = ([*own, *[filling] * (length - len(own))] for own in people)
    return [joined(row, mark) for row in zip(*padded, strict=True)]


def seconds(ms):
    return [value / 1000 for value in ms]


def times(ms):
    return seconds(np.cumsum([0, *ms]).tolist())


def long(template, people=PEOPLE, ids=IDS):
    """A row for each beat: id, its number n, its interval ms, its time t, and k for the person."""
    return [
        template.format(id=name, k=k, n=n, ms=ms, t=times(own)[n])
        for k, (name, own) in enumerate(zip(ids, people, strict=True))
        for n, ms in enumerate(own, 1)
    ]


def read_all(folder, content, **settings):
    with collected_notices() as notices:
        records = read_file(save(folder, content), ReadOptions(**settings))
    return records, [notice.code for notice in notices]


SEVERAL = {
    "columns": (lines("S1,S2,S3", columns(PEOPLE)), IDS),
    "columns with names": (lines("Ann;Bo;Cy", columns(PEOPLE, ";")), ["Ann", "Bo", "Cy"]),
    "columns without a header": (lines(columns(PEOPLE)), NUMBERED),
    "columns between spaces": (lines(columns(PEOPLE, " ")), NUMBERED),
    "columns under numbers": (lines("101,102,103", columns(PEOPLE)), ["101", "102", "103"]),
    "columns as pandas numbers them": (lines("0,1,2", columns(PEOPLE)), ["0", "1", "2"]),
    "columns under ids and units": (lines("S1,S2,S3", "ms,ms,ms", columns(PEOPLE)), IDS),
    "columns beside a count": (lines("beat,S1,S2,S3", columns([range(1, 91), *PEOPLE])), IDS),
    "columns in seconds": (lines("S1\tS2\tS3", columns([*map(seconds, PEOPLE)], "\t")), IDS),
    "columns of times": (lines("S1,S2,S3", columns([*map(times, PEOPLE)])), IDS),
    "pairs of columns": (
        lines(
            "S1,,S2,,S3,",
            joined(["time (s),RR (ms)"] * 3),
            columns([series for own in PEOPLE for series in (times(own)[1:], own)]),
        ),
        IDS,
    ),
    "a workbook": (workbook(a=[IDS, *zip(*PEOPLE, strict=True)]), IDS),
    "a NumPy array": (numpy_file(np.array(PEOPLE)), NUMBERED),
    "a MATLAB matrix": (matlab(rr=np.array(PEOPLE).T), NUMBERED),
    "rows": (lines(map(joined, PEOPLE)), NUMBERED),
    "rows with ids": (lines(map("{}\t{}".format, IDS, (joined(p, "\t") for p in PEOPLE))), IDS),
    "rows with numbers": (lines(joined([n, *p]) for n, p in enumerate(PEOPLE, 7)), [*"789"]),
    "rows under a header": (
        lines(
            joined(["id", "age", *(f"RR{n}" for n in range(90))]),
            (joined([name, 40, *own]) for name, own in zip(IDS, PEOPLE, strict=True)),
        ),
        IDS,
    ),
    "rows under a count": (
        lines(joined(["", *range(90)]), map("{},{}".format, IDS, map(joined, PEOPLE))),
        IDS,
    ),
    "rows of times": (lines(joined(times(own)) for own in PEOPLE), NUMBERED),
    "a list in each row": (lines("id,rr", map('{},"{}"'.format, IDS, PEOPLE)), IDS),
    "long": (lines("participant,rr", long("{id},{ms}")), IDS),
    "long, in another language": (lines("osoba;RR", long("{id};{ms}")), IDS),
    "long, without a header": (lines(long("{id},{ms}")), IDS),
    "long, by number": (lines("wer,wert", long("30{k},{ms}")), ["300", "301", "302"]),
    "long, of times": (
        lines("who,time", long("{id},{t}", [[0, *own] for own in PEOPLE])),
        IDS,
    ),
    "long, sorted by beat": (
        lines("n,id,rr", sorted(long("{n:03},{id},{ms}"))),
        IDS,
    ),
    "long, with merged cells": (
        lines(
            "who,rr", (row if n % 90 == 0 else row[2:] for n, row in enumerate(long("{id},{ms}")))
        ),
        IDS,
    ),
    "long, under a heading of phases": (lines("label,rr", long("{id},{ms}")), IDS),
    "long, with a name like a marker": (
        lines("x,rr", long("{id},{ms}", ids=["Mark", "Ann", "Cy"])),
        ["Mark", "Ann", "Cy"],
    ),
    "blocks under titles": (
        lines(*([f"Subject {n}", "RR", *own] for n, own in enumerate(PEOPLE, 1))),
        ["Subject 1", "Subject 2", "Subject 3"],
    ),
    "blocks under comments": (
        lines(*([f"# Subject {n}", "RR", *own] for n, own in enumerate(PEOPLE, 1))),
        ["Subject 1", "Subject 2", "Subject 3"],
    ),
}


@pytest.mark.parametrize("layout", SEVERAL)
def test_each_person_is_a_record(tmp_path, layout):
    content, ids = SEVERAL[layout]
    records, codes = read_all(tmp_path, content)
    assert [record.id for record in records] == ids
    assert [record.ms.round().tolist() for record in records] == PEOPLE
    assert codes == ["table_split"] and not any(record.gaps for record in records)


@pytest.mark.parametrize("header", [[], ["S1,S2,S3"]])
@pytest.mark.parametrize("filling", ["", "NA", "0"])
def test_columns_may_end_at_different_rows(tmp_path, header, filling):
    records, _ = read_all(tmp_path, lines(header, columns(RAGGED, filling=filling)))
    assert [record.ms.tolist() for record in records] == RAGGED
    assert not any(record.dropped_rows for record in records)


@pytest.mark.parametrize("mark", [",", " ", "\t"])
def test_two_columns_are_not_one_number(tmp_path, mark):
    people = [person(600, 1), person(1100, 2)]
    records, _ = read_all(tmp_path, lines(columns(people, mark)))
    assert [record.ms.tolist() for record in records] == people


def test_many_holes_make_no_packets(tmp_path):
    holed = [ms if n % 5 else "" for n, ms in enumerate(B)]
    records, _ = read_all(tmp_path, lines("RR1;RR2", columns([A, holed], ";")))
    assert [record.ms.tolist() for record in records] == [A, list(filter(None, holed))]


def test_many_people_in_rows_or_columns(tmp_path):
    people = [person(700 + 9 * (n * 17 % 40), n, 45) for n in range(40)]
    for text in (lines(map(joined, people)), lines(columns(people))):
        assert [record.ms.tolist() for record in read_all(tmp_path, text)[0]] == people


def test_a_column_can_still_be_picked(tmp_path):
    (record,), codes = read_all(tmp_path, lines(columns(RAGGED)), column="1")
    assert (record.id, record.ms.tolist(), codes) == ("a", A, [])


def test_a_clock_that_starts_again_tells_alike_people_apart(tmp_path):
    records, _ = read_all(tmp_path, lines("x,time,rr", long("{id},{t},{ms}", [A, A[::-1], A])))
    assert [(record.id, record.gaps) for record in records] == [(name, 0) for name in IDS]


def test_the_columns_of_a_long_table_describe_its_records(tmp_path):
    rows = [
        f"{name},{group},{posture},{ms}"
        for name, group, own in (("ann", "young", A), ("bo", "old", B))
        for posture, part in (("supine", own[:45]), ("upright", own[45:]))
        for ms in part
    ]
    records, _ = read_all(tmp_path, lines("Participant,Group,Posture,RR", rows))
    assert [record.id for record in records] == [
        "ann_supine", "ann_upright", "bo_supine", "bo_upright",
    ]  # fmt: skip
    assert records[3].ms.tolist() == B[45:]
    wanted = {"participant": "bo", "subject": "bo", "group": "old", "posture": "upright"}
    assert records[3].metadata == wanted
    records, codes = read_all(
        tmp_path, lines("Participant,Group,Posture,RR", rows), split="participant"
    )
    assert [record.ms.tolist() for record in records] == [A, B] and not codes


def test_visits_in_any_order_are_records_of_their_subject(tmp_path):
    parts = [("a", 1, A), ("b", 1, B), ("a", 2, C), ("b", 2, A[::-1])]
    text = lines("id,time,rr", (f"{name},{n},{ms}" for name, n, own in parts for ms in own))
    found = [(r.id, r.metadata["subject"], r.ms.tolist()) for r in read_all(tmp_path, text)[0]]
    assert found == [(f"{name}_{n}", name, own) for name, n, own in parts]


@pytest.mark.parametrize("split", ["auto", "columns"])
def test_subjects_may_stand_below_each_other_in_each_column(tmp_path, split):
    tilted = [person(600 + 40 * n, 7 + n) for n in range(3)]
    table = columns([np.repeat(IDS, 90), ALL, [ms for own in tilted for ms in own]])
    records, _ = read_all(tmp_path, lines("subject,rr1,rr2", table), split=split)
    assert [record.ms.tolist() for record in records] == PEOPLE + tilted
    assert (records[4].id, records[4].metadata) == ("S2_rr2", {"subject": "S2"})


def test_the_labels_of_a_row_describe_its_record(tmp_path):
    assert read_all(tmp_path, SEVERAL["rows under a header"][0])[0][1].metadata == {"age": "40"}


ALL = [*A, *B, *C]
THIRDS = [A[:30], A[30:60], A[60:]]
ONE = {
    "phases": lines("condition,rr", long("{id},{ms}")),
    "named phases": lines("x,rr", long("{id},{ms}", ids=["rest", "tilt", "recovery"])),
    "a clock that runs on": lines(
        "x,time,rr", map("{},{},{}".format, np.repeat(IDS, 90), times(ALL)[1:], ALL)
    ),
    "a date that changes": lines(
        "d,at,rr", map("{},{}".format, timestamps("%Y%m%d,%H:%M:%S", np.cumsum(ALL)), ALL)
    ),
    "a count that wraps": lines("n,rr", (f"{n % 128},{ms}" for n, ms in enumerate(ALL))),
    "stages that return": lines("x,rr", (f"{'131211'[n // 45]},{ms}" for n, ms in enumerate(ALL))),
    "rare remarks": lines("rr,x", (f"{ms},{'ok' * (n == 50)}" for n, ms in enumerate(ALL))),
    "wrapped": lines(joined(ALL[n : n + 8], " ") for n in range(0, 270, 8)),
    "printed by NumPy": f"{np.array(ALL)}\n",
    "shown by NumPy": f"{np.array(ALL, np.int32)!r}\n",
    "printed by R": lines(f" [{n + 1}] {joined(ALL[n : n + 15], ' ')}" for n in range(0, 270, 15)),
    "printed by MATLAB": lines(
        "rr =",
        *(
            ["", f"  Columns {n + 1} through {n + 9}", "", joined(ALL[n : n + 9], "  ")]
            for n in range(0, 270, 9)
        ),
    ),
    "one row with a name": lines(joined(["RR", *ALL])),
    "a row of times above one of intervals": lines(
        joined(["time (s)", *times(ALL)[1:]]), joined(["RR (ms)", *ALL])
    ),
}


@pytest.mark.parametrize("layout", ONE)
def test_one_recording_stays_one(tmp_path, layout):
    (record,), codes = read_all(tmp_path, ONE[layout])
    assert (record.id, record.ms.tolist(), record.gaps, codes) == ("a", ALL, 0, [])


COPY = [ms + n % 3 for n, ms in enumerate(A)]
RESTARTS = lines("time,rr", long("{t},{ms}"))
DOUBTFUL = {
    "runs of alike beats": (lines("x,rr", long("{id},{ms}", THIRDS)), "x", THIRDS),
    "series in turn": (lines("n,x,rr", sorted(long("{n:03},{id},{ms}"))), "x", PEOPLE),
    "a clock that starts again": (RESTARTS, "blocks", PEOPLE),
    "a count that starts again": (lines("beat,rr", long("{n},{ms}")), "blocks", PEOPLE),
    "phases that start again": (
        lines("phase,time,rr", (f"{n // 45 % 2},{r}" for n, r in enumerate(long("{t},{ms}")))),
        "blocks",
        PEOPLE,
    ),
    "a time of day that starts again": (
        lines(
            "time,rr",
            (
                f"{stamp},{ms}"
                for own in PEOPLE
                for stamp, ms in zip(timestamps("%X.%f", np.cumsum(own) + 4e7), own, strict=True)
            ),
        ),
        "blocks",
        PEOPLE,
    ),
    "short columns": (
        lines("S1,S2,S3", columns([A[:9], B[:9], C[:9]])),
        "columns",
        [A[:9], B[:9], C[:9]],
    ),
    "joined files": (lines(*(["RR", *own] for own in PEOPLE)), "blocks", PEOPLE),
    "rows that run on": (lines(map(joined, THIRDS)), "rows", THIRDS),
    "two columns of any name": (lines("a;b", columns([A, B], ";")), "columns", [A, B]),
    "a series and its copy": (lines("RR1,RR2", columns([A, COPY])), "columns", [A, COPY]),
}


@pytest.mark.parametrize("layout", DOUBTFUL)
def test_a_doubtful_table_is_refused_and_split_decides(tmp_path, layout):
    content, split, people = DOUBTFUL[layout]
    with pytest.raises(InputError, match="--split"):
        read_all(tmp_path, content)
    records, codes = read_all(tmp_path, content, split=split)
    assert [record.ms.tolist() for record in records] == people and not codes
    assert not any(record.gaps for record in records)
    (record,), _ = read_all(tmp_path, content, split="none")
    assert sorted(record.ms.tolist()) == sorted(ms for own in people for ms in own)


@pytest.mark.parametrize(
    ("content", "settings", "message"),
    [
        (lines("x,rr", long("{id},{ms}")), {"split": "y"}, "has no column 'y'"),
        (lines("S1,S2,S3", columns([A, [*B[:-1], -4], C])), {}, "line 91: in 'S2', an interval"),
        (lines(joined(own) for own in (A, [*B, -4], C)), {}, "line 2: in 'a_2', an interval"),
        (
            lines("t;rr", (f"x;{row}" for row in columns([A, B], "|"))),
            {},
            "the same number",
        ),
        (f"{np.arange(700, 2000)}\n", {}, "printed only in part"),
        (
            lines("name,rest,tilt,walk", map("p{},{}".format, range(90), columns(PEOPLE))),
            {},
            "column",
        ),
    ],
    ids=["no column", "in a column", "in a row", "in one cell", "abridged", "a summary"],
)
def test_refusals_say_where(tmp_path, content, settings, message):
    with pytest.raises(InputError, match=message):
        read_all(tmp_path, content, **settings)


@pytest.mark.parametrize(("split", "array"), [("rows", [A, B]), ("columns", np.transpose([A, B]))])
def test_split_names_the_axes_of_an_array(tmp_path, split, array):
    records, _ = read_all(tmp_path, numpy_file(np.array(array)), split=split)
    assert [record.ms.tolist() for record in records] == [A, B]
