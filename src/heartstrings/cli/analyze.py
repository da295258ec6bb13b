"""The command `heartstrings analyze`."""

import argparse
import re
import tempfile
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from heartstrings.analyses.chains.settings import Chains
from heartstrings.analyses.cohort import Cohort
from heartstrings.analyses.dynamics.settings import Dynamics
from heartstrings.analyses.entropy.settings import Entropy
from heartstrings.analyses.experiment import Experiment
from heartstrings.analyses.features import feature_table, measure_names
from heartstrings.analyses.groups import Member
from heartstrings.analyses.overview.settings import Overview
from heartstrings.analyses.time_course.settings import MAX_MEASURES, TimeCourse, Windowing
from heartstrings.analyses.time_course.windows import window_table
from heartstrings.cli.flags import (
    add_flags,
    add_method,
    add_paths,
    add_seed,
    command_cache,
    command_cohort,
)
from heartstrings.core.console import say
from heartstrings.core.notices import emit, font_notices
from heartstrings.core.progress import counted
from heartstrings.io.tables import table_text
from heartstrings.measures.settings import Spectral
from heartstrings.preprocess.segments import STANDARD_SEGMENTS
from heartstrings.preprocess.selection import normal_beats
from heartstrings.workflow.ownership import ResultsFolder
from heartstrings.workflow.stages import store_analysis

# The outputs that say nothing about a single recording.
_COHORT_OUTPUTS = (
    "bands", "summary", "age", "ageing", "group_ratios", "ratio_figure", "curves", "few_coarse",
    "few_fine", "everyone", "records", "heart_rate", "heart_rate_series",
)  # fmt: skip
_WINDOW_KEYS = (*Windowing.model_fields, "coding", "metric")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_paths(parser, more=", whose settings are then used")
    text = "also draw each recording's figures here"
    parser.add_argument("--figures", type=Path, metavar="DIR", help=text)
    text = "only these measures, separated by commas; hrv selects the standard HRV measures"
    parser.add_argument("--measures", type=lambda text: text.split(","), default=[], help=text)
    add_method(parser, Spectral)
    add_flags(
        parser,
        "windows (any of these gives a row for each window, of clean beats by default)",
        TimeCourse,
        _WINDOW_KEYS,
        reference_segment=STANDARD_SEGMENTS,
    )
    add_seed(parser)


def main(arguments: argparse.Namespace) -> None:
    """Print the measures of each recording or window, and draw the figures if asked."""
    names = vars(arguments).pop("measures")
    results = arguments.figures and ResultsFolder(arguments.figures)
    with command_cache() as cache:
        cohort: Cohort[Experiment]
        if vars(arguments).keys() & set(_WINDOW_KEYS):
            cohort = course = command_cohort(arguments, TimeCourse, cache)
            table = window_table(course, measure_names(names or ["hrv"]))
            if results:
                _draw_windows(course, measure_names(names)[:MAX_MEASURES], results)
        else:
            cohort = command_cohort(arguments, Experiment, cache)
            table = feature_table(cohort, names)
            if results:
                _draw(cohort, table, results)
    print(table_text(table, cohort.experiment.label), end="")


def _draw_windows(cohort: Cohort[TimeCourse], names: list[str], results: ResultsFolder) -> None:
    """Draw each recording's time course into a folder of its name."""
    experiment = cohort.experiment.replace(
        name="time_course",
        folder=".",
        outputs=dict.fromkeys(("group_means", "group_cosinor", "cosinor_plot"), False),
        measures=list(dict.fromkeys(names)) or cohort.experiment.measures,
        examples=[],
        has_groups=False,
    )
    _refuse_to_replace(results, [(member, experiment) for member in cohort.members])
    undrawn = set[str]()
    for member in counted(cohort.members, "Drawing the figures"):
        alone = replace(cohort, experiment=experiment, members=[member])
        undrawn |= _draw_experiment(alone, results, _folder_name(member.name))
        say(f"{member.name}: figures in {results.path / _folder_name(member.name)}")
    emit(font_notices(undrawn))


def _refuse_to_replace(
    results: ResultsFolder, drawings: Iterable[tuple[Member, Experiment]]
) -> None:
    results.refuse_to_replace(
        f"{_folder_name(member.name)}/{Path(name).name}"
        for member, experiment in drawings
        for name in experiment.copies()
    )


def _draw(cohort: Cohort[Experiment], table: pd.DataFrame, results: ResultsFolder) -> None:
    """Draw each recording's figures into a folder of its name."""
    common = {"folder": ".", "outputs": dict.fromkeys(_COHORT_OUTPUTS, False), "has_groups": False}
    common |= {"seed": cohort.experiment.seed, "label": cohort.experiment.label, "beats": "all"}
    common |= cohort.experiment.values_of(Spectral)
    by_member = [
        [
            experiment.replace(name=experiment.kind, **common)
            for experiment in _drawable(row, member)
        ]
        for row, member in zip(table.to_dict("records"), cohort.members, strict=True)
    ]
    pairs = zip(cohort.members, by_member, strict=True)
    _refuse_to_replace(results, [(member, one) for member, several in pairs for one in several])
    members, undrawn = counted(cohort.members, "Drawing the figures"), set[str]()
    for member, selected, experiments in zip(members, cohort.recordings(), by_member, strict=True):
        folder, every_beat = _folder_name(member.name), cohort.uncleaned(member, selected)
        for experiment in experiments:
            beats = every_beat if isinstance(experiment, Overview) else normal_beats(selected)
            record = cohort.cache.add(replace(beats, reading=member.record.reading))
            alone = Cohort(experiment, [Member(record, beats.id)], cohort.cache)
            undrawn |= _draw_experiment(alone, results, folder)
        say(f"{member.name}: figures in {results.path / folder}")
    emit(font_notices(undrawn))


def _drawable(measures: dict[str, Any], member: Member) -> Iterator[Experiment]:
    """Yield an experiment of each kind whose measures the recording has."""
    yield Overview(windows=[]).for_members([member])
    if pd.notna(measures.get("rec_pct")):
        yield Dynamics(length=None, piece=512)
    if pd.notna(measures.get("lzw_ratio")):
        yield Chains()
    if pd.notna(measures.get("stationary")):
        yield Entropy()


def _draw_experiment(cohort: Cohort[Experiment], results: ResultsFolder, folder: str) -> set[str]:
    """Draw and publish one experiment's figures. Return the characters that no font has."""
    from heartstrings.workflow.render import render_experiment  # loads matplotlib

    with tempfile.TemporaryDirectory() as scratch:
        experiment, drawn = cohort.experiment, Path(scratch, "figures")
        stored = store_analysis(cohort, Path(scratch))
        undrawn = render_experiment(experiment, stored, drawn)
        for name, file in experiment.copies().items():
            source = drawn / Path(file).name if file.startswith("render/") else stored.file(file)
            results.publish(f"{folder}/{Path(name).name}", source)
    return undrawn


def _folder_name(name: str) -> str:
    plain = re.sub(r"[^\w .+-]|^[.-]", "_", name)[:80]
    return plain if plain == name else f"{plain}_{zlib.crc32(name.encode()):08x}"
