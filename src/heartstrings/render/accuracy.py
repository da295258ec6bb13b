"""Balanced accuracies with their intervals."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from heartstrings.render.style import (
    GREY,
    SLANTED,
    group_colours,
    group_legend,
    group_markers,
    new_figure,
)


def accuracy_figure(table: pd.DataFrame, across: str, series: str, group_count: int) -> Figure:
    """One cluster for each value of the column `across`, one colour for each of `series`."""
    figure = new_figure(3.6)
    axes = figure.subplots()
    places, colours, markers = (
        list(dict.fromkeys(table[across])),
        group_colours(table[series]),
        group_markers(table[series]),
    )
    spread = min(0.6, 0.22 * len(places))
    for name, offset in zip(
        colours, (np.arange(len(colours)) + 0.5) / len(colours) - 0.5, strict=True
    ):
        rows = table[table[series] == name]
        x = rows[across].map(places.index) + offset * spread
        axes.vlines(x, rows["low"], rows["high"], colors=colours[name], linewidths=1)
        axes.scatter(
            x,
            rows["balanced_accuracy"],
            s=22,
            color=colours[name],
            marker=markers[name],
            clip_on=False,
        )
    axes.axhline(1 / group_count, color=GREY, linestyle=":", linewidth=0.8)
    axes.annotate(
        "chance",
        (1, 1 / group_count),
        xycoords=("axes fraction", "data"),
        ha="right",
        va="bottom",
        color=GREY,
    )
    is_crowded = len(places) * max(map(len, places)) > 100
    axes.set_xticks(range(len(places)), places, **(SLANTED if is_crowded else {}))
    axes.set(xlim=(-0.5, len(places) - 0.5), ylim=(None, 1), ylabel="Balanced accuracy")
    axes.grid(axis="y", color="0.92")
    axes.set_axisbelow(True)
    group_legend(figure, colours)
    return figure
