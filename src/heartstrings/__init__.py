"""Exact Lempel-Ziv distances between heartbeat recordings and between genomes.

`load` or `from_intervals` gives records. `compare` tests whether their groups differ, and
`distance_table` and `build_tree` show how they are related. docs/python.md goes through it.
"""

import importlib
from typing import TYPE_CHECKING

from heartstrings.errors import InputError

__version__ = "0.3.0"
__all__ = [
    "Comparison", "DistanceClassifier", "InputError", "Tree", "build_tree", "compare", "complexity",
    "describe", "distance", "distance_matrix", "distance_table", "draw_accuracy", "draw_heat_map",
    "draw_map", "draw_tree", "from_intervals", "load", "predict", "select_beats",
    "simulated_records", "to_symbols",
]  # fmt: skip

if TYPE_CHECKING:
    from heartstrings.api.comparing import Comparison, compare
    from heartstrings.api.describing import describe
    from heartstrings.api.drawing import draw_accuracy, draw_heat_map, draw_map, draw_tree
    from heartstrings.api.estimator import DistanceClassifier
    from heartstrings.api.loading import load
    from heartstrings.api.making import from_intervals, simulated_records
    from heartstrings.api.measuring import distance_table
    from heartstrings.api.predicting import predict
    from heartstrings.api.preparing import select_beats, to_symbols
    from heartstrings.api.strings import complexity, distance, distance_matrix
    from heartstrings.api.trees import Tree, build_tree
else:
    # A name is imported on first use, so that commands and jobs start at once.
    _NAMES_BY_MODULE = {
        "comparing": ("Comparison", "compare"),
        "describing": ("describe",),
        "drawing": ("draw_accuracy", "draw_heat_map", "draw_map", "draw_tree"),
        "estimator": ("DistanceClassifier",),
        "loading": ("load",),
        "making": ("from_intervals", "simulated_records"),
        "measuring": ("distance_table",),
        "predicting": ("predict",),
        "preparing": ("select_beats", "to_symbols"),
        "strings": ("complexity", "distance", "distance_matrix"),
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
