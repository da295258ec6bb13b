"""A first look at a table whose cells may hold stamps, units or several intervals."""

import re
from typing import NamedTuple

import numpy as np

from heartstrings.read.beats.column_choice import Heads
from heartstrings.read.beats.packets import split_packets
from heartstrings.read.text.numbers import lenient_column
from heartstrings.read.text.rows import Row
from heartstrings.read.text.stamps import is_stamp, stamp_seconds
from heartstrings.read.text.table import COLUMNS, Table

WITH_UNIT = re.compile(r"(\d[\d.,' ]{0,30}?) ?(ms|msec|s|sec|min)", re.IGNORECASE)


class Plain(NamedTuple):
    rows: list[Row]
    """With one plain number in each such cell, so that the table can be found."""
    stamped: set[int]


def without_unit(cell: str) -> str:
    return found[1] if (found := WITH_UNIT.fullmatch(cell)) else cell


def plain_rows(rows: list[Row], decimal: str | None) -> Plain:
    plain, stamped = [Row(row.line, list(row.cells)) for row in rows], set()
    for column in range(min(max((len(row.cells) for row in rows), default=0), COLUMNS)):
        own = [row.cells for row in plain if row.cell(column)]
        cells = [without_unit(row[column]) for row in own]
        if 2 * sum(map(is_stamp, cells[-100:])) > len(rows[-100:]):
            stamped.add(column)
            cells = ["1" if is_stamp(cell) else cell for cell in cells]
        elif packets := split_packets(cells, decimal):
            cells = [packet[0] for packet in packets]
        for row, cell in zip(own, cells, strict=True):
            row[column] = cell
    return Plain(plain, stamped)


def heads_of(table: Table, written: list[Row], stamped: set[int], decimal: str | None) -> Heads:
    """`written` are the table's leading rows as the file has them."""
    heads = {}
    for column in table.numeric:
        if column in stamped:
            numbers = stamp_seconds([row.cell(column) for row in written])
        else:
            numbers = lenient_column([row.cell(column) for row in table.head], decimal)
        known = numbers[~np.isnan(numbers)]
        heads[column] = known if len(known) else np.zeros(1)
    return heads
