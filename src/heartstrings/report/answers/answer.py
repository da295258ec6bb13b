"""The form of an answer, and the parts that all kinds of experiment share."""

from collections import Counter
from collections.abc import Sequence
from math import isnan
from typing import Literal, NamedTuple

import pandas as pd

from heartstrings.analyses.method import DistanceExperiment
from heartstrings.io.tables import by_variant
from heartstrings.report.summary import FinishedExperiment, MemberSummary
from heartstrings.report.wording import (
    count_of,
    counts_by_group,
    joined,
    p_text,
    quoted,
    small_percent,
    variable_text,
    variant_text,
)
from heartstrings.stats.settings import ALPHA

MIN_TESTING_PERMUTATIONS = 19
"""The fewest permutations with which a p-value can reach the significance level."""
SAMPLE, CONFOUNDING, SENSITIVITY = "Sample", "Confounding", "Sensitivity analysis"
Question = Literal[
    "difference", "association", "classification", "change", "interaction", "rhythm", "description"
]
_MIN_SUBJECTS = 5


class Answer(NamedTuple):
    """What an experiment found: its main result, the evidence for it, and further points."""

    question: Question
    is_significant: bool | None
    """None if no test was made, or none could be."""
    result: str
    """The main result, without its caveats or a full stop."""
    evidence: str
    """The sentence that follows the result wherever that is quoted."""
    points: dict[str, list[str]]
    """The further sentences, by heading."""
    caveats: dict[str, str] = {}
    """The clauses that must be read with the result, by their codes."""
    afterword: str = ""
    """A sentence of the points that follows the evidence in the terminal."""

    @property
    def verdict(self) -> str:
        """The main result and its caveats, as one sentence."""
        return self.result + (f", but {joined(self.caveats.values())}." if self.caveats else ".")

    @property
    def tone(self) -> Literal["found", "doubtful", "none"]:
        """The style in which the page shows it."""
        return "none" if not self.is_significant else "doubtful" if self.caveats else "found"

    @property
    def opening(self) -> str:
        """The verdict with the sentences that follow it in the terminal."""
        return " ".join(filter(None, [self.verdict, self.evidence, self.afterword]))

    @property
    def text(self) -> str:
        """The whole answer as plain text, with a paragraph for each point."""
        points = (f"{heading}: {' '.join(sentences)}" for heading, sentences in self.points.items())
        return "\n\n".join([f"{self.verdict} {self.evidence}".strip(), *points])


def usable_p(p_value: float, permutations: int) -> float | None:
    """Return a permutation p-value, or None if the test could not have found anything."""
    return None if isnan(p_value) or permutations < MIN_TESTING_PERMUTATIONS else float(p_value)


def untested(question: Question, what: str, permutations: int, otherwise: str) -> Answer:
    """Return the answer of a test that lacks permutations, or else fails for another reason."""
    too_few = f"A test needs at least {MIN_TESTING_PERMUTATIONS} permutations."
    reason = too_few if permutations < MIN_TESTING_PERMUTATIONS else otherwise
    return Answer(question, None, f"{what} could not be tested", reason, {})


def adjusted_p_text(p_value: float, experiment: DistanceExperiment) -> str:
    """Give a p-value with the covariates that its test was adjusted for."""
    names = list(map(variable_text, experiment.covariates))
    return p_text(p_value) + (f", adjusted for {joined(names)}" if names else "")


def groups_text(finished: FinishedExperiment) -> str:
    """Name the groups, or count them if they are too many to read."""
    names = list(map(quoted, finished.sizes))
    return f"the groups {joined(names)}" if len(names) <= 5 else f"the {len(names)} groups"


def significant_text(p_values: pd.Series, noun: str) -> str:
    """Say how many of a table's adjusted p-values are significant."""
    if not (count := p_values.count()):
        return f"No {noun} could be tested."
    found = (p_values <= ALPHA).sum()
    return (
        f"Of {count_of(count, noun)}, {found or 'none'} {'were' if found > 1 else 'was'} "
        "significant after adjustment for multiple comparisons."
    )


def variant_sentences(table: pd.DataFrame) -> list[str]:
    """Give the p-value in the first row of each variant, if the experiment has variants."""
    return [
        f"With {variant_text(variant)}, {p_text(p_value)}."
        for variant, rows in by_variant(table).items()
        if variant and pd.notna(p_value := rows["p_value"].iloc[0])
    ]


def sample_points(finished: FinishedExperiment) -> dict[str, list[str]]:
    """Return the point of an answer that says which records were analysed."""
    sentences = [f"We analysed {_members_text(finished.members, finished.noun)}."]
    if tested := [member for member in finished.everyone if member.is_tested]:
        sentences.append(f"The test set held {_members_text(tested, finished.noun)}.")
    if excluded := len(finished.skipped) + finished.over_artefact_limit.total():
        sentences.append(f"Another {excluded:,} {'were' if excluded > 1 else 'was'} excluded.")
    return {SAMPLE: sentences}


def _members_text(members: Sequence[MemberSummary], noun: str) -> str:
    text, subjects = count_of(len(members), noun), len({member.subject for member in members})
    if subjects < len(members):
        text += f" from {count_of(subjects, 'subject')}"
    groups = Counter(member.group for member in members)
    return f"{text} ({counts_by_group(groups)})" if len(groups) > 1 else text


def small_sample(finished: FinishedExperiment) -> dict[str, str]:
    """Return the caveat of a negative result, if a group is too small for it to say anything."""
    if (size := min(finished.sizes.values())) >= _MIN_SUBJECTS:
        return {}
    noun = "subject" if finished.data_type == "beats" else finished.noun
    return {"small_sample": f"the smallest group had only {count_of(size, noun)}"}


def recording_caveats(finished: FinishedExperiment) -> list[str]:
    """Say what the sampling rates and the artefacts may have added to a difference."""
    if finished.recordings.empty:
        return []
    by_group = finished.recordings.query("not is_tested").groupby("group", sort=False)
    sentences, rates = [], by_group["sampling_hz"].median()
    if rates.nunique() > 1:
        listed = counts_by_group(rates.to_dict(), "{1:,.7g} Hz in “{0}”")
        sentences.append(f"The sampling rate differed between the groups (median {listed}).")
    if (beats := finished.experiment.beats) != "clean":
        medians = by_group["artefact_share"].median().map(small_percent).to_dict()
        shares = counts_by_group(medians, "{1} in “{0}”" if len(medians) > 1 else "{1}")
        which = "Artefacts" if beats == "all" else "Artefacts without an abnormal beat label"
        scope = " for the distance" * bool(finished.measured_hrv)
        sentences.append(
            f"{which} were not removed{scope}; the median proportion of artefacts in a whole "
            f"recording was {shares}."
        )
    return sentences
