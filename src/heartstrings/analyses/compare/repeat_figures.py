"""The figures of repeated recordings: each subject's change, and the measures' reliability."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from heartstrings.analyses.compare.settings import Compare
from heartstrings.core.arrays import Floats
from heartstrings.io.tables import first_variant
from heartstrings.measures.registry import leading_measures
from heartstrings.plotting.layout import label_categories
from heartstrings.plotting.measures import (
    DRAWN_MEASURES,
    label_measure,
    measure_panels,
    name_measures,
)
from heartstrings.plotting.style import (
    COLUMN,
    GREY,
    Tables,
    group_colours,
    group_legend,
    group_markers,
    new_figure,
)

_MAX_VECTOR_LINES = 1000


def change_plots(tables: Tables, experiment: Compare) -> Figure:
    """Draw a line for each subject through its visits, and each group's medians."""
    values = first_variant(tables["subject_values"])
    if "interaction" in tables:
        names = leading_measures(first_variant(tables["interaction"]))
    else:
        names = leading_measures(first_variant(tables["changes"]), "t")
    names = names[:DRAWN_MEASURES]
    visits, groups = values["visit"].unique(), first_variant(tables["changes"])["group"].tolist()
    colours = group_colours([*filter(None, groups), *values["group"]])
    markers, places = group_markers(colours), np.arange(len(visits))
    shifts = (np.arange(len(colours)) - (len(colours) - 1) / 2) * 0.16 / max(len(colours) - 1, 1)
    figure, panels = measure_panels(len(names), len(visits))
    for axes, name in zip(panels, names, strict=True):
        for (group, colour), shift in zip(colours.items(), shifts, strict=True):
            table = values[values["group"] == group].set_index(["subject", "visit"])[name].unstack()
            _draw_subjects(
                axes, places + shift, table.reindex(columns=visits), colour, markers[group]
            )
        label_categories(axes, list(visits))
        label_measure(axes, name, values[name])
    group_legend(figure, colours)
    return figure


def _draw_subjects(axes: Axes, x: Floats, table: pd.DataFrame, colour: str, marker: str) -> None:
    """Draw each row as a line, which passes over a missing visit, and then the columns' medians."""
    lines = [np.column_stack([x, row])[~np.isnan(row)] for row in table.to_numpy(float)]
    is_crowd = len(table) > _MAX_VECTOR_LINES
    style: Any = {"alpha": 0.5 if len(table) < 50 else 0.2, "rasterized": is_crowd}
    axes.add_collection(LineCollection(lines, colors=colour, linewidths=0.6, **style))
    axes.scatter(np.tile(x, len(table)), table, 7, colour, linewidths=0, **style)
    axes.plot(x, table.median(), color=colour, marker=marker, linewidth=2.2, markersize=4)


def reliability_plot(tables: Tables, experiment: Compare) -> Figure:
    """Draw each measure's ICC with its 95 % CI, for each condition."""
    table = first_variant(tables["reliability"])
    names, colours = table["feature"].unique(), group_colours(table["condition"])
    figure = new_figure(0.45 + len(names) * (0.08 + 0.045 * min(len(colours), 4)), COLUMN)
    axes, markers = figure.subplots(), group_markers(colours)
    for index, (condition, rows) in enumerate(table.groupby("condition", sort=False)):
        y = np.arange(len(rows)) + 0.7 * ((index + 0.5) / len(colours) - 0.5)
        axes.hlines(y, rows["low"], rows["high"], colors=colours[condition])
        style: Any = {"marker": markers[condition], "zorder": 3, "clip_on": False}
        axes.scatter(rows["icc"], y, 10, colours[condition], **style)
    axes.axvline(0, color=GREY, linewidth=0.8)
    for limit in (0.5, 0.75, 0.9):
        axes.axvline(limit, color=GREY, linewidth=0.6, linestyle=":")
    name_measures(axes, names)
    axes.set(xlim=(None, 1), xlabel=f"{table['type'].iloc[0]} with 95 % CI")
    group_legend(figure, colours)
    return figure
