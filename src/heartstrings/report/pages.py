"""The HTML templates, and the page of a single table."""

import functools

import jinja2

from heartstrings.experiments.experiment import Experiment, Output
from heartstrings.experiments.kinds import kinds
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
    declared = kinds()[experiment.kind]["outputs"]
    role = declared[page.role]["named_as"]
    fits = tables[role].shape[1] <= _WIDEST
    return (
        templates()
        .get_template("table.html")
        .render(
            title=experiment["title"],
            label=experiment["label"],
            caption=declared[role]["caption"],
            grid=grid(tables[role], wrong_cells(role, tables)) if fits else None,
        )
    )
