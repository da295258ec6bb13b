"""Tables whose rows are not the beats of one heart: several subjects, summaries and events."""

from pathlib import Path

from heartstrings.errors import file_error, listing, no_recording
from heartstrings.read.beats.table_body import Body
from heartstrings.read.options import setting
from heartstrings.read.text.numbers import MISSING, is_number
from heartstrings.read.text.table import Table


def subject_columns(table: Table, chosen: int) -> list[int]:
    headings = enumerate(table.headings)
    return [c for c, own in headings if (own.names_subject or own.names_trait) and c != chosen]


def refuse_several_subjects(table: Table, body: Body, columns: list[int], path: Path) -> None:
    for column in columns:
        cells, heading = body.cells[column], table.headings[column]
        names = [name for name in dict.fromkeys(cells) if name.lower() not in MISSING]
        if len(names) < 2:
            continue
        which = f"('{heading.text}' is {listing(names, 3)})"
        if len(names) <= len(cells) / 3:
            problem = f"holds several recordings {which}. Save each in a file of its own."
            raise file_error(path, problem, body.lines[cells.index(names[1])])
        # Under a bare "id", what changes with every row numbers the beats.
        if heading.words not in ("id", "record", "record id"):
            problem = f"is a summary with a row for each subject {which}. Export their beats."
            raise no_recording(path, problem, table.header.line)


def refuse_summary(table: Table, has_clock: bool, path: Path) -> None:
    """Measures such as SDNN may run beside beats, but then so does a clock."""
    names = [
        heading.text for heading in table.headings if heading.names_statistic and not has_clock
    ]
    if len(names) < 2:
        names = [row.cells[0] for row in table.head[:4] if row.is_summary]
    if len(names) >= 2:
        problem = (
            f"is a summary of measures ({listing(names, 3)}), not a series of beats. Export the "
            f"beats; if a column holds them, set {setting('column')}."
        )
        raise no_recording(path, problem, table.header.line)


def refuse_event_list(table: Table, chosen: int, path: Path) -> None:
    """For a table without beat labels, where only the headings can vouch for the numbers."""
    if table.headings[chosen].names_beats:
        return
    for column, heading in enumerate(table.headings):
        words = [cell for row in table.head if (cell := row.cell(column)) and not is_number(cell)]
        changes = sum(map(str.__ne__, words, words[1:]))
        # The name of a phase, such as rest, stays for many beats.
        if (heading.names_event or heading.names_label) and 4 * changes > len(table.head):
            problem = (
                f"is a list of events ('{heading.text}' is {listing(dict.fromkeys(words), 3)}), "
                f"not of heartbeats. Export the beats; if a column holds them, set "
                f"{setting('column')}."
            )
            raise no_recording(path, problem, table.header.line)
