"""Fitting texts to a figure of a fixed width. What needs more room is wrapped, and adds height."""

import re
import string
import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.transforms import ScaledTranslation, Transform

from heartstrings.plotting.fonts import choose_fonts
from heartstrings.plotting.labels import shortened

MAX_LETTERED = 12
"""More panels than this are small multiples, which their titles identify."""
_MARGIN = 0.05  # inches
_NOTE = "note"
_UNBROKEN = re.compile(r" (?=%|CI\b|=)|(?<==) |(?<=%) (?=of)")


def shifted(transform: Transform, figure: Any, right: float, up: float) -> Transform:
    """Return a transform shifted by points: plain texts draw faster than annotations."""
    return transform + ScaledTranslation(right / 72, up / 72, figure.dpi_scale_trans)


def add_note(figure: Figure, note: str) -> None:
    """Add a line right below the figure's title, above any earlier notes."""
    figure.text(0, 1, note, label=_NOTE, size=7.5)


def add_legend(figure: Figure, handles: Sequence[Artist], names: Sequence[str]) -> None:
    """Add a legend below a figure, in as few rows as fit."""
    room, columns = figure.get_figwidth() - 2 * _MARGIN, len(names)
    while True:
        # The names are set afterwards, since matplotlib would drop one that starts with _.
        legend = figure.legend(
            handles,
            [" "] * len(names),
            loc="outside lower center",
            ncols=columns,
            borderaxespad=0.2,
        )
        for text, name in zip(legend.texts, names, strict=True):
            text.set_text(name)
            choose_fonts(text)
            _wrap(text, text.get_text(), room - 0.4)
        width, height = _inches(legend)
        if width <= room or columns == 1:
            return _grow(figure, height + _MARGIN)
        legend.remove()
        columns = max(int(columns * room / width), 1)


def label_categories(axes: Axes, names: Sequence[str], positions: Any = None) -> None:
    """Name groups or the like along the horizontal axis: level, wrapped or slanted, as they fit."""
    if positions is None:
        positions = range(len(names))
        axes.set_xlim(-0.5, len(names) - 0.5)
    figure: Any = axes.figure
    span = np.ptp(axes.get_xlim())
    room = _inches(axes)[0] * np.diff(positions).min(initial=span) / span
    letters = max(int(room / 0.06), 1)
    labels = [shortened(name) for name in names]
    lines = [textwrap.wrap(shortened(name, 60), letters, break_long_words=False) for name in names]
    style: Any = {}
    if all(len(label) <= 4 and max(map(len, label), default=0) <= letters for label in lines):
        labels = ["\n".join(label) for label in lines]
    elif room > 0.18:
        style = {"rotation": 45, "ha": "right", "rotation_mode": "anchor"}
    else:
        style = {"rotation": 90}
    axes.set_xticks(positions, labels, **style)
    height = max(_inches(label)[1] for label in axes.get_xticklabels())
    _grow(figure, (height - 0.1) / _place(axes).get_gridspec().ncols)


def letter_panels(figure: Figure) -> None:
    """Set each panel's title flush left, and letter the panels in reading order."""
    panels = [axes for axes in figure.axes if axes.get_visible() and axes.get_subplotspec()]
    panels.sort(key=lambda axes: _place(axes).num1)
    for axes in panels:
        axes.title.set(x=0, ha="left")
    if 1 < len(panels) <= MAX_LETTERED:
        for axes, letter in zip(panels, string.ascii_uppercase, strict=False):
            beside = shifted(axes.title.get_transform(), figure, -8, 0)
            style: Any = {"transform": beside, "ha": "right", "size": 10, "weight": "bold"}
            axes.text(*axes.title.get_position(), letter, **style)


def lay_out(figure: Figure) -> None:
    """Place the heading and the panels, so that no text is clipped or covers another."""
    engine: Any = figure.get_layout_engine()
    heading = _place_heading(figure)
    _grow(figure, heading)
    squares = [
        axes for axes in figure.axes if axes.get_aspect() == 1 and axes.get_adjustable() == "box"
    ]
    labels = {
        label: (axes, side, label.get_text())
        for axes in figure.axes
        for label, side in ((axes.title, 0), (axes.xaxis.label, 0), (axes.yaxis.label, 1))
    }
    # Wrapping a label takes room from its panel, which may make another too long.
    for _ in range(4):
        engine.set(rect=(0, 0, 1, 1 - heading / figure.get_figheight()))
        # The engine misjudges the margins of a square panel, so it lays out the box around it.
        for axes in squares:
            axes.set_aspect("auto")
        engine.execute(figure)
        for axes in squares:
            axes.set_aspect("equal")
            axes.apply_aspect()
        lines = sum(label.get_text().count("\n") for label in labels)
        for label, (axes, side, words) in labels.items():
            _wrap(label, words, _inches(axes)[side] + _MARGIN)
        if sum(label.get_text().count("\n") for label in labels) == lines:
            break
    for axes in figure.axes:
        if axes.name != "polar":
            _thin_ticks(axes.xaxis)
            _thin_ticks(axes.yaxis)


def _place_heading(figure: Figure) -> float:
    """Stack the title and the notes at the top left, and return their height in inches."""
    title = next(text for text in figure.texts if text.get_text() == figure.get_suptitle())
    height = _MARGIN
    for text in [title, *(text for text in figure.texts[::-1] if text.get_label() == _NOTE)]:
        _wrap(text, text.get_text(), figure.get_figwidth() - 3 * _MARGIN)
        place = shifted(figure.transFigure, figure, 72 * _MARGIN, -72 * height)
        text.set(position=(0, 1), transform=place, ha="left", va="top", in_layout=False)
        height += _inches(text)[1] + 0.02
    return height


def _wrap(text: Text, words: str, room: float) -> None:
    """If a text is longer than `room` inches, set it to its words in lines that fit.

    Matplotlib's own wrapping takes text between two $ for a formula, whatever the style says.
    """
    lines = _UNBROKEN.sub("\N{NO-BREAK SPACE}", words).split("\n")
    letters = max(map(len, text.get_text().split("\n")))
    while letters > 10 and (length := _inches(text)[int(text.get_rotation() == 90)]) > room:
        letters = max(min(letters - 1, round(1.1 * letters * room / length)), 10)
        wrapped = "\n".join(textwrap.fill(line, letters) for line in lines)
        text.set_text(wrapped.replace("\N{NO-BREAK SPACE}", " "))


def _thin_ticks(axis: Axis) -> None:
    """Hide each tick label that would cover the one before it. Slanted ones are known to fit."""
    low, high = sorted(axis.get_view_interval())
    last = None
    for label in axis.get_majorticklabels():
        value = label.get_position()[axis.axis_name == "y"]  # type: ignore[attr-defined]
        if low <= value <= high and label.get_text() and label.get_rotation() != 45:
            box = label.get_window_extent()
            if last and box.overlaps(last):
                label.set_visible(False)
            else:
                last = box


def _place(axes: Axes) -> Any:
    return axes.get_subplotspec()


def _inches(artist: Artist) -> Any:
    """Return an artist's width and height."""
    figure: Any = artist.figure
    return artist.get_window_extent().size / figure.dpi


def _grow(figure: Figure, inches: float) -> None:
    figure.set_figheight(figure.get_figheight() + inches)
