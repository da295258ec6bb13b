"""The measures and figures that need only one recording, with each kind's default settings."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from heartstrings.experiments.chains import analysis as chains
from heartstrings.experiments.context import Context, Results, Sample
from heartstrings.experiments.dynamics import analysis as dynamics
from heartstrings.experiments.entropy import analysis as entropy
from heartstrings.experiments.experiment import Experiment
from heartstrings.experiments.kinds import default_settings
from heartstrings.measure.hrv import hrv_measures
from heartstrings.records import Recording
from heartstrings.segment.beats import normal_beats

Measures = dict[str, float | int | str]

# The usual five-minute recording has fewer than 512 beats, and still has a spectrum.
_LEAST_FOR_DYNAMICS = 200
_DYNAMICS = (
    "vlf_ms2", "lf_ms2", "hf_ms2", "vlf_pct", "lf_pct", "hf_pct", "pc1_pct", "rec_pct", "det_pct",
    "line_entropy_bits", "longest_line", "trend", "shuffled_rec_pct", "shuffled_det_pct",
    "states_explain_pct", "stay_pct", "moves_to_neighbours_pct",
)  # fmt: skip
_STATIONARITY = ("stretch_intervals", "stationary", "mean_drift", "autocorrelation_drift")


class _Kind(NamedTuple):
    run: Callable[[Context], Results]
    title: str
    for_cohorts: tuple[str, ...]
    """The roles that say nothing about one recording."""


_KINDS = {
    "dynamics": _Kind(dynamics.run, "Heartbeat dynamics", ("bands", "summary", "age", "ageing")),
    "chains": _Kind(chains.run, "LZW chains", ("group_ratios", "ratio_figure")),
    "entropy": _Kind(
        entropy.run, "Block entropy", ("summary", "curves", "few_coarse", "few_fine", "everyone")
    ),
}


def measures(recording: Recording, seed: int) -> Measures:
    """The same keys for every recording; NaN where it is too short or too even for a measure.

    HRV and LZW use every normal interval; the spectrum, components, recurrence and states use the
    first 512; entropies use the steadiest 5,000. From 200 intervals on, fewer than that will do.
    """
    normal = normal_beats(recording)
    return {
        "normal_intervals": len(normal),
        **hrv_measures(recording),
        **_dynamics(_context("dynamics", recording, seed), normal),
        **_chains(_context("chains", recording, seed), normal),
        **_entropy(_context("entropy", recording, seed), normal),
    }


def figure_tables(recording: Recording, seed: int) -> list[tuple[Experiment, Results]]:
    """One run of each kind that the recording is long enough for."""
    normal = normal_beats(recording)
    contexts = (_context(kind, recording, seed) for kind in _KINDS)
    return [
        (context.experiment, _KINDS[context.experiment.kind].run(context))
        for context in contexts
        if _suffices(normal, context.experiment)
    ]


def _context(kind: str, recording: Recording, seed: int) -> Context:
    settings: dict[str, Any] = default_settings(kind) | {
        "title": _KINDS[kind].title,
        "folder": kind,
        "outputs": dict.fromkeys(_KINDS[kind].for_cohorts, False),
        "seed": seed,
        "label": "",
        "segments": {"full": {}},
    }
    if settings["length"]:
        settings["length"] = min(settings["length"], len(normal_beats(recording)))
    sample = Sample(recording.id, "all", recording.id, "", recording, recording.facts)
    return Context(Experiment(kind, settings), [sample])


def _suffices(normal: Recording, experiment: Experiment) -> bool:
    if experiment.kind == "dynamics":
        first = normal.intervals[: experiment["length"]]
        return len(first) >= _LEAST_FOR_DYNAMICS and bool(np.ptp(first))
    return len(normal) >= (entropy.LEAST_INTERVALS if experiment.kind == "entropy" else 2)


def _dynamics(context: Context, normal: Recording) -> Measures:
    if not _suffices(normal, context.experiment):
        return dict.fromkeys(_DYNAMICS, np.nan)
    beats = context.recording(context.samples[0])
    found = dynamics.measure(beats.ms, dynamics.shuffled(context, beats), context.experiment)
    return {name: found[name] for name in _DYNAMICS}


def _chains(context: Context, normal: Recording) -> Measures:
    enough = _suffices(normal, context.experiment)
    found = chains.compress(normal, context.experiment).measures() if enough else {}
    return {f"lzw_{name}": found.get(name, np.nan) for name in ("ratio", "step_ms")}


def _entropy(context: Context, normal: Recording) -> Measures:
    experiment = context.experiment
    coarse, fine, longest = (experiment[key] for key in ("coarse", "fine", "longest_block"))
    points = {
        f"h{n}_{coding}_pct": (coding, "lumping", n)
        for coding in (coarse, fine)
        for n in (1, longest // 2, longest)
    }
    if not _suffices(normal, experiment):
        return dict.fromkeys([*points, *_STATIONARITY], np.nan)
    coded = entropy.code(normal, min(len(normal), experiment["stretch"]), experiment)
    shares = entropy.entropies(coded, longest).set_index(["coding", "reading", "n"])["h_pct"]
    return {
        **{name: float(shares[point]) for name, point in points.items()},
        "stretch_intervals": len(coded.beats),
        "stationary": "yes" if coded.stretch.stationary else "no",
        "mean_drift": coded.stretch.mean_drift,
        "autocorrelation_drift": coded.stretch.autocorrelation_drift,
    }
