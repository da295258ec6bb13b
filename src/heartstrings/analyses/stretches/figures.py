"""Figures of distances between random stretches."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from heartstrings.analyses.stretches.settings import Stretches
from heartstrings.plotting.style import (
    GREY,
    MARKERS,
    PALETTE,
    Tables,
    group_colours,
    group_legend,
    group_markers,
    new_figure,
)


def pairings(tables: Tables, experiment: Stretches) -> Figure:
    """Draw each subject's mean distance within and between the groups, at the longest length."""
    means = tables["means"]
    longest = means["length"].max()
    means = means[means["length"] == longest]
    colours, markers = group_colours(means["group"]), group_markers(means["group"])
    first, second = colours
    figure, panels = _panels(means["distance"].nunique())
    for axes, (distance, rows) in zip(panels, means.groupby("distance", sort=False), strict=True):
        for group, x in ((second, 0), (first, 2)):
            values = rows.loc[rows["group"] == group, ["to_own_group", "to_other_group"]]
            ends = [x, 1 + (x - 1) * 0.07]
            axes.plot(
                ends,
                values.to_numpy().T,
                color=colours[group],
                marker=markers[group],
                ms=3,
                lw=0.5,
                alpha=0.6,
            )
            axes.hlines(values["to_own_group"].mean(), x - 0.2, x + 0.2, "black", zorder=3)
        axes.hlines(rows["to_other_group"].mean(), 0.8, 1.2, "black", zorder=3)
        names = [(second, second), (first, second), (first, first)]
        separator = "–" if max(map(len, colours)) < 8 else "–\n"
        axes.set_xticks(range(3), [separator.join(pair) for pair in names])
        axes.set(title=f"{distance}, N = {longest}", ylabel="Mean distance", xlim=(-0.4, 2.4))
    group_legend(figure, colours)
    return figure


def rules(tables: Tables, experiment: Stretches) -> Figure:
    """Draw the success of the paper's test and of each classifier against the stretches' length."""
    scores = tables["scores"]
    lengths = sorted(set(scores["length"]))
    figure, panels = _panels(scores["distance"].nunique())
    for axes, (distance, rows) in zip(panels, scores.groupby("distance", sort=False), strict=True):
        axes.axhline(50, color=GREY, linestyle=":", linewidth=0.8)
        for number, (rule, line) in enumerate(rows.groupby("rule", sort=False)):
            axes.errorbar(
                line["length"],
                line["mean_pct"],
                line["sd_pct"].fillna(0),
                label=rule,
                color=PALETTE[(number + 2) % len(PALETTE)] if number else "black",
                marker=MARKERS[number],
                markersize=3.5,
                capsize=2,
            )
        axes.set_xscale("log")
        axes.minorticks_off()
        axes.set_xticks(lengths, map(str, lengths))
        lowest = min(40, scores["mean_pct"].min() - 10)
        axes.set(title=distance, xlabel="Intervals in a stretch", ylabel="Success (%)")
        axes.set_ylim(lowest, 104)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=5)
    return figure


def _panels(count: int) -> tuple[Figure, list[Axes]]:
    rows = (count + 1) // 2
    figure = new_figure(0.8 + 2.3 * rows)
    return figure, [figure.add_subplot(rows, min(count, 2), n + 1) for n in range(count)]
