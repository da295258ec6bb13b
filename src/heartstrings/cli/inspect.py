"""The command `heartstrings inspect`."""

import argparse

import pandas as pd

from heartstrings.analyses.quality import record_details
from heartstrings.cli.flags import add_file_flags, add_paths, command_cache, file_options
from heartstrings.io.tables import table_text
from heartstrings.study.sources import Source


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_paths(parser)
    add_file_flags(parser)


def main(arguments: argparse.Namespace) -> None:
    """Print how each record was read."""
    with command_cache() as cache:
        records = Source(arguments.paths, file_options(arguments)).usable_records(cache)
        rows = [{"record": info.id} | record_details(info, cache.record(info)) for info in records]
    print(table_text(pd.DataFrame(rows)), end="")
