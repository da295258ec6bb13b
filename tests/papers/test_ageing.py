import sys

import pytest

from public_data import AGEING
from real_data import ROOT, needs_public
from studies import heartstrings


@pytest.mark.slow
@needs_public(AGEING)
def test_the_documented_figures_are_the_benchmarks():
    command = [sys.executable, ROOT / "benchmarks" / "ageing.py"]
    # The matrices are tiny, and further threads would only wait.
    printed = heartstrings("--quick", command=command, env={"OPENBLAS_NUM_THREADS": "1"}).stdout
    rows = [row for row in printed.splitlines() if row.endswith(("| yes |", "| no |"))]
    page = (ROOT / "docs" / "findings.md").read_text(encoding="utf-8")
    assert len(rows) == 6 and [row for row in rows if row not in page] == []
