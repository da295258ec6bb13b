"""The end of the report: where the data came from, and the versions and settings."""

import json
import platform
from importlib import metadata
from pathlib import Path

import pandas as pd
import yaml

from heartstrings import __version__
from heartstrings.config.dataset import Dataset
from heartstrings.config.schema import experiment_schema
from heartstrings.config.study import Study
from heartstrings.experiments.kinds import DEFAULT_KIND
from heartstrings.fingerprints import without_working_folder
from heartstrings.report.exhibits import View
from heartstrings.report.html_tables import grid
from heartstrings.report.summary import Summary
from heartstrings.tables import read_table

_LIBRARIES = ("snakemake", "numpy", "numba", "pandas", "scipy", "matplotlib", "biopython")


def sources_view(summary: Summary, sources: Path) -> View:
    datasets = [
        (name, _origin(one), one.citation, one.licence, summary.absent.get(name, "read"))
        for name, one in summary.study.datasets.items()
    ]
    table = pd.DataFrame(datasets, columns=["dataset", "source", "citation", "licence", "status"])
    versions = {"heartstrings": __version__, "Python": platform.python_version()}
    return {
        "datasets": grid(table.loc[:, table.fillna("").ne("").any()]),
        "has_physionet": any(one.physionet for one in summary.study.datasets.values()),
        "files": grid(read_table(sources), most_rows=500),
        "versions": versions | {name: metadata.version(name) for name in _LIBRARIES},
        "config": _config_text(summary.study),
    }


def _origin(dataset: Dataset) -> str:
    if dataset.physionet:
        return f"PhysioNet {dataset.physionet} {dataset.version}"
    return "NCBI" if dataset.service else "simulated" if dataset.simulate else "local files"


def _config_text(study: Study) -> str:
    """The settings that differ from their defaults."""
    shown = study.model_dump(include={"seed", "mirror"})
    shown |= study.model_dump(include={"block_size", "segments", "datasets"}, exclude_defaults=True)
    shown["experiments"] = {}
    for name, experiment in study.experiments.items():
        keys = set(experiment_schema(experiment.kind)["properties"])
        usual = {"kind": DEFAULT_KIND, "title": name, "folder": name}.items()
        own = experiment.model_dump(include=keys, exclude_defaults=True)
        shown["experiments"][name] = dict(pair for pair in own.items() if pair not in usual)
    shown = json.loads(without_working_folder(json.dumps(shown, ensure_ascii=False)))
    return yaml.safe_dump(shown, sort_keys=False, allow_unicode=True, default_flow_style=None)
