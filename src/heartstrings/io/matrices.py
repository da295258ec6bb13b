"""The reader of distance matrices: a table, a list of pairs, or a file of a tree program."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from itertools import combinations, takewhile
from pathlib import Path
from typing import NamedTuple

import numpy as np

from heartstrings.core.arrays import Bools, Floats, Ints
from heartstrings.core.errors import InputError, file_error
from heartstrings.core.escaping import unescape_formula
from heartstrings.core.matrix import DistanceMatrix
from heartstrings.core.notices import warn
from heartstrings.io.matrix_formats import holds_numbers, is_blank, program_rows
from heartstrings.io.text.decoding import casefolded, decode, read_bytes, tidy
from heartstrings.io.text.delimiters import guess_delimiter
from heartstrings.io.text.numbers import is_number, lenient_column, parse_number, without_nan
from heartstrings.io.text.rows import Row, is_workbook, split_rows, workbook_rows

_TITLE_ROWS = 100


class _Grid(NamedTuple):
    rows: list[Row]
    """The rows, each an id and its distances, in the order of the columns."""
    heading: str = ""
    """The text above the numbers, other than the ids."""


def read_matrix(path: Path) -> DistanceMatrix:
    """Read a distance matrix, in the layout that the file's content shows."""
    ids, values = _read(path)
    try:
        return DistanceMatrix(tuple(ids), values)
    except InputError as error:
        raise InputError(*(replace(notice, file=str(path)) for notice in error.notices)) from None


def _read(path: Path) -> tuple[list[str], Floats]:
    content = read_bytes(path)
    if is_workbook(content, path):
        rows = workbook_rows(content, path, None, _has_numbers)
    else:
        text = re.sub(r"(?m)^```.*", "", decode(content, path, warn=True))
        if rows := program_rows(text, path):
            return _grid_values(_Grid(rows), path)
        rows = list(split_rows(text, guess_delimiter(text, "\t;|, "), path))
    rows = _with_ids_first(_without_totals(_without_empty_columns(rows), path))
    if grid := _with_ids_once(rows):
        return _grid_values(grid, path)
    if (column := _id_column(rows)) is not None:
        return _pair_values(rows, column, path)
    return _grid_values(_below_header(rows, path), path)


def _without_empty_columns(rows: list[Row]) -> list[Row]:
    filled = {index for row in rows for index, cell in enumerate(row.cells) if cell}
    return [
        Row(row.line, [cell for i, cell in enumerate(row.cells[: row.width]) if i in filled])
        for row in rows
    ]


def _without_totals(rows: list[Row], path: Path) -> list[Row]:
    """Leave out the last rows and columns if they summarise the others, with a warning."""
    rows, labels = list(rows), []
    # A record's own row would end in its 0.
    while rows and _names_total(rows[-1].cells[0]) and holds_numbers(rows[-1]):
        if parse_number(rows[-1].cells[-1]) == 0:
            return rows
        labels.append(rows.pop().cells[0])
    for index, header in enumerate(rows[: min(len(rows) - 2, _TITLE_ROWS)]):
        count = len(list(takewhile(_names_total, reversed(header.cells))))
        size, width = len(rows) - index - 1, len(rows[-1].cells)
        if count and len(header.cells) - count - size in (0, 1) and holds_numbers(rows[-1]):
            labels += header.cells[-count:]
            rows[index] = Row(header.line, header.cells[:-count])
            rows[-size:] = [Row(row.line, row.cells[: width - count]) for row in rows[-size:]]
            break
    if labels:
        warn("totals_left_out", path, labels=list(dict.fromkeys(labels)))
    return _without_empty_columns([row for row in rows if row.width]) if labels else rows


def _names_total(cell: str) -> bool:
    return Row(0, [cell]).is_summary and cell.lower() not in ("max", "min", "sd")  # also names


def _has_numbers(rows: list[Row]) -> bool:
    """Return whether a worksheet ends as a matrix does, even an upper triangle."""
    last = rows[-3:]
    count = sum(is_number(cell) for row in last for cell in row.cells)
    return max(row.width for row in last) > 1 and count >= min(3, len(rows) - 1)


def _cell_id(cell: str) -> str:
    return tidy(unescape_formula(cell))


def _numbers(cells: Sequence[str]) -> Floats:
    """Parse the cells, with NaN where there is no number."""
    decimal = "comma" if any("," in cell and "." not in cell for cell in cells) else "point"
    return lenient_column(cells, decimal)


def _words(rows: Sequence[Row]) -> str:
    return " ".join(cell for row in rows for cell in row.cells if cell)


# Similarities are not distances: a tree of them joins what is least alike.

_DISTANCE = re.compile(r"dist|dissim|diverg|differ|\b1(00)?\s*[-−]\s*[a-z]", re.IGNORECASE)
_SIMILARITY = re.compile(
    r"identit|similar|correlat|(?<![a-z])(pident|sim|(fast|ortho)?ani[bmu]?|aai)(?![a-z])",
    re.IGNORECASE,
)
_CURE = "Give distances, such as 1 minus a similarity or 100 minus a per cent identity."
_SAMPLE_SIZE = 40


def check_distances(values: Floats, heading: str, path: Path) -> None:
    """Raise an InputError for sure similarities, and warn of likely ones. Empty cells are NaN."""
    values = np.where(np.isnan(values), values.T, values)
    diagonal = values.diagonal()
    others = np.where(np.eye(len(values), dtype=np.bool_), np.nan, values)
    known, stated = without_nan(others), without_nan(diagonal)
    if not len(known):
        return
    is_largest = (diagonal > 0).all() and not (others > diagonal[:, None]).any()
    if is_largest and (others < diagonal[:, None]).any():
        raise file_error(path, f"is largest on its diagonal, so it holds similarities. {_CURE}")
    # A diagonal below the rest is that of distances. Some metrics do not bring it to 0.
    is_lowest = len(stated) > 0 and stated.mean() <= known.mean()
    word = None if _DISTANCE.search(heading) else _SIMILARITY.search(heading)
    if word and not is_lowest:
        raise file_error(path, f"holds similarities, by '{word[0]}' in its heading. {_CURE}")
    if word:
        warn("similarity_heading", path, word=word[0])
    elif len(stated) and not is_lowest:
        warn("similarity_diagonal", path)
    elif not _DISTANCE.search(heading):
        _warn_of_similarity_values(others, known, is_lowest, path)


def _warn_of_similarity_values(
    others: Floats, known: Floats, has_diagonal: bool, path: Path
) -> None:
    low, high = known.min(), known.max()
    top = 1 if high <= 1 else 100
    if low >= 70 and high <= 100 and (not has_diagonal or _leans_to_similarities(others, 3)):
        warn("similarity_range", path)
    elif (
        not has_diagonal
        and top / 2 <= high <= top
        and _leans_to_similarities(others, 1.5 if low >= top / 2 else 2.5)
    ):
        warn("similarity_clusters", path, top=top)


def _leans_to_similarities(others: Floats, factor: float) -> bool:
    """Return whether triples of records look more like similarities than like distances.

    The two nearest of three are about equally far from the third. So of three distances the
    smallest stands apart, and of three similarities the largest.
    """
    sample = np.unique(np.linspace(0, len(others) - 1, _SAMPLE_SIZE).astype(int))
    a, b, c = np.array(list(combinations(sample, 3)), np.int64).reshape(-1, 3).T
    lower, upper = np.nansum(
        np.diff(np.sort([others[a, b], others[a, c], others[b, c]], 0), axis=0), 1
    )
    return bool(upper > factor * lower)


# The distances of a square, or of either triangle with or without its diagonal.


def _grid_values(grid: _Grid, path: Path) -> tuple[list[str], Floats]:
    rows, size = _aligned(grid.rows), len(grid.rows)
    ids = [_cell_id(row.cells[0]) for row in rows]
    if repeated := [name for name, count in Counter(ids).items() if count > 1 or not name]:
        line = [row.line for row, name in zip(rows, ids, strict=True) if name == repeated[0]][-1]
        problem = f"the id '{repeated[0]}' is empty or repeated. Give each record its own."
        raise file_error(path, problem, line)
    if wide := next((row for row in rows if len(row.cells) > size + 1), None):
        raise _wrong_width(wide, size, path)
    # A long list of names with few numbers must not ask for gigabytes.
    if 4 * sum(len(row.cells) for row in rows) < size**2:
        raise _wrong_width(min(rows, key=lambda row: len(row.cells)), size, path)
    values, is_given = np.full((size, size), np.nan), np.zeros((size, size), np.bool_)
    for index, row in enumerate(rows):
        cells = row.cells[1:]
        values[index, : len(cells)] = _numbers(cells)
        is_given[index, : len(cells)] = [not is_blank(cell) for cell in cells]
    if size > 2:  # NumPy's triu and tril leave zeros in the other half
        for half in (np.tri(size, k=-1, dtype=np.bool_), ~np.tri(size, dtype=np.bool_)):
            if (values[half] == 0).all() and (values.T[half] > 0).any():
                values[half], is_given[half] = np.nan, False
    for row, own in zip(rows, values.diagonal(), strict=True):
        if own > 0 and _names_total(row.cells[0]):
            problem = (
                f"'{row.cells[0]}' is a summary of the distances. Delete its row and its column."
            )
            raise file_error(path, problem, row.line)
    check_distances(values, grid.heading, path)
    if len(unread := np.argwhere(np.isnan(values) & (is_given | _needed(is_given)))):
        row, column = rows[unread[0, 0]], int(unread[0, 1])
        if column + 1 >= len(row.cells):
            raise _wrong_width(row, size, path)
        pair = f"from {row.cells[0]!r} to {rows[column].cells[0]!r}"
        cell = row.cells[column + 1][:40]
        raise file_error(
            path, f"the distance {pair} is {cell!r}, not a number. Correct that cell.", row.line
        )
    return ids, np.nan_to_num(np.where(is_given, values, values.T))


def _aligned(rows: list[Row]) -> list[Row]:
    """Move the rows of an upper triangle that start at the left margin to their columns."""
    size = len(rows)
    skipped = [size + 1 - len(row.cells) for row in rows]
    if skipped not in (list(range(size)), list(range(1, size + 1))):
        return rows
    return [
        Row(row.line, [row.cells[0], *[""] * count, *row.cells[1:]])
        for row, count in zip(rows, skipped, strict=True)
    ]


def _needed(is_given: Bools) -> Bools:
    """Mark the cells that must be filled: both halves, or in a triangle one cell of each pair."""
    others = ~np.eye(len(is_given), dtype=np.bool_)
    if (is_given & is_given.T & others).any():
        return others
    lower = np.tri(len(is_given), k=-1, dtype=np.bool_)
    half = lower if is_given[lower].sum() >= is_given.T[lower].sum() else lower.T
    return half & ~is_given.T


def _wrong_width(row: Row, size: int, path: Path) -> InputError:
    problem = f"'{row.cells[0]}' has {len(row.cells) - 1} distances, not {size}. Correct it."
    return file_error(path, problem, row.line)


# A list of pairs: two ids and their distance in each row, as `mash dist` writes it.


def _id_column(rows: list[Row]) -> int | None:
    """Return the first id column of a list of pairs, or None for another kind of table."""
    for column in (0, 1):  # R and pandas number the rows
        data = [row for row in rows if is_number(row.cell(column + 2))]
        if 2 * len(data) < len(rows) - 3:
            continue
        first, second = ([row.cells[column + side] for row in data] for side in (0, 1))
        if 2 * sum(not is_number(cell) and not is_blank(cell) for cell in second) > len(data):
            return column
        # Ids that are numbers show by coming again, and in both columns.
        count, both = len(set(first)), len({*first, *second})
        are_whole = all(map(str.isdecimal, second + [row.cells[0] for row in data if column]))
        if count < len(data) and both <= count + 1 and are_whole:
            return column
    return None


def _pair_values(rows: list[Row], column: int, path: Path) -> tuple[list[str], Floats]:
    rows = [Row(row.line, row.cells[column:]) for row in rows] if column else rows
    start = next(index for index, row in enumerate(rows) if _is_pair(row))
    above = rows[:start]
    header = above.pop() if above and len(above[-1].cells) >= 3 - column else Row(0, [])
    # Files that were joined repeat their header.
    rows = [r for r in rows[start:] if r.cells != header.cells and not _is_comment(r)]
    index, heading = _distance_column(header, rows[0], path)
    distances = _numbers([row.cell(index) for row in rows])
    ids, ends = _ends(rows, path)
    _check_complete(ids, ends, path)

    values = np.full((len(ids), len(ids)), np.nan)
    values[ends[:, 0], ends[:, 1]] = distances
    check_distances(
        values, heading if _DISTANCE.search(heading) else f"{_words(above)} {heading}", path
    )
    for unread in np.flatnonzero(np.isnan(distances)).tolist():
        row, cell = rows[unread], rows[unread].cell(index)
        if ends[unread, 0] != ends[unread, 1] or not is_blank(cell):
            problem = f"{_pair(row)} is {cell[:40]!r}, not a number. Correct that cell."
            raise file_error(path, problem, row.line)
    _check_agreement(rows, index, distances, ends, path)
    return ids, np.nan_to_num(np.where(np.isnan(values), values.T, values))


def _is_pair(row: Row) -> bool:
    return len(row.cells) > 2 and any(map(is_number, row.cells[2:])) and not _is_comment(row)


def _is_comment(row: Row) -> bool:
    return row.cell(0).startswith("#") and not is_number(row.cell(2))


def _pair(row: Row) -> str:
    return f"the distance from {row.cells[0]!r} to {row.cells[1]!r}"


def _distance_column(header: Row, first: Row, path: Path) -> tuple[int, str]:
    """Return the index and the heading of the column of distances."""
    # R writes no heading above its row numbers, so headings are counted from the right.
    names = [*[""] * (len(first.cells) - len(header.cells)), *header.cells]
    named = [index for index in range(2, len(first.cells)) if _DISTANCE.search(names[index])]
    index = named[0] if named else 2
    if not header.cells and _is_fastani(first):
        raise file_error(
            path, f"holds similarities, in fastANI's five columns. {_CURE}", first.line
        )
    is_mash = len(first.cells) == 5 and re.fullmatch(r"\d+/\d+", first.cells[4])
    if len(first.cells) > 3 and len(named) != 1 and not is_mash:
        warn("distance_column_guessed", path, cell=first.cells[index])
    return index, names[index]


def _is_fastani(row: Row) -> bool:
    """Return whether the row has a per cent identity, the matched fragments and all fragments."""
    match = re.fullmatch(r"(?:[7-9]\d|100)(?:\.\d+)? (\d{1,9}) (\d{1,9})", " ".join(row.cells[2:]))
    return match is not None and 0 < int(match[1]) <= int(match[2])


def _ends(rows: list[Row], path: Path) -> tuple[list[str], Ints]:
    """Return the ids in order of appearance, and the indices of each row's two ids."""
    indices: dict[str, int] = {}
    index_of = cache(lambda cell: indices.setdefault(_cell_id(cell), len(indices)))
    for row in rows:
        if not (row.cell(0) and row.cell(1)):
            raise file_error(
                path, "expected two ids and their distance. Correct the row.", row.line
            )
    ends = np.array([(index_of(row.cells[0]), index_of(row.cells[1])) for row in rows], np.int64)
    return list(indices), ends


def _check_complete(ids: list[str], ends: Ints, path: Path) -> None:
    given = {(a, b) for a, b in np.sort(ends, axis=1).tolist() if a != b}
    if missing := len(ids) * (len(ids) - 1) // 2 - len(given):
        a, b = next(pair for pair in combinations(range(len(ids)), 2) if pair not in given)
        more = f", and {missing - 1:,} more pairs are missing" if missing > 1 else ""
        problem = f"has no distance from {ids[a]!r} to {ids[b]!r}{more}. List every pair."
        raise file_error(path, problem)


def _check_agreement(
    rows: list[Row], index: int, distances: Floats, ends: Ints, path: Path
) -> None:
    pairs = ends.min(axis=1) * (ends.max() + 1) + ends.max(axis=1)
    _, firsts, inverse = np.unique(pairs, return_index=True, return_inverse=True)
    agrees = np.isclose(distances, distances[firsts[inverse]], 1e-6, 1e-9, equal_nan=True)
    if not agrees.all():
        row, earlier = rows[agrees.argmin()], rows[firsts[inverse[agrees.argmin()]]]
        problem = (
            f"{_pair(row)} is {row.cell(index)}, but {earlier.cell(index)} on line "
            f"{earlier.line}. Give each pair one distance."
        )
        raise file_error(path, problem, row.line)


# The rows of a table, whose ids are in the header, in the first or last column, or in both.


def _with_ids_first(rows: list[Row]) -> list[Row]:
    """Move a last column of ids to the front."""

    def moved(row: Row) -> Row:
        return Row(row.line, [row.cells[-1], *row.cells[:-1]])

    def ends_in_id(row: Row) -> bool:
        return not is_number(row.cells[-1]) and holds_numbers(moved(row))

    size = len(list(takewhile(ends_in_id, reversed(rows))))
    is_square = size > 1 and len(rows[-1].cells) - size in (0, 1)
    if not is_square or len({row.cells[-1] for row in rows[-size:]}) < size:
        return rows
    start = len(rows) - size
    start -= start > 0 and len(rows[start - 1].cells) == size + 1  # the header has a corner
    return [*rows[:start], *map(moved, rows[start:])]


def _with_ids_once(rows: list[Row]) -> _Grid | None:
    """Return the matrix whose ids are on one side only. The other may number the records.

    With no second set of ids to check against, one value all along the diagonal shows a matrix.
    """
    width = max((len(row.cells) for row in rows if is_number(row.cells[-1])), default=0)
    for size in (size for size in (width - 1, width) if 2 <= size <= len(rows)):
        above, body = rows[:-size], rows[-size:]
        header, firsts = above[-1].cells if above else [], [row.cells[0] for row in body]
        if 2 * len({*header} & {*firsts}) >= size or any(map(is_number, header[:-size])):
            continue
        is_title = len(header) < max(size - 1, 2) and not any(map(is_number, header[:1]))
        is_numbered = size < width and _are_numbering(firsts)
        if len(header) - size in (0, is_numbered) and (size == width or is_numbered):
            named = zip(above.pop().cells[-size:], body, strict=True)
            body = [Row(row.line, [name, *row.cells[is_numbered:]]) for name, row in named]
        elif not is_title and not (len(header) >= size and _are_numbering(header[-size:])):
            continue
        diagonal = [row.cell(index) for index, row in enumerate(_aligned(body), 1)]
        known = Counter(
            parse_number(cell) for cell in diagonal if is_number(cell) or is_blank(cell)
        )
        if max(known.values(), default=0) >= size - (size > 4):  # one bad cell is named later
            return _Grid(body, _words(above))
    return None


def _are_numbering(cells: list[str]) -> bool:
    """Return whether the cells count from 0 or 1, as pandas and R name what has no name."""
    numbers = [cell.lstrip("VX") for cell in cells]
    return any(numbers == [str(first + n) for n in range(len(cells))] for first in (0, 1))


def _below_header(rows: list[Row], path: Path) -> _Grid:
    # Titles may stand above the header, which has an id for each row below it.
    for index, header in enumerate(rows[: min(len(rows) - 1, _TITLE_ROWS)]):
        size = len(rows) - index - 1
        corner = header.cells[:-size]
        fits = len(header.cells) - size in (0, 1) and not any(map(is_number, corner))
        # By symmetry, a first row of distances also repeats the first column.
        is_data = index > 0 and len(rows[index - 1].cells) > size and holds_numbers(header)
        if fits and not is_data and len(rows[-1].cells) <= size + 1:
            columns = [casefolded(_cell_id(cell)) for cell in header.cells[-size:]]
            if set(columns) & {casefolded(_cell_id(row.cells[0])) for row in rows[index + 1 :]}:
                grid = _in_order(*_completed(rows[index + 1 :], header.cells[-size:]), path)
                return _Grid(grid, _words([*rows[:index], Row(0, corner)]))
    if not rows or (width := max(len(row.cells) for row in rows)) < 2:
        raise file_error(
            path, "is not a distance matrix. Give the output of `heartstrings distance`."
        )
    start = next(index for index, row in enumerate(rows) if len(row.cells) >= max(width - 1, 2))
    problem = (
        f"has {width - 1} columns of distances and {len(rows) - start - 1} rows below this one. It "
        "must be square, with ids in the first column and the same ids in the header, and no other "
        "rows or columns. A list of pairs must have two ids and then their distance in each row."
    )
    raise file_error(path, problem, rows[start].line)


def _completed(rows: list[Row], header: list[str]) -> tuple[list[Row], list[str]]:
    """Restore the empty row and column that a triangle without its diagonal may leave out."""
    down, across = [_cell_id(row.cells[0]) for row in rows], [_cell_id(cell) for cell in header]
    if down[:-1] == across[1:] and down[-1] not in across:
        return [Row(rows[0].line, [header[0]]), *rows], [*header, rows[-1].cells[0]]
    if down[1:] == across[:-1] and down[0] not in across:
        # Where spaces separate, the rows have lost their empty cells.
        is_aligned = len(rows[-1].cells) > 2
        moved = [Row(r.line, [r.cells[0], *[""] * is_aligned, *r.cells[1:]]) for r in rows]
        return [*moved, Row(rows[-1].line, [header[-1]])], [rows[0].cells[0], *header]
    return rows, header


def _in_order(rows: list[Row], header: list[str], path: Path) -> list[Row]:
    ids = [_cell_id(cell) for cell in header]
    spelling = {casefolded(name): name for name in ids} | {name: name for name in ids}
    indices = {name: index for index, name in enumerate(ids)}
    by_index = {}
    for row in rows:
        name = spelling.get(_cell_id(row.cells[0])) or spelling.get(
            casefolded(_cell_id(row.cells[0]))
        )
        if name is None or indices[name] in by_index:
            fault = "is not in the header" if name is None else "is repeated"
            raise file_error(path, f"the id {row.cells[0]!r} {fault}. Correct it.", row.line)
        by_index[indices[name]] = row
    return [by_index[index] for index in sorted(by_index)]
