"""Result tables on disk: tab-separated UTF-8, in which users' text stays text."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from heartstrings.core.arrays import Floats, Ints
from heartstrings.core.escaping import escape_formula, unescape_formula
from heartstrings.core.matrix import DistanceMatrix

# Columns of these names hold text, even where it looks like a number, as the id 007 does.
TEXT_COLUMNS = (
    "record", "other", "subject", "group", "assigned", "dataset", "label", "variant", "condition",
    "clade", "series", "chain", "times", "starts", "data", "term", "artefact", "pattern",
    "description", "example_ms", "highest_in", "channel", "visit", "before", "after",
)  # fmt: skip


def table_text(table: pd.DataFrame, label: str = "") -> str:
    """Write a table as TSV text. `label` marks simulated or stand-in data, in a last column."""
    table = table.copy()
    if label:
        table["data"] = label
    for index, kind in enumerate(table.dtypes):
        column = table.iloc[:, index]
        if kind.kind == "b":
            table.isetitem(index, column.map({True: "yes", False: "no"}))
        elif kind.kind == "f":
            table.isetitem(index, column.round(12) + 0.0)
        elif kind.kind not in "iu":
            table.isetitem(index, column.map(_cell_text))
    table.columns = [escape_formula(str(name)) for name in table.columns]
    return str(table.to_csv(sep="\t", index=False, lineterminator="\n", float_format="%.6g"))


def matrix_lines(
    rows: Iterable[str], columns: Sequence[str], values: Iterable[Floats], label: str = ""
) -> Iterator[str]:
    """Yield a matrix as lines of TSV.

    Distances differ from the third decimal on, so they keep ten digits. `label` marks simulated or
    stand-in data, in the corner.
    """
    yield _quoted([f"record ({label})" if label else "record", *columns]) + "\n"
    for name, row in zip(rows, values, strict=True):
        numbers = with_ten_digits(row.round(12) + 0.0)
        yield f"{_quoted([name])}{numbers.replace('nan', '')}\n"


def phylip_lines(matrix: DistanceMatrix) -> Iterator[str]:
    """Write a PHYLIP matrix. If ten characters make two names alike, all names are numbered."""
    plain = (unicodedata.normalize("NFKD", name).encode("ascii", "ignore") for name in matrix.ids)
    names = [re.sub(r"[^\w.-]", "_", name.decode())[:10] for name in plain]
    if len(set(names)) < len(names) or not all(names):
        names = [f"{number}_{name}"[:10] for number, name in enumerate(names, 1)]
    yield f"{len(names):5d}\n"
    for name, row in zip(names, matrix.values, strict=True):
        yield f"{name:<10}{with_nine_decimals(row)}\n"


def _quoted(names: list[str]) -> str:
    line = io.StringIO()
    csv.writer(line, delimiter="\t", lineterminator="\n").writerow(map(escape_formula, names))
    return line.getvalue().removesuffix("\n")


def _cell_text(cell: object) -> str:
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if pd.isna(cell):
        return ""
    return f"{cell:.6g}" if isinstance(cell, float) else escape_formula(str(cell))


def read_table(path: Path) -> pd.DataFrame:
    """Read a result table.

    Empty cells are NaN, or "" in text columns. True and false stay "yes" and "no".
    """
    with path.open(encoding="utf-8", newline="") as stream:
        header = next(csv.reader(stream, delimiter="\t"))
    is_text = [name.partition(" (")[0] == "record" or name in TEXT_COLUMNS for name in header]
    is_matrix = header[0].startswith("record") and len(header) > 2 and _names_rows(path, header)
    text_indices = [0] if is_matrix else [index for index, text in enumerate(is_text) if text]
    table = pd.read_csv(
        path,
        sep="\t",
        header=0,
        names=range(len(header)),
        converters=dict.fromkeys(text_indices, unescape_formula),
        keep_default_na=False,
        na_values={index: [""] for index in range(len(header)) if index not in text_indices},
        skip_blank_lines=False,
    )
    table.columns = [unescape_formula(name) for name in header]
    table.attrs["matrix"] = is_matrix
    return table


def _names_rows(path: Path, header: list[str]) -> bool:
    with path.open(encoding="utf-8", newline="") as stream:
        rows = csv.reader(stream, delimiter="\t")
        next(rows)
        return next(rows, [""])[0] == header[1]


def by_variant(table: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Split a table by variant, in order. If no setting is varied, the only key is empty."""
    return dict(iter(table.groupby("variant", sort=False))) if "variant" in table else {"": table}


def first_variant(table: pd.DataFrame) -> pd.DataFrame:
    """Return the rows of the first variant, which gives an experiment's answer."""
    return next(iter(by_variant(table).values()), table)


# Rows of numbers as text, exactly as Python's % writes them, but several times as fast.
#
# The files of a matrix of 10,000 records hold 300 million numbers.

_MIN_KERNEL_LENGTH = 500
_POWERS = np.array([float(f"1e{power}") for power in range(-3, 3)])
_SCALES = 10 ** np.arange(14)


def with_ten_digits(row: Floats) -> str:
    """Format each number as by %.10g, after a tab."""
    if not _suits_kernel(row):
        return "\t%.10g" * len(row) % tuple(row.tolist())
    return _format_by_kernel(
        row, 13 - np.searchsorted(_POWERS, row, "right"), "\t", keeps_zeros=False
    )


def with_nine_decimals(row: Floats) -> str:
    """Format each number as by %.9f, after a space."""
    if not _suits_kernel(row):
        return " %.9f" * len(row) % tuple(row.tolist())
    return _format_by_kernel(row, np.full(len(row), 9), " ", keeps_zeros=True)


def _suits_kernel(row: Floats) -> bool:
    """Return whether the row is long and has no sign, exponent or NaN, as the kernel requires."""
    is_plain = ((row >= 1e-4) & (row < 1000)) | ((row == 0) & ~np.signbit(row))
    return len(row) >= _MIN_KERNEL_LENGTH and bool(is_plain.all())


def _format_by_kernel(row: Floats, decimals: Ints, separator: str, keeps_zeros: bool) -> str:
    from heartstrings.io.digits_kernel import write_digits  # loads numba

    scaled = row * _SCALES[decimals]
    units = np.rint(scaled).astype(np.int64)
    # The product is itself rounded, so near a half it cannot tell which way to go.
    for index in np.flatnonzero(np.abs(scaled - units) > 0.499).tolist():
        units[index] = int(f"{row[index]:.{decimals[index]}f}".replace(".", ""))
    text = np.empty(20 * len(row), np.uint8)
    start = write_digits(units, decimals, ord(separator), keeps_zeros, text)
    return text[start:].tobytes().decode()
