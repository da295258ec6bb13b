"""The table that describes each group's subjects and the quality of their records."""

from collections.abc import Iterator, Sequence

import pandas as pd

from heartstrings.analyses.groups import SEXES
from heartstrings.core.records import LENGTH_UNITS
from heartstrings.io.text.numbers import lenient_column
from heartstrings.report.html_tables import grid
from heartstrings.report.summary import FinishedExperiment
from heartstrings.report.views import View


def characteristics_view(experiments: Sequence[FinishedExperiment]) -> View | None:
    """Return the table as the page shows it. A group that experiments share has one row."""
    if not (rows := [row for finished in experiments for row in _rows(finished)]):
        return None
    table = pd.DataFrame(rows).fillna("")
    table = table.drop_duplicates(table.columns.drop("experiment"))
    table = table if table["experiment"].nunique() > 1 else table.drop(columns="experiment")
    caption = "Values are counts, or the median (range) over whole records."
    if "artefacts (%)" in table:
        caption += " Artefacts are RR intervals affected by a missed, extra or ectopic beat."
    return {
        "anchor": "characteristics",
        "title": "Characteristics of the groups",
        "caption": caption,
        "label": "; ".join(dict.fromkeys(filter(None, (f.experiment.label for f in experiments)))),
        "files": [],
        "image": None,
        "published": None,
        "table": {"grid": grid(table.loc[:, table.ne("").any()])},
    }


def _rows(finished: FinishedExperiment) -> Iterator[dict[str, object]]:
    everyone = pd.DataFrame(finished.everyone)
    for (is_tested, group), members in everyone.groupby(["is_tested", "group"], sort=False):
        row: dict[str, object] = {
            "experiment": finished.experiment.title,
            "group": f"{group} (test set)" if is_tested else group,
        }
        rows = finished.recordings
        rows = rows[(rows["group"] == group) & (rows["is_tested"] == is_tested)]
        if len(rows):
            subjects = rows.drop_duplicates("subject")
            sexes = pd.Series(
                [SEXES.get(sex := str(cell).casefold(), sex) for cell in subjects["sex"]]
            )
            ages = lenient_column(list(map(str, subjects["age"])))
            counts = f"{(sexes == 'f').sum()} / {(sexes == 'm').sum()}"
            row |= {
                "subjects": len(subjects),
                "female / male": counts if sexes.isin(["f", "m"]).any() else "",
                "age (years)": _median_and_range(pd.Series(ages), ".0f"),
            }
        row[f"{finished.noun}s"] = len(members)
        row[LENGTH_UNITS[finished.data_type]] = _median_and_range(members["length"], ",.0f")
        if len(rows):
            is_ecg, is_long = rows["values"] == "ECG", rows["minutes"].median() >= 100
            rates = rows["sampling_hz"].mask(is_ecg, rows.get("ecg_hz"))
            row |= {
                "duration (min)": _median_and_range(rows["minutes"], ",.0f" if is_long else ".1f"),
                "heart rate (bpm)": _median_and_range(rows["mean_heart_rate"], ".0f"),
                "sampling rate (Hz)": _median_and_range(rates, ".7g"),
                "artefacts (%)": _median_and_range(100 * rows["artefact_share"], ".1f"),
                "gaps (min)": _median_and_range(rows["gap_minutes"], ".1f"),
            }
            if is_ecg.any():
                row["usable (%)"] = _median_and_range(100 * rows["usable_share"], ".1f")
        yield row


def _median_and_range(values: pd.Series, style: str) -> str:
    if values.isna().all():
        return ""
    low, median, high = (format(value, style) for value in values.quantile([0, 0.5, 1]))
    return median if low == high else f"{median} ({low}–{high})"
