"""A dataset's `simulate` settings become records. Every id starts with sim_."""

import zlib
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from heartstrings.records import Record
from heartstrings.simulate.genomes import as_newick, evolve, known_tree
from heartstrings.simulate.heart import simulate_heart
from heartstrings.simulate.settings import Simulation


def simulate(dataset: str, settings: Simulation, seed: int) -> Iterator[Record]:
    def stream(name: str) -> np.random.Generator:
        return np.random.default_rng([seed, zlib.crc32(f"{dataset}/{name}".encode())])

    names = _names(settings)
    if settings.model == "genome":
        group_of = {name: group for group in names for name in names[group]}
        for genome in evolve(known_tree(list(names.values())), settings.bases, stream("")):
            yield replace(genome, facts={"group": group_of[genome.id]})
        return
    for group, traits in settings.groups.items():
        for name in names[group]:
            rng = stream(name)
            recording = simulate_heart(
                name, rng, settings.hours, settings.rate, traits.variability, traits.ectopic_share
            )
            age = round(traits.age + rng.uniform(-8, 8))
            yield replace(recording, facts={"group": group, "age": str(age)})


def true_newick(settings: Simulation) -> str:
    return as_newick(known_tree(list(_names(settings).values()))) + ";"


def _names(settings: Simulation) -> dict[str, list[str]]:
    return {
        group: [f"sim_{group}{number:02d}" for number in range(1, traits.count + 1)]
        for group, traits in settings.groups.items()
    }
