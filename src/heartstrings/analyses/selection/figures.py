"""The figures of the kind `selection`."""

from matplotlib.figure import Figure

from heartstrings.analyses.selection.settings import ModelSelection
from heartstrings.plotting.figures import accuracy_figure, comparators_figure, pcoa_figure
from heartstrings.plotting.labels import (
    distance_label,
)
from heartstrings.plotting.style import (
    Tables,
)


def accuracy(tables: Tables, experiment: ModelSelection) -> Figure:
    """Draw every candidate's balanced accuracy."""
    by_choice = tables["candidates"].groupby(["beats", "metric"], sort=False)
    panels = {
        f"{distance_label(metric)}, {beats} beats": rows for (beats, metric), rows in by_choice
    }
    group_count = tables["confusion"]["group"].nunique()
    return accuracy_figure(panels, "coding", "classifier", group_count, "Coding")


def rivals(tables: Tables, experiment: ModelSelection) -> Figure:
    """Draw the nested model's balanced accuracy beside that of its baselines and controls."""
    return comparators_figure(tables["statistics"], tables["confusion"]["group"].nunique())


def subject_map(tables: Tables, experiment: ModelSelection) -> Figure:
    """Plot the first two principal coordinates (PCoA)."""
    return pcoa_figure(tables["coordinates"])
