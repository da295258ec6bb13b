"""Figures that several kinds share: balanced accuracies, and principal coordinates."""

import textwrap
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from heartstrings.plotting.labels import (
    capitalised,
    shortened,
    variable_label,
)
from heartstrings.plotting.layout import add_legend, label_categories
from heartstrings.plotting.measures import name_rows
from heartstrings.plotting.style import (
    COLUMN,
    GREY,
    MARKERS,
    PALETTE,
    group_colours,
    group_legend,
    group_markers,
    new_figure,
)
from heartstrings.stats.baselines import plain_names

_ROLES = ("distance", "baseline", "control")
_MAX_LARGE_POINTS, _MAX_VECTOR_POINTS, _LAYERS = 200, 2000, 10
_CHANCE: Any = {"color": GREY, "linestyle": ":", "linewidth": 0.8, "label": "Chance level"}


def accuracy_figure(
    panels: Mapping[str, pd.DataFrame], across: str, series: str, group_count: int, xlabel: str
) -> Figure:
    """Draw balanced accuracies with their 95 % CIs, in a panel for each titled table.

    Each value of the column `across` has a cluster of points, and each value of `series` a colour.
    """
    most = max(table[series].nunique() for table in panels.values())
    figure = new_figure(0.3 + max(1.9, 0.5 + 0.15 * most) * len(panels))
    all_axes = figure.subplots(len(panels), sharex=True, sharey=True, squeeze=False)[:, 0]
    ticks = list(dict.fromkeys(next(iter(panels.values()))[across]))
    for axes, (title, table) in zip(all_axes, panels.items(), strict=True):
        _draw_accuracies(
            axes, table.assign(cluster=table[across].map(ticks.index)), series, 100 / group_count
        )
        axes.set(title=title, ylabel="Balanced accuracy (%)")
    label_categories(all_axes[-1], ticks)
    all_axes[-1].set(ylim=(None, 100), xlabel=xlabel)
    return figure


def method_labels(statistics: pd.DataFrame) -> list[str]:
    """Name the methods in a table of statistics as the report does, but without an article."""
    return [name.removeprefix("the ") for name in plain_names(statistics)]


def comparators_figure(statistics: pd.DataFrame, group_count: int) -> Figure:
    """Draw the balanced accuracy of the distance, and of each baseline and control."""
    names = [
        textwrap.fill(capitalised(shortened(name, 44)), 24) for name in method_labels(statistics)
    ]
    figure = new_figure(0.45 + 0.24 * len(statistics), COLUMN)
    axes = figure.subplots()
    positions = np.arange(len(statistics))
    for role, colour, marker in zip(_ROLES, PALETTE, MARKERS, strict=False):
        has_role = (statistics["role"] == role).to_numpy()
        if has_role.any():
            rows, y = statistics[has_role], positions[has_role]
            axes.hlines(y, 100 * rows["low"], 100 * rows["high"], colors=colour)
            x, label = 100 * rows["balanced_accuracy"], role.capitalize()
            axes.scatter(x, y, 18, colour, marker=marker, clip_on=False, label=label, zorder=3)
    axes.axvline(100 / group_count, **_CHANCE)
    name_rows(axes, names)
    axes.set(xlim=(0, 100), xticks=range(0, 101, 25), xlabel="Balanced accuracy (%) with 95 % CI")
    axes.grid(axis="x", color="0.92")
    axes.set_axisbelow(True)
    add_legend(figure, *axes.get_legend_handles_labels())
    return figure


def _draw_accuracies(axes: Axes, table: pd.DataFrame, series: str, chance: float) -> None:
    colours, markers = group_colours(table[series]), group_markers(table[series])
    width = min(0.6, 0.22 * table["cluster"].nunique())
    offsets = (np.arange(len(colours)) + 0.5) / len(colours) - 0.5
    for name, offset in zip(colours, offsets, strict=True):
        rows = table[table[series] == name]
        x, label = rows["cluster"] + offset * width, shortened(capitalised(name.replace("_", " ")))
        axes.vlines(x, 100 * rows["low"], 100 * rows["high"], colors=colours[name])
        style: Any = {"marker": markers[name], "clip_on": False, "label": label}
        axes.scatter(x, 100 * rows["balanced_accuracy"], 16, colours[name], **style)
    axes.axhline(chance, **_CHANCE)
    axes.grid(axis="y", color="0.92")
    axes.set_axisbelow(True)
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))


def pcoa_figure(coordinates: pd.DataFrame, outcome: str | None = None) -> Figure:
    """Draw principal coordinates (PCoA) by group or outcome. A line joins a subject's records."""
    figure = new_figure(2.9, COLUMN)
    axes = figure.subplots()
    is_crowd = len(coordinates) > _MAX_VECTOR_POINTS
    size = 16 if len(coordinates) <= _MAX_LARGE_POINTS else 2 if is_crowd else 6
    plain: Any = {"linewidths": 0, "rasterized": is_crowd}
    repeated = coordinates[coordinates.duplicated("subject", keep=False)]
    paths = [rows.to_numpy() for _, rows in repeated.groupby("subject")[["axis1", "axis2"]]]
    axes.add_collection(LineCollection(paths, colors="0.8", linewidths=0.5, zorder=0))
    if outcome:
        points = axes.scatter(
            coordinates["axis1"], coordinates["axis2"], size, coordinates["outcome"], **plain
        )
        figure.colorbar(points, label=capitalised(variable_label(outcome)), shrink=0.75)
        unknown = coordinates[coordinates["outcome"].isna()]
        if len(unknown):
            style: Any = {"facecolors": "none", "edgecolors": GREY, "linewidths": 0.5}
            rings = axes.scatter(unknown["axis1"], unknown["axis2"], size, **style)
            add_legend(figure, [rings], ["Missing value"])
    else:
        colours, markers = group_colours(coordinates["group"]), group_markers(coordinates["group"])
        # Many points are drawn in interleaved layers, or the last group would hide the others.
        layers = 1 if len(coordinates) <= _MAX_LARGE_POINTS else _LAYERS
        for layer in range(layers):
            for group, rows in coordinates[layer::layers].groupby("group", sort=False):
                style = {"marker": markers[group], "alpha": 0.8, **plain}
                axes.scatter(rows["axis1"], rows["axis2"], size, colours[group], **style)
        group_legend(figure, colours)
    percentages = 100 * coordinates[["axis1_share", "axis2_share"]].fillna(0).iloc[0]
    across, up = (
        f"Principal coordinate {number} ({percent:.{int(0 < percent < 1)}f} % of variance)"
        for number, percent in enumerate(percentages, 1)
    )
    axes.set(xlabel=across, ylabel=up)
    axes.locator_params(nbins=5)
    axes.set_aspect("equal", adjustable="datalim")
    return figure
