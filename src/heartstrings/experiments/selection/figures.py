"""The figure of the kind `selection`."""

from matplotlib.figure import Figure

from heartstrings.experiments.experiment import Experiment
from heartstrings.render.accuracy import accuracy_figure
from heartstrings.render.style import Tables


def accuracy(tables: Tables, experiment: Experiment) -> Figure:
    return accuracy_figure(
        tables["candidates"], "coding", "classifier", tables["confusion"]["group"].nunique()
    )


FIGURES = {"accuracy": accuracy}
