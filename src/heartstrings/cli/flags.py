"""Flags made from settings: the same names, types, defaults and texts as the config's keys."""

import argparse
from collections.abc import Iterable
from functools import partial
from typing import Any

from heartstrings.config.checking import FAULTY, checked
from heartstrings.config.faults import Faults
from heartstrings.config.schema import Schema, choices_of, hint_of, schema_of
from heartstrings.settings import Settings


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
