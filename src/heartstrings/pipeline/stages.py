"""The rules `matrix`, `classify`, `tree` and `analysis`: one stage of one experiment."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from heartstrings.atomic import replacing
from heartstrings.cache import Cache
from heartstrings.experiments.context import Context
from heartstrings.experiments.handed import hand_on, handed_arrays
from heartstrings.experiments.kinds import module_of
from heartstrings.experiments.outputs import Stage
from heartstrings.experiments.stage_warnings import keep_warnings
from heartstrings.messages import collected_warnings
from heartstrings.pipeline.jobs import Cohort
from heartstrings.pipeline.stamps import stamp
from heartstrings.tables import table_text


def run_stage(
    stage: Stage, work: Path, job: Path, output: Path, threads: int, *earlier: Path
) -> None:
    cohort = Cohort.read(job)
    write_stage(stage, cohort, Cache(work), output, threads, *earlier)
    stamp(output, job, cohort.experiment.kind, *earlier)


def write_stage(
    stage: Stage, cohort: Cohort, cache: Cache, output: Path, threads: int = 1, *earlier: Path
) -> None:
    """`earlier` are the folders of the stages whose arrays it is handed."""
    experiment = cohort.experiment
    handed = {name: array for one in earlier for name, array in handed_arrays(one).items()}
    context = Context(experiment, cohort.members, cache, threads, cohort.tested, handed)
    with collected_warnings() as noted:
        results = module_of(experiment.kind, stage).run(context)
    with replacing(output) as folder:
        folder.mkdir()
        keep_warnings(folder, noted)
        for role, name in cohort.files.items():
            result = results[role]
            if isinstance(result, dict):
                hand_on(result, folder / name)
            else:
                with (folder / name).open("w", encoding="utf-8", newline="") as file:
                    file.writelines(_pieces(result, experiment.label))


def _pieces(result: pd.DataFrame | str | Iterable[str], label: str) -> Iterable[str]:
    if isinstance(result, pd.DataFrame):
        return [table_text(result, label)]
    return [result] if isinstance(result, str) else result
