"""The answer of a time course: how the measures move, their rhythm, and how groups differ in it."""

from typing import Any

import numpy as np
import pandas as pd

from heartstrings.analyses.time_course.settings import TimeCourse
from heartstrings.measures.registry import MEASURES
from heartstrings.preprocess.segments import clock_time
from heartstrings.report.answers.answer import (
    CONFOUNDING,
    SAMPLE,
    Answer,
    groups_text,
    recording_caveats,
    sample_points,
    significant_text,
    small_sample,
)
from heartstrings.report.answers.differences import OWN_DATASETS
from heartstrings.report.answers.distances import unadjusted_sentences
from heartstrings.report.summary import FinishedExperiment
from heartstrings.report.wording import (
    capitalised,
    count_of,
    duration_text,
    estimate_text,
    interval_text,
    joined,
    number_text,
    p_text,
    quoted,
    small_percent,
)
from heartstrings.stats.settings import ALPHA

_NAMED = 3
_PARAMETERS = {"mesor": "mesor", "amplitude": "amplitude", "acrophase_h": "acrophase"}


def time_course_answer(finished: FinishedExperiment, experiment: TimeCourse) -> Answer:
    """Answer by the groups' rhythms if they were compared, or else by the rhythm or the course."""
    tables, points = finished.tables, sample_points(finished)
    points["Windows"] = [_window_sentence(tables["windows"], experiment)]
    if "group_cosinor" not in tables or tables["cosinor"].empty:
        course = _course_sentences(tables["group_means"], experiment)
        result = f"HRV was followed in windows of {experiment.window_minutes:g} min"
        points["Cosinor"] = ["No recording covered enough of the period for a cosinor fit."]
        evidence = " ".join(course) or "No window was usable."
        return Answer("description", None, result, evidence, points)
    groups, rhythm = tables["group_cosinor"], f"{experiment.period_hours:g} h rhythm"
    first = groups[groups["feature"] == experiment.measures[0]].dropna(subset="mesor")
    fits = [_fit_text(row, len(finished.sizes) > 1) for row in first[:_NAMED].itertuples()]
    points["Single recordings"] = _recording_sentences(tables["cosinor"], experiment)
    if "cosinor_differences" in tables and tables["cosinor_differences"]["p_holm"].count():
        answer = _difference_answer(finished, rhythm)
        points = {SAMPLE: points.pop(SAMPLE), "Cosinor": fits} | points
        return answer._replace(points=points | answer.points)
    if not groups["p_holm"].count():
        result = f"A {rhythm} was fitted, but testing it in a group needs at least three subjects"
        return Answer("rhythm", None, result, " ".join(fits), points)
    if (found := groups[groups["p_holm"] <= ALPHA]).empty:
        names = joined((MEASURES[name].label for name in experiment.measures), "or")
        result = f"There was no significant {rhythm} in {names}"
    else:
        names = joined(MEASURES[name].label for name in found["feature"].unique())
        largest = p_text(found["p_holm"].max()).replace("=", "≤" if len(found) > 1 else "=")
        result = f"There was a {rhythm} in {names} (Holm-adjusted {largest})"
    return Answer("rhythm", not found.empty, result, " ".join(fits), points)


def _difference_answer(finished: FinishedExperiment, rhythm: str) -> Answer:
    table, groups = finished.tables["cosinor_differences"], capitalised(groups_text(finished))
    p = f"(smallest Holm-adjusted {p_text(table['p_holm'].min())})"
    if (found := table[table["p_holm"] <= ALPHA]).empty:
        result = f"{groups} did not differ significantly in their {rhythm} {p}"
        evidence = " ".join(map(_difference_text, table.dropna(subset="low")[:_NAMED].itertuples()))
        return Answer("difference", False, result, evidence, {}, small_sample(finished))
    parameters = joined(
        words for name, words in _PARAMETERS.items() if name in set(found["parameter"])
    )
    result = f"{groups} differed in the {parameters} of their {rhythm} {p}"
    sentences = [_difference_text(row) for row in found[: 2 * _NAMED].itertuples()]
    points = {
        "Differences": [*sentences[_NAMED:], significant_text(table["p_holm"], "test")],
        CONFOUNDING: unadjusted_sentences(finished.experiment) + recording_caveats(finished),
    }
    pairs = {(member.dataset, member.group) for member in finished.members}
    caveats = OWN_DATASETS if len(pairs) == len({dataset for dataset, _ in pairs}) else {}
    return Answer("difference", True, result, " ".join(sentences[:_NAMED]), points, caveats)


def _name_and_unit(row: Any) -> tuple[str, str]:
    """Return a measure's name and unit, on the scale on which it was fitted."""
    measure = MEASURES[row.feature]
    return (f"ln {measure.label}", "") if row.scale == "log" else (measure.label, measure.unit)


def _difference_text(row: Any) -> str:
    (name, unit), words = _name_and_unit(row), ("higher", "lower")
    if row.parameter == "acrophase_h":
        unit, words = "h", ("later", "earlier")
    if row.parameter == "mesor" and MEASURES[row.feature].log_offset == 0:
        ratio, low, high = np.exp([row.difference, row.low, row.high])
        return (
            f"For {MEASURES[row.feature].label}, the ratio of the mesor in {quoted(row.group)} to "
            f"that in {quoted(row.other)} was {ratio:.2f} ({interval_text(low, high)})."
        )
    low, high = (row.low, row.high) if row.difference > 0 else (-row.high, -row.low)
    return (
        f"The {_PARAMETERS[row.parameter]} of {name} was {words[row.difference < 0]} in "
        f"{quoted(row.group)} than in {quoted(row.other)} by "
        f"{estimate_text(abs(row.difference), low, high, unit)}."
    )


def _time_text(hours: float, is_clock: bool) -> str:
    return clock_time(hours) if is_clock else duration_text(hours).replace("-", "−")


def _fit_text(row: Any, names_group: bool) -> str:
    (name, unit), is_clock = _name_and_unit(row), row.time == "clock"
    mesor = estimate_text(row.mesor, row.mesor_low, row.mesor_high, unit)
    amplitude = estimate_text(row.amplitude, row.amplitude_low, row.amplitude_high, unit)
    peak = _time_text(row.acrophase_h, is_clock) + " after the start" * (not is_clock)
    if pd.notna(row.acrophase_low):
        limits = (_time_text(hours, is_clock) for hours in (row.acrophase_low, row.acrophase_high))
        peak += f" (95 % CI {' to '.join(limits)})"
    return capitalised(
        f"{f'in {quoted(row.group)}, ' * names_group}{name} had a mesor of {mesor}, an amplitude "
        f"of {amplitude} and an acrophase of {peak}."
    )


def _recording_sentences(fits: pd.DataFrame, experiment: TimeCourse) -> list[str]:
    name = experiment.measures[0]
    if (rows := fits[fits["feature"] == name]).empty:
        return []
    found = (rows["p_value"] <= ALPHA).sum()
    return [
        f"Allowing for autocorrelation, the rhythm of {MEASURES[name].label} was significant in "
        f"{found} of {count_of(len(rows), 'individual recording')}."
    ]


def _window_sentence(windows: pd.DataFrame, experiment: TimeCourse) -> str:
    gaps = windows["heart_rate_bpm"].isna().groupby(windows["group"], sort=False)
    text = f"Of {count_of(len(windows), 'window')} of {experiment.window_minutes:g} min"
    if not (count := gaps.sum().sum()):
        return f"{text}, all were usable."
    proportions = joined(
        small_percent(mean) + f" in {quoted(group)}" * (len(gaps) > 1)
        for group, mean in gaps.mean().items()
    )
    return f"{text}, {count:,} had too few usable beats ({proportions})."


def _course_sentences(means: pd.DataFrame, experiment: TimeCourse) -> list[str]:
    """Give the range of the first measure's mean, over the times that most subjects have."""
    measure, sentences = MEASURES[experiment.measures[0]], []
    table = means[means["feature"] == experiment.measures[0]].dropna(subset="mean")
    for group, rows in list(table.groupby("group", sort=False))[:_NAMED]:
        rows = rows[rows["subjects"] >= rows["subjects"].max() / 2].sort_values("mean")
        low, high = (
            f"{number_text(row['mean'])} {measure.unit}".strip()
            + f" at {_time_text(row['time_h'], experiment.time == 'clock')}"
            for row in (rows.iloc[0], rows.iloc[-1])
        )
        start = f"In {quoted(group)}, the" if means["group"].nunique() > 1 else "The"
        values = f"ranged from {low} to {high}" if len(rows) > 1 else f"was {low}"
        sentences.append(f"{start} mean {measure.label.removeprefix('mean ')} {values}.")
    return sentences
