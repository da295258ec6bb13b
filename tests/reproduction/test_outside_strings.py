"""The figures of texts, proteins and fish in the docs are those that their scripts print."""

import shutil
import sys

import pytest

from public_data import FEDERALIST, FISH, FISH_TREE, SWISSTREE
from real_data import ROOT, needs, needs_public
from studies import heartstrings

PAGE = " ".join((ROOT / "docs" / "validation" / "cohorts.md").read_text("utf-8").split())

pytestmark = pytest.mark.slow


def rows_printed_by(script):
    """Return the cells of its table, without the header."""
    printed = heartstrings(command=[sys.executable, ROOT / "benchmarks" / script]).stdout
    return [line[2:-2].split(" | ") for line in printed.splitlines() if line.startswith("| ")][1:]


@needs_public(FEDERALIST)
def test_the_federalist_papers():
    rows = {(texts, method): cells for texts, method, *cells in rows_printed_by("federalist.py")}
    correct = {key: cells[0].removesuffix(" of 71") for key, cells in rows.items()}
    whole = (correct["Whole", method] for method in ("`lz`", "`lz-corrected`", "length alone"))
    assert "{} correctly and `lz-corrected` {}; length alone assigns {}.".format(*whole) in PAGE
    assert rows["Whole", "`lz-corrected`"][-1] == "Madison 11"


@needs_public(SWISSTREE)
def test_swisstree():
    *families, (_, _, *means) = rows_printed_by("swisstree.py")
    assert f"| {len(families)} protein families, mean | {' | '.join(means)} |" in PAGE


@needs_public(FISH, FISH_TREE)
@needs(shutil.which("mash"), "Mash is not installed (Debian: mash)")
def test_the_fish_beside_mash():
    lz, corrected, default, every_word, *_, shuffled = (r[-1] for r in rows_printed_by("fish.py"))
    assert f"| 25 fish mitochondria | {lz} | {corrected} | {shuffled} |" in PAGE
    assert f"{default} with its defaults and {every_word} when" in PAGE
