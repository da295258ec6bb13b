"""The rule `write_scorecard`: the tables that speak of the whole run."""

from pathlib import Path

import pandas as pd

from heartstrings.atomic import write_text
from heartstrings.cache import Cache
from heartstrings.experiments.stored import storing
from heartstrings.papers.names import PAPERS, SCORECARD_FILES
from heartstrings.pipeline.jobs import JobFile, Judging, read_job
from heartstrings.pipeline.judge import judged
from heartstrings.report.summary import Source, Summary
from heartstrings.tables import table_text


def write_scorecard(output: Path) -> None:
    job = read_job(output, Summary)
    summary = job.settings
    texts = {name: table_text(table) for name, table in _tables(summary).items()}
    texts |= summary.notes_of_not_run()
    if summary.study.papers:
        by_paper = [_verdicts(paper, job) for paper in PAPERS]
        for name in SCORECARD_FILES:
            first, *others = (own[name] for own in by_paper if name in own)
            texts[name] = first + "".join(text.partition("\n")[2] for text in others)
    with storing(output) as folder:
        for name, text in texts.items():
            write_text(folder / name, text)


def _tables(summary: Summary) -> dict[str, pd.DataFrame]:
    states = [(name, "done", "") for name in summary.ran]
    states += [(name, "not run", reason) for name, reason in summary.not_run.items()]
    left_out = [
        (one.dataset, one.record, ", ".join(one.groups), ", ".join(one.experiments), one.reason)
        for one in summary.skipped
    ]
    return {
        "status.tsv": pd.DataFrame(states, columns=["experiment", "status", "reason"]),
        "sources.tsv": pd.DataFrame(summary.sources, columns=Source._fields),
        "skipped.tsv": pd.DataFrame(
            left_out, columns=["dataset", "record", "group", "experiments", "reason"]
        ),
    }


def _verdicts(paper: str, job: JobFile[Summary]) -> dict[str, str]:
    """A paper that the config leaves out has no job, and still has its rows."""
    if paper not in job.settings.study.papers.values():
        return judged(Judging(paper=paper), Cache(job.work))
    return {file.name: file.read_bytes().decode() for file in job.inputs.files(f"judge/{paper}")}
