"""heartstrings analyze"""

import argparse
import re
import sys
import zlib
from pathlib import Path

import pandas as pd

from heartstrings.cli.inputs import context_from, experiment_from, read_samples
from heartstrings.errors import InputError
from heartstrings.experiments.per_recording import figure_tables, measures
from heartstrings.parallel import thread_map
from heartstrings.records import Recording
from heartstrings.tables import table_text


def main(arguments: argparse.Namespace) -> None:
    samples = read_samples(arguments)
    for sample in (sample for sample in samples if not isinstance(sample.record, Recording)):
        raise InputError(
            f"'{sample.id}' is a sequence, and these measures need RR intervals. Leave it out."
        )
    context = context_from(experiment_from(arguments), samples, arguments.threads)
    recordings = [context.recording(sample) for sample in samples]
    rows = thread_map(
        lambda one: {"record": one.id, **measures(one, arguments.seed)}, recordings, context.threads
    )
    for recording in recordings if arguments.figures else ():
        _draw(recording, arguments.figures / _folder_name(recording.id), arguments.seed)
    print(table_text(pd.DataFrame(rows)), end="")


def _draw(recording: Recording, folder: Path, seed: int) -> None:
    from heartstrings.pipeline.render import render_experiment
    from heartstrings.pipeline.stages import write_results

    drawable = figure_tables(recording, seed)
    for experiment, results in drawable:
        experiment = experiment.but(folder=".")
        write_results(experiment, results, folder)
        render_experiment(experiment, folder)
    print(
        f"{recording.id}: {f'figures in {folder}' if drawable else 'too short for figures'}",
        file=sys.stderr,
    )


def _folder_name(name: str) -> str:
    plain = re.sub(r"[^\w .+-]|^[.-]", "_", name)[:80]
    return plain if plain == name else f"{plain}_{zlib.crc32(name.encode()):08x}"
