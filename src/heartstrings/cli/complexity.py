"""heartstrings complexity"""

import argparse

import pandas as pd

from heartstrings.cli.flags import add_flags
from heartstrings.cli.inputs import add_files, add_reading, empty_context, with_files
from heartstrings.distances.lz.counts import complexities
from heartstrings.encode.recipe import Encoding
from heartstrings.experiments.gathering import encoded, string_measures
from heartstrings.progress import counted
from heartstrings.records import Recording
from heartstrings.tables import table_text
from heartstrings.terminal.waiting import shown_progress


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_files(parser)
    add_reading(parser)
    add_flags(parser, "coding", Encoding)


def main(arguments: argparse.Namespace) -> None:
    rows = []
    with shown_progress(), empty_context(arguments) as context:
        context = with_files(context, arguments)
        members = counted(context.members, "Coding the records")
        strings = [encoded(context, member) for member in members]
        counts = complexities(strings, context.threads).tolist()
        for member, string, count in zip(context.members, strings, counts, strict=True):
            record = context.segmented(member)
            letters = context.experiment.recipe(member).letters(member.record.holds)
            row = {"record": member.name, **string_measures(string, count, letters)}
            if isinstance(record, Recording):
                row |= {"intervals": len(record), "gaps": record.gaps}
                row["dropped_rows"] = record.dropped_rows
            elif member.record.content == "text":
                row["characters"] = len(record)
            rows.append(row)
    print(table_text(pd.DataFrame(rows)), end="")
