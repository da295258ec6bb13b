"""The registry of the measures of a single recording.

An entry here is a column of `heartstrings analyze`, of `heartstrings.features` and of each study's
samples.tsv. It is a row of feature_tests.tsv, and can be a covariate.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from heartstrings.core.arrays import Floats
from heartstrings.core.records import Recording
from heartstrings.measures import block_entropy, hrv, nonlinear, spectrum
from heartstrings.measures.settings import BANDS, HUMAN_EDGES, RandomStreams


class Measure(NamedTuple):
    """One column of the table of measures."""

    label: str
    unit: str
    function: Callable[..., Any]
    """The function from a recording to the value. One that serves several measures returns a dict
    by their names, and is called once."""
    min_intervals: int = 3
    """The fewest intervals that it needs. A shorter recording gets NaN."""
    source: str = "Task Force 1996"
    """The publication that defines it, as a key of the report's references."""
    log_offset: float | None = None
    """If it is skewed, what is added before the logarithm on which it is tested."""
    restates: str = ""
    """A better-known measure that it nearly repeats. Summaries name only that one."""
    is_random: bool = False
    """Whether the function also takes the experiment's random streams."""
    in_studies: bool = True
    """Whether it is in samples.tsv. Some measures are too slow for thousands of 24 h recordings."""
    is_tested: bool = True
    """Whether a study tests it. The test of a logarithm would only repeat another."""

    @property
    def is_spectral(self) -> bool:
        """Whether it depends on the frequency bands, whose edges the function also takes."""
        return self.function is spectrum.spectral_summary

    @property
    def heading(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label

    @property
    def scale(self) -> str:
        """The scale on which it is tested: linear or log."""
        return "linear" if self.log_offset is None else "log"

    def from_test_scale(self, values: Floats) -> Floats:
        """Undo `on_test_scale`."""
        return values if self.log_offset is None else np.exp(values) - self.log_offset

    def on_test_scale(self, values: Floats) -> Floats:
        """Return the values, or if it is skewed their logarithms, of which that of 0 is NaN."""
        if self.log_offset is None:
            return values
        shifted = values + self.log_offset
        return np.log(np.where(shifted > 0, shifted, np.nan))


# Modules with kernels are imported on use, since the settings must not wait for numba.


def _dynamics_summary(recording: Recording, rng: RandomStreams) -> dict[str, float]:
    from heartstrings.measures.dynamics import dynamics_summary

    return dynamics_summary(recording, rng)


def _lzw_summary(recording: Recording) -> dict[str, float]:
    from heartstrings.measures.lzw import lzw_summary

    return lzw_summary(recording)


def _entropies(recording: Recording) -> dict[str, float]:
    from heartstrings.measures.sample_entropy import entropies

    return entropies(recording)


_skewed = partial(Measure, log_offset=0)
_spectral = partial(Measure, function=spectrum.spectral_summary, min_intervals=128)
_fragmentation = partial(Measure, function=nonlinear.fragmentation, source="Costa et al. 2017")
_poincare = partial(_skewed, function=hrv.poincare, source="Brennan et al. 2001")
_capacity = partial(Measure, function=hrv.capacities, source="Bauer et al. 2006")
_dfa = partial(Measure, source="Peng et al. 1995")
_optional = partial(Measure, in_studies=False)
# The usual five-minute recording has fewer than 512 beats, and still has these.
_dynamics = partial(
    _optional,
    function=_dynamics_summary,
    min_intervals=200,
    source="Giuliani and Colosimo 1997",
    is_random=True,
)
_lzw = partial(_optional, function=_lzw_summary, min_intervals=2, source="Kyselova et al.")
_entropy = partial(
    _optional,
    function=block_entropy.entropy_summary,
    min_intervals=block_entropy.MIN_INTERVALS,
    source="Karamanos et al. 2004",
)
_LEAST = spectrum.MIN_INTERVALS.items()

# The order is that of the columns, so a new measure goes last.
MEASURES = {
    "normal_intervals": _optional("normal intervals", "", len, 0),
    "mean_rr_ms": Measure(
        "mean RR interval", "ms", lambda r: r.ms.mean(), restates="heart_rate_bpm"
    ),
    "sdnn_ms": _skewed("SDNN", "ms", lambda recording: recording.ms.std(ddof=1)),
    "rmssd_ms": _skewed("RMSSD", "ms", hrv.rmssd),
    "dfa_alpha1": _dfa("DFA α1", "", partial(nonlinear.dfa, boxes=nonlinear.SHORT_BOXES), 32),
    "dfa_alpha2": _dfa("DFA α2", "", partial(nonlinear.dfa, boxes=nonlinear.LONG_BOXES), 128),
    **{
        f"{band}_ms2": _spectral(f"{band.upper()} power", "ms²", min_intervals=least, log_offset=0)
        for band, least in _LEAST
    },
    **{
        f"{band}_pct": _spectral(f"{band.upper()} power", "%", min_intervals=200, in_studies=False)
        for band in BANDS
    },
    "pc1_pct": _dynamics("variance explained by component 1", "%"),
    "rec_pct": _dynamics("recurrence, REC", "%", log_offset=0),
    "det_pct": _dynamics("determinism, DET", "%"),
    "line_entropy_bits": _dynamics("entropy of line lengths", "bits"),
    "longest_line": _dynamics("longest line", "", log_offset=0),
    "trend": _dynamics("trend", ""),
    "shuffled_rec_pct": _dynamics("recurrence after shuffling, REC", "%"),
    "shuffled_det_pct": _dynamics("determinism after shuffling, DET", "%"),
    "states_explain_pct": _dynamics("variance explained by the states", "%"),
    "stay_pct": _dynamics("beats that stay in their state", "%"),
    "moves_to_neighbours_pct": _dynamics("moves to a neighbouring state", "%"),
    "lzw_ratio": _lzw("LZW compression ratio", ""),
    "lzw_step_ms": _lzw("LZW grid step", "ms"),
    **{
        f"h{n}_{coding}_pct": _entropy(f"entropy of blocks of {n}, coding {coding}", "%")
        for coding in ("median", "equal10")
        for n in (1, 5, 10)
    },
    "stretch_intervals": _entropy("intervals in the steadiest stretch", ""),
    "stationary": _entropy("stationary", ""),
    "mean_drift": _entropy("drift of the mean", ""),
    "autocorrelation_drift": _entropy("drift of the autocorrelation", ""),
    "pnn50_pct": Measure("pNN50", "%", hrv.pnn50, 2, log_offset=1),
    "lf_hf": _spectral("LF/HF", "", log_offset=0),
    "sample_entropy": Measure("sample entropy", "", _entropies, 4, "Richman and Moorman 2000"),
    "multiscale_entropy": Measure("multiscale entropy", "", _entropies, 250, "Costa et al. 2002"),
    "heart_rate_bpm": Measure("heart rate", "bpm", lambda recording: 60_000 / recording.ms.mean()),
    **{
        f"ln_{band}": _spectral(
            f"ln {band.upper()} power", "ln ms²", min_intervals=least, is_tested=False
        )
        for band, least in _LEAST
    },
    "lf_nu": _spectral("normalised LF power", "n.u.", restates="lf_hf"),
    "hf_nu": _spectral("normalised HF power", "n.u.", restates="lf_hf"),
    "sd1_ms": _poincare("SD1", "ms", restates="rmssd_ms"),
    "sd2_ms": _poincare("SD2", "ms", restates="sdnn_ms"),
    **{
        f"symbolic_{count}v_pct": Measure(
            f"{count}V words", "%", nonlinear.symbolic_dynamics, 50, "Porta et al. 2001"
        )
        for count in range(3)
    },
    "dc_ms": _capacity("deceleration capacity", "ms", min_intervals=50),
    "ac_ms": _capacity("acceleration capacity", "ms", min_intervals=50),
    "pip_pct": _fragmentation("fragmentation PIP", "%", min_intervals=50),
    "ials": _fragmentation("fragmentation IALS", "", min_intervals=50, restates="pip_pct"),
    "pss_pct": _fragmentation("fragmentation PSS", "%", min_intervals=50),
    "pas_pct": _fragmentation("fragmentation PAS", "%", min_intervals=50, log_offset=1),
    "lz_complexity": Measure("LZ complexity", "", nonlinear.lz_complexity, 100, "Aboy et al. 2006"),
}
HRV_MODEL = ["mean_rr_ms", "sdnn_ms", "rmssd_ms", "dfa_alpha1", "dfa_alpha2"]
"""The measures of the model that the distance is compared with."""
STUDY_MEASURES = [name for name, measure in MEASURES.items() if measure.in_studies]
BEST_KNOWN = ["heart_rate_bpm", "sdnn_ms", "rmssd_ms"]
_FIRST_ROWS = [
    "heart_rate_bpm", "mean_rr_ms", "sdnn_ms", "rmssd_ms", "pnn50_pct", "vlf_ms2", "lf_ms2",
    "hf_ms2", "lf_nu", "hf_nu", "lf_hf", "sd1_ms", "sd2_ms",
]  # fmt: skip
TESTED_MEASURES = [n for n in dict.fromkeys(_FIRST_ROWS + STUDY_MEASURES) if MEASURES[n].is_tested]
"""The rows of feature_tests.tsv, in the order in which manuscripts list them."""


def on_test_scales(table: pd.DataFrame, names: Sequence[str] = TESTED_MEASURES) -> Floats:
    """Return these columns of a table of measures, each on the scale of its tests."""
    return np.column_stack([MEASURES[n].on_test_scale(table[n].to_numpy(float)) for n in names])


def any_spectral(names: Iterable[str]) -> bool:
    """Return whether any of these measures depends on the frequency bands."""
    return any(MEASURES[name].is_spectral for name in names)


def equivalents(names: Iterable[str]) -> list[str]:
    """List the measures that say nearly the same as any of these, themselves included."""
    meanings = {MEASURES[name].restates or name for name in names if name in MEASURES}
    return [name for name, measure in MEASURES.items() if (measure.restates or name) in meanings]


def leading_measures(tests: pd.DataFrame, strength: str = "effect_size") -> list[str]:
    """Order a table's measures for a summary: the best known, and then the strongest."""
    ranked = tests.assign(size=-tests[strength].abs()).sort_values(["p_adjusted", "size"])
    names = [name for name in ranked["feature"] if not MEASURES[name].restates]
    first = [name for name in BEST_KNOWN if name in names]
    return list(dict.fromkeys(first + names or ranked["feature"]))


def measure_recording(
    recording: Recording,
    names: Iterable[str],
    rng: RandomStreams,
    edges: Sequence[float] = HUMAN_EDGES,
) -> dict[str, Any]:
    """Compute the named measures. Each is NaN if the recording is too short or too regular."""
    results: dict[object, Any] = {}
    values = dict.fromkeys(names, np.nan)
    for name in values:
        measure = MEASURES[name]
        if len(recording) < measure.min_intervals:
            continue
        if (function := measure.function) not in results:
            further = [rng] if measure.is_random else [edges] if measure.is_spectral else []
            results[function] = function(recording, *further)
        result = results[function]
        value = result.get(name, np.nan) if isinstance(result, Mapping) else result
        values[name] = value.item() if isinstance(value, np.generic) else value
    return values
