"""heartstrings analyze"""

import argparse
import re
import sys
import tempfile
import zlib
from pathlib import Path

import pandas as pd

from heartstrings.atomic import write_bytes
from heartstrings.cache import Cache
from heartstrings.cli.inputs import add_files, add_reading, add_seed, empty_context, with_files
from heartstrings.experiments.groups import Member
from heartstrings.experiments.per_recording import drawable, measures
from heartstrings.parallel import thread_map
from heartstrings.pipeline.jobs import Cohort, job_of
from heartstrings.pipeline.stages import write_stage
from heartstrings.records import Recording
from heartstrings.tables import table_text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_files(parser)
    text = "also draw each recording's figures here"
    parser.add_argument("--figures", type=Path, metavar="DIR", help=text)
    add_reading(parser)
    add_seed(parser)


def main(arguments: argparse.Namespace) -> None:
    with empty_context(arguments) as context:
        recordings, seed = (
            list(with_files(context, arguments).recordings()),
            context.experiment.seed,
        )
    rows = thread_map(
        lambda one: {"record": one.id, **measures(one, seed)}, recordings, context.threads
    )
    if arguments.figures:
        for recording in recordings:
            _draw(recording, arguments.figures / _folder_name(recording.id), seed)
    print(table_text(pd.DataFrame(rows)), end="")


def _draw(recording: Recording, folder: Path, seed: int) -> None:
    from heartstrings.pipeline.render import render_experiment  # loads matplotlib

    experiments = drawable(recording, seed)
    with tempfile.TemporaryDirectory() as scratch:
        work = Path(scratch)
        members = [Member(Cache(work).add(recording), recording.id)]
        for experiment in experiments:
            job = job_of("analysis", Cohort(experiment=experiment, members=members))
            write_stage("analysis", job, Cache(work), work / "analysis" / experiment.name)
            render_experiment(experiment, work, work / "render" / experiment.name)
            for name, stored in experiment.copies().items():
                write_bytes(folder / name, (work / stored).read_bytes())
    outcome = f"figures in {folder}" if experiments else "too short for figures"
    print(f"{recording.id}: {outcome}", file=sys.stderr)


def _folder_name(name: str) -> str:
    plain = re.sub(r"[^\w .+-]|^[.-]", "_", name)[:80]
    return plain if plain == name else f"{plain}_{zlib.crc32(name.encode()):08x}"
