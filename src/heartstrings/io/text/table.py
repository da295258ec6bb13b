"""Where a table of numbers starts, and what its headings say about its columns."""

import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import NamedTuple

from heartstrings.core.errors import file_error, no_recording
from heartstrings.io.text.decoding import casefolded
from heartstrings.io.text.numbers import MISSING, is_mistyped, is_number, parse_number
from heartstrings.io.text.rows import Row

_INTERVAL = re.compile(r"\b(r ?r[is]?|ibis?|nni?|duration)(ms|s|\d+)?\b|interval|^ms$")
_TIME = re.compile(r"time|zeit|temps|tiempo|stamp|since|elapsed|offset|peak|^(t|date)\b")
_HEART_RATE = re.compile(r"\b(hr|bpm|heart ?rate(?! var)|puls[eo]?|herzfrequenz)\b")
_WAVEFORM = re.compile(r"\b(e[ck]g\d*|ppg|bvp|pleth|mv|[uμ]v|voltage|amplitude|lead|mlii)\b")
_SUBJECT = re.compile(
    r"(subj(ect)?|participant|patient|person|user|proband|volunteer|athlete|animal|record(ing)?"
    r"|file)( ?(id|name|n[or]|number|code|label))?|id"
)
_TRAIT = re.compile(r"age( years| group)?|sex|gender|group")
_PHASE = re.compile(
    r"phase|condition|stage|state|status|task|posture|position|activity|epoch|segment|block|period"
    r"|trial|step|mode|label|annot|note|comment|battery|baseline|supine|recovery|sleep|wake"
    r"|\b(rest(ing)?|stand(ing)?|tilt|stress|exercise|lap|day|hour|min(ute)?|pre|post)\d*\b"
)
_MARKER = re.compile(r"event|mark|trigger|stim")
_FAULT = re.compile(r"art[ie]fa[ck]t|ectop|outlier|invalid|abnormal|prematur|\b(bad|pvc|error)\b")
_FLAG = re.compile(r"flag|valid|normal|correct|interpol|nois|quality")
_STATISTIC = re.compile(
    r"\b(mean|avg|average|median|min(?!$)|max|sd|std)( ?(rri?|nni?|ibi))?\b"
    r"|\b(avnn|sda?nn|sdrr|rmssd|pnn\d+|[lh]f|sd[12]|sampen)\b"
)
_LABEL = re.compile(r"type|label|symbol|annot|beat|class|code|event")
_EVENT = re.compile(r"event|trial|stimul|description")
_UNITS = {
    "1/1024 s": re.compile(r"\b(1 )?1024( ?(s|secs?|seconds?))?\b"),
    "ms": re.compile(r"\b((rr|ibi|nn)?ms|msec|millis\w*)\b"),
    "µs": re.compile(r"\b([uμ]s(ec)?|micros\w*)\b"),
    "ns": re.compile(r"\b(ns(ec)?|nanos\w*)\b"),
    "s": re.compile(r"\b(s$|secs?\b|seconds\b|second$)"),
    "min": re.compile(r"\b(min|minutes)$"),
    "samples": re.compile(r"\bsamples\b|^sample( (no|number|index))?$"),
}
_FRACTION = re.compile(r"\b1/([1-9]\d{1,4}) ?s(?:ec\w*)?\b|\bs(?:ec)?/([1-9]\d{1,4})\b")
_RATE = r"(\d{2,5}(?:[.,]\d+)?)"
_STATED_RATE = re.compile(
    rf"(?:sampl\w*[ _]?(?:rate|freq\w*)|\bfs\b)\W{{0,3}}(?:hz)?\W{{0,4}}{_RATE}"
    rf"|(?<![\d.]){_RATE}\W?hertz",  # Apple's line, in any language
    re.IGNORECASE,
)


def stated_rate(details: str) -> float | None:
    """Return the sampling rate that the lines above a table state, if they do."""
    match = _STATED_RATE.search(details)
    return float((match[1] or match[2]).replace(",", ".")) if match else None


class Heading(NamedTuple):
    """The heading of a column, and what it says about the column."""

    text: str
    """The heading as it is written."""
    words: str
    """The heading in lower case, without punctuation."""

    @classmethod
    def of(cls, text: str) -> "Heading":
        spaced = re.sub(r"(?<=[a-z])(?=([MNU]s|Sec(onds)?|Millis\w*)$)", " ", text[:200])  # timeMs
        return cls(text, re.sub(r"[\W_]+", " ", casefolded(spaced)).strip())

    @property
    def stem(self) -> str:
        """The heading without its numbers, which RR1 and RR2 share."""
        return re.sub(r"[\d ]", "", self.words)

    @property
    def names_intervals(self) -> bool:
        return _INTERVAL.search(self.words) is not None

    @property
    def names_time(self) -> bool:
        return _TIME.search(self.words) is not None

    @property
    def names_heart_rate(self) -> bool:
        return _HEART_RATE.search(self.words) is not None

    @property
    def names_waveform(self) -> bool:
        # A longer text is a title, such as "ECG lab, second visit".
        return len(self.words.split()) <= 3 and _WAVEFORM.search(self.words) is not None

    @property
    def names_subject(self) -> bool:
        return _SUBJECT.fullmatch(self.words) is not None

    @property
    def names_elapsed(self) -> bool:
        return re.search("elapsed|since|offset|duration", self.words) is not None

    @property
    def names_trait(self) -> bool:
        return _TRAIT.fullmatch(self.words) is not None

    @property
    def names_phase(self) -> bool:
        """Whether it names a part of a recording, or a remark on one."""
        is_remark = self.names_marker or self.names_flag
        return is_remark or self.names_time or _PHASE.search(self.words) is not None

    @property
    def names_marker(self) -> bool:
        return _MARKER.search(self.words) is not None and not self.names_fault

    @property
    def names_fault(self) -> bool:
        """Whether it names flags of which all but 0 mark a beat that is not normal."""
        is_negated = re.search(r"\b(no[nt]?|free)\b", self.words)
        return _FAULT.search(self.words) is not None and not is_negated

    @property
    def names_flag(self) -> bool:
        return self.names_fault or _FLAG.search(self.words) is not None

    @property
    def names_statistic(self) -> bool:
        return len(self.words.split()) <= 5 and _STATISTIC.search(self.words) is not None

    @property
    def names_label(self) -> bool:
        return _LABEL.search(self.words) is not None

    @property
    def names_event(self) -> bool:
        return _EVENT.search(self.words) is not None

    @property
    def names_beats(self) -> bool:
        """Whether it names beats beyond doubt, unlike "duration" or "interval"."""
        return re.search(r"\b(r ?r[is]?|ibi|nn)|beat|peak|qrs", self.words) is not None

    @property
    def is_unit(self) -> bool:
        return any(unit.fullmatch(self.words) for unit in _UNITS.values())

    @property
    def is_known(self) -> bool:
        named = (self.names_intervals, self.names_time, self.names_heart_rate, self.names_waveform)
        return any(named) and not self.is_unit

    @property
    def rate(self) -> float | None:
        """The sampling rate in a unit such as 1/256 s or s/256."""
        match = _FRACTION.search(self.text[:200])
        return float(match[1] or match[2]) if match else None

    @property
    def unit(self) -> str | None:
        if self.rate and self.rate != 1024:
            return "samples"
        unit = next((unit for unit, words in _UNITS.items() if words.search(self.words)), None)
        # A title may well say "rest, 5 min" or "first 60 s".
        return None if unit in ("s", "min") and re.search(r"\d (s|min)", self.words) else unit


# Where a table of numbers starts, below its titles, and what its columns are called.

_PREAMBLE_ROWS = 40
MAX_COLUMNS = 1000


@dataclass(frozen=True)
class Table:
    """The layout of a table of numbers."""

    header: Row
    """The header row, or a row of line 0 and no cells if there is none."""
    headings: list[Heading]
    """The heading of each column."""
    head: list[Row]
    """The leading rows of data."""
    numeric: list[int]
    """The columns that usually hold numbers."""
    start: int
    """The index of the first row of data among the rows given to `find_table`."""

    @property
    def header_width(self) -> int:
        return Row(0, [heading.text for heading in self.headings]).width

    def label(self, column: int) -> str:
        """Name a column for a message, by its heading or else its number."""
        text = self.headings[column].text
        return f"'{text[:40]}'" if text else str(column + 1)


def is_comment(row: Row) -> bool:
    """Return whether the row starts with #, other than for a failed formula."""
    return row.cells[0].startswith("#") and not is_mistyped(row.cells[0])


def find_table(rows: list[Row], path: Path) -> Table:
    """Find the header and the numeric columns in the first few hundred rows of a file."""
    if wide := next((row for row in rows if row.width > MAX_COLUMNS), None):
        problem = f"exceeds the limit of {MAX_COLUMNS:,} columns. Put one beat on each line."
        raise file_error(path, problem, wide.line)
    shapes = [_shape(row) for row in rows]
    if not any(shapes):
        raise no_recording(
            path,
            "holds no RR intervals, and no sequence. Check that it is the right export; "
            "docs/reference/inputs.md lists the formats.",
        )
    usual = Counter(shape for shape in reversed(shapes) if shape).most_common(1)[0][0]
    clean = [index for index, shape in enumerate(shapes) if shape == usual]
    sample = [rows[index] for index in clean[:_PREAMBLE_ROWS]]
    typical = {c: median(abs(parse_number(row.cell(c)) or 0) for row in sample) for c in usual}
    start = _start(rows, shapes, clean[0], typical)
    head = [row for row in rows[start:] if not is_comment(row)]
    # In a wide table, a column may end long before the others.
    numeric = sorted({*usual}.union(*(s for s in shapes[start : start + 3] if {*s} > {*usual})))
    header, names = _header(
        rows[:start], sample, numeric, min(row.width for row in head[:40] or sample)
    )
    names += [""] * (max(len(sample[0].cells), numeric[-1] + 1) - len(names))
    numeric = [
        column
        for column in numeric
        if column in usual or names[column] or all(is_number(r.cell(column)) for r in head[:10])
    ]
    return Table(header, [Heading.of(name) for name in names], head, numeric, start)


def _shape(row: Row) -> tuple[int, ...]:
    if _is_no_data(row):
        return ()
    return tuple(column for column, cell in enumerate(row.cells) if is_number(cell))


def _is_no_data(row: Row) -> bool:
    """Return whether it is a comment, a detail such as "Age: 45", or pandas' column numbers."""
    is_numbering = row.line == 1 and row.cells == ["", *map(str, range(len(row.cells) - 1))]
    return is_comment(row) or row.cells[0].endswith(":") or is_numbering


def _start(
    rows: list[Row], shapes: list[tuple[int, ...]], first: int, typical: dict[int, float]
) -> int:
    """Return the index of the first row of data.

    `first` is the first row with numbers in the usual columns.
    """
    # "Study 4" above "N 812" is a title, though its number is in the same column.
    labels = [row.cells[0] for row in rows[first : first + 2]]
    if re.fullmatch(r"[^\W\d]{3,}\n[^\W\d]", "\n".join(labels)):
        return first + 1
    # Details such as "Age;45" look like data, but a heading comes after them.
    for index in range(first, min(len(rows) - 1, _PREAMBLE_ROWS)):
        is_typical = all(_is_typical(rows[index].cell(c), typical[c]) for c in typical)
        if is_typical and not _is_known(rows[index]):
            break
        is_repeat = any(row.cells == rows[index].cells for row in rows[:first])
        if not shapes[index] and _is_known(rows[index]) and not is_repeat:
            first = next((i for i in range(index, len(rows)) if shapes[i]), first)
            break
    under_heading = any(_is_known(row) for row in rows[max(first - 2, 0) : first - 1])
    # No title is the word that the rows of data start with.
    words = set() if 0 in typical else {r.cells[0] for r in rows[first : first + 3]} - {""}
    while first and (
        rows[first - 1].cells[0] in words
        or _is_damaged_data(rows[first - 1], typical, under_heading)
    ):
        first -= 1
    return first


def _is_rule(row: Row) -> bool:
    return re.fullmatch(r"[-=:_ ]*", "".join(row.cells)) is not None


def _is_known(row: Row) -> bool:
    return any(Heading.of(cell).is_known for cell in row.cells)


def _is_typical(cell: str, typical: float) -> bool:
    number = parse_number(cell)
    return number is not None and 0.5 * typical <= abs(number) <= 2 * typical


def _is_damaged_data(row: Row, typical: dict[int, float], under_heading: bool) -> bool:
    """Return whether the row is data with a missing or mistyped value, and so no heading."""
    if _is_no_data(row) or row.is_summary or _is_rule(row):
        return False
    cells = {column: row.cell(column) for column in typical}
    if 0 not in typical and re.fullmatch(r"[^\W\d]{3,}", row.cells[0]) and not all(cells.values()):
        return False  # a title such as "Study 4"
    if all(is_number(c) or c.lower() in MISSING or is_mistyped(c) for c in cells.values()):
        return any(cells.values()) or (row.width > 1 and row.cells[0][:1].isdecimal())
    if _is_known(row):
        return False
    if any(_is_typical(cell, typical[column]) for column, cell in cells.items()):
        return True
    if under_heading and is_number(row.cells[0]):
        return True
    worded = {c: re.fullmatch(r"[^\d:=]*(\d[\d.,]{2,})\D*", cell) for c, cell in cells.items()}
    # The first of rising times is smaller than the typical one.
    numbers = {c: parse_number(m[1]) for c, m in worded.items() if m}
    return under_heading and any(n is not None and n <= 2 * typical[c] for c, n in numbers.items())


def _header(
    above: list[Row], sample: list[Row], numeric: list[int], narrowest: int
) -> tuple[Row, list[str]]:
    """Return the header row, and the columns' names with any units from the row below it."""
    above = [row for row in above if not _is_rule(row)]
    if not above:
        return Row(0, []), []
    header, names = above[-1], _names(above[-1])
    upper = above[-2] if len(above) > 1 else header
    if _is_known(upper) and not _is_known(header) and upper.width >= header.width:
        names = [f"{name} {header.cell(c)}".strip() for c, name in enumerate(_names(upper))]
        header = upper
    if names[0] == "#" and Row(0, names).width > sample[0].width:
        names = names[1:]
    width = Row(0, names).width
    counted = [row.cells[0] for row in sample[:3]] == ["1", "2", "3"]
    if counted and width == sample[0].width - 1 < narrowest and " " not in "".join(names):
        return header, ["", *names]  # R writes no heading above its row names
    is_title = width == 1 and numeric != [0]
    return (Row(0, []), []) if is_title else (header, names)


def _names(row: Row) -> list[str]:
    """Return the row's cells, with "RR (ms)" and "Sample #" rejoined where spaces split them."""
    names: list[str] = []
    for cell in row.cells:
        is_tail = re.fullmatch(r"[(\[][\w/]+[)\]]", cell) or (
            cell == "#" and names[-1:] == ["Sample"]
        )
        if names and is_tail and re.fullmatch(r"\w[\w-]*", names[-1]):
            names[-1] += f" {cell}"
        else:
            names.append(cell)
    return names
