import itertools
import warnings

import numpy as np
import pytest

import heartstrings
import reference_distances as reference
from heartstrings.core.matrix import DistanceMatrix
from heartstrings.core.notices import collected_notices
from heartstrings.distances import corrected
from heartstrings.distances.metrics import Metric
from heartstrings.distances.pairwise import measure_cells, pairwise
from heartstrings.io.options import ReadOptions
from heartstrings.io.readers import read_file
from heartstrings.io.simulation import as_newick, evolve, known_tree
from heartstrings.preprocess.codings import encode_dna, encode_intervals
from heartstrings.tree import support
from heartstrings.tree.joining import neighbour_joining
from heartstrings.tree.newick import splits_of_newick
from real_data import MIRROR, needs_data

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

LZ, CORRECTED = Metric("lz"), Metric("lz-corrected")


def noise(rng, length, letters=2):
    return rng.integers(0, letters, length, np.uint8)


def markov(rng, length, change):
    return ((np.cumsum(rng.random(length) < change) + rng.integers(2)) % 2).astype(np.uint8)


def repeated(pattern, length):
    return np.resize(np.array(pattern, np.uint8), length)


def measure(strings):
    return measure_cells(CORRECTED, strings, np.ones((len(strings),) * 2, bool))


def accuracies(strings):
    """Return the leave-one-out accuracies of lz and lz-corrected on the two halves."""
    measured, half = measure(strings), len(strings) // 2
    groups = np.repeat(np.eye(2), half, axis=0)
    found = []
    for metric in (LZ, CORRECTED):
        distances = metric.spec.finish(measured) * (1 - np.eye(2 * half))
        means = distances @ groups / (half - groups)
        found.append(np.mean(means.argmin(axis=1) == groups.argmax(axis=1)))
    return found


@pytest.mark.parametrize("change", [0.5, 0.2], ids=["coin", "markov"])
@pytest.mark.parametrize(
    ("short", "ratio", "trials"),
    [(300, 3, 20), (1500, 1.4, 20), (1500, 3, 20), (20_000, 1.4, 10)],
)
def test_length_alone_does_not_distinguish_groups(change, short, ratio, trials):
    rng, lengths = np.random.default_rng(0), np.repeat([short, round(short * ratio)], 10)
    found = [accuracies([markov(rng, n, change) for n in lengths]) for _ in range(trials)]
    plain, ours = np.mean(found, axis=0)
    assert plain > 0.6 > ours > 0.4


@needs_data
def test_length_alone_does_not_distinguish_hearts():
    files = sorted((MIRROR / "physionet" / "nsr2db").rglob("*.hea"))
    hearts = [encode_intervals(read_file(file, ReadOptions())[0]) for file in files]
    rng = np.random.default_rng(0)

    def trial(*lengths):
        subjects = [hearts[place] for place in rng.permutation(len(hearts))[:30]]
        pairs = zip(subjects, np.repeat(lengths, 15), strict=True)
        return accuracies([heart[rng.integers(len(heart) - n) :][:n] for heart, n in pairs])

    for ratio in (1.4, 3):
        plain, ours = np.mean([trial(1500, round(1500 * ratio)) for _ in range(30)], axis=0)
        assert 0.4 < ours < 0.6
        assert plain > ours + 0.05


@pytest.mark.parametrize("length", [300, 1000, 10_000])
@pytest.mark.parametrize("change", [0.5, 0.2, 0.7])
def test_two_draws_from_one_source_are_near_one(length, change):
    rng = np.random.default_rng(0)
    distances = pairwise(CORRECTED, [markov(rng, length, change) for _ in range(20)]).distances()
    assert distances[np.triu_indices(20, 1)].mean() == pytest.approx(1, abs=0.03)


def test_different_sources_are_distinguished_whatever_their_lengths():
    rng = np.random.default_rng(0)
    # The two have one entropy rate, so that c(S) cannot do it.
    strings = [markov(rng, n, change) for change in (0.35, 0.65) for n in [500, 1500, 4500] * 4]
    _, ours = accuracies(strings)
    assert ours == 1


@pytest.mark.parametrize("letters", [2, 4, 20, 256])
def test_the_closed_form_follows_the_integral(letters):
    rng = np.random.default_rng(letters)
    strings = [noise(rng, length, letters) for length in (300, 500, 3000)]
    strings += [markov(rng, 1000, 0.1), np.concatenate([strings[1], strings[0][:200]])]
    distances = pairwise(CORRECTED, strings).distances()
    for a, b in itertools.combinations(range(len(strings)), 2):
        plain = reference.corrected_distance(strings[a].tobytes(), strings[b].tobytes())
        assert distances[a, b] == pytest.approx(plain, rel=0.02)


def awkward_strings():
    rng = np.random.default_rng(0)
    patterns = [[0], [1], [0, 1], [0, 0, 1], range(256), noise(rng, 20)]
    lengths = (0, 1, 2, 3, 5, 10, 101, 5000)
    strings = [repeated(pattern, length) for pattern in patterns for length in lengths]
    return strings + [noise(rng, n, letters) for n in lengths for letters in (2, 4, 256)]


def test_awkward_strings_have_modest_symmetric_distances_and_copies_have_none():
    measured = measure(awkward_strings())
    distances = CORRECTED.spec.finish(measured)
    assert np.array_equal(distances, distances.T)
    assert 0 <= distances.min() <= distances.max() <= 2
    # The counts of a copy of "aab" are those of "aaa" against "bbb".
    ambiguous = (measured.single == 2) & (measured.pairs.diagonal() == 3)
    assert not distances.diagonal()[~ambiguous].any()


@pytest.mark.parametrize("length", [300, 20_000])
def test_a_constant_string_is_far_from_noise_but_not_by_much(length):
    rng = np.random.default_rng(0)
    constants = [repeated([0], length), repeated([1], length)]
    distances = pairwise(CORRECTED, constants + [noise(rng, length) for _ in range(10)]).distances()
    assert distances[0, 1] == 1
    assert 1.05 < distances[:2, 2:].min() <= distances[:2, 2:].max() < 1.6


def test_a_pair_does_not_depend_on_the_others_or_on_the_strips(monkeypatch):
    strings = awkward_strings()[::5]
    monkeypatch.setattr(corrected, "_CELLS_AT_ONCE", 4 * len(strings))
    distances = pairwise(CORRECTED, strings).distances()
    for a, b in itertools.combinations(range(len(strings)), 2):
        assert distances[a, b] == pytest.approx(
            pairwise(CORRECTED, [strings[b], strings[a]]).distances()[0, 1]
        )


def test_pairs_stored_for_lz_serve(tmp_path):
    rng = np.random.default_rng(0)
    strings = [noise(rng, length) for length in (900, 300, 500)]
    strings.insert(2, strings[0])
    assert pairwise(LZ, strings, store=tmp_path).new == 3
    pairs = pairwise(CORRECTED, strings, store=tmp_path)
    assert (pairs.new, pairs.rows.lengths.tolist()) == (0, [900, 300, 900, 500])
    assert np.array_equal(pairs.distances(), pairwise(CORRECTED, strings).distances())


def caveats(metric, strings):
    with collected_notices() as notices:
        pairwise(metric, list(strings.values())).warn_of_caveats(list(strings))
    return {notice.code: notice.fields["records"] for notice in notices}


def test_caveats_name_the_strings_once_for_each_trouble():
    rng = np.random.default_rng(0)
    strings = {
        "fine": noise(rng, 100),
        "dna": noise(rng, 1000, 4),
        "brief": noise(rng, 99),
        "empty": noise(rng, 0),
        "flat": repeated([0], 1000),
        "bigeminy": repeated([0, 1], 1000),
        "rich": noise(rng, 1000, 20),
    }
    assert caveats(CORRECTED, strings) == {
        "strings_too_short": ["brief", "empty"],
        "strings_too_repetitive": ["flat", "bigeminy"],
        "strings_too_varied": ["rich"],
    }
    assert not caveats(CORRECTED, {name: strings[name] for name in ("rich", "dna")})
    assert not caveats(LZ, strings) and not caveats(Metric("lz-max"), strings)


def test_the_public_functions_warn_at_the_callers_line_and_only_for_this_metric():
    rng = np.random.default_rng(0)
    tiny, short, long, longer = (noise(rng, length) for length in (20, 200, 2000, 2001))
    with pytest.warns(UserWarning, match=r"100 symbols \(string 1\)") as few:
        heartstrings.distance(long, tiny, "lz-corrected")
    with pytest.warns(UserWarning, match="2001 and 200 symbols") as wide:
        heartstrings.distance_matrix([short, longer], metric="lz-corrected")
    assert [warning.filename for warning in (*few, *wide)] == [__file__] * 2
    with warnings.catch_warnings(action="error"):
        assert heartstrings.distance(short, long, "lz-corrected") == pytest.approx(1, abs=0.15)
        assert heartstrings.distance_matrix([], metric="lz-corrected").shape == (0, 0)
        assert heartstrings.distance_matrix([long], metric="lz-corrected").tolist() == [[0]]
        for metric in ("lz", "lz-max"):
            heartstrings.distance_matrix([tiny, short, longer], metric=metric)


def tree_of(metric, names, strings):
    return neighbour_joining(DistanceMatrix(tuple(names), pairwise(metric, strings).distances()))


def test_unrelated_dna_does_not_split_by_length():
    rng, by_length = np.random.default_rng(0), {LZ: 0, CORRECTED: 0}
    for _ in range(8):
        strings = [noise(rng, length, 4) for length in [16_000] * 5 + [32_000] * 5]
        for metric in by_length:
            by_length[metric] += 0b11111_00000 in tree_of(metric, "abcdefghij", strings).splits()
    assert by_length[LZ] >= 7
    assert by_length[CORRECTED] <= 1


def test_true_splits_have_high_support_with_unequal_lengths():
    rng, truth = np.random.default_rng(0), known_tree([list("abc"), list("defgh")])
    genomes = list(evolve(truth, 16_000, rng))
    names = tuple(genome.id for genome in genomes)
    strings = [encode_dna(genome)[: 12_000 if n % 2 else None] for n, genome in enumerate(genomes)]
    found = support.jackknife_support(
        tree_of(CORRECTED, names, strings), strings, CORRECTED, 30, 40, rng
    )
    assert set(found) == splits_of_newick(as_newick(truth) + ";", names)
    assert min(found.values()) >= 0.9


def test_jackknife_replicates_keep_unrelated_strings_near_one():
    rng = np.random.default_rng(0)
    strings = [noise(rng, length, 4) for length in [3000] * 5 + [9000] * 5]
    keeps = [rng.permutation(40) >= 15 for _ in range(10)]
    mean = np.mean(list(support._replicates(strings, keeps, CORRECTED, 1)), axis=0)
    for cells in (mean[:5, :5], mean[:5, 5:], mean[5:, 5:]):
        assert cells[cells > 0].mean() == pytest.approx(1, abs=0.007)
