"""The form of an answer, and the parts that all kinds of experiment share."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from heartstrings.report.summary import FinishedExperiment, MemberSummary
from heartstrings.report.wording import count_of, joined, small_percent

ALPHA = 0.05
MIN_TESTING_PERMUTATIONS = 19
"""With fewer, no p-value can reach the level."""
HOW_SURE, WHAT_ELSE = "How sure", "What else could explain it"
Tone = Literal["found", "doubtful", "none"]
_FEW_SUBJECTS = 5


class Answer(NamedTuple):
    verdict: str
    tone: Tone
    evidence: str
    """The one sentence that goes with the verdict wherever that is quoted."""
    points: dict[str, list[str]]
    """Sentences by heading."""


def who(analysed: FinishedExperiment) -> dict[str, list[str]]:
    sentences = [f"{members_text(analysed.members, analysed.noun)}."]
    if tested := [member for member in analysed.everyone if member.is_tested]:
        sentences.append(f"The test groups have {members_text(tested, analysed.noun)}.")
    if analysed.skipped:
        sentences.append(f"Another {analysed.skipped:,} could not be used.")
    return {"Groups" if len(analysed.sizes) > 1 else "Data": sentences}


def members_text(members: Sequence[MemberSummary], noun: str) -> str:
    text, subjects = count_of(len(members), noun), len({member.subject for member in members})
    if subjects < len(members):
        text += f" of {count_of(subjects, 'subject')}"
    groups = [member.group for member in members]
    if len(names := dict.fromkeys(groups)) > 1:
        text += ": " + joined(f"{groups.count(name):,} in “{name}”" for name in names)
    return text


def not_told_apart(analysed: FinishedExperiment) -> str:
    if min(analysed.sizes.values()) < _FEW_SUBJECTS:
        few = "subjects" if analysed.data_type == "beats" else f"{analysed.noun}s"
        return f"The groups cannot be told apart with so few {few}."
    return "The groups cannot be told apart."


def on_recordings(analysed: FinishedExperiment) -> list[str]:
    """What the recorders and the artefacts may have added."""
    if analysed.recordings.empty:
        return []
    by_group = analysed.recordings.query("not is_tested").groupby("group", sort=False)
    sentences, rates = [], by_group["sampling_hz"].median()
    if rates.nunique() > 1:
        listed = joined(f"{rate:.7g} Hz in “{group}”" for group, rate in rates.items())
        sentences.append(f"The groups were recorded at different rates: {listed}.")
    if (beats := analysed.experiment.beats) != "clean":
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
