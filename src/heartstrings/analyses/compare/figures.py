"""The figures of the kind `compare`."""

import math
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from heartstrings.analyses.compare.settings import Compare
from heartstrings.analyses.compare.tree_figure import tree as tree
from heartstrings.core.arrays import Floats
from heartstrings.io.tables import by_variant
from heartstrings.plotting.figures import (
    accuracy_figure,
    comparators_figure,
    method_labels,
    pcoa_figure,
)
from heartstrings.plotting.labels import (
    distance_label,
    shortened,
    variant_labels,
)
from heartstrings.plotting.layout import add_note, label_categories
from heartstrings.plotting.measures import name_rows
from heartstrings.plotting.style import (
    COLUMN,
    GREY,
    Tables,
    group_colours,
    group_legend,
    group_markers,
    new_figure,
)

_MAX_LABELS = 30
_COLUMN_LETTERS, _COLUMN_GROUPS = 14, 6  # longer names, or more groups, need the page's width
_MAX_CELLS = 400  # along a side, so that each is two pixels wide


def heat_map(tables: Tables, experiment: Compare) -> Figure:
    """Draw the distance matrix in group order, averaged in blocks if it is large."""
    exact = tables["arrays"]["distances"][0]
    samples, side = tables["samples"][: len(exact)], math.ceil(len(exact) / _MAX_CELLS)
    distances, edge = _block_means(exact, side), side * math.ceil(len(exact) / side) - 0.5
    sizes = samples.groupby("group", sort=False).size()
    ends = sizes.cumsum().to_numpy()
    middles, is_named = ends - sizes.to_numpy() / 2 - 0.5, len(samples) <= _MAX_LABELS
    names = [shortened(name, 56) for name in (samples["label"] if is_named else sizes.index)]
    if max(map(len, [*names, *sizes.index])) > _COLUMN_LETTERS or len(sizes) > _COLUMN_GROUPS:
        figure = new_figure(4.8)
    else:
        figure = new_figure(max(2.6, 0.4 + 0.11 * len(names)), COLUMN)
    axes = figure.subplots()
    if side > 1:
        add_note(figure, f"Each cell is the mean distance between two blocks of {side} records")
    # A few close or distant pairs would otherwise take the whole colour scale.
    low, high = np.nanpercentile(distances, [2, 98]) if len(distances) > 1 else (0, 1)
    style: Any = {"cmap": "viridis", "interpolation": "nearest", "aspect": "auto"}
    image = axes.imshow(distances, vmin=low, vmax=high, extent=(-0.5, edge, edge, -0.5), **style)
    axes.set(xlim=(-0.5, len(exact) - 0.5), ylim=(len(exact) - 0.5, -0.5))
    label = distance_label(experiment.metric)
    figure.colorbar(image, label=label, aspect=30, extend="both", ticks=MaxNLocator(5))
    width = min(1, 60 * sizes.min() / len(samples))  # lest the lines hide a small group
    for end in ends[:-1]:
        axes.axhline(end - 0.5, color="white", linewidth=width)
        axes.axvline(end - 0.5, color="white", linewidth=width)
    label = "Records, by group" if len(sizes) > 1 else "Records"
    axes.set(xticks=[], yticks=[], xlabel=label, ylabel="" if is_named else label)
    if len(sizes) > 1:
        label_categories(axes, list(sizes.index), middles)
    if is_named:
        name_rows(axes, names)
    elif len(sizes) > 1:
        axes.set_yticks(middles, names)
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
    figure = new_figure(3.2, COLUMN)
    axes = figure.subplots()
    colours, markers = group_colours(cells["variant"]), group_markers(cells["variant"])
    for name, rows in cells.groupby("variant"):
        axes.scatter(
            rows["published"],
            rows["ours"],
            s=7,
            linewidths=0,
            color=colours[name],
            marker=markers[name],
            alpha=0.75,
        )
    axes.axline((cells["published"].min(),) * 2, slope=1, color=GREY, linewidth=0.8)
    axes.set(xlabel="Published distance", ylabel="Recomputed distance")
    axes.set_aspect("equal", adjustable="datalim")
    group_legend(figure, map(_in_words, colours))
    return figure


def accuracy(tables: Tables, experiment: Compare) -> Figure:
    """Draw each method's balanced accuracy under each variant."""
    statistics = tables["statistics"]
    variants = [variant_labels(variant) for variant in statistics["variant"]]
    statistics = statistics.assign(
        method=method_labels(statistics), variant=[", ".join(v.values()) for v in variants]
    )
    is_control = statistics["role"] == "control"
    panels = {"": statistics}
    if is_control.any():
        panels = {
            "Distance and baselines": statistics[~is_control],
            "Distance and controls": statistics[statistics["role"] != "baseline"],
        }
    group_count = tables["samples"]["group"].nunique()
    return accuracy_figure(panels, "variant", "method", group_count, "; ".join(variants[0]))


def rivals(tables: Tables, experiment: Compare) -> Figure:
    """Draw the first variant's balanced accuracy beside that of its baselines and controls."""
    variant, statistics = next(iter(by_variant(tables["statistics"]).items()))
    figure = comparators_figure(statistics, tables["samples"]["group"].nunique())
    if variant:
        add_note(figure, _in_words(variant))
    return figure


def _in_words(variant: str) -> str:
    return "; ".join(f"{name}: {value}" for name, value in variant_labels(variant).items())


def subject_map(tables: Tables, experiment: Compare) -> Figure:
    """Plot the first two principal coordinates (PCoA)."""
    return pcoa_figure(tables["coordinates"], experiment.outcome)
