"""The windows of a recording: their usable beats, their measures and their distances."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from heartstrings.analyses.bands import mean_rr_ms, warn_of_bands
from heartstrings.analyses.cohort import Cohort
from heartstrings.analyses.groups import Member
from heartstrings.analyses.repeats import in_order, visits_of
from heartstrings.analyses.time_course.settings import MAX_REFERENCES, TimeCourse
from heartstrings.core.arrays import Array, Bools, Floats, Ints
from heartstrings.core.errors import InputError
from heartstrings.core.fingerprints import code_fingerprint
from heartstrings.core.notices import setting, warn
from heartstrings.core.progress import counted
from heartstrings.core.records import GAP_SECONDS, RecordInfo, Recording
from heartstrings.distances.corrected import MIN_SYMBOLS
from heartstrings.distances.metrics import Metric
from heartstrings.distances.pairwise import pairwise
from heartstrings.measures.registry import any_spectral, measure_recording
from heartstrings.preprocess.codings import encode_intervals
from heartstrings.preprocess.segments import find_window
from heartstrings.preprocess.selection import BeatSelection, normal_beats

_MIN_INTERVALS, _FEW = 10, 0.05
_MAX_COMPARED = 300
_WINDOW_KEYS = ("window_minutes", "step_minutes", "time", "min_usable", "frequency_bands")
"""The settings on which a window's measures depend."""


@dataclass(frozen=True, eq=False)
class Windows:
    """The windows of one member. Each lies wholly in its segment."""

    cohort: Cohort[TimeCourse]
    member: Member

    @cached_property
    def beats(self) -> Recording:
        """The member's usable beats."""
        (recording,) = self.cohort.recordings(members=[self.member])
        return normal_beats(recording)

    @cached_property
    def _source(self) -> tuple[RecordInfo, BeatSelection]:
        return self.cohort.cache.source(self.member.record, self.cohort.selection(self.member))

    @cached_property
    def _whole(self) -> Recording:
        whole = self.cohort.cache.record(self._source[0])
        assert isinstance(whole, Recording)
        return whole

    @cached_property
    def _extent(self) -> tuple[float, float]:
        selection = self._source[1]
        start, end = find_window(self._whole, selection.definition)
        return start, self.beats.span[1] if selection.length and len(self.beats) else end

    @cached_property
    def starts(self) -> Floats:
        """The start of each window, in seconds of the recording."""
        experiment, (first, last) = self.cohort.experiment, self._extent
        step = 60 * experiment.step
        if experiment.time == "clock":
            first += (GAP_SECONDS - first - (self._whole.local_start or 0)) % step - GAP_SECONDS
        # A recording starts and ends with a beat, and so may fall just short of a window.
        room = last + GAP_SECONDS - first - 60 * experiment.window_minutes
        return first + step * np.arange(max(room // step + 1, 0))

    @cached_property
    def _bounds(self) -> Ints:
        """The first interval that lies wholly in each window, and the one after the last."""
        beats, ends = self.beats, self.starts + 60 * self.cohort.experiment.window_minutes
        first = np.searchsorted((beats.ends - beats.intervals) / beats.rate, self.starts)
        last = np.searchsorted(beats.seconds, ends, "right")
        return np.column_stack([first, np.maximum(first, last)])

    @cached_property
    def usable_shares(self) -> Floats:
        """The proportion of each window's time that usable intervals fill."""
        beats, length = self.beats, 60 * self.cohort.experiment.window_minutes
        if not len(beats):
            return np.zeros(len(self.starts))
        ticks = np.column_stack([beats.ends - beats.intervals, beats.ends])
        filled = beats.intervals.cumsum()
        sums = np.column_stack([filled - beats.intervals, filled])
        edges = np.array([self.starts, self.starts + length]) * beats.rate
        before, after = np.interp(edges, ticks.ravel(), sums.ravel())
        return np.asarray(((after - before) / beats.rate / length).round(9))

    @cached_property
    def is_usable(self) -> Bools:
        """Whether each window has enough beats. The others are gaps."""
        is_filled = self.usable_shares >= self.cohort.experiment.min_usable
        return np.asarray(is_filled & (np.diff(self._bounds)[:, 0] >= _MIN_INTERVALS))

    def _recording(self, index: int) -> Recording:
        return self.beats.take(slice(*self._bounds[index].tolist()))

    def strings(self, indices: Ints) -> list[Array]:
        """Code these windows, each as if it were a recording."""
        experiment = self.cohort.experiment
        return [
            encode_intervals(self._recording(i), experiment.coding, experiment.ties)
            for i in indices
        ]

    def table(self, names: Sequence[str]) -> pd.DataFrame:
        """Tabulate each window's time, usable beats and measures."""
        member, experiment = self.member, self.cohort.experiment

        def measure() -> Array:
            values = np.full((len(self.starts), len(names)), np.nan)
            for index in np.flatnonzero(self.is_usable).tolist():
                measures = measure_recording(
                    self._recording(index), names, experiment.rng, experiment.frequency_bands
                )
                values[index] = list(measures.values())
            return values.ravel()

        settings = experiment.model_dump(include={*_WINDOW_KEYS, "seed"})
        code = code_fingerprint("analyses/time_course/windows.py")
        key = [member.record.key, self._source[1].stored(), settings, names, code]
        values = self.cohort.cache.memoised_array(key, measure).reshape(-1, len(names))
        start = self._whole.local_start
        columns = {
            "record": member.name,
            "start_min": ((self.starts - self._extent[0]) / 60).round(6),
            "clock_h": np.nan if start is None else ((start + self.starts) / 3600).round(9) % 24,
            "group": member.group,
            "subject": member.subject,
            "intervals": np.diff(self._bounds)[:, 0],
            "usable_share": self.usable_shares,
            "distance": np.nan,
        }
        return pd.DataFrame(columns).join(pd.DataFrame(values, columns=names))

    def references(self) -> Ints:
        """Return the reference windows: the first usable ones, or those of a segment."""
        experiment, usable = self.cohort.experiment, np.flatnonzero(self.is_usable)
        if experiment.reference_segment:
            try:
                first, last = find_window(
                    self._whole, experiment.segment_named(experiment.reference_segment)
                )
            except InputError as error:
                if error.notices[0].code != "too_short_for_segment":
                    raise
                return usable[:0]
            starts = self.starts[usable] + GAP_SECONDS
            ends = self.starts[usable] + 60 * experiment.window_minutes - GAP_SECONDS
            usable = usable[(starts >= first) & (ends <= last)]
        chosen: list[int] = []
        for index in usable.tolist():
            if not chosen or index >= chosen[-1] + experiment.stride:
                chosen.append(index)
        if experiment.reference_segment:
            return np.array(chosen[:: -(-len(chosen) // MAX_REFERENCES) or 1], np.int64)
        return np.array(chosen[: experiment.reference_windows], np.int64)

    def distance_table(self) -> pd.DataFrame:
        """Tabulate the distances among evenly spaced windows that do not overlap."""
        experiment = self.cohort.experiment
        stride = max(experiment.stride, -(-len(self.starts) // _MAX_COMPARED))
        indices = np.arange(0, len(self.starts), stride)
        distances, is_usable = np.full((len(indices),) * 2, np.nan), self.is_usable[indices]
        if is_usable.any():
            pairs = pairwise(
                Metric(experiment.metric),
                self.strings(indices[is_usable]),
                threads=self.cohort.threads,
            )
            distances[np.ix_(is_usable, is_usable)] = pairs.distances()
        minutes = ((self.starts[indices] - self._extent[0]) / 60).round(6)
        rows, columns = np.triu_indices(len(indices), 1)
        times = {"start_min": minutes[rows], "other_start_min": minutes[columns]}
        return pd.DataFrame(
            {"record": self.member.name, **times, "distance": distances[rows, columns]}
        )


def _by_subject(cohort: Cohort[TimeCourse]) -> dict[str, list[Member]]:
    """Return each subject's members, in the order of their visits and then of their groups."""
    visits, by_subject = visits_of(cohort.members, "visit", ()), defaultdict(list)
    of_visits, of_groups = [*in_order(visits), ""], in_order(cohort.groups)
    pairs = zip(visits, cohort.members, strict=True)
    for _, member in sorted(
        pairs, key=lambda p: (of_visits.index(p[0]), of_groups.index(p[1].group))
    ):
        by_subject[member.subject].append(member)
    return by_subject


def window_table(cohort: Cohort[TimeCourse], names: Sequence[str]) -> pd.DataFrame:
    """Tabulate every member's windows, with their distances to its subject's reference windows.

    Those are from the subject's first record, and none that overlaps a window counts for it.
    """
    experiment, tables, lengths = cohort.experiment, {}, list[int]()
    unreferenced, means_ms = [], []
    for subject, members in counted(_by_subject(cohort).items(), "Measuring the windows"):
        first = Windows(cohort, members[0])
        references = first.strings(chosen := first.references())
        unreferenced += [] if references else [subject]
        for windows in (first, *(Windows(cohort, member) for member in members[1:])):
            table = tables[windows.member.name] = windows.table(list(dict.fromkeys(names)))
            strings = windows.strings(usable := np.flatnonzero(windows.is_usable))
            lengths += map(len, strings)
            means_ms.append((windows.member.name, mean_rr_ms(windows.beats)))
            if strings and references:
                pairs = pairwise(
                    Metric(experiment.metric), strings, references, threads=cohort.threads
                )
                distances = pd.DataFrame(pairs.distances(), usable)
                if windows.member.record.key == first.member.record.key:
                    apart = np.abs(windows.starts[usable, None] - first.starts[chosen]) / 60
                    distances = distances.where(apart > experiment.window_minutes - 1e-6)
                table["distance"] = distances.mean(axis=1)
    if not any(map(len, tables.values())):
        problem = f"No recording holds a whole window of {experiment.window_minutes:g} min."
        raise InputError(f"{problem} Lower {setting('window_minutes')}.")
    if unusable := [name for name, table in tables.items() if table[names].isna().all(axis=None)]:
        warn("no_usable_window", records=unusable)
    if any_spectral(names):
        warn_of_bands(experiment, means_ms)
    if unreferenced and experiment.reference_segment:
        warn("no_reference_window", subjects=unreferenced, segment=experiment.reference_segment)
    if (short := sum(length < MIN_SYMBOLS for length in lengths)) > _FEW * len(lengths):
        warn("windows_too_short", count=short, total=len(lengths), symbols=MIN_SYMBOLS)
    return pd.concat([tables[name] for name in cohort.names], ignore_index=True)
