"""The readers' warnings and errors as data."""

import warnings

import fitdecode
import openpyxl
import pytest
import scipy.io
from Bio import AlignIO

from format_seeds import CLUSTAL
from heartstrings import InputError
from heartstrings.core.notices import Notice, collected_notices, merge_similar, python_syntax
from heartstrings.io.folders import Contents, contents_of, holds_nothing, passed_over, subject_rows
from heartstrings.io.ids import warn_of_loose_matches
from heartstrings.io.options import ReadOptions
from heartstrings.io.readers import read_file
from heartstrings.io.sheets import looks_like_sheet
from read_fixtures import RR, fit, lines, matlab, read, rows, save, workbook


def test_a_warning_has_its_place_and_plain_fields(tmp_path):
    with collected_notices() as notices:
        read(tmp_path, lines("RR", RR * 2, "0.5", RR))
    fields = {"value": 0.5, "count": 1}
    assert notices == [Notice("tiny_intervals_dropped", fields, str(tmp_path / "a.txt"), 50)]


def test_only_ids_that_differ_in_more_than_case_are_warned_of():
    with collected_notices() as notices:
        warn_of_loose_matches("s.csv", {"A": "a"})
        warn_of_loose_matches("s.csv", {"A": "a", "5": "005", "b.txt": "b"})
    (notice,) = notices
    assert (notice.code, notice.file, notice.fields["count"]) == ("loose_id_matches", "s.csv", 2)
    assert "5 as 005, b.txt as b" in str(notice)


def test_files_that_are_passed_over_are_named_with_advice_on_a_known_format(tmp_path):
    files = [save(tmp_path, "", "a.png"), save(tmp_path, "%PDF-1.4", "b.pdf")]
    assert "a.png" in str(passed_over(files[:1]))
    assert passed_over(files[:1]).code == "files_passed_over"
    assert passed_over(files, "protein").code == "files_passed_over"
    assert all(word in str(passed_over(files)) for word in ("a.png, b.pdf", str(files[1]), "PDF"))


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
    assert not contents_of(path, ReadOptions()).fault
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


def problem_of(path):
    with pytest.raises(InputError) as raised:
        read_file(path, ReadOptions())
    (problem,) = raised.value.notices
    return problem


@pytest.mark.parametrize(
    ("code", "content"),
    [
        ("not_a_number", lambda n: lines("RR", RR, f"81{n}o", RR)),
        ("heart_rate_or_samples", lambda n: lines(ms // 15 + n for ms in RR)),
        ("heart_rate_column", lambda n: lines(f"HR {n}", (ms // 15 for ms in RR))),
        ("several_recordings", lambda n: lines("who,rr", rows("a,{ms}"), rows(f"b{n},{{ms}}"))),
        ("not_a_nucleotide", lambda n: f">a\nACGT{'EFIL'[n]}\n"),
        ("variable_not_beats", lambda n: matlab(**{f"hr_{n}": RR})),
    ],
)
def test_one_problem_in_many_files_is_merged_whatever_it_quotes(tmp_path, code, content):
    problems = [problem_of(save(tmp_path, content(n), f"{n}.txt")) for n in range(4)]
    assert len({problem.fields["problem"] for problem in problems}) == 4
    (merged,) = merge_similar(problems)
    assert merged.code == code and len(merged.similar) == 3


def test_an_error_that_gains_a_cure_keeps_its_place_and_code(tmp_path):
    binary = problem_of(path := save(tmp_path, b"812\n8\x0045\n790\n"))
    assert (binary.file, binary.line) == (str(path), 2) and "--content bytes" in str(binary)
    prose = problem_of(save(tmp_path, lines("A title " * 40, "HR", [70, 72, 71])))
    assert (prose.file, prose.line, prose.code) == (str(path), 2, "heart_rate_column")
    assert "--content text" in str(prose)
    assert contents_of(path, ReadOptions()) == Contents(fault=prose, is_record=False)


def test_a_damaged_record_is_still_a_record(tmp_path):
    assert contents_of(save(tmp_path, lines("RR", RR, "81o", RR)), ReadOptions()).is_record
