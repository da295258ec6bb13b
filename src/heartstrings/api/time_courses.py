"""Measures in sliding windows, and their rhythm."""

import textwrap
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any

import pandas as pd

from heartstrings.analyses.kinds import run_stages
from heartstrings.analyses.time_course import settings as kind
from heartstrings.api.arguments import cohort_of, experiment_of, labelled, public, with_labels
from heartstrings.api.inputs import Values, items_of, with_groups, with_subjects
from heartstrings.core.records import Record
from heartstrings.preprocess.selection import Segmenting
from heartstrings.report.answers.kinds import answer_of
from heartstrings.report.summary import finished_in_memory

SETTINGS = (
    *kind.Windowing.model_fields, *Segmenting.model_fields, "coding", "ties", "metric", "measures",
    "period_hours", "examples", "max_artefacts", "frequency_bands", "seed",
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class TimeCourse:
    """The result of `time_course`. Each table has the columns of the workflow's file of that name.

    Attributes
    ----------
    windows
        Each window's start, usable proportion, distance to its subject's references, and measures.
    group_means
        Each group's mean of the chosen `measures` at each time, with its 95 % CI.
    cosinor
        Each recording's mesor, amplitude and acrophase of each measure, with their 95 % CIs. It
        has no rows for recordings that last under three quarters of the period.
    window_distances
        The distance between every two windows of each example.
    group_cosinor, cosinor_differences
        Each group's population-mean cosinor, and every two groups compared. They are None where
        they do not apply.
    summary
        The summary with which a study's report opens, as text.
    settings
        The settings, with `time` decided.

    Examples
    --------
    >>> import heartstrings
    >>> result = heartstrings.time_course(heartstrings.simulated_records(hours=0.25))
    >>> result.group_means.columns.tolist()
    ['group', 'feature', 'time_h', 'subjects', 'mean', 'low', 'high']
    """

    windows: pd.DataFrame
    group_means: pd.DataFrame
    cosinor: pd.DataFrame
    window_distances: pd.DataFrame
    group_cosinor: pd.DataFrame | None = None
    cosinor_differences: pd.DataFrame | None = None
    summary: str = ""
    settings: Mapping[str, Any] = field(default_factory=dict)

    def __repr__(self) -> str:
        held = [name for name, value in vars(self).items() if isinstance(value, pd.DataFrame)]
        heading = f"Time course of {len(self.windows):,} windows, with the tables {', '.join(held)}"
        return "\n\n".join([heading, textwrap.fill(self.summary.partition("\n")[0], 100)])


@public
def time_course(
    records: Record | Iterable[Record],
    groups: Values | None = None,
    *,
    subjects: Values | None = None,
    threads: int = 1,
    **settings: Any,
) -> TimeCourse:
    """Follow the measures of HRV in sliding windows, and fit a cosinor to recordings of a day.

    The numbers are those of a study's experiment of the kind time_course.

    Parameters
    ----------
    records
        One recording, a list of them, or a dict of them by id.
    groups, subjects
        As for `compare`. Without groups, all recordings form one group.
    threads
        How many cores to use.
    settings
        `window_minutes` (5) and `step_minutes`; `time`, "clock" or "elapsed"; `min_usable`, the
        minimum usable proportion of a window; `reference_windows` or `reference_segment`, for the
        distance; `measures`, on which groups are compared; `period_hours`, `examples`,
        `max_artefacts`, `frequency_bands` and `seed`. `beats`, `coding` and `metric` are "clean",
        "relative5" and "lz-corrected" unless set. `ties` and the other settings of `select_beats`
        are accepted too.

    Examples
    --------
    >>> import heartstrings
    >>> record = heartstrings.simulated_records(hours=0.24)[0]
    >>> heartstrings.time_course(record, step_minutes=2).windows["start_min"].tolist()
    [0.0, 2.0, 4.0, 6.0, 8.0]
    """
    inputs, labels = with_groups(items_of(records).require_distinct_ids().require_records(), groups)
    experiment = experiment_of(kind.TimeCourse, settings, SETTINGS)
    cohort = cohort_of(experiment, with_subjects(inputs, subjects), threads, labels)
    results = run_stages(cohort, "analysis")
    roles = (role.name for role in fields(TimeCourse) if role.name in results)
    return TimeCourse(
        summary=labelled(answer_of(finished_in_memory(cohort, results)).text, cohort.names),
        settings=cohort.experiment.model_dump(include=set(SETTINGS)),
        **{role: with_labels(results[role], labels) for role in roles},
    )
