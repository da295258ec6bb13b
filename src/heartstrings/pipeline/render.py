"""Draw one experiment's figures and pages from its finished tables."""

import importlib
import json
from pathlib import Path

from heartstrings.atomic import write_text
from heartstrings.config.study import Folders
from heartstrings.experiments.experiment import Experiment
from heartstrings.render.style import save_figure, styled
from heartstrings.report.pages import table_page
from heartstrings.tables import finished_tables


def render(folders: Folders, job_file: Path) -> None:
    job = json.loads(job_file.read_bytes())
    render_experiment(Experiment(job["name"], job["settings"]), folders.results)


def render_experiment(experiment: Experiment, folder: Path) -> None:
    tables = finished_tables(experiment, folder)
    figures = importlib.import_module(f"heartstrings.experiments.{experiment.kind}.figures").FIGURES
    for output in experiment.outputs():
        paths = [folder / path for path in output.paths]
        if output.type == "page":
            write_text(paths[0], table_page(experiment, output, tables))
        elif output.type == "figure":
            with styled():
                save_figure(
                    figures[output.role](tables, experiment),
                    paths,
                    experiment["title"],
                    experiment["label"],
                )
