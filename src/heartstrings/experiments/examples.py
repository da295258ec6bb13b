"""An experiment's members: their beats, their ages, and which of them serve as examples."""

from collections.abc import Iterator, Sequence

import numpy as np

from heartstrings.errors import InputError, suggest
from heartstrings.experiments.context import Context, Sample
from heartstrings.read.text.decoding import folded
from heartstrings.read.text.numbers import loose_number
from heartstrings.records import Recording
from heartstrings.segment.beats import require_length


def recordings(context: Context, least: int, samples: Sequence[Sample] = ()) -> Iterator[Recording]:
    """The beats of `samples`, or of every member, one at a time. Each needs `least` intervals."""

    def checked() -> Iterator[Recording]:
        for sample in samples or context.samples:
            recording = context.recording(sample)
            require_length(sample.id, len(recording), least)
            yield recording

    if context.experiment["length"] != "shortest":
        return checked()
    shortest = min(map(len, checked()))
    return (recording.take(slice(shortest)) for recording in checked())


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
    ids = [folded(sample.id) for sample in samples]
    # An id that occurs twice carries its segment or dataset after a colon.
    for names in (ids, [name.partition(":")[0] for name in ids]):
        if folded(wanted) in names:
            return names.index(folded(wanted))
    hint = suggest(wanted, (sample.id for sample in samples))
    raise InputError(f"The example '{wanted}' is in no group of this experiment. {hint}")
