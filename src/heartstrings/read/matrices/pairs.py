"""A list of pairs: two ids and their distance in each row, as `mash dist` writes it."""

import re
import warnings
from functools import cache
from itertools import combinations
from pathlib import Path

import numpy as np

from heartstrings.arrays import Floats, Ints
from heartstrings.errors import file_error
from heartstrings.read.matrices.cells import is_blank, numbers, record_id, words
from heartstrings.read.matrices.similarities import CURE, DISTANCE, check_distances
from heartstrings.read.text.numbers import is_number
from heartstrings.read.text.rows import Row


def id_column(rows: list[Row]) -> int | None:
    """The first of a list's two columns of ids, or None for another kind of table."""
    for column in (0, 1):  # R and pandas number the rows
        data = [row for row in rows if is_number(row.cell(column + 2))]
        if 2 * len(data) < len(rows) - 3:
            continue
        first, second = ([row.cells[column + side] for row in data] for side in (0, 1))
        if 2 * sum(not is_number(cell) and not is_blank(cell) for cell in second) > len(data):
            return column
        # Ids that are numbers show by coming again, and in both columns.
        count, both = len(set(first)), len({*first, *second})
        if count < len(data) and both <= count + 1 and all(map(str.isdecimal, second)):
            return column
    return None


def pair_values(rows: list[Row], column: int, path: Path) -> tuple[list[str], Floats]:
    rows = [Row(row.line, row.cells[column:]) for row in rows] if column else rows
    start = next(place for place, row in enumerate(rows) if _is_pair(row))
    above = rows[:start]
    header = above.pop() if above and len(above[-1].cells) >= 3 - column else Row(0, [])
    # Files that were joined repeat their header.
    rows = [r for r in rows[start:] if r.cells != header.cells and not _is_comment(r)]
    place, heading = _distance_column(header, rows[0], path)
    distances = numbers([row.cell(place) for row in rows])
    ids, ends = _ends(rows, path)
    _check_complete(ids, ends, path)

    values = np.full((len(ids), len(ids)), np.nan)
    values[ends[:, 0], ends[:, 1]] = distances
    check_distances(
        values, heading if DISTANCE.search(heading) else f"{words(above)} {heading}", path
    )
    for unread in np.flatnonzero(np.isnan(distances)).tolist():
        row, cell = rows[unread], rows[unread].cell(place)
        if ends[unread, 0] != ends[unread, 1] or not is_blank(cell):
            problem = f"{_pair(row)} is {cell[:40]!r}, not a number. Mend that cell."
            raise file_error(path, problem, row.line)
    _check_agreement(rows, place, distances, ends, path)
    return ids, np.nan_to_num(np.where(np.isnan(values), values.T, values))


def _is_pair(row: Row) -> bool:
    return len(row.cells) > 2 and any(map(is_number, row.cells[2:])) and not _is_comment(row)


def _is_comment(row: Row) -> bool:
    return row.cell(0).startswith("#") and not is_number(row.cell(2))


def _pair(row: Row) -> str:
    return f"the distance from {row.cells[0]!r} to {row.cells[1]!r}"


def _distance_column(header: Row, first: Row, path: Path) -> tuple[int, str]:
    """Its place and its heading."""
    # R writes no heading above its row numbers, so headings are counted from the right.
    names = [*[""] * (len(first.cells) - len(header.cells)), *header.cells]
    named = [place for place in range(2, len(first.cells)) if DISTANCE.search(names[place])]
    place = named[0] if named else 2
    if not header.cells and _is_fastani(first):
        raise file_error(path, f"holds similarities, in fastANI's five columns. {CURE}", first.line)
    is_mash = len(first.cells) == 5 and re.fullmatch(r"\d+/\d+", first.cells[4])
    if len(first.cells) > 3 and len(named) != 1 and not is_mash:
        warnings.warn(
            f"{path} has several columns after the ids. The one that starts with "
            f"{first.cells[place]} was taken for the distances; if that is wrong, delete it.",
            stacklevel=2,
        )
    return place, names[place]


def _is_fastani(row: Row) -> bool:
    """A per cent identity, then the fragments that matched and all fragments."""
    match = re.fullmatch(r"(?:[7-9]\d|100)(?:\.\d+)? (\d{1,9}) (\d{1,9})", " ".join(row.cells[2:]))
    return match is not None and 0 < int(match[1]) <= int(match[2])


def _ends(rows: list[Row], path: Path) -> tuple[list[str], Ints]:
    """The ids as they first come, and the places of each row's two among them."""
    places: dict[str, int] = {}
    place_of = cache(lambda cell: places.setdefault(record_id(cell), len(places)))
    for row in rows:
        if not (row.cell(0) and row.cell(1)):
            raise file_error(path, "expected two ids and their distance. Mend the row.", row.line)
    ends = np.array([(place_of(row.cells[0]), place_of(row.cells[1])) for row in rows], np.int64)
    return list(places), ends


def _check_complete(ids: list[str], ends: Ints, path: Path) -> None:
    given = {(a, b) for a, b in np.sort(ends, axis=1).tolist() if a != b}
    if missing := len(ids) * (len(ids) - 1) // 2 - len(given):
        a, b = next(pair for pair in combinations(range(len(ids)), 2) if pair not in given)
        more = f", and {missing - 1:,} more pairs are missing" if missing > 1 else ""
        problem = f"has no distance from {ids[a]!r} to {ids[b]!r}{more}. List every pair."
        raise file_error(path, problem)


def _check_agreement(
    rows: list[Row], place: int, distances: Floats, ends: Ints, path: Path
) -> None:
    pairs = ends.min(axis=1) * (ends.max() + 1) + ends.max(axis=1)
    _, firsts, inverse = np.unique(pairs, return_index=True, return_inverse=True)
    agrees = np.isclose(distances, distances[firsts[inverse]], 1e-6, 1e-9, equal_nan=True)
    if not agrees.all():
        row, earlier = rows[agrees.argmin()], rows[firsts[inverse[agrees.argmin()]]]
        problem = (
            f"{_pair(row)} is {row.cell(place)}, but {earlier.cell(place)} on line "
            f"{earlier.line}. Give each pair one distance."
        )
        raise file_error(path, problem, row.line)
