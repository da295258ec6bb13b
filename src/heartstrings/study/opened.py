"""A study, opened by a command that uses its work and must leave its folder as it is."""

import contextlib
import itertools
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from heartstrings.analyses.cohort import Cohort
from heartstrings.analyses.compare.prediction import References, stored_references
from heartstrings.analyses.compare.settings import Compare
from heartstrings.analyses.experiment import Experiment, Stage
from heartstrings.analyses.groups import Member
from heartstrings.analyses.method import Distance
from heartstrings.core.console import collected_warnings
from heartstrings.core.errors import InputError, file_error
from heartstrings.core.notices import listing, suggest
from heartstrings.core.records import RecordInfo
from heartstrings.io.dataset import Dataset
from heartstrings.preprocess.cache import Cache
from heartstrings.preprocess.encoding import Encoding
from heartstrings.preprocess.selection import Segmenting
from heartstrings.study.cohorts import select_members, settle, with_origin
from heartstrings.study.config import Study
from heartstrings.study.downloads import outcomes_of
from heartstrings.study.faults import Faults
from heartstrings.study.jobs import CohortSpec, stage_jobs
from heartstrings.study.load import Request, load_study
from heartstrings.study.members import Catalog
from heartstrings.study.results import StoredResults, is_intact
from heartstrings.study.sources import config_at, require_one_type, tell
from heartstrings.study.survey import StudyInputs
from heartstrings.workflow.stages import run_stages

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
        cache.read_only_folders.append(self.work)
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
            return StudyInputs(self.study, faults).catalog(experiment.datasets, cache)

    def finished(self, spec: CohortSpec) -> StoredResults | None:
        """Give the stored matrix and validation of just this cohort, if a run would keep them."""
        work = self.work
        with contextlib.chdir(self.config.parent):
            jobs = stage_jobs(with_origin(spec, self.study))
        outputs = [work / jobs[stage].job.output for stage in STAGES if stage in jobs]
        is_whole = len(outputs) == len(STAGES) and all(map(is_intact, outputs))
        return StoredResults(outputs) if is_whole else None


# Which experiment of a study assigns new records, and the words for its method.

_METHOD = (*Segmenting.model_fields, *Encoding.model_fields, *Distance.model_fields, "classifier")


class Method(NamedTuple):
    experiment: Compare
    variant: int = 0
    departure: str = ""
    """How it departs from the config, if it does."""

    @property
    def settings(self) -> Compare:
        return list(self.experiment.variants().values())[self.variant]


def comparisons(opened: OpenedStudy) -> dict[str, Compare]:
    """Those that classify come first, and the user's own before the papers'."""
    own = [one for one in opened.study.experiments.values() if isinstance(one, Compare)]
    own.sort(key=lambda one: (not one.evaluation, one.name in opened.study.papers))
    return {one.name: one for one in own}


def methods_of(experiment: Compare) -> list[Method]:
    """Without the tree, whose warnings and faults do not bear on a new record."""
    treeless = experiment.replace(tree=False, outgroup=None, clades=None, reference_tree=None)
    return [Method(treeless, place) for place in range(len(experiment.variants()))]


def chosen_method(opened: OpenedStudy, name: str | None, given: Mapping[str, Any]) -> Method:
    """The first that agrees with the given settings, or else the first with those laid over it."""
    experiments = comparisons(opened)
    if not experiments:
        problem = "has no experiment of the kind compare. Add one, or give the references."
        raise file_error(opened.config, problem)
    if name is not None and name not in experiments:
        problem = f"has no experiment '{name}' of the kind compare. {suggest(name, experiments)}"
        raise file_error(opened.config, problem)
    named = experiments.values() if name is None else [experiments[name]]
    methods = [method for experiment in named for method in methods_of(experiment)]
    for method in methods:
        if method.settings.evaluation and not _changes(method.settings, given):
            return method
    first = methods[0].settings
    changes = _changes(first, given)
    departures = [
        f"has {key} {_shown(getattr(first, key))}, not {_shown(given[key])}" for key in changes
    ]
    experiment = first.replace(**changes, vary=None, segments=opened.study.segments)
    if "group_by" in changes:
        experiment = experiment.replace(groups=None, dataset=first.datasets)
    if not first.evaluation:
        departures.append("classifies nobody")
        experiment = experiment.replace(evaluation="leave_one_out", outcome=None)
    return Method(experiment, 0, ", and ".join(departures))


def _changes(experiment: Compare, given: Mapping[str, Any]) -> dict[str, Any]:
    own = vars(experiment) | {"group_by": experiment.group_by or "group"}
    return {key: value for key, value in given.items() if own[key] != value}


def _shown(value: object) -> str:
    return "none" if value is None else f"{value:g}" if isinstance(value, float) else str(value)


def method_text(cohort: Cohort[Compare]) -> str:
    """The settings that are not the default, and those that always matter."""
    experiment, record = cohort.experiment, cohort.members[0].record
    always = {"metric", "classifier"}
    if not record.is_sequence:
        always |= {"segment", "beats"}
        always |= {"coding"} if experiment.distance().definition.on_strings else {"scale"}
    values = {key: getattr(experiment, key) for key in _METHOD}
    if segment := shared_segment(cohort):
        values["segment"] = segment
    return ", ".join(
        f"{key} {_shown(value)}"
        for key, value in values.items()
        if key in always or value != Compare.model_fields[key].default
    )


def shared_segment(cohort: Cohort[Compare]) -> str | None:
    """The segment that every group has set for itself, if there is one."""
    segments = {member.segment for member in cohort.members}
    return segments.pop() if len(segments) == 1 else None


def origin_text(opened: OpenedStudy, method: Method, is_named: bool) -> str:
    experiment = method.experiment
    text = f"The references are those of the experiment '{experiment.name}' in {opened.config}"
    text += f" ({experiment.label})." if experiment.label else "."
    if variant := list(experiment.variants())[method.variant]:
        text += f" Of its variants, this is {variant}."
    others = [name for name in comparisons(opened) if name != experiment.name]
    if others and not is_named:
        text += f" `experiment` (--experiment) chooses another: {listing(others)}."
    return text


# A study's experiment as the references of new records. What it has finished is not done again.

_NOT_CURRENT = "has no intact results for its present records, settings and version of heartstrings"


@dataclass(frozen=True)
class StudyMembers:
    """The members of a study's method, as its config, sheets and files give them now."""

    opened: OpenedStudy
    method: Method
    cohort: Cohort[Compare]
    variant: int
    """Its place in the stored results."""
    why_again: str
    """Why the study's own results do not hold for them; empty if they do."""
    stored: StoredResults | None
    """Those results, if they do."""

    def reading_of(self, ending: str) -> dict[str, Any]:
        """The reading options for a new file. Most hold only for the endings of the study's."""
        members = self.cohort.members
        alike = [
            m for m in members if Path(m.record.metadata.get("file", "")).suffix.lower() == ending
        ]
        names = dict.fromkeys(member.record.dataset for member in alike or members)
        first, *others = (
            self.opened.study.datasets[name].read_options.model_dump(exclude_defaults=True)
            for name in names
        )
        return {
            key: value
            for key, value in first.items()
            if (alike or key in ("content", "contigs"))
            and all(other.get(key) == value for other in others)
        }

    def newcomers(self, records: Sequence[RecordInfo]) -> list[Member]:
        usual = self.cohort.experiment.segment
        segments = dict.fromkeys(member.segment or usual for member in self.cohort.members)
        if len(segments) > 1:
            warnings.warn(
                f"the groups are of different segments ({listing(segments)}), and of a new "
                f"recording the segment {usual} is used. `segment` (--segment) chooses another.",
                stacklevel=2,
            )
        segment = shared_segment(self.cohort)
        return [Member(record, record.id, segment=segment) for record in records]

    def references_for(self, new: Sequence[Member]) -> References:
        cohort, why = self.cohort, self.why_again
        experiment, cache = cohort.experiment, cohort.cache
        require_one_type([*cohort.members, *new])
        is_shortest = self.method.settings.length == "shortest"
        own = experiment.replace(length=None) if is_shortest else experiment
        lengths = {
            member.name: cache.length(member.record, own.selection(member.segment))
            for member in new
        }
        name = min(lengths, key=lengths.__getitem__)
        if isinstance(experiment.length, int) and lengths[name] < experiment.length:
            why = f"cuts all records to the shortest, and '{name}' is shorter ({lengths[name]})"
            cohort = replace(cohort, experiment=experiment.replace(length=lengths[name]))
        if self.stored and not why:
            return stored_references(cohort, self.stored, self.variant)
        is_curable = why == self.why_again and not self.method.departure
        warnings.warn(
            f"the experiment '{experiment.name}' in {self.opened.config} {why}. So the references "
            "are validated now, which takes longer, and the accuracy is not the report's."
            + (f" {self.opened.run_command} brings the study up to date." if is_curable else ""),
            stacklevel=2,
        )
        return _run_again(cohort)


def study_members(
    opened: OpenedStudy, method: Method, cache: Cache, threads: int, may_skip: bool = True
) -> StudyMembers:
    faults = Faults(heading=f"{opened.config} cannot be used yet:", shows_keys=False)
    opened.lend_caches(cache)
    with collected_warnings() as on_reading:
        catalog = opened.catalog(method.experiment, cache, faults)
        spec = select_members(method.experiment, catalog, faults, cache)
    if spec and not faults.messages and len({member.group for member in spec.members}) < 2:
        raise file_error(
            opened.config,
            f"the experiment '{method.experiment.name}' has no groups to assign a record to. Fill "
            "in the sheet's `group` column, or choose another `experiment` (--experiment).",
        )
    spec = spec and settle(spec, cache, faults)
    tell(faults)
    if not spec or (faults.unusable and not may_skip):
        raise file_error(opened.config, "its records cannot be used. Check its datasets.")
    stored = None if method.departure else opened.finished(spec)
    why = "" if stored else method.departure or _NOT_CURRENT
    for warning in on_reading if why else ():  # otherwise the run has told them
        warnings.warn(warning, stacklevel=2)
    assert isinstance(spec.experiment, Compare)
    place = _place_once_settled(method, spec.experiment)
    experiment = list(spec.experiment.variants().values())[place].replace(vary=None)
    cohort = Cohort(experiment, spec.members, cache, threads)
    return StudyMembers(opened, method, cohort, place, why, stored)


def _place_once_settled(method: Method, settled: Compare) -> int:
    """Two variants become one where `shortest` turns out to be another listed length."""
    written, now = (
        list(itertools.product(*(one.vary or {}).values())) for one in (method.experiment, settled)
    )
    choice = list(dict.fromkeys(written))[method.variant]
    return list(dict.fromkeys(now)).index(now[written.index(choice)])


def _run_again(cohort: Cohort[Compare]) -> References:
    """The study's own stages, in the cache's folder."""
    spec = CohortSpec(experiment=cohort.experiment, members=cohort.members)
    with collected_warnings():  # `predict` tells those that bear on a new record
        stored = run_stages(spec, STAGES, cohort.cache, cohort.threads)
    return stored_references(cohort, stored)


# Finding the finished study that has done for a sample sheet just what a command is to do.

# What neither the members, nor their distances, nor the classifier's accuracy depend on.
_NO_BEARING = {
    "name", "title", "folder", "dataset", "outputs", "published", "vary", "segments", "evaluation",
    "baselines", "covariates", "support", "support_blocks", "negative_branches",
}  # fmt: skip


def finished_beside(
    sheet: Path, reading: Mapping[str, Any], wanted: Cohort[Compare]
) -> StudyMembers | None:
    """The finished experiment in a sheet's folder that has that sheet and the wanted method."""
    if not sheet.is_file() or not (config := config_at(sheet.parent)):
        return None
    found, on_members, may_skip = None, list[str](), reading.get("unusable") == "skip"
    try:
        with collected_warnings():
            opened = OpenedStudy.at(config)
        methods = [one for own in comparisons(opened).values() for one in methods_of(own)]
        for method in methods if opened.has_been_run else ():
            if _is_alike(opened, method.settings, sheet, reading, wanted.experiment):
                with collected_warnings() as on_members:
                    found = study_members(opened, method, wanted.cache, wanted.threads, may_skip)
                break
    except (InputError, OSError):  # the sheet was asked for, and the study is only a short cut
        return None
    if not found or found.why_again:
        return None
    for warning in on_members:
        warnings.warn(warning, stacklevel=2)
    return found


def _is_alike(
    opened: OpenedStudy, own: Compare, sheet: Path, reading: Mapping[str, Any], wanted: Compare
) -> bool:
    dataset, *others = (opened.study.datasets[name] for name in own.datasets)
    if others or not dataset.sheet or Path(dataset.sheet).resolve() != sheet.resolve():
        return False
    aside = {"sheet", "unusable", "citation", "licence"}
    return (
        dataset.model_dump(exclude=aside) == Dataset(**reading).model_dump(exclude=aside)
        and own.model_dump(exclude=_NO_BEARING) == wanted.model_dump(exclude=_NO_BEARING)
        and own.evaluation in ("leave_one_out", "auto")
        and own.selection() == wanted.selection()
    )
