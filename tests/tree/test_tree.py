import io
import itertools

import numpy as np
import pytest
from Bio import Phylo
from scipy.spatial.distance import cdist

from heartstrings import InputError
from heartstrings.distances.matrix import DistanceMatrix
from heartstrings.distances.metrics import Metric
from heartstrings.encode.dna import encode_dna
from heartstrings.simulate.genomes import as_newick, evolve, known_tree
from heartstrings.tree.joining import neighbour_joining, settle_negative_branches
from heartstrings.tree.newick import splits_of_newick, to_newick
from heartstrings.tree.rooting import root_at_midpoint, root_by_outgroup
from heartstrings.tree.support import jackknife_support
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
    assert splits == neighbor_splits(matrix.phylip(), matrix.ids, tmp_path)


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
        settle_negative_branches(tree, policy) for policy in ("zero", "keep")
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
    assert len({line[:10] for line in matrix.phylip().splitlines()[1:]}) == 7


def test_a_tree_as_deep_as_it_is_wide():
    places = np.arange(1200.0)
    values = (np.abs(places[:, None] - places) + 1) * (1 - np.eye(1200))
    tree = neighbour_joining(DistanceMatrix(tuple(map(str, range(1200))), values))
    assert to_newick(root_by_outgroup(tree, 1)).count("(") == 1199


def test_robinson_foulds_ignores_the_root_and_other_leaves():
    def splits(text):
        return splits_of_newick(text, "abcde")

    assert splits("((a,b),(c,(d,e)));") == splits("(e,(d,((c,x),(b,a))));")
    assert len(splits("((a,b),(c,(d,e)));") ^ splits("((a,c),(b,(d,e)));")) == 2
    with pytest.raises(InputError, match="lacks the leaves e"):
        splits("((a,b),(c,d));")


def support_of(names, strings):
    tree = neighbour_joining(DistanceMatrix(names, Metric().matrix(strings)))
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
