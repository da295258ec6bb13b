"""The answer of a classification, beside its baselines and controls."""

from typing import Any

import pandas as pd

from heartstrings.analyses.method import DistanceExperiment
from heartstrings.io.tables import by_variant
from heartstrings.report.answers.answer import (
    CONFOUNDING,
    MIN_TESTING_PERMUTATIONS,
    SENSITIVITY,
    Answer,
    recording_caveats,
    sample_points,
    small_sample,
)
from heartstrings.report.answers.distances import DISTANCE, association_p, distance_sentences
from heartstrings.report.summary import FinishedExperiment
from heartstrings.report.wording import (
    accuracy_text,
    capitalised,
    count_of,
    joined,
    percent,
    points_text,
    quoted,
    variable_text,
    variant_text,
)
from heartstrings.stats.baselines import close_controls, plain_names
from heartstrings.stats.settings import ALPHA

CLASSIFICATION, BASELINES = "Classification", "Baselines"


def classification_answer(finished: FinishedExperiment, experiment: DistanceExperiment) -> Answer:
    """Return the answer of a classification, from its first variant, which no result has chosen."""
    variants = by_variant(finished.tables["statistics"])
    variant, rows = next(iter(variants.items()))
    rows = with_names(rows)
    is_found = _beats_chance(rows.iloc[0], finished, experiment)
    p_value = association_p(finished, experiment)
    differs = p_value is not None and p_value <= ALPHA
    points = sample_points(finished) | {
        CLASSIFICATION: _by_group(finished, experiment),
        BASELINES: _baseline_sentences(rows, is_found, 1 / len(finished.sizes)),
        DISTANCE: distance_sentences(finished, experiment),
    }
    if is_found or differs:
        points[CONFOUNDING] = control_sentences(finished, rows) + recording_caveats(finished)
    elif len(controls := _significant(rows, "control")):
        points[CONFOUNDING] = [f"The groups differed in {names_of(controls)}."]
    if "test_statistics" in finished.tables:
        points["Test set"] = _test_set_sentences(finished, experiment)
    if variant:
        scores = (f"{accuracy_text(r.iloc[0])} with {variant_text(v)}" for v, r in variants.items())
        points[SENSITIVITY] = [f"The balanced accuracy was {joined(scores)}."]
    method = rows["name"].iloc[0]
    method = f"With {variant_text(variant)}, {method}" if variant else capitalised(method)
    evidence = _accuracy_sentence(rows.iloc[0], finished, method)
    if is_found:
        caveats = _caveats(finished, experiment, rows)
        result = "Classification was better than chance"
    else:
        caveats = (
            {"differs": "the groups differed on average"} if differs else small_sample(finished)
        )
        result = "Classification was not significantly better than chance"
    return Answer("classification", is_found, result, evidence, points, caveats)


def with_names(rows: pd.DataFrame) -> pd.DataFrame:
    """Add the column `name`, the words for each method, to a whole table of statistics."""
    return rows.assign(name=list(map(variable_text, plain_names(rows))))


def names_of(rows: pd.DataFrame, word: str = "and") -> str:
    """List the methods of some rows that `with_names` has named."""
    return joined(rows["name"], word)


def confounding_caveat(rows: pd.DataFrame) -> dict[str, str]:
    """Return the caveat that some controls among these named rows are about as accurate."""
    if (close := close_controls(rows)).empty:
        return {}
    return {"confounded": f"{names_of(close, 'or')} alone classified about as well or better"}


def _beats_chance(row: Any, finished: FinishedExperiment, experiment: DistanceExperiment) -> bool:
    chance = 1 / len(finished.sizes)
    if experiment.permutations < MIN_TESTING_PERMUTATIONS:
        return bool(row["low"] > chance)
    return bool(row["p_value"] <= ALPHA and row["balanced_accuracy"] > chance)


def _caveats(
    finished: FinishedExperiment, experiment: DistanceExperiment, rows: pd.DataFrame
) -> dict[str, str]:
    """Return the first reason to doubt a classification that was better than chance."""
    tables = finished.tables
    p_value = None if "overall_test" in tables else association_p(finished, experiment)
    if caveat := confounding_caveat(rows):
        return caveat
    if "test_statistics" in tables and not _beats_chance(
        tables["test_statistics"].iloc[0], finished, experiment
    ):
        return {"not_replicated": "not in the test set"}
    if experiment.covariates and p_value is not None and p_value > ALPHA:
        names = joined(map(variable_text, experiment.covariates))
        return {"adjusted": f"the groups did not differ significantly after adjusting for {names}"}
    if rows["low"].iloc[0] <= 1 / len(finished.sizes):
        return {"weak": "the CI of the accuracy included the chance level"}
    return {}


def _accuracy_sentence(row: Any, finished: FinishedExperiment, method: str) -> str:
    start = f"{method} correctly classified {_fraction(row['correct'], row['tested'])}"
    if row["collapsed"] == "yes":
        return (
            f"{start} {finished.noun}s; a score so far below the chance level is an artefact of "
            "cross-validation, and indicates no discrimination."
        )
    return (
        f"{start} {finished.noun}s, a balanced accuracy of {accuracy_text(row, with_p=True)} "
        f"against a chance level of {percent(1 / len(finished.sizes))}."
    )


def _fraction(correct: float, count: float) -> str:
    """Format "correct of count". With random references, a record counts by its mean result."""
    return f"{round(correct, 1):,g} of {round(count):,}"


def _by_group(finished: FinishedExperiment, experiment: DistanceExperiment) -> list[str]:
    confusion = finished.tables["confusion"][: len(finished.sizes)]
    assigned = confusion.filter(regex="^assigned_").to_numpy(float)
    if (is_assigned := assigned.any(axis=0)).sum() == 1:
        group = confusion["group"].iloc[is_assigned.argmax()]
        return [f"Every {finished.noun} was assigned to {quoted(group)}."]
    counts = joined(
        f"{_fraction(row[index], row.sum())} in {quoted(group)}"
        for index, (group, row) in enumerate(zip(confusion["group"], assigned, strict=True))
    )
    note = {
        "fixed": "; the others served as references",
        "random": f", on average over {count_of(experiment.repeats, 'draw')} of references",
    }.get(str(experiment.evaluation), "")
    return [f"The numbers correctly classified were {counts}{note}."]


def _test_set_sentences(finished: FinishedExperiment, experiment: DistanceExperiment) -> list[str]:
    rows = with_names(finished.tables["test_statistics"])
    sentences = [_accuracy_sentence(rows.iloc[0], finished, "The selected model")]
    if _beats_chance(rows.iloc[0], finished, experiment):
        sentences += _baseline_sentences(rows, True, 1 / len(finished.sizes), "It")
        sentences += [f"{capitalised(clause)}." for clause in confounding_caveat(rows).values()]
    return sentences


# Baselines and controls. `rows` are one classification's, named: the distance's, then the others'.


def control_sentences(finished: FinishedExperiment, rows: pd.DataFrame) -> list[str]:
    """Say how accurately the controls classify, for groups that differ."""
    chance, defining = 1 / len(finished.sizes), getattr(finished.experiment, "defining", [])
    controls, close = rows[rows["role"] == "control"], close_controls(rows)
    if controls.empty:
        return ["No potential confounder was examined."]
    sentences, others = [], controls.drop(close.index)
    if len(close):
        sentences.append(
            f"A model of {_scores_text(close, 'or')} alone classified about as well as the "
            "distance or better, so the classification may be confounded."
        )
    differing = others[(others["p_value"] <= ALPHA) | (others["low"] > chance)]
    if len(differing):
        sentences.append(f"The groups also differed in {names_of(differing)}.")
    is_constant = others["ties"] >= others["tested"]
    if len(rest := others[~is_constant].drop(differing.index, errors="ignore")):
        sentences.append(f"The groups were not distinguished by {names_of(rest, 'or')} alone.")
    missing = [
        variable
        for variable in ("age", "sex")
        if f"{variable} alone" not in set(controls["method"]) and variable not in defining
    ]
    if missing and finished.data_type == "beats" and not finished.paired_subjects:
        verb = "were" if missing[1:] else "was"
        sentences.append(f"{capitalised(joined(missing))} {verb} not available for every group.")
    return sentences


def _baseline_sentences(
    rows: pd.DataFrame, is_found: bool, chance: float, subject: str = ""
) -> list[str]:
    """Compare the distance with its baselines, or if it is at chance level, say which are not."""
    baselines = rows[rows["role"] == "baseline"]
    if baselines.empty:
        return []
    if not is_found:
        if (better := _significant(rows, "baseline")).empty:
            return ["No baseline was significantly better than chance either."]
        return [f"The groups were classified better than chance by {_scores_text(better)}."]
    if len(named := baselines[baselines["baseline_wins"] == "yes"]):
        relation = "less accurate than"
    elif len(named := baselines[~(baselines["lead_low"] > 0)]):
        relation = "not significantly more accurate than"
    else:
        named, relation = baselines, "more accurate than every baseline, of which the best was"
    best = named.loc[named["balanced_accuracy"].idxmax()]
    notes = [percent(best["balanced_accuracy"])]
    if best["balanced_accuracy"] >= chance:  # otherwise the lead is that over the chance level
        notes.append(points_text(best["distance_lead"], best["lead_low"], best["lead_high"]))
    subject = subject or capitalised(rows["name"].iloc[0])
    return [f"{subject} was {relation} {best['name']} ({'; '.join(notes)})."]


def _significant(rows: pd.DataFrame, role: str) -> pd.DataFrame:
    """Return the comparators that beat chance after Bonferroni's correction, or the distance."""
    comparators = rows[rows["role"] == role]
    return comparators[
        (comparators["p_value"] * len(comparators) <= ALPHA)
        | (comparators["baseline_wins"] == "yes")
    ]


def _scores_text(rows: pd.DataFrame, word: str = "and") -> str:
    pairs = zip(rows["name"], rows["balanced_accuracy"], strict=True)
    return joined((f"{name} ({percent(accuracy)})" for name, accuracy in pairs), word)
