"""heartstrings analyze"""

import argparse
import re
import tempfile
import warnings
import zlib
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import pandas as pd

from heartstrings.analyses.cohort import Cohort
from heartstrings.analyses.compare.settings import Compare
from heartstrings.analyses.experiment import Experiment
from heartstrings.analyses.features import Measures, drawable, for_one_recording, measures
from heartstrings.analyses.groups import Member
from heartstrings.analyses.overview.settings import Overview
from heartstrings.analyses.quality import quality_of, quality_warnings
from heartstrings.cli.flags import add_files, add_reading, add_seed, empty_context, with_files
from heartstrings.core.alike import font_warnings
from heartstrings.core.console import say
from heartstrings.core.notices import listing
from heartstrings.core.progress import counted, counted_map
from heartstrings.core.progress_bar import shown_progress
from heartstrings.core.records import Recording
from heartstrings.io.tables import table_text
from heartstrings.measures.hrv import hrv_measures
from heartstrings.preprocess.cache import Cache
from heartstrings.preprocess.selection import normal_beats
from heartstrings.study.jobs import CohortSpec
from heartstrings.workflow.ownership import ResultsFolder
from heartstrings.workflow.stages import run_stages

_CLEARLY_MORE = 1.2


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_files(parser)
    text = "also draw each recording's figures here"
    parser.add_argument("--figures", type=Path, metavar="DIR", help=text)
    add_reading(parser)
    add_seed(parser)


def main(arguments: argparse.Namespace) -> None:
    with shown_progress():
        table = _analyze(arguments)
    print(table_text(table), end="")


def _analyze(arguments: argparse.Namespace) -> pd.DataFrame:
    with empty_context(arguments) as cohort:
        cohort, seed = with_files(cohort, arguments), cohort.experiment.seed
        chosen = list(cohort.recordings())
        normal = list(map(normal_beats, chosen))
        uncleaned = list(map(partial(_with_every_beat, cohort), cohort.members, chosen))
        clean = list(map(cohort.cleaned, cohort.members, chosen))

    def row(place: int) -> Measures:
        found = measures(normal[place], seed) | quality_of(uncleaned[place])
        return {"record": chosen[place].id, **found}

    table = pd.DataFrame(counted_map(row, range(len(chosen)), cohort.threads, "Analysing"))
    if vars(arguments).get("beats") == "all" and list(map(len, normal)) != list(map(len, chosen)):
        problem = (
            "gaps, and beats that are not labelled normal, are left out under --beats all too."
        )
        warnings.warn(problem, stacklevel=2)
    for warning in (*quality_warnings(table), *_rmssd_warnings(table, clean)):
        warnings.warn(warning, stacklevel=2)
    if arguments.figures:
        _draw(normal, uncleaned, arguments.figures, seed)
    return table


def _with_every_beat(cohort: Cohort[Compare], member: Member, chosen: Recording) -> Recording:
    """The stretch that the beats were chosen from, at its own rate."""
    selection = cohort.experiment.selection().replace(beats="all", grid=None, length=None)
    whole = cohort.cache.segmented(member.record, selection)
    assert isinstance(whole, Recording)
    if not cohort.experiment.length:
        return whole
    return whole.take(whole.seconds <= chosen.span[1] + 0.5 / chosen.rate)


def _rmssd_warnings(table: pd.DataFrame, clean: list[Recording]) -> Iterator[str]:
    """A handful of artefacts can outweigh all other steps."""
    without = [hrv_measures(recording)["rmssd_ms"] for recording in clean]
    changed = [
        f"{name} ({ours:.0f} ms, and {theirs:.0f} without)"
        for name, ours, theirs in zip(table["record"], table["rmssd_ms"], without, strict=True)
        if ours > _CLEARLY_MORE * theirs
    ]
    if changed:
        yield f"artefacts inflate RMSSD in {listing(changed)}. --beats clean leaves them out."


def _draw(normal: list[Recording], uncleaned: list[Recording], figures: Path, seed: int) -> None:
    drawings, results, undrawn = [], ResultsFolder(figures), set[str]()
    for beats, raw in zip(normal, uncleaned, strict=True):
        kinds: list[tuple[Experiment, Recording]] = [(Overview(title="Artefacts", windows=[]), raw)]
        kinds += [(kind, beats) for kind in drawable(beats)]
        folder = _folder_name(raw.id)
        drawings.append((folder, [(for_one_recording(kind, seed), one) for kind, one in kinds]))
    results.refuse_to_replace(
        f"{folder}/{Path(name).name}"
        for folder, own in drawings
        for experiment, _ in own
        for name in experiment.copies()
    )
    for folder, own in counted(drawings, "Drawing the figures"):
        for experiment, recording in own:
            undrawn |= _draw_one(experiment, recording, results, folder)
        say(f"{recording.id}: figures in {figures / folder}")
    for warning in font_warnings(undrawn):
        warnings.warn(warning, stacklevel=2)


def _draw_one(
    experiment: Experiment, recording: Recording, results: ResultsFolder, folder: str
) -> set[str]:
    """Return the characters that no font has."""
    from heartstrings.workflow.render import render_experiment  # loads matplotlib

    with tempfile.TemporaryDirectory() as scratch:
        cache, drawn = Cache(Path(scratch)), Path(scratch, "figures")
        spec = CohortSpec(
            experiment=experiment, members=[Member(cache.add(recording), recording.id)]
        )
        stored = run_stages(spec, ["analysis"], cache)
        undrawn = render_experiment(experiment, stored, drawn)
        for name, file in experiment.copies().items():
            source = drawn / Path(file).name if file.startswith("render/") else stored.file(file)
            results.publish(f"{folder}/{Path(name).name}", source)
    return undrawn


def _folder_name(name: str) -> str:
    plain = re.sub(r"[^\w .+-]|^[.-]", "_", name)[:80]
    return plain if plain == name else f"{plain}_{zlib.crc32(name.encode()):08x}"
