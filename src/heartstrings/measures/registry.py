"""The registry of the measures of a single recording.

An entry here is a column of `heartstrings analyze`, of `heartstrings.features`, and of each study's
samples.tsv, which the report summarises by group under the entry's label and unit.
"""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from heartstrings.core.records import Recording
from heartstrings.measures import hrv
from heartstrings.measures.block_entropy import MIN_INTERVALS, entropy_summary
from heartstrings.measures.dynamics import RandomStreams, dynamics_summary
from heartstrings.measures.lzw import lzw_summary
from heartstrings.measures.sample_entropy import sample_entropy


class Measure(NamedTuple):
    """One column of the table of measures."""

    label: str
    unit: str
    function: Callable[..., Any]
    """The function from a recording to the value. One that serves several measures returns a dict
    by their names, and is called once."""
    min_intervals: int = 3
    """The fewest intervals that it needs. A shorter recording gets NaN."""
    is_random: bool = False
    """Whether the function also takes the experiment's random streams."""
    in_studies: bool = True
    """Whether it is in samples.tsv. Some measures are too slow for thousands of 24 h recordings."""

    @property
    def heading(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label


_optional = partial(Measure, in_studies=False)
# The usual five-minute recording has fewer than 512 beats, and still has a spectrum.
_dynamics = partial(_optional, function=dynamics_summary, min_intervals=200, is_random=True)
_entropy = partial(_optional, function=entropy_summary, min_intervals=MIN_INTERVALS)

MEASURES = {
    "normal_intervals": _optional("normal intervals", "", len, 0),
    "mean_rr_ms": Measure("mean RR interval", "ms", lambda recording: recording.ms.mean()),
    "sdnn_ms": Measure("SDNN", "ms", lambda recording: recording.ms.std(ddof=1)),
    "rmssd_ms": Measure("RMSSD", "ms", hrv.rmssd),
    "dfa_alpha1": Measure("DFA α1", "", lambda r: hrv.dfa(r.ms, hrv.SHORT_BOXES), 32),
    "dfa_alpha2": Measure("DFA α2", "", lambda r: hrv.dfa(r.ms, hrv.LONG_BOXES), 128),
    "vlf_ms2": _dynamics("very low frequency power", "ms²"),
    "lf_ms2": _dynamics("low frequency power", "ms²"),
    "hf_ms2": _dynamics("high frequency power", "ms²"),
    "vlf_pct": _dynamics("very low frequency power", "%"),
    "lf_pct": _dynamics("low frequency power", "%"),
    "hf_pct": _dynamics("high frequency power", "%"),
    "pc1_pct": _dynamics("share of component 1", "%"),
    "rec_pct": _dynamics("recurrence, REC", "%"),
    "det_pct": _dynamics("determinism, DET", "%"),
    "line_entropy_bits": _dynamics("entropy of line lengths", "bits"),
    "longest_line": _dynamics("longest line", ""),
    "trend": _dynamics("trend", ""),
    "shuffled_rec_pct": _dynamics("recurrence after shuffling, REC", "%"),
    "shuffled_det_pct": _dynamics("determinism after shuffling, DET", "%"),
    "states_explain_pct": _dynamics("explained by the states", "%"),
    "stay_pct": _dynamics("beats that stay in their state", "%"),
    "moves_to_neighbours_pct": _dynamics("moves to a neighbouring state", "%"),
    "lzw_ratio": _optional("LZW compression ratio", "", lzw_summary, 2),
    "lzw_step_ms": _optional("LZW grid step", "ms", lzw_summary, 2),
    **{
        f"h{n}_{coding}_pct": _entropy(f"entropy of blocks of {n}, coding {coding}", "%")
        for coding in ("median", "equal10")
        for n in (1, 5, 10)
    },
    "stretch_intervals": _entropy("intervals in the steadiest stretch", ""),
    "stationary": _entropy("stationary", ""),
    "mean_drift": _entropy("drift of the mean", ""),
    "autocorrelation_drift": _entropy("drift of the autocorrelation", ""),
    "pnn50_pct": _optional("pNN50", "%", hrv.pnn50, 2),
    "lf_hf": _dynamics("LF/HF", ""),
    "sample_entropy": _optional("sample entropy", "", sample_entropy, 4),
}
STUDY_MEASURES = [name for name, measure in MEASURES.items() if measure.in_studies]


def measure_recording(
    recording: Recording, names: Iterable[str], rng: RandomStreams
) -> dict[str, Any]:
    """Compute the named measures. Each is NaN if the recording is too short or too regular."""
    results: dict[object, Any] = {}
    values = dict.fromkeys(names, np.nan)
    for name in values:
        measure = MEASURES[name]
        if len(recording) < measure.min_intervals:
            continue
        if (function := measure.function) not in results:
            results[function] = (
                function(recording, rng) if measure.is_random else function(recording)
            )
        result = results[function]
        value = result.get(name, np.nan) if isinstance(result, Mapping) else result
        values[name] = value.item() if isinstance(value, np.generic) else value
    return values
