"""The command `heartstrings schema`."""

import argparse
import json

from heartstrings.analyses.kinds import KINDS
from heartstrings.study.config import Config
from heartstrings.study.schema import experiment_schema, schema_of


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "It is stricter than heartstrings, which also takes numbers in quotes."


def main(arguments: argparse.Namespace) -> None:
    """Print the config's JSON Schema."""
    schema = schema_of(Config)
    entries = {
        "additionalProperties": {"anyOf": [*map(experiment_schema, KINDS), {"type": "null"}]}
    }
    keys = schema["properties"] | {"experiments": schema["properties"]["experiments"] | entries}
    print(json.dumps(schema | {"properties": keys}, indent=1))
