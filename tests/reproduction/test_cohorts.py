"""The studies of benchmarks/cohorts.py, and what the docs say of them."""

import re
import sys

import pytest

from public_data import AGEING, MMASH, TILT
from real_data import ROOT, needs_data, needs_public
from studies import heartstrings, rows_of

pytestmark = pytest.mark.slow


SCRIPT = [sys.executable, ROOT / "benchmarks" / "cohorts.py"]
GUIDE = (ROOT / "docs" / "within_subjects.md").read_text()


@needs_public(AGEING)
def test_the_documented_association_is_the_runs(tmp_path):
    heartstrings(tmp_path, "ageing", command=SCRIPT)
    page = (ROOT / "docs" / "outside_validation.md").read_text()
    for row in rows_of(tmp_path / "ageing" / "results" / "age" / "association.tsv"):
        cells = (float(row[column]) for column in ("r_squared", "effect_size", "p_value"))
        assert "| {:.4f} | {:.3f} | {:.3f} |".format(*cells) in page


@pytest.mark.parametrize(
    "study",
    [
        pytest.param("tilt", marks=needs_public(TILT)),
        pytest.param("mmash", marks=needs_public(MMASH)),
    ],
)
def test_the_worked_examples_give_their_quoted_answers(tmp_path, study):
    printed = heartstrings(tmp_path, study, command=SCRIPT).stderr
    config = (tmp_path / study / "config.yaml").read_text()
    quoted = re.search(r"(?:^> .*\n)+", GUIDE[GUIDE.index(config) :], re.M)[0]
    assert " ".join(quoted.replace("> ", "").split()) in " ".join(printed.split())


@needs_data
def test_the_documented_reliability_is_the_runs(tmp_path):
    heartstrings(tmp_path, "retest", command=SCRIPT)
    folder = tmp_path / "retest" / "results" / "retest"
    distance, hrv = rows_of(folder / "reliability_distances.tsv")
    text = " ".join(GUIDE.split())
    assert f"{distance['matched']} of the {distance['tested']} stretches" in text
    assert f"measures match {hrv['matched']}," in text
    assert f"an ICC of {float(rows_of(folder / 'reliability.tsv')[0]['icc']):.2f}" in text
