"""Measure one block of the matrices into the store."""

import json
import sys
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from heartstrings.arrays import Array
from heartstrings.atomic import write_text
from heartstrings.cache import load_record
from heartstrings.config.study import Folders
from heartstrings.distances.metrics import Metric
from heartstrings.distances.store import measure_once
from heartstrings.encode.recipe import Recipe
from heartstrings.segment.definition import Segment


def measure_block(folders: Folders, job: Path, threads: int) -> None:
    def encoded(settings: dict[str, Any], key: str, segment: dict[str, Any]) -> Array:
        recipe = Recipe.from_settings(settings, Segment(**segment))
        return recipe.encode(recipe.select(load_record(folders.records, key)))

    new_pairs = 0
    tasks = json.loads(job.read_bytes())["tasks"]
    # The largest first, since smaller ones are often parts of it.
    for task in sorted(
        tasks, key=lambda task: -len(task["rows"]) * len(task["columns"] or task["rows"])
    ):
        items = task["rows"] + (task["columns"] or [])
        is_row = np.arange(len(items)) < len(task["rows"])
        wanted = np.outer(is_row, ~is_row if task["columns"] else is_row)
        metric = Metric(task["settings"]["metric"], task["settings"]["band"])
        loaders = [partial(encoded, task["settings"], *item) for item in items]
        new_pairs += measure_once(folders.store, metric, loaders, wanted, threads)[1]
    print(f"Block {job.stem}: {new_pairs} new pairs", file=sys.stderr)
    write_text(folders.block_done(job.stem), json.dumps({"new_pairs": new_pairs}))
