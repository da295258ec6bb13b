"""The figures of the kind `compare`."""

import math
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from heartstrings.analyses.compare.settings import Compare
from heartstrings.analyses.compare.tree_figure import tree as tree
from heartstrings.core.arrays import Floats
from heartstrings.io.tables import by_variant
from heartstrings.plotting.figures import accuracy_figure, comparators_figure, pcoa_figure
from heartstrings.plotting.style import (
    GREY,
    SLANTED,
    Tables,
    group_colours,
    group_legend,
    group_markers,
    new_figure,
    shortened,
)
from heartstrings.stats.baselines import plain_names

_MAX_LABELS = 30
_MAX_CELLS = 400  # along a side, so that each is two pixels wide


def heat_map(tables: Tables, experiment: Compare) -> Figure:
    """Draw the distance matrix in group order, averaged in blocks if it is large."""
    exact = tables["arrays"]["distances"][0]
    samples, side = tables["samples"][: len(exact)], math.ceil(len(exact) / _MAX_CELLS)
    distances, edge = _block_means(exact, side), side * math.ceil(len(exact) / side) - 0.5
    figure = new_figure(4.9, 6.4)
    axes = figure.subplots()
    if side > 1:
        note = f"Too many to show singly: a cell is the mean distance of {side} records to {side}."
        axes.set_title(note, color=GREY, size=8)
    # A few close or distant pairs would otherwise take the whole colour scale.
    low, high = np.nanpercentile(distances, [2, 98]) if len(distances) > 1 else (0, 1)
    style: Any = {"cmap": "viridis", "interpolation": "nearest", "aspect": "auto"}
    image = axes.imshow(distances, vmin=low, vmax=high, extent=(-0.5, edge, edge, -0.5), **style)
    axes.set(xlim=(-0.5, len(exact) - 0.5), ylim=(len(exact) - 0.5, -0.5))
    figure.colorbar(image, label=f"Distance ({experiment.metric})", shrink=0.75, extend="both")
    sizes = samples.groupby("group", sort=False).size()
    ends = sizes.cumsum().to_numpy()
    for end in ends[:-1]:
        axes.axhline(end - 0.5, color="white", linewidth=1.5)
        axes.axvline(end - 0.5, color="white", linewidth=1.5)
    middles, names = ends - sizes.to_numpy() / 2 - 0.5, [shortened(name) for name in sizes.index]
    is_crowded = len(names) > 3
    axes.set_xticks(middles, names, **(SLANTED if is_crowded else {}))
    if len(samples) <= _MAX_LABELS:
        axes.set_yticks(range(len(samples)), samples["label"].map(shortened), size=7)
    else:
        axes.set_yticks(middles, names)
    axes.set(xlabel="Records, by group", ylabel="The same records")
    axes.spines[:].set_visible(False)
    return figure


def _block_means(distances: Floats, side: int) -> Floats:
    """Average square blocks without the diagonal, so a record's block with itself is NaN."""
    starts = np.arange(0, len(distances), side)
    sizes = np.diff(starts, append=len(distances))
    rows = (distances[start : start + side].sum(axis=0) for start in starts)
    counts = np.outer(sizes, sizes) - np.diag(sizes)
    totals = np.array([np.add.reduceat(row, starts) for row in rows])
    return np.asarray(totals / np.where(counts > 0, counts, np.nan))


def cells_figure(tables: Tables, experiment: Compare) -> Figure:
    """Plot our distances against the published ones."""
    cells = (
        tables["cells"] if "variant" in tables["cells"] else tables["cells"].assign(variant="ours")
    )
    figure = new_figure(4.6, 5.2)
    axes = figure.subplots()
    colours, markers = group_colours(cells["variant"]), group_markers(cells["variant"])
    for name, rows in cells.groupby("variant"):
        axes.scatter(
            rows["published"],
            rows["ours"],
            s=10,
            color=colours[name],
            marker=markers[name],
            alpha=0.75,
        )
    axes.axline((cells["published"].min(),) * 2, slope=1, color=GREY, linewidth=0.8)
    axes.set(xlabel="Published distance", ylabel="Our distance", aspect="equal")
    group_legend(figure, colours)
    return figure


def accuracy(tables: Tables, experiment: Compare) -> Figure:
    """Draw each method's balanced accuracy under each variant."""
    statistics, keys = tables["statistics"], list(experiment.vary or {})
    statistics = statistics.assign(method=plain_names(statistics))
    if len(keys) == 1:
        statistics["variant"] = statistics["variant"].str.partition("=")[2]
    is_control = statistics["role"] == "control"
    panels = {"": statistics}
    if is_control.any():
        panels = {
            "The distance and simpler measures": statistics[~is_control],
            "The distance and its controls": statistics[statistics["role"] != "baseline"],
        }
    group_count = tables["samples"]["group"].nunique()
    return accuracy_figure(panels, "variant", "method", group_count, f"Setting: {', '.join(keys)}")


def rivals(tables: Tables, experiment: Compare) -> Figure:
    """Draw the first variant's balanced accuracy beside that of its baselines and controls."""
    variant, statistics = next(iter(by_variant(tables["statistics"]).items()))
    figure = comparators_figure(statistics, tables["samples"]["group"].nunique())
    figure.axes[0].set_title(f"With {variant}" if variant else "")
    return figure


def subject_map(tables: Tables, experiment: Compare) -> Figure:
    """Plot the first two principal coordinates (PCoA)."""
    return pcoa_figure(tables["coordinates"], experiment.outcome)
