"""The figures that show how groups differ: effect sizes, measures, patterns and predictions."""

import textwrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from heartstrings.analyses.compare.settings import DRAWN_PATTERNS, Compare
from heartstrings.io.tables import first_variant
from heartstrings.measures.registry import leading_measures
from heartstrings.plotting.labels import (
    capitalised,
    shortened,
    variable_label,
)
from heartstrings.plotting.layout import add_legend, add_note, label_categories
from heartstrings.plotting.measures import (
    DRAWN_MEASURES,
    label_measure,
    measure_panels,
    name_measures,
    name_rows,
)
from heartstrings.plotting.style import (
    COLUMN,
    GREY,
    PAGE,
    PALETTE,
    SMALL,
    Tables,
    group_colours,
    group_legend,
    group_markers,
    new_figure,
)
from heartstrings.stats.settings import ALPHA

_MAX_LARGE_POINTS, _MAX_VECTOR_POINTS = 200, 2000


def forest(tables: Tables, experiment: Compare) -> Figure:
    """Draw each measure's effect size with its 95 % CI."""
    tests = first_variant(tables["feature_tests"])
    figure = new_figure(0.55 + 0.125 * len(tests), COLUMN)
    axes, y = figure.subplots(), np.arange(len(tests))
    fills = np.where(tests["p_adjusted"] <= ALPHA, PALETTE[0], "white")
    axes.axvline(0, color=GREY, linewidth=0.8)
    axes.hlines(y, tests["low"], tests["high"], colors=PALETTE[0])
    axes.scatter(tests["effect_size"], y, 14, fills, edgecolors=PALETTE[0], zorder=3)
    name_measures(axes, tests["feature"])
    label = f"{tests['effect'].iloc[0]} with 95 % CI"
    if experiment.outcome:
        add_note(figure, f"Association with {variable_label(experiment.outcome)}")
    elif "other" in tests:
        first, second = (shortened(tests[column].iloc[0], 60) for column in ("group", "other"))
        label += f"\n({first} minus {second})"
    axes.set_xlabel(capitalised(label))
    handles = [
        Line2D([], [], marker="o", linestyle="", color=PALETTE[0], markerfacecolor=fill)
        for fill in (PALETTE[0], "white")
    ]
    if tests["p_adjusted"].notna().any():
        add_legend(figure, handles, [f"Adjusted p ≤ {ALPHA}", f"Adjusted p > {ALPHA}"])
    return figure


def measure_plots(tables: Tables, experiment: Compare) -> Figure:
    """Plot each recording's value of the leading measures, by group or against the outcome."""
    tests, samples = (first_variant(tables[role]) for role in ("feature_tests", "samples"))
    names = leading_measures(tests)[:DRAWN_MEASURES]
    figure, panels = measure_panels(
        len(names), 0 if experiment.outcome else samples["group"].nunique()
    )
    for axes, name in zip(panels, names, strict=True):
        if experiment.outcome:
            outcome = tables["outcome_predictions"]["outcome"]
            axes.scatter(outcome, samples[name], **_point_style(len(samples)))
            axes.set_xlabel(capitalised(variable_label(experiment.outcome)))
            axes.locator_params("x", nbins=5)
        else:
            _draw_groups(axes, samples["group"], samples[name])
        label_measure(axes, name, samples[name])
    return figure


def _point_style(count: int) -> Any:
    size = 12 if count <= _MAX_LARGE_POINTS else 4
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
    label_categories(axes, list(names))


def pattern_plots(tables: Tables, experiment: Compare) -> Figure:
    """Draw the strongest patterns: a tachogram of each, and its frequency in each group."""
    patterns = first_variant(tables["patterns"])[:DRAWN_PATTERNS]
    y, has_examples = np.arange(len(patterns)), patterns["example_ms"].any()
    figure = new_figure(
        0.6 + (0.42 if has_examples else 0.3) * max(len(y), 3), PAGE if has_examples else COLUMN
    )
    if has_examples:
        shapes, axes = figure.subplots(1, 2, width_ratios=[1, 1.8])
        _draw_tachograms(shapes, patterns["example_ms"])
    else:
        shapes = axes = figure.subplots()
    if experiment.outcome:
        axes.axvline(0, color=GREY, linewidth=0.8)
        axes.hlines(y, patterns["low"], patterns["high"], colors=PALETTE[0])
        axes.scatter(patterns["effect_size"], y, 22, PALETTE[0])
        axes.set_xlabel(f"Correlation with {variable_label(experiment.outcome)} (95 % CI)")
    else:
        groups = list(dict.fromkeys(tables["samples"]["group"]))
        percentages = 100 * patterns[[f"frequency_{group}" for group in groups]].astype(float)
        axes.hlines(y, percentages.min(axis=1), percentages.max(axis=1), colors="0.8", zorder=0)
        colours, markers = group_colours(groups), group_markers(groups)
        for group, column in zip(groups, percentages, strict=True):
            axes.scatter(percentages[column], y, 20, colours[group], marker=markers[group])
        axes.set(xlabel="Mean frequency (% of patterns)", xlim=(0, None))
        group_legend(figure, groups)
    labels = [
        row.pattern
        + ("" if np.isnan(row.p_adjusted) else f" (adjusted p = {row.p_adjusted:.2g})")
        + f"\n{textwrap.fill(capitalised(row.description), 56)}".rstrip()
        for row in patterns.itertuples()
    ]
    name_rows(shapes, labels)
    axes.set(yticks=[], ylim=shapes.get_ylim())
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
    axes.text(end + 0.1, 0, f"{scale:.0f} ms", rotation=90, va="center", color=GREY, size=SMALL)
    axes.set(xticks=[], xlim=(-0.4, end + 0.8), xlabel="Successive RR intervals")
    axes.spines[:].set_visible(False)


def outcome_plot(tables: Tables, experiment: Compare) -> Figure:
    """Plot each record's cross-validated prediction against its outcome."""
    predictions = tables["outcome_predictions"]
    titles = {"predicted": "Distance model", "predicted_by_hrv": "HRV model"}
    columns = [column for column in titles if column in predictions]
    figure = new_figure(3.1, PAGE if len(columns) > 1 else COLUMN)
    name = variable_label(str(experiment.outcome))
    panels = figure.subplots(1, len(columns), sharex=True, sharey=True, squeeze=False)[0]
    for axes, column in zip(panels, columns, strict=True):
        axes.scatter(predictions["outcome"], predictions[column], **_point_style(len(predictions)))
        axes.axline((predictions["outcome"].median(),) * 2, slope=1, color=GREY, linewidth=0.8)
        axes.set(title=titles[column], xlabel=f"Observed {name}")
    panels[0].set_ylabel(f"Predicted {name}")
    return figure
