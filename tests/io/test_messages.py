"""The readers' warnings and errors as data."""

import warnings

import fitdecode
import openpyxl
import pytest
import scipy.io
from Bio import AlignIO

from format_seeds import CLUSTAL
from heartstrings import InputError
from heartstrings.core.notices import Notice, collected_notices, python_syntax
from heartstrings.io.folders import holds_nothing, passed_over, subject_rows, why_no_record
from heartstrings.io.ids import warn_of_loose_matches
from heartstrings.io.options import ReadOptions
from heartstrings.io.readers import read_file
from heartstrings.io.sheets import looks_like_sheet
from read_fixtures import RR, fit, lines, matlab, read, save, workbook


def test_a_warning_has_its_place_and_plain_fields(tmp_path):
    with collected_notices() as notices:
        read(tmp_path, lines("RR", RR * 2, "0.5", RR))
    fields = {"value": 0.5, "count": 1}
    assert notices == [Notice("tiny_intervals_dropped", fields, str(tmp_path / "a.txt"), 50)]


def test_only_ids_that_differ_in_more_than_case_are_warned_of():
    with collected_notices() as notices:
        warn_of_loose_matches("s.csv", {"A": "a"})
        warn_of_loose_matches("s.csv", {"A": "a", "5": "005", "b.txt": "b"})
    assert list(map(str, notices)) == [
        "s.csv: 2 ids match but for leading zeros or a file's ending, and are read so: "
        "5 as 005, b.txt as b."
    ]


def test_files_that_are_passed_over_are_named_with_advice_on_a_known_format(tmp_path):
    files = [save(tmp_path, "", "a.png"), save(tmp_path, "%PDF-1.4", "b.pdf")]
    assert str(passed_over(files[:1])) == "passed over a.png."
    assert passed_over(files, "protein").code == "files_passed_over"
    advised = f"passed over a.png, b.pdf. {files[1]}: is a PDF document. Export"
    assert str(passed_over(files)).startswith(advised)


@pytest.mark.parametrize(
    ("library", "function", "name", "content"),
    [
        (openpyxl, "load_workbook", "a.xlsx", workbook(a=[["RR"], *([ms] for ms in RR)])),
        (AlignIO, "read", "a.aln", CLUSTAL),
        (scipy.io, "loadmat", "a.mat", matlab(RR=RR)),
        (fitdecode, "FitReader", "a.fit", fit([RR[:5], RR[5:8]])),
    ],
    ids=["openpyxl", "Biopython", "SciPy", "fitdecode"],
)
@pytest.mark.filterwarnings("error")
def test_other_libraries_warnings_are_kept_from_users(
    tmp_path, monkeypatch, library, function, name, content
):
    quiet = getattr(library, function)

    def noisy(*arguments, **options):
        warnings.warn("noise", stacklevel=1)
        return quiet(*arguments, **options)

    monkeypatch.setattr(library, function, noisy)
    path = save(tmp_path, content, name)
    assert read_file(path, ReadOptions())
    assert not why_no_record(path, ReadOptions())
    assert not subject_rows(path) and not looks_like_sheet(path, ReadOptions())


@pytest.mark.parametrize(
    ("content", "settings", "cure"),
    [
        (">a\nMKWVEFLS\n", {}, 'set content="protein".'),
        (b"\0\1\2\3\xff" * 9, {"content": "text"}, "set `encoding`. "),
        (lines(ms for ms in RR * 2 for _ in range(4)), {}, "set `values` to intervals."),
    ],
    ids=["protein", "binary", "resampled"],
)
def test_a_cure_is_in_the_syntax_of_the_running_front_end(tmp_path, content, settings, cure):
    with python_syntax(), pytest.raises(InputError) as raised:
        read_file(save(tmp_path, content), ReadOptions(**settings))
    assert cure in str(raised.value) and "(--" not in str(raised.value)


def test_the_hint_on_other_content_is_in_that_syntax_too(tmp_path):
    assert holds_nothing([tmp_path / "a.md"], None).endswith("set `content` (--content).")
    with python_syntax():
        assert holds_nothing([tmp_path / "a.md"], None).endswith("set `content`.")
