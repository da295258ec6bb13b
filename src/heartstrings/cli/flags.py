"""Flags made from settings: the same names, types, defaults and texts as the config's keys."""

import argparse
import contextlib
import tempfile
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from heartstrings.analyses.cohort import Cohort
from heartstrings.analyses.compare.settings import Compare
from heartstrings.analyses.groups import Member
from heartstrings.analyses.method import Distance
from heartstrings.core.records import RecordInfo
from heartstrings.core.settings import Settings
from heartstrings.io.dataset import Dataset
from heartstrings.io.options import ReadOptions
from heartstrings.preprocess.cache import Cache
from heartstrings.preprocess.encoding import Encoding
from heartstrings.preprocess.segments import STANDARD_SEGMENTS
from heartstrings.preprocess.selection import Segmenting
from heartstrings.study.cohorts import select_members, settle
from heartstrings.study.config import General
from heartstrings.study.faults import Faults
from heartstrings.study.schema import FAULTY, Schema, checked, choices_of, hint_of, schema_of
from heartstrings.study.sources import (
    cut_to_shortest,
    dataset_at,
    files_in,
    read_dataset,
    tell,
    usable_records,
    warn_of_losses,
)


def add_flags(
    parser: argparse.ArgumentParser,
    title: str,
    settings: type[Settings],
    only: Iterable[str] = (),
    **narrowed: Iterable[str],
) -> None:
    """`narrowed` gives the choices of keys whose flag takes fewer values than a config."""
    group, declared = parser.add_argument_group(title), schema_of(settings)["properties"]
    for key in only or declared:
        schema = declared[key] | {"enum": list(narrowed[key])} if key in narrowed else declared[key]
        text, choices = " ".join(schema["description"].split()), choices_of(schema)
        if hint := hint_of(schema):
            text += f". Give {hint}"
        if schema["default"] not in (None, []):
            text += f" (default: {schema['default']})"
        if is_list := schema.get("type") == "array":
            text += ". Put commas between them"
        group.add_argument(
            f"--{key.replace('_', '-')}",
            type=partial(_typed, schema, is_list),
            default=argparse.SUPPRESS,
            metavar=f"{{{','.join(choices)}}}" if choices and not hint else None,
            help=text.replace("%", "%%"),
        )


def given(arguments: argparse.Namespace, settings: type[Settings]) -> dict[str, Any]:
    """The values of those flags that were given, for keys of these settings."""
    return {key: value for key, value in vars(arguments).items() if key in settings.model_fields}


def _typed(schema: Schema, is_list: bool, text: str) -> object:
    faults = Faults()
    if (value := checked(text.split(",") if is_list else text, schema, (), faults)) is FAULTY:
        raise argparse.ArgumentTypeError(" ".join(faults.messages))
    return value


# Files and flags become an experiment and its members, by the steps that the workflow takes.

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
def empty_context(arguments: argparse.Namespace) -> Iterator[Cohort[Compare]]:
    """The flags' experiment, with a cache that lasts as long as the command."""
    experiment = Compare(**given(arguments, Compare), dataset="input", tree=False)
    with tempfile.TemporaryDirectory() as scratch:
        yield Cohort(experiment, [], Cache(Path(scratch)), arguments.threads)


def file_settings(arguments: argparse.Namespace) -> dict[str, Any]:
    return {key: value for key, value in given(arguments, Dataset).items() if key in _FILE_KEYS}


def read_files(cohort: Cohort[Compare], arguments: argparse.Namespace) -> list[RecordInfo]:
    """The records of the files and folders on the command line."""
    files = files_in(arguments.files, vars(arguments).get("content"))
    return usable_records(Dataset(**file_settings(arguments), files=files), cohort.cache)


def with_files(cohort: Cohort[Compare], arguments: argparse.Namespace) -> Cohort[Compare]:
    """With the records of the files on the command line as further members."""
    records = read_files(cohort, arguments)
    warn_of_losses(map(cohort.cache.record, records))
    members = [*cohort.members, *(Member(record, record.id) for record in records)]
    experiment = cohort.experiment
    for warning in () if cohort.members else experiment.idle_keys(members):
        warnings.warn(warning, stacklevel=2)
    cohort = replace(cohort, members=members)
    return cut_to_shortest(cohort) if vars(arguments).get("length") == "shortest" else cohort


def with_dataset(
    cohort: Cohort[Compare], path: Path, arguments: argparse.Namespace
) -> Cohort[Compare]:
    """With the records of a labelled dataset as its members."""
    faults = Faults(heading=f"{path} cannot be used yet:", shows_keys=False)
    dataset = dataset_at(path).replace(**file_settings(arguments))
    catalog = {"input": read_dataset("input", dataset, cohort.cache, faults)}
    spec = select_members(cohort.experiment, catalog, faults, cohort.cache)
    if spec:
        spec = settle(spec, cohort.cache, faults)
    tell(faults)
    assert spec and isinstance(spec.experiment, Compare)
    return replace(cohort, experiment=spec.experiment, members=spec.members)
