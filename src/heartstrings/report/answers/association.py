"""Whether the distances go with the groups, or with an outcome: the test of association."""

import pandas as pd

from heartstrings.experiments.measuring import Measuring
from heartstrings.report.analysed import Analysed
from heartstrings.report.answers.answer import (
    HOW_SURE,
    LEAST_PERMUTATIONS,
    LEVEL,
    WHAT_ELSE,
    Answer,
    Tone,
    not_told_apart,
    on_recordings,
    who,
)
from heartstrings.report.phrases import joined, p_text, small_percent
from heartstrings.tables import by_variant


def association_answer(analysed: Analysed, experiment: Measuring) -> Answer:
    """For an experiment that classifies nobody."""
    term, p_value = experiment.tested_term, association_p(analysed, experiment)
    is_found = p_value is not None and p_value <= LEVEL
    if p_value is None:
        verdict = "The test of association gives no answer."
    elif term != "group":
        verdict = f"The distances {'go' if is_found else 'are not shown to go'} with {term}."
    elif not is_found and "clades" in analysed.tables and analysed.holds != "beats":
        verdict = "The groups cannot be told apart by the test of association."  # the tree may
    else:
        verdict = "The groups differ." if is_found else not_told_apart(analysed)
    if is_found:
        sure = ["Had there been no link, at most 1 study in 20 would have found as much."]
        others = [*on_spread(analysed), _on_covariates(experiment), *on_recordings(analysed)]
    else:
        sure, others = ["This does not show that there is no link: more data may find one."], []
        sure += on_spread(analysed)
    points = {HOW_SURE: [*sure, "Nobody was classified."], WHAT_ELSE: others}
    points["Other settings"] = [
        f"With {variant}, {p_text(rows['p_value'].iloc[0])}."
        for variant, rows in by_variant(analysed.tables["association"]).items()
        if variant and pd.notna(rows["p_value"].iloc[0])
    ]
    tone: Tone = "found" if is_found else "none"
    return Answer(verdict, tone, on_association(analysed, experiment), who(analysed) | points)


def association_p(analysed: Analysed, experiment: Measuring) -> float | None:
    """Of the first variant. None where the test could not have found anything."""
    if "association" not in analysed.tables:
        return None
    p_value = analysed.tables["association"]["p_value"].iloc[0]
    is_void = pd.isna(p_value) or experiment.permutations < LEAST_PERMUTATIONS
    return None if is_void else float(p_value)


def on_association(analysed: Analysed, experiment: Measuring) -> str:
    if "association" not in analysed.tables:
        return "Only distances to the references were measured, so there is no test of association."
    share, term = analysed.tables["association"]["r_squared"].iloc[0], experiment.tested_term
    held = (
        f"With {joined(experiment.covariates)} held fixed, the" if experiment.covariates else "The"
    )
    if pd.isna(share):
        return f"There are too few records to test “{term}”, or it coincides with a covariate."
    accounts = "groups account" if term == "group" else f"column {term} accounts"
    text = f"{held} {accounts} for {small_percent(share)} of the spread in the distances"
    if (p_value := association_p(analysed, experiment)) is None:
        return f"{text}. To test that takes {LEAST_PERMUTATIONS} permutations or more."
    chance = "more than chance gives" if p_value <= LEVEL else "which chance may give as well"
    return f"{text}, {chance} ({p_text(p_value)})."


def on_spread(analysed: Analysed) -> list[str]:
    if "dispersion" not in analysed.tables:
        return []
    if not (p_value := analysed.tables["dispersion"]["p_value"].iloc[0]) <= LEVEL:
        return []
    return [
        f"The groups differ in how varied their members are ({p_text(p_value)}). By itself that "
        "can look like a difference between them, or hide one."
    ]


def _on_covariates(experiment: Measuring) -> str:
    if experiment.covariates:
        return f"Nothing but {joined(experiment.covariates)} was held fixed."
    return "Nothing else was held fixed. Name what may matter under “covariates”."
