"""A study, opened by a command that uses its work and must leave its folder as it is."""

import contextlib
from dataclasses import dataclass
from pathlib import Path

from heartstrings.cache import Cache
from heartstrings.config.faults import Faults
from heartstrings.config.load import Request, load_study
from heartstrings.config.study import Study
from heartstrings.errors import file_error
from heartstrings.experiments.experiment import Experiment
from heartstrings.experiments.outputs import Stage
from heartstrings.experiments.stored import StoredResults, is_intact
from heartstrings.pipeline.fetched import outcomes_of
from heartstrings.pipeline.jobs import Cohort, stage_jobs
from heartstrings.pipeline.members import Catalog
from heartstrings.pipeline.select import with_origin
from heartstrings.pipeline.survey import Survey

STAGES: tuple[Stage, ...] = ("matrix", "classify")


@dataclass(frozen=True)
class OpenedStudy:
    config: Path
    study: Study

    @classmethod
    def at(cls, config: Path) -> "OpenedStudy":
        # Its paths count from its own folder, as they do in a run.
        with contextlib.chdir(config.parent):
            return cls(config, load_study(Request(files=[Path(config.name).absolute()])))

    @property
    def work(self) -> Path:
        return (self.config.parent / self.study.work).absolute()

    @property
    def has_been_run(self) -> bool:
        return (self.work / "jobs").is_dir()

    @property
    def run_command(self) -> str:
        folder = self.config.parent
        if self.config.name != "config.yaml":
            return f"`heartstrings run --configfile {self.config} --directory {folder}`"
        return f"`heartstrings run {folder}`"

    def lend_caches(self, cache: Cache) -> None:
        """The store's few files are linked, since a write there replaces only the link."""
        cache.lenders.append(self.work)
        for file in self.work.glob("distances/*/[!.]*"):
            link = cache.folder / file.relative_to(self.work)
            link.parent.mkdir(parents=True, exist_ok=True)
            with contextlib.suppress(FileExistsError):
                link.symlink_to(file)

    def catalog(self, experiment: Experiment, cache: Cache, faults: Faults) -> Catalog:
        """From the sheets and files as they are now. Only one that has changed is parsed."""
        with contextlib.chdir(self.config.parent):
            outcomes = outcomes_of(self.study)
            for name in experiment.datasets:
                is_ready = name in outcomes and outcomes[name].status == "ready"
                if self.study.datasets[name].service and not is_ready:
                    problem = f"the dataset '{name}' has not been downloaded as it is set here."
                    raise file_error(self.config, f"{problem} Run {self.run_command} first.")
            return Survey(self.study, faults).catalog(experiment.datasets, cache)

    def finished(self, cohort: Cohort) -> StoredResults | None:
        """Give the stored matrix and validation of just this cohort, if a run would keep them."""
        work = self.work
        with contextlib.chdir(self.config.parent):
            jobs = stage_jobs(with_origin(cohort, self.study))
        outputs = [work / jobs[stage].job.output for stage in STAGES if stage in jobs]
        is_whole = len(outputs) == len(STAGES) and all(map(is_intact, outputs))
        return StoredResults(outputs) if is_whole else None
