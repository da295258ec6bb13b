"""The command `heartstrings analyze`."""

import argparse
import re
import tempfile
import zlib
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from heartstrings.analyses.chains.settings import Chains
from heartstrings.analyses.cohort import Cohort
from heartstrings.analyses.dynamics.settings import Dynamics
from heartstrings.analyses.entropy.settings import Entropy
from heartstrings.analyses.experiment import Experiment
from heartstrings.analyses.features import feature_table
from heartstrings.analyses.groups import Member
from heartstrings.analyses.overview.settings import Overview
from heartstrings.cli.flags import add_method, add_paths, add_seed, command_cache, command_cohort
from heartstrings.core.console import say
from heartstrings.core.notices import emit, font_notices
from heartstrings.core.progress import counted
from heartstrings.core.records import Recording
from heartstrings.io.tables import table_text
from heartstrings.preprocess.cache import Cache
from heartstrings.preprocess.selection import normal_beats
from heartstrings.workflow.ownership import ResultsFolder
from heartstrings.workflow.stages import store_analysis

# The outputs that say nothing about a single recording.
_COHORT_OUTPUTS = (
    "bands", "summary", "age", "ageing", "group_ratios", "ratio_figure", "curves", "few_coarse",
    "few_fine", "everyone", "records", "heart_rate", "heart_rate_series",
)  # fmt: skip


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_paths(parser, more=", which brings its method")
    text = "also draw each recording's figures here"
    parser.add_argument("--figures", type=Path, metavar="DIR", help=text)
    text = "only these columns, with commas between them; hrv stands for those of a study"
    parser.add_argument("--measures", type=lambda text: text.split(","), default=[], help=text)
    add_method(parser)
    add_seed(parser)


def main(arguments: argparse.Namespace) -> None:
    """Print each recording's measures, and draw its figures if asked."""
    with command_cache() as cache:
        cohort = command_cohort(arguments, Experiment, cache)
        table = feature_table(cohort, arguments.measures)
        if arguments.figures:
            _draw(cohort, table, ResultsFolder(arguments.figures))
    print(table_text(table, cohort.experiment.label), end="")


def _draw(cohort: Cohort[Experiment], table: pd.DataFrame, results: ResultsFolder) -> None:
    """Draw each recording's figures into a folder of its name."""
    common = {"folder": ".", "outputs": dict.fromkeys(_COHORT_OUTPUTS, False), "has_groups": False}
    common |= {"seed": cohort.experiment.seed, "label": cohort.experiment.label, "beats": "all"}
    by_member = [
        [
            experiment.replace(name=experiment.kind, **common)
            for experiment in _drawable(row, member)
        ]
        for row, member in zip(table.to_dict("records"), cohort.members, strict=True)
    ]
    results.refuse_to_replace(
        f"{_folder_name(member.name)}/{Path(name).name}"
        for member, experiments in zip(cohort.members, by_member, strict=True)
        for experiment in experiments
        for name in experiment.copies()
    )
    members, undrawn = counted(cohort.members, "Drawing the figures"), set[str]()
    for member, selected, experiments in zip(members, cohort.recordings(), by_member, strict=True):
        folder, every_beat = _folder_name(member.name), cohort.uncleaned(member, selected)
        for experiment in experiments:
            beats = every_beat if isinstance(experiment, Overview) else normal_beats(selected)
            beats = replace(beats, reading=member.record.reading)
            undrawn |= _draw_experiment(experiment, beats, results, folder)
        say(f"{member.name}: figures in {results.path / folder}")
    emit(font_notices(undrawn))


def _drawable(measures: dict[str, Any], member: Member) -> Iterator[Experiment]:
    """Yield an experiment of each kind whose measures the recording has."""
    yield Overview(title="The recording", windows=[]).for_members([member])
    if pd.notna(measures.get("rec_pct")):
        yield Dynamics(title="Heartbeat dynamics", length=None, piece=512)
    if pd.notna(measures.get("lzw_ratio")):
        yield Chains(title="LZW chains")
    if pd.notna(measures.get("stationary")):
        yield Entropy(title="Block entropy")


def _draw_experiment(
    experiment: Experiment, recording: Recording, results: ResultsFolder, folder: str
) -> set[str]:
    """Draw and publish one experiment's figures. Return the characters that no font has."""
    from heartstrings.workflow.render import render_experiment  # loads matplotlib

    with tempfile.TemporaryDirectory() as scratch:
        cache, drawn = Cache(Path(scratch)), Path(scratch, "figures")
        members = [Member(cache.add(recording), recording.id)]
        stored = store_analysis(Cohort(experiment, members, cache))
        undrawn = render_experiment(experiment, stored, drawn)
        for name, file in experiment.copies().items():
            source = drawn / Path(file).name if file.startswith("render/") else stored.file(file)
            results.publish(f"{folder}/{Path(name).name}", source)
    return undrawn


def _folder_name(name: str) -> str:
    plain = re.sub(r"[^\w .+-]|^[.-]", "_", name)[:80]
    return plain if plain == name else f"{plain}_{zlib.crc32(name.encode()):08x}"
