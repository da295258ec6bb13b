"""The claims of Giuliani and Colosimo (1997)."""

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
from heartstrings.measures.hrv import BANDS
from heartstrings.papers.claims import (
    CLEAN,
    Check,
    Claim,
    Described,
    Evidence,
    NotRunError,
    Numbered,
    Trial,
    beside_noise,
    permutation_control,
    published_table,
)
from heartstrings.papers.uncertainty import Target, jackknife, mean_of, number_text
from heartstrings.preprocess.selection import require_variation
from heartstrings.stats.permutations import autoregressive
from heartstrings.stats.regression import cross_validate, fit, pearson, within_age_clusters

# The measures of five windows, spread over each recording.
#
# The paper has one window of 512 beats from each subject. Each of our numbers is worked out in that
# way for every window, and then averaged.

WINDOWS, _BEATS, _LEAST_SUBJECTS = 5, 512, 6
SHARES = {"pc1_pct": 57, "pc2_pct": 10, "pc3_pct": 9, "pc4_pct": 5, "pc5_pct": 4}
"""Of the components in the paper's Table 1."""
Measures = dict[str, Floats]
"""By name: a row for each subject, and a column for each window."""


def windows_of(trial: Trial[Experiment]) -> list[list[Recording]]:
    length, cohort = trial.cohort.experiment.length, trial.changed(length=None).cohort
    size, windows = length if isinstance(length, int) else _BEATS, []
    if len(np.unique(cohort.subjects)) < max(len(cohort.members), _LEAST_SUBJECTS):
        raise NotRunError(f"the claim needs {_LEAST_SUBJECTS} subjects, with one record each")
    for name, recording in zip(cohort.names, cohort.recordings(size), strict=True):
        starts = np.linspace(0, len(recording) - size, WINDOWS).astype(int)
        windows.append([recording.take(slice(start, start + size)) for start in starts])
        for window in windows[-1]:
            require_variation(name, window)
    return windows


@functools.cache
def measures_of(trial: Trial[Dynamics]) -> Measures:
    return _measured([window for own in windows_of(trial) for window in own], trial)


@functools.cache
def measures_of_noise(trial: Trial[Dynamics]) -> Measures:
    rng = trial.cohort.experiment.rng("surrogates")
    return _measured([autoregressive(one, rng) for own in windows_of(trial) for one in own], trial)


def _measured(windows: list[Recording], trial: Trial[Dynamics]) -> Measures:
    experiment = trial.cohort.experiment.replace(components=len(SHARES))
    table = pd.DataFrame(
        dynamics_measures(window, experiment, experiment.rng) for window in windows
    )
    table = table.reindex(columns=table.columns.union(list(SHARES)))
    return {name: own.to_numpy(float).reshape(-1, WINDOWS) for name, own in table.items()}


def mean_r(first: Floats, second: Floats) -> float:
    """Over the subjects, for each window; and then their mean."""
    first, second = (side - side.mean(axis=0) for side in np.broadcast_arrays(first, second))
    scale = np.sqrt((first**2).sum(axis=0) * (second**2).sum(axis=0))
    return float(np.mean((first * second).sum(axis=0) / np.where(scale > 0, scale, np.nan)))


# The evidence on the structure of single series, which AR(1) noise should not have.


def against_noise(describe: Callable[[Measures], Described], trial: Trial[Dynamics]) -> Evidence:
    return beside_noise(describe(measures_of(trial)), describe(measures_of_noise(trial)))


def falls_on_shuffling(measures: Measures) -> Described:
    rec, det = (
        np.nan_to_num(measures[f"shuffled_{name}"]) < measures[name]
        for name in ("rec_pct", "det_pct")
    )
    share = mean_of(100 * (rec & det).mean(axis=1))
    return f"both fall in {share.value:.0f} % of windows", [share]


def like_one_recording(
    published: Mapping[str, float], digits: int, measures: Measures
) -> Described:
    """The paper prints one recording's values, so they are measured in SDs of single windows."""

    def furthest(kept: Bools) -> float:
        own = ((value, measures[name][kept]) for name, value in published.items())
        return float(np.max([abs(value - ours.mean()) / ours.std() for value, ours in own]))

    means = ", ".join(number_text(measures[name].mean(), digits) for name in published)
    result = jackknife(furthest, len(measures["sd_ms"]))
    return f"{means} on average; the paper lies {number_text(result.value, 1)} SD off", [result]


def mean_share(name: str, measures: Measures) -> Described:
    share = mean_of(pd.DataFrame(measures[name]).mean(axis=1).to_numpy())
    return share.within(0, 100).text(1, " %"), [share]


def table2(measures: Measures) -> Described:
    published = published_table("giuliani_table2").to_numpy()

    def cells(kept: Bools) -> Floats:
        bands = [measures[f"{band}_pct"][kept] for band in BANDS]
        return np.array([[mean_r(band, measures[name][kept]) for name in SHARES] for band in bands])

    gap = jackknife(lambda kept: np.abs(cells(kept) - published).mean(), len(measures["sd_ms"]))
    return f"the cells differ by {gap.text()} on average", [gap]


# The evidence on age. The first group is the young, and the second the old.

# The paper does not state its cutoff. Ours follows each window's SD; this is their median.
ONE_CUTOFF = Check("with one cutoff for everyone")


def half_the_sd(trial: Trial[Dynamics]) -> Evidence:
    trial.require_groups(2)
    sd, labels = measures_of(trial)["sd_ms"].mean(axis=1), trial.cohort.labels

    def ratio(labels: Ints, kept: Bools | slice = slice(None)) -> float:
        young, old = (sd[kept][labels[kept] == group].mean() for group in (0, 1))
        return float(old / young)

    ours = jackknife(partial(ratio, labels), len(labels))
    control = permutation_control(
        ratio, ours.value, trial.label_shuffler(), digits=2, is_lower=True
    )
    return Evidence(f"a ratio of {ours.text()}", [ours], control)


def pc1_rises(trial: Trial[Dynamics]) -> Evidence:
    trial.require_groups(2)
    share, labels = measures_of(trial)["pc1_pct"].mean(axis=1), trial.cohort.labels
    young, old = (mean_of(share[labels == group]) for group in (0, 1))
    control = permutation_control(
        lambda labels: share[labels == 1].mean() - share[labels == 0].mean(),
        old.value - young.value,
        trial.label_shuffler(),
        "The rise on shuffled labels",
        unit=" points",
    )
    return Evidence(f"young {young.text(0, ' %')}, old {old.text(0, ' %')}", [young, old], control)


def _ages(trial: Trial[Experiment]) -> Floats:
    ages = np.array([member.age for member in trial.cohort.members])
    if np.isnan(ages).any() or not np.ptp(ages):
        raise NotRunError("the claim needs every subject's age")
    return ages


def _against_age(r: Callable[[Floats, Bools], float], trial: Trial[Experiment]) -> Evidence:
    """`r` takes the ages and the subjects to keep.

    Whatever parts two distant clusters of ages has a high r, which a cohort of all ages would not
    give it. So the control keeps each subject young or old, and shuffles the ages within.
    """
    ages, rng = _ages(trial), trial.cohort.experiment.rng("control")
    clusters, everyone = cluster(ages, 2), np.ones(len(ages), np.bool_)
    back = np.argsort(np.argsort(clusters, kind="stable"))
    ours = jackknife(partial(r, ages), len(ages))
    control = permutation_control(
        lambda places: r(ages[places], everyone),
        ours.value,
        lambda: np.lexsort((rng.random(len(ages)), clusters))[back],
        "r with ages shuffled among the young and among the old",
        2,
    )
    return Evidence(f"r = {ours.within(-1, 1).text()}", [ours], control)


@functools.cache
def _det(trial: Trial[Dynamics]) -> Floats:
    """It is 0 where nothing recurs."""
    if trial.check is not ONE_CUTOFF:
        return np.nan_to_num(measures_of(trial)["det_pct"])
    experiment = trial.cohort.experiment
    series = np.array([[window.ms for window in own] for own in windows_of(trial)])
    windows, dimension = series.reshape(-1, series.shape[-1]), experiment.dimension
    cutoff = float(np.median([cutoff_for(ms, dimension, experiment.radius) for ms in windows]))
    settings = dimension, experiment.lag, cutoff, experiment.shortest_line
    return np.nan_to_num([recurrence(ms, *settings).det_pct for ms in windows]).reshape(-1, WINDOWS)


def det_and_age(trial: Trial[Dynamics]) -> Evidence:
    det = _det(trial)
    return _against_age(lambda ages, kept: mean_r(ages[kept, None], det[kept]), trial)


def det_over_clusters(trial: Trial[Dynamics]) -> Evidence:
    det, ages = _det(trial), _ages(trial)
    known, clusters = np.sort(ages), cluster(np.sort(ages), trial.cohort.experiment.age_clusters)

    def r(ages: Floats, kept: Bools) -> float:
        own = clusters[np.searchsorted(known, ages[kept])]
        members = own == np.unique(own)[:, None]
        means = members / members.sum(axis=1, keepdims=True)
        return mean_r(means @ ages[kept, None], means @ det[kept])

    return _against_age(r, trial)


@functools.cache
def _features(trial: Trial[CardiacAge]) -> list[Floats]:
    """For each window, a row for each subject."""
    experiment = trial.cohort.experiment
    powers = np.array([[band_powers(one, experiment) for one in own] for own in windows_of(trial)])
    return [features_of(own, experiment.powers) for own in powers.swapaxes(0, 1)]


def cardiac_age(trial: Trial[CardiacAge]) -> Evidence:
    features, count = _features(trial), trial.cohort.experiment.components

    def r(ages: Floats, kept: Bools) -> float:
        fitted = [fit(own[kept], ages[kept], count).predict(own[kept]) for own in features]
        return mean_r(ages[kept, None], np.column_stack(fitted))

    return _against_age(r, trial)


def held_out(trial: Trial[CardiacAge]) -> str:
    ages, count = _ages(trial), trial.cohort.experiment.components
    guesses = [cross_validate(own, ages, count)[0] for own in _features(trial)]
    overall, within = (
        number_text(float(np.mean([r(ages, own) for own in guesses])))
        for r in (pearson, within_age_clusters)
    )
    return (
        f"With each subject left out of the fit, r = {overall}, and {within} within the young and "
        "the old. The paper also had tilt."
    )


# What the paper says, and what would bear it out.

_SUBJECTS = 90


def _of_series(
    key: str,
    about: Numbered | None,
    statement: str,
    published: str,
    describe: Callable[[Measures], Described],
    target: Target,
    rule: str,
) -> Claim:
    measured = partial(against_noise, describe)
    return Claim(key, about, statement, published, "dynamics", Dynamics, measured, [target], rule)


def _of_one_recording(
    key: str,
    about: Numbered | None,
    statement: str,
    words: str,
    published: Mapping[str, float],
    digits: int,
) -> Claim:
    """Of several numbers one strays further, so the limit leaves 5 % for all together."""
    limit = round(float(ndtri(1 - 0.025 / len(published))), 1)
    rule = f"The paper's recording lies within {limit:g} SD of our windows, or not clearly further."
    describe = partial(like_one_recording, published, digits)
    return _of_series(key, about, statement, words, describe, Target(most=limit), rule)


_R_RULE = "r is not clearly below the paper's."
CLAIMS = [
    Claim(
        "sd_ratio",
        Numbered("Figure", 1),
        "the old have about half the standard deviation",
        "about 0.5",
        "dynamics",
        Dynamics,
        half_the_sd,
        [Target(0.45, 0.55, _SUBJECTS)],
        "The ratio of the groups' means is not clearly outside 0.45 to 0.55.",
    ),
    _of_series(
        "recurrence_shuffled",
        Numbered("Figure", 2),
        "shuffling destroys the recurrence structure",
        "REC and DET change sharply",
        falls_on_shuffling,
        Target(least=90),
        "Both fall in nine windows of ten, or not clearly fewer.",
    ),
    Claim(
        "det_with_age",
        None,
        "DET rises with age",
        "r = 0.60",
        "dynamics",
        Dynamics,
        det_and_age,
        [Target(least=0.6, size=_SUBJECTS)],
        _R_RULE,
        (CLEAN, ONE_CUTOFF),
    ),
    Claim(
        "det_over_clusters",
        None,
        "DET rises with age, over clusters of subjects",
        "r = 0.91",
        "dynamics",
        Dynamics,
        det_over_clusters,
        [Target(least=0.91, size=_SUBJECTS)],
        _R_RULE,
        (CLEAN, ONE_CUTOFF),
    ),
    _of_one_recording(
        "pc1_loadings",
        Numbered("Table", 1),
        "every column loads alike on PC1",
        "least 0.68, greatest 0.79",
        {"pc1_least_loading": 0.68, "pc1_greatest_loading": 0.79},
        2,
    ),
    _of_one_recording(
        "component_shares",
        Numbered("Table", 1),
        "the first five components' shares, in per cent",
        "57, 10, 9, 5, 4",
        SHARES,
        0,
    ),
    Claim(
        "pc1_with_age",
        None,
        "PC1's share rises with age",
        "young 37 %, old 56 %",
        "dynamics",
        Dynamics,
        pc1_rises,
        [Target(37, 37, _SUBJECTS / 2), Target(56, 56, _SUBJECTS / 2)],
        "Neither group's mean clearly differs from the paper's.",
    ),
    _of_series(
        "band_correlations",
        Numbered("Table", 2),
        "band powers correlate with the components' shares",
        "VLF with PC1 0.82, HF with PC1 −0.71, and 13 more cells",
        table2,
        Target(most=0.15),
        "The cells differ by no more than 0.15 on average, as two samples of these sizes may, or "
        "not clearly more.",
    ),
    _of_series(
        "states_explain",
        Numbered("Table", 3),
        "a few states explain PC1",
        "about 95 %",
        partial(mean_share, "states_explain_pct"),
        Target(92.5, 97.5),
        "The mean is within 2.5 points, or not clearly further.",
    ),
    _of_one_recording(
        "stays_in_state",
        Numbered("Table", 3),
        "the heart stays in its state, in per cent of beats",
        "94.9–96.6",
        {"stay_pct": 95.65},
        1,
    ),
    _of_series(
        "neighbouring_states",
        Numbered("Table", 3),
        "moves go only to neighbouring states",
        "100 % of moves",
        partial(mean_share, "moves_to_neighbours_pct"),
        Target(least=99),
        "99 % of moves do, or not clearly fewer.",
    ),
    Claim(
        "cardiac_age",
        Numbered("Figure", 4),
        "cardiac age follows age",
        "r = 0.71",
        "cardiac_age",
        CardiacAge,
        cardiac_age,
        [Target(least=0.71, size=_SUBJECTS)],
        _R_RULE,
        note=held_out,
    ),
]
