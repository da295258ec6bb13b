"""The rule `scorecard`: the tables that speak of the whole run."""

from pathlib import Path

import pandas as pd

from heartstrings.atomic import write_text
from heartstrings.experiments.finished import finished_tables
from heartstrings.papers.scoring import score
from heartstrings.pipeline.publish import write_result
from heartstrings.report.summary import Source, Summary
from heartstrings.tables import table_text


def write_scorecard(work: Path, job: Path) -> None:
    summary = Summary.read(job)
    states = [(name, "done", "") for name in summary.ran]
    states += [(name, "not run", reason) for name, reason in summary.not_run.items()]
    status = pd.DataFrame(states, columns=["experiment", "status", "reason"])
    write_text(work.parent / "status.tsv", table_text(status))
    sources = pd.DataFrame(summary.sources, columns=Source._fields)
    write_text(work.parent / "sources.tsv", table_text(sources))
    left_out = [
        (one.dataset, one.record, ", ".join(one.groups), ", ".join(one.experiments), one.reason)
        for one in summary.skipped
    ]
    skipped = pd.DataFrame(
        left_out, columns=["dataset", "record", "group", "experiments", "reason"]
    )
    write_text(work.parent / "skipped.tsv", table_text(skipped))
    if papers := summary.study.papers:
        labels = {name: summary.study.experiments[name].label for name in papers}
        ran = {name: one for name, one in summary.ran.items() if name in papers}
        tables = {name: finished_tables(one.wanted_outputs(), work) for name, one in ran.items()}
        scorecard = table_text(score(labels, tables, summary.not_run))
        write_result(work, "scorecard.tsv", scorecard.encode())
