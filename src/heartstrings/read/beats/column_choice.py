"""Which column of a table holds the intervals or the beat times."""

import re
from pathlib import Path

import numpy as np

from heartstrings.arrays import Floats
from heartstrings.errors import file_error, listing, no_recording, suggest
from heartstrings.read.beats.packets import further_columns
from heartstrings.read.options import ReadOptions, setting
from heartstrings.read.text.decoding import folded
from heartstrings.read.text.numbers import MISSING, is_number
from heartstrings.read.text.shapes import is_even, rises
from heartstrings.read.text.table import Table

Heads = dict[int, Floats]
"""The leading numbers of each numeric column."""


def choose_column(
    table: Table, heads: Heads, stamped: set[int], path: Path, options: ReadOptions
) -> int:
    if options.column is not None:
        return _stated(table, path, options.column)
    foreign = {c: what for c in heads if (what := _foreign(table, c, heads[c]))}
    ids = [c for c, head in heads.items() if table.headings[c].words == "id" and rises(head)]
    usable = [column for column in heads if column not in foreign and column not in ids]
    named = [column for column in usable if table.headings[column].names_intervals]
    varying = [c for c in usable if not rises(heads[c]) and np.ptp(heads[c]) > 0]
    like_rr = [column for column in varying if _is_like_rr(heads[column])]
    if not named and options.values != "times":
        named = _awaiting_rr(table, heads, bool(like_rr))[:1]
    times = [c for c in usable if rises(heads[c]) and not is_even(heads[c])]
    times = [column for column in times if column not in stamped] or times
    if foreign and not named:
        # Speed and altitude look like intervals too, but do not mirror the heart rate.
        named = [c for c in like_rr if any(_mirrors(heads[c], heads[other]) for other in foreign)]
    if foreign and not named:
        column, what = next(iter(foreign.items()))
        problem = (
            f"{table.label(column)} is {what}, not RR intervals. Export the beat-to-beat data; "
            f"if a column holds it, set {setting('column')}."
        )
        raise no_recording(path, problem, table.header.line)
    if options.values == "times":
        candidates = times or usable
    else:
        named = [c for c in named if c not in heads or not rises(heads[c])] or named
        named = [c for c in named if c not in heads or not _is_like_flags(heads[c])] or named
        timed = [c for c in times if table.headings[c].names_time or c in stamped]
        timed = timed or [c for c in times if table.headings[c].unit in ("s", "ms")]
        varying = [column for column in varying if not _is_like_flags(heads[column])]
        candidates = named or like_rr or timed or varying or times or usable
    if not candidates or (not named and len(table.head) < 10 and table.header_width > 3):
        problem = f"names no column of RR intervals. If it has one, set {setting('column')}."
        raise no_recording(path, problem, table.header.line)
    first, last = candidates[0], candidates[-1]
    if last > first and last > first + further_columns(table, first):
        shown = listing(map(table.label, candidates))
        problem = f"the beats could be in any of the columns {shown}. Set {setting('column')}."
        raise file_error(path, problem, table.header.line)
    return first


def _awaiting_rr(table: Table, heads: Heads, has_other: bool) -> list[int]:
    """An RR column may be empty at first, or altogether. Then no other stands in for it."""
    # A title's words reach past the rows' cells.
    width = max((len(row.cells) for row in table.head), default=0) if has_other else None
    found = []
    for column, heading in enumerate(table.headings[:width]):
        filled = [cell for row in table.head if (cell := row.cell(column)).lower() not in MISSING]
        is_named = heading.names_intervals and heading.names_beats and not heading.names_statistic
        if is_named and column not in heads and 2 * sum(map(is_number, filled)) >= len(filled):
            found.append(column)
    return found


def _foreign(table: Table, column: int, head: Floats) -> str | None:
    heading = table.headings[column]
    if rises(head):
        return None
    # Above a single column, such words may be a title: "Mean RR: 812", or "Max".
    is_title = len(table.numeric) == 1 and (
        re.search("[:=]", heading.text) or not heading.names_intervals
    )
    if heading.names_statistic and not is_title and len(head) > 1:
        return "a summary of many beats"
    rate_beside_rr = heading.names_intervals and "bpm" not in heading.words
    if heading.names_heart_rate and not rate_beside_rr and 5 < np.median(head) < 260:
        return "heart rate"
    return "a waveform" if heading.names_waveform and not heading.names_intervals else None


def _is_like_flags(head: Floats) -> bool:
    return bool(np.median(head) < 10 and not (head % 1).any())


def _is_like_rr(head: Floats) -> bool:
    """In seconds or in milliseconds, unlike flags and scores."""
    middle = np.median(head)
    return bool(250 <= middle <= 3000 or (0.25 <= middle <= 3 and (head % 1).any()))


def _mirrors(intervals: Floats, heart_rate: Floats) -> bool:
    count = min(len(intervals), len(heart_rate))
    minutes = intervals[:count] * heart_rate[:count] / 60
    return any(np.mean(np.abs(minutes / scale - 1) < 0.02) > 0.8 for scale in (1, 1000))


def _stated(table: Table, path: Path, wanted: str | int) -> int:
    width = len(table.headings)
    for names in ([heading.text for heading in table.headings], table.header.cells[:width]):
        matches = [place for place, name in enumerate(names) if folded(name) == folded(wanted)]
        if len(matches) > 1:
            problem = f"has several columns '{wanted}'. Set {setting('column')} to a number."
            raise file_error(path, problem, table.header.line)
        if matches:
            return matches[0]
    if str(wanted) in map(str, range(1, width + 1)):
        return int(wanted) - 1
    names = [heading.text for heading in table.headings if heading.text]
    hint = suggest(wanted, names or range(1, width + 1))
    raise file_error(path, f"has no column '{wanted}'. {hint}", table.header.line)
