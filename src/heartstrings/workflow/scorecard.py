"""The rules `judge` and `write_scorecard`: verdicts, and the tables on the whole run."""

from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from heartstrings.core.atomic import write_text
from heartstrings.core.notices import collected_notices
from heartstrings.io.tables import table_text
from heartstrings.papers.claims import Scenarios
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


def write_verdicts(output: Path, threads: int) -> None:
    """Run the rule `judge`, which stores one paper's verdicts."""
    job = read_job(output, JudgeSettings)
    texts, details = judge_paper(job.settings, Cache(job.work), threads)
    with storing(output) as folder:
        store_notes(folder, "claims", details)
        for name, text in texts.items():
            (folder / name).write_bytes(text.encode())


def judge_paper(job: JudgeSettings, cache: Cache, threads: int = 1) -> Verdicts:
    """Judge a paper's claims, each under its control and its checks."""
    cohorts = {spec.experiment.name: spec.open(cache, threads) for spec in job.cohorts}
    scenarios = Scenarios(cohorts, job.not_run)
    with collected_notices():  # the experiments' own stages give them
        scorecard, evidence, details = score(job.paper, scenarios, job.labels)
        texts = {"scorecard.tsv": table_text(scorecard), "evidence.tsv": table_text(evidence)}
        if job.paper == "degli_esposti":
            texts["table4_as_text.tsv"] = table_text(as_text_table(scenarios))
    return Verdicts(texts, details)


def write_scorecard(output: Path) -> None:
    """Run the rule `write_scorecard`, which stores the tables on the whole run."""
    job = read_job(output, Summary)
    summary = job.settings
    texts = {name: table_text(table) for name, table in _run_tables(summary).items()}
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


def _run_tables(summary: Summary) -> dict[str, pd.DataFrame]:
    states = [(name, "done", "") for name in summary.ran]
    states += [(name, "not run", reason) for name, reason in summary.not_run.items()]
    skipped = [
        (
            skip.dataset,
            skip.record,
            ", ".join(skip.groups),
            ", ".join(skip.experiments),
            str(skip.reason),
        )
        for skip in summary.skipped
    ]
    return {
        "status.tsv": pd.DataFrame(states, columns=["experiment", "status", "reason"]),
        "sources.tsv": pd.DataFrame(summary.sources, columns=SourceFile._fields),
        "skipped.tsv": pd.DataFrame(
            skipped, columns=["dataset", "record", "group", "experiments", "reason"]
        ),
    }


def _verdicts(paper: str, job: JobFile[Summary]) -> Verdicts:
    """Read a paper's verdicts. One that the config leaves out has no job, so judge it here."""
    if paper not in job.settings.study.papers.values():
        return judge_paper(JudgeSettings(paper=paper), Cache(job.work))
    files = (file for file in job.inputs.files(f"judge/{paper}") if file.name in SCORECARD_FILES)
    details = [row for name, row in job.inputs.notes("claims") if name == paper]
    return Verdicts({file.name: file.read_bytes().decode() for file in files}, details)
