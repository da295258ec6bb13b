"""Each claim's threshold, from both sides, and the published numbers that they come from."""

from math import inf

import numpy as np
import pandas as pd
import pytest

from heartstrings.analyses.chains.settings import Chains
from heartstrings.papers.claims import Claim, published_table
from heartstrings.papers.degli_esposti import distances
from heartstrings.papers.karamanos import is_kept
from heartstrings.papers.kyselova import repeated_share
from heartstrings.papers.scoring import CLAIMS
from heartstrings.papers.uncertainty import exact
from made_up_hearts import recording

OF_DATA = [claim for own in CLAIMS.values() for claim in own if isinstance(claim, Claim)]
# By words of the claim: the range that each of its numbers may have, if ours had no noise.
# For a share of subjects, the least is the lower end of Wilson's interval of the paper's.
RANGES = {
    "Table 1: 24 h": [(71.56, inf)],
    "Table 2: wake": [(77.45, inf)],
    "Table 3: seven": [(78.47, inf)],
    "Figure 3: their tree": [(75, inf)],
    "Figure 4: the tree": [(75, inf)],
    "Random references": [(65.24, inf), (65.16, inf)],
    "Sleep classifies": [(0, inf)],
    "gk from nk": [(-inf, 50)],
    "wake from sleep": [(-inf, 50)],
    "Table 4: heart failure": [(87.13, inf)],
    "Table 4: mean distance": [(0.989, 0.999)],
    "Table 4: the healthy": [(0, inf)],
    "Figure 5: their tree": [(75, inf)],
    "Table 5: young and old": [(59.53, inf)],
    "Table 5: the young": [(-inf, 1e-6)],
    "Table 6: young and old": [(71.67, inf)],
    "Table 6: the distances": [(-inf, 1e-6)],
    "Figure 6: their tree": [(75, inf)],
    "I and III": [(75, inf)],
    "II often": [(33.33, inf)],
    "seven genomes": [(100, inf)],
    "rRNA genes": [(100, inf)],
    "Mammals": [(100, inf)],
    "Mean distances run": [(0, inf)],
    "test, Euclidean": [(94.75, 101.05), (95.93, 101.87), (95.97, 101.83), (95.48, 101.32),
                        (96.54, 102.16), (96.90, 102.40), (96.42, 102.08)],
    "test, Manhattan": [(95.51, 101.39), (96.05, 101.95), (96.97, 102.43), (97.11, 102.49),
                        (97.26, 102.54), (97.26, 102.54), (97.50, 102.50)],
    "test, DTW": [(90.41, 97.59), (93.24, 99.86), (94.31, 100.59), (95.53, 101.27),
                  (96.37, 102.03), (96.21, 101.89), (97.18, 102.52)],
    "longer stretches": [(0, inf)],
    "label is hidden": [(95, inf)],
    "half the standard deviation": [(0.45, 0.55)],
    "shuffling destroys": [(90, inf)],
    "DET rises with age": [(0.6, inf)],
    "over clusters of subjects": [(0.91, inf)],
    "loads alike": [(-inf, 2.2)],
    "first five components": [(-inf, 2.6)],
    "PC1's share rises": [(37, 37), (56, 56)],
    "band powers": [(-inf, 0.15)],
    "a few states": [(92.5, 97.5)],
    "stays in its state": [(-inf, 2)],
    "neighbouring states": [(99, inf)],
    "cardiac age": [(0.71, inf)],
    "chains of intervals": [(5, inf)],
    "high frequencies": [(0.1, inf), (0.1, inf)],
    "decorrelation time": [(75, inf), (75, inf)],
    "is reliable": [(90, inf)],
    "patients, 2 letters": [(0, inf)],
    "patients, 10 letters": [(17, 20)],
    "ten letters part": [(0, inf)],
    "Figure 7": [(10, 15)],
}  # fmt: skip


@pytest.mark.parametrize(("claim", "words"), [*zip(OF_DATA, RANGES, strict=True)], ids=list(RANGES))
def test_just_inside_agrees_and_just_outside_does_not(claim, words):
    assert words in claim.claim
    for target, (least, most) in zip(claim.targets, RANGES[words], strict=True):
        for edge, inward in ((least, 1), (most, -1)):
            if abs(edge) == inf:
                assert target.admits(exact(-inward * 1e6))
                continue
            step = inward * max(abs(edge) / 2000, 1e-8)
            assert target.admits(exact(edge + step * (least < most)))
            assert not target.admits(exact(edge - step))


@pytest.mark.parametrize(("table", "first"), [(1, 20), (2, 20), (4, 13), (5, 12)])
def test_the_published_scores_follow_from_the_published_means(table, first):
    means = published_table(f"degli_esposti_table{table}").to_numpy()
    right = (means.argmin(axis=1) == (np.arange(len(means)) >= first)).sum()
    claim = next(claim for claim in OF_DATA if claim.claim.startswith(f"Table {table}:"))
    assert claim.published.startswith(f"{right}/{len(means)}")


def test_the_implied_counts_give_every_cell_of_table_6():
    """d = 2 - 2 (c(S) + c(Q)) / total, where the total c(SQ) + c(QS) has to be a whole number."""
    cells = published_table("degli_esposti_table6")
    counts = published_table("degli_esposti_table6_implied_complexity")["c"][cells.index].to_numpy()

    def fitting(counts):
        twice = 2 * np.add.outer(counts, counts)
        nearest = 2 - twice / np.round(twice / (2 - cells.to_numpy()))
        return np.triu(np.abs(nearest - cells.to_numpy()) < 6e-7, 1).sum()

    assert fitting(counts) == 120 and fitting(counts + 1) < 20


def test_a_chain_counts_from_six_intervals_and_three_repeats():
    def share(length, repeats):
        chain = [500 + 30 * n for n in range(length)]
        ms = [value for n in range(repeats) for value in (*chain, 900 + 30 * n)]
        return repeated_share(recording("x", ms), Chains())

    assert share(6, 3) == pytest.approx(100 * 3 / 16) and share(5, 3) == share(6, 2) == 0


def test_a_decorrelation_time_is_kept_within_a_factor_of_one_and_a_half():
    assert is_kept(np.array([0.66, 0.67, 1.5, 1.51, np.nan])).tolist() == [0, 1, 1, 0, 0]


@pytest.mark.parametrize(
    ("signs_off", "text_off", "is_inferred"),
    [(0.0051, 0.0049, True), (0.0049, 0.0049, False), (0.0051, 0.0051, False)],
)
def test_text_is_inferred_only_where_it_alone_matches(signs_off, text_off, is_inferred):
    offsets = {distances.PUBLISHED: 0, distances.SIGNS: signs_off, distances.TEXT: -text_off}
    offsets |= {distances.ONE_GRID: 0, distances.ONE_DISEASE: 0}
    table = pd.DataFrame({"between": pd.Series(offsets) + 0.99}).assign(
        within_first=0.98, within_second=0.93, correct=26, subjects=26
    )
    assert bool(distances.inference_from(table)) == is_inferred
