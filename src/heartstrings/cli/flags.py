"""What the commands share: their flags, their cache and the selection of their cohort.

Flags are made from settings, with the same names, types, defaults and texts as the config's keys.
"""

import argparse
import contextlib
import tempfile
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from heartstrings.analyses.cohort import Cohort
from heartstrings.analyses.experiment import ExperimentT
from heartstrings.analyses.method import METHOD_KEYS
from heartstrings.core.console import say
from heartstrings.core.progress_bar import shown_progress
from heartstrings.core.settings import Settings
from heartstrings.io.dataset import Dataset
from heartstrings.io.options import ReadOptions
from heartstrings.preprocess.cache import Cache
from heartstrings.preprocess.segments import STANDARD_SEGMENTS
from heartstrings.preprocess.selection import Segmenting
from heartstrings.stats.settings import Classifying
from heartstrings.study.config import General
from heartstrings.study.faults import Faults
from heartstrings.study.opened import shown
from heartstrings.study.schema import FAULTY, Schema, checked, choices_of, hint_of, schema_of
from heartstrings.study.sources import Source, method_text, open_cohort

_FILE_KEYS = (*ReadOptions.model_fields, "unusable")


def add_flags(
    parser: argparse.ArgumentParser,
    title: str,
    settings: type[Settings],
    only: Iterable[str] = (),
    **narrowed: Iterable[str],
) -> None:
    """Add a group of flags for the keys of `settings`, or for those in `only`.

    `narrowed` gives the choices of keys whose flag takes fewer values than a config.
    """
    group, declared = parser.add_argument_group(title), schema_of(settings)["properties"]
    for key in only or declared:
        schema = declared[key] | {"enum": list(narrowed[key])} if key in narrowed else declared[key]
        text, choices = " ".join(schema["description"].split()), choices_of(schema)
        flag = f"--{key.replace('_', '-')}"
        if schema["default"] is False:
            group.add_argument(flag, action="store_true", default=argparse.SUPPRESS, help=text)
            continue
        if hint := hint_of(schema):
            text += f". Give {hint}"
        if is_list := schema.get("type") == "array":
            text += ". Separate them with commas"
        if (default := schema["default"]) not in (None, []):
            text += f" (default: {'true' if default is True else shown(default)})"
        group.add_argument(
            flag,
            type=partial(_parse_value, schema, is_list),
            default=argparse.SUPPRESS,
            metavar=f"{{{','.join(choices)}}}" if choices and not hint else None,
            help=text.replace("%", "%%"),
        )


def given_settings(arguments: argparse.Namespace, settings: type[Settings]) -> dict[str, Any]:
    """Return the values of the given flags that are keys of these settings."""
    return {key: value for key, value in vars(arguments).items() if key in settings.model_fields}


def _parse_value(schema: Schema, is_list: bool, text: str) -> object:
    faults = Faults()
    if (value := checked(text.split(",") if is_list else text, schema, (), faults)) is FAULTY:
        raise argparse.ArgumentTypeError(" ".join(faults.messages))
    return value


def add_paths(parser: argparse.ArgumentParser, metavar: str = "FILE", more: str = "") -> None:
    """Add the argument that names the records."""
    text = (
        "ECGs, RR exports, WFDB records, sequence files, any file with --content, folders of them, "
        f"a sample sheet, or a study{more}"
    )
    parser.add_argument("paths", type=Path, nargs="+", metavar=metavar, help=text)


def add_file_flags(parser: argparse.ArgumentParser) -> None:
    """Add the flags that say how files are read."""
    add_flags(parser, "reading", Dataset, _FILE_KEYS)


def add_method(parser: argparse.ArgumentParser, *steps: type[Settings]) -> None:
    """Add the flags for reading and for selecting beats, and those of further steps."""
    text = "the study's experiment whose settings are used (default: the first that classifies)"
    parser.add_argument("--experiment", metavar="NAME", help=text)
    text = "how many cores to use (default: 1)"
    parser.add_argument("--threads", type=_positive, default=1, metavar="N", help=text)
    add_file_flags(parser)
    add_flags(parser, "selecting beats", Segmenting, segment=STANDARD_SEGMENTS)
    for step in steps:
        add_flags(parser, step.__name__.lower(), step)


def add_seed(parser: argparse.ArgumentParser) -> None:
    """Add the flag --seed."""
    add_flags(parser, "random draws", General, ["seed"])


def _positive(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(f"'{text}' is not a whole number of 1 or more")
    return int(text)


def file_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """Return the given flags that are keys of a dataset."""
    options = {key: value for key, value in vars(arguments).items() if key in _FILE_KEYS}
    sheet = vars(arguments).get("sheet")
    return options | ({"sheet": str(sheet.absolute())} if sheet else {})


@contextlib.contextmanager
def command_cache() -> Iterator[Cache]:
    """Yield a temporary cache for a command's work, and show that work's progress."""
    with shown_progress(), tempfile.TemporaryDirectory() as scratch:
        yield Cache(Path(scratch))


def command_cohort(
    arguments: argparse.Namespace, kind: type[ExperimentT], cache: Cache, is_labelled: bool = False
) -> Cohort[ExperimentT]:
    """Select the cohort that the arguments name, and print the method if it is a study's."""
    source = Source(arguments.paths, file_options(arguments), is_labelled=is_labelled)
    settings = given_settings(arguments, kind)
    opened = open_cohort(source, kind, settings, cache, arguments.experiment, arguments.threads)
    if opened.method:
        keys = [key for key in METHOD_KEYS if key in kind.model_fields]
        keys += Classifying.model_fields if is_labelled else []
        say(f"{opened.method.origin_text('records')}\n{method_text(opened.cohort, keys)}")
    return opened.cohort
