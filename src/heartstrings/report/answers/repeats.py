"""The answer of a study with repeated recordings: changes, their interaction, and reliability."""

from typing import Any

import pandas as pd

from heartstrings.analyses.compare.settings import Compare
from heartstrings.io.tables import first_variant
from heartstrings.measures.registry import BEST_KNOWN, MEASURES, leading_measures
from heartstrings.report.answers.answer import MIN_TESTING_PERMUTATIONS, Answer, usable_p
from heartstrings.report.summary import FinishedExperiment
from heartstrings.report.wording import (
    capitalised,
    count_of,
    interval_text,
    joined,
    number_text,
    p_text,
    percent,
    small_percent,
)
from heartstrings.stats.settings import ALPHA

_NAMED_MEASURES, _NAMED_STEPS = 3, 3
WITHIN = "Within subjects"


def with_repeats(answer: Answer, finished: FinishedExperiment, experiment: Compare) -> Answer:
    """Lead an answer with what changes within subjects, if that is what the design asks."""
    reliability = _reliability_sentences(finished)
    if "changes" in finished.tables:
        answer = _with_changes(answer, finished, experiment)
        if answer.tone == "none" and reliability and not experiment.has_interaction:
            answer = answer._replace(afterword=reliability[0])
    elif reliability and not experiment.is_tested and not experiment.evaluation:
        return Answer(reliability[0], "found", " ".join(reliability[1:]), answer.points)
    return answer._replace(points=answer.points | {"Reliability": reliability})


def _with_changes(answer: Answer, finished: FinishedExperiment, experiment: Compare) -> Answer:
    changes, (first, *others) = first_variant(finished.tables["changes"]), answer.points.items()
    found = changes[changes["p_adjusted"] <= ALPHA]
    within = _change_sentences(found, experiment)
    counts = [_count_sentence(changes)]
    if (finished.tables["subject_values"]["recordings"] > 1).any():
        counts.append("A subject's recordings of one visit or group were averaged.")
    counts += ["These changes are not adjusted for covariates."] if experiment.covariates else []
    has_visits = experiment.repeats_as == "visits"
    if not leads_with_changes(finished):
        return answer._replace(points=answer.points | {WITHIN: within + counts})
    if experiment.has_interaction:
        lead, sentences = _interaction_answer(finished, experiment, changes)
        points = {"The interaction": sentences, WITHIN: within + counts}
        rest = "The points below are about this comparison too."
        points["Averaged over the visits"] = [answer.verdict, answer.evidence, rest]
        return lead._replace(points=dict([first]) | points | dict(others))
    if has_visits:
        answer = _change_answer(finished, experiment, changes)
    else:
        answer = answer._replace(afterword="")
    if answer.tone == "none":  # the estimates say how large a change may be
        best_known = changes[changes["feature"].isin(BEST_KNOWN) & changes["low"].notna()]
        within = _change_sentences(best_known, experiment)
    elif within:
        answer, within = answer._replace(evidence=within[0]), within[1:]
    others = [pair for pair in others if pair[0] != "Measures" or experiment.covariates]
    return answer._replace(points=dict([first, (WITHIN, within + counts), *others]))


def leads_with_changes(finished: FinishedExperiment) -> bool:
    """Return whether a study has visits, or has most of its subjects in several groups."""
    experiment = finished.experiment
    if not isinstance(experiment, Compare) or not experiment.has_changes or experiment.outcome:
        return False
    cells = pd.DataFrame(finished.members).drop_duplicates(["subject", "group"])
    is_paired = cells["subject"].duplicated(keep=False).mean() >= 0.5
    return bool(is_paired or experiment.repeats_as == "visits")


def _p_value(finished: FinishedExperiment, experiment: Compare, test: str) -> float | None:
    p_value = first_variant(finished.tables["change_tests"]).set_index("test")["p_value"][test]
    return usable_p(p_value, experiment.permutations)


def _span(table: pd.DataFrame) -> str:
    names = [f"“{name}”" for name in dict.fromkeys(table[["before", "after"]].to_numpy().ravel())]
    return f"from {names[0]} to {names[1]}" if len(names) == 2 else "between the visits"


def _void(what: str) -> Answer:
    evidence = (
        f"A test takes {MIN_TESTING_PERMUTATIONS} permutations, and subjects who share visits."
    )
    return Answer(f"No test could be made of {what}.", "none", evidence, {})


def _change_answer(
    finished: FinishedExperiment, experiment: Compare, changes: pd.DataFrame
) -> Answer:
    """Return the answer of one group that has several visits."""
    if (p_value := _p_value(finished, experiment, "change")) is None:
        return _void("a change")
    result = f"{_span(changes)} ({p_text(p_value)})."
    if p_value <= ALPHA:
        return Answer(f"The subjects change {result}", "found", "", {})
    evidence = "That does not show that there is none: more subjects may find one."
    return Answer(f"No change is shown {result}", "none", evidence, {})


def _interaction_answer(
    finished: FinishedExperiment, experiment: Compare, changes: pd.DataFrame
) -> tuple[Answer, list[str]]:
    """Return the answer on the group × visit interaction, and its further sentences."""
    if (p_value := _p_value(finished, experiment, "interaction")) is None:
        return _void("whether the change differs between the groups"), []
    table = first_variant(finished.tables["interaction"])
    groups = joined(f"“{name}”" for name in finished.sizes)
    adjusted = f", adjusted for {joined(experiment.covariates)}" if experiment.covariates else ""
    result = (
        f"between the groups {groups}{adjusted} (group × visit interaction, {p_text(p_value)})."
    )
    sentences = [_count_sentence(table)]
    if p_value > ALPHA:
        verdict = f"The change {_span(table)} is not shown to differ {result}"
        evidence = "The table's CIs show how large a difference may be."
        return Answer(verdict, "none", evidence, {}), sentences
    found, texts = table[table["p_adjusted"] <= ALPHA].sort_values("p_adjusted", kind="stable"), []
    for name in leading_measures(found)[:_NAMED_MEASURES]:
        row = found[found["feature"] == name].iloc[0]
        rows = changes.merge(row[["feature", "before", "after"]].to_frame().T)
        each = [
            f"{_change_text(one, has_interval=False)} in “{one.group}”" for one in rows.itertuples()
        ]
        when = f"at “{row.after}”, " if table["after"].nunique() > 1 else ""
        text = f"{when}{MEASURES[name].label} {joined(each or ['differs'])}"
        texts.append(f"{capitalised(text)}; for the difference, adjusted {p_text(row.p_adjusted)}.")
    evidence = " ".join(texts[:2])
    verdict = f"The change {_span(table)} differs {result}"
    return Answer(verdict, "found", evidence, {}), texts[2:] + sentences


def _count_sentence(table: pd.DataFrame) -> str:
    found, count = (table["p_adjusted"] <= ALPHA).sum(), table["p_adjusted"].count()
    if not count:
        return "No measure could be tested."
    noun = "measure" if table["feature"].is_unique else "test"
    verb = "are" if found > 1 else "is"
    return f"Of {count_of(count, noun)}, {found or 'none'} {verb} significant after adjustment."


def _change_sentences(changes: pd.DataFrame, experiment: Compare) -> list[str]:
    """Describe the leading measures' changes, in a sentence for each group and step."""
    sentences, has_groups = [], experiment.repeats_as == "visits" and experiment.has_groups
    for (group, before, after), rows in changes.groupby(["group", "before", "after"], sort=False):
        by_name = rows.set_index("feature")
        texts = [
            f"{MEASURES[name].label} {_change_text(by_name.loc[name], name)}"
            for name in leading_measures(rows, "t")[:_NAMED_MEASURES]
        ]
        start = f"In “{group}”, from" if has_groups else "From"
        sentences.append(f"{start} “{before}” to “{after}”, {joined(texts)}.")
    return sentences[:_NAMED_STEPS]


def _change_text(row: Any, name: str = "", has_interval: bool = True) -> str:
    """Word a change as in "fell by 48 % (95 % CI 35 to 58; 9 of 9 subjects)"."""
    size = row.change
    low = row.low
    high = row.high
    unit = MEASURES[name or row.feature].unit
    decimals = None
    if pd.notna(row.ratio_of_means):
        size, low, high = (
            100 * (r - 1) for r in (row.ratio_of_means, row.ratio_low, row.ratio_high)
        )
        unit, decimals = "%", 0
    elif unit == "%":
        unit = "percentage points"
    way, count = ("rose", row.rose) if size > 0 else ("fell", row.fell)
    low, high = (low, high) if size > 0 else (-high, -low)
    interval = f"{interval_text(low, high, decimals)}; " if has_interval else ""
    amount = f"{number_text(abs(size), decimals)} {unit}".strip()
    return f"{way} by {amount} ({interval}{count} of {row.subjects} subjects)"


def _reliability_sentences(finished: FinishedExperiment) -> list[str]:
    sentences = []
    if "reliability" in finished.tables:
        table = first_variant(finished.tables["reliability"]).dropna(subset="icc")
        for condition, rows in list(table.groupby("condition", sort=False))[:_NAMED_STEPS]:
            known = [
                f"{number_text(row.icc, 2)} for {MEASURES[row.feature].label} "
                f"({interval_text(row.low, row.high)})"
                for row in rows[rows["feature"].isin(BEST_KNOWN)].itertuples()
            ]
            kind = rows["type"].iloc[0]
            start = f"Between repeated recordings{f' of “{condition}”' if condition else ''}"
            start = "For the absolute agreement between occasions" if kind == "ICC(A,1)" else start
            sentences += [f"{start}, the {kind} is {joined(known)}."] if known else []
    if "reliability_distances" in finished.tables:
        table = first_variant(finished.tables["reliability_distances"]).dropna(subset="tested")
        for condition, rows in list(table.groupby("condition", sort=False))[:_NAMED_STEPS]:
            row, *baseline = rows.itertuples()
            start = f"In “{condition}”, the" if condition else "The"
            tested = "" if pd.isna(row.p_matched) else f"; {p_text(row.p_matched)}"
            hrv = "".join(
                f", and by standard HRV measures for {one.matched:.0f}" for one in baseline
            )
            sentences.append(
                f"{start} mean distance is {row.within_subjects:.3f} within subjects and "
                f"{row.between_subjects:.3f} between them. The nearest {finished.noun} is the same "
                f"subject's for {row.matched:.0f} of {row.tested:.0f} ({percent(row.share_matched)}"
                f"; chance level {small_percent(row.chance)}{tested}){hrv}."
            )
    return sentences
