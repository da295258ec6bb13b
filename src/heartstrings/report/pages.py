"""The HTML templates, and the page of a single table."""

import functools

import jinja2

from heartstrings.experiments.experiment import Experiment
from heartstrings.experiments.outputs import Output, roles_of
from heartstrings.installation import PACKAGE
from heartstrings.render.style import Tables
from heartstrings.report.html_tables import grid, wrong_cells

_WIDEST = 200


@functools.cache
def templates() -> jinja2.Environment:
    loader = jinja2.FileSystemLoader(PACKAGE / "report" / "templates")
    return jinja2.Environment(
        loader=loader,
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )


def table_page(experiment: Experiment, page: Output, tables: Tables) -> str:
    role = str(page.declared.named_as)
    # A matrix's width is known without reading it.
    is_matrix = role == "matrix_means"
    width = 1 + len(tables["arrays"]["distances"][0]) if is_matrix else tables[role].shape[1]
    shown = grid(tables[role], wrong_cells(role, tables)) if width <= _WIDEST else None
    caption = roles_of(experiment.kind)[role].caption
    template = templates().get_template("table.html")
    return template.render(
        title=experiment.title, label=experiment.label, caption=caption, grid=shown
    )
