import itertools

import numpy as np
import pydivsufsort
import pytest

import heartstrings
from heartstrings.distances.lz import counts, suffixes
from heartstrings.distances.lz.bits import pack
from heartstrings.distances.lz.counts import phrase_counts
from heartstrings.distances.lz.suffixes import suffix_array
from reference_distances import complexity as plain_complexity


def assert_exact(strings, threads=1, oracle=plain_complexity):
    single, joint = phrase_counts(strings, np.ones((len(strings),) * 2, bool), threads)
    texts = [string.tobytes() for string in strings]
    assert single.tolist() == [oracle(s) for s in texts]
    assert joint.tolist() == [[oracle(s + q) for q in texts] for s in texts]


def relatives(rng, letters, count, longest):
    """Strings cut and spliced from shared material, so that matches are long and cross seams."""

    def noise(size):
        return rng.integers(0, letters, size).astype(np.uint8)

    pool = [noise(longest), np.resize(noise(rng.integers(1, 6)), longest)]
    pool.append(np.resize(noise(rng.integers(20, 90)), longest))
    pool.append(noise(longest) * (rng.random(longest) < 0.04))
    strings = []
    for _ in range(count):
        parts = [noise(rng.integers(0, 3))]
        for _ in range(rng.integers(0, 5)):
            source = pool[rng.integers(len(pool))]
            size = int(rng.integers(0, longest) * rng.random())
            start = rng.integers(len(source) + 1)
            parts.append([source[:size], source[-size:], source[start:][:size]][rng.integers(3)])
        strings.append(np.concatenate(parts)[: 2 * longest])
        pool.append(np.concatenate(strings[-2:]))
    return strings


@pytest.fixture
def lanes(monkeypatch):
    """Short strings go through the lanes however few they are. Lists the pairs left to the rows."""
    left, parse_row = [], counts.parse_row

    def by_row(s, queries, columns, bits):
        left.extend(columns)
        return parse_row(s, queries, columns, bits)

    monkeypatch.setattr(counts, "_INDEXING_COST", -1)
    monkeypatch.setattr(counts, "_READING_COST", 0)
    monkeypatch.setattr(counts, "_MIN_PAIRS", 0)
    monkeypatch.setattr(counts, "parse_row", by_row)
    return left


def test_worked_example_of_the_paper():
    s, r, q = "11010110", "00110110", "1110010"
    assert [heartstrings.complexity(x) for x in (s, r, q, s + q, r + q)] == [4, 4, 4, 6, 5]
    qs = plain_complexity((q + s).encode())
    assert heartstrings.distance(s, q) == (6 - 4 + qs - 4) / ((6 + qs) / 2)
    assert heartstrings.distance(s, q, "lz-max") == max(6 - 4, qs - 4) / 4


@pytest.mark.parametrize("by_lanes", [False, True])
def test_every_pair_of_short_binary_strings(by_lanes, request):
    if by_lanes:
        request.getfixturevalue("lanes")
    words = (word for size in range(7) for word in itertools.product((0, 1), repeat=size))
    assert_exact([np.array(word, np.uint8) for word in words])


@pytest.mark.parametrize("letters", [1, 2, 3, 4, 5, 10, 17, 40, 100, 256])
@pytest.mark.parametrize("longest", [12, 90, 600])
def test_related_strings_against_the_plain_parse(letters, longest):
    rng = np.random.default_rng([letters, longest])
    assert_exact(relatives(rng, letters, 20, longest), threads=1 + letters % 2)


@pytest.mark.parametrize("letters", [1, 2, 3, 5, 32])
@pytest.mark.parametrize(("count", "longest"), [(65, 12), (33, 90), (20, 600)])
def test_lanes_against_the_plain_parse(lanes, letters, count, longest):
    rng = np.random.default_rng([letters, longest, 1])
    assert_exact(relatives(rng, letters, count, longest), threads=1 + letters % 2)
    assert len(lanes) < count**2 * (0.05 if longest < 100 else 1)


def test_phrases_about_as_long_as_a_byte_can_count(lanes):
    rng = np.random.default_rng(0)
    s, head = rng.integers(0, 4, (2, 400), np.uint8)
    stop, strings = np.array([4], np.uint8), [s, np.concatenate([s, s[:20]])]
    for size in range(251, 258):
        inside, after_open = [s[:size], stop], [s[20 : 20 + size], stop]
        own = [head[:size], stop + 1, head[:size], stop]
        across = [head[: size - 9], stop + 1, s[-9:], head[: size - 9], stop]
        strings += [np.concatenate([*q, s[:9]]) for q in (inside, after_open, own, across)]
    assert_exact(strings)
    assert 0 < len(lanes) < len(strings) ** 2 / 2


def test_more_phrases_than_a_byte_can_count_beside_strings_too_long_for_a_lane(lanes):
    rng = np.random.default_rng(0)
    sizes = (254, 255, 256, 511, counts._MAX_SHORT, counts._MAX_SHORT + 1)
    assert_exact([rng.integers(0, 32, size, np.uint8) for size in sizes])
    assert 11 <= len(lanes) <= 11 + 5  # a string after itself is one long phrase


def test_a_block_of_short_recordings_takes_the_lanes_and_fills_only_what_is_wanted():
    rng = np.random.default_rng(0)
    strings = [(rng.random(rng.integers(20, 40)) < 0.3).astype(np.uint8) for _ in range(400)]
    wanted = rng.random((400, 400)) < 0.9
    wanted[194:] = False
    wanted[399, :3] = True
    lengths = np.array([len(string) for string in strings])
    assert [len(group) for group in counts._lane_groups(wanted, lengths, lengths > 0)] == [64] * 3
    joint, texts = phrase_counts(strings, wanted, 2)[1], [string.tobytes() for string in strings]
    plain = [plain_complexity(texts[s] + texts[q]) for s, q in np.argwhere(wanted)]
    assert joint[wanted].tolist() == plain and not joint[~wanted].any()


@pytest.mark.parametrize("by_lanes", [False, True])
@pytest.mark.parametrize("letters", [2, 4, 5, 256])
def test_a_query_that_repeats_its_own_seam(letters, by_lanes, request):
    if by_lanes:
        request.getfixturevalue("lanes")
    rng = np.random.default_rng(letters)
    s, head, gap = (rng.integers(0, letters, size).astype(np.uint8) for size in (400, 300, 50))
    queries = [
        np.concatenate([head, gap, s[-back:], head[:ahead], gap[::-1]])
        for back in (1, 7, 8, 21, 32, 63, 64, 65, 300)
        for ahead in (1, 20, 290)
    ]
    wanted = np.zeros((len(queries) + 1,) * 2, bool)
    wanted[0] = True
    joint = phrase_counts([s, *queries], wanted)[1][0, 1:]
    assert joint.tolist() == [plain_complexity(s.tobytes() + q.tobytes()) for q in queries]


@pytest.mark.parametrize("letters", [2, 5, 256])
@pytest.mark.parametrize("period", [1, 3])
def test_runs_that_meet_at_the_seam(letters, period):
    rng = np.random.default_rng([letters, period])

    def broken_run():
        run = np.resize(np.arange(period) % 2, rng.integers(300, 2000))
        breaks = rng.integers(len(run), size=rng.integers(8))
        run[breaks] = rng.integers(letters, size=len(breaks))
        return run.astype(np.uint8)

    strings = [np.arange(letters).astype(np.uint8), *(broken_run() for _ in range(20))]
    assert_exact(strings, oracle=pydivsufsort.lempel_ziv_complexity)


@pytest.mark.parametrize("letters", [2, 5])
def test_long_degenerate_strings_against_a_suffix_array_parse(letters):
    rng = np.random.default_rng(0)
    size = 60_000
    noise = rng.integers(0, letters, size).astype(np.uint8)
    nearly = noise.copy()
    nearly[::997] = 0
    fibonacci = [[0], [0, 1]]
    while len(fibonacci[-1]) < size:
        fibonacci.append(fibonacci[-1] + fibonacci[-2])
    skewed = noise * (rng.random(size) < 0.05)
    strings = [noise, nearly, noise * 0, np.resize(noise[:7], size), skewed]
    strings.append(np.array(fibonacci[-1], np.uint8))
    assert_exact(strings, oracle=pydivsufsort.lempel_ziv_complexity)


@pytest.mark.parametrize("bits", [1, 2, 3, 8])
@pytest.mark.parametrize("by_numpy", [False, True])
def test_suffix_order(bits, by_numpy, monkeypatch):
    monkeypatch.setattr(suffixes, "HAS_AVX512", by_numpy)
    for string in relatives(np.random.default_rng(bits), 2**bits, 15, 400):
        words = pack(string, np.arange(256, dtype=np.uint8), bits)
        text = string.tobytes()
        plain = sorted(range(len(text)), key=lambda start, text=text: text[start:])
        assert suffix_array(words, len(text), bits).tolist() == plain


def test_tiles_and_threads_do_not_change_the_matrix(monkeypatch):
    strings = relatives(np.random.default_rng(3), 4, 12, 200)
    whole = heartstrings.distance_matrix(strings)
    monkeypatch.setattr("heartstrings.distances.pairwise._STRIP_SYMBOLS", 300)
    assert np.array_equal(heartstrings.distance_matrix(strings, threads=2), whole)
    assert np.array_equal(whole, whole.T) and not whole.diagonal().any()


def test_text_bytes_and_integers_agree():
    forms = ["abaab", b"abaab", [5, -3, 5, 5, -3], np.array([0, 1, 0, 0, 1], bool), "é€éé€"]
    assert {heartstrings.complexity(form) for form in forms} == {plain_complexity(b"abaab")}
    assert heartstrings.distance([1000, 2, 3], [2, 3, 3]) == heartstrings.distance("abc", "bcc")
    assert heartstrings.complexity("") == 0
    assert heartstrings.distance("", "") == 0


@pytest.mark.parametrize(
    ("string", "error", "words"),
    [
        ([0.0, 1.0], TypeError, "Floats are refused"),
        ([[0, 1]], TypeError, "one-dimensional"),
        (range(257), ValueError, "257 distinct letters"),
        (range(50_000_001), ValueError, "the limit"),
    ],
)
def test_refusals(string, error, words):
    with pytest.raises(error, match=words):
        heartstrings.complexity(string)
