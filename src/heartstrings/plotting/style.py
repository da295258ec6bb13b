"""How every figure looks, and how it is saved."""

import contextlib
import functools
import re
import textwrap
import unicodedata
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import matplotlib as mpl
from cycler import cycler
from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.lines import Line2D
from matplotlib.text import Text

from heartstrings.core.atomic import replacing

# Finding fonts for users' labels, in whatever script they are written.


def choose_fonts(figure: Figure) -> set[str]:
    """Gives each text the fonts that it needs, and returns the characters that none has."""
    undrawn: set[str] = set()
    for text in figure.findobj(Text):
        if text.get_text().isascii():
            continue
        families = {letter: _family_with(letter) for letter in text.get_text() if _has_ink(letter)}
        undrawn |= {letter for letter, family in families.items() if not family}
        needed = filter(None, families.values())
        text.set_fontfamily(list(dict.fromkeys([*text.get_fontfamily(), *needed])))
    return undrawn


def _has_ink(letter: str) -> bool:
    return not letter.isascii() and unicodedata.category(letter) not in ("Cc", "Cf")


@functools.cache
def _family_with(letter: str) -> str | None:
    usual = str(font_manager.findfont(font_manager.FontProperties()))
    return _first_with(letter, [usual]) or _first_with(letter, _installed())


def _first_with(letter: str, paths: Iterable[str]) -> str | None:
    for path in paths:
        if (font := _opened(path)) and font.get_char_index(ord(letter)):
            font_manager.fontManager.addfont(path)
            return str(font.family_name)
    return None


@functools.cache
def _installed() -> list[str]:
    """Looked up anew, since matplotlib's own list misses fonts that came after its first run."""
    return sorted(font_manager.findSystemFonts())


@functools.cache
def _opened(path: str) -> FT2Font | None:
    """None for a font that cannot be drawn with, or that has only placeholders."""
    try:
        font = FT2Font(path)
    except (OSError, RuntimeError):
        return None
    is_placeholder = "lastresort" in font.family_name.lower().replace(" ", "")
    return font if font.scalable and not is_placeholder else None


Tables = Mapping[str, Any]
"""An experiment's finished tables, as `read_table` gives them, by role."""

WIDTH = 7.2
RED, GREY = "#C81E1E", "#6B6B6B"
# Okabe and Ito's colours, which readers with any common colour blindness tell apart.
PALETTE = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#8C7A00")
SLANTED: Any = {"rotation": 30, "ha": "right"}
_TITLE_LETTERS_AN_INCH, _DOTS_AN_INCH = 13, 200
_CONTROL_CHARACTERS = re.compile("[\x00-\x09\x0b-\x1f]")  # an SVG file may not hold them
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
        # `save_figure` tells of these, once for all figures.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def new_figure(height: float, width: float = WIDTH) -> Figure:
    return Figure(figsize=(width, height), layout="constrained")


def shortened(text: str, most: int = 36) -> str:
    text = _CONTROL_CHARACTERS.sub(" ", text)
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


def save_figure(figure: Figure, paths: Sequence[Path], title: str, label: str = "") -> set[str]:
    """The title goes on top, with the label of simulated or stand-in data below it.

    Returns the characters that no font has.
    """
    lines = [title, label[:1].upper() + label[1:]] if label else [title]
    # Matplotlib's own wrapping takes text between two $ for a formula, whatever the style says.
    width = int(figure.get_figwidth() * _TITLE_LETTERS_AN_INCH)
    text = "\n".join(textwrap.fill(line, width) for line in lines)
    figure.suptitle(text, x=0.01, ha="left", fontsize=9.5)
    for one in figure.findobj(Text):
        one.set_text(_CONTROL_CHARACTERS.sub(" ", one.get_text()))
    undrawn = choose_fonts(figure)
    if paths and (engine := figure.get_layout_engine()):
        # One layout serves every format. Saving would draw the whole figure once more to find it.
        figure.set_dpi(_DOTS_AN_INCH)
        engine.execute(figure)
        figure.set_layout_engine(None)
    for path in paths:
        with replacing(path) as partial:
            metadata = {"Date": None} if path.suffix == ".svg" else None
            figure.savefig(partial, dpi=_DOTS_AN_INCH, metadata=metadata)
    return undrawn
