"""The main tables of a study, laid out as a manuscript would: a cell holds a value with its CI."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from heartstrings.measures.registry import MEASURES
from heartstrings.preprocess.segments import clock_time
from heartstrings.report.wording import number_text, signed_text

Row = Mapping[str, Any]
Cells = dict[str, object]
_PARAMETER_NAMES = {"mesor": "mesor", "amplitude": "amplitude", "acrophase_h": "acrophase (h)"}


def _laid_out(table: pd.DataFrame, cells_of: Callable[[Row], Cells]) -> pd.DataFrame:
    rows = (
        {name: row[name] for name in ("variant", "feature") if name in row} | cells_of(row)
        for row in table.to_dict("records")
    )
    laid_out = pd.DataFrame(rows)
    laid_out.attrs["matrix"] = False
    return laid_out


def _with_interval(
    values: Iterable[float], text: Callable[[float], str] = number_text, unit: str = ""
) -> str:
    """Write an estimate, and in brackets its CI."""
    value, low, high = values
    if np.isnan(value):
        return ""
    return text(value) + unit + ("" if np.isnan(low) else f" ({text(low)} to {text(high)})")


def _two_decimals(value: float) -> str:
    return number_text(value, 2)


def _percentages(ratios: Iterable[float]) -> str:
    return _with_interval(
        (100 * (ratio - 1) for ratio in ratios), lambda p: signed_text(p, 0), " %"
    )


def _of(row: Row, *names: str) -> list[Any]:
    return [row[name] for name in names]


def _p_values(row: Row) -> Cells:
    return {name: row[name] for name in ("p_value", "p_adjusted", "p_holm") if name in row}


def feature_tests(tests: pd.DataFrame) -> pd.DataFrame:
    """Lay out feature_tests.tsv, with a column for each group."""
    groups = [name.removeprefix("median_") for name in tests.filter(regex="^median_")]
    sizes = {group: tests[f"n_{group}"].max() for group in groups}

    def cells_of(row: Row) -> Cells:
        cells = Cells()
        for group, size in sizes.items():
            count = row[f"n_{group}"]
            note = f", n = {count}" if 0 < count < size else ""
            cells[f"“{group}” (n = {size:,})"] = _group_summary(row, group) + note
        contrast = f", “{row['group']}” − “{row['other']}”" if "other" in row else ""
        effect = _with_interval(_of(row, "effect_size", "low", "high"), _two_decimals)
        return cells | {f"{row['effect']}{contrast} (95 % CI)": effect} | _p_values(row)

    return _laid_out(tests, cells_of)


def _group_summary(row: Row, group: str) -> str:
    """Write a group's mean ± SD, or for a skewed measure its median [quartiles]."""
    if not (count := row[f"n_{group}"]):
        return ""
    mean, sd, median, q1, q3 = (
        number_text(row[f"{name}_{group}"]) for name in ("mean", "sd", "median", "q1", "q3")
    )
    if count == 1:
        return mean
    return f"{median} [{q1}, {q3}]" if row["scale"] == "log" else f"{mean} ± {sd}"


def changes(table: pd.DataFrame) -> pd.DataFrame:
    """Lay out changes.tsv, measure by measure."""
    table = table[table["subjects"] > 0]
    places = {name: place for place, name in enumerate(table["feature"].unique())}
    is_one_step = len(table[["before", "after"]].drop_duplicates()) == 1
    has_groups = table["group"].nunique() > 1

    def cells_of(row: Row) -> Cells:
        cells: Cells = {"group": row["group"]} if has_groups else {}
        before, after = (f"“{row[end]}”" if is_one_step else end for end in ("before", "after"))
        if not is_one_step:
            cells["from → to"] = f"{row['before']} → {row['after']}"
        cells |= {before: number_text(row["mean_before"]), after: number_text(row["mean_after"])}
        cells["change (95 % CI)"] = _percentages(
            _of(row, "ratio_of_means", "ratio_low", "ratio_high")
        ) or _with_interval(_of(row, "change", "low", "high"), signed_text)
        way = "rose" if row["rose"] > row["fell"] else "fell"
        return cells | {"subjects": f"{way} in {row[way]} of {row['subjects']}"} | _p_values(row)

    if "variant" not in table:
        table = table.sort_values("feature", key=lambda names: names.map(places), kind="stable")
    return _laid_out(table, cells_of)


def interaction(table: pd.DataFrame) -> pd.DataFrame:
    """Lay out interaction.tsv."""

    def cells_of(row: Row) -> Cells:
        cells: Cells = {"visit": row["after"]} if table["after"].nunique() > 1 else {}
        if "other" in row:
            limits = _of(row, "difference", "difference_low", "difference_high")
            is_ratio = MEASURES[row["feature"]].log_offset == 0
            text = _percentages(np.exp(limits)) if is_ratio else _with_interval(limits, signed_text)
            text += ", log scale" * bool(text and not is_ratio and row["scale"] == "log")
            cells[f"difference in change, “{row['group']}” − “{row['other']}” (95 % CI)"] = text
        effect = _with_interval(_of(row, "effect_size", "low", "high"), _two_decimals)
        return cells | {f"{row['effect']} (95 % CI)": effect} | _p_values(row)

    return _laid_out(table, cells_of)


def reliability(table: pd.DataFrame) -> pd.DataFrame:
    """Lay out reliability.tsv."""

    def cells_of(row: Row) -> Cells:
        cells: Cells = {"condition": row["condition"]} if row["condition"] else {}
        cells[f"{row['type']} (95 % CI)"] = _with_interval(
            _of(row, "icc", "low", "high"), _two_decimals
        )
        if table["consistency"].notna().any():
            limits = _of(row, "consistency", "consistency_low", "consistency_high")
            cells["ICC(C,1) (95 % CI)"] = _with_interval(limits, _two_decimals)
        sem = (
            ""
            if np.isnan(row["sem"])
            else number_text(row["sem"]) + " (ln)" * (row["scale"] == "log")
        )
        return cells | {"SEM": sem, "subjects": row["subjects"], "recordings": row["recordings"]}

    return _laid_out(table, cells_of)


def _with_log_heading(row: Row) -> Cells:
    return {"feature": f"ln {MEASURES[row['feature']].heading}"} if row["scale"] == "log" else {}


def group_cosinor(table: pd.DataFrame) -> pd.DataFrame:
    """Lay out group_cosinor.tsv."""

    def cells_of(row: Row) -> Cells:
        cells = _with_log_heading(row) | {"group": row["group"], "subjects": row["subjects"]}
        for name in ("mesor", "amplitude"):
            cells[f"{name} (95 % CI)"] = _with_interval(
                _of(row, name, f"{name}_low", f"{name}_high")
            )
        hours = _of(row, "acrophase_h", "acrophase_low", "acrophase_high")
        if row["time"] == "clock":
            cells["acrophase (95 % CI)"] = _with_interval(hours, clock_time)
        else:
            cells["acrophase, h since the start (95 % CI)"] = _with_interval(hours)
        return cells | _p_values(row)

    return _laid_out(table, cells_of)


def cosinor_differences(table: pd.DataFrame) -> pd.DataFrame:
    """Lay out cosinor_differences.tsv."""

    def cells_of(row: Row) -> Cells:
        cells = _with_log_heading(row) | {"parameter": _PARAMETER_NAMES[row["parameter"]]}
        cells["groups"] = f"{row['group']} − {row['other']}"
        cells["difference (95 % CI)"] = _with_interval(
            _of(row, "difference", "low", "high"), signed_text
        )
        return cells | _p_values(row)

    return _laid_out(table, cells_of)


LAYOUTS = {
    layout.__name__: layout
    for layout in (
        changes,
        interaction,
        feature_tests,
        reliability,
        group_cosinor,
        cosinor_differences,
    )
}
"""The layout of each role that has one."""
