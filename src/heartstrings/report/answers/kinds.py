"""The answer of each kind of experiment."""

from heartstrings.analyses.compare.settings import Compare
from heartstrings.analyses.method import DistanceExperiment
from heartstrings.analyses.stretches.settings import Stretches
from heartstrings.analyses.time_course.settings import TimeCourse
from heartstrings.measures.registry import MEASURES
from heartstrings.report.answers.answer import (
    CONFOUNDING,
    Answer,
    groups_text,
    recording_caveats,
    sample_points,
    small_sample,
)
from heartstrings.report.answers.classification import (
    CLASSIFICATION,
    classification_answer,
    confounding_caveat,
    names_of,
    with_names,
)
from heartstrings.report.answers.differences import difference_answer
from heartstrings.report.answers.distances import (
    DISTANCE,
    association_answer,
    tree_sentences,
    unadjusted_sentences,
    ungrouped_answer,
)
from heartstrings.report.answers.repeats import with_repeats
from heartstrings.report.answers.time_course import time_course_answer
from heartstrings.report.summary import FinishedExperiment
from heartstrings.report.wording import (
    accuracy_text,
    capitalised,
    count_of,
    in_words,
    joined,
    p_text,
    quoted,
)
from heartstrings.stats.settings import ALPHA

_NOT_FINDINGS = ["values", "step_ms"]
"""The measures that a compression ratio depends on, and that are no findings themselves."""


def answer_of(finished: FinishedExperiment) -> Answer:
    """Return an experiment's answer, without the headings that have nothing to say."""
    answer = _by_kind(finished)
    if isinstance(finished.experiment, Compare):
        answer = with_repeats(answer, finished, finished.experiment)
        if finished.experiment.asks_for_tree:
            sentences = tree_sentences(finished)
            afterword = answer.afterword or " ".join(sentences)
            answer = answer._replace(
                points=answer.points | {"Tree": sentences}, afterword=afterword
            )
    return answer._replace(points={key: text for key, text in answer.points.items() if text})


def _by_kind(finished: FinishedExperiment) -> Answer:
    experiment, tables = finished.experiment, finished.tables
    if isinstance(experiment, Compare) and "overall_test" in tables:
        return difference_answer(finished, experiment)
    if isinstance(experiment, DistanceExperiment) and "statistics" in tables:
        return classification_answer(finished, experiment)
    if isinstance(experiment, DistanceExperiment) and "association" in tables:
        return association_answer(finished, experiment)
    if isinstance(experiment, TimeCourse):
        return time_course_answer(finished, experiment)
    if isinstance(experiment, Stretches):
        return _stretches_answer(finished, experiment)
    if experiment.kind == "compare":
        return ungrouped_answer(finished)
    if experiment.kind == "cardiac_age":
        return _cardiac_age_answer(finished)
    if "differences" in tables and len(finished.sizes) > 1:
        return _differences_answer(finished)
    result = f"Each {finished.noun} was measured, and no groups were compared"
    return Answer("description", None, result, "", sample_points(finished))


def _differences_answer(finished: FinishedExperiment) -> Answer:
    """Answer from the Holm-adjusted tests of each measure between the groups."""
    table, points = finished.tables["differences"], sample_points(finished)
    is_context, is_clear = table["measure"].isin(_NOT_FINDINGS), table["p_holm"] <= ALPHA
    clear, groups = table[is_clear & ~is_context], capitalised(groups_text(finished))
    first, *others = table[~is_context]["measure"].unique()
    found = clear["measure"].nunique() or "any"
    scope = f"{found} of {len(others) + 1} measures" if others else in_words(first)
    if clear.empty:
        result = f"{groups} did not differ significantly in {scope}"
        return Answer("difference", False, result, "", points, small_sample(finished))
    points[CONFOUNDING] = unadjusted_sentences(finished.experiment) + recording_caveats(finished)
    if context := [in_words(name) for name in table[is_clear & is_context]["measure"].unique()]:
        sentence = f"The groups also differed in {joined(context)}, on which the ratio depends."
        points[CONFOUNDING].insert(0, sentence)
    row = clear.loc[clear["p_holm"].idxmin()]
    name = MEASURES[key].label if (key := row["measure"]) in MEASURES else in_words(key)
    is_higher = row["ratio_of_means"] > 1 if row.get("scale") == "log" else row["difference"] > 0
    evidence = (
        f"The evidence was strongest for {name}, which was "
        f"{'higher' if is_higher else 'lower'} in {quoted(row['group'])} than in "
        f"{quoted(row['other'])} (Holm-adjusted {p_text(row['p_holm'])})."
    )
    return Answer("difference", True, f"{groups} differed in {scope}", evidence, points)


def _stretches_answer(finished: FinishedExperiment, experiment: Stretches) -> Answer:
    """Answer from the first distance at the longest length, which no result has chosen."""
    rules, length = finished.tables["validated"], max(experiment.lengths)
    test = finished.tables["association"].query("length == @length").iloc[0]
    groups, p = capitalised(groups_text(finished)), p_text(test["p_value"])
    evidence = (
        f"These results are for the distance {quoted(test['distance'])} between stretches of "
        f"{count_of(length, 'interval')}."
    )
    scores = [
        f"{accuracy_text(row, with_p=True)} with the {in_words(row['classifier'])} rule"
        for row in rules.to_dict("records")
    ]
    points = sample_points(finished) | {
        CLASSIFICATION: [f"The balanced accuracy was {joined(scores)}."] if scores else [],
        DISTANCE: [f"For the association of the distances with group, PERMANOVA gave {p}."],
        "Criterion": ["The paper's criterion uses each subject's group, so it does not classify."],
    }
    if test["p_value"] <= ALPHA:
        answer = Answer("difference", True, f"{groups} differed ({p})", evidence, points)
    elif (rules["p_value"] * len(rules) <= ALPHA).any():
        result = "Classification was better than chance"
        answer = Answer("classification", True, result, evidence, points)
    else:
        result = f"{groups} did not differ significantly ({p})"
        return Answer("difference", False, result, evidence, points, small_sample(finished))
    controls = with_names(finished.tables["controls"])
    examined = f"The potential confounders examined were {names_of(controls)}."
    points[CONFOUNDING] = [examined, *recording_caveats(finished)]
    return answer._replace(caveats=confounding_caveat(controls))


def _cardiac_age_answer(finished: FinishedExperiment) -> Answer:
    rows = finished.tables["accuracy"].drop_duplicates("estimate").set_index("estimate")
    errors, points = rows["mean_error_years"], sample_points(finished)
    result = (
        "In cross-validation, the spectral powers predicted age with a mean absolute error of "
        f"{errors['cross-validated']:.1f} years"
    )
    evidence = (
        f"The mean age of the other subjects gave an error of {errors['mean age']:.1f} years."
    )
    if "age cluster known" in errors:
        points[CONFOUNDING] = [
            "The ages formed a young and an old cluster, and knowledge of the cluster alone gave "
            f"an error of {errors['age cluster known']:.1f} years."
        ]
    return Answer("description", None, result, evidence, points)
