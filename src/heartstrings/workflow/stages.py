"""The rules `matrix`, `classify`, `tree` and `analysis`: one stage of one experiment."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from heartstrings.analyses.cohort import Cohort
from heartstrings.analyses.experiment import Stage
from heartstrings.analyses.kinds import module_of
from heartstrings.core.console import collected_warnings
from heartstrings.io.tables import table_text
from heartstrings.preprocess.cache import Cache
from heartstrings.study.jobs import CohortSpec, job_of, read_job
from heartstrings.study.results import StoredResults, store_arrays, store_notes, storing


def run_stage(stage: Stage, output: Path, threads: int) -> None:
    work, spec, earlier = read_job(output, CohortSpec)
    _write_stage(stage, spec, Cache(work), earlier, output, threads)


def run_stages(
    spec: CohortSpec, stages: Iterable[Stage], cache: Cache, threads: int = 1
) -> StoredResults:
    """Run these stages of an experiment outside a study, in the folder of a passing cache."""
    outputs = list[Path]()
    for stage in stages:
        output = cache.folder / stage / spec.experiment.name / "unkeyed"
        _write_stage(stage, job_of(stage, spec), cache, StoredResults(outputs), output, threads)
        outputs.append(output)
    return StoredResults(outputs)


def _write_stage(
    stage: Stage, spec: CohortSpec, cache: Cache, earlier: StoredResults, output: Path, threads: int
) -> None:
    experiment = spec.experiment
    arrays = earlier.arrays(f"matrix/{experiment.name}") if stage in ("classify", "tree") else {}
    cohort = Cohort(experiment, spec.members, cache, threads, spec.tested, arrays)
    with collected_warnings() as noted:
        results = module_of(experiment.kind, stage).run(cohort)
    with storing(output) as folder:
        store_notes(folder, "warnings", noted)
        for role, name in spec.files.items():
            result = results[role]
            if isinstance(result, dict):
                store_arrays(folder / name, result)
            else:
                with (folder / name).open("w", encoding="utf-8", newline="") as file:
                    file.writelines(_pieces(result, experiment.label))


def _pieces(result: pd.DataFrame | str | Iterable[str], label: str) -> Iterable[str]:
    if isinstance(result, pd.DataFrame):
        return [table_text(result, label)]
    return [result] if isinstance(result, str) else result
