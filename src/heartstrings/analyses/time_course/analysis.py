"""The kind `time_course`: each member's windows, the groups' means, and their cosinors."""

import itertools

import numpy as np
import pandas as pd

from heartstrings.analyses.cohort import Cohort, Results
from heartstrings.analyses.time_course.settings import TimeCourse
from heartstrings.analyses.time_course.windows import Windows, window_table
from heartstrings.core.notices import warn
from heartstrings.measures.registry import MEASURES, STUDY_MEASURES, TESTED_MEASURES, on_test_scales
from heartstrings.stats import cosinor
from heartstrings.stats.changes import mean_intervals
from heartstrings.stats.differences import holm_adjusted

_MAX_EXAMPLES = 4
_COEFFICIENTS, _ESTIMATES = ["mesor", "cosine", "sine"], ["mean", "low", "high"]


def run(cohort: Cohort[TimeCourse]) -> Results:
    """Measure the windows, average them by group, and fit and compare the cosinors."""
    experiment = cohort.experiment
    windows = window_table(cohort, [*STUDY_MEASURES, *experiment.measures])
    fits = _cosinors(windows, experiment)
    examples = list(map(cohort.example_index, experiment.examples))
    examples = examples or np.unique(cohort.labels, return_index=True)[1][:_MAX_EXAMPLES].tolist()
    distances = [
        Windows(cohort, cohort.members[i]).distance_table() for i in dict.fromkeys(examples)
    ]
    results = {
        "windows": windows,
        "group_means": _group_means(windows, experiment),
        "cosinor": fits.drop(columns=["cosine", "sine"]),
        "window_distances": pd.concat(distances, ignore_index=True),
    }
    if experiment.has_cosinor:
        fitted = set(fits["record"])
        if unfitted := [name for name in cohort.names if name not in fitted]:
            warn("no_cosinor", records=unfitted)
        results |= _group_tables(fits, cohort)
    return results


def middle_hours(windows: pd.DataFrame, experiment: TimeCourse) -> pd.Series:
    """Return the middle of each window, in hours since the start or since the first midnight."""
    hours = (windows["start_min"] + experiment.window_minutes / 2) / 60
    if experiment.time == "clock":
        clock_at_start = windows["clock_h"] - windows["start_min"] / 60
        hours += clock_at_start.groupby(windows["record"]).transform("first")
    return hours


def _group_means(windows: pd.DataFrame, experiment: TimeCourse) -> pd.DataFrame:
    """Average each time over a subject's recordings and days, and then over the subjects."""
    starts = windows["clock_h"] if experiment.time == "clock" else windows["start_min"] / 60
    hours = (starts + experiment.window_minutes / 120).round(6)
    hours = (hours % 24 if experiment.time == "clock" else hours).rename("time_h")
    values = pd.DataFrame(on_test_scales(windows, experiment.measures), columns=experiment.measures)
    values, tables = values.join(windows[["distance"]]), []
    for group, rows in values.groupby(windows["group"], sort=False):
        by_subject = rows.groupby([windows["subject"], hours]).mean()
        for name in values:
            wide = by_subject[name].unstack()
            table = mean_intervals(wide.to_numpy(float))[["subjects", *_ESTIMATES]]
            if name in MEASURES:
                table[_ESTIMATES] = MEASURES[name].from_test_scale(table[_ESTIMATES])
            about = pd.DataFrame({"group": group, "feature": name, "time_h": wide.columns})
            tables.append(about.join(table))
    return pd.concat(tables, ignore_index=True)


def _cosinors(windows: pd.DataFrame, experiment: TimeCourse) -> pd.DataFrame:
    """Fit each measure of each recording that is long enough, on windows that do not overlap."""
    names = list(dict.fromkeys([*TESTED_MEASURES, *experiment.measures]))
    period = experiment.period_hours
    hours, tables = middle_hours(windows, experiment), []
    for _, rows in windows.groupby("record", sort=False):
        rows = rows[:: experiment.stride]
        values = on_test_scales(rows, names)
        fits = cosinor.fit_cosinors(hours[rows.index].to_numpy(float), values, period)
        about = rows[["record", "group", "subject"]].iloc[0]
        table = pd.DataFrame({"record": about["record"], "feature": names})
        table = table.join(cosinor.parameter_table(fits, period)).assign(
            windows=np.isfinite(values).sum(axis=0),
            scale=[MEASURES[name].scale for name in names],
            time=experiment.time,
            **about[["group", "subject"]],
            cosine=fits.coefficients[:, 1],
            sine=fits.coefficients[:, 2],
        )
        tables.append(table.dropna(subset="mesor"))
    return pd.concat(tables, ignore_index=True)


def _group_tables(fits: pd.DataFrame, cohort: Cohort[TimeCourse]) -> Results:
    """Tabulate each group's cosinor, and every two compared. A subject counts once in a group."""
    experiment = cohort.experiment
    period = cohort.experiment.period_hours
    means = []
    differences = []
    for name in experiment.measures:
        about, rows = {"scale": MEASURES[name].scale}, fits[fits["feature"] == name]
        groups = {
            group: rows[rows["group"] == group].groupby("subject")[_COEFFICIENTS].mean()
            for group in cohort.groups
        }
        for group, table in groups.items():
            row = {"feature": name, "group": group, "subjects": len(table)}
            means.append(
                {**row, **cosinor.population_mean(table, period), **about, "time": experiment.time}
            )
        for pair in itertools.combinations(groups.items(), 2):
            table = cosinor.rhythm_differences(dict(pair), period)
            differences += [{"feature": name, **row, **about} for row in table.to_dict("records")]
    results = {"group_cosinor": pd.DataFrame(means)}
    results |= {"cosinor_differences": pd.DataFrame(differences)} if differences else {}
    for table in results.values():
        adjusted = holm_adjusted(table["p_value"].to_numpy(float))
        table.insert(table.columns.get_loc("p_value") + 1, "p_holm", adjusted)
    return results
