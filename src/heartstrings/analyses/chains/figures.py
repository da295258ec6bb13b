"""Figures of LZW chains and compression ratios."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, MultipleLocator

from heartstrings.analyses.chains.settings import Chains
from heartstrings.plotting.labels import (
    shortened,
)
from heartstrings.plotting.layout import add_legend, label_categories
from heartstrings.plotting.style import (
    COLUMN,
    GREY,
    PALETTE,
    RED,
    Tables,
    group_colours,
    group_markers,
    new_figure,
)
from heartstrings.preprocess.segments import clock_seconds

_MAX_CHAIN_TEXT = 90
_TICK_MINUTES = (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, 1440)


def chain_figure(tables: Tables, experiment: Chains) -> Figure:
    """Draw the example's tachogram with one chain's repeats in red, whole and enlarged."""
    overview = tables["overview"].iloc[0] if "overview" in tables else None
    seconds, ms = (tables["tachogram"][column].to_numpy() for column in ("seconds", "rr_ms"))
    marked = tables["marked"]
    enlarged = marked[marked["enlarged"] == "yes"]
    red = np.full(len(ms), np.nan)
    for start, length in zip(marked["start"], marked["length"], strict=True):
        red[start : start + length] = ms[start : start + length]
    figure = new_figure(4.4 if len(enlarged) else 2.6)
    grid = figure.add_gridspec(2 if len(enlarged) else 1, max(len(enlarged), 1))
    whole = figure.add_subplot(grid[0, :])
    minutes = _time_axis(whole, seconds, None if overview is None else overview["start"])
    width = 0.25 if len(ms) > 5000 else 0.6
    whole.plot(minutes, ms, color=GREY, linewidth=width, alpha=0.7, rasterized=True)
    whole.plot(minutes, red, ".", color=RED, markersize=3.5, rasterized=True)
    whole.set(title=_title(overview, len(marked)), ylabel="RR interval (ms)")
    whole.margins(x=0.01)
    first: Axes | None = None
    for index, repeat in enumerate(enlarged.itertuples()):
        axes = figure.add_subplot(grid[1, index], sharey=first)
        first = first or axes
        margin = max(repeat.length, 10)
        end = min(repeat.start + repeat.length + margin, len(ms))
        rows = np.arange(max(repeat.start - margin, 0), end)
        axes.plot(rows - repeat.start, ms[rows], ".-", color=GREY, linewidth=0.7, markersize=2.5)
        axes.plot(rows - repeat.start, red[rows], ".-", color=RED, markersize=4)
        axes.set(title=f"Repeat at {repeat.times}", xlabel="Beats from the start of the chain")
        axes.set_ylabel("" if index else "RR interval (ms)")
        whole.annotate(
            "BCD"[index],  # the letter of its panel
            (minutes[repeat.start], ms[repeat.start]),
            (minutes[repeat.start], 0.93 - 0.08 * index),
            textcoords=whole.get_xaxis_transform(),
            ha="center",
            bbox={"facecolor": "white", "linewidth": 0, "pad": 1},
            arrowprops={"arrowstyle": "-", "linewidth": 0.6},
        )
    return figure


def histogram(tables: Tables, experiment: Chains) -> Figure:
    """Draw the numbers of chains in the example's dictionary, by length."""
    lengths = tables["lengths"]
    figure = new_figure(2.4, COLUMN)
    axes = figure.add_subplot()
    axes.set(xlabel="Chain length (intervals)", ylabel="Number of chains")
    if lengths.empty:
        axes.set_title("No chain is long enough to be counted")
        return figure
    # A dictionary holds every prefix of its chains, so no length is missing.
    edges = np.append(lengths["length"], lengths["length"].iloc[-1] + 1) - 0.5
    axes.stairs(lengths["chains"], edges, fill=True, color="#C4C4C4", label="In the dictionary")
    label = f"Occurring at least {experiment.fewest_repeats} times"
    axes.stairs(lengths["repeated"], edges, fill=True, color=PALETTE[0], label=label)
    axes.set(yscale="log", ylim=(0.7, 2 * lengths["chains"].max()))
    axes.yaxis.set_major_formatter("{x:,.10g}")
    axes.yaxis.set_minor_formatter("")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    add_legend(figure, *axes.get_legend_handles_labels())
    if "overview" in tables:
        axes.set_title(f"Record {shortened(tables['overview']['record'].iloc[0])}")
    return figure


def ratio_figure(tables: Tables, experiment: Chains) -> Figure:
    """Plot each recording's compression ratio, by group and against its step."""
    ratios = tables["ratios"]
    colours, markers = group_colours(ratios["group"]), group_markers(ratios["group"])
    figure = new_figure(2.7)
    left, right = figure.subplots(1, 2, sharey=True)
    for index, (group, rows) in enumerate(ratios.groupby("group", sort=False)):
        jittered = index + np.linspace(-0.25, 0.25, len(rows) + 2)[1:-1]
        for axes, x in ((left, jittered), (right, rows["step_ms"])):
            axes.scatter(x, rows["ratio"], 12, colours[group], marker=markers[group], linewidths=0)
        left.hlines(rows["ratio"].mean(), index - 0.33, index + 0.33, "black")
    label_categories(left, list(colours))
    left.set(ylabel="Compression ratio\n(codes per interval)", ylim=(0, None))
    right.set_xlabel("Quantisation step (ms)")
    return figure


def _time_axis(axes: Axes, seconds: Any, start: object) -> Any:
    """Label the axis in hours and minutes, and return the positions on it in minutes."""
    has_clock = isinstance(start, str)
    minutes = (seconds + (clock_seconds(str(start)) if has_clock else 0)) / 60
    span = np.ptp(minutes)
    step = next((step for step in _TICK_MINUTES if span / step <= 9), 1440 * (span // 12960 + 1))

    def label(minute: float, _: int) -> str:
        hours, rest = divmod(round(minute), 60)
        return f"{hours % 24 if has_clock else hours:02d}:{rest:02d}"

    axes.xaxis.set_major_locator(MultipleLocator(step))
    axes.xaxis.set_major_formatter(FuncFormatter(label))
    axes.set_xlabel("Time of day" if has_clock else "Time from the start (h:min)")
    return minutes


def _title(overview: Any, repeats: int) -> str:
    count = f"{repeats} repeats" if repeats else "no chain is long and frequent enough to be listed"
    if overview is None:
        return count
    chain = overview["chain"]
    if len(chain) > _MAX_CHAIN_TEXT:
        chain = chain[:_MAX_CHAIN_TEXT].rpartition(" ")[0] + " …"
    return f"Record {shortened(overview['record'])}: {count}" + f" of {chain} ms" * bool(repeats)
