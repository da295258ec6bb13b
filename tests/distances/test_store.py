"""The store and the tiles give what measuring a whole matrix at once gives."""

import numpy as np
import pytest

from heartstrings.distances import store
from heartstrings.distances.metrics import METRICS, Metric
from heartstrings.distances.pairwise import measure_cells, pairwise
from studies import flip_bit


@pytest.fixture(autouse=True)
def small_tiles(monkeypatch):
    monkeypatch.setattr("heartstrings.distances.pairwise._MEASURED_TILE", 4)
    monkeypatch.setattr("heartstrings.distances.pairwise._FINISHED_TILE", 3)


def items_for(metric, count, seed=0):
    rng = np.random.default_rng(seed)
    if metric.spec.on_strings:
        return [rng.integers(0, 2, rng.integers(150, 300), np.uint8) for _ in range(count)]
    return list(rng.random((count, 40)))


def stored(folder, items):
    return pairwise(Metric(), [item.copy for item in items], store=folder)


@pytest.mark.parametrize("name", METRICS)
@pytest.mark.parametrize("seed", range(3))
def test_any_order_of_requests_gives_the_whole_matrix(tmp_path, name, seed):
    metric, rng = Metric(name), np.random.default_rng(seed)
    items = items_for(metric, 10, seed)
    items.append(items[2])
    whole = metric.spec.finish(measure_cells(metric, items, np.ones((11, 11), bool)))
    for folder in (None, tmp_path, tmp_path, tmp_path):
        rows, columns = (rng.permutation(11)[: rng.integers(1, 8)] for _ in range(2))
        pairs = pairwise(
            metric, *([items[n] for n in axis] for axis in (rows, columns)), store=folder
        )
        assert np.array_equal(pairs.finish(), whole[np.ix_(rows, columns)])
    assert np.array_equal(pairwise(metric, items, store=tmp_path, threads=2).finish(), whole)


def test_new_strings_cost_only_their_rows_wherever_they_stand(tmp_path):
    items = items_for(Metric(), 12)
    assert stored(tmp_path, items[:10]).new == 45
    grown = [items[10], *items[:5], items[11], *items[5:10]]
    assert stored(tmp_path, grown).new == 21
    assert stored(tmp_path, grown[::-1]).new == 0


def test_other_values_of_a_parameter_are_stored_apart(tmp_path):
    series = items_for(Metric("dtw"), 3)
    counts = [pairwise(Metric("dtw", {"band": b}), series, store=tmp_path).new for b in (1, 2, 1)]
    assert counts == [3, 3, 0]


def test_only_the_files_that_hold_a_wanted_pair_are_opened(tmp_path, monkeypatch):
    items = items_for(Metric(), 16)
    for _ in range(2):  # the second brings the index up to date
        stored(tmp_path, items)
    opened, read = [], store._read
    monkeypatch.setattr(store, "_read", lambda *given: opened.append(given[0]) or read(*given))
    assert stored(tmp_path, items[:4]).new == 0
    assert len(list(tmp_path.rglob("*.npz"))) == 10 and len(opened) == 1


@pytest.mark.parametrize(
    ("pattern", "lost"), [("index", 0), ("[0-9a-f]*.npz", 28), ("[0-9a-fi]*[xz]", 28)]
)
def test_a_damaged_file_costs_only_its_pairs(tmp_path, pattern, lost):
    items = items_for(Metric(), 8)
    for _ in range(2):  # the second writes the index
        before = stored(tmp_path, items)
    for file in list(tmp_path.rglob(pattern)):
        file.write_bytes(file.read_bytes()[:200])
    for new in (lost, 0):
        after = stored(tmp_path, items)
        assert after.new == new and np.array_equal(after.forward, before.forward)


def test_no_flipped_bit_in_a_shard_changes_a_distance(tmp_path):
    items = items_for(Metric(), 4)
    before = stored(tmp_path, items)
    (shard,) = tmp_path.rglob("*.npz")
    for place in range(0, shard.stat().st_size, 7):
        flip_bit(shard, place, place % 8)
        after = stored(tmp_path, items)
        assert after.new == 6 and np.array_equal(after.forward, before.forward)
