"""A whole config with nothing left open, and the folders that it works in."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from heartstrings.experiments.experiment import Experiment

REMOTE_SOURCES = ("physionet", "ncbi")
LOCAL_SOURCES = ("folder", "files", "sheet")


def source_of(dataset: dict[str, Any]) -> str:
    """physionet, ncbi, simulate or local."""
    return next((key for key in (*REMOTE_SOURCES, "simulate") if key in dataset), "local")


@dataclass(frozen=True)
class Study:
    settings: dict[str, Any]
    """`datasets` holds those in use, and `papers` the names of the papers' experiments."""

    def __getitem__(self, key: str) -> Any:
        return self.settings[key]

    @classmethod
    def read(cls, path: Path | str) -> "Study":
        return cls(json.loads(Path(path).read_bytes()))

    @property
    def experiments(self) -> dict[str, Experiment]:
        return {name: Experiment(name, entry) for name, entry in self["experiments"].items()}

    @property
    def folders(self) -> "Folders":
        return Folders(Path(self["results"]))


@dataclass(frozen=True)
class Folders:
    """Everything under `work` can be deleted; it is computed again."""

    results: Path

    @property
    def work(self) -> Path:
        return self.results / "work"

    @property
    def study(self) -> Path:
        return self.work / "study.json"

    @property
    def fetched(self) -> Path:
        return self.work / "fetched.json"

    @property
    def plan(self) -> Path:
        return self.work / "plan.json"

    @property
    def summary(self) -> Path:
        return self.work / "summary.json"

    @property
    def records(self) -> Path:
        return self.work / "records"

    @property
    def store(self) -> Path:
        return self.work / "distances"

    @property
    def logs(self) -> Path:
        return self.work / "logs"

    def job(self, stage: str, name: str) -> Path:
        """All that a job needs to know. It is rewritten only when that changes."""
        return self.work / "jobs" / stage / f"{name}.json"

    def is_finished(self, experiment: Experiment) -> bool:
        """Whether all its files are there, and newer than the job files that they come from."""
        for output in experiment.outputs():
            job = self.job("render" if output.is_rendered else "analyse", experiment.name)
            for path in (self.results / path for path in output.paths):
                if not path.exists() or path.stat().st_mtime_ns < job.stat().st_mtime_ns:
                    return False
        return True

    def block_done(self, name: str) -> Path:
        return self.work / "blocks" / f"{name}.json"
