"""The rule `judge`: one paper's claims, each under its control and its checks."""

from pathlib import Path

from heartstrings.cache import Cache
from heartstrings.experiments.context import Context
from heartstrings.experiments.stored import storing
from heartstrings.messages import collected_warnings
from heartstrings.papers.degli_esposti.table4 import as_text_table
from heartstrings.papers.scoring import score
from heartstrings.papers.trial import Run
from heartstrings.pipeline.jobs import Judging, read_job
from heartstrings.tables import table_text


def write_verdicts(output: Path, threads: int) -> None:
    job = read_job(output, Judging)
    texts = judged(job.settings, Cache(job.work), threads)
    with storing(output) as folder:
        for name, text in texts.items():
            (folder / name).write_bytes(text.encode())


def judged(job: Judging, cache: Cache, threads: int = 1) -> dict[str, str]:
    """The paper's part of each of the scorecard's files."""
    contexts = {
        c.experiment.name: Context(c.experiment, c.members, cache, threads) for c in job.cohorts
    }
    run = Run(contexts, job.not_run)
    with collected_warnings():  # the experiments' own stages give them
        scorecard, evidence = score(job.paper, run, job.labels)
        texts = {"scorecard.tsv": table_text(scorecard), "evidence.tsv": table_text(evidence)}
        if job.paper == "degli_esposti":
            texts["table4_as_text.tsv"] = table_text(as_text_table(run))
    return texts
