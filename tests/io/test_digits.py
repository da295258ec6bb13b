import numpy as np
import pytest

from heartstrings.io import tables

EDGES = [0, 1e-4, 0.001, 0.1, 1, 10, 100, 0.99999999996, 9.9999999996, 999.99999999996, 2**-10]


def rows(seed):
    rng = np.random.default_rng(seed)
    spread = 10 ** rng.uniform(-4, 3, 2000)
    halves = (rng.integers(10**9, 10**10, 2000) + 0.5) / 10.0 ** rng.integers(8, 12, 2000)
    near = [np.nextafter(EDGES[2:], way) for way in (0, 2000)]
    return [spread, spread.round(12), spread.round(3), halves, np.concatenate([EDGES, *near] * 20)]


def assert_as_python_writes(row):
    assert tables.with_ten_digits(row) == "".join(f"\t{value:.10g}" for value in row)
    assert tables.with_nine_decimals(row) == "".join(f" {value:.9f}" for value in row)


@pytest.mark.parametrize("seed", range(5))
def test_the_kernel_writes_what_python_writes(seed):
    for row in rows(seed):
        assert tables._suits_kernel(row)
        assert_as_python_writes(row)


@pytest.mark.parametrize("odd", [np.nan, np.inf, -1.5, -0.0, 9e-5, 1000, 1e300])
def test_so_does_a_row_with_a_number_that_the_kernel_cannot_write(odd):
    assert_as_python_writes(np.append(rows(0)[0], odd))
