"""How far the slow loops have come. The library only counts; the command line may show it."""

import contextlib
from collections.abc import Callable, Collection, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import TypeVar

Item = TypeVar("Item")

MEASURING = "Measuring distances"
"""Its total is in ordered pairs, and the kernels advance it."""


@dataclass(eq=False)
class Step:
    name: str
    total: int
    done: int = 0


open_steps: list[Step] = []
"""The outermost first."""


@contextlib.contextmanager
def step(name: str, total: int) -> Iterator[Step]:
    open_steps.append(opened := Step(name, total))
    try:
        yield opened
    finally:
        open_steps.remove(opened)


def advance(name: str, amount: int = 1) -> None:
    """Count work towards the step of this name, if one is open."""
    for opened in open_steps:
        if opened.name == name:
            opened.done += amount


def counted(items: Collection[Item], name: str) -> Iterator[Item]:
    with step(name, len(items)) as opened:
        for item in items:
            yield item
            opened.done += 1


# Running kernels on several threads, with results in a fixed order.

Result = TypeVar("Result")


def thread_map(
    function: Callable[[Item], Result], items: Iterable[Item], threads: int
) -> list[Result]:
    if threads <= 1:
        return [function(item) for item in items]
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(function, items))


def counted_map(
    function: Callable[[Item], Result], items: Collection[Item], threads: int, name: str
) -> list[Result]:
    """The same, as a step of this name whose progress can be shown."""
    with step(name, len(items)) as opened:

        def count(item: Item) -> Result:
            result = function(item)
            opened.done += 1
            return result

        return thread_map(count, items, threads)
