"""The choice of the columns of a table that hold the beats and their labels."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from heartstrings.core.arrays import Bools, Floats, Ints
from heartstrings.core.errors import file_error, no_recording
from heartstrings.core.notices import listing, setting, suggest
from heartstrings.io.beats.column import Column
from heartstrings.io.beats.packets import further_columns
from heartstrings.io.options import ReadOptions
from heartstrings.io.text.decoding import casefolded
from heartstrings.io.text.numbers import MISSING, is_even, is_number, rises
from heartstrings.io.text.table import Heading, Table
from heartstrings.io.wfdb import BEAT_CODES

Heads = dict[int, Floats]
"""The leading numbers of each numeric column."""
_NON_BEATS = {
    "summary_column": "a summary of many beats",
    "heart_rate_column": "heart rate",
    "waveform_column": "a waveform",
}
"""What a column may hold in place of beats, by the code of its error."""


def choose_column(
    table: Table, heads: Heads, timestamped: set[int], path: Path, options: ReadOptions
) -> int:
    """Return the index of the column of intervals or beat times, by headings and values."""
    if options.column is not None:
        return _named_column(table, path, options.column)
    non_beats = {c: code for c in heads if (code := _non_beat_code(table, c, heads[c]))}
    ids = [c for c, head in heads.items() if table.headings[c].words == "id" and rises(head)]
    usable = [column for column in heads if column not in non_beats and column not in ids]
    named = [column for column in usable if table.headings[column].names_intervals]
    varying = [c for c in usable if not rises(heads[c]) and np.ptp(heads[c]) > 0]
    like_rr = [column for column in varying if _is_like_rr(heads[column])]
    if not named and options.values != "times":
        named = _empty_rr_columns(table, heads, bool(like_rr))[:1]
    times = [c for c in usable if rises(heads[c]) and not is_even(heads[c])]
    times = [column for column in times if column not in timestamped] or times
    if non_beats and not named:
        # Speed and altitude look like intervals too, but are not reciprocal to the heart rate.
        named = [
            c for c in like_rr if any(_is_reciprocal(heads[c], heads[other]) for other in non_beats)
        ]
    if non_beats and not named:
        column, code = next(iter(non_beats.items()))
        problem = (
            f"{table.label(column)} is {_NON_BEATS[code]}, not RR intervals. Export the "
            f"beat-to-beat data; if a column holds it, set {setting('column')}."
        )
        raise no_recording(path, problem, table.header.line, code=code)
    if options.values == "times":
        candidates = times or usable
    else:
        named = [c for c in named if c not in heads or not rises(heads[c])] or named
        named = [c for c in named if c not in heads or not _is_like_flags(heads[c])] or named
        timed = [c for c in times if table.headings[c].names_time or c in timestamped]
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
        raise file_error(path, problem, table.header.line, code="ambiguous_column")
    return first


def _empty_rr_columns(table: Table, heads: Heads, has_other: bool) -> list[int]:
    """List the columns named RR that are empty so far, and that no other may stand in for."""
    # A title's words reach past the rows' cells.
    width = max((len(row.cells) for row in table.head), default=0) if has_other else None
    columns = []
    for column, heading in enumerate(table.headings[:width]):
        filled = [cell for row in table.head if (cell := row.cell(column)).lower() not in MISSING]
        is_named = heading.names_intervals and heading.names_beats and not heading.names_statistic
        if is_named and column not in heads and 2 * sum(map(is_number, filled)) >= len(filled):
            columns.append(column)
    return columns


def _non_beat_code(table: Table, column: int, head: Floats) -> str | None:
    """Return a key of `_NON_BEATS` if the column holds something else than beats."""
    heading = table.headings[column]
    if rises(head):
        return None
    # Above a single column, such words may be a title: "Mean RR: 812", or "Max".
    is_title = len(table.numeric) == 1 and (
        re.search("[:=]", heading.text) or not heading.names_intervals
    )
    if heading.names_statistic and not is_title and len(head) > 1:
        return "summary_column"
    rate_beside_rr = heading.names_intervals and "bpm" not in heading.words
    if heading.names_heart_rate and not rate_beside_rr and 5 < np.median(head) < 260:
        return "heart_rate_column"
    return "waveform_column" if heading.names_waveform and not heading.names_intervals else None


def _is_like_flags(head: Floats) -> bool:
    return bool(np.median(head) < 10 and not (head % 1).any())


def _is_like_rr(head: Floats) -> bool:
    """Return whether the values fit intervals in s or ms, unlike flags or scores."""
    middle = np.median(head)
    return bool(250 <= middle <= 3000 or (0.25 <= middle <= 3 and (head % 1).any()))


def _is_reciprocal(intervals: Floats, heart_rate: Floats) -> bool:
    count = min(len(intervals), len(heart_rate))
    minutes = intervals[:count] * heart_rate[:count] / 60
    return any(np.mean(np.abs(minutes / scale - 1) < 0.02) > 0.8 for scale in (1, 1000))


def _named_column(table: Table, path: Path, wanted: str | int) -> int:
    width = len(table.headings)
    for names in ([heading.text for heading in table.headings], table.header.cells[:width]):
        matches = [
            index for index, name in enumerate(names) if casefolded(name) == casefolded(wanted)
        ]
        if len(matches) > 1:
            problem = f"has several columns '{wanted}'. Set {setting('column')} to a number."
            raise file_error(path, problem, table.header.line, code="repeated_column")
        if matches:
            return matches[0]
    if str(wanted) in map(str, range(1, width + 1)):
        return int(wanted) - 1
    names = [heading.text for heading in table.headings if heading.text]
    hint = suggest(wanted, names or range(1, width + 1))
    raise file_error(
        path, f"has no column '{wanted}'. {hint}", table.header.line, code="no_such_column"
    )


# A column that says of each row whether it is a normal beat, another beat, or only a mark.

NORMAL, ABNORMAL, MARK, UNKNOWN = range(4)
_MARK_SYMBOLS = frozenset('~|sT*D"=p^t+u![]x()@')
# The first that fits counts: "QRS onset" is a mark, and "premature beat" is not normal.
_WORDS = {
    MARK: r"onset|offset|\b(end|start|[pqstu] ?(wave|peak)|mark(er)?|comment|change|append|flag)\b",
    ABNORMAL: r"abnormal|ectop|prematur|ventric|atrial|junction|nodal|escape|fusion|paced|bundle"
    r"|aberr|art[ie]fa[ck]t|nois|unclass|\b(p[vaj]c|[av]pc|[av]pb|s?ve[sb]?|[lr]bbb)\b",
    NORMAL: r"\b(normal|sinus|nn|qrs|r ?(wave|peak)|(heart)?beat)\b",
}


def label_column(table: Table) -> int | None:
    """Find the column of beat labels by its cells, since A and B may also name two conditions."""
    for column, heading in enumerate(table.headings):
        cells = [cell for row in table.head if (cell := row.cell(column))]
        if column in table.numeric or 2 * len(cells) < len(table.head):
            continue
        kinds = Counter(_kinds(cells).tolist())
        is_known = kinds[UNKNOWN] < 0.4 * len(cells)
        may_be_labels = heading.names_label or not heading.words
        if is_known and (kinds[NORMAL] or (may_be_labels and {"V", "+", "~"} & {*cells})):
            return column
    return None


def with_labels(column: Column, cells: list[str]) -> Column:
    """Add the beat labels to a column, and warn of unknown ones."""
    kinds = _kinds(cells)
    known = column.numbers[~np.isnan(column.numbers)]
    are_times = column.values == "times" or rises(known)
    if (unknown := kinds == UNKNOWN).any():
        # Among beat times, a word is an event's name and a letter a beat's code.
        is_word = np.array([len(cell) > 3 for cell in cells]) & are_times
        kinds = np.where(unknown & is_word, MARK, kinds)
        column.warn(
            "unknown_beat_labels",
            int(unknown.argmax()),
            labels=list(dict.fromkeys(cells[row][:20] for row in np.flatnonzero(unknown))),
            marks=(unknown & is_word).sum(),
            abnormal=(unknown & ~is_word).sum(),
        )
    if not are_times:
        joined = _joined_across_marks(column.numbers, kinds == MARK)
        column = replace(column, numbers=joined)
    return replace(column, labels=kinds)


def _kinds(cells: Sequence[str]) -> Ints:
    # WFDB's n is an escape beat, but without any N it is the normal one in lower case.
    is_lower = "n" in cells and "N" not in cells
    kinds = {cell: _kind(cell.upper() if is_lower else cell) for cell in set(cells)}
    return np.array([kinds[cell] for cell in cells], np.int64)


def _kind(cell: str) -> int:
    if cell in ("N", ""):
        return NORMAL
    if cell in BEAT_CODES or cell in _MARK_SYMBOLS:
        return ABNORMAL if cell in BEAT_CODES else MARK
    words = Heading.of(cell).words
    return next((kind for kind, pattern in _WORDS.items() if re.search(pattern, words)), UNKNOWN)


def _joined_across_marks(intervals: Floats, is_mark: Bools) -> Floats:
    """Join the intervals that marks have cut in two, if that makes neighbours more alike."""
    beats = np.flatnonzero(~is_mark)
    cut = np.diff(np.cumsum(np.nan_to_num(intervals) * is_mark)[beats], prepend=0)
    apart, joined = (np.nansum(np.abs(np.diff(intervals[beats] + added))) for added in (0, cut))
    whole = intervals.copy()
    whole[beats] += cut if joined < apart else 0
    return whole
