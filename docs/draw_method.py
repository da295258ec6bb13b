"""Draw the README's picture of the method. The intervals are made up; the library does the rest.

Usage: python docs/draw_method.py
"""

from itertools import pairwise
from pathlib import Path

import numpy as np
from matplotlib.patches import Rectangle

from heartstrings import complexity, distance
from heartstrings.plotting.style import GREY, PALETTE, new_figure, styled

PICTURE = Path(__file__).with_name("figures") / "method.png"
INTERVALS = {
    "A": "800 840 880 850 810 845 885 855 815 790 835 875 845 805 850 890 860 820 795 830 800",
    "B": "760 725 765 800 770 735 715 750 790 765 730 770 805 775 740 720 760 795 770 735 745",
    "C": "820 835 850 865 830 855 825 850 820 845 825 805 825 845 870 850 830 815 795 780 805",
}
NAMES = {"A": "Recording A", "B": "B, with a rhythm like A's", "C": "C, with another rhythm"}
STEPS = (
    "1. RR intervals, in ms (made up for this picture)",
    "2. Each step becomes a symbol: 0 for a rise, 1 for a fall",
    "3. The string is cut into phrases. Each ends as soon as it is a pattern not seen before",
    "4. B and C are read again after A. The fewer new phrases they need, the nearer they are to A",
)
RISE, FALL, SHADES = PALETTE[0], PALETTE[1], ("#FFE9A8", "#D5E8D4")


def coded(intervals):
    return "".join("0" if step > 0 else "1" for step in np.diff(intervals))


def phrase_starts(string, before=""):
    """A phrase starts wherever one more symbol raises the count."""
    counts = [complexity(before) if before else 0]
    counts += [complexity(before + string[: end + 1]) for end in range(len(string))]
    return np.flatnonzero(np.diff(counts)).tolist()


def draw_intervals(axes, name, intervals):
    for beat, (first, second) in enumerate(pairwise(intervals)):
        axes.plot([beat, beat + 1], [first, second], color=RISE if second > first else FALL, lw=1.8)
    axes.plot(intervals, "o", color="black", markersize=2.5)
    axes.set(xlabel="Beat", ylim=(700, 900), xticks=range(0, len(intervals), 5))
    axes.set_title(NAMES[name], loc="center")


def draw_string(axes, string, starts=(), note=""):
    for number, (start, end) in enumerate(pairwise([*starts, len(string)])):
        shade = SHADES[number % 2]
        axes.add_patch(Rectangle((start, 0.55), end - start, 0.42, fc=shade, ec=GREY, lw=0.8))
    for place, symbol in enumerate(string):
        colour = RISE if symbol == "0" else FALL
        height = 0.75 if note else 0.5
        axes.text(place + 0.5, height, symbol, color=colour, ha="center", va="center", weight=700)
    axes.text(len(string) / 2, 0.42, note, ha="center", va="top")
    axes.set_axis_off()


def draw():
    intervals = {name: np.array(text.split(), int) for name, text in INTERVALS.items()}
    strings = {name: coded(own) for name, own in intervals.items()}
    figure = new_figure(4.9, width=8.2)
    rows = figure.subfigures(4, height_ratios=(3.6, 1, 1.45, 1.75))
    panels = [row.subplots(1, 3, sharey=True) for row in rows]
    for row, step in zip(rows, STEPS, strict=True):
        row.suptitle(step, x=0.005, ha="left", weight=700, size=9.5)
    for (name, string), column in zip(strings.items(), zip(*panels, strict=True), strict=True):
        draw_intervals(column[0], name, intervals[name])
        draw_string(column[1], string)
        draw_string(column[2], string, phrase_starts(string), f"{complexity(string)} phrases")
        if name == "A":
            note = "The distance also counts A's new\nphrases after the other recording."
            column[3].text(len(string) / 2, 0.6, note, ha="center", va="center", color=GREY)
            column[3].set_axis_off()
        else:
            new = phrase_starts(string, before=strings["A"])
            note = f"{len(new)} new phrases\nDistance from A: {distance(strings['A'], string):.2f}"
            draw_string(column[3], string, new, note)
        for axes in column:
            axes.set_xlim(-0.5, len(string) + 0.5)
    return figure


if __name__ == "__main__":
    with styled():
        draw().savefig(PICTURE, dpi=150, metadata={"Software": None})
