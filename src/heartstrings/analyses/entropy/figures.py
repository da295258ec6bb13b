"""Figures of level codings and their block entropies."""

import textwrap
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from heartstrings.analyses.entropy.settings import Entropy
from heartstrings.plotting.labels import (
    shortened,
)
from heartstrings.plotting.layout import add_legend
from heartstrings.plotting.style import (
    COLUMN,
    GREY,
    PALETTE,
    Tables,
    group_colours,
    group_markers,
    new_figure,
)
from heartstrings.preprocess.codings import parse_coding

_READINGS = ("lumping", "gliding")
_FAMILIES = {"median": "split at the median", "equal": "of equal width", "quantile": "by quantile"}
_ENLARGED_BEATS = 200


def coding(tables: Tables, experiment: Entropy) -> Figure:
    """Draw the example's stretch, its levels, and its first letters."""
    coded, fine = tables["coded"], experiment.fine
    head = coded.head(_ENLARGED_BEATS)
    figure = new_figure(5.4)
    raw, levels, enlarged, text = figure.subplots(4, height_ratios=[1, 1, 1, 0.5])
    raw.plot(coded["beat"], coded["rr_ms"], color=GREY, linewidth=0.35)
    raw.set(title=f"{_record(coded)}: the most stationary stretch", ylabel="RR interval (ms)")
    levels.step(coded["beat"], coded[fine], where="mid", color=PALETTE[0], linewidth=0.35)
    levels.set(title=_label(fine), ylabel="Level")
    levels.yaxis.set_major_locator(MaxNLocator(4, integer=True))
    enlarged.plot(head["beat"], head["rr_ms"], color=GREY, linewidth=0.7)
    enlarged.step(head["beat"], head[f"{fine}_ms"], where="mid", color=PALETTE[0], linewidth=0.9)
    enlarged.set(
        title=f"The first {len(head)} beats, with each level at its mean", ylabel="RR interval (ms)"
    )
    for axes in (raw, levels, enlarged):
        axes.set(xlabel="Beat number", xmargin=0.005)
    if parse_coding(fine)[1] <= 26:
        letters = "".join(chr(ord("A") + level) for level in head[fine])
        letters = " ".join(textwrap.wrap(letters, 10))
    else:
        letters = " ".join(map(str, head[fine].head(_ENLARGED_BEATS // 2)))
    text.text(0, 0.95, textwrap.fill(letters, 88), family="monospace", va="top")
    text.set_title("The same beats as symbols")
    text.set_axis_off()
    return figure


def coherence(tables: Tables, experiment: Entropy) -> Figure:
    """Draw the coherence between the example's intervals and each coding."""
    table = tables["coherences"]
    figure = new_figure(2.4, COLUMN)
    axes = figure.add_subplot()
    for name, rows in table.groupby("coding", sort=False):
        colour = _colour(name, experiment)
        axes.plot(rows["cycles_per_beat"], rows["coherence"], color=colour, label=_label(name))
    axes.set(title=_record(table), xlim=(0, 0.5), ylim=(0, 1.02))
    axes.set(xlabel="Frequency (cycles per beat)", ylabel="Squared coherence")
    _add_legend(figure, axes)
    return figure


def autocorrelation(tables: Tables, experiment: Entropy) -> Figure:
    """Draw the autocorrelation of the example's intervals and of each coding."""
    table = tables["autocorrelations"]
    figure = new_figure(2.4, COLUMN)
    axes = figure.add_subplot()
    axes.plot(table["lag"], table["raw"], color="black", linewidth=2, label="RR intervals")
    for name in _codings(experiment):
        axes.plot(table["lag"], table[name], color=_colour(name, experiment), label=_label(name))
    axes.axhline(1 / np.e, color=GREY, linestyle=":", label="1/e")
    axes.axhline(0, color=GREY, linewidth=0.5)
    axes.set(title=_record(table), xlabel="Lag (beats)", ylabel="Autocorrelation")
    axes.margins(x=0)
    _add_legend(figure, axes)
    return figure


def example_entropy(tables: Tables, experiment: Entropy) -> Figure:
    """Draw the example's entropy per symbol and conditional entropy, by lumping and by gliding."""
    record, codings = tables["coded"]["record"].iloc[0], _codings(experiment)
    example = tables["entropies"][tables["entropies"]["record"] == record]
    figure = new_figure(4.4)
    panels = figure.subplots(2, len(codings), squeeze=False)
    for (top, bottom), name in zip(panels.T, codings, strict=True):
        for reading, colour, marker in zip(_READINGS, PALETTE[2:], "os", strict=False):
            rows = _rows(example, name, reading)
            style = {"color": colour, "marker": marker, "markersize": 3.5}
            top.plot(rows["n"], rows["h_pct"], label=reading.capitalize(), **style)
            top.plot(
                rows["n"], rows["ceiling_pct"], ":", color=colour, label=f"Upper bound, {reading}"
            )
            bottom.plot(rows["n"], rows["conditional_nats"], **style)
        _label_entropy_axes(top, f"{_record(example)}: {_label(name)}")
        bottom.axhline(0, color=GREY, linewidth=0.5)
        bottom.set(xlabel="Block length n (symbols)", ylabel="Conditional entropy (nats)")
        bottom.xaxis.set_major_locator(MaxNLocator(integer=True))
    _add_legend(figure, panels[0, 0])
    return figure


def few_coarse(tables: Tables, experiment: Entropy) -> Figure:
    """Draw the entropy per symbol of the first few of each group, in the coarse coding."""
    return _few_figure(experiment.coarse, tables)


def few_fine(tables: Tables, experiment: Entropy) -> Figure:
    """Draw the entropy per symbol of the first few of each group, in the fine coding."""
    return _few_figure(experiment.fine, tables)


def _few_figure(name: str, tables: Tables) -> Figure:
    table = tables["entropies"]
    colours, markers = group_colours(table["group"]), group_markers(table["group"])
    curves = tables["curves"][tables["curves"]["members"] == "few"]
    figure = new_figure(2.7)
    panels = figure.subplots(1, 2)
    for axes, reading in zip(panels, _READINGS, strict=True):
        members = _rows(table[table["among_few"] == "yes"], name, reading)
        for (_, group), rows in members.groupby(["record", "group"], sort=False):
            axes.plot(rows["n"], rows["h_pct"], color=colours[group], linewidth=0.6, alpha=0.55)
        _draw_means(axes, _rows(curves, name, reading), colours, markers)
        _label_entropy_axes(axes, f"{reading.capitalize()}, {_label(name)}")
    _add_legend(figure, panels[0])
    return figure


def everyone(tables: Tables, experiment: Entropy) -> Figure:
    """Draw the entropy per symbol of all recordings, as each group's mean ± SD."""
    curves, codings = tables["curves"], _codings(experiment)[::-1]
    curves = curves[curves["members"] == "all"]
    colours, markers = group_colours(curves["group"]), group_markers(curves["group"])
    figure = new_figure(2.4 * len(codings))
    panels = figure.subplots(len(codings), 2, squeeze=False)
    for pair, name in zip(panels, codings, strict=True):
        for axes, reading in zip(pair, _READINGS, strict=True):
            means = _rows(curves, name, reading)
            for group, rows in means.groupby("group", sort=False):
                low, high = rows["h_pct"] - rows["sd_pct"], rows["h_pct"] + rows["sd_pct"]
                axes.fill_between(rows["n"], low, high, color=colours[group], alpha=0.18, lw=0)
            _draw_means(axes, means, colours, markers)
            _label_entropy_axes(axes, f"{reading.capitalize()}, {_label(name)}")
    _add_legend(figure, panels[0, 0])
    return figure


def _codings(experiment: Entropy) -> list[str]:
    return list(dict.fromkeys([experiment.coarse, experiment.fine]))


def _label(coding: str) -> str:
    family, letters = parse_coding(coding)
    return f"{letters} levels {_FAMILIES[family]}"


def _record(table: Any) -> str:
    return f"Record {shortened(table['record'].iloc[0])}"


def _colour(coding: str, experiment: Entropy) -> str:
    return PALETTE[5] if coding == experiment.fine else PALETTE[1]


def _rows(table: Any, coding: str, reading: str) -> Any:
    return table[(table["coding"] == coding) & (table["reading"] == reading)]


def _draw_means(axes: Axes, curves: Any, colours: dict[str, str], markers: dict[str, str]) -> None:
    for group, rows in curves.groupby("group", sort=False):
        label = f"{shortened(group, 50)} (n = {rows['recordings'].iloc[0]})"
        colour, marker = colours[group], markers[group]
        axes.plot(rows["n"], rows["h_pct"], color=colour, marker=marker, ms=4, lw=1.6, label=label)
    rows = curves.drop_duplicates("n")
    axes.plot(rows["n"], rows["ceiling_pct"], ":", color="black", label="Upper bound")


def _label_entropy_axes(axes: Axes, title: str) -> None:
    axes.set(title=title, xlabel="Block length n (symbols)", ylim=(0, 104))
    axes.set_ylabel("Entropy per symbol\n(% of maximum)")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))


def _add_legend(figure: Figure, axes: Axes) -> None:
    # Lines are passed by hand, since matplotlib would drop a group whose name starts with _.
    lines = [line for line in axes.lines if not str(line.get_label()).startswith("_child")]
    add_legend(figure, lines, [str(line.get_label()) for line in lines])
