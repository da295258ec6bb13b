"""Warnings that a distance may answer to the records' lengths or recorders."""

from collections.abc import Iterator, Sequence
from statistics import median

import numpy as np

from heartstrings.distances.metrics import METRICS
from heartstrings.experiments.groups import Member
from heartstrings.experiments.variables import variable
from heartstrings.measure.correlation import pearson
from heartstrings.segment.cut import Cut


def unequal_rates(groups: Sequence[str], rates: Sequence[float]) -> Iterator[str]:
    medians = _medians(groups, rates)
    if len(set(medians.values())) > 1:
        yield (
            f"the groups differ in sampling rate ({_listed(medians)} Hz), and the distance picks "
            f"that up. Set `grid: {min(medians.values()):g}` to put all beats on one grid."
        )


def unequal_groups(groups: Sequence[str], lengths: Sequence[int], metric: str) -> Iterator[str]:
    medians = _medians(groups, lengths)
    if _too_unequal(list(medians.values()), metric):
        yield (
            f"the groups differ in length (medians {_listed(medians)}), and the distance picks "
            f"that up. {_cure(metric)}"
        )


def unequal_records(lengths: Sequence[int], metric: str, consequence: str) -> Iterator[str]:
    if _too_unequal(lengths, metric):
        yield (
            f"the records differ in length ({min(lengths)} to {max(lengths)}), so {consequence}. "
            f"{_cure(metric)}"
        )


def outcome_confounds(
    members: Sequence[Member], outcome: str, cut: Cut, lengths: Sequence[int], metric: str
) -> Iterator[str]:
    values = variable(members, outcome)[:, 0]
    beyond_chance = 2 / np.sqrt(np.isfinite(values).sum())
    rates = [member.record.sampling_hz or 1 for member in members]
    if not cut.grid and abs(r := pearson(np.log(rates), values)) > beyond_chance:
        yield (
            f"the sampling rate goes with {outcome} (r = {r:.2f}), and the distance picks that "
            f"up. Set `grid: {min(rates):g}` to put all beats on one grid."
        )
    if not cut.length and abs(r := pearson(np.log(lengths), values)) > beyond_chance:
        consequence = f"length, which goes with {outcome} (r = {r:.2f}), may count for it"
        yield from unequal_records(lengths, metric, consequence)


def _too_unequal(lengths: Sequence[float], metric: str) -> bool:
    return max(lengths) > METRICS[metric].safe_length_ratio * min(lengths)


def _cure(metric: str) -> str:
    cutting = "`length: shortest` (--length) to cut all to one length."
    if metric in ("lz", "lz-max"):
        return f"Set `metric: lz-corrected` (--metric), or {cutting}"
    return f"Set {cutting}"


def _medians(groups: Sequence[str], values: Sequence[float]) -> dict[str, float]:
    by_group: dict[str, list[float]] = {}
    for group, value in zip(groups, values, strict=True):
        by_group.setdefault(group, []).append(value)
    return {group: median(own) for group, own in by_group.items()}


def _listed(values: dict[str, float]) -> str:
    return ", ".join(f"{group} {value:.7g}" for group, value in values.items())
