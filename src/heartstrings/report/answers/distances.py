"""The answers of experiments with a distance matrix: association, classification and tree."""

from typing import Any

import numpy as np
import pandas as pd

from heartstrings.analyses.method import DistanceExperiment
from heartstrings.io.tables import by_variant
from heartstrings.report.answers.answer import (
    ALPHA,
    HOW_SURE,
    MIN_TESTING_PERMUTATIONS,
    WHAT_ELSE,
    Answer,
    Tone,
    not_told_apart,
    on_recordings,
    who,
)
from heartstrings.report.summary import FinishedExperiment
from heartstrings.report.wording import (
    accuracy_text,
    capitalised,
    count_of,
    joined,
    p_text,
    percent,
    small_percent,
)
from heartstrings.stats.baselines import close_controls, plain_names

# Whether the distances go with the groups, or with an outcome: the test of association.


def association_answer(analysed: FinishedExperiment, experiment: DistanceExperiment) -> Answer:
    """For an experiment that classifies nobody."""
    term, p_value = experiment.tested_term, association_p(analysed, experiment)
    is_found = p_value is not None and p_value <= ALPHA
    if p_value is None:
        verdict = "The test of association gives no answer."
    elif term != "group":
        verdict = f"The distances {'go' if is_found else 'are not shown to go'} with {term}."
    elif not is_found and "clades" in analysed.tables and analysed.data_type != "beats":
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


def association_p(analysed: FinishedExperiment, experiment: DistanceExperiment) -> float | None:
    """Of the first variant. None where the test could not have found anything."""
    if "association" not in analysed.tables:
        return None
    p_value = analysed.tables["association"]["p_value"].iloc[0]
    is_void = pd.isna(p_value) or experiment.permutations < MIN_TESTING_PERMUTATIONS
    return None if is_void else float(p_value)


def on_association(analysed: FinishedExperiment, experiment: DistanceExperiment) -> str:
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
        return f"{text}. To test that takes {MIN_TESTING_PERMUTATIONS} permutations or more."
    chance = "more than chance gives" if p_value <= ALPHA else "which chance may give as well"
    return f"{text}, {chance} ({p_text(p_value)})."


def on_spread(analysed: FinishedExperiment) -> list[str]:
    if "dispersion" not in analysed.tables:
        return []
    if not (p_value := analysed.tables["dispersion"]["p_value"].iloc[0]) <= ALPHA:
        return []
    return [
        f"The groups differ in how varied their members are ({p_text(p_value)}). By itself that "
        "can look like a difference between them, or hide one."
    ]


def _on_covariates(experiment: DistanceExperiment) -> str:
    if experiment.covariates:
        return f"Nothing but {joined(experiment.covariates)} was held fixed."
    return "Nothing else was held fixed. Name what may matter under “covariates”."


# What the controls and the simpler measures say of a classification.
#
# `rows` are those of one classification: the distance's, and then its rivals'.


def on_controls(rows: pd.DataFrame, chance: float, data_type: str) -> list[str]:
    """For groups that the distance tells apart."""
    controls, close = rows[rows["role"] == "control"], close_controls(rows)
    if controls.empty:
        return ["No control was tried, so anything else that the groups differ in could."]
    sentences, others = [], controls.drop(close.index)
    if len(close):
        sentences.append(
            f"A control does about as well as the distance, or better: {_scores(close)}. The "
            "distance may be seeing only that. Unless the groups are meant to differ in it, match "
            "them in it or hold it fixed."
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
    untried = [fact for fact in ("age", "sex") if f"{fact} alone" not in set(controls["method"])]
    if untried and data_type == "beats":
        sentences.append(
            f"No check could be made of {joined(untried, 'or')}, which the sample sheet does not "
            "give for every group."
        )
    return [*sentences, "Nothing else was checked."]


def on_baselines(rows: pd.DataFrame) -> list[str]:
    """For groups that the distance tells apart."""
    baselines = rows[rows["role"] == "baseline"]
    if baselines.empty:
        return []
    if len(winners := baselines[baselines["baseline_wins"] == "yes"]):
        return [f"A simpler measure does clearly better: {_scores(winners)}."]
    if len(level := baselines[~(baselines["lead_low"] > 0)]):
        best = level.nlargest(1, "balanced_accuracy")
        return [f"The distance is not clearly better or worse than {_scores(best)}."]
    return [f"The distance is clearly better than {_scores(baselines)}."]


def those_that_tell(rows: pd.DataFrame, role: str) -> pd.DataFrame:
    """The rivals that beat chance, allowing for their number: of many, one will by luck."""
    rivals = rows[rows["role"] == role]
    return rivals[(rivals["p_value"] * len(rivals) <= ALPHA) | (rivals["baseline_wins"] == "yes")]


def on_rivals_of_nothing(rows: pd.DataFrame) -> dict[str, list[str]]:
    """For groups that the distance does not tell apart."""
    controls, baselines = those_that_tell(rows, "control"), those_that_tell(rows, "baseline")
    points = {}
    if len(controls):
        points["Other differences"] = [f"The groups may differ in {variables_of(controls)}."]
    if len(baselines):
        points["Simpler measures"] = [f"They may be told apart by {_scores(baselines)}."]
    elif (rows["role"] == "baseline").any():
        points["Simpler measures"] = ["None is shown to tell them apart either."]
    return points


def variables_of(controls: pd.DataFrame, word: str = "and") -> str:
    return joined((method.removesuffix(" alone") for method in controls["method"]), word)


def _scores(rows: pd.DataFrame) -> str:
    pairs = zip(plain_names(rows), rows["balanced_accuracy"], strict=True)
    return joined(f"{name} ({percent(accuracy)})" for name, accuracy in pairs)


# Whether the distance puts subjects in their groups, how sure that is, and what else could.


def classification_answer(analysed: FinishedExperiment, experiment: DistanceExperiment) -> Answer:
    """Of the first variant, which no result has chosen."""
    variants = by_variant(analysed.tables["statistics"])
    variant, rows = next(iter(variants.items()))
    own, chance = rows.iloc[0], 1 / len(analysed.sizes)
    is_found = _beats_chance(own, chance, experiment)
    association = association_p(analysed, experiment)
    differs = association is not None and association <= ALPHA
    points = who(analysed) | {
        "Classified rightly": [_by_group(analysed, len(analysed.sizes), experiment)],
        HOW_SURE: [*_how_sure(own, is_found, experiment), on_association(analysed, experiment)],
    }
    if is_found or differs:
        points[WHAT_ELSE] = on_controls(rows, chance, analysed.data_type) + on_recordings(analysed)
    points[HOW_SURE] += on_spread(analysed)
    if is_found:
        verdict, tone = _told_apart(analysed, experiment, rows)
        points["Simpler measures"] = on_baselines(rows)
    else:
        verdict, tone = not_told_apart(analysed), "none"
        if differs:
            verdict = "The groups cannot be told apart one by one, but may differ on average."
            tone = "doubtful"
        points |= on_rivals_of_nothing(rows)
    if "test_statistics" in analysed.tables:
        tested = analysed.tables["test_statistics"]
        points["On the test groups"] = [_score(tested.iloc[0], chance, "The chosen model")]
        if _beats_chance(tested.iloc[0], chance, experiment):
            points["On the test groups"] += on_baselines(tested)
            if len(close := close_controls(tested)):
                points["On the test groups"].append(
                    f"There, {variables_of(close)} does about as well."
                )
    if variant:
        points["Other settings"] = _other_settings(variants)
    method = plain_names(rows)[0]
    method = f"With {variant}, {method}" if variant else capitalised(method)
    return Answer(verdict, tone, _score(own, chance, method), points)


def _beats_chance(row: Any, chance: float, experiment: DistanceExperiment) -> bool:
    if experiment.permutations < MIN_TESTING_PERMUTATIONS:
        return bool(row["low"] > chance)
    return bool(row["p_value"] <= ALPHA and row["balanced_accuracy"] > chance)


def _told_apart(
    analysed: FinishedExperiment, experiment: DistanceExperiment, rows: pd.DataFrame
) -> tuple[str, Tone]:
    """A doubt that a reader must not miss stands in the verdict itself."""
    chance, tables = 1 / len(analysed.sizes), analysed.tables
    association = association_p(analysed, experiment)
    claim = f"{'The' if chance == 0.5 else 'At least some of the'} groups can be told apart"
    if len(close := close_controls(rows)):
        doubt = f"{variables_of(close, 'or')} alone does about as well"
    elif "test_statistics" in tables and not _beats_chance(
        tables["test_statistics"].iloc[0], chance, experiment
    ):
        doubt = "the test groups do not bear that out"
    elif experiment.covariates and association is not None and association > ALPHA:
        doubt = f"no difference is shown with {joined(experiment.covariates)} held fixed"
    elif rows["low"].iloc[0] <= chance:
        doubt = "the evidence is weak"
    else:
        return f"{claim}.", "found"
    return f"{claim}, but {doubt}.", "doubtful"


def _score(row: Any, chance: float, method: str) -> str:
    return (
        f"{method} puts {_share(row['correct'], row['tested'])} in the right group: a balanced "
        f"accuracy of {accuracy_text(row, with_p=True)}, where guessing gets {percent(chance)}."
    )


def _share(right: float, count: float) -> str:
    """With random references, a subject counts by its share of right calls."""
    return f"{round(right, 1):,g} of {round(count):,}"


def _by_group(analysed: FinishedExperiment, count: int, experiment: DistanceExperiment) -> str:
    confusion = analysed.tables["confusion"][:count]
    calls = confusion.filter(regex="^assigned_").to_numpy(float)
    shares = joined(
        f"{_share(row[place], row.sum())} in “{group}”"
        for place, (group, row) in enumerate(zip(confusion["group"], calls, strict=True))
    )
    how = {
        "fixed": " The others are the references, whose groups the classifier is told.",
        "random": " These are means over random draws of references.",
    }
    balanced = "Balanced accuracy is the mean of these shares."
    return f"{shares}.{how.get(str(experiment.evaluation), '')} {balanced}"


def _how_sure(own: Any, is_found: bool, experiment: DistanceExperiment) -> list[str]:
    shuffles, span = experiment.permutations, f"{percent(own['low'])} and {percent(own['high'])}"
    if shuffles < MIN_TESTING_PERMUTATIONS:
        first = "There were too few permutations for a test, so the interval decides."
    else:
        as_good = round(own["p_value"] * (shuffles + 1)) - 1
        first = (
            f"With the group labels shuffled at random, {as_good or 'none'} of {shuffles} tries "
            f"did as well, so the result {'is unlikely to' if is_found else 'may'} be luck."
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


# What a tree shows, and the answer of an experiment that has no groups to compare.


def ungrouped_answer(analysed: FinishedExperiment) -> Answer:
    names = [member.name for member in analysed.members]
    evidence = f"There is only one {analysed.noun}."
    if len(names) > 1:
        distances = analysed.tables["arrays"]["distances"][0]
        later = [row[place + 1 :] for place, row in enumerate(distances[:-1])]
        first = int(np.argmin([row.min() for row in later]))
        second = first + 1 + later[first].argmin()
        evidence = (
            f"The distances between the {count_of(len(names), analysed.noun)} run from "
            f"{distances[first, second]:.4g}, for {names[first]} and {names[second]}, "
            f"to {distances.max():.4g}."
        )
    return Answer("There are no groups to compare.", "none", evidence, who(analysed))


def on_tree(analysed: FinishedExperiment) -> list[str]:
    if "clades" not in analysed.tables:
        return []
    clades = next(iter(by_variant(analysed.tables["clades"]).values()))
    # Any tree has a branch for a single leaf, and so for all the leaves but one.
    clades = clades[clades["members"].between(2, len(analysed.members) - 2)]
    sentences, names = [], "“" + clades["clade"] + "”"
    if len(found := names[clades["found"] == "yes"]):
        have = "each have their own branch" if len(found) > 1 else "has its own branch"
        sentences.append(f"{joined(found)} {have}.")
    if len(mixed := names[clades["found"] == "no"]):
        sentences.append(f"No single branch parts {joined(mixed, 'or')} from the rest.")
    summary = analysed.tables["tree_summary"].iloc[0]
    if pd.notna(summary.get("robinson_foulds")):
        sentences.append(
            f"Of the {summary['most_possible']} inner branches of this tree and the reference "
            f"tree together, {summary['robinson_foulds']} are in only one of them."
        )
    return sentences
