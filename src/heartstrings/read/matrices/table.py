"""The rows of a matrix that has its ids in the header and in the first column."""

from pathlib import Path

from heartstrings.errors import file_error
from heartstrings.read.matrices.cells import Grid, record_id, words
from heartstrings.read.text.decoding import folded
from heartstrings.read.text.numbers import is_number
from heartstrings.read.text.rows import Row


def below_header(rows: list[Row], path: Path) -> Grid:
    # Titles may stand above the header, which has an id for each row below it.
    for place, header in enumerate(rows[: min(len(rows) - 1, 100)]):
        size = len(rows) - place - 1
        corner = header.cells[:-size]
        fits = len(header.cells) - size in (0, 1) and not any(map(is_number, corner))
        if fits and len(rows[-1].cells) <= size + 1:
            columns = [folded(record_id(cell)) for cell in header.cells[-size:]]
            if set(columns) & {folded(record_id(row.cells[0])) for row in rows[place + 1 :]}:
                grid = _in_order(*_completed(rows[place + 1 :], header.cells[-size:]), path)
                return Grid(grid, words([*rows[:place], Row(0, corner)]))
    if not rows or (width := max(len(row.cells) for row in rows)) < 2:
        raise file_error(path, "is no matrix. Give the output of `heartstrings distance`.")
    start = next(place for place, row in enumerate(rows) if len(row.cells) >= max(width - 1, 2))
    problem = (
        f"has {width - 1} columns of distances and {len(rows) - start - 1} rows below this one. It "
        "must be square, with ids in the first column and the same ids in the header. A list of "
        "pairs must have two ids and then their distance in each row."
    )
    raise file_error(path, problem, rows[start].line)


def _completed(rows: list[Row], header: list[str]) -> tuple[list[Row], list[str]]:
    """A triangle without its diagonal may leave out its empty row and its empty column."""
    down, across = [record_id(row.cells[0]) for row in rows], [record_id(cell) for cell in header]
    if down[:-1] == across[1:] and down[-1] not in across:
        return [Row(rows[0].line, [header[0]]), *rows], [*header, rows[-1].cells[0]]
    if down[1:] == across[:-1] and down[0] not in across:
        # Where spaces separate, the rows have lost their empty cells.
        is_placed = len(rows[-1].cells) > 2
        moved = [Row(r.line, [r.cells[0], *[""] * is_placed, *r.cells[1:]]) for r in rows]
        return [*moved, Row(rows[-1].line, [header[-1]])], [rows[0].cells[0], *header]
    return rows, header


def _in_order(rows: list[Row], header: list[str], path: Path) -> list[Row]:
    ids = [record_id(cell) for cell in header]
    spelling = {folded(name): name for name in ids} | {name: name for name in ids}
    places = {name: place for place, name in enumerate(ids)}
    found = {}
    for row in rows:
        name = spelling.get(record_id(row.cells[0])) or spelling.get(
            folded(record_id(row.cells[0]))
        )
        if name is None or places[name] in found:
            fault = "is not in the header" if name is None else "is repeated"
            raise file_error(path, f"the id {row.cells[0]!r} {fault}. Mend it.", row.line)
        found[places[name]] = row
    return [found[place] for place in sorted(found)]
