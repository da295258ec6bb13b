"""How every figure looks, and how it is saved.

A figure is drawn at its printed size: one column of a journal wide, or two. No text is smaller
than `SMALL` points. Its height follows from what it holds.
"""

import contextlib
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import matplotlib as mpl
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from heartstrings.core.atomic import replacing
from heartstrings.plotting.fonts import choose_fonts
from heartstrings.plotting.labels import capitalised, shortened
from heartstrings.plotting.layout import add_legend, add_note, lay_out, letter_panels

Tables = Mapping[str, Any]
"""An experiment's finished tables, as `read_table` gives them, by role."""

COLUMN, PAGE = 89 / 25.4, 183 / 25.4
"""The two widths of figures, in inches."""
SMALL = 7
RED, GREY = "#C81E1E", "#6B6B6B"
# Okabe and Ito's colours, which readers with any common colour blindness can distinguish.
PALETTE = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#8C7A00")
MARKERS = "os^Dv<>PX"
_DPI = 300
# No file holds a date. The PNG's lighter compression saves a tenth of the time of drawing.
_FORMATS: Any = {
    ".png": {"pil_kwargs": {"compress_level": 3}},
    ".svg": {"metadata": {"Date": None}},
    ".pdf": {"metadata": {"CreationDate": None}},
}
_STYLE: Any = {
    # Journals ask for Arial. Liberation Sans has the same widths, and matplotlib brings the last.
    "font.sans-serif": ["Arial", "Liberation Sans", "DejaVu Sans"],
    "font.size": 8,
    **dict.fromkeys(("axes.titlesize", "figure.labelsize"), 8),
    **dict.fromkeys(("xtick.labelsize", "ytick.labelsize", "legend.fontsize"), SMALL),
    **dict.fromkeys(("axes.linewidth", "xtick.major.width", "ytick.major.width"), 0.6),
    **dict.fromkeys(("xtick.major.size", "ytick.major.size"), 2.5),
    **dict.fromkeys(("xtick.major.pad", "ytick.major.pad"), 2),
    "axes.titley": 1,  # a given height spares a search among the texts below a title
    "axes.formatter.useoffset": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": cycler(color=PALETTE),
    "legend.frameon": False,
    "legend.handletextpad": 0.4,
    "legend.handlelength": 1.6,
    "legend.columnspacing": 1.2,
    "lines.linewidth": 1,
    "lines.markersize": 4.5,
    "pdf.fonttype": 42,
    "ps.fonttype": 42,
    "savefig.dpi": _DPI,
    "svg.hashsalt": "heartstrings",
    "svg.fonttype": "none",
    "text.hinting": "no_hinting",  # so that a text is equally wide in every format
    "text.parse_math": False,
}


@contextlib.contextmanager
def styled() -> Iterator[None]:
    """Apply the style. Figures are drawn inside this context."""
    with mpl.rc_context(_STYLE), warnings.catch_warnings():
        # `save_figure` returns these characters, for one warning on all figures.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


class _StyledFigure(Figure):
    """A figure that keeps its fonts, and its text as text, when a Python user saves it."""

    def savefig(self, *args: Any, **kwargs: Any) -> None:
        with styled():
            super().savefig(*args, **kwargs)


def new_figure(height: float, width: float = PAGE) -> Figure:
    """Return an empty figure of this size in inches. Its heading and legend add to the height."""
    return _StyledFigure(figsize=(width, height), layout="constrained")


def new_panels(count: int, columns: int, row_height: float) -> tuple[Figure, list[Axes]]:
    """Return a figure with its panels in rows. A single panel is one column wide."""
    rows = -(-count // columns)
    figure = new_figure(row_height * rows, COLUMN if count == 1 else PAGE)
    grid = figure.add_gridspec(rows, min(count, columns))
    return figure, [figure.add_subplot(grid[index]) for index in range(count)]


def group_colours(groups: Iterable[str]) -> dict[str, str]:
    """Give each group a colour, in order of first appearance."""
    return {name: PALETTE[n % len(PALETTE)] for n, name in enumerate(dict.fromkeys(groups))}


def group_markers(groups: Iterable[str]) -> dict[str, str]:
    """Give each group a marker, in order of first appearance."""
    return {name: MARKERS[n % len(MARKERS)] for n, name in enumerate(dict.fromkeys(groups))}


def group_legend(figure: Figure, groups: Iterable[str]) -> None:
    """Add a legend of the groups' colours and markers below a figure, if there are several."""
    colours = group_colours(groups)
    markers = group_markers(colours)
    handles = [Line2D([], [], color=colours[g], marker=markers[g], linestyle="") for g in colours]
    if len(handles) > 1:
        add_legend(figure, handles, [shortened(name, 60) for name in colours])


def save_figure(
    figure: Figure, paths: Sequence[Path], title: str, notes: Sequence[str] = ()
) -> set[str]:
    """Finish a figure and save it to each path. Return the characters that no font has.

    The title goes on top, and below it the notes, such as the label of simulated data.
    """
    figure.suptitle(title, size=9, weight="bold")
    for note in filter(None, reversed(notes)):
        add_note(figure, capitalised(note))
    letter_panels(figure)
    undrawn = choose_fonts(figure)
    lay_out(figure)
    if paths:
        # One layout serves every format. Saving would draw the whole figure once more to find it.
        figure.set_layout_engine(None)
    for path in paths:
        with replacing(path) as partial:
            figure.savefig(partial, **_FORMATS[path.suffix])
    return undrawn
