"""The rules `matrix`, `classify`, `tree` and `analysis`: one stage of one experiment."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, replace
from pathlib import Path

import pandas as pd

from heartstrings.analyses.cohort import Cohort
from heartstrings.analyses.experiment import Experiment, Stage
from heartstrings.analyses.kinds import run_stages
from heartstrings.core.notices import collected_notices
from heartstrings.io.tables import table_text
from heartstrings.preprocess.cache import Cache
from heartstrings.study.jobs import CohortSpec, read_job, stage_settings
from heartstrings.study.results import StoredResults, store_arrays, store_notes, storing


def run_stage(stage: Stage, output: Path, threads: int) -> None:
    """Run one stage of an experiment, and store its tables in `output`."""
    work, spec, inputs = read_job(output, CohortSpec)
    cohort, name = spec.open(Cache(work), threads), spec.experiment.name
    if stage in ("classify", "tree"):
        cohort = replace(cohort, arrays=inputs.arrays(f"matrix/{name}"))
    _store_stage(stage, cohort, spec.files, output)


def store_analysis(cohort: Cohort[Experiment], folder: Path) -> StoredResults:
    """Run the stage `analysis` outside a study, and store its tables below this folder."""
    output = folder / "analysis" / cohort.experiment.name / "unkeyed"
    _store_stage("analysis", cohort, stage_settings("analysis", cohort).files, output)
    return StoredResults([output])


def _store_stage(
    stage: Stage, cohort: Cohort[Experiment], files: Mapping[str, str], output: Path
) -> None:
    with collected_notices() as notices:
        results = run_stages(cohort, stage)
    with storing(output) as folder:
        store_notes(folder, "notices", map(asdict, notices))
        for role, name in files.items():
            result = results[role]
            if isinstance(result, dict):
                store_arrays(folder / name, result)
            else:
                with (folder / name).open("w", encoding="utf-8", newline="") as file:
                    file.writelines(_text_chunks(result, cohort.experiment.label))


def _text_chunks(result: pd.DataFrame | str | Iterable[str], label: str) -> Iterable[str]:
    if isinstance(result, pd.DataFrame):
        return [table_text(result, label)]
    return [result] if isinstance(result, str) else result
