"""The claims of Kyselova, Nastenko and Gerasymchuk, who report no cohort."""

import numpy as np

from heartstrings.analyses.chains.analysis import worked_example
from heartstrings.analyses.chains.settings import Chains
from heartstrings.core.records import Recording
from heartstrings.measures.lzw import desensitise
from heartstrings.papers.claims import (
    Claim,
    Control,
    Evidence,
    Numbered,
    Scenario,
    WorkedExample,
    published_table,
)
from heartstrings.papers.uncertainty import Target, mean_of
from heartstrings.stats.surrogates import aaft_surrogate, shuffle_surrogate

_EXAMPLE = [700, 800, 700, 800, 900, 800, 700, 800, 700, 800, *[700] * 7]
_PRINTED = published_table("kyselova_table2")["chain"].to_dict()


def _dictionary() -> tuple[str, object]:
    chains = worked_example(_EXAMPLE)["dictionary"].set_index("code")["chain"].to_dict()
    same = sum(chains.get(code) == chain for code, chain in _PRINTED.items())
    return f"{len(chains)} entries, {same} as printed", chains


def repeated_share(recording: Recording, experiment: Chains) -> float:
    """Return the percentage of positions that start a chain long and frequent enough to list."""
    levels = desensitise(recording.intervals, experiment.percentage)[0]
    chains, letters = levels, int(levels.max()) + 1
    for offset in range(1, experiment.shortest_listed):
        if int(chains.max(initial=0)) * letters > 2**62:  # renamed by rank, to stay in 64 bits
            chains = np.unique(chains, return_inverse=True)[1]
        chains = chains[:-1] * letters + levels[offset:]
    counts = np.unique(chains, return_counts=True)[1]
    return float(100 * counts[counts >= experiment.fewest_repeats].sum() / max(len(chains), 1))


def _chains_repeat(scenario: Scenario[Chains]) -> Evidence:
    experiment, shares = scenario.cohort.experiment, []
    rng = experiment.rng("surrogates")
    for recording in scenario.cohort.recordings():
        versions = (recording, aaft_surrogate(recording, rng), shuffle_surrogate(recording, rng))
        shares.append([repeated_share(version, experiment) for version in versions])
    real, surrogate, permuted = np.array(shares).T
    excess, in_noise = mean_of(real - permuted), mean_of(surrogate - permuted)
    text = "{:.0f} % of beats start a repeated chain, {} more than after shuffling"
    control = (
        f"Surrogates with the same spectrum: {surrogate.mean():.0f} %, "
        f"{in_noise.text(0, ' points')} more"
    )
    return Evidence(
        text.format(real.mean(), excess.text(0, " points")),
        [excess],
        Control(control, results=[in_noise]),
    )


def _counted_chains_note(scenario: Scenario[Chains]) -> str:
    experiment = scenario.cohort.experiment
    return (
        f"A repeated chain has {experiment.shortest_listed} intervals and occurs at least "
        f"{experiment.fewest_repeats} times."
    )


CLAIMS: list[Claim | WorkedExample] = [
    WorkedExample(
        "lzw_dictionary",
        Numbered("Table", 1, 2),
        "dictionary of the example series",
        "12 entries",
        _PRINTED,
        _dictionary,
    ),
    Claim(
        "chains_repeat",
        Numbered("Figure", 1),
        "chains of intervals recur within a recording",
        "shown for one recording",
        "chains",
        Chains,
        _chains_repeat,
        [Target(least=5)],
        "The excess over shuffled series is not significantly below 5 points.",
        note=_counted_chains_note,
    ),
]
