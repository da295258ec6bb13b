"""The figure of cardiac age against true age."""

from matplotlib.figure import Figure

from heartstrings.analyses.cardiac_age.settings import CardiacAge
from heartstrings.plotting.labels import (
    shortened,
)
from heartstrings.plotting.style import (
    GREY,
    Tables,
    group_colours,
    group_legend,
    group_markers,
    new_figure,
)

_ESTIMATES = {"fitted": "fitted", "cross_validated": "cross-validated"}


def scatter(tables: Tables, experiment: CardiacAge) -> Figure:
    """Plot cardiac age against true age, as fitted and as cross-validated."""
    condition = tables["ages"]["condition"].iloc[0]
    ages = tables["ages"][tables["ages"]["condition"] == condition]
    colours, markers = group_colours(ages["group"]), group_markers(ages["group"])
    years = ages[["age", *_ESTIMATES]].to_numpy()
    limits = years.min() - 4, years.max() + 4
    figure = new_figure(3.6)
    for axes, (column, estimate) in zip(figure.subplots(1, 2), _ESTIMATES.items(), strict=True):
        axes.plot(limits, limits, color=GREY, linewidth=0.6)
        for group, rows in ages.groupby("group", sort=False):
            axes.scatter(
                rows["age"], rows[column], 16, colours[group], marker=markers[group], linewidths=0
            )
        title = estimate.capitalize() + (
            f", {shortened(condition)}" if experiment.conditions else ""
        )
        if "accuracy" in tables:
            row = tables["accuracy"].set_index(["condition", "estimate"]).T[condition, estimate]
            r = f"{row['r']:.2f}".replace("-", "−")
            title += f"\nr = {r}, mean absolute error {row['mean_error_years']:.1f} years"
        axes.set(title=title, xlabel="Chronological age (years)", ylabel="Cardiac age (years)")
        axes.set(xlim=limits, ylim=limits, aspect="equal")
    group_legend(figure, colours)
    return figure
