"""What the distances show: their association with the groups or an outcome, and their tree."""

import numpy as np
import pandas as pd

from heartstrings.analyses.method import DistanceExperiment
from heartstrings.io.tables import first_variant
from heartstrings.report.answers.answer import (
    CONFOUNDING,
    SENSITIVITY,
    Answer,
    adjusted_p_text,
    groups_text,
    recording_caveats,
    sample_points,
    small_sample,
    untested,
    usable_p,
    variant_sentences,
)
from heartstrings.report.summary import FinishedExperiment
from heartstrings.report.wording import capitalised, count_of, joined, p_text, quoted
from heartstrings.stats.settings import ALPHA

DISTANCE = "Distance"


def tested_answer(
    finished: FinishedExperiment, experiment: DistanceExperiment, p_value: float | None, what: str
) -> Answer:
    """Word the result of a test of the groups, or of an outcome's association with `what`."""
    term, groups = experiment.tested_term, groups_text(finished)
    if p_value is None:
        collinear = f", or {term} coincided with a covariate" if experiment.covariates else ""
        reason, count = f"There were too few subjects{collinear}.", experiment.permutations
        if term == "group":
            return untested("difference", f"The difference between {groups}", count, reason)
        return untested("association", f"The association with {term}", count, reason)
    is_found, p = p_value <= ALPHA, adjusted_p_text(p_value, experiment)
    if term != "group":
        result = f"{capitalised(what)} were {'' if is_found else 'not significantly '}associated"
        return Answer("association", is_found, f"{result} with {term} ({p})", "", {})
    within = " within subjects" * finished.is_paired
    verb = "differed" if is_found else "did not differ significantly"
    caveats = {} if is_found else small_sample(finished)
    return Answer(
        "difference", is_found, f"{capitalised(groups)} {verb}{within} ({p})", "", {}, caveats
    )


def association_answer(finished: FinishedExperiment, experiment: DistanceExperiment) -> Answer:
    """Return the answer of an experiment that tests association and classifies nobody."""
    p_value = association_p(finished, experiment)
    answer = tested_answer(finished, experiment, p_value, "the distances")
    evidence, *dispersion = distance_sentences(finished, experiment)
    points = sample_points(finished) | {DISTANCE: dispersion}
    if answer.is_significant:
        points[CONFOUNDING] = unadjusted_sentences(experiment) + recording_caveats(finished)
    if p_value is not None:
        points[SENSITIVITY] = variant_sentences(finished.tables["association"])
    return answer._replace(evidence=answer.evidence or evidence, points=points)


def association_p(finished: FinishedExperiment, experiment: DistanceExperiment) -> float | None:
    """Return the first variant's p-value, or None if PERMANOVA could not have found anything."""
    if "association" not in finished.tables:
        return None
    return usable_p(finished.tables["association"]["p_value"].iloc[0], experiment.permutations)


def distance_sentences(finished: FinishedExperiment, experiment: DistanceExperiment) -> list[str]:
    """Give PERMANOVA's R² beside its value by chance, and any difference in dispersion."""
    if "association" not in finished.tables:
        return []
    row, term = finished.tables["association"].iloc[0], experiment.tested_term
    if pd.isna(row["r_squared"]):
        return [f"PERMANOVA could not estimate the effect of {term}."]
    explained, chance = (f"{100 * row[name]:.1f} %" for name in ("r_squared", "r_squared_chance"))
    p_value = association_p(finished, experiment)
    p = "" if p_value is None else f"; {adjusted_p_text(p_value, experiment)}"
    sentences = [
        f"The variance in the distances explained by {term} was {explained}, compared with "
        f"{chance} expected by chance (PERMANOVA R²{p})."
    ]
    if "dispersion" in finished.tables and (
        (of_dispersion := finished.tables["dispersion"]["p_value"].iloc[0]) <= ALPHA
    ):
        sentences.append(
            f"The groups differed in dispersion ({p_text(of_dispersion)}), to which PERMANOVA is "
            "also sensitive."
        )
    return sentences


def unadjusted_sentences(experiment: object) -> list[str]:
    """Say that a test had no covariates, if so."""
    has_covariates = getattr(experiment, "covariates", None)
    return [] if has_covariates else ["The analysis was not adjusted for covariates."]


def ungrouped_answer(finished: FinishedExperiment) -> Answer:
    """Return the answer of an experiment that has no groups to compare."""
    names, evidence = list(first_variant(finished.tables["samples"])["label"]), ""
    records = count_of(len(names), finished.noun)
    result = f"Distances were computed between {records}, with no groups to compare"
    if "tree_summary" in finished.tables:
        result = f"A tree was built from the distances between {records}"
    if len(names) > 1:
        distances = finished.tables["arrays"]["distances"][0]
        later = [row[index + 1 :] for index, row in enumerate(distances[:-1])]
        first = int(np.argmin([row.min() for row in later]))
        second = first + 1 + later[first].argmin()
        evidence = (
            f"The distances ranged from {distances[first, second]:.4g}, between {names[first]} and "
            f"{names[second]}, to {distances.max():.4g}."
        )
    else:
        result = f"There was only {records}, and so no distance"
    return Answer("description", None, result, evidence, sample_points(finished))


def tree_sentences(finished: FinishedExperiment) -> list[str]:
    """Say which clades the tree has, and its Robinson-Foulds distance to any reference tree."""
    clades = first_variant(finished.tables["clades"])
    # Any tree has a branch for a single leaf, and so for all the leaves but one.
    clades = clades[clades["members"].between(2, len(finished.members) - 2)]
    sentences, names = [], clades["clade"].map(quoted)
    noun = "cluster" if finished.data_type == "beats" else "clade"
    if len(present := names[clades["found"] == "yes"]):
        each = "each " * (len(present) > 1)
        sentences.append(f"In the unrooted tree, {joined(present)} {each}formed a {noun}.")
    if len(mixed := names[clades["found"] == "no"]):
        sentences.append(f"No branch separated {joined(mixed, 'or')} from the other leaves.")
    summary = finished.tables["tree_summary"].iloc[0]
    if pd.notna(summary.get("robinson_foulds")):
        sentences.append(
            f"The Robinson-Foulds distance to the reference tree was {summary['robinson_foulds']}, "
            f"of a possible {summary['most_possible']}."
        )
    return sentences
