"""The axes of figures that show measures of HRV."""

import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, MaxNLocator

from heartstrings.measures.registry import MEASURES
from heartstrings.plotting.style import SLANTED, shortened


def label_measure(axes: Axes, name: str, values: pd.Series, width: int = 26) -> None:
    """Title the vertical axis, and make it logarithmic if a skewed measure varies tenfold."""
    axes.set_ylabel(textwrap.fill(MEASURES[name].heading, width))
    if MEASURES[name].log_offset == 0 and values.max() > 10 * values.min() > 0:
        axes.set_yscale("log")
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 3)))
        axes.yaxis.set_major_formatter("{x:,g}")
        axes.minorticks_off()
    else:
        axes.yaxis.set_major_locator(MaxNLocator(4))


def label_categories(axes: Axes, names: Sequence[str]) -> None:
    """Name the groups or visits along the horizontal axis of a small panel."""
    is_crowded = len(names) * max(map(len, names)) > 18
    labels = [shortened(name, 16) for name in names]
    axes.set_xticks(range(len(names)), labels, **(SLANTED if is_crowded else {}))
    axes.set_xlim(-0.5, len(names) - 0.5)


def name_rows(axes: Axes, names: Iterable[str]) -> None:
    """Name the rows of a forest plot by their measures, from the top."""
    # Plain text is drawn several times as fast as tick labels.
    place: Any = {"transform": axes.get_yaxis_transform(), "ha": "right", "va": "center"}
    for row, name in enumerate(names := list(names)):
        axes.text(-0.01, row, MEASURES[name].label, size=8, **place)
    axes.set(yticks=[], ylim=(len(names) - 0.5, -0.5))
