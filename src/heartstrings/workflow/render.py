"""The rule `render`: the figures and pages of one folder's experiments, from their tables."""

from pathlib import Path

from heartstrings.analyses.experiment import OVERVIEW_TITLE, Experiment
from heartstrings.analyses.kinds import module_of
from heartstrings.core.atomic import write_text
from heartstrings.core.notices import listing
from heartstrings.plotting.style import save_figure, styled
from heartstrings.report.html_tables import table_page
from heartstrings.study.jobs import RenderSettings, read_job
from heartstrings.study.results import FinishedTables, StoredResults, store_notes, storing


def render(output: Path) -> None:
    """Draw the figures and pages of one folder's experiments, and store them in `output`."""
    _, drawings, stored = read_job(output, RenderSettings)
    with storing(output) as folder:
        undrawn: set[str] = set()
        for experiment in drawings.experiments:
            undrawn |= render_experiment(
                experiment, stored, folder / experiment.name, drawings.module
            )
        store_notes(folder, "undrawn", sorted(undrawn))


def render_experiment(
    experiment: Experiment, stored: StoredResults, folder: Path, module: str = "figures"
) -> set[str]:
    """Draw an experiment's figures and pages, and return the characters that no font has.

    A figure is drawn by the function that has its role's name, in this module of its kind.
    """
    tables, undrawn = FinishedTables(experiment.all_outputs(), stored), set[str]()
    for output in (out for out in experiment.wanted_outputs() if out.declared.module == module):
        paths = [folder / Path(path).name for path in output.stored]
        if output.declared.type == "page":
            write_text(paths[0], table_page(experiment, output, tables))
        elif output.declared.type == "figure":
            draw = getattr(module_of(experiment.kind, module), output.role)
            with styled():
                figure = draw(tables, experiment)
                undrawn |= save_figure(figure, paths, output.declared.title, _notes(experiment))
    return undrawn


def _notes(experiment: Experiment) -> list[str]:
    """List what stands below a figure's title. An experiment's name is no title."""
    has_title = experiment.title not in (experiment.name, OVERVIEW_TITLE)
    missing = f"Missing: {listing(experiment.missing, 10)}" if experiment.missing else ""
    return [experiment.title if has_title else "", experiment.label, missing]
