"""The figures of the kind `time_course`."""

import math
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, MultipleLocator

from heartstrings.analyses.time_course.analysis import middle_hours
from heartstrings.analyses.time_course.settings import TimeCourse
from heartstrings.core.arrays import Floats
from heartstrings.measures.registry import MEASURES
from heartstrings.plotting.labels import (
    capitalised,
    distance_label,
    shortened,
)
from heartstrings.plotting.layout import add_note
from heartstrings.plotting.measures import label_measure
from heartstrings.plotting.style import (
    COLUMN,
    GREY,
    PAGE,
    SMALL,
    Tables,
    group_colours,
    group_legend,
    group_markers,
    new_figure,
    new_panels,
)
from heartstrings.preprocess.segments import clock_time

_MAX_PANELS, _MAX_VECTOR_POINTS = 60, 20_000
_MAX_HOURS_IN_MINUTES = 3


class _TimeAxis:
    """A horizontal axis in hours of the clock, or in hours or minutes since the start."""

    def __init__(self, hours: pd.Series, experiment: TimeCourse) -> None:
        self.is_clock = experiment.time == "clock"
        self._span = hours.max() - hours.min()
        self.per_hour = 1 if self.is_clock or hours.max() > _MAX_HOURS_IN_MINUTES else 60
        unit = "h" if self.per_hour == 1 else "min"
        self.label = "Time of day" if self.is_clock else f"Time from the start ({unit})"

    def set_ticks(self, axis: Any, most: int) -> None:
        """Give an axis at most so many round ticks."""
        if not self.is_clock:
            axis.set_major_locator(MaxNLocator(most, steps=[1, 2, 3, 6, 10]))
            return
        steps = (1 / 12, 0.25, 0.5, 1, 2, 3, 6, 12, 24, 48, 168, 720)
        axis.set_major_locator(MultipleLocator(next(s for s in steps if self._span / s <= most)))
        axis.set_major_formatter(lambda hours, _: clock_time(hours))


def _draw_line(axes: Axes, x: Floats, y: Floats, **style: Any) -> None:
    """Draw a line, with a dot for each value that has a gap on both sides."""
    is_known = np.isfinite(y)
    is_alone = is_known & ~np.append(is_known[1:], False) & ~np.append(False, is_known[:-1])
    axes.plot(x, y, marker=".", markersize=2, markevery=is_alone.tolist(), **style)


def group_curves(tables: Tables, experiment: TimeCourse) -> Figure:
    """Draw each group's mean of each measure through time, with its 95 % CI."""
    means, windows = tables["group_means"], tables["windows"]
    names, hours = [*experiment.measures, "distance"], means["time_h"]
    if experiment.time == "clock":  # the day starts where the recordings usually do
        start = middle_hours(windows, experiment).groupby(windows["record"]).first()
        first = math.floor(start.median() if start.max() - start.min() > 6 else start.min())
        hours = first + (hours - first) % 24
    time, colours = _TimeAxis(hours, experiment), group_colours(windows["group"])
    figure, panels = new_panels(len(names), 2, 1.7)
    for axes, name in zip(panels, names, strict=True):
        table = means.assign(x=hours * time.per_hour)[means["feature"] == name].sort_values("x")
        is_most = table["subjects"] >= table.groupby("group")["subjects"].transform("max") / 2
        for group, rows in table.groupby("group"):
            x, mean, low, high = rows[["x", "mean", "low", "high"]].to_numpy(float).T
            axes.fill_between(x, low, high, color=colours[group], alpha=0.22, linewidth=0)
            axes.plot(x, mean, color=colours[group], linewidth=0.7, linestyle=":")
            solid = np.where(is_most[rows.index], mean, np.nan)
            _draw_line(axes, x, solid, color=colours[group], linewidth=0.9)
        # The CI of two or three subjects would take the whole axis.
        values = pd.concat([table["mean"], table["low"][is_most], table["high"][is_most]]).dropna()
        if name in MEASURES:
            label_measure(axes, name, values)
        else:
            axes.set_ylabel("Distance to reference windows")
        if values.nunique() > 1:
            margin = min(np.ptp(values) / 30, values.abs().min() / 10)
            axes.set_ylim(values.min() - margin, values.max() + margin)
        if axes is not panels[0]:
            axes.sharex(panels[0])
        axes.set_xlabel(time.label)
    time.set_ticks(panels[0].xaxis, 6)
    figure.align_ylabels()
    group_legend(figure, colours)
    return figure


def subject_curves(tables: Tables, experiment: TimeCourse) -> Figure:
    """Draw the first measure of each recording in a panel of its own, with any cosinor."""
    windows, name = tables["windows"], experiment.measures[0]
    hours, records = middle_hours(windows, experiment), windows["record"].unique()
    shown = records[:: -(-len(records) // _MAX_PANELS)]
    time, colours = _TimeAxis(hours, experiment), group_colours(windows["group"])
    fits = tables["cosinor"][tables["cosinor"]["feature"] == name].set_index("record")
    columns = min(math.ceil(len(shown) / 3), 4)
    rows = math.ceil(len(shown) / columns)
    figure = new_figure(0.6 + (0.55 if rows > 10 else 0.85 if rows > 3 else 1.3) * rows)
    panels = figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False).ravel()
    for axes, record in zip(panels, shown, strict=False):
        table = windows[windows["record"] == record]
        t, colour = hours[table.index].to_numpy(), colours[table["group"].iloc[0]]
        style = {"color": colour, "linewidth": 0.6, "rasterized": len(windows) > _MAX_VECTOR_POINTS}
        _draw_line(axes, t * time.per_hour, table[name].to_numpy(float), **style)
        if record in fits.index:
            fit = fits.loc[record]
            wave = np.cos(2 * np.pi * (t - fit["acrophase_h"]) / experiment.period_hours)
            fitted = MEASURES[name].from_test_scale(fit["mesor"] + fit["amplitude"] * wave)
            axes.plot(t * time.per_hour, fitted, color="black", linewidth=0.8)
        title = record + f" ({table['group'].iloc[0]})" * (len(colours) > 1)
        axes.set_title(shortened(title, 96 // columns), size=SMALL, pad=4)
    for index in range(len(shown), len(panels)):
        panels[index].set_visible(False)
        panels[index - columns].tick_params(labelbottom=True)
    label_measure(panels[0], name, windows[name])
    panels[0].set_ylabel("")
    time.set_ticks(panels[0].xaxis, max(10 // columns, 3))
    if len(shown) < len(records):
        add_note(figure, f"An evenly spaced sample of {len(shown)} of the {len(records):,} records")
    figure.supylabel(capitalised(MEASURES[name].heading))
    figure.supxlabel(time.label)
    return figure


def cosinor_plot(tables: Tables, experiment: TimeCourse) -> Figure:
    """Draw each recording's and each group's amplitude and acrophase in polar panels."""
    fits, means, period = tables["cosinor"], tables["group_cosinor"], experiment.period_hours
    colours = group_colours(tables["windows"]["group"])
    markers, count = group_markers(colours), len(experiment.measures)
    rows, radians = math.ceil(count / 3), 2 * np.pi / period
    figure = new_figure(2.3 * rows, PAGE if count > 1 else COLUMN)
    for index, name in enumerate(experiment.measures, 1):
        axes: Any = figure.add_subplot(rows, min(count, 3), index, projection="polar")
        for group, table in fits[fits["feature"] == name].groupby("group"):
            style = {"marker": markers[group], "alpha": 0.55, "linewidths": 0}
            axes.scatter(
                table["acrophase_h"] * radians, table["amplitude"], 10, colours[group], **style
            )
        for mean in means[means["feature"] == name].itertuples():
            colour, arc = colours[mean.group], np.linspace(mean.acrophase_low, mean.acrophase_high)
            axes.plot(
                [mean.acrophase_h * radians] * 2, [0, mean.amplitude], color=colour, linewidth=1.8
            )
            axes.plot(arc * radians, np.full(len(arc), mean.amplitude), color=colour, linewidth=1.8)
        measure, ticks = MEASURES[name], np.arange(4) * period / 4
        axes.set(theta_zero_location="N", theta_direction=-1, rlabel_position=35, ylim=(0, None))
        axes.set_xticks(ticks * radians, [f"{hour:g} h" for hour in ticks])
        axes.yaxis.set_major_locator(MaxNLocator(3, prune="both"))
        axes.tick_params(pad=-1)
        axes.tick_params(axis="y", labelcolor=GREY)
        axes.grid(color="0.88")
        label = f"ln {measure.label}" if measure.scale == "log" else measure.heading
        axes.set_title(capitalised(label), y=1.1)
    add_note(figure, "Angle: acrophase (h). Radius: amplitude")
    group_legend(figure, colours)
    return figure


def window_map(tables: Tables, experiment: TimeCourse) -> Figure:
    """Draw the distances among each example's windows as a heat map, below its first measure."""
    windows, name = tables["windows"], experiment.measures[0]
    hours = middle_hours(windows, experiment)
    examples = tables["window_distances"].groupby("record", sort=False)
    if not len(examples):
        figure = new_figure(0.2, COLUMN)
        add_note(figure, "No example has two windows that do not overlap")
        figure.subplots().set_axis_off()
        return figure
    columns = min(len(examples), 2)
    rows = math.ceil(len(examples) / columns)
    figure = new_figure(3.7 * rows, COLUMN if columns == 1 else PAGE)
    grid = figure.add_gridspec(2 * rows, columns, height_ratios=[1, 3] * rows)
    for index, (record, pairs) in enumerate(examples):
        row, column = divmod(index, columns)
        table = windows[windows["record"] == record]
        time = _TimeAxis(hours[table.index], experiment)
        x = hours[table.index].to_numpy() * time.per_hour
        starts, places = np.unique(pairs[["start_min", "other_start_min"]], return_inverse=True)
        first, second = places.reshape(-1, 2).T
        matrix = np.full((len(starts),) * 2, np.nan)
        matrix[first, second] = matrix[second, first] = pairs["distance"]
        known = pairs["distance"].dropna()
        low, high = known.quantile([0.02, 0.98]) if len(known) else (0, 1)
        np.fill_diagonal(matrix, np.where(np.isfinite(matrix).any(axis=0), low, np.nan))
        step = (starts[1] - starts[0]) * time.per_hour / 60
        left, right = x[0] - step / 2, x[0] + step * (len(starts) - 0.5)
        axes = figure.add_subplot(grid[2 * row + 1, column])
        colours = colormaps["viridis"].with_extremes(bad="0.85")
        style: Any = {"aspect": "auto", "interpolation": "nearest", "vmin": low, "vmax": high}
        image = axes.imshow(matrix, colours, extent=(left, right, right, left), **style)
        figure.colorbar(image, label=distance_label(experiment.metric), extend="both", aspect=30)
        for axis in (axes.xaxis, axes.yaxis):
            time.set_ticks(axis, 4)
        axes.set(xlabel=time.label, ylabel=time.label)
        above = figure.add_subplot(grid[2 * row, column], sharex=axes)
        _draw_line(above, x, table[name].to_numpy(float), color="black", linewidth=0.6)
        label_measure(above, name, table[name])
        above.set(title=f"Record {shortened(str(record))}", xlim=(left, right))
        above.tick_params(labelbottom=False)
    return figure
