"""Files and flags become the same experiment and samples that the workflow uses."""

import argparse
import warnings
from collections.abc import Sequence
from pathlib import Path

from heartstrings.config.faults import raise_problems
from heartstrings.errors import InputError, describe, file_error
from heartstrings.experiments.context import Context, Sample
from heartstrings.experiments.experiment import Experiment
from heartstrings.experiments.kinds import default_settings
from heartstrings.read.files import list_folder, read_file
from heartstrings.read.options import ReadOptions
from heartstrings.records import Record, Recording
from heartstrings.segment.definition import STANDARD_SEGMENTS


def experiment_from(arguments: argparse.Namespace, **settings: object) -> Experiment:
    usual = default_settings("compare") | {"seed": 1}
    given = {
        key: value for key, value in vars(arguments).items() if key in usual and key != "groups"
    }
    fixed = {"label": "", "segments": STANDARD_SEGMENTS, "dataset": "input", "tree": False}
    return Experiment(arguments.command, usual | given | fixed | settings)


def read_samples(arguments: argparse.Namespace) -> list[Sample]:
    options, problems = ReadOptions.from_settings(vars(arguments)), list[str]()
    found: dict[str, tuple[Path, Record]] = {}
    for path in _expanded(arguments.files):
        try:
            for record in read_file(path, options):
                if record.id in found:
                    raise file_error(
                        path,
                        f"gives the id '{record.id}', as {found[record.id][0]} does. Rename one.",
                    )
                found[record.id] = path, record
                _mention_losses(path, record)
        except (InputError, OSError) as error:
            problems.append(describe(error))
    raise_problems(problems)
    return [
        Sample(name, "all", name, "input", record, record.facts)
        for name, (_, record) in found.items()
    ]


def context_from(experiment: Experiment, samples: list[Sample], threads: int) -> Context:
    context = Context(experiment, samples, threads)
    if experiment["length"] == "shortest":
        return context.but(length=min(len(context.recipe(s).select(s.record)) for s in samples))
    return context


def require_one_type(samples: Sequence[Sample]) -> None:
    by_type = {isinstance(sample.record, Recording): sample.id for sample in samples}
    if len(by_type) > 1:
        raise InputError(
            f"'{by_type[True]}' is a recording and '{by_type[False]}' a sequence. "
            "Compare one type at a time."
        )


def warn_of_rates(context: Context) -> None:
    records = [sample.record for sample in context.samples]
    rates = sorted({record.sampling_hz for record in records if isinstance(record, Recording)})
    if len(rates) > 1 and not context.experiment["grid"]:
        warnings.warn(
            f"the recordings differ in sampling rate ({rates[0]:g} to {rates[-1]:g} Hz), and the "
            f"distance picks that up. --grid {rates[0]:g} puts all beats on one grid.",
            stacklevel=2,
        )


def _expanded(paths: Sequence[Path]) -> list[Path]:
    files = []
    for path in paths:
        own = list_folder(path)[0] if path.is_dir() else [path]
        if not own:
            raise file_error(path, "holds no recordings or sequences. Name the files themselves.")
        files += own
    return files


def _mention_losses(path: Path, record: Record) -> None:
    if isinstance(record, Recording) and (record.dropped_rows or record.gaps):
        warnings.warn(
            f"{path}: {record.dropped_rows} rows dropped, {record.gaps} gaps.", stacklevel=2
        )
