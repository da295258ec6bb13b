"""The rules `judge` and `write_scorecard`: verdicts, and the tables on the whole run."""

from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from heartstrings.core.atomic import write_text
from heartstrings.core.notices import collected_notices
from heartstrings.io.tables import table_text
from heartstrings.papers.claims import Trials
from heartstrings.papers.degli_esposti.distances import as_text_table
from heartstrings.papers.scoring import score
from heartstrings.preprocess.cache import Cache
from heartstrings.report.summary import SourceFile, Summary
from heartstrings.study.config import PAPERS, SCORECARD_FILES
from heartstrings.study.jobs import JobFile, JudgeSettings, read_job
from heartstrings.study.results import store_notes, storing


class Verdicts(NamedTuple):
    """One paper's part of the scorecard."""

    texts: dict[str, str]
    """Its part of each published table, by the file's name."""
    details: list[dict[str, Any]]
    """What the report needs of each row besides its cells. It is stored, but not published."""


# The rule `judge`: one paper's claims, each under its control and its checks.


def write_verdicts(output: Path, threads: int) -> None:
    job = read_job(output, JudgeSettings)
    texts, details = judged(job.settings, Cache(job.work), threads)
    with storing(output) as folder:
        store_notes(folder, "claims", details)
        for name, text in texts.items():
            (folder / name).write_bytes(text.encode())


def judged(job: JudgeSettings, cache: Cache, threads: int = 1) -> Verdicts:
    """The paper's part of each of the scorecard's files."""
    cohorts = {spec.experiment.name: spec.open(cache, threads) for spec in job.cohorts}
    run = Trials(cohorts, job.not_run)
    with collected_notices():  # the experiments' own stages give them
        scorecard, evidence, details = score(job.paper, run, job.labels)
        texts = {"scorecard.tsv": table_text(scorecard), "evidence.tsv": table_text(evidence)}
        if job.paper == "degli_esposti":
            texts["table4_as_text.tsv"] = table_text(as_text_table(run))
    return Verdicts(texts, details)


# The rule `write_scorecard`: the tables that speak of the whole run.


def write_scorecard(output: Path) -> None:
    job = read_job(output, Summary)
    summary = job.settings
    texts = {name: table_text(table) for name, table in _tables(summary).items()}
    texts |= summary.notes_of_not_run()
    details = []
    if summary.study.papers:
        by_paper = [_verdicts(paper, job) for paper in PAPERS]
        details = [row for part in by_paper for row in part.details]
        for name in SCORECARD_FILES:
            first, *others = (part.texts[name] for part in by_paper if name in part.texts)
            texts[name] = first + "".join(text.partition("\n")[2] for text in others)
    with storing(output) as folder:
        store_notes(folder, "claims", details)
        for name, text in texts.items():
            write_text(folder / name, text)


def _tables(summary: Summary) -> dict[str, pd.DataFrame]:
    states = [(name, "done", "") for name in summary.ran]
    states += [(name, "not run", reason) for name, reason in summary.not_run.items()]
    left_out = [
        (
            one.dataset,
            one.record,
            ", ".join(one.groups),
            ", ".join(one.experiments),
            str(one.reason),
        )
        for one in summary.skipped
    ]
    return {
        "status.tsv": pd.DataFrame(states, columns=["experiment", "status", "reason"]),
        "sources.tsv": pd.DataFrame(summary.sources, columns=SourceFile._fields),
        "skipped.tsv": pd.DataFrame(
            left_out, columns=["dataset", "record", "group", "experiments", "reason"]
        ),
    }


def _verdicts(paper: str, job: JobFile[Summary]) -> Verdicts:
    """A paper that the config leaves out has no job, and still has its rows."""
    if paper not in job.settings.study.papers.values():
        return judged(JudgeSettings(paper=paper), Cache(job.work))
    files = (file for file in job.inputs.files(f"judge/{paper}") if file.name in SCORECARD_FILES)
    details = [row for name, row in job.inputs.notes("claims") if name == paper]
    return Verdicts({file.name: file.read_bytes().decode() for file in files}, details)
