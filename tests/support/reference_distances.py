"""The distances and neighbour joining in plain, slow Python, to test the kernels against."""

import math
from collections.abc import Sequence
from itertools import combinations, product

Cell = tuple[int, int]


def complexity(text: bytes) -> int:
    """Count the phrases of the LZ76 exhaustive parse (Lempel and Ziv 1976).

    >>> complexity(b"1001111011000010")
    6
    """
    phrases = start = 0
    while start < len(text):
        end = start + 1
        while end <= len(text) and text[start:end] in text[: end - 1]:
            end += 1
        phrases, start = phrases + 1, end
    return phrases


def corrected_distance(s: bytes, q: bytes) -> float:
    """Return lz-corrected for long strings, by the integral that its closed form approximates."""
    from scipy.integrate import quad
    from scipy.optimize import brentq

    def phrases(entropy: float, start: int, end: int) -> float:
        """Count the phrases, if after m symbols one is (ln m + 0.5772) / entropy + 1/2 long."""
        # 0.5772 is Euler's constant.
        return float(quad(lambda m: 1 / ((math.log(m) + 0.5772) / entropy + 0.5), start, end)[0])

    def ratio_and_weight(first: bytes, second: bytes) -> tuple[float, float]:
        count = complexity(second)
        entropy = brentq(lambda rate: 1.5 + phrases(rate, 1, len(second)) - count, 1e-6, 100)
        expected = phrases(entropy, len(first), len(first) + len(second))
        added = complexity(first + second) - complexity(first)
        return max(added - 1, 0) / (expected - 1), math.log(1 + expected)

    both = ratio_and_weight(s, q), ratio_and_weight(q, s)
    return sum(ratio * weight for ratio, weight in both) / sum(weight for _, weight in both)


def joins(distances: Sequence[Sequence[float]]) -> list[tuple[set[int], float]]:
    """Run neighbour joining (Saitou and Nei 1987), and list the nodes in the order of joining.

    Each is given as its leaves, and the distance between its two children.
    """
    table = {
        frozenset([i]): {frozenset([j]): value for j, value in enumerate(row) if j != i}
        for i, row in enumerate(distances)
    }
    nodes = []
    while len(table) > 3:
        offsets = {node: sum(row.values()) / (len(table) - 2) for node, row in table.items()}
        scores = {(a, b): table[a][b] - offsets[a] - offsets[b] for a, b in combinations(table, 2)}
        a, b = min(scores, key=scores.__getitem__)
        between = table[a][b]
        del table[a], table[b]
        for row in table.values():
            row[a | b] = (row.pop(a) + row.pop(b) - between) / 2
        table[a | b] = {node: row[a | b] for node, row in table.items()}
        nodes.append((set(a | b), between))
    return nodes


def dtw(a: Sequence[float], b: Sequence[float], band: int | None = None) -> float:
    """Return the dynamic time warping distance, within a Sakoe-Chiba band if one is given."""
    total = {(-1, -1): 0.0}
    reach = math.inf if band is None else band
    for i, x in enumerate(a):
        for j, y in enumerate(b):
            if -reach - max(len(a) - len(b), 0) <= j - i <= reach + max(len(b) - len(a), 0):
                steps = ((i - 1, j - 1), (i - 1, j), (i, j - 1))
                total[i, j] = abs(x - y) + min(total.get(step, math.inf) for step in steps)
    return total[len(a) - 1, len(b) - 1]


def fastdtw(a: Sequence[float], b: Sequence[float], radius: int = 1) -> float:
    """Return FastDTW with `a` first. In the other order, ties may give another path and cost."""
    return _refined(a, b, radius)[0]


def _refined(a: Sequence[float], b: Sequence[float], radius: int) -> tuple[float, list[Cell]]:
    """Return the cost and the cells of the cheapest path near that of the halved series."""
    cells = set(product(range(len(a)), range(len(b))))
    if min(len(a), len(b)) >= radius + 2:
        halves = [[(x + y) / 2 for x, y in zip(s[::2], s[1::2], strict=False)] for s in (a, b)]
        _, coarse = _refined(halves[0], halves[1], radius)
        around = list(product(range(-radius, radius + 1), repeat=2))
        near = {(i + down, j + right) for i, j in coarse for down, right in around}
        # Halving drops an odd last value. Only radius 0 would not reach it.
        rows, columns = (len(half) - 1 if radius == 0 else len(half) for half in halves)
        cells = {(i, j) for i, j in cells if (min(i // 2, rows), min(j // 2, columns)) in near}
    total, source = {(-1, -1): 0.0}, {}
    for i, j in sorted(cells):
        steps = ((i - 1, j), (i, j - 1), (i - 1, j - 1))
        costs = [total.get(step, math.inf) + abs(a[i] - b[j]) for step in steps]
        total[i, j], source[i, j] = min(costs), steps[costs.index(min(costs))]
    path = [(len(a) - 1, len(b) - 1)]
    while path[-1] != (0, 0):
        path.append(source[path[-1]])
    return total[path[0]], path
