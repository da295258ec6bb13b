"""The main tables of a study, laid out as a manuscript would: a cell holds a value with its CI."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from heartstrings.measures.registry import MEASURES
from heartstrings.preprocess.segments import clock_time
from heartstrings.report.wording import (
    capitalised,
    decimals_for,
    in_words,
    number_text,
    p_number,
    percent,
    signed_text,
    small_percent,
    variant_text,
)

Row = Mapping[str, Any]
Cells = dict[str, object]
_PARAMETER_NAMES = {"mesor": "Mesor", "amplitude": "Amplitude", "acrophase_h": "Acrophase (h)"}
_MISSING = "–"


def _laid_out(
    table: pd.DataFrame, cells_of: Callable[[Row], Cells], *, names_logs: bool = False
) -> pd.DataFrame:
    """Lay out each row, after its variant and measure and before its p-values."""
    rows = []
    for row in table.to_dict("records"):
        cells: Cells = {"Setting": variant_text(row["variant"])} if "variant" in row else {}
        if "feature" in row:
            heading = MEASURES[row["feature"]].heading
            is_log = names_logs and row["scale"] == "log"
            cells["Measure"] = f"ln {heading}" if is_log else capitalised(heading)
        cells |= cells_of(row)
        for name in (name for name in ("p_value", "p_adjusted", "p_holm") if name in row):
            cells.setdefault(capitalised(in_words(name)), p_number(row[name]))
        rows.append({heading: _MISSING if cell == "" else cell for heading, cell in cells.items()})
    laid_out = pd.DataFrame(rows)
    laid_out.attrs |= {"matrix": False, "is_worded": True}
    return laid_out


def _with_interval(
    values: Iterable[float],
    text: Callable[[float, int], str] = number_text,
    decimals: int | None = None,
    unit: str = "",
) -> str:
    """Write an estimate, and in brackets its CI, all to the same decimals."""
    value, low, high = values
    if np.isnan(value):
        return ""
    if decimals is None:
        decimals = decimals_for(value, low, high, smallest=high - low)
    interval = "" if np.isnan(low) else f" ({text(low, decimals)} to {text(high, decimals)})"
    return text(value, decimals) + unit + interval


def _percentages(ratios: Iterable[float]) -> str:
    return _with_interval((100 * (ratio - 1) for ratio in ratios), signed_text, 0, " %")


def _of(row: Row, *names: str) -> list[Any]:
    return [row[name] for name in names]


def _effect_size(row: Row) -> str:
    return _with_interval(_of(row, "effect_size", "low", "high"), decimals=2)


def feature_tests(tests: pd.DataFrame) -> pd.DataFrame:
    """Lay out feature_tests.tsv, with a column for each group."""
    groups = [name.removeprefix("median_") for name in tests.filter(regex="^median_")]
    sizes = {group: tests[f"n_{group}"].max() for group in groups}

    def cells_of(row: Row) -> Cells:
        cells, centre = Cells(), "median" if row["scale"] == "log" else "mean"
        centres = [row[f"{centre}_{group}"] for group in groups]
        spreads = [row[f"{'q1' if row['scale'] == 'log' else 'sd'}_{group}"] for group in groups]
        decimals = decimals_for(*centres, smallest=pd.Series(spreads, dtype=float).abs().min())
        for group, size in sizes.items():
            count = row[f"n_{group}"]
            note = f", n = {count}" if 0 < count < size else ""
            name = group if len(groups) > 1 else "All"
            cells[f"{name} (n = {size:,})"] = _group_summary(row, group, decimals) + note
        contrast = f", {row['group']} − {row['other']}" if "other" in row else ""
        return cells | {f"{capitalised(row['effect'])}{contrast} (95 % CI)": _effect_size(row)}

    return _laid_out(tests, cells_of)


def _group_summary(row: Row, group: str, decimals: int) -> str:
    """Write a group's mean ± SD, or for a skewed measure its median [quartiles]."""
    if not (count := row[f"n_{group}"]):
        return ""
    mean, sd, median, q1, q3 = (
        number_text(row[f"{name}_{group}"], decimals)
        for name in ("mean", "sd", "median", "q1", "q3")
    )
    if count == 1:
        return mean
    return f"{median} [{q1}–{q3}]" if row["scale"] == "log" else f"{mean} ± {sd}"


def feature_pairs(table: pd.DataFrame) -> pd.DataFrame:
    """Lay out feature_pairs.tsv."""

    def cells_of(row: Row) -> Cells:
        groups = f"{row['group']} − {row['other']}"
        return {"Groups": groups, "Hedges' g (95 % CI)": _effect_size(row)}

    return _laid_out(table, cells_of)


def changes(table: pd.DataFrame) -> pd.DataFrame:
    """Lay out changes.tsv, measure by measure."""
    table = table[table["subjects"] > 0]
    places = {name: place for place, name in enumerate(table["feature"].unique())}
    is_one_step = len(table[["before", "after"]].drop_duplicates()) == 1
    has_groups = table["group"].nunique() > 1

    def cells_of(row: Row) -> Cells:
        cells: Cells = {"Group": row["group"]} if has_groups else {}
        if not is_one_step:
            cells["Comparison"] = f"{row['before']} to {row['after']}"
        means = _of(row, "mean_before", "mean_after")
        for end, mean in zip(("before", "after"), means, strict=True):
            heading = f"Mean, {row[end]}" if is_one_step else f"Mean {end}"
            cells[heading] = number_text(mean, decimals_for(*means))
        cells["Change (95 % CI)"] = _percentages(
            _of(row, "ratio_of_means", "ratio_low", "ratio_high")
        ) or _with_interval(_of(row, "change", "low", "high"), signed_text)
        return cells | {"n": row["subjects"], "Higher / lower": f"{row['rose']} / {row['fell']}"}

    if "variant" not in table:
        table = table.sort_values("feature", key=lambda names: names.map(places), kind="stable")
    return _laid_out(table, cells_of)


def interaction(table: pd.DataFrame) -> pd.DataFrame:
    """Lay out interaction.tsv."""

    def cells_of(row: Row) -> Cells:
        cells: Cells = {"Visit": row["after"]} if table["after"].nunique() > 1 else {}
        if "other" in row:
            limits = _of(row, "difference", "difference_low", "difference_high")
            is_ratio = MEASURES[row["feature"]].log_offset == 0
            text = _percentages(np.exp(limits)) if is_ratio else _with_interval(limits, signed_text)
            text += ", log scale" * bool(text and not is_ratio and row["scale"] == "log")
            cells[f"Difference in change, {row['group']} − {row['other']} (95 % CI)"] = text
        return cells | {f"{capitalised(row['effect'])} (95 % CI)": _effect_size(row)}

    return _laid_out(table, cells_of)


def reliability(table: pd.DataFrame) -> pd.DataFrame:
    """Lay out reliability.tsv, without the measures that too few recordings have."""

    def cells_of(row: Row) -> Cells:
        cells: Cells = {"Condition": row["condition"]} if row["condition"] else {}
        limits = _of(row, "icc", "low", "high")
        cells[f"{row['type']} (95 % CI)"] = _with_interval(limits, decimals=2)
        if table["consistency"].notna().any():
            limits = _of(row, "consistency", "consistency_low", "consistency_high")
            cells["ICC(C,1) (95 % CI)"] = _with_interval(limits, decimals=2)
        sem = number_text(row["sem"]) + " (ln)" * (row["scale"] == "log")
        return cells | {"SEM": sem, "Subjects": row["subjects"], "Recordings": row["recordings"]}

    return _laid_out(table.dropna(subset="icc"), cells_of)


def reliability_distances(table: pd.DataFrame) -> pd.DataFrame:
    """Lay out reliability_distances.tsv."""

    def cells_of(row: Row) -> Cells:
        cells: Cells = {"Compared by": capitalised(row["compared_by"])}
        cells |= {"Condition": row["condition"]} if row["condition"] else {}
        matched = f"{row['matched']:.0f} of {row['tested']:.0f} ({percent(row['share_matched'])})"
        return cells | {
            "Within subjects": number_text(row["within_subjects"], 3),
            "Between subjects": number_text(row["between_subjects"], 3),
            "p": p_number(row["p_value"]),
            "Correctly matched": matched,
            "Chance level": small_percent(row["chance"]),
            "p, matching": p_number(row["p_matched"]),
        }

    return _laid_out(table.dropna(subset="tested"), cells_of)


def group_cosinor(table: pd.DataFrame) -> pd.DataFrame:
    """Lay out group_cosinor.tsv."""

    def cells_of(row: Row) -> Cells:
        cells: Cells = {"Group": row["group"]} if table["group"].nunique() > 1 else {}
        cells["n"] = row["subjects"]
        for name in ("mesor", "amplitude"):
            limits = _of(row, name, f"{name}_low", f"{name}_high")
            cells[f"{_PARAMETER_NAMES[name]} (95 % CI)"] = _with_interval(limits)
        hours = _of(row, "acrophase_h", "acrophase_low", "acrophase_high")
        if row["time"] == "clock":
            cells["Acrophase (95 % CI)"] = _with_interval(hours, lambda time, _: clock_time(time))
        else:
            cells["Acrophase, h after the start (95 % CI)"] = _with_interval(hours)
        return cells

    return _laid_out(table, cells_of, names_logs=True)


def cosinor_differences(table: pd.DataFrame) -> pd.DataFrame:
    """Lay out cosinor_differences.tsv."""

    def cells_of(row: Row) -> Cells:
        difference = _with_interval(_of(row, "difference", "low", "high"), signed_text)
        return {
            "Parameter": _PARAMETER_NAMES[row["parameter"]],
            "Groups": f"{row['group']} − {row['other']}",
            "Difference (95 % CI)": difference,
        }

    return _laid_out(table, cells_of, names_logs=True)


LAYOUTS = {
    layout.__name__: layout
    for layout in (
        feature_tests,
        feature_pairs,
        interaction,
        changes,
        reliability,
        reliability_distances,
        group_cosinor,
        cosinor_differences,
    )
}
"""The layout of each main table, by role, in the order of the page."""
