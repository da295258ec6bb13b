"""The command `heartstrings complexity`."""

import argparse

from heartstrings.analyses.distances import complexity_table
from heartstrings.analyses.method import EncodingExperiment
from heartstrings.cli.flags import add_method, add_paths, command_cache, command_cohort
from heartstrings.io.tables import table_text
from heartstrings.preprocess.encoding import Encoding


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_paths(parser, more=", whose settings are then used")
    add_method(parser, Encoding)


def main(arguments: argparse.Namespace) -> None:
    """Print each record's Lempel-Ziv complexity."""
    with command_cache() as cache:
        cohort = command_cohort(arguments, EncodingExperiment, cache)
        table = complexity_table(cohort)
    print(table_text(table, cohort.experiment.label), end="")
