"""Figures of distances between random stretches."""

from matplotlib.figure import Figure

from heartstrings.analyses.stretches.settings import Stretches
from heartstrings.plotting.labels import capitalised, shortened
from heartstrings.plotting.layout import add_legend, add_note, label_categories
from heartstrings.plotting.style import (
    GREY,
    MARKERS,
    PALETTE,
    Tables,
    group_colours,
    group_legend,
    group_markers,
    new_panels,
)


def pairings(tables: Tables, experiment: Stretches) -> Figure:
    """Draw each subject's mean distance within and between the groups, at the longest length."""
    means = tables["means"]
    longest = means["length"].max()
    means = means[means["length"] == longest]
    colours, markers = group_colours(means["group"]), group_markers(means["group"])
    first, second = colours
    figure, panels = new_panels(means["distance"].nunique(), 3, 2.2)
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
        within = [f"Within {shortened(group, 20)}" for group in (second, first)]
        label_categories(axes, [within[0], "Between groups", within[1]])
        axes.set(title=distance, ylabel="Mean distance")
    add_note(figure, f"Stretches of {longest:,} intervals")
    group_legend(figure, colours)
    return figure


def rules(tables: Tables, experiment: Stretches) -> Figure:
    """Draw the success of the paper's test and of each classifier against the stretches' length."""
    scores = tables["scores"]
    lengths = sorted(set(scores["length"]))
    figure, panels = new_panels(scores["distance"].nunique(), 3, 2.2)
    for axes, (distance, rows) in zip(panels, scores.groupby("distance", sort=False), strict=True):
        axes.axhline(50, color=GREY, linestyle=":", linewidth=0.8)
        for number, (rule, line) in enumerate(rows.groupby("rule", sort=False)):
            axes.errorbar(
                line["length"],
                line["mean_pct"],
                line["sd_pct"].fillna(0),
                label=capitalised(rule.replace("'s test", "'s criterion")),
                color=PALETTE[(number + 2) % len(PALETTE)] if number else "black",
                marker=MARKERS[number],
                markersize=3.5,
                capsize=2,
            )
        axes.set_xscale("log")
        axes.minorticks_off()
        axes.set_xticks(lengths, map(str, lengths))
        lowest = min(40, scores["mean_pct"].min() - 10)
        axes.set(title=distance, xlabel="Stretch length (intervals)", ylabel="Success rate (%)")
        axes.set_ylim(lowest, 104)
    add_legend(figure, *panels[0].get_legend_handles_labels())
    return figure
