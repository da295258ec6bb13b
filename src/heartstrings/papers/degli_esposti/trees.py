"""The evidence on the paper's trees."""

import numpy as np

from heartstrings.analyses.compare.settings import Compare
from heartstrings.core.arrays import Ints
from heartstrings.core.matrix import DistanceMatrix
from heartstrings.core.notices import listing
from heartstrings.papers.claims import Evidence, NotRunError, Trial, permutation_control
from heartstrings.papers.degli_esposti.classification import trial_distances
from heartstrings.papers.uncertainty import exact, percentage
from heartstrings.tree.joining import neighbour_joining
from heartstrings.tree.tree import Phylogeny, leaves_named


def two_clusters(trial: Trial[Compare]) -> Evidence:
    trial.require_groups(2)
    tree, size = _tree(trial), len(trial.cohort.members)

    def parted(labels: Ints) -> float:
        """The share of leaves on their group's side of the best branch."""
        first_group = sum(1 << leaf for leaf in np.flatnonzero(labels == 0).tolist())
        return 100 * (size - tree.nearest_branch(first_group)[1]) / size

    observed = parted(trial.cohort.labels)
    placed = percentage(count := round(observed * size / 100), size)
    ours = f"{count}/{size} on their group's side of one branch: {placed.text(0, ' %')}"
    control = permutation_control(parted, observed, trial.label_shuffler(), unit=" %")
    return Evidence(ours, [placed], control)


def clades(trial: Trial[Compare]) -> Evidence:
    tree, size = _tree(trial), len(trial.cohort.members)
    expected, splits = _expected(trial, tree), tree.splits()
    members = [[n for n in range(size) if leaves >> n & 1] for leaves in expected]

    def found(places: Ints) -> float:
        moved = (sum(1 << place for place in places[own].tolist()) for own in members)
        return sum(tree.split(leaves) in splits for leaves in moved)

    count, rng = found(np.arange(size)), trial.cohort.experiment.rng("control")
    control = permutation_control(found, count, lambda: rng.permutation(size), "Shuffled names", 1)
    return Evidence(_found_text(trial), [exact(100 * count / len(expected))], control)


def with_length_corrected(trial: Trial[Compare]) -> str:
    """A note where a branch is lost, since the paper's distance draws like lengths together."""
    tree = _tree(trial)
    if set(_expected(trial, tree)) <= tree.splits():
        return ""
    return f"With lz-corrected: {_found_text(trial.changed(metric='lz-corrected'))}."


def _tree(trial: Trial[Compare]) -> Phylogeny:
    if not trial.cohort.experiment.tree:
        raise NotRunError("this config builds no tree")
    return neighbour_joining(
        DistanceMatrix(tuple(trial.cohort.names), trial_distances(trial).values)
    )


def _expected(trial: Trial[Compare], tree: Phylogeny) -> dict[int, str]:
    """The name of each branch that should be there. Two clades on its two sides count once."""
    cohort, expected = trial.cohort, dict[int, str]()
    named = {group: [group] for group in cohort.groups} | (cohort.experiment.clades or {})
    for name, wanted in named.items():
        leaves = leaves_named(wanted, cohort.names, [member.group for member in cohort.members])
        if 1 < leaves.bit_count() < len(tree.names) - 1:
            expected.setdefault(tree.split(leaves), name)
    if not expected:
        if missing := cohort.experiment.missing:
            raise NotRunError(f"no branch can be tested without {listing(missing, 10)}")
        raise NotRunError("this config names no clades")
    return expected


def _found_text(trial: Trial[Compare]) -> str:
    tree = _tree(trial)
    expected = _expected(trial, tree)
    lost = [name for split, name in expected.items() if split not in tree.splits()]
    which = (
        "branches that can be tested" if trial.cohort.experiment.missing else "expected branches"
    )
    text = f"{len(expected) - len(lost)} of {len(expected)} {which}"
    return f"{text}; not {', '.join(lost)}" if lost else text
