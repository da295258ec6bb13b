"""The map of the subjects: records that lie close together are alike."""

from typing import Any

import pandas as pd
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from heartstrings.render.style import GREY, group_colours, group_legend, group_markers, new_figure

_FEW, _CROWD, _TURNS = 200, 2000, 10


def map_figure(coordinates: pd.DataFrame, outcome: str | None = None) -> Figure:
    """Coloured by group, or by the outcome. A line joins the records of one subject."""
    figure = new_figure(4.8, 6.0)
    axes = figure.subplots()
    is_crowd = len(coordinates) > _CROWD
    size = 26 if len(coordinates) <= _FEW else 3 if is_crowd else 8
    plain: Any = {"linewidths": 0, "rasterized": is_crowd}
    repeated = coordinates[coordinates.duplicated("subject", keep=False)]
    paths = [own.to_numpy() for _, own in repeated.groupby("subject")[["axis1", "axis2"]]]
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
        # In a crowd the groups take turns, or the last would hide the others.
        turns = 1 if len(coordinates) <= _FEW else _TURNS
        for turn in range(turns):
            for group, own in coordinates[turn::turns].groupby("group", sort=False):
                style = {"marker": markers[group], "alpha": 0.8, **plain}
                axes.scatter(own["axis1"], own["axis2"], size, colours[group], **style)
        group_legend(figure, colours)
    shares = 100 * coordinates[["axis1_share", "axis2_share"]].fillna(0).iloc[0]
    across, up = (
        f"Principal coordinate {number} ({share:.{int(0 < share < 1)}f} % of the spread)"
        for number, share in enumerate(shares, 1)
    )
    axes.set(xlabel=across, ylabel=up)
    axes.set_aspect("equal", adjustable="datalim")
    return figure
