"""Block entropy of a stationary stretch that is coded by level (Karamanos et al. 2004)."""

import numpy as np
import pandas as pd

from heartstrings.analyses.cohort import Cohort, Results
from heartstrings.analyses.entropy.settings import Entropy
from heartstrings.measures.block_entropy import (
    MIN_INTERVALS,
    CodedStretch,
    autocorrelation,
    block_entropies,
    code_stretch,
    coherence,
    decorrelation_time,
    entropies,
    thue_morse,
)
from heartstrings.measures.dynamics import cluster_means
from heartstrings.preprocess.segments import clock_text
from heartstrings.stats.differences import group_differences

# In cycles a beat. At 60 beats a minute these are the tops of the VLF and LF bands.
_SLOW, _FAST = 0.04, 0.15
_COHERENCE_WINDOW = 256
_PLOTTED_LAGS = 100


def run(cohort: Cohort[Entropy]) -> Results:
    """Code each recording's steadiest stretch, tabulate its entropies, and compare the groups."""
    experiment, members = cohort.experiment, cohort.members
    index = cohort.example_index(experiment.example)
    length = common_length(cohort)
    coded = [code_stretch(recording, length, experiment) for recording in cohort.recordings(length)]
    identity = pd.DataFrame({"record": cohort.names, "group": [member.group for member in members]})
    identity["among_few"] = identity.groupby("group").cumcount() < experiment.few

    def with_members(tables: list[pd.DataFrame]) -> pd.DataFrame:
        rows = pd.concat(dict(enumerate(tables))).droplevel(1)
        return identity.join(rows).reset_index(drop=True)

    table = with_members([entropies(c, experiment.longest_block) for c in coded])
    curves = _curves(table)
    checks = with_members([_stationarity(c) for c in coded])
    results = {
        "entropies": table,
        "curves": curves,
        "summary": _summary(curves),
        "differences": _differences(cohort, table),
        "stationarity": checks.drop(columns="among_few").round(3),
        "fidelity": with_members([_fidelity(c) for c in coded]).drop(columns="among_few"),
        "thue_morse": _thue_morse(),
    }
    name = members[index].name
    return results | {role: t.assign(record=name) for role, t in _example(coded[index]).items()}


def common_length(cohort: Cohort[Entropy]) -> int:
    """Return one length for all stretches, since entropy estimates grow with the blocks counted."""
    return min(cohort.experiment.stretch, *map(len, cohort.recordings(MIN_INTERVALS)))


def _stationarity(coded: CodedStretch) -> pd.DataFrame:
    row = coded.stretch._asdict()
    position = {
        "first_interval": row.pop("start") + 1,
        "time": clock_text(coded.beats, coded.beats.span[0]),
        "intervals": len(coded.beats),
    }
    ms = coded.beats.ms
    # A few stray intervals widen the range, and crowd the rest into one or two equal steps.
    return pd.DataFrame([position | row | {"range_in_sd": np.ptp(ms) / (ms.std() or np.nan)}])


def _curves(table: pd.DataFrame) -> pd.DataFrame:
    """Average the entropy curves by group, over the first few members and over all."""
    both = pd.concat([table[table["among_few"]].assign(members="few"), table.assign(members="all")])
    by_point = both.groupby(["members", "coding", "reading", "group", "n"], sort=False)
    return by_point.agg(
        recordings=("h_pct", "size"),
        h_pct=("h_pct", "mean"),
        sd_pct=("h_pct", "std"),
        ceiling_pct=("ceiling_pct", "max"),
    ).reset_index()


def _summary(curves: pd.DataFrame) -> pd.DataFrame:
    ends = curves[(curves["reading"] == "lumping") & curves["n"].isin([1, curves["n"].max()])]
    return ends.drop(columns="reading").round(1)


def _differences(cohort: Cohort[Entropy], table: pd.DataFrame) -> pd.DataFrame:
    """Compare the groups' entropies at the shortest, the middle and the longest block."""
    longest = cohort.experiment.longest_block
    chosen = table[(table["reading"] == "lumping") & table["n"].isin([1, longest // 2, longest])]
    by_point = chosen.groupby(["coding", "n"], sort=False)["h_pct"]
    measures = pd.DataFrame({f"h{n}_{coding}_pct": h.to_numpy() for (coding, n), h in by_point})
    return group_differences(measures, cohort.groups, cohort.labels, cohort.subjects)


def _coherence(coded: CodedStretch, coding: str) -> pd.DataFrame:
    # Short stretches take shorter windows: with few windows, even noise looks coherent.
    window = min(_COHERENCE_WINDOW, len(coded.beats) // 8)
    cycles, values = coherence(coded.beats.ms, coded.strings[coding], window)
    return pd.DataFrame({"coding": coding, "cycles_per_beat": cycles, "coherence": values})


def band_coherences(coded: CodedStretch, coding: str) -> tuple[float, float]:
    """Return the mean coherence of the intervals with their coding, at low and high frequencies."""
    table = _coherence(coded, coding)
    cycles, values = table["cycles_per_beat"], table["coherence"]
    return values[cycles <= _SLOW].mean(), values[cycles >= _FAST].mean()


def _fidelity(coded: CodedStretch) -> pd.DataFrame:
    """Tabulate how well each coding keeps the intervals' coherence and decorrelation time."""
    rows = []
    for coding, string in coded.strings.items():
        slow, fast = band_coherences(coded, coding)
        rows.append(
            {
                "coding": coding,
                "slow_coherence": slow,
                "fast_coherence": fast,
                "raw_decorrelation": decorrelation_time(coded.beats.ms),
                "coded_decorrelation": decorrelation_time(string),
            }
        )
    return pd.DataFrame(rows)


def _example(coded: CodedStretch) -> dict[str, pd.DataFrame]:
    ms = coded.beats.ms
    series = pd.DataFrame({"beat": np.arange(len(ms)) + 1, "rr_ms": ms})
    for coding, string in coded.strings.items():
        used = np.unique(string, return_inverse=True)[1]
        series[coding], series[f"{coding}_ms"] = string, cluster_means(ms, used)[used]
    lags = {"lag": np.arange(_PLOTTED_LAGS + 1), "raw": autocorrelation(ms, _PLOTTED_LAGS)}
    lags |= {coding: autocorrelation(s, _PLOTTED_LAGS) for coding, s in coded.strings.items()}
    return {
        "coded": series,
        "coherences": pd.concat([_coherence(coded, coding) for coding in coded.strings]),
        "autocorrelations": pd.DataFrame(lags),
    }


def _thue_morse() -> pd.DataFrame:
    by_reading = block_entropies(thue_morse(14), 16)
    nats = {f"{reading}_nats": entropy.nats for reading, entropy in by_reading.items()}
    return pd.DataFrame({"n": np.arange(1, 17)} | nats)
