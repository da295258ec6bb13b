"""How every figure looks, which fonts it uses, and how it is saved."""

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

Tables = Mapping[str, Any]
"""An experiment's finished tables, as `read_table` gives them, by role."""

WIDTH = 7.2
RED, GREY = "#C81E1E", "#6B6B6B"
# Okabe and Ito's colours, which readers with any common colour blindness tell apart.
PALETTE = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#8C7A00")
MARKERS = "os^Dv<>PX"
SLANTED: Any = {"rotation": 30, "ha": "right"}
_TITLE_LETTERS_PER_INCH, _DPI = 13, 200
_CONTROL_CHARACTERS = re.compile("[\x00-\x09\x0b-\x1f]")  # an SVG file may not hold them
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
    """Apply the style. Figures are both drawn and saved inside this context."""
    with mpl.rc_context(_STYLE), warnings.catch_warnings():
        # `save_figure` returns these characters, for one warning on all figures.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def new_figure(height: float, width: float = WIDTH) -> Figure:
    """Return an empty figure of this size in inches, with constrained layout."""
    return Figure(figsize=(width, height), layout="constrained")


def shortened(text: str, max_length: int = 36) -> str:
    """Cut the middle out of a label that is too long, and blank its control characters."""
    text = _CONTROL_CHARACTERS.sub(" ", text)
    return (
        text
        if len(text) <= max_length
        else f"{text[: max_length // 2]}…{text[1 - max_length // 2 :]}"
    )


def group_colours(groups: Iterable[str]) -> dict[str, str]:
    """Give each group a colour, in order of first appearance."""
    return {name: PALETTE[n % len(PALETTE)] for n, name in enumerate(dict.fromkeys(groups))}


def group_markers(groups: Iterable[str]) -> dict[str, str]:
    """Give each group a marker, in order of first appearance."""
    return {name: MARKERS[n % len(MARKERS)] for n, name in enumerate(dict.fromkeys(groups))}


def group_legend(figure: Figure, groups: Iterable[str]) -> None:
    """Add a legend of the groups' colours and markers below a figure."""
    colours = group_colours(groups)
    markers = group_markers(colours)
    handles = [Line2D([], [], color=colours[g], marker=markers[g], linestyle="") for g in colours]
    names = [shortened(name) for name in colours]
    columns = min(len(names), 5, 110 // (max(map(len, names)) + 5))
    figure.legend(handles, names, loc="outside lower center", ncols=columns)


def save_figure(figure: Figure, paths: Sequence[Path], title: str, label: str = "") -> set[str]:
    """Save a figure to each path, and return the characters that no font has.

    The title goes on top, with the label of simulated or stand-in data below it.
    """
    lines = [title, label[:1].upper() + label[1:]] if label else [title]
    # Matplotlib's own wrapping takes text between two $ for a formula, whatever the style says.
    width = int(figure.get_figwidth() * _TITLE_LETTERS_PER_INCH)
    text = "\n".join(textwrap.fill(line, width) for line in lines)
    figure.suptitle(text, x=0.01, ha="left", fontsize=9.5)
    for artist in figure.findobj(Text):
        artist.set_text(_CONTROL_CHARACTERS.sub(" ", artist.get_text()))
    undrawn = _choose_fonts(figure)
    if paths and (engine := figure.get_layout_engine()):
        # One layout serves every format. Saving would draw the whole figure once more to find it.
        figure.set_dpi(_DPI)
        engine.execute(figure)
        figure.set_layout_engine(None)
    for path in paths:
        with replacing(path) as partial:
            metadata = {"Date": None} if path.suffix == ".svg" else None
            figure.savefig(partial, dpi=_DPI, metadata=metadata)
    return undrawn


# Finding fonts for users' labels, in whatever script they are written.


def _choose_fonts(figure: Figure) -> set[str]:
    """Give each text the fonts that it needs, and return the characters that none has."""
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
    default = str(font_manager.findfont(font_manager.FontProperties()))
    return _first_family_with(letter, [default]) or _first_family_with(letter, _installed())


def _first_family_with(letter: str, paths: Iterable[str]) -> str | None:
    for path in paths:
        if (font := _open_font(path)) and font.get_char_index(ord(letter)):
            font_manager.fontManager.addfont(path)
            return str(font.family_name)
    return None


@functools.cache
def _installed() -> list[str]:
    """List the system's fonts. Matplotlib's own list misses any added after its first run."""
    return sorted(font_manager.findSystemFonts())


@functools.cache
def _open_font(path: str) -> FT2Font | None:
    """Open a font, or return None if it cannot be drawn with or has only placeholders."""
    try:
        font = FT2Font(path)
    except (OSError, RuntimeError):
        return None
    is_placeholder = "lastresort" in font.family_name.lower().replace(" ", "")
    return font if font.scalable and not is_placeholder else None
