import pytest

from heartstrings.analyses.kinds import KINDS, kind_named
from heartstrings.analyses.resources import Size, for_pairs

SMALL, LARGE = Size.of([110_000] * 10), Size.of([2_200_000] * 10_000)


def assert_grows(small, large):
    assert small.mem_mb(1) < large.mem_mb(1) < large.mem_mb(2)
    assert small.runtime(1) < large.runtime(1) < large.runtime(2)


@pytest.mark.parametrize("kind", KINDS)
def test_requests_grow_with_the_input_and_with_each_retry(kind):
    experiment = kind_named(kind)()
    for stage in experiment.stages():
        assert_grows(experiment.resources(stage, SMALL), experiment.resources(stage, LARGE))


def test_a_large_block_gets_more_threads():
    small, large = (for_pairs(size, size.records * size.symbols) for size in (SMALL, LARGE))
    assert_grows(small, large)
    assert small.threads == 1 < large.threads
