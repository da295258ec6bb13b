"""The answer of a study with repeated recordings: changes, their interaction, and reliability."""

from typing import Any

import pandas as pd

from heartstrings.analyses.compare.settings import Compare
from heartstrings.io.tables import first_variant
from heartstrings.measures.registry import BEST_KNOWN, MEASURES, leading_measures
from heartstrings.report.answers.answer import (
    SAMPLE,
    Answer,
    adjusted_p_text,
    groups_text,
    significant_text,
    untested,
    usable_p,
)
from heartstrings.report.answers.differences import MEASURES_POINT
from heartstrings.report.summary import FinishedExperiment
from heartstrings.report.wording import (
    capitalised,
    decimals_for,
    interval_text,
    joined,
    number_text,
    p_text,
    percent,
    quoted,
    signed_text,
    small_percent,
)
from heartstrings.stats.settings import ALPHA

_NAMED_MEASURES, _NAMED_STEPS = 3, 3
_NO_SHARED_VISITS = "Too few subjects had the same visits."
CHANGES, RELIABILITY = "Changes", "Reliability"


def with_repeats(answer: Answer, finished: FinishedExperiment, experiment: Compare) -> Answer:
    """Lead an answer with what changes within subjects, if that is what the design asks."""
    reliability = _icc_sentences(finished) + _identification_sentences(finished)
    if "changes" in finished.tables:
        answer = _with_changes(answer, finished, experiment)
        if not answer.is_significant and reliability and not experiment.has_interaction:
            answer = answer._replace(afterword=reliability[0])
    elif reliability and not experiment.is_tested and not experiment.evaluation:
        result, evidence = reliability[0].removesuffix("."), " ".join(reliability[1:])
        return Answer("description", None, result, evidence, answer.points)
    return answer._replace(points=answer.points | {RELIABILITY: reliability})


def _with_changes(answer: Answer, finished: FinishedExperiment, experiment: Compare) -> Answer:
    changes, others = first_variant(finished.tables["changes"]), dict(answer.points)
    within = _change_sentences(changes[changes["p_adjusted"] <= ALPHA], experiment)
    counts = [_count_sentence(changes)]
    counts += ["The changes were not adjusted for covariates."] if experiment.covariates else []
    if not leads_with_changes(finished):
        return answer._replace(points=others | {CHANGES: within + counts})
    first = {SAMPLE: others.pop(SAMPLE)}
    if experiment.has_interaction:
        lead, sentences = _interaction_answer(finished, experiment, changes)
        points = {"Interaction": sentences, CHANGES: within + counts}
        rest = "The results that follow also refer to this comparison."
        points["Averaged over visits"] = [answer.verdict, answer.evidence, rest]
        return lead._replace(points=first | points | others)
    if experiment.repeats_as == "visits":
        answer = _change_answer(finished, experiment, changes)
    if answer.is_significant is False:  # the estimates say how large a change may be
        best_known = changes[changes["feature"].isin(BEST_KNOWN) & changes["low"].notna()]
        within = _change_sentences(best_known, experiment)
    if within and answer.is_significant is not None:
        answer, within = answer._replace(evidence=within[0]), within[1:]
    if not experiment.covariates:
        others.pop(MEASURES_POINT, None)
    return answer._replace(afterword="", points=first | {CHANGES: within + counts} | others)


def leads_with_changes(finished: FinishedExperiment) -> bool:
    """Return whether a study has visits, or has most of its subjects in several groups."""
    experiment = finished.experiment
    if not isinstance(experiment, Compare) or not experiment.has_changes or experiment.outcome:
        return False
    return experiment.repeats_as == "visits" or finished.is_paired


def _p_value(finished: FinishedExperiment, experiment: Compare, test: str) -> float | None:
    p_value = first_variant(finished.tables["change_tests"]).set_index("test")["p_value"][test]
    return usable_p(p_value, experiment.permutations)


def _span(table: pd.DataFrame) -> str:
    names = list(map(quoted, dict.fromkeys(table[["before", "after"]].to_numpy().ravel())))
    return f"from {names[0]} to {names[1]}" if len(names) == 2 else "across the visits"


def _change_answer(
    finished: FinishedExperiment, experiment: Compare, changes: pd.DataFrame
) -> Answer:
    """Return the answer of one group that has several visits."""
    if (p_value := _p_value(finished, experiment, "change")) is None:
        return untested("change", "The change", experiment.permutations, _NO_SHARED_VISITS)
    verb = "changed" if p_value <= ALPHA else "did not change significantly"
    result = f"Heart rate variability {verb} {_span(changes)} ({p_text(p_value)})"
    return Answer("change", p_value <= ALPHA, result, "", {})


def _interaction_answer(
    finished: FinishedExperiment, experiment: Compare, changes: pd.DataFrame
) -> tuple[Answer, list[str]]:
    """Return the answer on the group × visit interaction, and its further sentences."""
    if (p_value := _p_value(finished, experiment, "interaction")) is None:
        what = "The group × visit interaction"
        return untested("interaction", what, experiment.permutations, _NO_SHARED_VISITS), []
    table, is_found = first_variant(finished.tables["interaction"]), p_value <= ALPHA
    result = (
        f"The change {_span(table)} {'differed' if is_found else 'did not differ significantly'} "
        f"between {groups_text(finished)} (group × visit interaction, "
        f"{adjusted_p_text(p_value, experiment)})"
    )
    table, texts = table.dropna(subset="p_adjusted").sort_values("p_adjusted", kind="stable"), []
    if is_found:
        names = leading_measures(table[table["p_adjusted"] <= ALPHA])[:_NAMED_MEASURES]
    else:
        names = [name for name in BEST_KNOWN if name in set(table["feature"])]
    for name in names:
        row = table[table["feature"] == name].iloc[0]
        rows = changes.merge(row[["feature", "before", "after"]].to_frame().T)
        each = [f"{_signed_change(one)} in {quoted(one.group)}" for one in rows.itertuples()]
        when = f"at {quoted(row.after)}, " if table["after"].nunique() > 1 else ""
        text = f"changed by {joined(each)}" if each else "was compared"
        p = f"adjusted {p_text(row.p_adjusted)} for the difference"
        texts.append(f"{capitalised(when + MEASURES[name].label)} {text} ({p}).")
    answer = Answer("interaction", is_found, result, " ".join(texts[:2]), {})
    return answer, [*texts[2:], _count_sentence(table)]


def _count_sentence(table: pd.DataFrame) -> str:
    return significant_text(
        table["p_adjusted"], "measure" if table["feature"].is_unique else "test"
    )


def _change_sentences(changes: pd.DataFrame, experiment: Compare) -> list[str]:
    """Describe the leading measures' changes, in a sentence for each group and step."""
    sentences, has_groups = [], experiment.repeats_as == "visits" and experiment.has_groups
    for (group, before, after), rows in changes.groupby(["group", "before", "after"], sort=False):
        by_name = rows.set_index("feature", drop=False)
        texts = [
            _change_text(by_name.loc[n]) for n in leading_measures(rows, "t")[:_NAMED_MEASURES]
        ]
        start = f"In {quoted(group)}, from" if has_groups else "From"
        sentences.append(f"{start} {quoted(before)} to {quoted(after)}, {joined(texts)}.")
    return sentences[:_NAMED_STEPS]


def _change_text(row: Any) -> str:
    """Word a change as in "SDNN fell by 8 % (95 % CI 3 to 12; lower in 8 of 9 subjects)"."""
    (size, low, high), unit, decimals = _change_of(row)
    way, count = ("higher", row.rose) if size > 0 else ("lower", row.fell)
    amount = f"changed by {signed_text(size, decimals)}"
    if row.p_adjusted <= ALPHA:
        amount = f"{'rose' if size > 0 else 'fell'} by {number_text(abs(size), decimals)}"
        low, high = (low, high) if size > 0 else (-high, -low)
    bracket = f"{interval_text(low, high, decimals)}; {way} in {count} of {row.subjects} subjects"
    return f"{MEASURES[row.feature].label} {amount}{unit} ({bracket})"


def _signed_change(row: Any) -> str:
    (size, *_), unit, decimals = _change_of(row)
    return signed_text(size, decimals) + unit


def _change_of(row: Any) -> tuple[list[float], str, int]:
    """Return a change with its CI, its unit and its decimals. A skewed measure's is in per cent."""
    if pd.notna(row.ratio_of_means):
        return [100 * (r - 1) for r in (row.ratio_of_means, row.ratio_low, row.ratio_high)], " %", 0
    values, unit = [row.change, row.low, row.high], MEASURES[row.feature].unit
    unit = " percentage points" if unit == "%" else f" {unit}".rstrip()
    return values, unit, decimals_for(*values, smallest=row.high - row.low)


def _icc_sentences(finished: FinishedExperiment) -> list[str]:
    if "reliability" not in finished.tables:
        return []
    table, sentences = first_variant(finished.tables["reliability"]).dropna(subset="icc"), []
    table = table[table["feature"].isin(BEST_KNOWN)]
    for condition, rows in list(table.groupby("condition", sort=False))[:_NAMED_STEPS]:
        values = joined(
            f"{number_text(row.icc, 2)} for {MEASURES[row.feature].label} "
            f"({interval_text(row.low, row.high)})"
            for row in rows.itertuples()
        )
        kind = rows["type"].iloc[0]
        start = f"Between repeated recordings{f' of {quoted(condition)}' if condition else ''}"
        start = "For absolute agreement between occasions" if kind == "ICC(A,1)" else start
        sentences.append(f"{start}, the {kind} was {values}.")
    return sentences


def _identification_sentences(finished: FinishedExperiment) -> list[str]:
    if "reliability_distances" not in finished.tables:
        return []
    table = first_variant(finished.tables["reliability_distances"]).dropna(subset="tested")
    sentences = []
    for condition, rows in list(table.groupby("condition", sort=False))[:_NAMED_STEPS]:
        row, *baseline = rows.itertuples()
        start = f"In {quoted(condition)}, the" if condition else "The"
        tested = "" if pd.isna(row.p_matched) else f"; {p_text(row.p_matched)}"
        hrv = "".join(f", compared with {b.matched:.0f} by standard HRV measures" for b in baseline)
        sentences.append(
            f"{start} mean distance was {row.within_subjects:.3f} within subjects and "
            f"{row.between_subjects:.3f} between them, and the nearest neighbour came from the "
            f"same subject for {row.matched:.0f} of {row.tested:.0f} {finished.noun}s "
            f"({percent(row.share_matched)}; chance level {small_percent(row.chance)}{tested})"
            f"{hrv}."
        )
    return sentences
