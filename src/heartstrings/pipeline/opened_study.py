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
from heartstrings.pipeline.catalog import records_of
from heartstrings.pipeline.extract import extract_file
from heartstrings.pipeline.fetched import outcomes_of
from heartstrings.pipeline.jobs import Cohort, job_of
from heartstrings.pipeline.members import Catalog
from heartstrings.pipeline.stamps import why_outdated
from heartstrings.pipeline.survey import Survey
from heartstrings.progress import counted
from heartstrings.report.summary import Summary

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
        for file in self.work.glob("distances/*/*.npz"):
            link = cache.folder / file.relative_to(self.work)
            link.parent.mkdir(parents=True, exist_ok=True)
            with contextlib.suppress(FileExistsError):
                link.symlink_to(file)

    def catalog(self, experiment: Experiment, cache: Cache, faults: Faults) -> Catalog:
        """From the sheets and files as they are now. Only one that has changed is parsed."""
        survey, catalog = Survey(self.study, faults), {}
        work = self.work
        with contextlib.chdir(self.config.parent):
            for name in experiment.datasets:
                dataset = self.study.datasets[name]
                if dataset.service:
                    self._require_download(name, work)
                inventory = survey.inventory(name)
                files = counted(inventory.files, "Reading the files")
                extracted = [extract_file(file, dataset, self.study.seed, cache) for file in files]
                catalog[name] = records_of(inventory, extracted, faults)
        return catalog

    def _require_download(self, name: str, work: Path) -> None:
        outcome, summary = outcomes_of(self.study).get(name), work / "jobs/report/summary.json"
        if outcome and outcome.status == "ready" and summary.exists():
            then = Summary.read(summary).study.datasets.get(name)
            now = self.study.datasets[name]
            if then and then.model_dump(exclude={"sheet"}) == now.model_dump(exclude={"sheet"}):
                return
        problem = f"the dataset '{name}' has not been downloaded as it is set here."
        raise file_error(self.config, f"{problem} Run {self.run_command} first.")

    def why_not_finished(self, cohort: Cohort) -> str:
        """Empty if the stored matrix and validation are those of just this cohort."""
        name = cohort.experiment.name
        for stage in STAGES:
            job, folder = self.work / "jobs" / stage / f"{name}.json", self.work / stage / name
            try:
                then = Cohort.read(job)
            except (FileNotFoundError, ValueError):
                return "has not been run"
            now = Cohort.model_validate_json(job_of(stage, cohort).stored())  # as its job reads it
            if now.members != then.members:
                return "has other records, files or columns of the sheet than when it was run"
            if now.experiment.stored() != then.experiment.but(simulated_tree=None).stored():
                return "has other settings than when it was run"
            if not all((folder / file).exists() for file in then.files.values()):
                return "was not run to its end"
            earlier = [self.work / "matrix" / name] if stage == "classify" else []
            if reason := why_outdated(folder, job, cohort.experiment.kind, *earlier):
                return reason
        return ""
