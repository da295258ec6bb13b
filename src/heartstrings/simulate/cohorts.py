"""A dataset's `simulate` settings become records. Every id starts with sim_."""

import zlib
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from heartstrings.records import Record
from heartstrings.simulate.genomes import as_newick, evolve, known_tree
from heartstrings.simulate.heart import simulate_heart


def simulate(dataset: str, settings: dict[str, Any], seed: int) -> Iterator[Record]:
    def stream(name: str) -> np.random.Generator:
        return np.random.default_rng([seed, zlib.crc32(f"{dataset}/{name}".encode())])

    names = _names(settings)
    if settings.get("model") == "genome":
        group_of = {name: group for group in names for name in names[group]}
        for genome in evolve(
            known_tree(list(names.values())), settings.get("bases", 16_000), stream("")
        ):
            yield replace(genome, facts={"group": group_of[genome.id]})
        return
    hours, rate = settings.get("hours", 24), settings.get("rate", 128)
    for group, traits in settings["groups"].items():
        for name in names[group]:
            rng = stream(name)
            variability, ectopic = traits.get("variability", 1), traits.get("ectopic_share", 0.001)
            recording = simulate_heart(name, rng, hours, rate, variability, ectopic)
            age = round(traits.get("age", 50) + rng.uniform(-8, 8))
            yield replace(recording, facts={"group": group, "age": str(age)})


def true_newick(settings: dict[str, Any]) -> str:
    return as_newick(known_tree(list(_names(settings).values()))) + ";"


def _names(settings: dict[str, Any]) -> dict[str, list[str]]:
    return {
        group: [f"sim_{group}{number:02d}" for number in range(1, traits["count"] + 1)]
        for group, traits in settings["groups"].items()
    }
