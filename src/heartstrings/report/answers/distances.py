"""The answers of experiments with a distance matrix: association, classification and tree."""

from typing import Any

import numpy as np
import pandas as pd

from heartstrings.analyses.method import DistanceExperiment
from heartstrings.io.tables import by_variant, first_variant
from heartstrings.report.answers.answer import (
    HOW_SURE,
    MIN_TESTING_PERMUTATIONS,
    WHAT_ELSE,
    Answer,
    Tone,
    negative_verdict,
    recording_caveats,
    sample_points,
    usable_p,
)
from heartstrings.report.summary import FinishedExperiment
from heartstrings.report.wording import (
    accuracy_text,
    capitalised,
    count_of,
    joined,
    p_text,
    percent,
)
from heartstrings.stats.baselines import close_controls, plain_names
from heartstrings.stats.settings import ALPHA

BY_GROUP, SIMPLER, OTHER_SETTINGS = "Correctly classified", "Simpler measures", "Other settings"

# The test of association (PERMANOVA) between the distances and the groups, or an outcome.


def association_answer(finished: FinishedExperiment, experiment: DistanceExperiment) -> Answer:
    """Return the answer of an experiment that tests association and classifies nobody."""
    term, p_value = experiment.tested_term, _association_p(finished, experiment)
    is_found = p_value is not None and p_value <= ALPHA
    if p_value is None:
        verdict = "The test of association gives no answer."
    elif term != "group":
        verdict = (
            f"The distances are {'' if is_found else 'not shown to be '}associated with {term}."
        )
    elif not is_found and "clades" in finished.tables and finished.data_type != "beats":
        verdict = "The groups cannot be told apart by the test of association."  # the tree may
    else:
        verdict = "The groups differ." if is_found else negative_verdict(finished)
    if is_found:
        sure = ["Had there been no link, at most 1 study in 20 would have found as much."]
        others = [
            *dispersion_caveats(finished),
            covariates_text(experiment),
            *recording_caveats(finished),
        ]
    else:
        sure, others = ["This does not show that there is no link: more data may find one."], []
        sure += dispersion_caveats(finished)
    points = {HOW_SURE: [*sure, "Nobody was classified."], WHAT_ELSE: others}
    points[OTHER_SETTINGS] = [
        f"With {variant}, {p_text(rows['p_value'].iloc[0])}."
        for variant, rows in by_variant(finished.tables["association"]).items()
        if variant and pd.notna(rows["p_value"].iloc[0])
    ]
    tone: Tone = "found" if is_found else "none"
    return Answer(
        verdict, tone, association_text(finished, experiment), sample_points(finished) | points
    )


def _association_p(finished: FinishedExperiment, experiment: DistanceExperiment) -> float | None:
    """Return the first variant's p-value, or None if the test could not have found anything."""
    if "association" not in finished.tables:
        return None
    p_value = finished.tables["association"]["p_value"].iloc[0]
    return usable_p(p_value, experiment.permutations)


def association_text(finished: FinishedExperiment, experiment: DistanceExperiment) -> str:
    """Give PERMANOVA's R² beside its value under chance, with the p-value."""
    if "association" not in finished.tables:
        return "Only distances to the references were measured, so there is no test of association."
    row, term = finished.tables["association"].iloc[0], experiment.tested_term
    if pd.isna(row["r_squared"]):
        return f"There are too few records to test “{term}”, or it coincides with a covariate."
    start = f"Adjusted for {joined(experiment.covariates)}, the" if experiment.covariates else "The"
    explains = "groups explain" if term == "group" else f"column {term} explains"
    share, chance = (f"{100 * row[name]:.3g} %" for name in ("r_squared", "r_squared_chance"))
    text = f"{start} {explains} {share} of the variance in the distances (R²), and chance {chance}"
    if (p_value := _association_p(finished, experiment)) is None:
        return f"{text}. To test that takes {MIN_TESTING_PERMUTATIONS} permutations or more."
    return f"{text} (PERMANOVA, {p_text(p_value)})."


def dispersion_caveats(finished: FinishedExperiment) -> list[str]:
    """Say so if the groups differ in dispersion, to which PERMANOVA is sensitive."""
    if "dispersion" not in finished.tables:
        return []
    if not (p_value := finished.tables["dispersion"]["p_value"].iloc[0]) <= ALPHA:
        return []
    return [
        f"The groups differ in how varied their members are ({p_text(p_value)}). By itself that "
        "can look like a difference between them, or hide one."
    ]


def covariates_text(experiment: DistanceExperiment) -> str:
    """Say what the test of a difference is adjusted for."""
    if experiment.covariates:
        return f"The test is adjusted for {joined(experiment.covariates)} only."
    return "The test is not adjusted for anything: name what may matter under “covariates”."


# Controls and baselines. `rows` are one classification's: the distance's, then its comparators'.


def control_sentences(finished: FinishedExperiment, rows: pd.DataFrame) -> list[str]:
    """Say how the controls do, for groups that differ."""
    chance, defining = 1 / len(finished.sizes), getattr(finished.experiment, "defining", [])
    controls, close = rows[rows["role"] == "control"], close_controls(rows)
    if controls.empty:
        return ["No control was tried, so anything else that the groups differ in could."]
    sentences, others = [], controls.drop(close.index)
    if len(close):
        sentences.append(
            f"A control does about as well as the distance, or better: {_scores_text(close)}. The "
            "distance may be seeing only that. Match the groups in it or adjust for it, or name it "
            "under “defined_by” if it defines them."
        )
    differing = others[(others["p_value"] <= ALPHA) | (others["low"] > chance)]
    if len(differing):
        sentences.append(
            f"The groups also differ in {variables_of(differing)}, which may be part of what the "
            "distance sees."
        )
    if len(rest := others.drop(differing.index)):
        sentences.append(
            f"There is no clear sign that {variables_of(rest, 'or')} alone tells them apart."
        )
    untried = [
        variable
        for variable in ("age", "sex")
        if f"{variable} alone" not in set(controls["method"]) and variable not in defining
    ]
    is_paired = getattr(finished.experiment, "repeats_as", None) == "groups"
    if untried and finished.data_type == "beats" and not is_paired:
        sentences.append(
            f"No check could be made of {joined(untried, 'or')}, which the sample sheet does not "
            "give for every group."
        )
    return [*sentences, "Nothing else was checked."]


def _baseline_sentences(rows: pd.DataFrame) -> list[str]:
    """Say how the baselines do, for groups that the distance tells apart."""
    baselines = rows[rows["role"] == "baseline"]
    if baselines.empty:
        return []
    if len(winners := baselines[baselines["baseline_wins"] == "yes"]):
        return [f"A simpler measure does clearly better: {_scores_text(winners)}."]
    if len(tied := baselines[~(baselines["lead_low"] > 0)]):
        best = tied.nlargest(1, "balanced_accuracy")
        return [f"The distance is not clearly better or worse than {_scores_text(best)}."]
    return [f"The distance is clearly better than {_scores_text(baselines)}."]


def _significant_comparators(rows: pd.DataFrame, role: str) -> pd.DataFrame:
    """Return the comparators that beat chance after Bonferroni's correction, or the distance."""
    comparators = rows[rows["role"] == role]
    return comparators[
        (comparators["p_value"] * len(comparators) <= ALPHA)
        | (comparators["baseline_wins"] == "yes")
    ]


def _comparator_points(rows: pd.DataFrame) -> dict[str, list[str]]:
    """Say how the controls and baselines do, for groups that the distance does not tell apart."""
    controls, baselines = (
        _significant_comparators(rows, "control"),
        _significant_comparators(rows, "baseline"),
    )
    points = {}
    if len(controls):
        points["Other differences"] = [f"The groups may differ in {variables_of(controls)}."]
    if len(baselines):
        points[SIMPLER] = [f"They may be told apart by {_scores_text(baselines)}."]
    elif (rows["role"] == "baseline").any():
        points[SIMPLER] = ["None is shown to tell them apart either."]
    return points


def variables_of(controls: pd.DataFrame, word: str = "and") -> str:
    """List the variables that these controls classify by."""
    return joined((method.removesuffix(" alone") for method in controls["method"]), word)


def _scores_text(rows: pd.DataFrame) -> str:
    pairs = zip(plain_names(rows), rows["balanced_accuracy"], strict=True)
    return joined(f"{name} ({percent(accuracy)})" for name, accuracy in pairs)


# Classification.


def classification_answer(finished: FinishedExperiment, experiment: DistanceExperiment) -> Answer:
    """Return the answer of a classification, from its first variant, which no result has chosen."""
    variants = by_variant(finished.tables["statistics"])
    variant, rows = next(iter(variants.items()))
    row, chance = rows.iloc[0], 1 / len(finished.sizes)
    is_found = _beats_chance(row, chance, experiment)
    association = _association_p(finished, experiment)
    differs = association is not None and association <= ALPHA
    points = sample_points(finished) | {
        BY_GROUP: [_by_group(finished, len(finished.sizes), experiment)],
        HOW_SURE: [*_how_sure(row, is_found, experiment), association_text(finished, experiment)],
    }
    if is_found or differs:
        points[WHAT_ELSE] = control_sentences(finished, rows) + recording_caveats(finished)
    points[HOW_SURE] += dispersion_caveats(finished)
    if is_found:
        verdict, tone = _positive_verdict(finished, experiment, rows)
        points[SIMPLER] = _baseline_sentences(rows)
    else:
        verdict, tone = negative_verdict(finished), "none"
        if "overall_test" in finished.tables:  # which has said whether they differ on average
            verdict = "The groups cannot be told apart one by one."
        elif differs:
            verdict = "The groups cannot be told apart one by one, but may differ on average."
            tone = "doubtful"
        points |= _comparator_points(rows)
    if "test_statistics" in finished.tables:
        tested = finished.tables["test_statistics"]
        points["On the test groups"] = [
            _accuracy_sentence(tested.iloc[0], chance, "The chosen model")
        ]
        if _beats_chance(tested.iloc[0], chance, experiment):
            points["On the test groups"] += _baseline_sentences(tested)
            if len(close := close_controls(tested)):
                points["On the test groups"].append(
                    f"There, {variables_of(close)} does about as well."
                )
    if variant:
        points[OTHER_SETTINGS] = _other_settings(variants)
    method = plain_names(rows)[0]
    method = f"With {variant}, {method}" if variant else capitalised(method)
    return Answer(verdict, tone, _accuracy_sentence(row, chance, method), points)


def _beats_chance(row: Any, chance: float, experiment: DistanceExperiment) -> bool:
    if experiment.permutations < MIN_TESTING_PERMUTATIONS:
        return bool(row["low"] > chance)
    return bool(row["p_value"] <= ALPHA and row["balanced_accuracy"] > chance)


def _positive_verdict(
    finished: FinishedExperiment, experiment: DistanceExperiment, rows: pd.DataFrame
) -> tuple[str, Tone]:
    """Return the verdict that the groups can be told apart, with any doubt that must be seen."""
    chance, tables = 1 / len(finished.sizes), finished.tables
    association = None if "overall_test" in tables else _association_p(finished, experiment)
    claim = f"{'The' if chance == 0.5 else 'At least some of the'} groups can be told apart"
    if len(close := close_controls(rows)):
        doubt = f"{variables_of(close, 'or')} alone does about as well"
    elif "test_statistics" in tables and not _beats_chance(
        tables["test_statistics"].iloc[0], chance, experiment
    ):
        doubt = "the test groups do not bear that out"
    elif experiment.covariates and association is not None and association > ALPHA:
        doubt = f"no difference is shown after adjusting for {joined(experiment.covariates)}"
    elif rows["low"].iloc[0] <= chance:
        doubt = "the evidence is weak"
    else:
        return f"{claim}.", "found"
    return f"{claim}, but {doubt}.", "doubtful"


def _accuracy_sentence(row: Any, chance: float, method: str) -> str:
    start = f"{method} correctly classifies {_fraction(row['correct'], row['tested'])}"
    if row["collapsed"] == "yes":
        return f"{start}. So low a score is an artefact of leaving subjects out, and means chance."
    accuracy = accuracy_text(row, with_p=True)
    return f"{start}: a balanced accuracy of {accuracy}, where chance level is {percent(chance)}."


def _fraction(correct: float, count: float) -> str:
    """Format "correct of count". With random references, a subject counts by its share correct."""
    return f"{round(correct, 1):,g} of {round(count):,}"


def _by_group(finished: FinishedExperiment, count: int, experiment: DistanceExperiment) -> str:
    confusion = finished.tables["confusion"][:count]
    assigned = confusion.filter(regex="^assigned_").to_numpy(float)
    shares = joined(
        f"{_fraction(row[index], row.sum())} in “{group}”"
        for index, (group, row) in enumerate(zip(confusion["group"], assigned, strict=True))
    )
    how = {
        "fixed": " The others are the references, whose groups the classifier is told.",
        "random": " These are means over random draws of references.",
    }
    balanced = "Balanced accuracy is the mean of these shares."
    if (is_assigned := assigned.any(axis=0)).sum() == 1:
        balanced = (
            f"Every record was assigned to “{confusion['group'].iloc[is_assigned.argmax()]}”."
        )
    return f"{shares}.{how.get(str(experiment.evaluation), '')} {balanced}"


def _how_sure(row: Any, is_found: bool, experiment: DistanceExperiment) -> list[str]:
    permutations, span = (
        experiment.permutations,
        f"{percent(row['low'])} and {percent(row['high'])}",
    )
    if permutations < MIN_TESTING_PERMUTATIONS:
        first = "There were too few permutations for a test, so the interval decides."
    else:
        as_extreme = round(row["p_value"] * (permutations + 1)) - 1
        first = (
            f"With the group labels shuffled at random, {as_extreme or 'none'} of {permutations} "
            f"tries did as well, so the result {'is unlikely to' if is_found else 'may'} be luck."
        )
    second = f"The true accuracy probably lies between {span}."
    if is_found:
        return [first, second]
    return [first, second, "The groups are not thereby shown to be alike."]


def _other_settings(variants: dict[str, pd.DataFrame]) -> list[str]:
    scores = (f"{name} gives {accuracy_text(rows.iloc[0])}" for name, rows in variants.items())
    return [
        f"{joined(scores)}.",
        "The answer is the first one's. The best of several is partly the luckiest.",
    ]


# Experiments without groups, and trees.


def ungrouped_answer(finished: FinishedExperiment) -> Answer:
    """Return the answer of an experiment that has no groups to compare."""
    names = [member.name for member in finished.members]
    evidence = f"There is only one {finished.noun}."
    if len(names) > 1:
        distances = finished.tables["arrays"]["distances"][0]
        later = [row[index + 1 :] for index, row in enumerate(distances[:-1])]
        first = int(np.argmin([row.min() for row in later]))
        second = first + 1 + later[first].argmin()
        evidence = (
            f"The distances between the {count_of(len(names), finished.noun)} run from "
            f"{distances[first, second]:.4g}, for {names[first]} and {names[second]}, "
            f"to {distances.max():.4g}."
        )
    return Answer("There are no groups to compare.", "none", evidence, sample_points(finished))


def tree_sentences(finished: FinishedExperiment) -> list[str]:
    """Say which clades the tree has, and its Robinson-Foulds distance to any reference tree."""
    if "clades" not in finished.tables:
        return []
    clades = first_variant(finished.tables["clades"])
    # Any tree has a branch for a single leaf, and so for all the leaves but one.
    clades = clades[clades["members"].between(2, len(finished.members) - 2)]
    sentences, names = [], "“" + clades["clade"] + "”"
    if len(present := names[clades["found"] == "yes"]):
        have = "each have their own branch" if len(present) > 1 else "has its own branch"
        sentences.append(f"{joined(present)} {have}.")
    if len(mixed := names[clades["found"] == "no"]):
        sentences.append(f"No single branch parts {joined(mixed, 'or')} from the rest.")
    summary = finished.tables["tree_summary"].iloc[0]
    if pd.notna(summary.get("robinson_foulds")):
        sentences.append(
            f"Of the {summary['most_possible']} inner branches of this tree and the reference "
            f"tree together, {summary['robinson_foulds']} are in only one of them."
        )
    return sentences
