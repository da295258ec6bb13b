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

OF_DATA = {c.key: c for claims in CLAIMS.values() for c in claims if isinstance(c, Claim)}
# By the claim's key: the range that each of its numbers may have, if ours had no noise.
# For a share of subjects, the least is the lower end of Wilson's interval of the paper's.
RANGES = {
    "table1_accuracy": [(71.56, inf)],
    "table2_accuracy": [(77.45, inf)],
    "table3_accuracy": [(78.47, inf)],
    "figure3_tree": [(75, inf)],
    "figure4_tree": [(75, inf)],
    "random_references": [(65.24, inf), (65.16, inf)],
    "wake_over_sleep": [(0, inf)],
    "complexity_of_groups": [(-inf, 50)],
    "complexity_of_segments": [(-inf, 50)],
    "table4_accuracy": [(87.13, inf)],
    "table4_distance": [(0.989, 0.999)],
    "table4_healthy_closer": [(0, inf)],
    "figure5_tree": [(75, inf)],
    "table5_accuracy": [(59.53, inf)],
    "table5_distances": [(-inf, 1e-6)],
    "table6_accuracy": [(71.67, inf)],
    "table6_distances": [(-inf, 1e-6)],
    "figure6_tree": [(75, inf)],
    "nyha_extremes": [(75, inf)],
    "nyha_middle": [(33.33, inf)],
    "genome_tree": [(100, inf)],
    "rrna_tree": [(100, inf)],
    "mammal_tree": [(100, inf)],
    "distance_ordering": [(0, inf)],
    "passing_euclidean": [(94.75, 101.05), (95.93, 101.87), (95.97, 101.83), (95.48, 101.32),
                          (96.54, 102.16), (96.90, 102.40), (96.42, 102.08)],
    "passing_manhattan": [(95.51, 101.39), (96.05, 101.95), (96.97, 102.43), (97.11, 102.49),
                          (97.26, 102.54), (97.26, 102.54), (97.50, 102.50)],
    "passing_dtw": [(90.41, 97.59), (93.24, 99.86), (94.31, 100.59), (95.53, 101.27),
                    (96.37, 102.03), (96.21, 101.89), (97.18, 102.52)],
    "longer_stretches": [(0, inf)],
    "label_hidden": [(95, inf)],
    "sd_ratio": [(0.45, 0.55)],
    "recurrence_shuffled": [(90, inf)],
    "det_with_age": [(0.6, inf)],
    "det_over_clusters": [(0.91, inf)],
    "pc1_loadings": [(-inf, 2.2)],
    "component_shares": [(-inf, 2.6)],
    "pc1_with_age": [(37, 37), (56, 56)],
    "band_correlations": [(-inf, 0.15)],
    "states_explain": [(92.5, 97.5)],
    "stays_in_state": [(-inf, 2)],
    "neighbouring_states": [(99, inf)],
    "cardiac_age": [(0.71, inf)],
    "chains_repeat": [(5, inf)],
    "coherence_lost": [(0.1, inf), (0.1, inf)],
    "decorrelation_kept": [(75, inf), (75, inf)],
    "long_blocks": [(90, inf)],
    "gap_two_letters": [(0, inf)],
    "gap_ten_letters": [(17, 20)],
    "wider_gap": [(0, inf)],
    "gap_of_ages": [(10, 15)],
}  # fmt: skip


@pytest.mark.parametrize("key", OF_DATA | RANGES)
def test_just_inside_agrees_and_just_outside_does_not(key):
    for target, (least, most) in zip(OF_DATA[key].targets, RANGES[key], strict=True):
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
    assert OF_DATA[f"table{table}_accuracy"].published.startswith(f"{right}/{len(means)}")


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
    assert distances.only_text_matches(table) is is_inferred
