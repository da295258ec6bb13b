"""The answer of a time course: how the measures move, their rhythm, and how groups differ in it."""

from typing import Any

import pandas as pd

from heartstrings.analyses.time_course.settings import TimeCourse
from heartstrings.measures.registry import MEASURES
from heartstrings.preprocess.segments import clock_time
from heartstrings.report.answers.answer import WHAT_ELSE, Answer, recording_caveats, sample_points
from heartstrings.report.summary import FinishedExperiment
from heartstrings.report.wording import (
    capitalised,
    count_of,
    interval_text,
    joined,
    number_text,
    p_text,
    percent,
)
from heartstrings.stats.settings import ALPHA

_NAMED = 3
_PARAMETERS = {"mesor": "mesor", "amplitude": "amplitude", "acrophase_h": "acrophase"}


def time_course_answer(finished: FinishedExperiment, experiment: TimeCourse) -> Answer:
    """Answer by the groups' rhythms if they were compared, or else by the rhythm or the course."""
    tables, points = finished.tables, sample_points(finished)
    points["Windows"] = _window_sentences(tables["windows"], experiment)
    if "group_cosinor" not in tables or tables["cosinor"].empty:
        course = _course_sentences(tables["group_means"], experiment)
        verdict = f"The measures were followed in windows of {experiment.window_minutes:g} min."
        points["Cosinor"] = ["None was fitted, since no recording covers enough of the period."]
        return Answer(verdict, "none", " ".join(course) or "No window is usable.", points)
    groups, rhythm = tables["group_cosinor"], f"{experiment.period_hours:g} h rhythm"
    first = groups[groups["feature"] == experiment.measures[0]].dropna(subset="mesor")
    fits = [_fit_text(row, experiment, len(finished.sizes) > 1) for row in first.itertuples()]
    points["Single recordings"] = _recording_sentences(tables["cosinor"], experiment)
    if "cosinor_differences" in tables and tables["cosinor_differences"]["p_holm"].count():
        answer = _difference_answer(finished, rhythm)
        points = {"Groups": points.pop("Groups"), "The rhythm": fits[:_NAMED]} | points
        return answer._replace(points=points | answer.points)
    if not groups["p_holm"].count():
        verdict = f"A {rhythm} was fitted, but a test of it in a group takes three subjects."
        return Answer(verdict, "none", " ".join(fits[:_NAMED]), points)
    if (found := groups[groups["p_holm"] <= ALPHA]).empty:
        verdict = f"No {rhythm} is shown in {count_of(len(experiment.measures), 'measure')}."
        return Answer(verdict, "none", " ".join(fits[:_NAMED]), points)
    names = joined(MEASURES[name].label for name in found["feature"].unique())
    largest = p_text(found["p_holm"].max()).replace("=", "≤" if len(found) > 1 else "=")
    verdict = f"There is a {rhythm} in {names} (Holm-adjusted {largest})."
    return Answer(verdict, "found", " ".join(fits[:_NAMED]), points)


def _difference_answer(finished: FinishedExperiment, rhythm: str) -> Answer:
    table = finished.tables["cosinor_differences"]
    groups, least = joined(f"“{name}”" for name in finished.sizes), table["p_holm"].min()
    result = f"(least Holm-adjusted {p_text(least)})"
    if least > ALPHA:
        verdict = f"No difference is shown between the groups {groups} in their {rhythm} {result}."
        return Answer(verdict, "none", "The table's CIs show how large one may be.", {})
    found = table[table["p_holm"] <= ALPHA]
    parameters = joined(
        words for name, words in _PARAMETERS.items() if name in set(found["parameter"])
    )
    verdict = f"The groups {groups} differ in the {parameters} of their {rhythm} {result}"
    sentences = [_difference_text(row) for row in found.itertuples()][: 2 * _NAMED]
    others = ["Nothing else that the groups may differ in, such as age, was adjusted for."]
    datasets = {(member.dataset, member.group) for member in finished.members}
    if has_own := len(datasets) == len({dataset for dataset, _ in datasets}):
        verdict += ", but each comes from its own dataset"
    count = f"Of {count_of(table['p_holm'].count(), 'test')}, {len(found)} are significant."
    points = {
        "Differences": [
            *sentences[_NAMED:],
            count if len(found) > 1 else count.replace(" are ", " is "),
        ]
    }
    points[WHAT_ELSE] = others + recording_caveats(finished)
    return Answer(
        f"{verdict}.", "doubtful" if has_own else "found", " ".join(sentences[:_NAMED]), points
    )


def _name_and_unit(row: Any) -> tuple[str, str]:
    """Return a measure's name and unit, on the scale on which it was fitted."""
    measure = MEASURES[row.feature]
    return (f"ln {measure.label}", "") if row.scale == "log" else (measure.label, measure.unit)


def _difference_text(row: Any) -> str:
    (name, unit), words = _name_and_unit(row), ("higher", "lower")
    if row.parameter == "acrophase_h":
        unit, words = "h", ("later", "earlier")
    low, high = (row.low, row.high) if row.difference > 0 else (-row.high, -row.low)
    amount = f"{number_text(abs(row.difference))} {unit}".strip()
    return (
        f"The {_PARAMETERS[row.parameter]} of {name} is {amount} {words[row.difference < 0]} in "
        f"“{row.group}” than in “{row.other}” ({interval_text(low, high, None)})."
    )


def _time_text(hours: float, is_clock: bool) -> str:
    if is_clock:
        return clock_time(hours)
    return f"{number_text(hours)} h" if abs(hours) >= 3 else f"{round(60 * hours, 1):g} min"


def _fit_text(row: Any, experiment: TimeCourse, names_group: bool) -> str:
    (name, unit), is_clock = _name_and_unit(row), row.time == "clock"

    def estimate(parameter: str) -> str:
        value, low, high = (getattr(row, f"{parameter}{end}") for end in ("", "_low", "_high"))
        return (
            f"{number_text(value)} {unit}".strip()
            + f" ({interval_text(low, high, None)})" * bool(pd.notna(low))
        )

    peak = _time_text(row.acrophase_h, is_clock) + " after the start" * (not is_clock)
    if pd.notna(row.acrophase_low):
        limits = (_time_text(hours, is_clock) for hours in (row.acrophase_low, row.acrophase_high))
        peak += f" (95 % CI {' to '.join(limits)})"
    return capitalised(
        f"{f'in “{row.group}”, ' * names_group}{name} has a mesor of {estimate('mesor')}, an "
        f"amplitude of {estimate('amplitude')}, and its acrophase at {peak}."
    )


def _recording_sentences(fits: pd.DataFrame, experiment: TimeCourse) -> list[str]:
    name = experiment.measures[0]
    if (rows := fits[fits["feature"] == name]).empty:
        return []
    found = (rows["p_value"] <= ALPHA).sum()
    return [
        f"Allowing for autocorrelation, the rhythm of {MEASURES[name].label} is significant in "
        f"{found} of {count_of(len(rows), 'recording')}, each taken alone."
    ]


def _window_sentences(windows: pd.DataFrame, experiment: TimeCourse) -> list[str]:
    gaps = windows["heart_rate_bpm"].isna().groupby(windows["group"], sort=False)
    text = f"There are {count_of(len(windows), 'window')} of {experiment.window_minutes:g} min"
    if not gaps.sum().any():
        return [f"{text}, and none is a gap."]
    shares = joined(
        percent(share) + f" in “{group}”" * (len(gaps) > 1) for group, share in gaps.mean().items()
    )
    return [
        f"{text}. Of them, {gaps.sum().sum():,} have too few usable beats and are gaps ({shares})."
    ]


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
        start = f"In “{group}”, the" if means["group"].nunique() > 1 else "The"
        values = f"ranges from {low} to {high}" if len(rows) > 1 else f"is {low}"
        sentences.append(f"{start} mean {measure.label.removeprefix('mean ')} {values}.")
    return sentences
