"""A tree, drawn twice: its topology, and its branch lengths. A large one is summarised."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from heartstrings.analyses.compare.settings import Compare
from heartstrings.core.arrays import Bools, Floats, Ints
from heartstrings.plotting.labels import shortened
from heartstrings.plotting.layout import add_note, shifted
from heartstrings.plotting.style import (
    GREY,
    SMALL,
    Tables,
    group_colours,
    group_legend,
    group_markers,
    new_figure,
)

_MAX_LABELS, _MAX_MARKERS = 130, 300
_BANDS = 50
# In a summary, a branch is drawn if it holds one leaf in this many.
_SUMMARY_RESOLUTION = 200
_MAX_VECTOR_BRANCHES = 1500


class _Layout(NamedTuple):
    """The positions of the nodes, in their table's order: parents first, leaves top to bottom."""

    parents: Ints
    """The index of each node's parent. The root is its own parent."""
    is_leaf: Bools
    sizes: Ints
    """The number of leaves below each node."""
    rows: Floats
    levels: Floats
    """The branchings to the furthest leaf, as a negative number."""
    depths: Floats
    shared: float
    """The length that was subtracted from every leaf's depth."""


def tree(tables: Tables, experiment: Compare) -> Figure:
    """Draw the tree's order of branching beside its branch lengths."""
    nodes, groups = tables["nodes"], list(dict.fromkeys(tables["samples"]["group"]))
    layout = _lay_out(nodes)
    leaves = nodes[layout.is_leaf]
    size = len(leaves)
    row_height = 0.22 if size < 10 else 0.15 if size < 40 else 0.122
    rows = size if size <= _MAX_LABELS else 70 if size <= _MAX_MARKERS else _BANDS
    figure = new_figure(0.8 + row_height * rows)
    has_bands = size > _MAX_MARKERS and len(groups) > 1
    widths = [2, 2, 1] if has_bands else [1, 1]
    topology, lengths, *bands = figure.subplots(1, len(widths), sharey=True, width_ratios=widths)
    lengths.set_yticks([])
    for axes in figure.axes:
        axes.spines["left"].set_visible(False)

    title = "Topology"
    if size > _MAX_MARKERS:
        add_note(figure, _summarise(topology, lengths, layout))
        if has_bands:
            _draw_bands(bands[0], leaves["group"], groups)
    else:
        for axes, x in ((topology, layout.levels), (lengths, layout.depths)):
            _draw_branches(axes, layout, x, layout.sizes > 0, 0.25 if size > _MAX_LABELS else 0.8)
            _draw_leaves(axes, x[layout.is_leaf], leaves["group"], groups)
        if size > _MAX_LABELS:
            add_note(figure, f"The {size} leaves are too many to label")
        else:
            _write_labels(topology, leaves, groups)
            _write_support(topology, layout, nodes["support"].to_numpy(float))
            title += ", with jackknife support (%)" * int(nodes["support"].notna().any())
            ends = layout.depths[layout.is_leaf]
            lengths.hlines(range(size), ends, ends.max(), colors="0.85", linewidths=0.4, zorder=0)

    topology.set(title=title, xticks=[], ylim=(size - 0.3, -0.9))
    topology.spines["bottom"].set_visible(False)
    shortening = f" (terminal branches shortened by {layout.shared:.3g})" if layout.shared else ""
    lengths.set(title="Branch lengths", xlabel=f"Distance from the root{shortening}")
    lengths.locator_params("x", nbins=4)
    group_legend(figure, groups)
    return figure


def _lay_out(nodes: pd.DataFrame) -> _Layout:
    parents = pd.Index(nodes["node"]).get_indexer(nodes["parent"]).clip(0)
    is_leaf, lengths = (nodes["record"] != "").to_numpy(), nodes["length"].to_numpy(float)
    children = np.bincount(parents[1:], minlength=len(nodes))
    sizes, levels = is_leaf.astype(np.int64), np.zeros(len(nodes))
    rows = (is_leaf.cumsum() - 1.0) * is_leaf
    for node in range(len(nodes) - 1, 0, -1):
        parent = parents[node]
        sizes[parent] += sizes[node]
        rows[parent] += rows[node] / children[parent]
        levels[parent] = min(levels[parent], levels[node] - 1)
    # Near 0.95, distances put nearly all length into the last branches, and hide the others.
    depths, last = lengths.copy(), lengths * (sizes < max(_min_leaves_drawn(sizes[0]), 2))
    for node in range(1, len(nodes)):
        depths[node] += depths[parents[node]]
        last[node] += last[parents[node]]
    shared = max(0.95 * last[is_leaf].min(), 0)
    depths[is_leaf] -= shared
    return _Layout(parents, is_leaf, sizes, rows, levels, depths, shared)


def _min_leaves_drawn(leaves: int) -> int:
    """Return the fewest leaves that a branch must hold to be drawn."""
    return -(-leaves // _SUMMARY_RESOLUTION) if leaves > _MAX_MARKERS else 1


def _draw_branches(axes: Axes, layout: _Layout, x: Floats, shown: Bools, width: float) -> None:
    """Draw the branches as one broken line, which is far cheaper to draw and store than many."""
    nodes = np.flatnonzero(shown)[1:]
    up, y, gaps = layout.parents[nodes], layout.rows, np.full(len(nodes), np.nan)
    axes.plot(
        np.column_stack([x[up], x[up], x[nodes], gaps]).ravel(),
        np.column_stack([y[up], y[nodes], y[nodes], gaps]).ravel(),
        color="0.25",
        linewidth=width,
        solid_capstyle="butt",
        rasterized=len(nodes) > _MAX_VECTOR_BRANCHES,
    )


def _draw_leaves(axes: Axes, x: Floats, leaf_groups: pd.Series, groups: list[str]) -> None:
    colours, markers = group_colours(groups), group_markers(groups)
    area = 2 if len(x) > _MAX_LABELS else 14
    for group, rows in leaf_groups.groupby(leaf_groups).indices.items():
        axes.scatter(x[rows], rows, s=area, color=colours[group], marker=markers[group], zorder=3)


def _write_labels(axes: Axes, leaves: pd.DataFrame, groups: list[str]) -> None:
    colours = group_colours(groups)
    beside = shifted(axes.transData, axes.figure, 6, 0)
    for row, (label, group) in enumerate(zip(leaves["label"], leaves["group"], strict=True)):
        colour = colours[group] if len(groups) > 1 else "black"
        text = shortened(label, 56)
        axes.text(0, row, text, transform=beside, color=colour, va="center", size=SMALL)


def _write_support(axes: Axes, layout: _Layout, support: Floats) -> None:
    above = shifted(axes.transData, axes.figure, -1.5, 1)
    for node in np.flatnonzero(~np.isnan(support)):
        position, text = (layout.levels[node], layout.rows[node]), f"{100 * support[node]:.0f}"
        axes.text(*position, text, transform=above, ha="right", va="bottom", size=SMALL, color=GREY)


def _band_edges(size: int) -> Ints:
    return np.arange(_BANDS + 1) * size // _BANDS


def _summarise(topology: Axes, lengths: Axes, layout: _Layout) -> str:
    """Draw the larger branches, and where each band's leaves end. Return a note that says so."""
    ends = layout.depths[layout.is_leaf]
    minimum = _min_leaves_drawn(len(ends))
    for axes, x in ((topology, layout.levels), (lengths, layout.depths)):
        _draw_branches(axes, layout, x, layout.sizes >= minimum, 0.5)
    edges = _band_edges(len(ends))
    bands = np.split(ends, edges[1:-1])
    nearest, furthest = np.transpose([np.quantile(band, (0.1, 0.9)) for band in bands])
    lengths.stairs(
        furthest, edges - 0.5, baseline=nearest, orientation="horizontal", fill=True, color="0.85"
    )
    lengths.use_sticky_edges = False
    return (
        f"A summary of {len(ends):,} leaves: only clades of {minimum} leaves or more are drawn. "
        f"Grey spans the 10th to 90th percentile of leaf distances in each of {_BANDS} bands"
    )


def _draw_bands(axes: Axes, leaf_groups: pd.Series, groups: list[str]) -> None:
    """Draw each group's percentage of each band of leaves."""
    edges = _band_edges(len(leaf_groups))
    bands = np.repeat(np.arange(_BANDS), np.diff(edges))
    counts = np.zeros((len(groups), _BANDS))
    np.add.at(counts, (pd.Index(groups).get_indexer(leaf_groups), bands), 1)
    ends = 100 * counts.cumsum(axis=0) / np.diff(edges)
    for colour, start, end in zip(
        group_colours(groups).values(), [np.zeros(_BANDS), *ends[:-1]], ends, strict=True
    ):
        axes.stairs(
            end, edges - 0.5, baseline=start, orientation="horizontal", fill=True, color=colour
        )
    axes.set(title="Groups", xlabel="Leaves in the band (%)", xlim=(0, 100))
