"""The figures that show how groups differ: effect sizes, measures, patterns and predictions."""

import textwrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from heartstrings.analyses.compare.settings import DRAWN_PATTERNS, Compare
from heartstrings.io.tables import first_variant
from heartstrings.measures.registry import leading_measures
from heartstrings.plotting.measures import label_categories, label_measure, name_rows
from heartstrings.plotting.style import (
    GREY,
    PALETTE,
    Tables,
    group_colours,
    group_legend,
    group_markers,
    new_figure,
    shortened,
)
from heartstrings.stats.settings import ALPHA

_PANELS, _MAX_LARGE_POINTS, _MAX_VECTOR_POINTS = (2, 3), 200, 2000


def forest(tables: Tables, experiment: Compare) -> Figure:
    """Draw each measure's effect size with its 95 % CI."""
    tests = first_variant(tables["feature_tests"])
    figure = new_figure(1.3 + 0.15 * len(tests), 6.0)
    axes, y = figure.subplots(), np.arange(len(tests))
    fills = np.where(tests["p_adjusted"] <= ALPHA, PALETTE[0], "white")
    axes.axvline(0, color=GREY, linewidth=0.8)
    axes.hlines(y, tests["low"], tests["high"], colors=PALETTE[0], linewidths=1.2)
    axes.scatter(tests["effect_size"], y, 22, fills, edgecolors=PALETTE[0], zorder=3)
    name_rows(axes, tests["feature"])
    label = f"{tests['effect'].iloc[0]}, with its 95 % CI"
    if experiment.outcome:
        label = f"Correlation with {shortened(experiment.outcome)}: {label}"
    elif "other" in tests:
        first, second = (shortened(tests[column].iloc[0], 24) for column in ("group", "other"))
        label += f"\n← higher in {second}          higher in {first} →"
    axes.set_xlabel(label[0].upper() + label[1:])
    handles = [
        Line2D([], [], marker="o", linestyle="", color=PALETTE[0], markerfacecolor=fill)
        for fill in (PALETTE[0], "white")
    ]
    names = [f"adjusted p ≤ {ALPHA}", f"adjusted p > {ALPHA}"]
    figure.legend(handles, names, loc="outside lower center", ncols=2)
    return figure


def measure_plots(tables: Tables, experiment: Compare) -> Figure:
    """Plot each recording's value of the leading measures, by group or against the outcome."""
    tests, samples = (first_variant(tables[role]) for role in ("feature_tests", "samples"))
    figure = new_figure(4.6, 6.0)
    panels = figure.subplots(*_PANELS).ravel()
    for axes, name in zip(panels, leading_measures(tests), strict=False):
        if experiment.outcome:
            outcome = tables["outcome_predictions"]["outcome"]
            axes.scatter(outcome, samples[name], **_point_style(len(samples)))
            axes.set_xlabel(shortened(experiment.outcome, 24))
            axes.xaxis.set_major_locator(MaxNLocator(3))
        else:
            _draw_groups(axes, samples["group"], samples[name])
        label_measure(axes, name, samples[name])
    return figure


def _point_style(count: int) -> Any:
    size = 14 if count <= _MAX_LARGE_POINTS else 4
    return {"s": size, "alpha": 0.65, "linewidths": 0, "rasterized": count > _MAX_VECTOR_POINTS}


def _draw_groups(axes: Axes, groups: pd.Series, values: pd.Series) -> None:
    """Draw each group's values as points, with its median and quartiles beside them."""
    positions, names = pd.factorize(groups)
    jitter = 0.36 * (np.arange(len(values)) * 0.618 % 1 - 0.7)
    colours = groups.map(group_colours(names))
    axes.scatter(positions + jitter, values, c=colours, **_point_style(len(values)))
    low, median, high = (values.groupby(positions).quantile(q) for q in (0.25, 0.5, 0.75))
    axes.vlines(median.index + 0.25, low, high, colors="black")
    axes.scatter(median.index + 0.25, median, 40, "black", marker="_")
    label_categories(axes, names)


def pattern_plots(tables: Tables, experiment: Compare) -> Figure:
    """Draw the strongest patterns: a tachogram of each, and its frequency in each group."""
    patterns = first_variant(tables["patterns"])[:DRAWN_PATTERNS]
    figure, y = new_figure(4.2, 6.0), np.arange(len(patterns))
    if patterns["example_ms"].any():
        shapes, axes = figure.subplots(1, 2, width_ratios=[1, 1.6])
        _draw_tachograms(shapes, patterns["example_ms"])
    else:
        shapes = axes = figure.subplots()
    if experiment.outcome:
        axes.axvline(0, color=GREY, linewidth=0.8)
        axes.hlines(y, patterns["low"], patterns["high"], colors=PALETTE[0])
        axes.scatter(patterns["effect_size"], y, 22, PALETTE[0])
        axes.set_xlabel(f"Correlation with {shortened(experiment.outcome, 20)} (95 % CI)")
    else:
        groups = list(dict.fromkeys(tables["samples"]["group"]))
        percentages = 100 * patterns[[f"frequency_{group}" for group in groups]].astype(float)
        axes.hlines(y, percentages.min(axis=1), percentages.max(axis=1), colors="0.8", zorder=0)
        colours, markers = group_colours(groups), group_markers(groups)
        for group, column in zip(groups, percentages, strict=True):
            axes.scatter(percentages[column], y, 26, colours[group], marker=markers[group])
        axes.set(xlabel="Mean frequency (% of patterns)", xlim=(0, None))
        group_legend(figure, groups)
    labels = [
        textwrap.fill(f"{row.pattern}: {row.description}".removesuffix(": "), 34)
        + ("" if np.isnan(row.p_adjusted) else f"\nadjusted p = {row.p_adjusted:.2g}")
        for row in patterns.itertuples()
    ]
    for panel in (axes, shapes):
        panel.set(yticks=[], ylim=(max(len(y), 1) - 0.5, -0.5))
    shapes.set_yticks(y, labels, size=7.5)
    return figure


def _draw_tachograms(axes: Axes, examples: pd.Series) -> None:
    """Draw each example in its own row, on one scale of ms, with longer intervals upward."""
    series = [np.array(text.split(), float) for text in examples]
    scale = max(10, *(np.ptp(ms) for ms in series if len(ms)))
    for row, ms in enumerate(series):
        if len(ms):
            heights = row - 0.7 * (ms - (ms.min() + ms.max()) / 2) / scale
            axes.plot(heights, "o-", color="black", markersize=3)
    end = max(map(len, series)) - 0.5
    axes.vlines(end, -0.35, 0.35, colors=GREY)
    axes.text(end + 0.1, 0, f"{scale:.0f} ms", rotation=90, va="center", color=GREY, size=7.5)
    axes.set(xticks=[], xlim=(-0.4, end + 0.8), xlabel="RR interval, beat by beat")
    axes.spines[:].set_visible(False)
    axes.tick_params(length=0)


def outcome_plot(tables: Tables, experiment: Compare) -> Figure:
    """Plot each record's cross-validated prediction against its outcome."""
    predictions = tables["outcome_predictions"]
    titles = {"predicted": "From the distances", "predicted_by_hrv": "From the HRV model"}
    columns = [column for column in titles if column in predictions]
    figure, name = new_figure(3.3, 6.0), shortened(str(experiment.outcome), 24)
    panels = figure.subplots(1, len(columns), sharex=True, sharey=True, squeeze=False)[0]
    for axes, column in zip(panels, columns, strict=True):
        axes.scatter(predictions["outcome"], predictions[column], **_point_style(len(predictions)))
        axes.axline((predictions["outcome"].median(),) * 2, slope=1, color=GREY, linewidth=0.8)
        axes.set(title=titles[column], xlabel=f"Observed {name}")
    panels[0].set_ylabel(f"Predicted {name}")
    return figure
