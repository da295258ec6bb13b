"""The form of an answer, and the parts that all kinds of experiment share."""

from collections.abc import Sequence
from math import isnan
from typing import Literal, NamedTuple

from heartstrings.report.summary import FinishedExperiment, MemberSummary
from heartstrings.report.wording import count_of, joined, small_percent

MIN_TESTING_PERMUTATIONS = 19
"""The fewest permutations with which a p-value can reach the level."""
HOW_SURE, WHAT_ELSE = "How sure", "What else could explain it"
Tone = Literal["found", "doubtful", "none"]
_MIN_SUBJECTS = 5


class Answer(NamedTuple):
    """What an experiment found: a verdict, its evidence, and further points."""

    verdict: str
    tone: Tone
    evidence: str
    """The one sentence that goes with the verdict wherever that is quoted."""
    points: dict[str, list[str]]
    """The further sentences, by heading."""
    afterword: str = ""
    """A sentence of the points that follows the evidence in the terminal."""

    @property
    def opening(self) -> str:
        """The verdict with the sentences that go with it in the terminal."""
        return " ".join(filter(None, [self.verdict, self.evidence, self.afterword]))

    @property
    def text(self) -> str:
        """The whole answer as plain text, with a paragraph for each point."""
        points = (
            f"{heading}{'' if heading.endswith('?') else ':'} {' '.join(sentences)}"
            for heading, sentences in self.points.items()
        )
        return "\n\n".join([f"{self.verdict} {self.evidence}", *points])


def usable_p(p_value: float, permutations: int) -> float | None:
    """Return a permutation p-value, or None if the test could not have found anything."""
    return None if isnan(p_value) or permutations < MIN_TESTING_PERMUTATIONS else float(p_value)


def sample_points(finished: FinishedExperiment) -> dict[str, list[str]]:
    """Return the point of an answer that says which records were analysed."""
    sentences = [f"{members_text(finished.members, finished.noun)}."]
    if tested := [member for member in finished.everyone if member.is_tested]:
        sentences.append(f"The test groups have {members_text(tested, finished.noun)}.")
    if finished.skipped:
        sentences.append(f"Another {finished.skipped:,} could not be used.")
    return {"Groups" if len(finished.sizes) > 1 else "Data": sentences}


def members_text(members: Sequence[MemberSummary], noun: str) -> str:
    """Count the records, their subjects and each group's records, in words."""
    text, subjects = count_of(len(members), noun), len({member.subject for member in members})
    if subjects < len(members):
        text += f" of {count_of(subjects, 'subject')}"
    groups = [member.group for member in members]
    if len(names := dict.fromkeys(groups)) > 1:
        text += ": " + joined(f"{groups.count(name):,} in “{name}”" for name in names)
    return text


def has_small_group(finished: FinishedExperiment) -> bool:
    """Return whether a group is too small for a negative result to say anything."""
    return min(finished.sizes.values()) < _MIN_SUBJECTS


def negative_verdict(finished: FinishedExperiment) -> str:
    """Return the verdict that the groups cannot be told apart, and say so if one is very small."""
    if has_small_group(finished):
        few = "subjects" if finished.data_type == "beats" else f"{finished.noun}s"
        return f"The groups cannot be told apart with so few {few}."
    return "The groups cannot be told apart."


def recording_caveats(finished: FinishedExperiment) -> list[str]:
    """Say what the sampling rates and the artefacts may have added to a difference."""
    if finished.recordings.empty:
        return []
    by_group = finished.recordings.query("not is_tested").groupby("group", sort=False)
    sentences, rates = [], by_group["sampling_hz"].median()
    if rates.nunique() > 1:
        listed = joined(f"{rate:.7g} Hz in “{group}”" for group, rate in rates.items())
        sentences.append(f"The groups were recorded at different rates: {listed}.")
    if (beats := finished.experiment.beats) != "clean":
        shares = joined(
            small_percent(share) + (f" in “{group}”" if len(rates) > 1 else "")
            for group, share in by_group["artefact_share"].median().items()
        )
        left = "Artefacts" if beats == "all" else "Artefacts that no label marks"
        sentences.append(
            f"{left} were left in, and “beats: clean” shows whether they matter. A typical whole "
            f"recording's share of artefacts is {shares}."
        )
    return sentences
