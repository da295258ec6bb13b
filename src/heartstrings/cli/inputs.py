"""Files and flags become an experiment and its members, by the steps that the workflow takes."""

import argparse
import contextlib
import tempfile
import warnings
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from heartstrings.cache import Cache
from heartstrings.cli.flags import add_flags, given
from heartstrings.config.dataset import Dataset
from heartstrings.config.faults import Faults
from heartstrings.config.study import General
from heartstrings.encode.recipe import Encoding
from heartstrings.experiments.compare.settings import Compare
from heartstrings.experiments.context import Context
from heartstrings.experiments.groups import Member
from heartstrings.experiments.measuring import Distance
from heartstrings.pipeline.direct import (
    cut_to_shortest,
    dataset_at,
    files_in,
    read_dataset,
    tell,
    usable_records,
    warn_of_losses,
)
from heartstrings.pipeline.select import select_members, settle
from heartstrings.read.options import ReadOptions
from heartstrings.records import RecordInfo
from heartstrings.segment.cut import Segmenting
from heartstrings.segment.windows import STANDARD_SEGMENTS

DATASET = "a sample sheet, a folder with a subfolder for each group, or a folder made by init"
_FILE_KEYS = (*ReadOptions.model_fields, "unusable")


def add_files(parser: argparse.ArgumentParser) -> None:
    text = "RR exports, WFDB records, sequence files, any file with --content, or folders of them"
    parser.add_argument("files", type=Path, nargs="+", metavar="FILE", help=text)


def add_file_flags(parser: argparse.ArgumentParser) -> None:
    add_flags(parser, "reading", Dataset, _FILE_KEYS)


def add_reading(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--threads", type=_threads, default=1, metavar="N", help="(default: 1)")
    add_file_flags(parser)
    add_flags(parser, "choosing beats", Segmenting, segment=STANDARD_SEGMENTS)


def add_measuring(parser: argparse.ArgumentParser) -> None:
    add_reading(parser)
    add_flags(parser, "coding", Encoding)
    add_flags(parser, "distance", Distance)


def add_seed(parser: argparse.ArgumentParser) -> None:
    add_flags(parser, "chance", General, ["seed"])


def _threads(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(f"'{text}' is not a whole number of 1 or more")
    return int(text)


@contextlib.contextmanager
def empty_context(arguments: argparse.Namespace) -> Iterator[Context[Compare]]:
    """The flags' experiment, with a cache that lasts as long as the command."""
    experiment = Compare(**given(arguments, Compare), dataset="input", tree=False)
    with tempfile.TemporaryDirectory() as scratch:
        yield Context(experiment, [], Cache(Path(scratch)), arguments.threads)


def file_settings(arguments: argparse.Namespace) -> dict[str, Any]:
    return {key: value for key, value in given(arguments, Dataset).items() if key in _FILE_KEYS}


def read_files(context: Context[Compare], arguments: argparse.Namespace) -> list[RecordInfo]:
    """The records of the files and folders on the command line."""
    files = files_in(arguments.files, vars(arguments).get("content"))
    return usable_records(Dataset(**file_settings(arguments), files=files), context.cache)


def with_files(context: Context[Compare], arguments: argparse.Namespace) -> Context[Compare]:
    """With the records of the files on the command line as further members."""
    records = read_files(context, arguments)
    warn_of_losses(map(context.cache.record, records))
    members = [*context.members, *(Member(record, record.id) for record in records)]
    experiment = context.experiment
    for warning in () if context.members else experiment.idle_keys(members):
        warnings.warn(warning, stacklevel=2)
    context = replace(context, members=members)
    return cut_to_shortest(context) if vars(arguments).get("length") == "shortest" else context


def with_dataset(
    context: Context[Compare], path: Path, arguments: argparse.Namespace
) -> Context[Compare]:
    """With the records of a labelled dataset as its members."""
    faults = Faults(heading=f"{path} cannot be used yet:", shows_keys=False)
    dataset = dataset_at(path).but(**file_settings(arguments))
    catalog = {"input": read_dataset("input", dataset, context.cache, faults)}
    cohort = select_members(context.experiment, catalog, faults, context.cache)
    if cohort:
        cohort = settle(cohort, context.cache, faults)
    tell(faults)
    assert cohort and isinstance(cohort.experiment, Compare)
    return replace(context, experiment=cohort.experiment, members=cohort.members)
