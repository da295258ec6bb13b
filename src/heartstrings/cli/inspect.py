"""heartstrings inspect"""

import argparse

import pandas as pd

from heartstrings.analyses.quality import inspected
from heartstrings.cli.flags import add_file_flags, add_files, empty_context, read_files
from heartstrings.core.progress_bar import shown_progress
from heartstrings.io.tables import table_text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_files(parser)
    add_file_flags(parser)
    parser.set_defaults(threads=1)


def main(arguments: argparse.Namespace) -> None:
    rows = []
    with shown_progress(), empty_context(arguments) as cohort:
        for info in read_files(cohort, arguments):
            rows.append({"record": info.id} | inspected(info, cohort.cache.record(info)))
    print(table_text(pd.DataFrame(rows)), end="")
