"""What each job asks a scheduler for, from the sizes in the plan. Every retry asks for more."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from heartstrings.experiments.kinds import kinds

_BASE_MB = 500
_TILE_SYMBOLS = 100_000_000


class Needs(NamedTuple):
    megabytes: float = _BASE_MB
    seconds: float = 0

    def mem_mb(self, attempt: int) -> int:
        return math.ceil(self.megabytes * attempt / 100) * 100

    def runtime(self, attempt: int) -> int:
        """Minutes. The estimate is for one thread, and is tripled for slower processors."""
        return math.ceil((10.0 + 3 * self.seconds / 60) * 2.0 ** (attempt - 1))


def for_planning(datasets: Mapping[str, Any], input_bytes: int) -> Needs:
    return Needs(_BASE_MB + 300, 30 * len(datasets) + input_bytes / 5e6)


def for_block(size: Mapping[str, int]) -> Needs:
    held = size["symbols"] + 7 * min(size["symbols"], _TILE_SYMBOLS) + 60 * size["longest"]
    return Needs(_BASE_MB + held / 1e6, size["steps"] / 1e8)


def block_threads(size: Mapping[str, int]) -> int:
    """One for each 20 s or so of work."""
    return min(1 + size["steps"] // 4_000_000_000, 8)


def for_analysis(size: Mapping[str, int], settings: Mapping[str, Any]) -> Needs:
    cells = size["records"] ** 2
    variants = math.prod(map(len, (settings.get("vary") or {}).values()))
    variants *= len(settings.get("codings", [0])) * len(settings.get("classifiers", [0]))
    replicates = settings.get("support", 0)
    resampling = for_block({**size, "steps": replicates * size["records"] * size["symbols"]})
    megabytes = 150 * (cells + size["longest"]) / 1e6 + (
        resampling.megabytes if replicates else _BASE_MB
    )
    seconds = (
        size["symbols"] / 1e6 + cells * settings.get("permutations", 200) / 1e6 + resampling.seconds
    )
    if settings["kind"] == "stretches":  # holds every series, and warps every pair
        megabytes += 8 * size["symbols"] / 1e6
        seconds += cells * settings["repeats"] * sum(n * n for n in settings["lengths"]) / 1e10
    return Needs(megabytes, 60 + variants * seconds)


def analysis_threads(settings: Mapping[str, Any]) -> int:
    return int(kinds()[settings["kind"]].get("threads", 1))


def for_drawing(records: int) -> Needs:
    return Needs(_BASE_MB + 200 + 200 * records**2 / 1e6, 30 + records / 10)
