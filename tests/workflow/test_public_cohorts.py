"""`init` and `run` on cohorts as their authors left them, with no file edited."""

import pytest

from public_data import AGEING, HEART_FAILURE, MMASH
from real_data import SHARED, needs_public
from studies import heartstrings, rows_of


@pytest.mark.slow
@pytest.mark.parametrize(
    ("cohort", "used", "skipped"),
    [
        pytest.param("ageing", 1081, 40, marks=needs_public(AGEING)),
        pytest.param("heart_failure", 155, 0, marks=needs_public(HEART_FAILURE)),
        pytest.param("mmash", 22, 0, marks=needs_public(MMASH)),
    ],
)
def test_a_cohort_runs_as_it_comes(tmp_path, cohort, used, skipped):
    heartstrings("init", "study", SHARED / "data" / "cohorts" / cohort, cwd=tmp_path)
    done = heartstrings("run", "study", cwd=tmp_path)
    results = tmp_path / "study" / "results"
    assert len(rows_of(results / "study" / "matrix.tsv")) == used
    assert len(rows_of(results / "skipped.tsv")) == skipped
    for text in (done.stderr, (results / "report.html").read_text()):
        assert (f"skipped {skipped} records" in text.lower()) == bool(skipped)
    first = rows_of(results / "overview" / "records.tsv")[0]
    expected = ("ibi_s", "s", "10:10:17") if cohort == "mmash" else ("1", "ms", "")
    assert (first["column"], first["unit"], first["start"]) == expected
