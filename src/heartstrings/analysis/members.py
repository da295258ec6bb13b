"""An experiment's members: their beats, their ages, and which of them serve as examples."""

from collections.abc import Sequence

import numpy as np

from heartstrings.analysis.context import Context, Sample
from heartstrings.errors import InputError, suggest
from heartstrings.read.numbers import loose_number
from heartstrings.read.text import folded
from heartstrings.records import Recording
from heartstrings.segment.beats import require_length


def recordings(context: Context, least: int, samples: Sequence[Sample] = ()) -> list[Recording]:
    """The beats of `samples`, or of every member. Each must have `least` intervals."""
    samples = samples or context.samples
    chosen = [context.recording(sample) for sample in samples]
    for sample, recording in zip(samples, chosen, strict=True):
        require_length(sample.id, len(recording), least)
    if context.experiment["length"] == "shortest":
        shortest = min(map(len, chosen))
        return [recording.take(slice(shortest)) for recording in chosen]
    return chosen


def require_variation(name: str, recording: Recording) -> None:
    if not np.ptp(recording.intervals):
        raise InputError(
            f"Record '{name}' has intervals that never change, as under a pacemaker, so there is "
            "no variability to measure. Choose another segment, or leave the record out."
        )


def age(sample: Sample) -> float:
    """NaN where it is not known."""
    years = loose_number(sample.facts.get("age", ""))
    return np.nan if years is None else years


def example_place(context: Context, wanted: str | None) -> int:
    """Where the record named as an example is among the members; by default the first."""
    if wanted is None:
        return 0
    samples = context.samples
    for names in ([folded(s.id) for s in samples], [folded(s.record.id) for s in samples]):
        if folded(wanted) in names:
            return names.index(folded(wanted))
    hint = suggest(wanted, (sample.id for sample in samples))
    raise InputError(f"The example '{wanted}' is in no group of this experiment. {hint}")
