"""The rule `render`: the figures and pages of one folder's experiments, from their tables."""

from pathlib import Path

from heartstrings.atomic import replacing, write_text
from heartstrings.experiments.experiment import Experiment
from heartstrings.experiments.finished import finished_tables
from heartstrings.experiments.kinds import module_of
from heartstrings.pipeline.jobs import Drawings
from heartstrings.render.style import save_figure, styled
from heartstrings.report.pages import table_page


def render(work: Path, job: Path, output: Path) -> None:
    with replacing(output) as folder:
        for experiment in Drawings.read(job).experiments:
            render_experiment(experiment, work, folder / experiment.name)


def render_experiment(experiment: Experiment, work: Path, folder: Path) -> None:
    """A figure is drawn by the function that has its role's name, in its kind's figures.py."""
    tables = finished_tables(experiment.all_outputs(), work)
    for output in experiment.wanted_outputs():
        paths = [folder / Path(path).name for path in output.stored]
        if output.declared.type == "page":
            write_text(paths[0], table_page(experiment, output, tables))
        elif output.declared.type == "figure":
            draw = getattr(module_of(experiment.kind, "figures"), output.role)
            with styled():
                save_figure(draw(tables, experiment), paths, experiment.title, experiment.label)
