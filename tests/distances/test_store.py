"""The store and the tiles give what measuring a whole matrix at once gives."""

import numpy as np
import pytest

from heartstrings.distances import pairwise
from heartstrings.distances.metrics import METRICS, Metric
from heartstrings.distances.pairwise import Pairs, Side, fill, finish_in_place, measure_once
from studies import flip_bit


@pytest.fixture(autouse=True)
def small_tiles(monkeypatch):
    monkeypatch.setattr(pairwise, "_TILE", 4)
    monkeypatch.setattr(pairwise, "_TILE", 3)


def items_for(metric, count, seed=0):
    rng = np.random.default_rng(seed)
    if metric.definition.on_strings:
        return [rng.integers(0, 2, rng.integers(150, 300), np.uint8) for _ in range(count)]
    return list(rng.random((count, 40)))


def loaders(items):
    return [item.copy for item in items]


@pytest.mark.parametrize("name", METRICS)
@pytest.mark.parametrize("seed", range(3))
def test_any_order_of_requests_gives_the_whole_matrix(tmp_path, name, seed):
    metric, rng = Metric(name), np.random.default_rng(seed)
    items = items_for(metric, 10, seed)
    items.append(items[2])
    whole = metric.finish(metric.measure(items, np.ones((11, 11), bool)))
    for _ in range(3):
        rows, columns = (rng.permutation(11)[: rng.integers(1, 8)] for _ in range(2))
        pairs = Pairs.empty(*(Side.of(loaders(items[n] for n in own)) for own in (rows, columns)))
        fill(tmp_path, metric, pairs, None, 1)
        assert np.array_equal(finish_in_place(metric, pairs), whole[np.ix_(rows, columns)])
    side = Side.of(loaders(items))
    pairs = Pairs.empty(side, side)
    fill(tmp_path, metric, pairs, None, 2)
    assert np.array_equal(finish_in_place(metric, pairs), whole)


def test_new_strings_cost_only_their_rows_wherever_they_stand(tmp_path):
    items = items_for(Metric(), 12)
    assert measure_once(tmp_path, Metric(), loaders(items[:10]), None, 1)[1] == 45
    grown = [items[10], *items[:5], items[11], *items[5:10]]
    assert measure_once(tmp_path, Metric(), loaders(grown), None, 1)[1] == 21
    assert measure_once(tmp_path, Metric(), loaders(grown[::-1]), None, 1)[1] == 0


def test_only_the_files_that_hold_a_wanted_pair_are_opened(tmp_path, monkeypatch):
    items = items_for(Metric(), 16)
    for _ in range(2):  # the second brings the index up to date
        measure_once(tmp_path, Metric(), loaders(items), None, 1)
    opened, read = [], pairwise._read
    monkeypatch.setattr(pairwise, "_read", lambda *given: opened.append(given[0]) or read(*given))
    assert measure_once(tmp_path, Metric(), loaders(items[:4]), None, 1)[1] == 0
    assert len(list(tmp_path.rglob("*.npz"))) == 10 and len(opened) == 1


@pytest.mark.parametrize(
    ("pattern", "lost"), [("index", 0), ("[0-9a-f]*.npz", 28), ("[0-9a-fi]*[xz]", 28)]
)
def test_a_damaged_file_costs_only_its_pairs(tmp_path, pattern, lost):
    own = loaders(items_for(Metric(), 8))
    for _ in range(2):  # the second writes the index
        before, _ = measure_once(tmp_path, Metric(), own, None, 1)
    for file in list(tmp_path.rglob(pattern)):
        file.write_bytes(file.read_bytes()[:200])
    for new in (lost, 0):
        after, count = measure_once(tmp_path, Metric(), own, None, 1)
        assert count == new and np.array_equal(after.pairs, before.pairs)


def test_no_flipped_bit_in_a_shard_changes_a_distance(tmp_path):
    own = loaders(items_for(Metric(), 4))
    before, _ = measure_once(tmp_path, Metric(), own, None, 1)
    (shard,) = tmp_path.rglob("*.npz")
    for place in range(0, shard.stat().st_size, 7):
        flip_bit(shard, place, place % 8)
        after, count = measure_once(tmp_path, Metric(), own, None, 1)
        assert count == 6 and np.array_equal(after.pairs, before.pairs)
