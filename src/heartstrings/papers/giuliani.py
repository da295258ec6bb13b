"""The claims of Giuliani and Colosimo (1997).

The paper has one window of 512 beats from each subject. We take five windows, spread over each
recording, work out each number for every window, and average them.
"""

import functools
from collections.abc import Callable, Mapping
from functools import partial

import numpy as np
import pandas as pd
from scipy.special import ndtri

from heartstrings.analyses.cardiac_age.analysis import band_powers, features_of
from heartstrings.analyses.cardiac_age.settings import CardiacAge
from heartstrings.analyses.dynamics.settings import Dynamics
from heartstrings.analyses.experiment import Experiment
from heartstrings.core.arrays import Bools, Floats, Ints
from heartstrings.core.records import Recording
from heartstrings.measures.dynamics import cluster, cutoff_for, dynamics_measures, recurrence
from heartstrings.measures.settings import BANDS
from heartstrings.papers.claims import (
    CLEAN,
    Check,
    Claim,
    Evidence,
    NotRunError,
    Numbered,
    Scenario,
    TextAndResults,
    evidence_against_noise,
    permutation_control,
    published_table,
)
from heartstrings.papers.uncertainty import Target, jackknife, mean_of, number_text
from heartstrings.preprocess.selection import require_variation
from heartstrings.stats.regression import (
    cross_validate_age_model,
    fit_age_model,
    pearson,
    within_age_clusters,
)
from heartstrings.stats.surrogates import ar1_surrogate

_WINDOWS, _BEATS, _MIN_SUBJECTS = 5, 512, 6
_PAPER_SIZE = 90
_SHARES = {"pc1_pct": 57, "pc2_pct": 10, "pc3_pct": 9, "pc4_pct": 5, "pc5_pct": 4}
"""The percentage of variance that each principal component explains in the paper's Table 1."""
# The paper does not state its cutoff. Ours follows each window's SD; this is their median.
_ONE_CUTOFF = Check("with one cutoff for everyone")
Measures = dict[str, Floats]
"""The values of each measure, with a row for each subject and a column for each window."""


def _windows(scenario: Scenario[Experiment]) -> list[list[Recording]]:
    """Return each subject's windows."""
    length, cohort = scenario.cohort.experiment.length, scenario.changed(length=None).cohort
    size, windows = length if isinstance(length, int) else _BEATS, []
    if len(np.unique(cohort.subjects)) < max(len(cohort.members), _MIN_SUBJECTS):
        raise NotRunError(f"the claim needs {_MIN_SUBJECTS} subjects, with one record each")
    for name, recording in zip(cohort.names, cohort.recordings(size), strict=True):
        starts = np.linspace(0, len(recording) - size, _WINDOWS).astype(int)
        windows.append([recording.take(slice(start, start + size)) for start in starts])
        for window in windows[-1]:
            require_variation(name, window)
    return windows


@functools.cache
def _measures(scenario: Scenario[Dynamics]) -> Measures:
    return _measure_windows([window for row in _windows(scenario) for window in row], scenario)


@functools.cache
def _measures_of_noise(scenario: Scenario[Dynamics]) -> Measures:
    rng = scenario.cohort.experiment.rng("surrogates")
    noise = [ar1_surrogate(window, rng) for row in _windows(scenario) for window in row]
    return _measure_windows(noise, scenario)


def _measure_windows(windows: list[Recording], scenario: Scenario[Dynamics]) -> Measures:
    experiment = scenario.cohort.experiment.replace(components=len(_SHARES))
    table = pd.DataFrame(
        dynamics_measures(window, experiment, experiment.rng) for window in windows
    )
    table = table.reindex(columns=table.columns.union(list(_SHARES)))
    return {name: column.to_numpy(float).reshape(-1, _WINDOWS) for name, column in table.items()}


def _mean_r(first: Floats, second: Floats) -> float:
    """Return Pearson's r over the subjects, averaged over the windows."""
    first, second = (side - side.mean(axis=0) for side in np.broadcast_arrays(first, second))
    scale = np.sqrt((first**2).sum(axis=0) * (second**2).sum(axis=0))
    return float(np.mean((first * second).sum(axis=0) / np.where(scale > 0, scale, np.nan)))


# The evidence on the structure of single series, which AR(1) noise should not have.


def _against_noise(
    describe: Callable[[Measures], TextAndResults], scenario: Scenario[Dynamics]
) -> Evidence:
    return evidence_against_noise(
        describe(_measures(scenario)), describe(_measures_of_noise(scenario))
    )


def _falls_when_permuted(measures: Measures) -> TextAndResults:
    rec, det = (
        np.nan_to_num(measures[f"shuffled_{name}"]) < measures[name]
        for name in ("rec_pct", "det_pct")
    )
    share = mean_of(100 * (rec & det).mean(axis=1))
    return f"both fall in {share.value:.0f} % of windows", [share]


def _like_one_recording(
    published: Mapping[str, float], digits: int, measures: Measures
) -> TextAndResults:
    """Measure how far the paper's single recording lies from our windows, in their SDs."""

    def furthest(kept: Bools) -> float:
        pairs = ((value, measures[name][kept]) for name, value in published.items())
        return float(np.max([abs(value - ours.mean()) / ours.std() for value, ours in pairs]))

    means = ", ".join(number_text(measures[name].mean(), digits) for name in published)
    result = jackknife(furthest, len(measures["sd_ms"]))
    return f"mean {means}; paper {number_text(result.value, 1)} SD away", [result]


def _mean_share(name: str, measures: Measures) -> TextAndResults:
    share = mean_of(pd.DataFrame(measures[name]).mean(axis=1).to_numpy())
    return share.within(0, 100).text(1, " %"), [share]


def _table2(measures: Measures) -> TextAndResults:
    """Measure the mean absolute difference between our correlations and those of Table 2."""
    published = published_table("giuliani_table2").to_numpy()

    def cells(kept: Bools) -> Floats:
        bands = [measures[f"{band}_pct"][kept] for band in BANDS]
        return np.array(
            [[_mean_r(band, measures[name][kept]) for name in _SHARES] for band in bands]
        )

    gap = jackknife(lambda kept: np.abs(cells(kept) - published).mean(), len(measures["sd_ms"]))
    return f"mean absolute difference {gap.text()}", [gap]


# The evidence on age. The first group is the young, and the second the old.


def _sd_ratio(scenario: Scenario[Dynamics]) -> Evidence:
    scenario.require_groups(2)
    sd, labels = _measures(scenario)["sd_ms"].mean(axis=1), scenario.cohort.labels

    def ratio(labels: Ints, kept: Bools | slice = slice(None)) -> float:
        young, old = (sd[kept][labels[kept] == group].mean() for group in (0, 1))
        return float(old / young)

    result = jackknife(partial(ratio, labels), len(labels))
    control = permutation_control(
        ratio, result.value, scenario.label_permuter(), digits=2, is_lower=True
    )
    return Evidence(f"ratio {result.text()}", [result], control)


def _pc1_rises(scenario: Scenario[Dynamics]) -> Evidence:
    scenario.require_groups(2)
    share, labels = _measures(scenario)["pc1_pct"].mean(axis=1), scenario.cohort.labels
    young, old = (mean_of(share[labels == group]) for group in (0, 1))
    control = permutation_control(
        lambda labels: share[labels == 1].mean() - share[labels == 0].mean(),
        old.value - young.value,
        scenario.label_permuter(),
        "Increase with permuted labels",
        unit=" points",
    )
    return Evidence(f"young {young.text(0, ' %')}, old {old.text(0, ' %')}", [young, old], control)


def _ages(scenario: Scenario[Experiment]) -> Floats:
    ages = np.array([member.age for member in scenario.cohort.members])
    if np.isnan(ages).any() or not np.ptp(ages):
        raise NotRunError("the claim needs every subject's age")
    return ages


def _against_age(r: Callable[[Floats, Bools], float], scenario: Scenario[Experiment]) -> Evidence:
    """Test a correlation with age. `r` takes the ages and a mask of the subjects to keep.

    Whatever separates two distant clusters of ages has a high r, which a cohort of all ages would
    not give it. So the control keeps each subject young or old, and permutes the ages within.
    """
    ages, rng = _ages(scenario), scenario.cohort.experiment.rng("control")
    clusters, everyone = cluster(ages, 2), np.ones(len(ages), np.bool_)
    unsort = np.argsort(np.argsort(clusters, kind="stable"))
    result = jackknife(partial(r, ages), len(ages))
    control = permutation_control(
        lambda order: r(ages[order], everyone),
        result.value,
        lambda: np.lexsort((rng.random(len(ages)), clusters))[unsort],
        "r with ages permuted within the young and the old",
        2,
    )
    return Evidence(f"r = {result.within(-1, 1).text()}", [result], control)


@functools.cache
def _det(scenario: Scenario[Dynamics]) -> Floats:
    """Return each window's determinism (DET), which is 0 where nothing recurs."""
    if scenario.check is not _ONE_CUTOFF:
        return np.nan_to_num(_measures(scenario)["det_pct"])
    experiment = scenario.cohort.experiment
    series = np.array([[window.ms for window in row] for row in _windows(scenario)])
    windows, dimension = series.reshape(-1, series.shape[-1]), experiment.dimension
    cutoff = float(np.median([cutoff_for(ms, dimension, experiment.radius) for ms in windows]))
    settings = dimension, experiment.lag, cutoff, experiment.shortest_line
    det = [recurrence(ms, *settings).det_pct for ms in windows]
    return np.nan_to_num(det).reshape(-1, _WINDOWS)


def _det_and_age(scenario: Scenario[Dynamics]) -> Evidence:
    det = _det(scenario)
    return _against_age(lambda ages, kept: _mean_r(ages[kept, None], det[kept]), scenario)


def _det_over_clusters(scenario: Scenario[Dynamics]) -> Evidence:
    det, ages = _det(scenario), _ages(scenario)
    known, clusters = np.sort(ages), cluster(np.sort(ages), scenario.cohort.experiment.age_clusters)

    def r(ages: Floats, kept: Bools) -> float:
        assigned = clusters[np.searchsorted(known, ages[kept])]
        members = assigned == np.unique(assigned)[:, None]
        means = members / members.sum(axis=1, keepdims=True)
        return _mean_r(means @ ages[kept, None], means @ det[kept])

    return _against_age(r, scenario)


@functools.cache
def _features(scenario: Scenario[CardiacAge]) -> list[Floats]:
    """Return one matrix of features for each window, with a row for each subject."""
    experiment = scenario.cohort.experiment
    powers = np.array([[band_powers(w, experiment) for w in row] for row in _windows(scenario)])
    return [features_of(column, experiment.powers) for column in powers.swapaxes(0, 1)]


def _cardiac_age(scenario: Scenario[CardiacAge]) -> Evidence:
    features, count = _features(scenario), scenario.cohort.experiment.components

    def r(ages: Floats, kept: Bools) -> float:
        fitted = [fit_age_model(x[kept], ages[kept], count).predict(x[kept]) for x in features]
        return _mean_r(ages[kept, None], np.column_stack(fitted))

    return _against_age(r, scenario)


def _held_out_note(scenario: Scenario[CardiacAge]) -> str:
    ages, count = _ages(scenario), scenario.cohort.experiment.components
    predictions = [cross_validate_age_model(x, ages, count)[0] for x in _features(scenario)]
    overall, within = (
        number_text(float(np.mean([r(ages, predicted) for predicted in predictions])))
        for r in (pearson, within_age_clusters)
    )
    return (
        f"With leave-one-out cross-validation, r = {overall} overall and {within} within the young "
        f"and the old. The paper's model also used recordings after tilt. {_cohort_note(scenario)}"
    )


def _cohort_note(scenario: Scenario[Experiment]) -> str:
    """Refer to the larger cohort. The run does not read it, and so states none of its results."""
    return (
        f"This verdict applies only to these {len(scenario.cohort.members)} subjects. The larger "
        "Autonomic Aging cohort, which this run does not analyse, is a stronger test of the claim: "
        "see docs/findings.md in the heartstrings repository."
    )


# The claims.


def _series_claim(
    key: str,
    about: Numbered | None,
    statement: str,
    published: str,
    describe: Callable[[Measures], TextAndResults],
    target: Target,
    rule: str,
) -> Claim:
    measured = partial(_against_noise, describe)
    return Claim(key, about, statement, published, "dynamics", Dynamics, measured, [target], rule)


def _one_recording_claim(
    key: str,
    about: Numbered | None,
    statement: str,
    words: str,
    published: Mapping[str, float],
    digits: int,
) -> Claim:
    """Make a claim on one recording's values, with a Bonferroni limit for their number."""
    limit = round(float(ndtri(1 - 0.025 / len(published))), 1)
    rule = f"The paper's recording is not significantly over {limit:g} SD from our windows' mean."
    describe = partial(_like_one_recording, published, digits)
    return _series_claim(key, about, statement, words, describe, Target(most=limit), rule)


_R_RULE = "r is not significantly below the paper's."
CLAIMS = [
    Claim(
        "sd_ratio",
        Numbered("Figure", 1),
        "the SD of the intervals halves with age",
        "about 0.5",
        "dynamics",
        Dynamics,
        _sd_ratio,
        [Target(0.45, 0.55, _PAPER_SIZE)],
        "The ratio of the group means, old to young, is not significantly outside 0.45 to 0.55.",
        note=_cohort_note,
    ),
    _series_claim(
        "recurrence_shuffled",
        Numbered("Figure", 2),
        "shuffling destroys the recurrence structure",
        "REC and DET change sharply",
        _falls_when_permuted,
        Target(least=90),
        "The percentage of windows in which both fall is not significantly below 90 %.",
    ),
    Claim(
        "det_with_age",
        None,
        "DET increases with age",
        "r = 0.60",
        "dynamics",
        Dynamics,
        _det_and_age,
        [Target(least=0.6, size=_PAPER_SIZE)],
        _R_RULE,
        (CLEAN, _ONE_CUTOFF),
        _cohort_note,
    ),
    Claim(
        "det_over_clusters",
        None,
        "DET increases with age, over age clusters",
        "r = 0.91",
        "dynamics",
        Dynamics,
        _det_over_clusters,
        [Target(least=0.91, size=_PAPER_SIZE)],
        _R_RULE,
        (CLEAN, _ONE_CUTOFF),
        _cohort_note,
    ),
    _one_recording_claim(
        "pc1_loadings",
        Numbered("Table", 1),
        "loadings on PC1 are uniform",
        "minimum 0.68, maximum 0.79",
        {"pc1_least_loading": 0.68, "pc1_greatest_loading": 0.79},
        2,
    ),
    _one_recording_claim(
        "component_shares",
        Numbered("Table", 1),
        "variance explained by PC1 to PC5 (%)",
        "57, 10, 9, 5, 4",
        _SHARES,
        0,
    ),
    Claim(
        "pc1_with_age",
        None,
        "Variance explained by PC1 increases with age",
        "young 37 %, old 56 %",
        "dynamics",
        Dynamics,
        _pc1_rises,
        [Target(37, 37, _PAPER_SIZE / 2), Target(56, 56, _PAPER_SIZE / 2)],
        "Neither group's mean differs significantly from the paper's.",
        note=_cohort_note,
    ),
    _series_claim(
        "band_correlations",
        Numbered("Table", 2),
        "band powers correlate with the variance explained",
        "15 correlations",
        _table2,
        Target(most=0.15),
        "The mean absolute difference is not significantly above 0.15, which allows for sampling "
        "error in both cohorts.",
    ),
    _series_claim(
        "states_explain",
        Numbered("Table", 3),
        "a few states explain the variance of PC1",
        "about 95 %",
        partial(_mean_share, "states_explain_pct"),
        Target(92.5, 97.5),
        "The mean is not significantly further than 2.5 points from the paper's.",
    ),
    _one_recording_claim(
        "stays_in_state",
        Numbered("Table", 3),
        "probability of remaining in a state (%)",
        "94.9–96.6",
        {"stay_pct": 95.65},
        1,
    ),
    _series_claim(
        "neighbouring_states",
        Numbered("Table", 3),
        "transitions lead only to adjacent states",
        "100 %",
        partial(_mean_share, "moves_to_neighbours_pct"),
        Target(least=99),
        "The percentage of such transitions is not significantly below 99 %.",
    ),
    Claim(
        "cardiac_age",
        Numbered("Figure", 4),
        "cardiac age correlates with age",
        "r = 0.71",
        "cardiac_age",
        CardiacAge,
        _cardiac_age,
        [Target(least=0.71, size=_PAPER_SIZE)],
        _R_RULE,
        note=_held_out_note,
    ),
]
