"""A finished table, laid out for a template."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np
import pandas as pd

from heartstrings.render.style import Tables


class Cell(NamedTuple):
    text: str
    classes: str


class Grid(NamedTuple):
    header: list[Cell]
    rows: list[list[Cell]]
    left_out: int


def grid(
    table: pd.DataFrame, wrong: Collection[tuple[int, int]] = (), most_rows: int | None = None
) -> Grid:
    """The column `data` is left out, since the page states it once for the whole table."""
    is_matrix = table.attrs.get("matrix")
    columns = [c for c, name in enumerate(table.columns) if is_matrix or name != "data"]
    shown = table.iloc[:most_rows, columns]
    kinds = ["number" if kind.kind in "fiu" else "" for kind in shown.dtypes]
    decimals = [
        6 if is_matrix or str(name).startswith("mean_to_") else None for name in shown.columns
    ]
    header = [
        Cell(name if is_matrix else _heading(name), kind)
        for name, kind in zip(shown.columns, kinds, strict=True)
    ]
    rows = [
        [
            Cell(
                _text(value, decimals[c]),
                f"{kinds[c]} wrong".strip() if (r, c) in wrong else kinds[c],
            )
            for c, value in enumerate(row)
        ]
        for r, row in enumerate(shown.itertuples(index=False, name=None))
    ]
    return Grid(header, rows, len(table) - len(shown))


def wrong_cells(role: str, tables: Tables) -> set[tuple[int, int]]:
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
    own = pd.factorize(tables["samples"]["group"][:size])[0]
    nearest = np.nan_to_num(table.iloc[size:, 1:].to_numpy(float), nan=np.inf).argmin(axis=0)
    return {
        (r, c + 1) for c in np.flatnonzero(nearest != own).tolist() for r in range(size, len(table))
    }


def _heading(name: str) -> str:
    usual = {"p_value": "p", "auc": "AUC", "r_squared": "R²", "f": "F", "p_holm": "p (Holm)"}
    return usual.get(name, name.replace("_", " "))


def _text(value: object, decimals: int | None) -> str:
    if not isinstance(value, float):
        return str(value)
    if np.isnan(value):
        return ""
    if decimals:
        return f"{value:.{decimals}f}"
    if abs(value) >= 1000:
        return f"{value:.0f}"
    return f"{value:.3g}" if abs(value) < 1 else f"{value:.4g}"
