"""Exact Lempel-Ziv distances between heartbeat recordings and between genomes.

`load`, `from_ecg` and `from_intervals` return records. `compare` tests whether their groups differ,
and `distance_table` and `build_tree` show how they are related. See docs/reference/python.md for a
guide.
"""

import importlib
from typing import TYPE_CHECKING

from heartstrings.core.errors import InputError

__version__ = "0.3.0"
__all__ = [
    "Comparison",
    "DistanceClassifier",
    "InputError",
    "TimeCourse",
    "Tree",
    "build_tree",
    "compare",
    "complexity",
    "describe",
    "distance",
    "distance_matrix",
    "distance_table",
    "draw_accuracy",
    "draw_changes",
    "draw_forest",
    "draw_heat_map",
    "draw_map",
    "draw_measures",
    "draw_patterns",
    "draw_time_course",
    "draw_tree",
    "features",
    "from_ecg",
    "from_intervals",
    "load",
    "predict",
    "select_beats",
    "simulated_records",
    "time_course",
    "to_symbols",
]  # fmt: skip

if TYPE_CHECKING:
    from heartstrings.api.comparison import Comparison, compare, distance_table, predict
    from heartstrings.api.estimator import DistanceClassifier
    from heartstrings.api.figures import (
        draw_accuracy,
        draw_changes,
        draw_forest,
        draw_heat_map,
        draw_map,
        draw_measures,
        draw_patterns,
        draw_time_course,
        draw_tree,
    )
    from heartstrings.api.preprocessing import features, select_beats, to_symbols
    from heartstrings.api.records import describe, from_ecg, from_intervals, load, simulated_records
    from heartstrings.api.strings import complexity, distance, distance_matrix
    from heartstrings.api.time_courses import TimeCourse, time_course
    from heartstrings.api.trees import Tree, build_tree
else:
    # A name is imported on first use, so that commands and jobs start at once.
    _NAMES_BY_MODULE = {
        "comparison": ("Comparison", "compare", "distance_table", "predict"),
        "estimator": ("DistanceClassifier",),
        "figures": (
            "draw_accuracy",
            "draw_forest",
            "draw_measures",
            "draw_patterns",
            "draw_heat_map",
            "draw_map",
            "draw_changes",
            "draw_time_course",
            "draw_tree",
        ),
        "preprocessing": ("features", "select_beats", "to_symbols"),
        "records": ("describe", "from_ecg", "from_intervals", "load", "simulated_records"),
        "strings": ("complexity", "distance", "distance_matrix"),
        "time_courses": ("TimeCourse", "time_course"),
        "trees": ("Tree", "build_tree"),
    }

    def __getattr__(name: str) -> object:
        for module, names in _NAMES_BY_MODULE.items():
            if name in names:
                globals()[name] = getattr(importlib.import_module(f"{__name__}.api.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module '{__name__}' has no attribute '{name}'")

    def __dir__() -> list[str]:
        return sorted([*__all__, *(name for name in globals() if name.startswith("__"))])
