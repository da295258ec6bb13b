"""The axes of figures that show measures of HRV."""

from collections.abc import Iterable
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator

from heartstrings.measures.registry import MEASURES
from heartstrings.plotting.labels import capitalised
from heartstrings.plotting.layout import shifted
from heartstrings.plotting.style import GREY, SMALL, new_panels

DRAWN_MEASURES = 6
"""The number of leading measures that get a panel."""


def measure_panels(count: int, categories: int) -> tuple[Figure, list[Axes]]:
    """Return a figure with a panel for each measure, wide enough to name each category."""
    return new_panels(count, 3 if categories <= 12 else 2 if categories <= 24 else 1, 2)


def label_measure(axes: Axes, name: str, values: pd.Series) -> None:
    """Title the vertical axis, and make it logarithmic if a skewed measure varies tenfold."""
    axes.set_ylabel(capitalised(MEASURES[name].heading))
    if values.isna().all():
        axes.set_yticks([])
        axes.text(0.5, 0.5, "No values", transform=axes.transAxes, ha="center", color=GREY)
    elif MEASURES[name].log_offset == 0 and values.max() > 10 * values.min() > 0:
        axes.set_yscale("log")
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 3)))
        axes.yaxis.set_major_formatter("{x:,.10g}")
        axes.minorticks_off()
    else:
        axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 2.5, 5, 10], min_n_ticks=3))


def name_rows(axes: Axes, names: Iterable[str]) -> None:
    """Name the rows of a forest plot, from the top."""
    # Plain text is drawn several times as fast as tick labels.
    beside = shifted(axes.get_yaxis_transform(), axes.figure, -3, 0)
    place: Any = {"transform": beside, "ha": "right", "va": "center", "ma": "right"}
    for row, name in enumerate(names := list(names)):
        axes.text(0, row, name, size=SMALL, **place)
    axes.set(yticks=[], ylim=(max(len(names), 1) - 0.5, -0.5))


def name_measures(axes: Axes, names: Iterable[str]) -> None:
    """Name the rows of a forest plot by their measures."""
    name_rows(axes, (capitalised(MEASURES[name].label) for name in names))
