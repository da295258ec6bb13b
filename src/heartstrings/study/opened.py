"""A study as a command or a function opens it: its method, its records and its finished work.

The study's folder is only read.
"""

import contextlib
import itertools
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Generic, Self

from heartstrings.analyses.cohort import Cohort
from heartstrings.analyses.compare.settings import Compare
from heartstrings.analyses.experiment import Experiment, ExperimentT, Stage
from heartstrings.core.errors import file_error
from heartstrings.core.notices import listing, setting, suggest
from heartstrings.preprocess.cache import Cache
from heartstrings.study.cohorts import with_origin
from heartstrings.study.config import Study
from heartstrings.study.downloads import outcomes_of
from heartstrings.study.faults import Faults
from heartstrings.study.inputs import StudyInputs
from heartstrings.study.jobs import stage_jobs
from heartstrings.study.load import Request, load_study
from heartstrings.study.members import Catalog
from heartstrings.study.results import FinishedTables, StoredResults, is_intact

_VALIDATION_STAGES: tuple[Stage, ...] = ("matrix", "classify")


def config_at(path: Path) -> Path | None:
    """Return the config that a study's folder holds, or that the path is."""
    config = path / "config.yaml" if path.is_dir() else path
    return config if config.suffix in (".yaml", ".yml") and config.exists() else None


@dataclass(frozen=True)
class OpenedStudy:
    """A study with the path of its config, to whose folder its other paths are relative."""

    config: Path
    study: Study

    @classmethod
    def at(cls, config: Path) -> Self:
        """Load the study of a config."""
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
        """The command that runs the study, quoted for a message."""
        folder = self.config.parent
        if self.config.name != "config.yaml":
            return f"`heartstrings run --configfile {self.config} --directory {folder}`"
        return f"`heartstrings run {folder}`"

    def with_options(self, options: Mapping[str, Any]) -> Self:
        """Return the study with these options laid over those of its local datasets."""
        datasets = {
            name: dataset.replace(**options) if dataset.is_local else dataset
            for name, dataset in self.study.datasets.items()
        }
        return replace(self, study=self.study.replace(datasets=datasets))

    def share_caches(self, cache: Cache) -> None:
        """Let a cache read the study's. The store is linked, so a write replaces only a link."""
        cache.read_only_folders.append(self.work)
        for file in self.work.glob("distances/*/[!.]*"):
            link = cache.folder / file.relative_to(self.work)
            link.parent.mkdir(parents=True, exist_ok=True)
            with contextlib.suppress(FileExistsError):
                link.symlink_to(file)

    def catalog(self, names: Iterable[str], cache: Cache, faults: Faults) -> Catalog:
        """List the records of these datasets as they are now. Only changed files are parsed."""
        self.share_caches(cache)
        with contextlib.chdir(self.config.parent):
            outcomes = outcomes_of(self.study)
            for name in (names := list(names)):
                is_ready = name in outcomes and outcomes[name].status == "ready"
                if self.study.datasets[name].service and not is_ready:
                    problem = f"the dataset '{name}' has not been downloaded as it is set here."
                    raise file_error(self.config, f"{problem} Run {self.run_command} first.")
            return StudyInputs(self.study, faults).catalog(names, cache)

    def finished(self, cohort: Cohort[Compare]) -> FinishedTables | None:
        """Return the stored matrix and validation of just this cohort, if a run would keep them."""
        work = self.work
        with contextlib.chdir(self.config.parent):
            jobs = stage_jobs(with_origin(cohort, self.study))
        outputs = [work / jobs[stage].job.output for stage in _VALIDATION_STAGES if stage in jobs]
        if len(outputs) < len(_VALIDATION_STAGES) or not all(map(is_intact, outputs)):
            return None
        return FinishedTables(cohort.experiment.all_outputs(), StoredResults(outputs))

    def experiments(self, kind: type[ExperimentT]) -> dict[str, ExperimentT]:
        """Return its experiments of a kind: first those that classify, and the user's own."""

        def rank(experiment: Experiment) -> tuple[bool, bool]:
            return not getattr(experiment, "evaluation", None), experiment.name in self.study.papers

        experiments = (e for e in self.study.experiments.values() if isinstance(e, kind))
        asked_for = (e for e in experiments if not e.TAKES_ANY_RECORDING)
        return {experiment.name: experiment for experiment in sorted(asked_for, key=rank)}

    def method(
        self, kind: type[ExperimentT], name: str | None, given: Mapping[str, Any], classifies: bool
    ) -> "StudyMethod[ExperimentT]":
        """Choose the first variant that has the given settings, or else lay them over the first."""
        experiments = self.experiments(kind)
        if name is not None and name not in experiments:
            problem = f"has no experiment '{name}' that can be used here."
            raise file_error(self.config, f"{problem} {suggest(name, experiments)}")
        others = [] if name else list(experiments)
        methods = [
            StudyMethod(self, experiment, index, others)
            for experiment in ([experiments[name]] if name else experiments.values())
            for index in range(len(experiment.variants()))
        ]

        def is_unclassified(method: StudyMethod[ExperimentT]) -> bool:
            has_evaluation = getattr(method.settings, "evaluation", None)
            return classifies and not has_evaluation and not given.get("outcome")

        for method in methods:
            if not is_unclassified(method) and not _changes(method.settings, given):
                return method
        first, changes = methods[0].settings, _changes(methods[0].settings, given)
        experiment = first.without_variants().replace(**changes, segments=self.study.segments)
        if "group_by" in changes:
            experiment = experiment.replace(groups=None, dataset=first.datasets)
        if is_unclassified(methods[0]):
            evaluation = given.get("evaluation", "leave_one_out")
            experiment = experiment.replace(evaluation=evaluation, outcome=None)
        changed = [(key, shown(getattr(first, key)), shown(new)) for key, new in changes.items()]
        return StudyMethod(self, experiment, 0, others, changed, is_unclassified(methods[0]))


def _changes(experiment: Experiment, given: Mapping[str, Any]) -> dict[str, Any]:
    values = vars(experiment) | {"group_by": experiment.group_by or "group"}
    return {key: value for key, value in given.items() if values[key] != value}


def shown(value: object) -> str:
    """Write a setting's value as a user would."""
    if isinstance(value, list):
        return ",".join(map(shown, value)) or "none"
    return "none" if value is None else f"{value:g}" if isinstance(value, float) else str(value)


@dataclass(frozen=True)
class StudyMethod(Generic[ExperimentT]):
    """The variant of a study's experiment that a command uses."""

    opened: OpenedStudy
    experiment: ExperimentT
    variant: int
    alternatives: list[str]
    """The experiments that it was chosen from, unless the user named it."""
    changes: list[tuple[str, str, str]] = field(default_factory=list)
    """Each setting that the user has replaced, with the study's value and the new one."""
    is_unclassified: bool = False
    """Whether the study's experiment has no classification, and one has been added."""

    @property
    def settings(self) -> ExperimentT:
        """The experiment under the chosen variant."""
        return list(self.experiment.variants().values())[self.variant]

    def variant_in(self, resolved: Experiment) -> int:
        """Return the variant's index once resolved: `shortest` may equal another listed length."""
        if len(resolved.variants()) == len(self.experiment.variants()):
            return self.variant
        written, now = (
            list(itertools.product(*(getattr(experiment, "vary", None) or {}).values()))
            for experiment in (self.experiment, resolved)
        )
        choice = list(dict.fromkeys(written))[self.variant]
        return list(dict.fromkeys(now)).index(now[written.index(choice)])

    def origin_text(self, records: str) -> str:
        """Say which experiment the `records` are from, and which others there are."""
        name, label = self.experiment.name, self.experiment.label
        text = f"The {records} are those of the experiment '{name}' in {self.opened.config}"
        text += f" ({label})." if label else "."
        if variant := list(self.experiment.variants())[self.variant]:
            text += f" Of its variants, this is {variant}."
        if others := [other for other in self.alternatives if other != name]:
            text += f" {setting('experiment')} chooses another: {listing(others)}."
        return text
