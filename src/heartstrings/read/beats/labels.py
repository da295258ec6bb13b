"""A column that says of each row whether it is a normal beat, another beat, or only a mark."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from heartstrings.arrays import Bools, Floats, Ints
from heartstrings.read.text.headings import Heading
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
        kinds = Counter(label_kinds(cells).tolist())
        is_known = kinds[UNKNOWN] < 0.4 * len(cells)
        may_be_labels = heading.names_label or not heading.words
        if is_known and (kinds[NORMAL] or (may_be_labels and {"V", "+", "~"} & {*cells})):
            return column
    return None


def label_kinds(cells: Sequence[str]) -> Ints:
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


def joined_across_marks(intervals: Floats, is_mark: Bools) -> Floats:
    """Marks may cut intervals in two. They are joined again if that makes them more alike."""
    beats = np.flatnonzero(~is_mark)
    cut = np.diff(np.cumsum(np.nan_to_num(intervals) * is_mark)[beats], prepend=0)
    apart, joined = (np.nansum(np.abs(np.diff(intervals[beats] + own))) for own in (0, cut))
    whole = intervals.copy()
    whole[beats] += cut if joined < apart else 0
    return whole
