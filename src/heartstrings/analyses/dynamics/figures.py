"""Figures of tachograms, recurrence, spectra and their change with age."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from heartstrings.analyses.dynamics.settings import Dynamics
from heartstrings.measures.settings import BANDS
from heartstrings.plotting.labels import (
    shortened,
)
from heartstrings.plotting.layout import label_categories
from heartstrings.plotting.style import (
    GREY,
    SMALL,
    Tables,
    group_colours,
    group_legend,
    group_markers,
    new_figure,
)

_MAX_VECTOR_POINTS = 2000
_AGEING_LABELS = {
    "sd_ms": "SD of RR intervals (ms)",
    "pc1_pct": "Variance explained by PC1 (%)",
    "det_pct": "Determinism, DET (%)",
}


def tachograms(tables: Tables, experiment: Dynamics) -> Figure:
    """Draw the examples' intervals, on scales of equal height."""
    examples = list(_examples(tables, "series"))
    figure = new_figure(0.3 + 1.45 * len(examples))
    panels = figure.subplots(len(examples), sharex=True, squeeze=False)[:, 0]
    half_height = 0.55 * max(np.ptp(rows["rr_ms"]) for *_, rows in examples)
    for axes, (title, colour, measures, rows) in zip(panels, examples, strict=True):
        axes.plot(rows["beat"], rows["rr_ms"], color=colour, linewidth=0.7)
        middle = (rows["rr_ms"].min() + rows["rr_ms"].max()) / 2
        axes.set(title=f"{title}: SD {measures['sd_ms']:.0f} ms", ylabel="RR interval (ms)")
        axes.set_ylim(middle - half_height, middle + half_height)
        axes.margins(x=0.01)
    panels[-1].set_xlabel("Beat number")
    return figure


def recurrence(tables: Tables, experiment: Dynamics) -> Figure:
    """Draw each example's recurrence plot beside that of its shuffled surrogate."""
    examples, piece = list(_examples(tables, "lines")), experiment.piece or np.inf
    figure = new_figure(3.5 * len(examples))
    panels = figure.subplots(len(examples), 2, squeeze=False)
    for pair, (title, _, measures, rows) in zip(panels, examples, strict=True):
        for axes, series, prefix in zip(
            pair, ("original", "shuffled"), ("", "shuffled_"), strict=True
        ):
            plot = _recurrence_matrix(rows[rows["series"] == series])
            axes.imshow(plot, cmap="binary", origin="lower", vmin=0, vmax=1)
            rec, det = measures[f"{prefix}rec_pct"], measures[f"{prefix}det_pct"]
            scores = f"REC {rec:.2f} %" + ("" if np.isnan(det) else f", DET {det:.1f} %")
            is_in_pieces = (tables["series"]["record"] == measures.name).sum() > piece
            scores += ", over all pieces" if is_in_pieces else ""
            axes.set_title(f"{title}{', shuffled surrogate' if prefix else ''}\n{scores}")
            label = "Beat number" + " in the first piece" * int(is_in_pieces)
            axes.set(xlabel=label, ylabel=label)
            axes.spines[:].set_visible(True)
    return figure


def spectrum(tables: Tables, experiment: Dynamics) -> Figure:
    """Draw each example's Poincaré plot and its power spectral density."""
    examples = list(_examples(tables, "series"))
    figure = new_figure(2.3 * len(examples))
    panels = figure.subplots(len(examples), 2, squeeze=False, width_ratios=[1, 1.9])
    intervals, densities = tables["series"]["rr_ms"], tables["density"]
    limits = intervals.min() - 20, intervals.max() + 20
    top = max(densities["ms2_per_hz"].max(), 1)
    for (left, right), (title, colour, measures, rows) in zip(panels, examples, strict=True):
        left.plot(limits, limits, color=GREY, linewidth=0.5)
        left.plot(
            rows["rr_ms"],
            rows["next_ms"],
            ".",
            color=colour,
            ms=2.5,
            alpha=0.6,
            rasterized=len(rows) > _MAX_VECTOR_POINTS,
        )
        left.set(
            title=title,
            xlabel="RR interval (ms)",
            ylabel="Next RR interval (ms)",
            xlim=limits,
            ylim=limits,
        )
        left.set_aspect("equal")
        density = densities[densities["record"] == measures.name]
        right.semilogy(density["hz"], density["ms2_per_hz"], color=colour, linewidth=0.7)
        for number, (band, (low, high)) in enumerate(experiment.band_ranges.items()):
            right.axvspan(low, high, color=GREY, alpha=0.06 if number % 2 else 0.16, linewidth=0)
            middle = max((low + high) / 2, experiment.frequency_bands[-1] / 20)  # clear of the axis
            right.text(middle, 2.5 * top, band.upper(), ha="center", size=SMALL)
        right.yaxis.set_major_formatter("{x:,.10g}")
        powers = (f"{band.upper()} {_power_text(measures[f'{band}_ms2'])}" for band in BANDS)
        right.set(title=f"{', '.join(powers)} ms²", xlabel="Frequency (Hz)")
        right.set_xlim(0, 1.25 * experiment.frequency_bands[-1])
        right.set(ylabel="Power spectral density (ms²/Hz)", ylim=(top / 1e5, 8 * top))
    return figure


def _power_text(ms2: float) -> str:
    return f"{ms2:.0f}" if ms2 >= 10 else f"{ms2:.2g}"


def ageing(tables: Tables, experiment: Dynamics) -> Figure:
    """Plot three measures against age, or by group if an age is missing."""
    measures = tables["measures"]
    colours, markers = group_colours(measures["group"]), group_markers(measures["group"])
    has_ages = measures["age"].notna().all()
    correlations = tables["age"].set_index("measure") if has_ages and "age" in tables else None
    figure = new_figure(2.6)
    for axes, (name, label) in zip(figure.subplots(1, 3), _AGEING_LABELS.items(), strict=True):
        for index, (group, rows) in enumerate(measures.groupby("group", sort=False)):
            x = rows["age"] if has_ages else index + np.linspace(-0.2, 0.2, len(rows) + 2)[1:-1]
            axes.scatter(x, rows[name], 12, colours[group], marker=markers[group], linewidths=0)
        axes.set_ylabel(label)
        if has_ages:
            axes.set_xlabel("Age (years)")
        else:
            label_categories(axes, list(colours))
        if correlations is not None and name in correlations.index:
            r, within = correlations.loc[name, ["r", "r_within_clusters"]]
            lines = {f"r = {r:.2f}": r, f"within age clusters, r = {within:.2f}": within}
            title = "\n".join(line for line, value in lines.items() if not np.isnan(value))
            axes.set_title(title.replace("-", "−"))
    group_legend(figure, colours)
    return figure


def _examples(tables: Tables, role: str) -> Iterator[tuple[str, str, Any, Any]]:
    """Yield each example's title, colour, measures, and rows of the table."""
    measures = tables["measures"].set_index("record")
    colours = group_colours(measures["group"])
    for record, rows in tables[role].groupby("record", sort=False):
        example = measures.loc[record]
        details = [shortened(example["group"])] if len(colours) > 1 else []
        details += [] if np.isnan(example["age"]) else [f"{example['age']:g} years"]
        title = f"Record {shortened(record)}" + f" ({', '.join(details)})" * bool(details)
        yield title, colours[example["group"]], example, rows


def _recurrence_matrix(lines: Any) -> Any:
    plot = np.eye(lines["rows"].iloc[0], dtype=np.uint8)
    for row, column, length in lines[["row", "column", "length"]].to_numpy():
        steps = np.arange(length)
        plot[row + steps, column + steps] = 1
    return plot | plot.T
