"""Spectrum, principal components, recurrence and Markov states (Giuliani and Colosimo 1997)."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from heartstrings.analyses.bands import mean_rr_ms, warn_of_bands
from heartstrings.analyses.cohort import Cohort, Results
from heartstrings.analyses.dynamics.settings import Dynamics
from heartstrings.core.records import Recording
from heartstrings.measures.dynamics import (
    cluster_means,
    cutoff_for,
    diagonal_lines,
    dynamics_measures,
    embed,
    markov,
    pieces,
    principal_components,
    shuffled_surrogate,
)
from heartstrings.measures.registry import MEASURES
from heartstrings.measures.settings import BANDS
from heartstrings.measures.spectrum import periodograms
from heartstrings.preprocess.selection import require_variation
from heartstrings.stats.differences import group_differences, with_log_tests
from heartstrings.stats.regression import over_age_clusters, pearson, within_age_clusters

_MAX_DEFAULT_EXAMPLES = 4
_MAX_PLOTTED_ROWS = 1024


def run(cohort: Cohort[Dynamics]) -> Results:
    """Measure each recording, compare the groups, and tabulate the examples in detail."""
    experiment, members = cohort.experiment, cohort.members
    recordings = cohort.recordings(experiment.min_intervals)
    indices = _example_indices(cohort)
    rows, kept, means_ms = [], {}, []
    for index, (member, recording) in enumerate(zip(members, recordings, strict=True)):
        require_variation(member.name, recording)
        identity = {"record": member.name, "group": member.group, "age": member.age}
        rows.append(identity | dynamics_measures(recording, experiment, experiment.rng))
        means_ms.append((member.name, mean_rr_ms(recording)))
        if index in indices:
            kept[index] = recording
    warn_of_bands(experiment, means_ms)
    measures = pd.DataFrame(rows)
    examples = {members[index].name: kept[index] for index in indices}
    by_example = {name: _example_tables(cohort, recording) for name, recording in examples.items()}
    stacked = {
        role: pd.concat({name: by_example[name][role] for name in examples}, names=["record"])
        .reset_index("record")
        .reset_index(drop=True)
        for role in next(iter(by_example.values()))
    }
    compared = measures.drop(columns=["record", "group", "age"]).filter(regex="^(?!shuffled_)")
    return stacked | {
        "differences": _differences(cohort, compared),
        "measures": measures,
        "summary": _summary(measures),
        "bands": _bands(measures, experiment),
        "age": _against_age(measures, experiment),
    }


def _differences(cohort: Cohort[Dynamics], measures: pd.DataFrame) -> pd.DataFrame:
    """Compare the groups in each measure, on a log scale if it is skewed."""
    known = MEASURES | {"sd_ms": MEASURES["sdnn_ms"]}
    logarithms = {
        name: known[name].on_test_scale(values.to_numpy(float))
        for name, values in measures.items()
        if name in known and known[name].log_offset is not None
    }
    plain, skewed = (
        group_differences(table, cohort.groups, cohort.labels, cohort.subjects)
        for table in (measures, pd.DataFrame(logarithms))
    )
    return with_log_tests(plain, skewed)


def _example_indices(cohort: Cohort[Dynamics]) -> list[int]:
    if names := cohort.experiment.examples:
        return [cohort.example_index(name) for name in names]
    firsts: list[int] = np.unique(cohort.labels, return_index=True)[1].tolist()
    return firsts[:_MAX_DEFAULT_EXAMPLES]


def _component_names(experiment: Dynamics) -> list[str]:
    return [f"PC{n + 1}" for n in range(min(experiment.components, experiment.dimension))]


def _example_tables(cohort: Cohort[Dynamics], recording: Recording) -> dict[str, pd.DataFrame]:
    experiment, ms = cohort.experiment, recording.ms
    first_piece = pieces(recording, experiment)[0]
    rows = embed(first_piece.ms, experiment.dimension, experiment.lag)
    components, names = principal_components(rows), _component_names(experiment)
    cells = np.vstack([components.loadings, 100 * components.explained])[:, : len(names)]
    loadings = pd.DataFrame(cells.round(3), columns=names)
    loadings.insert(0, "row", [*(f"column {n + 1}" for n in range(rows.shape[1])), "variance %"])
    chain = markov(components.scores(rows)[:, 0], experiment.states)
    states = {
        "state": np.arange(len(chain.counts)) + 1,
        "mean_rr_ms": cluster_means(rows.mean(axis=1), chain.states).round(1),
        "visits": np.bincount(chain.states),
    }
    transitions = {f"to_{n}": column.round(3) for n, column in enumerate(chain.transitions.T, 1)}
    following = np.append(np.where(recording.follows[1:], ms[1:], np.nan), np.nan)
    hz, density = periodograms(ms, experiment.window).density()
    return {
        "loadings": loadings,
        "transitions": pd.DataFrame(states | transitions),
        "series": pd.DataFrame({"beat": np.arange(len(ms)) + 1, "rr_ms": ms, "next_ms": following}),
        "density": pd.DataFrame({"hz": hz, "ms2_per_hz": density}),
        "lines": pd.DataFrame(
            _recurrence_lines(cohort, first_piece),
            columns=["series", "rows", "row", "column", "length"],
        ),
    }


def _recurrence_lines(cohort: Cohort[Dynamics], recording: Recording) -> Iterator[tuple[Any, ...]]:
    """Yield the lines of the recurrence plots of a series and of its shuffled surrogate.

    They cover the upper triangle, with the main diagonal.
    """
    dimension, lag = cohort.experiment.dimension, cohort.experiment.lag
    cutoff = cutoff_for(recording.ms, dimension, cohort.experiment.radius)
    span = (dimension - 1) * lag
    rows = min(len(recording) - span, _MAX_PLOTTED_ROWS)
    for name, series in (
        ("original", recording.ms),
        ("shuffled", shuffled_surrogate(recording, cohort.experiment.rng)),
    ):
        yield name, rows, 0, 0, rows
        for offset, starts, lengths in diagonal_lines(
            series[: rows + span], dimension, lag, cutoff
        ):
            for start, length in zip(starts.tolist(), lengths.tolist(), strict=True):
                yield name, rows, start, start + offset, length


def _summary(measures: pd.DataFrame) -> pd.DataFrame:
    long = measures.drop(columns="record").melt("group", var_name="measure")
    values = long.groupby(["measure", "group"], sort=False)["value"]
    return values.agg(recordings="count", mean="mean", sd="std").reset_index()


def _bands(measures: pd.DataFrame, experiment: Dynamics) -> pd.DataFrame:
    """Correlate each band's relative power with the variance that each component explains."""

    def r(band: str, component: str) -> float:
        return pearson(*(measures[f"{name.lower()}_pct"].to_numpy() for name in (band, component)))

    names = _component_names(experiment)
    rows = [{"band": band.upper()} | {name: r(band, name) for name in names} for band in BANDS]
    return pd.DataFrame(rows).round(3)


def _against_age(measures: pd.DataFrame, experiment: Dynamics) -> pd.DataFrame:
    """Correlate each measure with age: overall, within age clusters, and over their means."""
    ages = measures["age"].to_numpy()
    rows = []
    names = measures.columns.drop(["record", "group", "age"]) if any(ages >= 0) else []
    for name in names:
        values = measures[name].to_numpy(float)
        known = int(np.isfinite(ages + values).sum())
        over = over_age_clusters(ages, values, experiment.age_clusters)
        rows.append((name, known, pearson(ages, values), within_age_clusters(ages, values), over))
    columns = ["measure", "recordings", "r", "r_within_clusters", "r_over_clusters"]
    return pd.DataFrame(rows, columns=columns).round(3)
