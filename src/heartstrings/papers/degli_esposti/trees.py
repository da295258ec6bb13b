"""The evidence on the paper's trees."""

import numpy as np

from heartstrings.analyses.compare.settings import Compare
from heartstrings.core.arrays import Ints
from heartstrings.core.matrix import DistanceMatrix
from heartstrings.core.notices import listing
from heartstrings.papers.claims import Evidence, NotRunError, Scenario, permutation_control
from heartstrings.papers.degli_esposti.classification import scenario_distances
from heartstrings.papers.uncertainty import exact, percentage
from heartstrings.tree.joining import neighbour_joining
from heartstrings.tree.tree import Phylogeny, leaves_named


def two_clusters(scenario: Scenario[Compare]) -> Evidence:
    """Measure how well one branch of the tree separates the two groups."""
    scenario.require_groups(2)
    tree, size = _tree(scenario), len(scenario.cohort.members)

    def separated(labels: Ints) -> float:
        """Return the percentage of leaves on their group's side of the best branch."""
        first_group = sum(1 << leaf for leaf in np.flatnonzero(labels == 0).tolist())
        return 100 * (size - tree.nearest_branch(first_group)[1]) / size

    observed = separated(scenario.cohort.labels)
    placed = percentage(count := round(observed * size / 100), size)
    ours = f"{count}/{size} leaves separated by one branch: {placed.text(0, ' %')}"
    control = permutation_control(separated, observed, scenario.label_permuter(), unit=" %")
    return Evidence(ours, [placed], control)


def clades(scenario: Scenario[Compare]) -> Evidence:
    """Measure the percentage of the expected branches that the tree has."""
    tree, size = _tree(scenario), len(scenario.cohort.members)
    expected, splits = _expected_splits(scenario, tree), tree.splits()
    members = [[n for n in range(size) if leaves >> n & 1] for leaves in expected]

    def count_found(order: Ints) -> float:
        moved = (sum(1 << leaf for leaf in order[clade].tolist()) for clade in members)
        return sum(tree.split(leaves) in splits for leaves in moved)

    count, rng = count_found(np.arange(size)), scenario.cohort.experiment.rng("control")
    control = permutation_control(
        count_found, count, lambda: rng.permutation(size), "Clades with permuted leaves", 1
    )
    return Evidence(_found_text(scenario), [exact(100 * count / len(expected))], control)


def length_corrected_note(scenario: Scenario[Compare]) -> str:
    """Say what lz-corrected finds if a clade is missing, since lz groups similar lengths."""
    tree = _tree(scenario)
    if set(_expected_splits(scenario, tree)) <= tree.splits():
        return ""
    corrected = scenario.changed(metric="lz-corrected")
    return f"With the length-corrected distance: {_found_text(corrected)}."


def _tree(scenario: Scenario[Compare]) -> Phylogeny:
    if not scenario.cohort.experiment.tree:
        raise NotRunError("this config builds no tree")
    return neighbour_joining(
        DistanceMatrix(tuple(scenario.cohort.names), scenario_distances(scenario).values)
    )


def _expected_splits(scenario: Scenario[Compare], tree: Phylogeny) -> dict[int, str]:
    """Return the name of each expected split. Two clades on its two sides count once."""
    cohort, expected = scenario.cohort, dict[int, str]()
    named = {group: [group] for group in cohort.groups} | (cohort.experiment.clades or {})
    for name, clade in named.items():
        leaves = leaves_named(clade, cohort.names, [member.group for member in cohort.members])
        if 1 < leaves.bit_count() < len(tree.names) - 1:
            expected.setdefault(tree.split(leaves), name)
    if not expected:
        if missing := cohort.experiment.missing:
            raise NotRunError(f"no branch can be tested without {listing(missing, 10)}")
        raise NotRunError("this config names no clades")
    return expected


def _found_text(scenario: Scenario[Compare]) -> str:
    tree = _tree(scenario)
    expected = _expected_splits(scenario, tree)
    lost = [name for split, name in expected.items() if split not in tree.splits()]
    which = "testable" if scenario.cohort.experiment.missing else "expected"
    text = f"{len(expected) - len(lost)} of {len(expected)} {which} clades"
    return f"{text}; missing: {', '.join(lost)}" if lost else text
