"""A labelled dataset named on the command line, read and checked as the workflow does it."""

import argparse
import contextlib
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from heartstrings.config.faults import Faults
from heartstrings.config.load import load_study
from heartstrings.config.study import Study, source_of
from heartstrings.errors import file_error
from heartstrings.experiments.context import Context
from heartstrings.experiments.experiment import Experiment
from heartstrings.pipeline.extract import read_dataset
from heartstrings.pipeline.select import plan_experiments
from heartstrings.pipeline.stages import as_samples
from heartstrings.read.options import ReadOptions


@contextlib.contextmanager
def labelled_context(
    path: Path, experiment: Experiment, arguments: argparse.Namespace
) -> Iterator[Context]:
    flags = {
        key: value
        for key, value in vars(ReadOptions.from_settings(vars(arguments))).items()
        if value
    }
    with tempfile.TemporaryDirectory() as scratch:
        study = Study(
            {
                "results": scratch,
                "datasets": {"input": _dataset(path) | flags},
                "experiments": {experiment.name: experiment.settings},
            }
        )
        faults = Faults(heading=f"{path} cannot be used yet:", shows_keys=False)
        planned = plan_experiments(
            study, {"input": read_dataset(study, "input", {}, faults)}, faults
        )
        faults.raise_any()
        one = planned[experiment.name]
        yield Context(
            one.experiment, as_samples(one.members, study.folders.records), arguments.threads
        )


def _dataset(path: Path) -> dict[str, Any]:
    config = path / "config.yaml" if path.is_dir() else path
    if config.suffix not in (".yaml", ".yml") or not config.exists():
        return {"folder" if path.is_dir() else "sheet": str(path)}
    faults = Faults()
    datasets = load_study([config], {}, faults)["datasets"].values()
    faults.raise_any()
    local = [dataset for dataset in datasets if source_of(dataset) == "local"]
    if len(local) != 1:
        raise file_error(
            config, f"uses {len(local)} local datasets. Name one sample sheet instead."
        )
    return dict(local[0])
