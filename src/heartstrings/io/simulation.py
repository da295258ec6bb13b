"""Simulated recordings and genomes. Every id starts with sim_."""

import zlib
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from heartstrings.core.arrays import Floats, Symbols
from heartstrings.core.escaping import quoted
from heartstrings.core.records import Genome, Record, Recording
from heartstrings.io.dataset import Simulation

# A simulated recording: a daily rhythm, slow drift, breathing and ectopic beats, on a grid.


def simulate_heart(
    name: str,
    rng: np.random.Generator,
    hours: float,
    rate: float,
    variability: float,
    ectopic_share: float,
) -> Recording:
    """Simulate one recording.

    `variability` scales every fluctuation, and breathing most of all; 1 is a healthy adult.
    """
    variability *= rng.lognormal(0, 0.15)
    base = rng.normal(0.72 + 0.08 * variability, 0.04)
    count = max(int(hours * 3600 / base), 10)
    times = base * np.arange(count)
    clock_start = float(rng.integers(7 * 60, 11 * 60) * 60)
    night = np.cos(2 * np.pi * (clock_start + times - 3 * 3600) / 86400)
    breath = np.cumsum(2 * np.pi * base * (0.25 + 0.03 * _pink_noise(count, rng)))
    pressure = np.cumsum(2 * np.pi * base * (0.1 + 0.02 * _pink_noise(count, rng)))
    seconds = base + rng.normal(0, 0.004, count)
    seconds += variability * (
        0.09 * night + 0.045 * _pink_noise(count, rng) + 0.015 * np.sin(pressure)
    )
    seconds += variability**2 * 0.022 * (1 + 0.4 * night) * np.sin(breath)
    seconds = np.maximum(seconds, 0.3)
    beats = np.append(0, np.cumsum(seconds))
    # An ectopic beat comes early, and the next one keeps its time.
    ectopic = np.append(False, rng.random(count) < ectopic_share)
    beats[ectopic] -= 0.3 * seconds[ectopic[1:]]
    ticks = np.rint(beats * rate).astype(np.int64)
    return Recording(
        id=name,
        intervals=np.diff(ticks),
        ends=ticks[1:],
        normal=~(ectopic[1:] | ectopic[:-1]),
        follows=np.arange(count) > 0,
        rate=float(rate),
        sampling_hz=float(rate),
        clock_start=clock_start,
        ectopic_beats=int(ectopic.sum()),
    )


def _pink_noise(count: int, rng: np.random.Generator) -> Floats:
    spectrum = np.fft.rfft(rng.normal(size=1 << count.bit_length()))
    noise = np.fft.irfft(spectrum / np.sqrt(np.arange(len(spectrum)) + 1))[:count]
    return np.asarray((noise - noise.mean()) / noise.std())


# Sequences evolved along a known tree, in which each group is a clade.

Clade = str | tuple["Clade", "Clade"]
_BASES = np.frombuffer(b"ACGT", np.uint8)
_SUBSTITUTIONS, _INDELS = 0.025, 0.001


def known_tree(groups: Sequence[Sequence[str]]) -> Clade:
    """Build a balanced binary tree in which each group is a clade."""
    return _balanced_tree([_balanced_tree(names) for names in groups])


def _balanced_tree(parts: Sequence[Clade]) -> Clade:
    half = len(parts) // 2
    return (_balanced_tree(parts[:half]), _balanced_tree(parts[half:])) if half else parts[0]


def as_newick(clade: Clade) -> str:
    """Write a clade in Newick format, without the closing semicolon."""
    return quoted(clade) if isinstance(clade, str) else f"({','.join(map(as_newick, clade))})"


def evolve(tree: Clade, bases: int, rng: np.random.Generator) -> Iterator[Genome]:
    """Evolve a random sequence down the tree by substitutions and indels, and yield the leaves."""

    def descend(clade: Clade, sequence: Symbols) -> Iterator[Genome]:
        if isinstance(clade, str):
            yield Genome(clade, _BASES[sequence])
        else:
            for child in clade:
                yield from descend(child, _mutated(sequence, rng))

    return descend(tree, rng.integers(0, 4, bases, np.uint8))


def _mutated(sequence: Symbols, rng: np.random.Generator) -> Symbols:
    hit = rng.random(len(sequence)) < _SUBSTITUTIONS * rng.uniform(0.6, 1.4)
    changed = (sequence + hit * rng.integers(1, 4, len(sequence), np.uint8)) % 4
    copies = rng.choice(3, len(sequence), p=[_INDELS, 1 - 2 * _INDELS, _INDELS])
    return np.repeat(changed, copies).astype(np.uint8)


def simulate(dataset: str, settings: Simulation, seed: int) -> Iterator[Record]:
    """Yield the records that a dataset's `simulate` settings describe."""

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
    """Return the tree along which the dataset's genomes evolve, in Newick format."""
    return as_newick(known_tree(list(_names(settings).values()))) + ";"


def _names(settings: Simulation) -> dict[str, list[str]]:
    return {
        group: [f"sim_{group}{number:02d}" for number in range(1, traits.count + 1)]
        for group, traits in settings.groups.items()
    }
