"""Warnings that a new record is unlike the references in length, sampling rate or quality.

What is common among the references gets no warning, since their validation has allowed for it.
"""

import math
import warnings
from collections.abc import Sequence

import numpy as np

from heartstrings.experiments.compare.settings import Compare
from heartstrings.experiments.context import Context
from heartstrings.experiments.groups import Member
from heartstrings.experiments.overview.quality import MANY_ARTEFACTS, quality_of
from heartstrings.records import COUNTED, Recording
from heartstrings.segment.fibrillation import LOOKS_LIKE_FIBRILLATION

# Heart rates alone part recordings of one duration by nearly this much.
_LEAST_LENGTH_RATIO = 1.5
_RARE_LENGTH, _RARE_QUALITY = 0.01, 0.05
_SAME_RATE = 0.01
_MOST_EXAMINED = 200
_FLAWS = {
    "artefact_share": (
        MANY_ARTEFACTS,
        "of its intervals are artefacts",
        "They may decide its group, so look at the recording.",
    ),
    "fibrillation_share": (
        LOOKS_LIKE_FIBRILLATION,
        "of its rhythm is as irregular as atrial fibrillation",
        "Noise can look the same, so look at the ECG.",
    ),
}


def warn_of_differences(known: Context[Compare], new: Sequence[Member]) -> None:
    warn_of_lengths(known, new)
    if not new[0].record.is_sequence:
        _warn_of_rates(known, new)
        _warn_of_quality(known, new)


def warn_of_lengths(known: Context[Compare], new: Sequence[Member]) -> None:
    def length_of(member: Member) -> int:
        return known.cache.length(member.record, known.experiment.cut(member.segment))

    ratio = max(known.experiment.distance().definition.safe_length_ratio, _LEAST_LENGTH_RATIO)
    lengths = list(map(length_of, known.members))
    low, usual, high = np.quantile(lengths, [_RARE_LENGTH, 0.5, 1 - _RARE_LENGTH])
    for member in new:
        length = length_of(member)
        if not (1 / ratio < length / usual < ratio or low <= length <= high):
            warnings.warn(
                f"'{member.name}' has the length {length} and the references about {usual:.0f} "
                f"{COUNTED[member.record.holds]}; the distance picks that up. --length shortest "
                "cuts all to one length.",
                stacklevel=2,
            )


def _warn_of_rates(known: Context[Compare], new: Sequence[Member]) -> None:
    rates = sorted({member.record.sampling_hz or 0 for member in known.members})
    theirs = f"{rates[0]:g} to {rates[-1]:g}" if len(rates) > 1 else f"{rates[0]:g}"
    grid = known.experiment.grid or math.inf
    for member in new:
        own = member.record.sampling_hz or 0
        # A grid makes the finer rates alike, but cannot refine a coarser one.
        if not any(math.isclose(min(own, grid), min(r, grid), rel_tol=_SAME_RATE) for r in rates):
            warnings.warn(
                f"'{member.name}' and the references differ in sampling rate ({own:g} Hz against "
                f"{theirs} Hz), and the distance picks that up. --grid {min(own, rates[0]):g} "
                "puts all beats on one grid.",
                stacklevel=2,
            )


def _warn_of_quality(known: Context[Compare], new: Sequence[Member]) -> None:
    """The references are examined only once a new recording gives cause."""
    theirs: list[dict[str, float]] = []
    limit = known.experiment.max_artefacts
    for member in new:
        own = _quality(known, member)
        if limit is not None and own["artefact_share"] > limit:
            warnings.warn(
                f"'{member.name}': {100 * own.pop('artefact_share'):.1f} % of its intervals are "
                f"artefacts. The study leaves out recordings with over {100 * limit:g} %, so its "
                "accuracy does not hold for this one.",
                stacklevel=2,
            )
        for key, (harmless, flaw, advice) in _FLAWS.items():
            if own.get(key, 0) > harmless:
                spread = known.members[:: math.ceil(len(known.members) / _MOST_EXAMINED)]
                theirs = theirs or [_quality(known, one) for one in spread]
                shares = np.nan_to_num([one[key] for one in theirs])
                if np.mean(shares >= own[key]) < _RARE_QUALITY:
                    warnings.warn(
                        f"'{member.name}': {100 * own[key]:.0f} % {flaw}, which is more than in "
                        f"nearly all references (typically {100 * np.median(shares):.1f} %). "
                        f"{advice}",
                        stacklevel=2,
                    )


def _quality(known: Context[Compare], member: Member) -> dict[str, float]:
    """Of its segment, before any cleaning."""
    cut = known.experiment.cut(member.segment).but(beats="all", grid=None, length=None)
    recording = known.cache.segmented(member.record, cut)
    assert isinstance(recording, Recording)
    return quality_of(recording)
