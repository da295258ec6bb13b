import io
import itertools

import numpy as np
import pytest
from Bio import Phylo
from scipy.spatial.distance import cdist

import reference_distances as reference
from heartstrings import InputError
from heartstrings.core.matrix import DistanceMatrix
from heartstrings.distances.metrics import Metric
from heartstrings.distances.pairwise import pairwise
from heartstrings.io.simulation import as_newick, evolve, known_tree
from heartstrings.io.tables import phylip_lines
from heartstrings.preprocess.codings import encode_dna
from heartstrings.tree import joining
from heartstrings.tree.joining import neighbour_joining, treat_negative_branches
from heartstrings.tree.newick import splits_of_newick, to_newick
from heartstrings.tree.support import jackknife_support
from heartstrings.tree.tree import leaves_named, root_at_midpoint, root_by_outgroup
from phylip_neighbor import needs_phylip, neighbor_splits


def random_matrix(size, seed=0, names=None):
    points = np.random.default_rng(seed).normal(size=(size, 5))
    names = names or [f"t{n}" for n in range(size)]
    return DistanceMatrix(tuple(names), (0.9 + cdist(points, points) / 50) * (1 - np.eye(size)))


def parsed(tree):
    return Phylo.read(io.StringIO(to_newick(tree)), "newick")


@needs_phylip
@pytest.mark.parametrize("size", [4, 7, 30, 75])
def test_splits_equal_phylips(size, tmp_path):
    matrix = random_matrix(size, size)
    splits = neighbour_joining(matrix).splits()
    assert len(splits) == size - 3
    assert splits == neighbor_splits("".join(phylip_lines(matrix)), matrix.ids, tmp_path)


def test_joins_equal_the_plain_method():
    matrix = random_matrix(joining._FEW_ROWS + 20)
    tree, size = neighbour_joining(matrix), len(matrix.ids)
    below, children = tree.leaf_sets(), tree.children()
    # Of the last four nodes, either pair ties with the other two.
    for node, (leaves, between) in enumerate(reference.joins(matrix.values.tolist())[:-1], size):
        assert below[node] == sum(1 << leaf for leaf in leaves)
        assert sum(tree.lengths[child] for child in children[node]) == pytest.approx(between)


def hard_matrices(rng, size):
    strings = [(rng.random(300) < rng.uniform(0.2, 0.5)).astype(np.uint8) for _ in range(size)]
    twins = rng.integers(size // 4, size=size)
    yield pairwise(Metric(), strings).distances()
    yield pairwise(Metric(), strings).distances()[np.ix_(twins, twins)]
    for values in (rng.integers(1, 4, (size, size)) / 10, rng.lognormal(0, 4, (size, size))):
        yield values + values.T
    yield from (np.full((size, size), value) for value in (0, 0.1))


@pytest.mark.parametrize(("size", "few_rows"), [(9, 3), (60, 3), (101, 100), (150, 100)])
def test_skipping_rows_changes_no_bit_of_a_tree_even_with_ties(size, few_rows, monkeypatch):
    monkeypatch.setattr(joining, "_CELLS_AT_ONCE", 200)
    for values in hard_matrices(np.random.default_rng(size), size):
        values.flags.writeable = False
        matrix, trees = DistanceMatrix(tuple(map(str, range(size))), values), []
        for rows, tile in ((few_rows, 8), (size, size)):
            monkeypatch.setattr(joining, "_FEW_ROWS", rows)
            monkeypatch.setattr(joining, "_TILE", tile)
            trees.append(neighbour_joining(matrix))
        assert trees[0] == trees[1]


def test_most_rows_are_not_read(monkeypatch):
    read, criterion = [], joining._criterion

    def counting(live, offsets, rows):
        read.append(len(rows))
        return criterion(live, offsets, rows)

    monkeypatch.setattr(joining, "_criterion", counting)
    monkeypatch.setattr(joining, "_CELLS_AT_ONCE", 3000)
    neighbour_joining(random_matrix(600))
    assert 0 < sum(read) < sum(range(600)) / 4


@pytest.mark.parametrize("size", [3, 8, 300])
def test_the_nearest_branch_is_the_first_with_the_fewest_misplaced_leaves(size):
    tree, rng = root_at_midpoint(neighbour_joining(random_matrix(size))), np.random.default_rng(0)
    below = tree.leaf_sets()
    drawn = [sum(1 << int(n) for n in np.flatnonzero(rng.random(size) < 0.9)) for _ in range(9)]
    for leaves in (*drawn, *below[-9:]):
        wrong = [(own ^ leaves).bit_count() for own in below[:-1]]
        misplaced = [min(count, size - count) for count in wrong]
        assert tree.nearest_branch(leaves) == (np.argmin(misplaced), min(misplaced))


def test_case_counts_only_where_it_distinguishes_names():
    assert leaves_named(["a", "B"], ["a", "A", "b", "c", "d"], ["x", "x", "x", "x", "A"]) == 0b10101


def test_an_additive_matrix_is_recovered_and_rooting_keeps_every_path():
    true = Phylo.read(io.StringIO("((a:1,b:2):1,(c:3,(d:1,e:9):2):1,f:1);"), "newick")
    names = tuple("abcdef")
    tree = neighbour_joining(
        DistanceMatrix(
            names, np.array([[true.distance(a, b) for b in names] for a in names], float)
        )
    )
    by_midpoint, by_outgroup = parsed(root_at_midpoint(tree)), parsed(root_by_outgroup(tree, 0b11))
    for ours, (a, b) in itertools.product(
        [parsed(tree), by_midpoint, by_outgroup], itertools.combinations(names, 2)
    ):
        assert ours.distance(a, b) == pytest.approx(true.distance(a, b))
    assert by_midpoint.distance("e") == by_midpoint.distance("b") == 7.5
    assert [leaf.name for leaf in by_outgroup.root[0].get_terminals()] == ["a", "b"]


def test_negative_branches_are_counted_and_settled_by_the_policy():
    tree = neighbour_joining(
        DistanceMatrix(tuple("abc"), np.array([[0, 1, 1], [1, 0, 4], [1, 4, 0.0]]))
    )
    (zeroed, count), (kept, _) = (
        treat_negative_branches(tree, policy) for policy in ("zero", "keep")
    )
    assert (count, zeroed.lengths[:3], kept.lengths[:3]) == (1, [0, 2, 2], [-1, 2, 2])


def test_names_stay_text_in_newick_and_phylip():
    names = [
        "it's",
        "a (b), c:d;",
        "[x]",
        "<b>$HOME",
        "Müller 007",
        "a very long name 1",
        "a very long name 2",
    ]
    matrix = random_matrix(7, names=names)
    tree = neighbour_joining(matrix)
    assert sorted(leaf.name for leaf in parsed(tree).get_terminals()) == sorted(names)
    assert splits_of_newick(to_newick(tree), names) == tree.splits()
    assert len({line[:10] for line in "".join(phylip_lines(matrix)).splitlines()[1:]}) == 7


def test_a_tree_as_deep_as_it_is_wide():
    places = np.arange(1200.0)
    values = (np.abs(places[:, None] - places) + 1) * (1 - np.eye(1200))
    tree = neighbour_joining(DistanceMatrix(tuple(map(str, range(1200))), values))
    text = to_newick(root_by_outgroup(tree, 1))
    assert text.count("(") == 1199
    assert splits_of_newick(text, tree.names) == tree.splits()


def test_robinson_foulds_ignores_the_root_and_other_leaves():
    def splits(text):
        return splits_of_newick(text, "abcde")

    assert splits("((a,b),(c,(d,e)));") == splits("(e,(d,((c,x),(b,a))));")
    assert len(splits("((a,b),(c,(d,e)));") ^ splits("((a,c),(b,(d,e)));")) == 2
    with pytest.raises(InputError, match="lacks the leaves e"):
        splits("((a,b),(c,d));")


def support_of(names, strings):
    tree = neighbour_joining(DistanceMatrix(names, pairwise(Metric(), strings).distances()))
    return jackknife_support(tree, strings, Metric(), 30, 40, np.random.default_rng(1))


@pytest.mark.parametrize("shift", [0, 700])
def test_true_splits_have_high_support_wherever_a_circular_sequence_starts(shift):
    truth = known_tree([list("abc"), list("defgh")])
    genomes = list(evolve(truth, 16_000, np.random.default_rng(0)))
    names = tuple(genome.id for genome in genomes)
    strings = [np.roll(encode_dna(genome), shift * (n % 2)) for n, genome in enumerate(genomes)]
    support = support_of(names, strings)
    assert set(support) == splits_of_newick(as_newick(truth) + ";", names)
    assert min(support.values()) >= 0.9


def test_unrelated_sequences_have_low_support():
    strings = list(np.random.default_rng(0).integers(0, 4, (10, 8000), np.uint8))
    assert np.mean(list(support_of(tuple("abcdefghij"), strings).values())) < 0.6
