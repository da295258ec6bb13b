"""The measures and figures that need only one recording, with each kind's default settings."""

import numpy as np

from heartstrings.experiments.chains import analysis as chains
from heartstrings.experiments.chains.settings import Chains
from heartstrings.experiments.dynamics import analysis as dynamics
from heartstrings.experiments.dynamics.settings import Dynamics
from heartstrings.experiments.entropy import analysis as entropy
from heartstrings.experiments.entropy.settings import Entropy
from heartstrings.experiments.experiment import Experiment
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
# Their outputs that say nothing about one recording.
_FOR_COHORTS = (
    "bands", "summary", "age", "ageing", "group_ratios", "ratio_figure", "curves", "few_coarse",
    "few_fine", "everyone",
)  # fmt: skip


def measures(recording: Recording, seed: int) -> Measures:
    """The same keys for every recording; NaN where it is too short or too even for a measure.

    HRV and LZW use every normal interval; the spectrum, components, recurrence and states use the
    first 512; entropies use the steadiest 5,000. From 200 intervals on, fewer than that will do.
    """
    normal = normal_beats(recording)
    return {
        "normal_intervals": len(normal),
        **hrv_measures(recording),
        **_dynamics(normal, seed),
        **_chains(normal),
        **_entropy(normal),
    }


def drawable(recording: Recording, seed: int) -> list[Experiment]:
    """An experiment of each kind that the recording is long enough for."""
    normal, found = normal_beats(recording), list[Experiment]()
    if (first := _first_beats(normal)) is not None:
        found.append(Dynamics(title="Heartbeat dynamics", length=len(first)))
    if len(normal) >= 2:
        found.append(Chains(title="LZW chains"))
    if len(normal) >= entropy.LEAST_INTERVALS:
        found.append(Entropy(title="Block entropy"))
    outputs = dict.fromkeys(_FOR_COHORTS, False)
    return [one.but(name=one.kind, folder=".", seed=seed, outputs=outputs) for one in found]


def _first_beats(normal: Recording) -> Recording | None:
    first = normal.take(slice(Dynamics().length))
    return first if len(first) >= _LEAST_FOR_DYNAMICS and np.ptp(first.intervals) else None


def _dynamics(normal: Recording, seed: int) -> Measures:
    first = _first_beats(normal)
    found = {} if first is None else dynamics.measure(first, Dynamics(seed=seed))
    return {name: found.get(name, np.nan) for name in _DYNAMICS}


def _chains(normal: Recording) -> Measures:
    found = chains.compress(normal, Chains()).measures() if len(normal) >= 2 else {}
    return {f"lzw_{name}": found.get(name, np.nan) for name in ("ratio", "step_ms")}


def _entropy(normal: Recording) -> Measures:
    experiment = Entropy()
    longest = experiment.longest_block
    points = {
        f"h{n}_{coding}_pct": (coding, "lumping", n)
        for coding in (experiment.coarse, experiment.fine)
        for n in (1, longest // 2, longest)
    }
    if len(normal) < entropy.LEAST_INTERVALS:
        return dict.fromkeys([*points, *_STATIONARITY], np.nan)
    coded = entropy.code(normal, min(len(normal), experiment.stretch), experiment)
    shares = entropy.entropies(coded, longest).set_index(["coding", "reading", "n"])["h_pct"]
    return {
        **{name: float(shares[point]) for name, point in points.items()},
        "stretch_intervals": len(coded.beats),
        "stationary": "yes" if coded.stretch.stationary else "no",
        "mean_drift": coded.stretch.mean_drift,
        "autocorrelation_drift": coded.stretch.autocorrelation_drift,
    }
