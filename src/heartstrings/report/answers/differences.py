"""The answer of a study: whether the groups differ, in what, and how well subjects are placed."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from heartstrings.analyses.compare.settings import Compare
from heartstrings.analyses.variables import ARTEFACTS, HEART_RATE
from heartstrings.io.tables import by_variant, first_variant
from heartstrings.measures.registry import MEASURES, leading_measures
from heartstrings.report.answers.answer import (
    MIN_TESTING_PERMUTATIONS,
    WHAT_ELSE,
    Answer,
    Tone,
    has_small_group,
    recording_caveats,
    sample_points,
    usable_p,
)
from heartstrings.report.answers.distances import (
    BY_GROUP,
    OTHER_SETTINGS,
    SIMPLER,
    association_text,
    classification_answer,
    control_sentences,
    covariates_text,
    dispersion_caveats,
    variables_of,
)
from heartstrings.report.answers.repeats import leads_with_changes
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
from heartstrings.stats import ridge
from heartstrings.stats.settings import ALPHA

_NAMED_MEASURES, _MIN_AXIS_CORRELATION, _FEW_ARTEFACTS = 4, 0.5, 0.01


def difference_answer(finished: FinishedExperiment, experiment: Compare) -> Answer:
    """Return the answer of the one test, from the first variant, which no result has chosen."""
    tests = first_variant(finished.tables["overall_test"])
    p_value, parts = tests["p_value"].iloc[0], _part_p_values(tests)
    is_void = usable_p(p_value, experiment.permutations) is None
    is_found = not is_void and p_value <= ALPHA
    verdict, tone = _verdict(finished, experiment, None if is_void else p_value)
    measures, patterns = (_significant(finished, role) for role in ("feature_tests", "patterns"))
    points = sample_points(finished)
    if is_void:
        evidence = _why_void(experiment)
    elif is_found:
        evidence = _directions(finished, experiment, measures)
        if evidence and experiment.covariates and not experiment.outcome:
            evidence += " The directions are adjusted, and the values are not."
        sentences = _pattern_sentences(finished, experiment, patterns)
        if len(patterns) and len(measures) < _NAMED_MEASURES:
            evidence = f"{evidence} {sentences.pop(1)}".strip()
        points |= {"Measures": _measure_sentences(finished, measures), "Patterns": sentences}
        evidence = evidence or _distance_alone(finished)
    else:
        evidence = "That does not show that there is none: more subjects may find one."
        points["Measures"] = _unconfirmed(finished, measures, patterns)
    if not is_void:
        permutations = count_of(experiment.permutations, "permutation")
        points["The test"] = [f"One test, with {permutations}, covers {joined(parts)}."]
        if sum(finished.sizes.values()) > len({member.subject for member in finished.members}):
            points["The test"].append("A subject in several groups is compared with itself.")
    points["The distance"] = [association_text(finished, experiment)]
    points["The distance"] += _axis_sentences(finished) if is_found else []
    placing, others = _single_subjects(finished, experiment)
    points |= others
    points["Does it add to HRV?"] = _added_value(finished, experiment)
    if is_found:
        points[WHAT_ELSE] = _alternatives(finished, experiment)
    points[OTHER_SETTINGS] = [
        f"With {variant}, {p_text(rows['p_value'].iloc[0])}."
        for variant, rows in by_variant(finished.tables["overall_test"]).items()
        if variant and not is_void and pd.notna(rows["p_value"].iloc[0])
    ] + points.pop(OTHER_SETTINGS, [])
    return Answer(verdict, tone, evidence, points, placing)


def _part_p_values(tests: pd.DataFrame) -> list[str]:
    nouns = {"patterns": "pattern", "measures": "HRV measure"}
    return [
        f"{count_of(row.variables, nouns[row.test]) if row.test in nouns else 'the distance'} "
        f"({p_text(row.p_value)})"
        for row in tests[1:].dropna(subset="p_value").itertuples()
    ]


def _verdict(
    finished: FinishedExperiment, experiment: Compare, p_value: float | None
) -> tuple[str, Tone]:
    groups, records = joined(f"“{name}”" for name in finished.sizes), f"{finished.noun}s"
    if p_value is None:
        return f"No test could be made of {experiment.outcome or f'the groups {groups}'}.", "none"
    adjusted = f", adjusted for {joined(experiment.covariates)}" if experiment.covariates else ""
    result = f"{adjusted} ({p_text(p_value)})"
    if experiment.outcome:
        if p_value <= ALPHA:
            return f"The {records} are associated with {experiment.outcome}{result}.", "found"
        return f"No association with {experiment.outcome} is shown{result}.", "none"
    if p_value > ALPHA:
        few = ", with so few in a group" if has_small_group(finished) else ""
        return f"No difference is shown between the groups {groups}{result}{few}.", "none"
    if experiment.repeats_as == "groups" and leads_with_changes(finished):
        result = f" within subjects{result}"
    if doubts := list(_doubts(finished, experiment)):
        return f"The groups {groups} differ{result}, but {joined(doubts)}.", "doubtful"
    return f"The groups {groups} differ{result}.", "found"


def _why_void(experiment: Compare) -> str:
    if experiment.permutations < MIN_TESTING_PERMUTATIONS:
        return f"A test takes {MIN_TESTING_PERMUTATIONS} permutations or more."
    return f"There are too few subjects, or {experiment.tested_term} coincides with a covariate."


def _doubts(finished: FinishedExperiment, experiment: Compare) -> Iterator[str]:
    """Yield what the groups differ in besides their rhythm, and the test has not adjusted for."""
    if "statistics" in finished.tables:
        controls = first_variant(finished.tables["statistics"]).query("role == 'control'")
        # One that is weaker than the distance must also pass Bonferroni's correction.
        tests = np.where(controls.get("distance_lead", 0) > 0, len(controls), 1)
        controls = controls[controls["p_value"] * tests <= ALPHA]
        harmless = [f"{name} alone".casefold() for name in _harmless_controls(finished, experiment)]
        if len(controls := controls[~controls["method"].str.casefold().isin(harmless)]):
            yield f"they also differ in {variables_of(controls)}"
    if _has_own_datasets(finished, experiment):
        yield "each comes from its own dataset"


def _harmless_controls(finished: FinishedExperiment, experiment: Compare) -> Iterator[str]:
    """Yield the controls that are adjusted for, or are findings, or differ too little to matter."""
    yield from (HEART_RATE, *experiment.covariates)
    samples = first_variant(finished.tables["samples"])
    medians = samples.groupby("group").median(numeric_only=True)
    ratio = experiment.distance().spec.safe_length_ratio
    if "symbols" in medians and medians["symbols"].max() <= ratio * medians["symbols"].min():
        yield "length"
    if "artefact_share" in experiment.covariates or (
        "artefact_share" in medians and medians["artefact_share"].max() <= _FEW_ARTEFACTS
    ):
        yield ARTEFACTS


def _has_own_datasets(finished: FinishedExperiment, experiment: Compare) -> bool:
    return finished.data_type == "beats" and "dataset" in experiment.defining


def _alternatives(finished: FinishedExperiment, experiment: Compare) -> list[str]:
    """Say what else could explain a difference."""
    sentences = [covariates_text(experiment)]
    if "statistics" in finished.tables:
        sentences += control_sentences(finished, first_variant(finished.tables["statistics"]))
    if _has_own_datasets(finished, experiment):
        sentences.append(
            "Whatever differs between the datasets, such as the recorder or the detection of "
            "beats, cannot be told from a difference between the groups."
        )
    if HEART_RATE in experiment.defining:
        sentences.append("The segments were chosen by heart rate, so it differs by design.")
    return [*sentences, *dispersion_caveats(finished), *recording_caveats(finished)]


# In what, and in which direction.


def _significant(finished: FinishedExperiment, role: str) -> pd.DataFrame:
    if role not in finished.tables:
        return pd.DataFrame()
    table = first_variant(finished.tables[role])
    return table[table["p_adjusted"] <= ALPHA]


def _leading_rows(measures: pd.DataFrame) -> list[Any]:
    rows = measures.set_index("feature", drop=False)
    return [rows.loc[name] for name in leading_measures(measures)[:_NAMED_MEASURES]]


def _directions(finished: FinishedExperiment, experiment: Compare, measures: pd.DataFrame) -> str:
    """Say which way the leading measures differ, with each group's typical value."""
    if measures.empty:
        return ""
    rows, groups = _leading_rows(measures), list(finished.sizes)
    if experiment.outcome:
        changes = (
            f"{MEASURES[row.feature].label} {'rises' if row.effect_size > 0 else 'falls'}"
            for row in rows
        )
        return f"With higher {experiment.outcome}, {joined(changes)}."
    if len(groups) > 2:
        highest = (
            f"{MEASURES[row.feature].label} is highest in “{row.highest_in}” "
            f"({_typical(row, [row.highest_in])})"
            for row in rows
        )
        return f"Among them, {joined(highest)}."
    changes = (
        f"{MEASURES[row.feature].label} is {_comparative(row, groups)} ({_typical(row, groups)})"
        for row in rows
    )
    return f"In “{groups[0]}”, compared with “{groups[1]}”, {joined(changes)}."


def _comparative(row: Any, groups: list[str]) -> str:
    if all(row[f"mean_{group}"] < 0 for group in groups):  # as acceleration capacity is
        return "less negative" if row.effect_size > 0 else "more negative"
    return "higher" if row.effect_size > 0 else "lower"


def _typical(row: Any, groups: list[str]) -> str:
    """Give the groups' means, or their medians if the measure is skewed."""
    centre = "median" if row["scale"] == "log" else "mean"
    values = " against ".join(number_text(row[f"{centre}_{group}"]) for group in groups)
    return f"{centre} {values} {MEASURES[row.feature].unit}".strip()


def _measure_sentences(finished: FinishedExperiment, measures: pd.DataFrame) -> list[str]:
    if "feature_tests" not in finished.tables:
        return []
    count = first_variant(finished.tables["feature_tests"])["p_adjusted"].count()
    share = f"{len(measures) or 'None'} of {count} {'are' if len(measures) > 1 else 'is'}"
    sentences = [f"{share} significant after adjusting for their number."]
    if len(measures):
        sizes = (
            f"{MEASURES[row.feature].label} {number_text(row.effect_size, 2)} "
            f"({interval_text(row.low, row.high)}; adjusted {p_text(row.p_adjusted)})"
            for row in _leading_rows(measures)
        )
        sentences.append(f"{capitalised(measures['effect'].iloc[0])}: {', '.join(sizes)}.")
    return sentences


def _pattern_sentences(
    finished: FinishedExperiment, experiment: Compare, patterns: pd.DataFrame
) -> list[str]:
    """Count the patterns that differ, and name the strongest in each direction."""
    if "patterns" not in finished.tables:
        return []
    count = first_variant(finished.tables["patterns"])["p_adjusted"].count()
    verb = "are" if len(patterns) > 1 else "is"
    sentences = [f"Of {count_of(count, 'pattern')}, {len(patterns) or 'none'} {verb} significant."]
    directions = patterns["effect_size"] > 0 if experiment.outcome else patterns["highest_in"]
    for _, row in patterns[~directions.duplicated()][:3].iterrows():
        name = f"The word “{row.pattern}”"
        if row.description:
            name = f"The pattern “{row.description}” ({row.pattern})"
        if experiment.outcome:
            change = "more" if row.effect_size > 0 else "less"
            sentences.append(f"{name} is {change} frequent with higher {experiment.outcome}.")
        else:
            others = [row[f"frequency_{g}"] for g in finished.sizes if g != row.highest_in]
            shares = row[f"frequency_{row.highest_in}"], max(others)
            own, next_highest = (f"{number_text(100 * share)} %" for share in shares)
            most, bound = ("more", "") if len(others) == 1 else ("most", "at most ")
            sentences.append(
                f"{name} is {most} frequent in “{row.highest_in}” ({own} against "
                f"{bound}{next_highest})."
            )
    return sentences


def _distance_alone(finished: FinishedExperiment) -> str:
    if "patterns" not in finished.tables:
        return "Only the distances were given, so what differs cannot be said."
    return "The distance shows it, though no single measure or pattern does."


def _unconfirmed(
    finished: FinishedExperiment, measures: pd.DataFrame, patterns: pd.DataFrame
) -> list[str]:
    """Say what the tables show, for a study whose one test finds nothing."""
    if len(measures) or len(patterns):
        counts = [(len(measures), "measure"), (len(patterns), "pattern")]
        found = joined(count_of(count, noun) for count, noun in counts if count)
        return [f"The tables mark {found}, which the one test does not bear out."]
    if "feature_tests" not in finished.tables:
        return []
    return [
        "No measure or pattern is significant. The table's CIs show how large an effect may be."
    ]


def _axis_sentences(finished: FinishedExperiment) -> list[str]:
    """Name the measures that follow each principal coordinate."""
    if "axes" not in finished.tables:
        return []
    table, sentences = finished.tables["axes"], []
    table = table[[not MEASURES[name].restates for name in table["feature"]]]
    for number in (1, 2):
        r = table.set_index("feature")[f"axis{number}"].astype(float)
        close = r.abs()[r.abs() >= _MIN_AXIS_CORRELATION].nlargest(2).index
        names = [f"{MEASURES[name].label} (Spearman {number_text(r[name], 2)})" for name in close]
        follows = joined(names) if names else "no measure closely"
        sentences.append(f"Principal coordinate {number} follows {follows}.")
    return sentences


# Single subjects.


def _single_subjects(
    finished: FinishedExperiment, experiment: Compare
) -> tuple[str, dict[str, list[str]]]:
    """Return a sentence on how well single subjects are placed, and the points that hold it."""
    heading = "Single subjects" if finished.data_type == "beats" else f"Single {finished.noun}s"
    if experiment.outcome:
        sentence = _prediction_text(finished, experiment)
        return sentence, {heading: [sentence]}
    if not experiment.evaluation:
        return "", {}
    answer = classification_answer(finished, experiment)
    sentence, points = f"{answer.verdict} {answer.evidence}", answer.points
    others = {key: points.get(key, []) for key in (SIMPLER, OTHER_SETTINGS)}
    return sentence, {heading: [sentence, f"By group, that is {points[BY_GROUP][0]}"]} | others


def _prediction_text(finished: FinishedExperiment, experiment: Compare) -> str:
    rows = first_variant(finished.tables["outcome_accuracy"]).set_index("method")
    row, errors = rows.loc[ridge.DISTANCE], rows["mean_error"]
    if pd.isna(row["mean_error"]):
        return f"There are too few subjects to predict {experiment.outcome}."
    others = [f"the median {number_text(errors[ridge.MEDIAN])}"]
    if ridge.HRV in errors:
        others.insert(0, f"the HRV model {number_text(errors[ridge.HRV])}")
    is_clear = rows.loc[ridge.MEDIAN, "lead_low"] > 0
    return (
        f"In cross-validation, the distances predict {experiment.outcome} with a mean absolute "
        f"error of {number_text(row['mean_error'])} (r = {number_text(row['r'], 2)}, "
        f"{interval_text(row['r_low'], row['r_high'])}), against {joined(others)}. That is "
        f"{'' if is_clear else 'not '}clearly better than the median."
    )


def _added_value(finished: FinishedExperiment, experiment: Compare) -> list[str]:
    if "added_value" not in finished.tables:
        return []
    row = first_variant(finished.tables["added_value"]).iloc[0]
    if pd.isna(row["low"]):
        return []
    if experiment.outcome:
        change = f"mean error from {number_text(row['hrv'])} to {number_text(row['both'])}"
        gain = f"{number_text(row['gain'], 2)} ({interval_text(row['low'], row['high'])})"
    else:
        change = f"balanced accuracy from {percent(row['hrv'])} to {percent(row['both'])}"
        limits = interval_text(100 * row["low"], 100 * row["high"], 0)
        gain = f"{number_text(100 * row['gain'], 0)} points ({limits})"
    return [
        "Yes." if row["low"] > 0 else "Not shown.",
        f"Adding the distance to a model of five standard HRV measures takes the {change}, a gain "
        f"of {gain}.",
    ]
