"""Finished tables laid out for the HTML templates, and the page of a single table."""

import functools
from collections.abc import Collection
from typing import NamedTuple

import jinja2
import numpy as np
import pandas as pd

from heartstrings.analyses.experiment import Experiment, Output, roles_of
from heartstrings.core.paths import PACKAGE
from heartstrings.plotting.style import Tables
from heartstrings.report.wording import (
    capitalised,
    in_words,
    joined,
    p_number,
    variable_text,
    variant_text,
)
from heartstrings.stats.baselines import plain_names

CellIndices = Collection[tuple[int, int]]
_MAX_PAGE_COLUMNS = 200
_P_COLUMNS = ["p_value", "p_adjusted", "p_holm", "p_anova"]


class Cell(NamedTuple):
    """A table cell's text and CSS classes."""

    text: str
    classes: str


class Grid(NamedTuple):
    """A table's cells, and the number of rows that are not shown."""

    header: list[Cell]
    rows: list[list[Cell]]
    left_out: int


def grid(table: pd.DataFrame, wrong: CellIndices = (), max_rows: int | None = None) -> Grid:
    """Lay out a table, without the column `data`, which the page states once for all rows."""
    is_matrix = table.attrs.get("matrix")
    is_worded = is_matrix or table.attrs.get("is_worded")
    columns = [c for c, name in enumerate(table.columns) if is_worded or name != "data"]
    shown = table.iloc[:max_rows, columns]
    if is_matrix:
        shown.isetitem(0, _row_names(table)[:max_rows])
    kinds = ["number" if kind.kind in "fiu" else "" for kind in shown.dtypes]
    if not is_worded:
        shown = _with_cells_in_words(shown)
    decimals = [
        6 if is_matrix or str(name).startswith("mean_to_") else None for name in shown.columns
    ]
    header = [
        Cell(name if is_worded else _heading(name), kind)
        for name, kind in zip(shown.columns, kinds, strict=True)
    ]
    rows = [
        [
            Cell(
                _cell_text(value, decimals[c]),
                f"{kinds[c]} wrong".strip() if (r, c) in wrong else kinds[c],
            )
            for c, value in enumerate(row)
        ]
        for r, row in enumerate(shown.itertuples(index=False, name=None))
    ]
    return Grid(header, rows, len(table) - len(shown))


def _row_names(matrix: pd.DataFrame) -> list[str]:
    """Return the names of a matrix's records, and then of any rows of means."""
    names, size = list(matrix.iloc[:, 0]), matrix.shape[1] - 1
    return [*names[:size], *(name.replace("mean_to_", "mean to ", 1) for name in names[size:])]


def wrong_cells(role: str, tables: Tables) -> set[tuple[int, int]]:
    """Return the row and column of each cell that shows a misclassified record."""
    table = tables[role]
    if role == "means":
        return {
            (r, c)
            for r in np.flatnonzero(table["correct"] == "no").tolist()
            for c in range(table.shape[1])
        }
    if role != "matrix_means" or "samples" not in tables:
        return set()
    size = table.shape[1] - 1
    labels = pd.factorize(tables["samples"]["group"][:size])[0]
    nearest = np.nan_to_num(table.iloc[size:, 1:].to_numpy(float), nan=np.inf).argmin(axis=0)
    return {
        (r, c + 1)
        for c in np.flatnonzero(nearest != labels).tolist()
        for r in range(size, len(table))
    }


def _with_cells_in_words(table: pd.DataFrame) -> pd.DataFrame:
    """Replace the project's own names in a table's cells by words."""
    columns = table.columns.intersection(["measure", "feature", "classifier", "score"])
    table = table.assign(**{name: table[name].astype(str).map(in_words) for name in columns})
    if "method" in table:
        table = table.assign(method=plain_names(table))
    if "variant" in table:
        table = table.assign(variant=table["variant"].astype(str).map(variant_text))
    p_columns = table.columns.intersection(_P_COLUMNS)
    return table.assign(**{name: table[name].astype(float).map(p_number) for name in p_columns})


def _heading(name: str) -> str:
    words = in_words(name)
    return words if words == "to" else capitalised(words)


def _cell_text(value: object, decimals: int | None) -> str:
    if not isinstance(value, float):
        return str(value)
    if np.isnan(value):
        return ""
    style = ".0f" if abs(value) >= 1000 else ".3g" if abs(value) < 1 else ".4g"
    return format(value, f".{decimals}f" if decimals else style).replace("-", "−")


class ShadedCell(NamedTuple):
    """One distance of a shaded matrix."""

    text: str
    exact: str
    nearness: float
    """The shade, from 0 for the furthest pairs to 1 for the nearest."""
    is_wrong: bool


class ShadedMatrix(NamedTuple):
    """A matrix in whole multiples of `unit`, which have at most `digits` digits."""

    columns: list[str]
    rows: list[tuple[str, list[ShadedCell]]]
    unit: str
    digits: int


def shaded_matrix(table: pd.DataFrame, wrong: CellIndices = ()) -> ShadedMatrix:
    """Lay out a matrix as short whole numbers on shaded cells, so that it fits any page."""
    values = table.iloc[:, 1:].apply(pd.to_numeric, errors="coerce").to_numpy(float)
    is_pair = np.isfinite(values) & (np.eye(*values.shape) == 0)
    pairs = values[is_pair] if np.any(values[is_pair] > 0) else np.ones(1)
    # Distances near 1 get one unit, on whichever side of 1 they end.
    unit = 10 ** (np.floor(np.log10(pairs.max() / 2)) - 2)
    near, far = np.percentile(pairs, [2, 98])
    nearness = np.where(is_pair, np.clip((far - values) / (far - near or 1), 0, 1), 0).round(2)
    cells = [
        [
            ShadedCell(f"{value / unit:.0f}", f"{value:.6g}", nearness[r, c], (r, c + 1) in wrong)
            if np.isfinite(value)
            else ShadedCell("", "", 0, False)
            for c, value in enumerate(row)
        ]
        for r, row in enumerate(values)
    ]
    rows = list(zip(_row_names(table), cells, strict=True))
    digits = len(f"{pairs.max() / unit:.0f}")
    return ShadedMatrix(list(table.columns[1:]), rows, f"{unit:g}", digits)


@functools.cache
def templates() -> jinja2.Environment:
    """Return the Jinja environment of the report's templates."""
    loader = jinja2.FileSystemLoader(PACKAGE / "report" / "templates")
    return jinja2.Environment(
        loader=loader,
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )


def caption_of(experiment: Experiment, role: str) -> str:
    """Return an output's caption, a template that states only what applies to this experiment."""
    caption = roles_of(experiment.kind)[role].caption
    if "{" not in caption:
        return caption
    covariates = list(map(variable_text, getattr(experiment, "covariates", [])))
    adjusted = f"adjusted for {joined(covariates)}" if covariates else ""
    template = jinja2.Template(caption, undefined=jinja2.StrictUndefined)
    return str(template.render(experiment=experiment, adjusted=adjusted))


def table_page(experiment: Experiment, page: Output, tables: Tables) -> str:
    """Return the HTML page of a single table."""
    role = str(page.declared.named_as)
    # A matrix's width is known without reading it.
    is_matrix = role == "matrix_means"
    width = 1 + len(tables["arrays"]["distances"][0]) if is_matrix else tables[role].shape[1]
    shown = grid(tables[role], wrong_cells(role, tables)) if width <= _MAX_PAGE_COLUMNS else None
    caption = caption_of(experiment, role)
    template = templates().get_template("table.html")
    return template.render(
        title=experiment.title, label=experiment.label, caption=caption, grid=shown
    )
