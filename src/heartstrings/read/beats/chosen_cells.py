"""The cells of the chosen column become numbers. Both functions also give the row of each."""

from collections import Counter
from dataclasses import replace
from itertools import chain
from pathlib import Path

import numpy as np

from heartstrings.arrays import Ints
from heartstrings.read.beats.clocks import is_steady, stamp_clock
from heartstrings.read.beats.column import Column
from heartstrings.read.beats.packets import split_packets
from heartstrings.read.beats.table_body import Body
from heartstrings.read.beats.table_head import WITH_UNIT
from heartstrings.read.beats.units import PER_SECOND
from heartstrings.read.options import ReadOptions, setting
from heartstrings.read.text.headings import Heading
from heartstrings.read.text.numbers import commas_may_group, parse_column


def numbers_in(
    body: Body, chosen: int, heading: Heading, path: Path, options: ReadOptions
) -> tuple[Column, Ints]:
    cells, row_of = body.cells[chosen], np.arange(len(body.lines))
    if packets := split_packets(cells, options.decimal):
        cells, row_of = [*chain(*packets)], np.repeat(row_of, [len(one) for one in packets])
    lines = [body.lines[row] for row in row_of] if packets else body.lines
    column = Column(
        path,
        np.zeros(0),
        lines,
        name=heading.text or str(chosen + 1),
        unit=heading.unit,
        values="intervals" if heading.names_intervals else None,
        rows_below=body.rows_below,
        may_be_grouped=options.decimal is None and commas_may_group(cells),
    )
    if not any(cell[-1:] in "scnSCN" and WITH_UNIT.fullmatch(cell) for cell in cells):
        return replace(column, numbers=parse_column(cells, lines, path, options.decimal)), row_of
    found = [WITH_UNIT.fullmatch(cell) for cell in cells]
    cells = [match[1] if match else cell for match, cell in zip(found, cells, strict=True)]
    units = [match and Heading.of(match[2]).unit for match in found]
    # A bare number is in the heading's unit, or else in the commonest.
    unit = (
        heading.unit
        if heading.unit in PER_SECOND
        else Counter(filter(None, units)).most_common(1)[0][0]
    )
    scales = np.array([PER_SECOND[unit] / PER_SECOND[own or unit] for own in units])
    numbers = parse_column(cells, lines, path, options.decimal) * scales
    return replace(column, numbers=numbers, unit=unit, unit_source="the cells"), row_of


def stamps_in(
    body: Body, chosen: int, heading: Heading, path: Path, options: ReadOptions
) -> tuple[Column, Ints]:
    clock = stamp_clock(body.cells[chosen], heading)
    column = Column(
        path,
        clock.seconds,
        body.lines,
        name=heading.text or str(chosen + 1),
        unit="s",
        values="times",
        unit_source="the time stamps",
        start=clock.start,
        rows_below=body.rows_below,
    )
    if not (np.nan_to_num(clock.seconds) % 1).any():
        raise column.error("has times in whole seconds only, and no RR intervals. Export those.")
    if options.values is None and is_steady(clock, np.zeros(len(body.lines)), 0.98):
        steps = np.diff(clock.seconds)
        if abs(np.nanmean(steps) - 1) < 0.002:
            problem = "has a time for every second, not for every beat. Export the RR intervals"
            raise column.error(f"{problem}; if these are beats, set {setting('values')} to times.")
    return column, np.arange(len(body.lines))
