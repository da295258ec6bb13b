"""Experiments' figures and tables as the page shows them."""

import base64
import re
from pathlib import Path
from typing import Any

import pandas as pd

from heartstrings.analyses.experiment import Output
from heartstrings.io.tables import read_table
from heartstrings.report.html_tables import (
    CellIndices,
    caption_of,
    grid,
    shaded_matrix,
    wrong_cells,
)
from heartstrings.report.manuscript_tables import LAYOUTS
from heartstrings.report.summary import OVERVIEW, FinishedExperiment
from heartstrings.report.wording import capitalised, in_words
from heartstrings.study.results import StoredResults

View = dict[str, Any]
"""What a template is given of one part of the page."""
_MAX_ROWS, _MAX_COLUMNS = 200, 32
_PIXELS_PER_INCH = 130


class OutputViews:
    """The views of figures and tables. Each goes to the first part of the page that asks for it."""

    def __init__(self, stored: StoredResults) -> None:
        self._stored, self._taken = stored, set[str]()

    def take(self, finished: FinishedExperiment, *roles: str) -> list[View]:
        """Return the views of those roles that are showable and have not been taken yet."""
        outputs = {output.role: output for output in showable_outputs(finished)}
        taken = []
        for role in roles:
            if role in outputs and (name := anchor(finished, role)) not in self._taken:
                self._taken.add(name)
                taken.append(self._view(finished, outputs[role]))
        return taken

    def rest(self, finished: FinishedExperiment) -> list[View]:
        """Take all that is left: first what the config names, such as Table 1, and then figures."""
        named = finished.experiment.outputs
        outputs = sorted(
            showable_outputs(finished),
            key=lambda output: (output.role not in named, output.declared.type != "figure"),
        )
        return self.take(finished, *(output.role for output in outputs))

    def _view(self, finished: FinishedExperiment, output: Output) -> View:
        role, experiment = output.role, finished.experiment
        view: View = {
            "anchor": anchor(finished, role),
            "title": output.declared.title or capitalised(in_words(role)),
            "caption": caption_of(experiment, role),
            "label": experiment.label,
            "files": output.published,
            "image": None,
            "published": None,
        }
        if output.declared.type == "figure":
            (vector,) = (name for name in output.stored if name.endswith(".svg"))
            return view | {"image": _image_view(self._stored.file(vector))}
        if published := (experiment.published or {}).get(role):
            view["published"] = _table_view(read_table(Path(published)))
        table = finished.tables[role]
        if role in LAYOUTS:
            table = LAYOUTS[role](table)
        if role == "means" and published:  # red says as much, and the two then fit side by side
            table = table.drop(columns=["assigned", "correct"])
        return view | {"table": _table_view(table, wrong_cells(role, finished.tables))}


def showable_outputs(finished: FinishedExperiment) -> list[Output]:
    """Return the figures that the config asks for, and its tables that fit a page."""

    def fits(role: str) -> bool:
        if role == "matrix_means":  # known without reading it
            return len(finished.members) <= _MAX_COLUMNS
        is_overview = finished.experiment.kind == OVERVIEW
        return is_overview or role in LAYOUTS or finished.tables[role].shape[1] <= _MAX_COLUMNS

    return [
        output
        for output in finished.experiment.wanted_outputs()
        if output.declared.type == "figure"
        or (output.declared.type == "table" and fits(output.role))
    ]


def anchor(finished: FinishedExperiment, role: str = "all") -> str:
    """Return the HTML id of an output. No experiment's name holds a colon or a tilde."""
    return f"{finished.experiment.name.replace(' ', '~')}:{role}"


def explorer_data(finished: FinishedExperiment) -> View | None:
    """Return the numbers for explorer.js, or None if the experiment has no chains to show."""
    tables = finished.tables
    if "tachogram" not in tables or "repeats" not in tables or tables["repeats"].empty:
        return None
    return {
        "seconds": tables["tachogram"]["seconds"].round(1).tolist(),
        "ms": tables["tachogram"]["rr_ms"].round().astype(int).tolist(),
        "chains": [
            {
                "chain": row.chain,
                "length": int(row.length),
                "starts": list(map(int, row.starts.split())),
            }
            for row in tables["repeats"].itertuples()
        ],
    }


def _table_view(table: pd.DataFrame, wrong: CellIndices = ()) -> View:
    if table.attrs["matrix"] and table.shape[1] - 1 <= _MAX_COLUMNS:
        return {"matrix": shaded_matrix(table, wrong)}
    # A main table is shown whole, so that all of it is copied.
    return {"grid": grid(table, wrong, None if table.attrs.get("is_worded") else _MAX_ROWS)}


def _image_view(path: Path) -> View:
    """Embed an SVG file, a little larger than it would be printed."""
    content = path.read_bytes()
    points = re.findall(rb' (?:width|height)="([\d.]+)pt"', content[:1000])
    width, height = (round(float(size) * _PIXELS_PER_INCH / 72) for size in points)
    return {"data": base64.b64encode(content).decode(), "width": width, "height": height}
