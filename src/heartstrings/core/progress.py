"""Progress counters for slow loops, and thread maps that return their results in order.

The library only counts. The command line may show the counts as a progress bar.
"""

import contextlib
from collections.abc import Callable, Collection, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

MEASURING = "Measuring distances"
"""The step that the distance kernels advance. It counts ordered pairs."""


@dataclass(eq=False)
class Step:
    """A named piece of work, and how much of it is done."""

    name: str
    total: int
    done: int = 0


open_steps: list[Step] = []
"""The steps in progress, the outermost first."""


@contextlib.contextmanager
def step(name: str, total: int) -> Iterator[Step]:
    """Open a step for the duration of the block."""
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
    """Yield the items, and count them in a step of this name."""
    with step(name, len(items)) as opened:
        for item in items:
            yield item
            opened.done += 1


def thread_map(
    function: Callable[[Item], Result], items: Iterable[Item], threads: int
) -> list[Result]:
    """Apply a function to each item on several threads, and return the results in order."""
    if threads <= 1:
        return [function(item) for item in items]
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(function, items))


def counted_map(
    function: Callable[[Item], Result], items: Collection[Item], threads: int, name: str
) -> list[Result]:
    """Run `thread_map`, and count the finished items in a step of this name."""
    with step(name, len(items)) as opened:

        def count(item: Item) -> Result:
            result = function(item)
            opened.done += 1
            return result

        return thread_map(count, items, threads)
