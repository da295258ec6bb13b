import warnings

import numpy as np
import pandas as pd
import pytest

import heartstrings
from heartstrings.analyses.compare.tree_figure import tree as draw
from heartstrings.core import limits
from heartstrings.plotting.style import save_figure, styled


def ladder(size):
    """The deepest tree: each inner node has a leaf and the next inner node."""
    rows = []
    for leaf in range(size):
        inner = size + min(leaf, size - 2)
        if leaf < size - 1:
            rows.append((inner, inner - 1 if leaf else -1, 0.001 * bool(leaf), "", ""))
        rows.append((leaf, inner, 0.4, f"r{leaf}", "first" if leaf < size // 4 else "rest"))
    nodes = pd.DataFrame(rows, columns=["node", "parent", "length", "record", "group"])
    nodes = nodes.assign(label=nodes["record"], support=np.nan)
    return {"nodes": nodes, "samples": nodes[nodes["record"] != ""]}


@pytest.mark.parametrize(
    ("size", "words"), [(131, "131 leaves are too many"), (10_000, "summary of 10,000 leaves")]
)
def test_a_figure_says_what_it_leaves_out_and_stays_small(size, words, tmp_path):
    with styled():
        save_figure(draw(ladder(size), None), [tmp_path / "tree.svg"], "Tree")
    text = (tmp_path / "tree.svg").read_text("utf-8")
    assert words in text and ">r7<" not in text
    assert len(text) < 200_000


def test_a_summary_shows_each_groups_share_of_each_band():
    first, rest = (patch.get_data() for patch in draw(ladder(400), None).axes[2].patches)
    assert first.values.tolist() == rest.baseline.tolist() == [100] * 12 + [50] + [0] * 37
    assert (rest.values == 100).all()


def test_support_is_refused_past_its_limit(monkeypatch):
    strings = list(np.random.default_rng(0).integers(0, 2, (5, 200)))
    monkeypatch.setattr(limits, "SUPPORT_RECORDS", 4)
    with warnings.catch_warnings(action="ignore"):
        with pytest.raises(heartstrings.InputError, match=r"4 records.*support=0"):
            heartstrings.build_tree(strings, support=2)
        assert heartstrings.build_tree(strings[:4], support=2).nodes["support"].notna().any()
        assert len(heartstrings.build_tree(strings).nodes) == 9
