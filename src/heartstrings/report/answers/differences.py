"""The answer of a study: whether the groups differ, in what, and how they are classified."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from heartstrings.analyses.compare.settings import Compare
from heartstrings.analyses.variables import ARTEFACTS, HEART_RATE
from heartstrings.io.tables import first_variant
from heartstrings.measures.registry import BEST_KNOWN, MEASURES, leading_measures
from heartstrings.report.answers.answer import (
    CONFOUNDING,
    SENSITIVITY,
    Answer,
    recording_caveats,
    sample_points,
    significant_text,
    usable_p,
    variant_sentences,
)
from heartstrings.report.answers.classification import (
    BASELINES,
    CLASSIFICATION,
    classification_answer,
    control_sentences,
    names_of,
    with_names,
)
from heartstrings.report.answers.distances import (
    DISTANCE,
    distance_sentences,
    tested_answer,
    unadjusted_sentences,
)
from heartstrings.report.summary import FinishedExperiment
from heartstrings.report.wording import (
    capitalised,
    count_of,
    decimals_for,
    estimate_text,
    interval_text,
    joined,
    number_text,
    p_text,
    percent,
    points_text,
    quoted,
)
from heartstrings.stats import ridge
from heartstrings.stats.settings import ALPHA

MEASURES_POINT, ADDED_VALUE = "HRV measures", "Added value"
OWN_DATASETS = {"own_datasets": "each came from a different dataset"}
_NAMED_MEASURES, _MIN_AXIS_CORRELATION, _FEW_ARTEFACTS = 4, 0.5, 0.01


def difference_answer(finished: FinishedExperiment, experiment: Compare) -> Answer:
    """Return the answer of the overall test, from the first variant, which no result has chosen."""
    tests = first_variant(finished.tables["overall_test"])
    p_value = usable_p(tests["p_value"].iloc[0], experiment.permutations)
    what = "heartbeat dynamics" if finished.data_type == "beats" else f"the {finished.noun}s"
    answer, points = tested_answer(finished, experiment, p_value, what), sample_points(finished)
    measures, patterns = (_significant(finished, role) for role in ("feature_tests", "patterns"))
    points[MEASURES_POINT] = _count_sentences(finished, "feature_tests", "measure", p_value)
    points["Patterns"] = _count_sentences(finished, "patterns", "pattern", p_value)
    if answer.is_significant:
        points[MEASURES_POINT] += _effect_sentences(_leading_rows(measures))
        described = list(_pattern_sentences(finished, experiment, patterns))
        evidence = _directions(finished, experiment, measures) or "".join(described[:1])
        points["Patterns"] += described[bool(measures.empty) :]
        caveats = {} if experiment.outcome else _caveats(finished, experiment)
        answer = answer._replace(evidence=evidence or _distance_alone(finished), caveats=caveats)
    elif p_value is not None:
        answer = answer._replace(evidence=_null_evidence(finished, len(measures) + len(patterns)))
    if p_value is not None and tests["p_value"].count() > 2:
        points["Overall test"] = [_overall_sentence(tests)]
    points[DISTANCE] = distance_sentences(finished, experiment)
    points[DISTANCE] += _axis_sentences(finished) if answer.is_significant else []
    afterword, others = _single_subjects(finished, experiment)
    of_classification = others.pop(SENSITIVITY, [])
    points |= others | {ADDED_VALUE: _added_value(finished, experiment)}
    if answer.is_significant:
        points[CONFOUNDING] = _alternatives(finished, experiment)
    of_test = variant_sentences(finished.tables["overall_test"]) if p_value is not None else []
    points[SENSITIVITY] = of_test + of_classification
    return answer._replace(points=points, afterword=afterword)


def _overall_sentence(tests: pd.DataFrame) -> str:
    nouns = {"patterns": "pattern", "measures": "HRV measure"}
    parts = (
        f"{count_of(row.variables, nouns[row.test]) if row.test in nouns else 'the distances'} "
        f"({p_text(row.p_value)})"
        for row in tests[1:].dropna(subset="p_value").itertuples()
    )
    return f"The overall p-value combines the tests of {joined(parts)}."


# Confounding.


def _caveats(finished: FinishedExperiment, experiment: Compare) -> dict[str, str]:
    """Return what the groups differ in besides their rhythm, and the test has not adjusted for."""
    caveats = {}
    if "statistics" in finished.tables:
        rows = with_names(first_variant(finished.tables["statistics"]))
        controls = rows[rows["role"] == "control"]
        # One that is weaker than the distance must also pass Bonferroni's correction.
        tests = np.where(controls.get("distance_lead", 0) > 0, len(controls), 1)
        controls = controls[controls["p_value"] * tests <= ALPHA]
        harmless = [f"{name} alone".casefold() for name in _harmless_controls(finished, experiment)]
        if len(controls := controls[~controls["method"].str.casefold().isin(harmless)]):
            caveats["confounded"] = f"they also differed in {names_of(controls)}"
    return caveats | (OWN_DATASETS if _has_own_datasets(finished, experiment) else {})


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
    sentences = unadjusted_sentences(experiment)
    if "statistics" in finished.tables:
        rows = with_names(first_variant(finished.tables["statistics"]))
        sentences += control_sentences(finished, rows)
    if _has_own_datasets(finished, experiment):
        sentences.append(
            "Group was confounded with dataset, and thus with any difference in the recorder or in "
            "beat detection."
        )
    if HEART_RATE in experiment.defining:
        sentences.append("Heart rate differed by design, since it determined the segments.")
    return sentences + recording_caveats(finished)


# In what, and in which direction.


def _significant(finished: FinishedExperiment, role: str) -> pd.DataFrame:
    if role not in finished.tables:
        return pd.DataFrame()
    table = first_variant(finished.tables[role])
    return table[table["p_adjusted"] <= ALPHA]


def _count_sentences(
    finished: FinishedExperiment, role: str, noun: str, p_value: float | None
) -> list[str]:
    if role not in finished.tables or p_value is None:
        return []
    return [significant_text(first_variant(finished.tables[role])["p_adjusted"], noun)]


def _leading_rows(measures: pd.DataFrame) -> list[Any]:
    if measures.empty:
        return []
    rows = measures.set_index("feature", drop=False)
    return [rows.loc[name] for name in leading_measures(measures)[:_NAMED_MEASURES]]


def _directions(finished: FinishedExperiment, experiment: Compare, measures: pd.DataFrame) -> str:
    """Say which way the leading measures differ, with each group's typical value."""
    if not (rows := _leading_rows(measures)):
        return ""
    groups = list(finished.sizes)
    if experiment.outcome:
        changes = (f"{_comparative(row, ['all'])} {MEASURES[row.feature].label}" for row in rows)
        return f"Higher {experiment.outcome} was associated with {joined(changes)}."
    note = "; the values in brackets are unadjusted" if experiment.covariates else ""
    if len(groups) > 2:
        highest = (
            f"{MEASURES[row.feature].label} was highest in {quoted(row.highest_in)} "
            f"({_typical(row, [row.highest_in])})"
            for row in rows
        )
        return f"Among the groups, {joined(highest)}{note}."
    changes = (
        f"{_comparative(row, groups)} {MEASURES[row.feature].label} ({_typical(row, groups)})"
        for row in rows
    )
    return f"Compared with {quoted(groups[1])}, {quoted(groups[0])} had {joined(changes)}{note}."


def _comparative(row: Any, groups: list[str]) -> str:
    if all(row[f"mean_{group}"] < 0 for group in groups):  # as acceleration capacity is
        return "less negative" if row.effect_size > 0 else "more negative"
    return "higher" if row.effect_size > 0 else "lower"


def _typical(row: Any, groups: list[str]) -> str:
    """Give the groups' means, or their medians if the measure is skewed."""
    centre = "median" if row["scale"] == "log" else "mean"
    values = [row[f"{centre}_{group}"] for group in groups]
    decimals = decimals_for(*values, smallest=min(map(abs, values)))
    texts = " vs ".join(number_text(value, decimals) for value in values)
    return f"{centre} {texts} {MEASURES[row.feature].unit}".strip()


def _effect_sentences(rows: list[Any]) -> list[str]:
    """Give the effect sizes of some measures, with their CIs and adjusted p-values."""
    sizes = [
        f"{number_text(row.effect_size, 2)} for {MEASURES[row.feature].label} "
        f"({interval_text(row.low, row.high)}; adjusted {p_text(row.p_adjusted)})"
        for row in rows
    ]
    return [f"{capitalised(rows[0].effect)} was {joined(sizes)}."] if rows else []


def _pattern_sentences(
    finished: FinishedExperiment, experiment: Compare, patterns: pd.DataFrame
) -> Iterator[str]:
    """Describe the strongest significant pattern in each direction."""
    if patterns.empty:
        return
    directions = patterns["effect_size"] > 0 if experiment.outcome else patterns["highest_in"]
    for _, row in patterns[~directions.duplicated()][:3].iterrows():
        name = f"The pattern {quoted(row.pattern)}"
        if row.description:
            name = f"The pattern {quoted(row.description)} ({row.pattern})"
        p = f"adjusted {p_text(row.p_adjusted)}"
        if experiment.outcome:
            change = "more" if row.effect_size > 0 else "less"
            yield f"{name} was {change} frequent with higher {experiment.outcome} ({p})."
            continue
        others = [row[f"frequency_{g}"] for g in finished.sizes if g != row.highest_in]
        frequencies = row[f"frequency_{row.highest_in}"], max(others)
        own, other = (f"{number_text(100 * frequency)} %" for frequency in frequencies)
        most, bound = ("more", "") if len(others) == 1 else ("most", "at most ")
        values = f"{own} vs {bound}{other}; {p}"
        yield f"{name} was {most} frequent in {quoted(row.highest_in)} ({values})."


def _distance_alone(finished: FinishedExperiment) -> str:
    if "patterns" not in finished.tables:
        return "Only distances were available, so the difference cannot be characterised further."
    what = "measure or pattern" if "feature_tests" in finished.tables else "pattern"
    return f"No single {what} was significant after adjustment for multiple comparisons."


def _null_evidence(finished: FinishedExperiment, significant: int) -> str:
    """Give the best-known measures' effect sizes, whose CIs show what may have been missed."""
    sentences = []
    if "feature_tests" in finished.tables:
        table = first_variant(finished.tables["feature_tests"]).dropna(subset="effect_size")
        sentences = _effect_sentences([*table[table["feature"].isin(BEST_KNOWN)].itertuples()])
    if significant:
        sentences.append("The significant single tests should therefore be read as exploratory.")
    return " ".join(sentences)


def _axis_sentences(finished: FinishedExperiment) -> list[str]:
    """Name the measures that correlate most with each principal coordinate."""
    if "axes" not in finished.tables:
        return []
    table, sentences = finished.tables["axes"], []
    table = table[[not MEASURES[name].restates for name in table["feature"]]]
    for number, ordinal in enumerate(("first", "second"), 1):
        r = table.set_index("feature")[f"axis{number}"].astype(float)
        close = r.abs()[r.abs() >= _MIN_AXIS_CORRELATION].nlargest(2).index
        names = [
            f"{MEASURES[name].label} (Spearman's ρ = {number_text(r[name], 2)})" for name in close
        ]
        if names:
            sentences.append(
                f"The {ordinal} principal coordinate correlated most with {joined(names)}."
            )
    return sentences


# Single subjects.


def _single_subjects(
    finished: FinishedExperiment, experiment: Compare
) -> tuple[str, dict[str, list[str]]]:
    """Return a sentence on how well single subjects are predicted, and the points that hold it."""
    if experiment.outcome:
        sentence = _prediction_text(finished, experiment)
        return sentence, {"Prediction": [sentence]}
    if not experiment.evaluation:
        return "", {}
    answer = classification_answer(finished, experiment)
    points = {key: answer.points.get(key, []) for key in (CLASSIFICATION, BASELINES, SENSITIVITY)}
    points[CLASSIFICATION].insert(0, answer.evidence)
    return answer.evidence, points


def _prediction_text(finished: FinishedExperiment, experiment: Compare) -> str:
    rows = first_variant(finished.tables["outcome_accuracy"]).set_index("method")
    row, errors = rows.loc[ridge.DISTANCE], rows["mean_error"]
    if pd.isna(row["mean_error"]):
        return f"There were too few subjects to predict {experiment.outcome}."
    others = [f"{number_text(errors[ridge.MEDIAN])} for the training median"]
    if ridge.HRV in errors:
        others.insert(0, f"{number_text(errors[ridge.HRV])} for the HRV model")
    is_clear = rows.loc[ridge.MEDIAN, "lead_low"] > 0
    # Without a signal, cross-validation biases r below 0, so it would mislead there.
    r = f" (r = {number_text(row['r'], 2)}, {interval_text(row['r_low'], row['r_high'])})"
    return (
        f"In cross-validation, the distances predicted {experiment.outcome} with a mean absolute "
        f"error of {number_text(row['mean_error'])}{r if row['r'] > 0 else ''}, compared with "
        f"{joined(others)}; the improvement over the median was {'' if is_clear else 'not '}"
        "significant."
    )


def _added_value(finished: FinishedExperiment, experiment: Compare) -> list[str]:
    if "added_value" not in finished.tables:
        return []
    row = first_variant(finished.tables["added_value"]).iloc[0]
    if pd.isna(row["low"]):
        return []
    verb = "improved" if row["low"] > 0 else "did not significantly improve"
    start = f"Adding the distance to the HRV model {verb}"
    if experiment.outcome:
        errors = f"{number_text(row['hrv'])} without it and {number_text(row['both'])} with it"
        change = f"a change of {estimate_text(-row['gain'], -row['high'], -row['low'])}"
        return [f"{start} prediction: the mean absolute error was {errors}, {change}."]
    scores = f"{percent(row['hrv'])} without it and {percent(row['both'])} with it"
    gain = points_text(row["gain"], row["low"], row["high"])
    return [f"{start} classification: the balanced accuracy was {scores} ({gain})."]
