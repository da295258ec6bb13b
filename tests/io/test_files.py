"""Finding files, and the limits on them."""

import bz2
import gzip

import pytest

from heartstrings import InputError
from heartstrings.core import limits
from heartstrings.io.folders import list_folder
from heartstrings.io.options import ReadOptions
from heartstrings.io.readers import read_file
from read_fixtures import GENBANK, RR, annotations, lines, read, save, word, workbook


def test_a_folder_lists_each_record_once(tmp_path):
    (tmp_path / "sub").mkdir()
    records = ["a.CSV", "b.fa.gz", "r.hea", "sub/c.fit"]
    for name in [*records, "r.atr", "r.dat", "README.txt", "plot.png", "._a.CSV", "~$a.xlsx"]:
        save(tmp_path, "", name)
    found, others = list_folder(tmp_path)
    assert found == [tmp_path / name for name in records]
    assert [path.name for path in others] == ["README.txt", "plot.png"]
    assert list_folder(tmp_path, "*.atr") == ([tmp_path / "r.atr"], [])


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("gone.txt", "no such file"),
        ("gone.hea", "no such file"),
        ("gone.atr", "no such file"),
        ("", "is a folder"),
        ("x" * 300, "too long"),
    ],
    ids=lambda value: value[:12],
)
def test_bad_paths(tmp_path, name, message):
    with pytest.raises(InputError, match=message):
        read_file(tmp_path / name, ReadOptions())


def test_other_packers_are_named(tmp_path):
    with pytest.raises(InputError, match="bzip2"):
        read(tmp_path, bz2.compress(b"812\n845\n"))


def test_a_file_past_the_limit_is_not_opened(tmp_path):
    with (tmp_path / "a.txt").open("wb") as stream:
        stream.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(InputError, match="limit of 200 MB"):
        read_file(tmp_path / "a.txt", ReadOptions())


@pytest.mark.parametrize(
    ("opening", "item"),
    [("", "812\n"), ("t,rr\n", "1,812\n"), ("[HRData]\n", "812\n"), ("", "812,")],
)
def test_too_many_intervals_are_refused(tmp_path, opening, item):
    path = save(tmp_path, opening + item * (limits.INTERVALS + 2000))
    with pytest.raises(InputError, match="limit of 5,000,000"):
        read_file(path, ReadOptions())


@pytest.mark.parametrize(
    ("limit", "value", "content", "settings"),
    [
        ("UNPACKED_BYTES", 1000, gzip.compress(b"812\n" * 251), {}),
        ("UNPACKED_BYTES", 1000, workbook(a=[[812]] * 9), {}),
        ("INTERVALS", len(RR) - 1, lines(RR), {}),
        ("SYMBOLS", 3, ">a\nACGT\n", {}),
        ("SYMBOLS", 3, ">a\nAC\n>b\nGT\n", {"contigs": "join"}),
        ("SYMBOLS", 23, GENBANK, {}),
        ("INTERVALS", 9, annotations([100] * 11), {"annotator": "txt", "rate": 128}),
    ],
    ids=lambda value: value if isinstance(value, int) else "",
)
def test_limits(tmp_path, monkeypatch, limit, value, content, settings):
    assert len(read(tmp_path, content, **settings)) > 0
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(InputError, match="the limit"):
        read(tmp_path, content, **settings)


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (lines(RR, [61 * 86_400_000]), "a.txt"),
        (lines([0, 0.8, 1.7, 2.5, 61 * 86_400]), "a.txt"),
        (annotations([100] * 9, word(59) + b"\xff\x7f\0\0"), "a.atr"),
    ],
    ids=["intervals", "times", "WFDB"],
)
def test_a_recording_of_months_is_refused(tmp_path, content, name):
    with pytest.raises(InputError, match="60 days"):
        read(tmp_path, content, name, rate=128 if name == "a.atr" else None)


def test_arrays_and_alignments_count_where_they_are_no_by_products(tmp_path):
    for name in ("a.txt", "b.txt", "a.mat", "all.phy"):
        save(tmp_path, "", name)

    def listed(**options):
        return [path.name for path in list_folder(tmp_path, **options)[0]]

    assert listed() == ["a.txt", "b.txt"]
    assert listed(mixed=True) == ["a.txt", "all.phy", "b.txt"]
    for name in ("c.npy", "d.npy"):
        save(tmp_path, "", name)
    assert listed() == ["a.txt", "all.phy", "b.txt", "c.npy", "d.npy"]
