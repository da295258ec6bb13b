"""The figure of the kind `selection`."""

from matplotlib.figure import Figure

from heartstrings.experiments.selection.settings import Selection
from heartstrings.render.accuracy import accuracy_figure
from heartstrings.render.style import Tables


def accuracy(tables: Tables, experiment: Selection) -> Figure:
    return accuracy_figure(
        tables["candidates"], "coding", "classifier", tables["confusion"]["group"].nunique()
    )
