"""Finding the column of intervals or beat times in a list or table."""

import re
from collections import Counter
from pathlib import Path

import numpy as np

from heartstrings.arrays import Floats
from heartstrings.errors import InputError, file_error, suggest
from heartstrings.read.beats import Column, rises
from heartstrings.read.numbers import MISSING, is_number, parse_column
from heartstrings.read.options import ReadOptions, setting
from heartstrings.read.rows import Row, guess_delimiter, split_rows
from heartstrings.read.text import folded

_INTERVAL = re.compile(
    r"(?<![a-z])(r ?r[is]?|ibis?|nni?|(rr|nn)?(interval\w*|ms)|duration)(?![a-z])"
)
_NOT_BEATS = {
    "heart rate": re.compile(r"\b(hr|bpm|heart ?rate|puls\w*)\b"),
    "a waveform": re.compile(r"\b(e[ck]g\d*|ppg|bvp|mv|[uµμ]v|voltage|amplitude|lead|mlii)\b"),
}
_TIME = re.compile(r"time|zeit|stamp|since|elapsed|offset|peak|^t\b")
_UNITS = {
    "ms": r"\b(ms|msec|millis\w*)\b",
    "s": r"\b(s|secs?|seconds?)\b",
    "samples": r"\bsamples?\b",
}
_LOOKAHEAD = 300


def column_from_text(text: str, path: Path, options: ReadOptions) -> Column:
    if options.column is None and options.decimal is None and (plain := _plain_list(text, path)):
        return plain
    lines = text.strip().split("\n", 2)
    if len(lines) <= 2 and len(cells := _one_line(lines[-1])) > 3:
        return column_from_rows([Row(len(lines), [cell]) for cell in cells], path, options)
    return column_from_rows(split_rows(text, _delimiter(text, options), path), path, options)


def _plain_list(text: str, path: Path) -> Column | None:
    """The commonest export, one plain number a line, without work on each row in Python."""
    if text.encode().translate(None, b"0123456789.\n") or "\n\n" in text.rstrip("\n"):
        return None
    try:
        numbers = np.array(text.rstrip("\n").split("\n"), dtype=np.float64)
    except ValueError:
        return None
    # Values such as 1.012 among 812s may be grouped thousands, which the general path settles.
    mixed = "." in text and numbers.min() < np.max(numbers) / 100 and numbers.max() < 1000
    return None if mixed else Column(path, numbers, range(1, len(numbers) + 1))


def _one_line(line: str) -> list[str]:
    line = line.strip(" []")
    separator = next((mark for mark in (";", "\t", ", ", " ") if mark in line), ",")
    cells = [cell.strip() for cell in line.split(separator) if cell.strip()]
    return cells if all(is_number(cell) or cell.lower() in MISSING for cell in cells) else []


def _delimiter(text: str, options: ReadOptions) -> str | None:
    if delimiter := guess_delimiter(text, "\t;|"):
        return delimiter
    lines = [line.strip() for line in text[:40_000].split("\n")[:_LOOKAHEAD]]
    numeric = [line for line in lines if re.match(r"""["']?[-+]?[.,]?\d""", line)] or lines
    spaced = sum(bool(re.fullmatch(r"\S*[^\s,](\s+\S+)+", line)) for line in numeric)
    lone = sum(is_number(line.strip('"')) for line in numeric)
    commas = [line for line in numeric if "," in line]
    if lone * 2 < len(numeric):
        worded = sum(bool(re.search(r",[^\d]|[:a-zA-Z]\S*,|\.\d+,", line)) for line in commas)
        return " " if spaced * 2 > len(numeric) > worded * 2 else ","
    pairs = [match for line in numeric if (match := re.fullmatch(r"(\d+),([\d.]+)", line))]
    if options.decimal == "comma" or len(pairs) * 2 < len(numeric):
        return None
    # "12,812" is a time and an interval only if the left parts climb and the right ones are RR.
    left = np.array([float(pair[1]) for pair in pairs])
    right = np.array([float(pair[2].split(".")[0] or 0) for pair in pairs])
    climbs = left[-1] - left[0] > 0.25 * len(left) and bool((np.diff(left) >= 0).all())
    like_rr = np.median(np.abs(np.diff(right, prepend=right[0]))) < 0.15 * np.median(right)
    padded = any(re.match(r"0\d", pair[2]) for pair in pairs)
    named = any(re.fullmatch(r"[^,]*[a-z][^,]*,\S[^,]*", line, re.I) for line in lines[:1])
    dotted = any("." in pair[2] for pair in pairs)
    two = dotted or (len(pairs) == len(commas) and not padded and (named or (climbs and like_rr)))
    return "," if options.decimal == "point" or two else None


def column_from_rows(rows: list[Row], path: Path, options: ReadOptions) -> Column:
    header, rows, numeric = _find_table(rows, path)
    names = [re.sub(r"[\W_]+", " ", folded(cell)).strip() for cell in header.cells]
    names += [""] * (max(numeric) + 1 - len(names))
    lines = [row.line for row in rows]

    def numbers(column: int) -> Floats:
        # Where files were joined, the header comes again, and beats are missing there.
        cells = ["" if row.cells == header.cells else row.cell(column) for row in rows]
        return parse_column(cells, lines, path, options.decimal)

    def leading(column: int) -> Floats:
        cells = [row.cell(column) for row in rows[:_LOOKAHEAD] if is_number(row.cell(column))]
        return parse_column(cells, lines[: len(cells)], path, options.decimal)

    heads = {column: leading(column) for column in numeric}
    chosen = _choose(header, names, heads, path, options)
    clocks = [
        c for c in numeric if c != chosen and rises(heads[c]) and np.ptp(np.diff(heads[c])) > 0
    ]
    try:
        clock = numbers(clocks[-1]) if clocks else None
    except InputError:
        clock = None
    if len(numeric) == 1 and len(header.cells) <= 1:
        _refuse_split_numbers(rows, chosen, path)
    offline = names.index("offline") if "offline" in names else None
    name = names[chosen] if chosen < len(names) else ""
    return Column(
        path,
        numbers(chosen),
        lines,
        unit=next((unit for unit, words in _UNITS.items() if re.search(words, name)), None),
        values="intervals" if _names_intervals(name) else None,
        dropout=None if offline is None else np.array([_is_true(r.cell(offline)) for r in rows]),
        clock=clock,
    )


def _is_true(cell: str) -> bool:
    return cell.lower() in ("true", "1", "yes", "y", "wahr", "vrai")


def _names_intervals(name: str) -> bool:
    words = _INTERVAL.findall(name)
    return bool(words) and not (_TIME.search(name) and all(word[0] == "ms" for word in words))


def _refuse_split_numbers(rows: list[Row], column: int, path: Path) -> None:
    for row in rows:
        if is_number(row.cell(column + 1)):
            problem = f"has more numbers than the other rows. Mend it, or set {setting('decimal')}."
            raise file_error(path, problem, row.line)


def _find_table(rows: list[Row], path: Path) -> tuple[Row, list[Row], list[int]]:
    """The header, the rows below it, and the columns that usually hold numbers."""
    shapes = [
        tuple(i for i, c in enumerate(row.cells) if is_number(c)) for row in rows[:_LOOKAHEAD]
    ]
    shapes = [
        () if row.cells[0].startswith("#") else s for row, s in zip(rows, shapes, strict=False)
    ]
    if not any(shapes):
        raise file_error(
            path,
            "holds no RR intervals, and no FASTA or GenBank record. Check that it is the right "
            "export; docs/inputs.md lists the formats.",
        )
    counts = Counter(shape for shape in reversed(shapes) if shape)
    numeric = counts.most_common(1)[0][0]

    def is_heading(place: int) -> bool:
        cells = [rows[place].cell(column) for column in numeric]
        return any(not is_number(cell) and cell.lower() not in MISSING for cell in cells)

    first = next(place for place, shape in enumerate(shapes) if shape == numeric)
    # Lines of a preamble can look like data; a heading that names intervals ends the preamble.
    for place in range(first + 1, min(len(shapes), 15)):
        named = any(_names_intervals(folded(cell)) for cell in rows[place].cells)
        if (
            named
            and not shapes[place]
            and all(row.cells != rows[place].cells for row in rows[:first])
        ):
            first = place + 1
            break
    while first and not is_heading(first - 1) and len(rows[first - 1].cells) > max(numeric):
        if rows[first - 1].cells[0].startswith("#") or not _could_be_data(rows[first - 1], numeric):
            break
        first -= 1
    header = rows[first - 1] if first else Row(0, [])
    if len(numeric) == 1 and re.fullmatch(r"\d[\d.,]*[a-zA-Z]?[\d.,]*", header.cell(numeric[0])):
        header, first = Row(0, []), first - 1  # a mistyped first value is no header
    body = [row for row in rows[first:] if not re.match(r"#(?![A-Z/0]+[!?A]$)", row.cells[0])]
    return header, body, list(numeric)


def _could_be_data(row: Row, numeric: tuple[int, ...]) -> bool:
    return any(row.cell(column) for column in numeric) or bool(re.match(r"\d", row.cells[0]))


def _choose(
    header: Row, names: list[str], heads: dict[int, Floats], path: Path, options: ReadOptions
) -> int:
    if options.column is not None:
        return _stated_column(header, len(names), path, options.column)
    named = [column for column in heads if _names_intervals(names[column])]
    if len(named) > 1:
        named = [column for column in named if not rises(heads[column])] or named
    if len(named) == 1:
        return named[0]
    foreign = {
        c: what for c in heads for what, words in _NOT_BEATS.items() if words.search(names[c])
    }
    others = [column for column in heads if column not in foreign]
    varying = [c for c in others if not rises(heads[c]) and np.ptp(heads[c]) > 0]
    uneven = [c for c in others if rises(heads[c]) and np.ptp(np.diff(heads[c])) > 1e-6]
    if foreign and not named and not (len(varying) == 1 and np.median(heads[varying[0]]) > 300):
        column, what = next(iter(foreign.items()))
        problem = (
            f"'{header.cell(column)}' is {what}, not RR intervals. Export the beat-to-beat data; "
            f"if another column holds it, set {setting('column')}."
        )
        raise file_error(path, problem, header.line)
    candidates = named or varying or uneven or others
    if len(candidates) == 1:
        return candidates[0]
    shown = ", ".join(f"'{header.cell(c)}'" if header.cell(c) else str(c + 1) for c in candidates)
    problem = f"the intervals could be in any of the columns {shown}. Set {setting('column')}."
    raise file_error(path, problem, header.line)


def _stated_column(header: Row, width: int, path: Path, wanted: str | int) -> int:
    names = [folded(cell) for cell in header.cells]
    if folded(wanted) in names:
        return names.index(folded(wanted))
    if str(wanted).isdecimal() and 1 <= int(wanted) <= width:
        return int(wanted) - 1
    hint = suggest(wanted, header.cells or range(1, width + 1))
    raise file_error(path, f"has no column '{wanted}'. {hint}", header.line)
