"""The scorecard's rules again: under other seeds, on noise, and on permuted labels.

Usage: python benchmarks/verdicts.py RESULTS {seeds,white,ar1,labels} [ROUNDS]

RESULTS is the folder of a run of the papers. A round takes a minute or two.
"""

import io
import sys
import tempfile
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from heartstrings.analyses.cohort import Cohort
from heartstrings.core.records import RecordInfo, Recording
from heartstrings.preprocess.cache import Cache
from heartstrings.study.config import PAPERS
from heartstrings.study.jobs import JudgeSettings, read_job
from heartstrings.workflow.current import last_plan_folder, read_plan
from heartstrings.workflow.scorecard import judge_paper

Change = Callable[[Cohort], Cohort]


def verdicts(results: Path, change: Change, records: Cache | None = None) -> pd.Series:
    """Return each claim's verdict after a change to the cohorts, without the worked examples."""
    tables, work = [], results / "work"
    jobs = read_plan(last_plan_folder(work)).jobs["judge"]
    for paper in PAPERS:
        job = read_job(work / jobs[paper].output, JudgeSettings).settings
        job = job.replace(cohorts=[change(cohort) for cohort in job.cohorts])
        text = judge_paper(job, records or Cache(work), threads=2).texts["scorecard.tsv"]
        tables.append(pd.read_csv(io.StringIO(text), sep="\t", index_col="claim"))
    return pd.concat(tables).query("counted_as != 'worked example'")["verdict"]


def under_seed(results: Path, seed: int) -> pd.Series:
    """Return the verdicts under another seed."""
    return verdicts(results, lambda c: c.replace(experiment=c.experiment.replace(seed=seed)))


def with_permuted_labels(results: Path, seed: int) -> pd.Series:
    """Return the verdicts when every record takes the name, the group and the age of another."""
    rng = np.random.default_rng(seed)

    def permuted(cohort: Cohort) -> Cohort:
        members = []
        for index, member in zip(rng.permutation(len(cohort.members)), cohort.members, strict=True):
            other = cohort.members[index]
            metadata = other.record.metadata | {"age": member.record.metadata.get("age", "")}
            record = replace(other.record, metadata=metadata)
            members.append(replace(member, record=record, segment=other.segment))
        return cohort.replace(members=members)

    return verdicts(results, permuted)


def with_noise(autocorrelation: float, results: Path, seed: int) -> pd.Series:
    """Return the verdicts on AR(1) noise or random DNA, with each record's length and rate."""
    rng, real = np.random.default_rng(seed), Cache(results / "work")
    infos: dict[str, RecordInfo] = {}

    @cache
    def noise_for(key: str) -> str:
        record = real.record(infos[key])
        if not isinstance(record, Recording):
            letters = rng.choice(np.frombuffer(b"ACGT", np.uint8), len(record))
            return noise_cache.add(replace(record, letters=letters)).key
        series = lfilter(
            [np.sqrt(1 - autocorrelation**2)], [1, -autocorrelation], rng.normal(size=len(record))
        )
        ticks = np.round((0.8 + 0.04 * series) * record.rate).astype(np.int64)
        normal, follows = np.ones(len(ticks), np.bool_), np.arange(len(ticks)) > 0
        beats = {"intervals": ticks, "ends": ticks.cumsum(), "normal": normal, "follows": follows}
        return noise_cache.add(replace(record, **beats)).key

    def noisy(cohort: Cohort) -> Cohort:
        infos.update({member.record.key: member.record for member in cohort.members})
        members = [
            replace(member, record=replace(member.record, key=noise_for(member.record.key)))
            for member in cohort.members
        ]
        return cohort.replace(members=members)

    with tempfile.TemporaryDirectory() as folder:
        noise_cache = Cache(Path(folder))
        return verdicts(results, noisy, noise_cache)


MODES = {
    "seeds": under_seed,
    "white": partial(with_noise, 0),
    "ar1": partial(with_noise, 0.9),
    "labels": with_permuted_labels,
}

if __name__ == "__main__":
    if len(sys.argv) < 3 or sys.argv[2] not in MODES:
        sys.exit(__doc__)
    if not Path(sys.argv[1], "work", "judge").is_dir():
        sys.exit(f"{sys.argv[1]} holds no run of the papers. `./run` makes one in results.")
    results, mode, rounds = Path(sys.argv[1]), sys.argv[2], int([*sys.argv, 5][3])
    table = pd.DataFrame({seed: MODES[mode](results, seed) for seed in range(1, rounds + 1)})
    print(table.to_csv(sep="\t"))
    print(f"{(table.nunique(axis=1) > 1).sum()} of {len(table)} claims change their verdict.")
    print(f"{table.isin(['reproduced', 'consistent']).sum(axis=None)} of {table.size} pass.")
