"""Cutting the distances that a study needs into blocks, one for each job."""

from collections import defaultdict
from dataclasses import asdict, fields
from typing import Any

from heartstrings.config.study import Study
from heartstrings.encode.recipe import Recipe
from heartstrings.pipeline.members import Catalog
from heartstrings.pipeline.select import Planned

_RECIPE_KEYS = (*(field.name for field in fields(Recipe)), "band")


def plan_blocks(
    study: Study, catalog: Catalog, planned: dict[str, Planned]
) -> tuple[dict[str, Any], dict[str, list[str]]]:
    """The tasks of each block, and the blocks of each experiment.

    A band is `block_size` records of one dataset, and a block is two bands. So every pair of
    records belongs to one job, however many experiments want it.
    """
    band_of = {
        (name, entry.id): f"{name}@{place // study['block_size']}"
        for name, entries in catalog.items()
        for place, entry in enumerate(entries)
    }
    tasks: dict[str, list[Any]] = defaultdict(list)
    blocks_of: dict[str, list[str]] = {name: [] for name in planned}
    for name, one in planned.items():
        bands = defaultdict(list)
        for member in (*one.members, *one.tested):
            bands[band_of[member.entry.dataset, member.entry.id]].append(member)
        for variant in one.distance_variants():
            settings = {key: variant.settings.get(key) for key in _RECIPE_KEYS}
            for first, second in ((a, b) for a in sorted(bands) for b in sorted(bands) if a <= b):
                rows, columns = (
                    [[m.entry.key, asdict(variant.segment(m.segment))] for m in bands[band]]
                    for band in (first, second)
                )
                block = f"{first}~{second}"
                task = {
                    "settings": settings,
                    "rows": rows,
                    "columns": columns if first != second else None,
                }
                tasks[block] += [task] * (task not in tasks[block])
                blocks_of[name] += [block] * (block not in blocks_of[name])
    return tasks, blocks_of
