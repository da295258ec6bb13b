"""The tables that speak of the whole run, and the report."""

import json

import pandas as pd

from heartstrings.atomic import write_text
from heartstrings.config.study import Folders
from heartstrings.experiments.experiment import Experiment
from heartstrings.tables import finished_tables, table_text


def write_scorecard(folders: Folders) -> None:
    from heartstrings.papers.scoring import score

    summary = json.loads(folders.summary.read_bytes())
    ran = {name: Experiment(name, settings) for name, settings in summary["ran"].items()}
    states = [(name, "done", "") for name in ran] + [
        (n, "not run", why) for n, why in summary["not_run"].items()
    ]
    write_text(
        folders.results / "status.tsv",
        table_text(pd.DataFrame(states, columns=["experiment", "status", "reason"])),
    )
    sources = pd.DataFrame(
        summary["sources"], columns=["dataset", "file", "source", "version", "sha256"]
    )
    write_text(folders.results / "sources.tsv", table_text(sources))
    if papers := summary["study"]["papers"]:
        planned = {name: Experiment(name, summary["study"]["experiments"][name]) for name in papers}
        tables = {
            name: finished_tables(ran[name], folders.results) for name in papers if name in ran
        }
        write_text(
            folders.results / "scorecard.tsv",
            table_text(score(planned, tables, summary["not_run"])),
        )


def write_report(folders: Folders) -> None:
    from heartstrings.report.report import report_page

    write_text(
        folders.results / "report.html",
        report_page(json.loads(folders.summary.read_bytes()), folders.results),
    )
