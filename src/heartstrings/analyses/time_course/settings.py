"""The settings of the kind `time_course`."""

import math
from collections.abc import Iterator, Sequence
from typing import Annotated, Literal, Self

from pydantic import Field, PositiveInt

from heartstrings.analyses.experiment import Stage
from heartstrings.analyses.groups import Member, index_named
from heartstrings.analyses.method import EncodingExperiment
from heartstrings.analyses.resources import Resources, Size, for_records
from heartstrings.core import limits
from heartstrings.core.notices import listing, setting, suggest, warn
from heartstrings.core.settings import Derived, Settings, one_of
from heartstrings.distances.metrics import StringMetricName
from heartstrings.measures.registry import MEASURES
from heartstrings.preprocess.encoding import CodingName
from heartstrings.preprocess.selection import Beats
from heartstrings.stats.settings import MIN_PERIOD_FRACTION

MAX_REFERENCES = 60
"""The most windows that a `reference_segment` gives."""
MAX_MEASURES = 8
"""The most measures that are drawn."""
_DAY_MINUTES = 1440


class Windowing(Settings):
    """The settings that cut a recording into windows."""

    window_minutes: Annotated[float, Field(ge=0.25, le=_DAY_MINUTES)] = 5
    """The window length"""
    step_minutes: Annotated[float, Field(ge=0.01, le=_DAY_MINUTES)] | None = None
    """The step between windows; by default their length"""
    time: Literal["auto", "clock", "elapsed"] = "auto"
    """Time of day or elapsed time. auto is clock for recordings of about a day with start times"""
    min_usable: Annotated[float, Field(gt=0, le=1)] = 0.5
    """The minimum proportion of a window that usable intervals must cover"""
    reference_windows: PositiveInt = 3
    """How many of a subject's first usable windows are the distance's references"""
    reference_segment: str | None = None
    """A segment, such as sleep, whose windows are the references instead"""

    @property
    def step(self) -> float:
        """The minutes between the starts of two windows."""
        return self.step_minutes or self.window_minutes

    @property
    def stride(self) -> int:
        """The number of steps after which a window no longer overlaps an earlier one."""
        return math.ceil(self.window_minutes / self.step - 1e-9)


class TimeCourse(Windowing, EncodingExperiment):
    """HRV and distance in sliding windows, with a cosinor for recordings of about a day."""

    beats: Beats = "clean"
    coding: CodingName = "relative5"
    """The coding for the distance"""
    metric: StringMetricName = "lz-corrected"
    """The distance between windows"""
    measures: Annotated[
        list[Annotated[str, one_of(MEASURES)]],
        Field(
            min_length=1,
            max_length=MAX_MEASURES,
            json_schema_extra={"uniqueItems": True, "hint": "a list of up to eight measures"},
        ),
    ] = ["heart_rate_bpm", "sdnn_ms", "rmssd_ms", "lf_hf", "dfa_alpha1"]
    """Up to eight measures to draw and compare between groups"""
    period_hours: Annotated[float, Field(ge=0.1, le=24 * limits.RECORDING_DAYS)] = 24
    """The cosinor's period"""
    examples: Annotated[list[str], Field(max_length=6)] = []
    """Records whose windows are all compared; by default each group's first"""
    has_cosinor: Derived[bool] = True
    """Whether some recording is long enough. It is true until the members show otherwise."""

    CHECKS_QUALITY = True
    NOT_OFFERED = ("other_letters", "strand")

    @property
    def compares_rhythms(self) -> bool:
        """Whether it compares groups on the parameters of their cosinors."""
        return self.has_cosinor and self.has_groups

    def takes_sequences(self) -> bool:
        return False

    def named_segments(self) -> list[str]:
        return [*super().named_segments(), *filter(None, [self.reference_segment])]

    def resources(self, stage: Stage, size: Size) -> Resources:
        windows = size.symbols / 60 / self.step
        seconds = windows * (0.004 + 0.0004 * self.window_minutes)
        return for_records(size).plus(200 + windows / 500, seconds)

    def for_members(self, members: Sequence[Member]) -> Self:
        if not (read := [member for member in members if member.record.key]):
            return self
        longest, time = max(map(self._hours, read)), self.time
        if time == "auto":
            unclocked = [member.name for member in read if not member.record.has_local_start]
            is_daily = longest >= MIN_PERIOD_FRACTION * 24 and self._steps_fit_a_day
            time = "clock" if is_daily and not unclocked else "elapsed"
            if is_daily and unclocked:
                warn("clocks_missing", records=unclocked)
        return self.replace(
            time=time, has_cosinor=longest >= MIN_PERIOD_FRACTION * self.period_hours
        )

    def member_faults(self, members: Sequence[Member]) -> Iterator[str]:
        yield from super().member_faults(members)
        names = [member.name for member in members]
        for name in self.examples:
            if index_named(names, name) is None:
                yield f"the example '{name}' is not in any group. {suggest(name, names)}"
        if self.time == "clock" and not self._steps_fit_a_day:
            yield (
                "with windows by time of day, the step must divide 24 h exactly. Change "
                f"{setting('step_minutes')}."
            )
        if not (read := [m for m in members if m.record.key and not m.record.is_sequence]):
            return
        unclocked = [member.name for member in read if not member.record.has_local_start]
        if self.time == "clock" and unclocked:
            yield (
                f"there is no start time in local hours for {listing(unclocked)}. Add a `start` "
                f"column (HH:MM) to the sample sheet, or set {setting('time', 'elapsed')}."
            )
        if (minutes := 60 * max(map(self._hours, read))) < self.window_minutes - 0.05:
            problem = f"the longest recording lasts {minutes:.3g} min, which is less than a window."
            yield f"{problem} Lower {setting('window_minutes')}."
        elif (count := minutes / self.step) > limits.WINDOWS:
            problem = f"a recording would have {count:,.0f} windows, and the limit is"
            yield f"{problem} {limits.WINDOWS:,}. Raise {setting('step_minutes')}."

    def _hours(self, member: Member) -> float:
        """Return the longest that a member's segment can last."""
        segment = self.segments[member.segment or self.segment]
        rest = member.record.hours - (segment.offset_hours or 0)
        return min(rest, segment.rule_hours if segment.rule else segment.hours or rest)

    @property
    def _steps_fit_a_day(self) -> bool:
        return math.isclose(steps := _DAY_MINUTES / self.step, round(steps))
