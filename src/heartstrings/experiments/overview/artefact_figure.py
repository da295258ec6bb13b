"""What `beats: clean` removes: each record's share, and a stretch of a few records."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from heartstrings.experiments.overview.quality import MANY_ARTEFACTS
from heartstrings.experiments.overview.settings import Overview
from heartstrings.render.style import GREY, MARKERS, PALETTE, Tables, new_figure, shortened
from heartstrings.segment.artefacts import KINDS

_STYLES: dict[str, Any] = {
    kind: {"color": PALETTE[n % len(PALETTE)], "marker": MARKERS[n % len(MARKERS)]}
    for n, kind in enumerate(KINDS[1:])
}


def artefacts(tables: Tables, experiment: Overview) -> Figure:
    shares = 100 * tables["records"].set_index("record")["artefact_share"]
    examples = tables["artefact_examples"].groupby("record", sort=False)
    count = len(examples) + (len(shares) > 1)
    figure = new_figure(1.1 + 1.4 * count)
    panels = list(figure.subplots(count, squeeze=False)[:, 0])
    if len(shares) > 1:
        _draw_shares(panels.pop(0), shares)
    for axes, (name, rows) in zip(panels, examples, strict=True):
        _draw_stretch(axes, rows)
        axes.set_title(f"{shortened(name)}: {shares[name]:.2g} % of all intervals are artefacts")
    panels[-1].set_xlabel("Minutes from the start")
    kinds = [kind for kind in _STYLES if kind in set(tables["artefact_examples"]["artefact"])]
    handles = [Line2D([], [], linestyle="", markersize=4, **_STYLES[kind]) for kind in kinds]
    figure.legend(
        [Line2D([], [], color="black", linewidth=0.7), *handles],
        ["kept", *(f"removed: {kind}" for kind in kinds)],
        loc="outside lower center",
        ncols=4,
    )
    return figure


def _draw_shares(axes: Axes, shares: pd.Series) -> None:
    ordered = np.sort(shares.to_numpy())[::-1]
    axes.stairs(ordered, np.arange(len(ordered) + 1) + 0.5, fill=True, color=GREY)
    axes.axhline(100 * MANY_ARTEFACTS, color="black", linestyle=":", linewidth=0.8)
    axes.locator_params("x", integer=True)
    axes.set(xlabel="Records, from the most artefacts to the fewest", ylabel="Artefacts (%)")
    axes.set(title="All records. Above the dotted line there is a warning", ylim=(0, None))
    axes.set_xlim(0.5, len(ordered) + 0.5)


def _draw_stretch(axes: Axes, rows: pd.DataFrame) -> None:
    """A gap would flatten all else, so what lies far above is drawn at the upper edge."""
    ms, kinds = rows["rr_ms"].clip(upper=3 * rows["rr_ms"].median()), rows["artefact"]
    axes.plot(rows["minutes"], ms, color="0.85", linewidth=0.5)
    axes.plot(rows["minutes"], ms.where(kinds == ""), ".-", color="black", lw=0.7, markersize=1.5)
    for kind, style in _STYLES.items():
        axes.plot(rows["minutes"], ms.where(kinds == kind), linestyle="", markersize=3, **style)
    axes.set_ylabel("RR (ms)")
    axes.margins(x=0.01)
