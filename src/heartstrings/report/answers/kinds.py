"""The answer of each kind of experiment."""

from heartstrings.analyses.method import DistanceExperiment
from heartstrings.analyses.stretches.settings import Stretches
from heartstrings.report.answers.answer import (
    ALPHA,
    HOW_SURE,
    WHAT_ELSE,
    Answer,
    not_told_apart,
    on_recordings,
    who,
)
from heartstrings.report.answers.distances import (
    association_answer,
    classification_answer,
    on_tree,
    ungrouped_answer,
    variables_of,
)
from heartstrings.report.summary import FinishedExperiment
from heartstrings.report.wording import accuracy_text, count_of, in_words, joined, p_text
from heartstrings.stats.baselines import close_controls

# The answers of the kinds that follow the four other papers.

_UNCONTROLLED = "Nothing else that the groups may differ in, such as age or sex, was held fixed."
_NOT_FINDINGS = ["values", "step_ms"]
"""What a compression ratio depends on."""


def differences_answer(analysed: FinishedExperiment) -> Answer:
    table = analysed.tables["differences"]
    is_context, is_clear = table["measure"].isin(_NOT_FINDINGS), table["p_holm"] <= ALPHA
    found, count = table[is_clear & ~is_context], table[~is_context]["measure"].nunique()
    names = [in_words(name) for name in found["measure"].unique()]
    sure = [f"The tests allow for their number, {len(table)}, by Holm's method."]
    if not names:
        evidence = f"No clear difference is found in {count_of(count, 'measure')}."
        sure.append("The groups are not thereby shown to be alike.")
        return Answer(not_told_apart(analysed), "none", evidence, who(analysed) | {HOW_SURE: sure})
    sure.append(f"A difference is found in {len(names)} of {count_of(count, 'measure')}.")
    others = [_UNCONTROLLED, *on_recordings(analysed)]
    if context := [in_words(name) for name in table[is_clear & is_context]["measure"].unique()]:
        others.insert(
            0, f"The groups also differ in {joined(context)}, on which the ratio depends."
        )
    clearest = found.loc[found["p_holm"].idxmin()]
    evidence = (
        f"The clearest difference is in the "
        f"{in_words(clearest['measure'])}, between “{clearest['group']}” and "
        f"“{clearest['other']}” ({p_text(clearest['p_holm'])})."
    )
    points = {HOW_SURE: [*sure, "Nobody was classified."], WHAT_ELSE: others}
    return Answer("The groups differ on average.", "found", evidence, who(analysed) | points)


def stretches_answer(analysed: FinishedExperiment, experiment: Stretches) -> Answer:
    """Of the first distance at the longest length, which no result has chosen."""
    rules, length = analysed.tables["validated"], max(experiment.lengths)
    test = analysed.tables["association"].query("length == @length").iloc[0]
    setting = f"By the distance {test['distance']} between stretches of {length:,} intervals"
    scores = [
        f"the rule “{in_words(row['classifier'])}” has a balanced accuracy of {accuracy_text(row)}"
        for row in rules.to_dict("records")
    ]
    association = f"the test of association gives {p_text(test['p_value'])}"
    evidence = f"{setting}, {joined(scores or [association])}."
    sure = ["The paper's own test is told each subject's group, so it is no accuracy."]
    if scores:
        shuffled = joined(map(p_text, rules["p_value"]))
        sure.insert(0, f"Against shuffled labels, that is {shuffled}; {association}.")
    points = who(analysed) | {HOW_SURE: sure}
    if (rules["p_value"] * len(rules) <= ALPHA).any():
        verdict = "The groups can be told apart"
    elif test["p_value"] <= ALPHA:
        verdict = "The groups differ on average"
    else:
        return Answer(not_told_apart(analysed), "none", evidence, points)
    controls = analysed.tables["controls"]
    points[WHAT_ELSE] = [
        f"Only {variables_of(controls)} could be checked.",
        *on_recordings(analysed),
    ]
    if len(close := close_controls(controls)):
        verdict += f", but {variables_of(close, 'or')} alone does about as well"
    return Answer(f"{verdict}.", "doubtful" if len(close) else "found", evidence, points)


def cardiac_age_answer(analysed: FinishedExperiment) -> Answer:
    rows = analysed.tables["accuracy"].drop_duplicates("estimate").set_index("estimate")
    errors = rows["mean_error_years"]
    own, guess = errors["cross-validated"], errors["mean age"]
    verdict = f"The heartbeat gives a subject's age with a mean error of {own:.1f} years."
    evidence = f"Guessing the others' mean age is off by {guess:.1f}."
    points = {HOW_SURE: ["Each subject was left out of its own estimate. No test was made."]}
    if "age cluster known" in errors:
        points[WHAT_ELSE] = [
            "Ages that fall into a young and an old cluster make this easy: knowing only the "
            f"cluster gives an error of {errors['age cluster known']:.1f} years."
        ]
    return Answer(verdict, "doubtful" if own < guess else "none", evidence, who(analysed) | points)


# Which answer an experiment gets.


def answer_of(analysed: FinishedExperiment) -> Answer:
    answer = _by_kind(analysed)
    points = answer.points | {"The tree": on_tree(analysed)}
    return answer._replace(points={heading: own for heading, own in points.items() if own})


def _by_kind(analysed: FinishedExperiment) -> Answer:
    experiment, tables = analysed.experiment, analysed.tables
    if isinstance(experiment, DistanceExperiment) and "statistics" in tables:
        return classification_answer(analysed, experiment)
    if isinstance(experiment, DistanceExperiment) and "association" in tables:
        return association_answer(analysed, experiment)
    if isinstance(experiment, Stretches):
        return stretches_answer(analysed, experiment)
    if experiment.kind == "compare":
        return ungrouped_answer(analysed)
    if experiment.kind == "cardiac_age":
        return cardiac_age_answer(analysed)
    if "differences" in tables:
        return differences_answer(analysed)
    verdict = f"Each {analysed.noun} was measured, and no groups were compared."
    return Answer(verdict, "none", "The tables hold the measures.", who(analysed))
