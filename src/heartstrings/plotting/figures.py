"""Figures that several kinds share: balanced accuracies, and principal coordinates."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from heartstrings.plotting.style import (
    GREY,
    MARKERS,
    PALETTE,
    SLANTED,
    group_colours,
    group_legend,
    group_markers,
    new_figure,
    shortened,
)
from heartstrings.stats.baselines import plain_names

_ROLES = {"distance": "the distance", "baseline": "a simpler measure", "control": "a control"}
_MAX_LARGE_POINTS, _MAX_VECTOR_POINTS, _LAYERS = 200, 2000, 10


def accuracy_figure(
    panels: Mapping[str, pd.DataFrame], across: str, series: str, group_count: int, xlabel: str
) -> Figure:
    """Draw balanced accuracies with their intervals, in a panel for each titled table.

    Each value of the column `across` has a cluster of points, and each value of `series` a colour.
    """
    figure = new_figure(1.3 + 2.1 * len(panels))
    all_axes = figure.subplots(len(panels), sharex=True, sharey=True, squeeze=False)[:, 0]
    ticks = list(dict.fromkeys(next(iter(panels.values()))[across]))
    for axes, (title, table) in zip(all_axes, panels.items(), strict=True):
        _draw_accuracies(
            axes, table.assign(cluster=table[across].map(ticks.index)), series, 1 / group_count
        )
        axes.set(title=title, ylabel="Balanced accuracy")
    is_crowded = len(ticks) * max(map(len, ticks)) > 75
    all_axes[-1].set_xticks(range(len(ticks)), ticks, **(SLANTED if is_crowded else {}))
    all_axes[-1].set(xlim=(-0.5, len(ticks) - 0.5), ylim=(None, 1), xlabel=xlabel)
    return figure


def comparators_figure(statistics: pd.DataFrame, group_count: int) -> Figure:
    """Draw the balanced accuracy of the distance, and of each baseline and control."""
    figure = new_figure(1.5 + 0.27 * len(statistics), 6.0)
    axes = figure.subplots()
    positions = np.arange(len(statistics))
    for (role, meaning), colour, marker in zip(_ROLES.items(), PALETTE, MARKERS, strict=False):
        has_role = (statistics["role"] == role).to_numpy()
        if has_role.any():
            rows, y = statistics[has_role], positions[has_role]
            axes.hlines(y, 100 * rows["low"], 100 * rows["high"], colors=colour, linewidths=1.4)
            x = 100 * rows["balanced_accuracy"]
            axes.scatter(x, y, 30, colour, marker=marker, clip_on=False, label=meaning, zorder=3)
    axes.axvline(100 / group_count, color=GREY, linestyle=":", linewidth=1, label="guessing")
    names = [shortened(name) for name in plain_names(statistics)]
    axes.set_yticks(positions, names)
    axes.set(xlim=(0, 100), ylim=(len(positions) - 0.5, -0.5), ylabel="Classified by")
    axes.set_xlabel("Balanced accuracy (%), with its 95 % interval")
    axes.grid(axis="x", color="0.92")
    axes.set_axisbelow(True)
    figure.legend(loc="outside lower center", ncols=4, handletextpad=0.3, columnspacing=1.2)
    return figure


def _draw_accuracies(axes: Axes, table: pd.DataFrame, series: str, chance: float) -> None:
    colours, markers = group_colours(table[series]), group_markers(table[series])
    spread = min(0.6, 0.22 * table["cluster"].nunique())
    offsets = (np.arange(len(colours)) + 0.5) / len(colours) - 0.5
    for name, offset in zip(colours, offsets, strict=True):
        rows = table[table[series] == name]
        x = rows["cluster"] + offset * spread
        axes.vlines(x, rows["low"], rows["high"], colors=colours[name], linewidths=1)
        axes.scatter(
            x,
            rows["balanced_accuracy"],
            s=22,
            color=colours[name],
            marker=markers[name],
            clip_on=False,
            label=shortened(name.replace("_", " "), 28),
        )
    axes.axhline(chance, color=GREY, linestyle=":", linewidth=0.8, label="guessing")
    axes.grid(axis="y", color="0.92")
    axes.set_axisbelow(True)
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), handletextpad=0.3)


def pcoa_figure(coordinates: pd.DataFrame, outcome: str | None = None) -> Figure:
    """Draw principal coordinates (PCoA) by group or outcome. A line joins a subject's records."""
    figure = new_figure(4.8, 6.0)
    axes = figure.subplots()
    is_crowd = len(coordinates) > _MAX_VECTOR_POINTS
    size = 26 if len(coordinates) <= _MAX_LARGE_POINTS else 3 if is_crowd else 8
    plain: Any = {"linewidths": 0, "rasterized": is_crowd}
    repeated = coordinates[coordinates.duplicated("subject", keep=False)]
    paths = [rows.to_numpy() for _, rows in repeated.groupby("subject")[["axis1", "axis2"]]]
    axes.add_collection(LineCollection(paths, colors="0.8", linewidths=0.5, zorder=0))
    if outcome:
        points = axes.scatter(
            coordinates["axis1"], coordinates["axis2"], size, coordinates["outcome"], **plain
        )
        figure.colorbar(points, label=outcome, shrink=0.75)
        unknown = coordinates[coordinates["outcome"].isna()]
        if len(unknown):
            style: Any = {"facecolors": "none", "edgecolors": GREY, "linewidths": 0.5}
            axes.scatter(unknown["axis1"], unknown["axis2"], size, label="not known", **style)
            figure.legend(loc="outside lower center")
    else:
        colours, markers = group_colours(coordinates["group"]), group_markers(coordinates["group"])
        # Many points are drawn in interleaved layers, or the last group would hide the others.
        layers = 1 if len(coordinates) <= _MAX_LARGE_POINTS else _LAYERS
        for layer in range(layers):
            for group, rows in coordinates[layer::layers].groupby("group", sort=False):
                style = {"marker": markers[group], "alpha": 0.8, **plain}
                axes.scatter(rows["axis1"], rows["axis2"], size, colours[group], **style)
        group_legend(figure, colours)
    shares = 100 * coordinates[["axis1_share", "axis2_share"]].fillna(0).iloc[0]
    across, up = (
        f"Principal coordinate {number} ({share:.{int(0 < share < 1)}f} % of the spread)"
        for number, share in enumerate(shares, 1)
    )
    axes.set(xlabel=across, ylabel=up)
    axes.set_aspect("equal", adjustable="datalim")
    return figure
