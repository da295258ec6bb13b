"""How every figure looks, and how it is saved."""

import contextlib
import textwrap
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import matplotlib as mpl
from cycler import cycler
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from heartstrings.atomic import replacing

Tables = Mapping[str, Any]
"""An experiment's finished tables, as `read_table` gives them, by role."""

WIDTH = 7.2
RED, GREY = "#C81E1E", "#6B6B6B"
# Okabe and Ito's colours, which readers with any common colour blindness tell apart.
PALETTE = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#8C7A00")
SLANTED: Any = {"rotation": 30, "ha": "right"}
_TITLE_LETTERS_AN_INCH = 13
MARKERS = "os^Dv<>PX"
_STYLE: Any = {
    "font.size": 8.5,
    "axes.titlesize": 9,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": cycler(color=PALETTE),
    "legend.frameon": False,
    "lines.linewidth": 1.1,
    "svg.hashsalt": "heartstrings",
    "svg.fonttype": "none",
    "text.parse_math": False,
}


@contextlib.contextmanager
def styled() -> Iterator[None]:
    """Draw and save inside this."""
    with mpl.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def new_figure(height: float, width: float = WIDTH) -> Figure:
    return Figure(figsize=(width, height), layout="constrained")


def shortened(text: str, most: int = 36) -> str:
    return text if len(text) <= most else f"{text[: most // 2]}…{text[1 - most // 2 :]}"


def group_colours(groups: Iterable[str]) -> dict[str, str]:
    """By first appearance."""
    return {name: PALETTE[n % len(PALETTE)] for n, name in enumerate(dict.fromkeys(groups))}


def group_markers(groups: Iterable[str]) -> dict[str, str]:
    return {name: MARKERS[n % len(MARKERS)] for n, name in enumerate(dict.fromkeys(groups))}


def group_legend(figure: Figure, groups: Iterable[str]) -> None:
    colours = group_colours(groups)
    markers = group_markers(colours)
    handles = [Line2D([], [], color=colours[g], marker=markers[g], linestyle="") for g in colours]
    names = [shortened(name) for name in colours]
    columns = min(len(names), 5, 110 // (max(map(len, names)) + 5))
    figure.legend(handles, names, loc="outside lower center", ncols=columns)


def save_figure(figure: Figure, paths: Sequence[Path], title: str, label: str = "") -> None:
    """The title goes on top, with the label of simulated or stand-in data below it."""
    lines = [title, label[:1].upper() + label[1:]] if label else [title]
    # Matplotlib's own wrapping takes text between two $ for a formula, whatever the style says.
    width = int(figure.get_figwidth() * _TITLE_LETTERS_AN_INCH)
    text = "\n".join(textwrap.fill(line, width) for line in lines)
    figure.suptitle(text, x=0.01, ha="left", fontsize=9.5)
    for path in paths:
        with replacing(path) as partial:
            figure.savefig(
                partial, dpi=200, metadata={"Date": None} if path.suffix == ".svg" else None
            )
        # The layout is the slow part, and one pass serves every format.
        figure.set_layout_engine(None)
