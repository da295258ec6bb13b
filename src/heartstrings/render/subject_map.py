"""The map of the subjects: records that lie close together are alike."""

from typing import Any

import pandas as pd
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from heartstrings.render.style import GREY, group_colours, group_legend, group_markers, new_figure


def map_figure(coordinates: pd.DataFrame, outcome: str | None = None) -> Figure:
    """Coloured by group, or by the outcome. A line joins the records of one subject."""
    figure = new_figure(4.8, 6.0)
    axes = figure.subplots()
    size = 26 if len(coordinates) <= 200 else 8
    by_subject = coordinates.groupby("subject")[["axis1", "axis2"]]
    paths = [own.to_numpy() for _, own in by_subject if len(own) > 1]
    axes.add_collection(LineCollection(paths, colors="0.8", linewidths=0.5, zorder=0))
    if outcome:
        points = axes.scatter(
            coordinates["axis1"], coordinates["axis2"], size, coordinates["outcome"], linewidths=0
        )
        figure.colorbar(points, label=outcome, shrink=0.75)
        unknown = coordinates[coordinates["outcome"].isna()]
        if len(unknown):
            style: Any = {"facecolors": "none", "edgecolors": GREY, "linewidths": 0.5}
            axes.scatter(unknown["axis1"], unknown["axis2"], size, label="not known", **style)
            figure.legend(loc="outside lower center")
    else:
        colours, markers = group_colours(coordinates["group"]), group_markers(coordinates["group"])
        for group, own in coordinates.groupby("group", sort=False):
            axes.scatter(
                own["axis1"],
                own["axis2"],
                size,
                colours[group],
                marker=markers[group],
                alpha=0.8,
                linewidths=0,
            )
        group_legend(figure, colours)
    shares = 100 * coordinates[["axis1_share", "axis2_share"]].fillna(0).iloc[0]
    across, up = (
        f"Principal coordinate {number} ({share:.0f} % of the spread)"
        for number, share in enumerate(shares, 1)
    )
    axes.set(xlabel=across, ylabel=up)
    axes.set_aspect("equal", adjustable="datalim")
    return figure
