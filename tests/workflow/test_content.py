"""A study of texts, from init to the report."""

import pytest

import heartstrings as library
from made_up_texts import write_texts
from studies import heartstrings, rows_of


@pytest.mark.slow
def test_a_study_of_texts_and_then_of_their_bytes(tmp_path):
    texts = write_texts(tmp_path / "texts")
    (tmp_path / "texts" / "Борис" / "empty.txt").touch()
    heartstrings("init", ".", "texts", "--content", "text", cwd=tmp_path)
    heartstrings("run", cwd=tmp_path)
    results = tmp_path / "results"

    def distance():
        return float(rows_of(results / "study" / "matrix.tsv")[0]["t11"])

    expected = library.distance(texts["t00"].encode(), texts["t11"].encode(), "lz-corrected")
    assert distance() == pytest.approx(expected, abs=1e-6)
    assert float(rows_of(results / "study" / "statistics.tsv")[0]["balanced_accuracy"]) == 1
    assert "empty.txt: is empty" in (results / "skipped.tsv").read_text("utf-8")
    assert "Борис" in (results / "report.html").read_text("utf-8")

    config = tmp_path / "config.yaml"
    config.write_text(config.read_text().replace("content: text", "content: bytes"))
    heartstrings("run", "results/study/matrix.tsv", cwd=tmp_path)
    files = (next(tmp_path.glob(f"texts/*/{name}*")).read_bytes() for name in ("t00", "t11"))
    assert distance() == pytest.approx(library.distance(*files, "lz-corrected"), abs=1e-6)
