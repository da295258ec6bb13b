"""The figures of the kind `overview`: ECG strips, heart rate through time, and artefacts."""

import math
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from heartstrings.analyses.overview.settings import Overview
from heartstrings.analyses.quality import MANY_ARTEFACTS
from heartstrings.plotting.labels import (
    capitalised,
    shortened,
)
from heartstrings.plotting.layout import add_legend, add_note
from heartstrings.plotting.style import (
    GREY,
    MARKERS,
    PALETTE,
    SMALL,
    Tables,
    new_figure,
)
from heartstrings.preprocess.artefact_rules import ARTEFACT_TYPES

_MAX_ROWS, _SHORT_NAME = 20, 8
_WIDTH, _HEIGHT = 0.92, 0.7
_WINDOW_COLOURS = (PALETTE[4], PALETTE[5], PALETTE[2], PALETTE[3])
_UNUSED = "0.85"
_BEAT_STYLES: dict[str, Any] = {
    "N": {"color": PALETTE[0], "marker": "o", "markersize": 3.5, "linestyle": ""},
    "Q": {"color": PALETTE[1], "marker": "v", "markersize": 5, "linestyle": ""},
}
_STYLES: dict[str, Any] = {
    kind: {"color": PALETTE[n % len(PALETTE)], "marker": MARKERS[n % len(MARKERS)]}
    for n, kind in enumerate(ARTEFACT_TYPES[1:])
}


def ecg(tables: Tables, experiment: Overview) -> Figure:
    """Draw each ECG strip with its beats, and shade what is not used."""
    strips = tables["ecg_strips"].groupby(["strip", "record"], sort=False)
    figure = new_figure(0.4 + 1.15 * len(strips))
    panels = figure.subplots(len(strips), squeeze=False, sharex=True)[:, 0]
    for axes, ((which, name), rows) in zip(panels, strips, strict=True):
        seconds, (channel, start) = rows["offset_s"], rows[["channel", "start_s"]].iloc[0]
        is_gap = rows["usable"] == "no"
        axes.fill_between(seconds, -0.05, 1.25, is_gap, color=_UNUSED, linewidth=0)
        axes.plot(seconds, rows["voltage"], color="black", linewidth=0.6)
        for label, style in _BEAT_STYLES.items():
            beats = seconds[rows["label"] == label]
            axes.plot(beats, np.full(len(beats), 1.14), **style)
        source = f"record {shortened(name)}, channel {shortened(channel, 20)}"
        time = f"{start // 3600}:{start // 60 % 60:02d}:{start % 60:02d}"
        axes.set_title(f"{which.capitalize()}: {source}, {time} after the start")
        axes.set(ylim=(-0.05, 1.25), yticks=[], ylabel="ECG (scaled)")
        axes.margins(x=0)
    panels[-1].set_xlabel("Time (s)")
    handles = [*(Line2D([], [], **style) for style in _BEAT_STYLES.values()), Patch(color=_UNUSED)]
    add_legend(figure, handles, ["Normal beat", "Beat of other morphology", "Excluded"])
    return figure


def heart_rate(tables: Tables, experiment: Overview) -> Figure:
    """Draw the heart rate through each recording, as small panels on one set of axes."""
    records = tables["records"]
    most_columns = 8 if records["record"].str.len().max() <= _SHORT_NAME else 5
    evenly = np.linspace(0, len(records) - 1, _MAX_ROWS * most_columns)
    shown = records.iloc[np.unique(evenly.round().astype(int))]
    series = tables["heart_rate_series"].groupby("record")
    columns = min(math.ceil(math.sqrt(len(shown) / 2)), most_columns)
    rows = math.ceil(len(shown) / columns)
    figure = new_figure(0.5 + rows * min(3.4 / max(columns, 3), 8.6 / rows))
    axes = figure.subplots()
    rates = tables["heart_rate_series"]["heart_rate"].dropna()
    slowest, fastest = (
        (10 * (rates.min() // 10), 10 * (rates.max() // 10 + 1)) if len(rates) else (40, 160)
    )
    colours = {name: _WINDOW_COLOURS[n % 4] for n, name in enumerate(experiment.windows)}
    lines, boxes, fills, marked = [], [], [], set()

    for panel, (_, record) in enumerate(shown.iterrows()):
        left, bottom = panel % columns, -(panel // columns)
        label = shortened(record["record"], max(110 // columns - 7, _SHORT_NAME))
        title = f"{label}, {_duration(record['hours'])}"
        axes.text(left, bottom + _HEIGHT + 0.01, title, size=SMALL, va="bottom")
        if record["record"] not in series.groups:
            continue
        curve = series.get_group(record["record"])
        first, last = curve["hours"].min(), curve["hours"].min() + record["hours"]
        x = left + _WIDTH * (curve["hours"] - first) / (last - first)
        lines.append(
            np.column_stack(
                [x, bottom + _HEIGHT * (curve["heart_rate"] - slowest) / (fastest - slowest)]
            )
        )
        windows = {"": (first, last)} | {
            n: (record[f"{n}_from_h"], record[f"{n}_to_h"]) for n in colours
        }
        for name, hours in windows.items():
            if not np.isnan(hours[0]):
                start, end = left + _WIDTH * np.clip(
                    (np.array(hours) - first) / (last - first), 0, 1
                )
                boxes.append(
                    [
                        (start, bottom),
                        (end, bottom),
                        (end, bottom + _HEIGHT),
                        (start, bottom + _HEIGHT),
                    ]
                )
                fills.append(colours.get(name, "0.88"))
                marked.add(name)
    axes.add_collection(PolyCollection(boxes, facecolors=fills, alpha=0.45, linewidths=0))
    axes.add_collection(
        LineCollection(lines, colors="black", linewidths=0.5 if columns > 5 else 0.8)
    )
    axes.set(xlim=(0, columns - 1 + _WIDTH), ylim=(0.95 - rows, 1))
    _label_axes(axes, rows, columns, slowest, fastest)
    if len(shown) < len(records):
        add_note(figure, f"An evenly spaced sample of {len(shown)} of the {len(records):,} records")
    if names := [name for name in colours if name in marked]:
        patches = [Patch(color=colours[name], alpha=0.45) for name in names]
        add_legend(figure, patches, [capitalised(shortened(name)) for name in names])
    return figure


def _label_axes(axes: Axes, rows: int, columns: int, slowest: float, fastest: float) -> None:
    """Put a scale of rates beside each row of panels, and one of time below each column."""
    heights = {0: f"{slowest:g}", _HEIGHT: f"{fastest:g}"}
    widths = {0: "0", _WIDTH / 2: "50"} | ({_WIDTH: "100"} if columns <= 4 else {})
    up = [height - row for row in range(rows) for height in heights]
    across = [column + width for column in range(columns) for width in widths]
    axes.set_yticks(up, [*heights.values()] * rows)
    axes.set_xticks(across, [*widths.values()] * columns)
    axes.set(xlabel="Time (% of each recording)", ylabel="Heart rate (bpm)")


def _duration(hours: float) -> str:
    return f"{hours:.0f} h" if hours >= 1.5 else f"{60 * hours:.0f} min"


def artefacts(tables: Tables, experiment: Overview) -> Figure:
    """Draw each record's percentage of artefacts, and those in a stretch of a few records."""
    percentages = 100 * tables["records"].set_index("record")["artefact_share"]
    examples = tables["artefact_examples"].groupby("record", sort=False)
    count = len(examples) + (len(percentages) > 1)
    figure = new_figure(0.2 + 1.4 * count)
    panels = list(figure.subplots(count, squeeze=False)[:, 0])
    if len(percentages) > 1:
        _draw_percentages(panels.pop(0), percentages)
    for axes, (name, rows) in zip(panels, examples, strict=True):
        _draw_stretch(axes, rows)
        axes.set_title(f"Record {shortened(name)}: {percentages[name]:.2g} % artefacts overall")
    kinds = [kind for kind in _STYLES if kind in set(tables["artefact_examples"]["artefact"])]
    handles = [Line2D([], [], linestyle="", markersize=4, **_STYLES[kind]) for kind in kinds]
    names = ["Retained", *(f"Excluded: {kind}" for kind in kinds)]
    add_legend(figure, [Line2D([], [], color="black", linewidth=0.7), *handles], names)
    return figure


def _draw_percentages(axes: Axes, percentages: pd.Series) -> None:
    ordered = np.sort(percentages.to_numpy())[::-1]
    axes.stairs(ordered, np.arange(len(ordered) + 1) + 0.5, fill=True, color=GREY)
    axes.axhline(100 * MANY_ARTEFACTS, color="black", linestyle=":", linewidth=0.8)
    axes.locator_params("x", integer=True)
    axes.set(xlabel="Records, ranked by percentage of artefacts", ylabel="Artefacts (%)")
    axes.set(title="All records", ylim=(0, None))
    axes.set_xlim(0.5, len(ordered) + 0.5)


def _draw_stretch(axes: Axes, rows: pd.DataFrame) -> None:
    """Draw a stretch's intervals. Very long ones are clipped, lest a gap flatten all else."""
    ms, kinds = rows["rr_ms"].clip(upper=3 * rows["rr_ms"].median()), rows["artefact"]
    axes.plot(rows["minutes"], ms, color="0.85", linewidth=0.5)
    axes.plot(rows["minutes"], ms.where(kinds == ""), ".-", color="black", lw=0.7, markersize=1.5)
    for kind, style in _STYLES.items():
        axes.plot(rows["minutes"], ms.where(kinds == kind), linestyle="", markersize=3, **style)
    axes.set(xlabel="Time from the start (min)", ylabel="RR interval (ms)", xmargin=0.01)
