"""The rule `render`: the figures and pages of one folder's experiments, from their tables."""

from pathlib import Path

from heartstrings.atomic import replacing, write_text
from heartstrings.errors import listing
from heartstrings.experiments.experiment import Experiment
from heartstrings.experiments.finished import FinishedTables
from heartstrings.experiments.kinds import module_of
from heartstrings.pipeline.jobs import Drawings
from heartstrings.render.style import save_figure, styled
from heartstrings.render.undrawn import keep_undrawn
from heartstrings.report.pages import table_page


def render(work: Path, job: Path, output: Path) -> None:
    with replacing(output) as folder:
        undrawn: set[str] = set()
        for experiment in Drawings.read(job).experiments:
            undrawn |= render_experiment(experiment, work, folder / experiment.name)
        keep_undrawn(folder, undrawn)


def render_experiment(experiment: Experiment, work: Path, folder: Path) -> set[str]:
    """A figure is drawn by the function that has its role's name, in its kind's figures.py.

    Returns the characters that no font has.
    """
    tables, undrawn = FinishedTables(experiment.all_outputs(), work), set[str]()
    for output in experiment.wanted_outputs():
        paths = [folder / Path(path).name for path in output.stored]
        if output.declared.type == "page":
            write_text(paths[0], table_page(experiment, output, tables))
        elif output.declared.type == "figure":
            draw = getattr(module_of(experiment.kind, "figures"), output.role)
            with styled():
                figure = draw(tables, experiment)
                undrawn |= save_figure(figure, paths, experiment.title, _subtitle(experiment))
    return undrawn


def _subtitle(experiment: Experiment) -> str:
    missing = experiment.missing and f"Missing: {listing(experiment.missing, 10)}"
    return ". ".join(filter(None, [experiment.label, missing]))
