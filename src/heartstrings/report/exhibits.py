"""An experiment's figures and tables, as the page shows them."""

import base64
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd
from PIL import Image

from heartstrings.analyses.experiment import Output
from heartstrings.core.records import LENGTH_UNITS
from heartstrings.io.tables import read_table
from heartstrings.report.html_tables import Places, grid, shaded_matrix, wrong_cells
from heartstrings.report.summary import OVERVIEW, FinishedExperiment
from heartstrings.report.wording import capitalised, in_words
from heartstrings.study.results import StoredResults

View = dict[str, Any]
"""What a template is given of one part of the page."""
_MOST_ROWS, _MOST_COLUMNS = 200, 32


class Exhibits:
    """Each is handed out once, to the first part of the page that asks for it."""

    def __init__(self, stored: StoredResults) -> None:
        self._stored, self._taken = stored, set[str]()

    def take(self, analysed: FinishedExperiment, *roles: str) -> list[View]:
        """Those of these roles that the config asks for, and that a page can hold."""
        outputs = {output.role: output for output in showable(analysed)}
        views = []
        for role in roles:
            if role in outputs and (name := anchor(analysed, role)) not in self._taken:
                self._taken.add(name)
                views.append(self._view(analysed, outputs[role]))
        return views

    def rest(self, analysed: FinishedExperiment) -> list[View]:
        """What the config names, such as a paper's Table 1, comes first, and then the figures."""
        named = analysed.experiment.outputs
        outputs = sorted(
            showable(analysed),
            key=lambda output: (output.role not in named, output.declared.type != "figure"),
        )
        return self.take(analysed, *(output.role for output in outputs))

    def _view(self, analysed: FinishedExperiment, output: Output) -> View:
        role, experiment = output.role, analysed.experiment
        view: View = {
            "anchor": anchor(analysed, role),
            "title": output.declared.title or capitalised(in_words(role)),
            "caption": output.declared.caption,
            "label": experiment.label,
            "file": output.published[0],
            "image": None,
            "published": None,
        }
        if output.declared.type == "figure":
            return view | {"image": _embedded(self._stored.file(output.stored[0]))}
        if published := (experiment.published or {}).get(role):
            view["published"] = _laid_out(read_table(Path(published)))
        table = analysed.tables[role]
        if role == "means" and published:  # red says as much, and the two then fit side by side
            table = table.drop(columns=["assigned", "correct"])
        return view | {"table": _laid_out(table, wrong_cells(role, analysed.tables))}


def showable(analysed: FinishedExperiment) -> list[Output]:
    def fits(role: str) -> bool:
        if role == "matrix_means":  # known without reading it
            return len(analysed.members) <= _MOST_COLUMNS
        is_overview = analysed.experiment.kind == OVERVIEW
        return is_overview or analysed.tables[role].shape[1] <= _MOST_COLUMNS

    return [
        output
        for output in analysed.experiment.wanted_outputs()
        if output.declared.type == "figure"
        or (output.declared.type == "table" and fits(output.role))
    ]


def anchor(analysed: FinishedExperiment, role: str = "all") -> str:
    """No name of an experiment holds a colon or a tilde."""
    return f"{analysed.experiment.name.replace(' ', '~')}:{role}"


def explorer(analysed: FinishedExperiment) -> View | None:
    """The numbers for explorer.js, if the experiment has chains to show."""
    tables = analysed.tables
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


def _laid_out(table: pd.DataFrame, wrong: Places = ()) -> View:
    if table.attrs["matrix"] and table.shape[1] - 1 <= _MOST_COLUMNS:
        return {"matrix": shaded_matrix(table, wrong)}
    return {"grid": grid(table, wrong, _MOST_ROWS)}


def _embedded(path: Path) -> View:
    """Drawn at 200 dots an inch, and shown at 110."""
    with Image.open(path) as image:
        data = base64.b64encode(path.read_bytes()).decode()
        return {"data": data, "width": image.width * 11 // 20, "height": image.height * 11 // 20}


# The table of data quality: what each group's records are like.


def quality_table(experiments: Iterable[FinishedExperiment]) -> pd.DataFrame:
    """A group that has the same records in several experiments stands once."""
    rows = [row for analysed in experiments for row in _rows(analysed)]
    if not rows:
        return pd.DataFrame()
    table = pd.DataFrame(rows).fillna("")
    table = table.drop_duplicates(table.columns.drop("experiment"))
    return table if table["experiment"].nunique() > 1 else table.drop(columns="experiment")


def _rows(analysed: FinishedExperiment) -> Iterable[dict[str, object]]:
    everyone = pd.DataFrame(analysed.everyone)
    for (is_tested, group), members in everyone.groupby(["is_tested", "group"], sort=False):
        row: dict[str, object] = {
            "experiment": analysed.experiment.title,
            "group": f"{group} (test)" if is_tested else group,
            "records": len(members),
            LENGTH_UNITS[analysed.data_type]: _typical(members["length"], ",.0f"),
        }
        own = analysed.recordings
        own = own[(own["group"] == group) & (own["is_tested"] == is_tested)]
        if len(own):
            row |= {
                "duration (min)": _typical(own["minutes"], ",.0f"),
                "heart rate (beats a minute)": _typical(own["mean_heart_rate"], ".0f"),
                "sampling rate (Hz)": _typical(own["sampling_hz"], ".7g"),
                "artefacts (%)": _typical(100 * own["artefact_share"], ".1f"),
                "gaps (min)": _typical(own["gap_minutes"], ".1f"),
            }
        yield row


def _typical(values: pd.Series, style: str) -> str:
    """The median, and the range if there is one."""
    least, median, most = (format(value, style) for value in values.quantile([0, 0.5, 1]))
    return median if least == most else f"{median} ({least}–{most})"
