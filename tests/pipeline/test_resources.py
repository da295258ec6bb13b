from heartstrings.experiments.kinds import default_settings
from heartstrings.pipeline import resources


def size(records):
    symbols = records * 110_000
    return {"records": records, "symbols": symbols, "longest": 110_000, "steps": records * symbols}


def test_requests_grow_with_the_input_and_with_each_retry():
    settings = default_settings("compare")
    for estimate in (resources.for_block, lambda own: resources.for_analysis(own, settings)):
        small, large = estimate(size(10)), estimate(size(1000))
        assert small.mem_mb(1) < large.mem_mb(1) < large.mem_mb(2)
        assert small.runtime(1) < large.runtime(1) < large.runtime(2)
    assert resources.block_threads(size(10)) == 1 < resources.block_threads(size(1000))
