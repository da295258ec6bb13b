"""A column that says of each row whether it is a normal beat, another beat, or only a mark."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from heartstrings.arrays import Bools, Floats, Ints
from heartstrings.errors import listing
from heartstrings.read.beats.column import Column
from heartstrings.read.text.headings import Heading
from heartstrings.read.text.shapes import rises
from heartstrings.read.text.table import Table
from heartstrings.read.wfdb.annotations import BEAT_CODES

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
    """Known by what it holds, since a column of A and B may as well name two conditions."""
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
    kinds = _kinds(cells)
    known = column.numbers[~np.isnan(column.numbers)]
    are_times = column.values == "times" or rises(known)
    if (unknown := kinds == UNKNOWN).any():
        # Among beat times, a word is an event's name and a letter a beat's code.
        is_word = np.array([len(cell) > 3 for cell in cells]) & are_times
        kinds = np.where(unknown & is_word, MARK, kinds)
        names = listing(dict.fromkeys(repr(cells[row][:20]) for row in np.flatnonzero(unknown)), 4)
        column.warn(
            f"the labels {names} are not known. Skipped as marks: {(unknown & is_word).sum()}. "
            f"Taken for beats that are not normal: {(unknown & ~is_word).sum()}.",
            int(unknown.argmax()),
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
    """Marks may cut intervals in two. They are joined again if that makes them more alike."""
    beats = np.flatnonzero(~is_mark)
    cut = np.diff(np.cumsum(np.nan_to_num(intervals) * is_mark)[beats], prepend=0)
    apart, joined = (np.nansum(np.abs(np.diff(intervals[beats] + own))) for own in (0, cut))
    whole = intervals.copy()
    whole[beats] += cut if joined < apart else 0
    return whole
