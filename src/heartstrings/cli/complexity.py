"""heartstrings complexity"""

import argparse

import pandas as pd

from heartstrings.analyses.distances import encoded, string_measures
from heartstrings.cli.flags import add_files, add_flags, add_reading, empty_context, with_files
from heartstrings.core.progress import counted
from heartstrings.core.progress_bar import shown_progress
from heartstrings.core.records import Recording
from heartstrings.distances.lz.counts import complexities
from heartstrings.io.tables import table_text
from heartstrings.preprocess.encoding import Encoding


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_files(parser)
    add_reading(parser)
    add_flags(parser, "coding", Encoding)


def main(arguments: argparse.Namespace) -> None:
    rows = []
    with shown_progress(), empty_context(arguments) as cohort:
        cohort = with_files(cohort, arguments)
        members = counted(cohort.members, "Coding the records")
        strings = [encoded(cohort, member) for member in members]
        counts = complexities(strings, cohort.threads).tolist()
        for member, string, count in zip(cohort.members, strings, counts, strict=True):
            record = cohort.segmented(member)
            letters = cohort.experiment.encoder(member).letters(member.record.data_type)
            row = {"record": member.name, **string_measures(string, count, letters)}
            if isinstance(record, Recording):
                row |= {"intervals": len(record), "gaps": record.gaps}
                row["dropped_rows"] = record.dropped_rows
            elif member.record.content == "text":
                row["characters"] = len(record)
            rows.append(row)
    print(table_text(pd.DataFrame(rows)), end="")
