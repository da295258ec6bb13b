"""The answer of each kind of experiment."""

from heartstrings.analyses.compare.settings import Compare
from heartstrings.analyses.method import DistanceExperiment
from heartstrings.analyses.stretches.settings import Stretches
from heartstrings.analyses.time_course.settings import TimeCourse
from heartstrings.report.answers.answer import (
    HOW_SURE,
    WHAT_ELSE,
    Answer,
    negative_verdict,
    recording_caveats,
    sample_points,
)
from heartstrings.report.answers.differences import difference_answer
from heartstrings.report.answers.distances import (
    association_answer,
    classification_answer,
    tree_sentences,
    ungrouped_answer,
    variables_of,
)
from heartstrings.report.answers.repeats import with_repeats
from heartstrings.report.answers.time_course import time_course_answer
from heartstrings.report.summary import FinishedExperiment
from heartstrings.report.wording import accuracy_text, count_of, in_words, joined, p_text
from heartstrings.stats.baselines import close_controls
from heartstrings.stats.settings import ALPHA

_UNCONTROLLED = "Nothing else that the groups may differ in, such as age or sex, was adjusted for."
_NOT_FINDINGS = ["values", "step_ms"]
"""The measures that a compression ratio depends on, and that are no findings themselves."""


def answer_of(finished: FinishedExperiment) -> Answer:
    """Return an experiment's answer, without the headings that have nothing to say."""
    answer = _by_kind(finished)
    if isinstance(finished.experiment, Compare):
        answer = with_repeats(answer, finished, finished.experiment)
    points = answer.points | {"The tree": tree_sentences(finished)}
    return answer._replace(points={heading: text for heading, text in points.items() if text})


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
    if "differences" in tables:
        return _differences_answer(finished)
    verdict = f"Each {finished.noun} was measured, and no groups were compared."
    return Answer(verdict, "none", "The tables hold the measures.", sample_points(finished))


def _differences_answer(finished: FinishedExperiment) -> Answer:
    """Answer from the Holm-adjusted tests of each measure between the groups."""
    table = finished.tables["differences"]
    is_context, is_clear = table["measure"].isin(_NOT_FINDINGS), table["p_holm"] <= ALPHA
    clear, count = table[is_clear & ~is_context], table[~is_context]["measure"].nunique()
    names = [in_words(name) for name in clear["measure"].unique()]
    sure = [f"The tests allow for their number, {len(table)}, by Holm's method."]
    if not names:
        evidence = f"No clear difference is found in {count_of(count, 'measure')}."
        sure.append("The groups are not thereby shown to be alike.")
        return Answer(
            negative_verdict(finished), "none", evidence, sample_points(finished) | {HOW_SURE: sure}
        )
    sure.append(f"A difference is found in {len(names)} of {count_of(count, 'measure')}.")
    others = [_UNCONTROLLED, *recording_caveats(finished)]
    if context := [in_words(name) for name in table[is_clear & is_context]["measure"].unique()]:
        others.insert(
            0, f"The groups also differ in {joined(context)}, on which the ratio depends."
        )
    clearest = clear.loc[clear["p_holm"].idxmin()]
    evidence = (
        f"The clearest difference is in the "
        f"{in_words(clearest['measure'])}, between “{clearest['group']}” and "
        f"“{clearest['other']}” ({p_text(clearest['p_holm'])})."
    )
    points = {HOW_SURE: [*sure, "Nobody was classified."], WHAT_ELSE: others}
    return Answer(
        "The groups differ on average.", "found", evidence, sample_points(finished) | points
    )


def _stretches_answer(finished: FinishedExperiment, experiment: Stretches) -> Answer:
    """Answer from the first distance at the longest length, which no result has chosen."""
    rules, length = finished.tables["validated"], max(experiment.lengths)
    test = finished.tables["association"].query("length == @length").iloc[0]
    setting = f"By the distance {test['distance']} between stretches of {length:,} intervals"
    scores = [
        f"the rule “{in_words(row['classifier'])}” has a balanced accuracy of {accuracy_text(row)}"
        for row in rules.to_dict("records")
    ]
    association = f"the test of association gives {p_text(test['p_value'])}"
    evidence = f"{setting}, {joined(scores or [association])}."
    sure = ["The paper's own test is told each subject's group, so it is no accuracy."]
    if scores:
        p_values = joined(map(p_text, rules["p_value"]))
        sure.insert(0, f"Against shuffled labels, that is {p_values}; {association}.")
    points = sample_points(finished) | {HOW_SURE: sure}
    if (rules["p_value"] * len(rules) <= ALPHA).any():
        verdict = "The groups can be told apart"
    elif test["p_value"] <= ALPHA:
        verdict = "The groups differ on average"
    else:
        return Answer(negative_verdict(finished), "none", evidence, points)
    controls = finished.tables["controls"]
    points[WHAT_ELSE] = [
        f"Only {variables_of(controls)} could be checked.",
        *recording_caveats(finished),
    ]
    if len(close := close_controls(controls)):
        verdict += f", but {variables_of(close, 'or')} alone does about as well"
    return Answer(f"{verdict}.", "doubtful" if len(close) else "found", evidence, points)


def _cardiac_age_answer(finished: FinishedExperiment) -> Answer:
    rows = finished.tables["accuracy"].drop_duplicates("estimate").set_index("estimate")
    errors = rows["mean_error_years"]
    error, baseline = errors["cross-validated"], errors["mean age"]
    verdict = f"The heartbeat gives a subject's age with a mean error of {error:.1f} years."
    evidence = f"Guessing the others' mean age is off by {baseline:.1f}."
    points = {HOW_SURE: ["Each subject was left out of its own estimate. No test was made."]}
    if "age cluster known" in errors:
        points[WHAT_ELSE] = [
            "Ages that fall into a young and an old cluster make this easy: knowing only the "
            f"cluster gives an error of {errors['age cluster known']:.1f} years."
        ]
    return Answer(
        verdict,
        "doubtful" if error < baseline else "none",
        evidence,
        sample_points(finished) | points,
    )
