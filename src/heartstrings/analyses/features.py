"""The measures and figures that need only one recording, with each kind's default settings."""

import numpy as np

from heartstrings.analyses.chains import analysis as chains
from heartstrings.analyses.chains.settings import Chains
from heartstrings.analyses.dynamics import analysis as dynamics
from heartstrings.analyses.dynamics.settings import Dynamics
from heartstrings.analyses.entropy import analysis as entropy
from heartstrings.analyses.entropy.settings import Entropy
from heartstrings.analyses.experiment import Experiment
from heartstrings.core.records import Recording
from heartstrings.measures.hrv import hrv_measures, pnn50
from heartstrings.measures.sample_entropy import sample_entropy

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
    "few_fine", "everyone", "records", "heart_rate", "heart_rate_series",
)  # fmt: skip
_WHOLE = Dynamics(title="Heartbeat dynamics", length=None, piece=512)


def measures(beats: Recording, seed: int) -> Measures:
    """The same keys for every recording; NaN where it is too short or too even for a measure.

    Block entropies use the steadiest 5,000 intervals, and all else every one. The spectrum,
    components, recurrence and states are means over pieces of 512. From 200 on, fewer will do.
    """
    found = dynamics.measure(beats, _WHOLE.replace(seed=seed)) if _has_dynamics(beats) else {}
    return {
        "normal_intervals": len(beats),
        **hrv_measures(beats),
        **{name: found.get(name, np.nan) for name in _DYNAMICS},
        **_chains(beats),
        **_entropy(beats),
        "pnn50_pct": pnn50(beats),
        "lf_hf": found.get("lf_ms2", np.nan) / (found.get("hf_ms2") or np.nan),
        "sample_entropy": sample_entropy(beats),
    }


def drawable(beats: Recording) -> list[Experiment]:
    """An experiment of each kind that the recording is long enough for."""
    found: list[Experiment] = [_WHOLE] if _has_dynamics(beats) else []
    if len(beats) >= 2:
        found.append(Chains(title="LZW chains"))
    if len(beats) >= entropy.LEAST_INTERVALS:
        found.append(Entropy(title="Block entropy"))
    return found


def for_one_recording(experiment: Experiment, seed: int) -> Experiment:
    """It takes the beats that it is given, and writes its files into one folder with the others."""
    outputs = dict.fromkeys(_FOR_COHORTS, False)
    return experiment.replace(
        name=experiment.kind, folder=".", seed=seed, outputs=outputs, has_groups=False, beats="all"
    )


def _has_dynamics(beats: Recording) -> bool:
    return len(beats) >= _LEAST_FOR_DYNAMICS and bool(dynamics.pieces(beats, _WHOLE))


def _chains(beats: Recording) -> Measures:
    found = chains.compress(beats, Chains()).measures() if len(beats) >= 2 else {}
    return {f"lzw_{name}": found.get(name, np.nan) for name in ("ratio", "step_ms")}


def _entropy(beats: Recording) -> Measures:
    experiment = Entropy()
    longest = experiment.longest_block
    points = {
        f"h{n}_{coding}_pct": (coding, "lumping", n)
        for coding in (experiment.coarse, experiment.fine)
        for n in (1, longest // 2, longest)
    }
    if len(beats) < entropy.LEAST_INTERVALS:
        return dict.fromkeys([*points, *_STATIONARITY], np.nan)
    coded = entropy.code(beats, min(len(beats), experiment.stretch), experiment)
    shares = entropy.entropies(coded, longest).set_index(["coding", "reading", "n"])["h_pct"]
    return {
        **{name: float(shares[point]) for name, point in points.items()},
        "stretch_intervals": len(coded.beats),
        "stationary": "yes" if coded.stretch.stationary else "no",
        "mean_drift": coded.stretch.mean_drift,
        "autocorrelation_drift": coded.stretch.autocorrelation_drift,
    }
