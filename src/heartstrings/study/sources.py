"""Records and cohorts from what a user names: files, folders, sample sheets or a study."""

import contextlib
import itertools
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Generic

from heartstrings.analyses.cohort import Cohort
from heartstrings.analyses.compare.settings import Compare
from heartstrings.analyses.experiment import SEED, Experiment, ExperimentT
from heartstrings.analyses.groups import Group
from heartstrings.analyses.method import DistanceExperiment
from heartstrings.core.errors import InputError, file_error
from heartstrings.core.notices import (
    collected_notices,
    emit,
    listing,
    notice,
    setting,
    suggest,
    warn,
)
from heartstrings.core.records import RecordInfo
from heartstrings.io.dataset import Dataset
from heartstrings.io.folders import contents_of, holds_nothing, list_folder, passed_over
from heartstrings.io.matrices import read_matrix
from heartstrings.io.options import ReadOptions
from heartstrings.io.sheets import looks_like_sheet
from heartstrings.preprocess.cache import Cache
from heartstrings.study.cohorts import refuse_method_settings, require_cohort, with_distances
from heartstrings.study.faults import Faults
from heartstrings.study.inventory import inventory_of, matched_rows, sheet_rows
from heartstrings.study.opened import OpenedStudy, StudyMethod, config_at, shown
from heartstrings.study.reading import extract_files, records_of

DATASET = "input"
"""The name under which records without a study are catalogued."""
_SHEET_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")
_READING_KEYS = frozenset(ReadOptions.model_fields)

Options = Mapping[str, Any]
"""Keys of a dataset, such as `unit` or `unusable`."""


@dataclass(frozen=True)
class Source:
    """The paths that a user has named, with the options by which their files are read."""

    paths: Sequence[Path]
    options: Options
    file_options: Callable[[Path], Options] = lambda path: {}
    """Further reading options for single files."""
    is_labelled: bool = False
    """Whether the records need groups. A single file is then the sheet, unless another is given."""

    def study(self) -> OpenedStudy | None:
        """Open the study, if it is the only path."""
        config = self.config_at(self.paths[0]) if len(self.paths) == 1 else None
        return OpenedStudy.at(config) if config else None

    def faults(self) -> Faults:
        """Start a list of faults whose heading suits these paths."""
        is_named = len(self.paths) == 1 and (self.is_labelled or self._is_dataset(self.paths[0]))
        subject = self.paths[0] if is_named else "These files"
        return Faults(heading=f"{subject} cannot be used yet:", shows_keys=False)

    def records(self, cache: Cache, faults: Faults) -> list[RecordInfo]:
        """Read all records, also the unusable. Loose files and folders make one dataset."""
        # A sheet among a folder's files is recognised by its absolute path.
        paths = [path.absolute() if self.options.get("sheet") else path for path in self.paths]
        records: list[RecordInfo] = []
        for are_datasets, run in itertools.groupby(paths, self._is_dataset):
            if are_datasets:
                records += [r for path in run for r in self._records_at(path, cache, faults)]
            else:
                loose = Dataset(files=_files_in(run, self.options))
                records += self._read(loose, cache, faults)
        counts = Counter(record.id for record in records)
        if repeated := [name for name, count in counts.items() if count > 1]:
            cure = "Give those paths one at a time, or rename a record."
            faults.add((), f"The id {listing(repeated)} is repeated. {cure}")
        return records

    def usable_records(self, cache: Cache) -> list[RecordInfo]:
        """Read the records. The unusable are raised together, or else skipped with a warning."""
        faults = self.faults()
        records = self.records(cache, faults)
        for record in records:
            if record.fault:
                faults.add_unusable(record, record.fault)
        if not (records := [record for record in records if record.key]) and faults.skipped:
            faults.add((), "no usable record is left.")
        faults.report()
        return records

    def config_at(self, path: Path) -> Path | None:
        is_record = self.options.get("content") and not self.is_labelled and path.is_file()
        return None if is_record else config_at(path)

    def _is_dataset(self, path: Path) -> bool:
        """Return whether a path is a study, a sample sheet, or a folder with groups of its own."""
        is_alone = len(self.paths) == 1
        if self.config_at(path) or (is_alone and path.is_dir()):
            return True
        if is_alone and self.is_labelled and not self.options.get("sheet"):
            # It is the sheet, even a faulty one, unless it is a table of recordings with groups.
            reading = ReadOptions(**{k: v for k, v in self.options.items() if k in _READING_KEYS})
            records = contents_of(path, reading).records if path.is_file() else {}
            return not any(records.values())
        is_bytes = self.options.get("content") == "bytes" and not is_alone
        if is_bytes or not path.is_file() or path.suffix.lower() not in _SHEET_SUFFIXES:
            return False
        encoding, worksheet = self.options.get("encoding"), self.options.get("worksheet")
        return any(
            looks_like_sheet(path, ReadOptions(encoding=encoding, worksheet=name))
            for name in dict.fromkeys([worksheet, None])
        )

    def _records_at(self, path: Path, cache: Cache, faults: Faults) -> list[RecordInfo]:
        if config := self.config_at(path):
            opened = OpenedStudy.at(config)
            opened.share_caches(cache)
            if local := [dataset for dataset in opened.study.datasets.values() if dataset.is_local]:
                return [r for dataset in local for r in self._read(dataset, cache, faults)]
            catalog = opened.catalog(opened.study.datasets, cache, faults)
            return [r for records in catalog.values() for r in records if r.key or r.fault]
        if path.is_dir():
            return self._read(Dataset(folder=str(path)), cache, faults)
        # A study beside its sheet has often measured the same pairs already.
        with contextlib.suppress(InputError, OSError), collected_notices():
            if config := config_at(path.parent):
                OpenedStudy.at(config).share_caches(cache)
        return self._read(Dataset(sheet=str(path)), cache, faults)

    def _read(self, dataset: Dataset, cache: Cache, faults: Faults) -> list[RecordInfo]:
        dataset = dataset.replace(**self.options)
        if self.options.get("pattern") and not dataset.folder:
            raise InputError(
                "`pattern` picks among the files of one folder. Give that folder alone."
            )
        inventory = inventory_of(DATASET, dataset, faults)
        files = [replace(f, options=dict(self.file_options(f.path))) for f in inventory.files]
        return records_of(inventory, extract_files(files, dataset, SEED, cache), faults)


def _files_in(paths: Iterable[Path], options: Options) -> list[str]:
    """List the files, with a folder standing for the records in it."""
    files, content, detect = list[str](), options.get("content"), bool(options.get("detect"))
    for path in paths:
        records, others = (
            list_folder(path, content=content, detect=detect) if path.is_dir() else ([path], [])
        )
        if not records:
            raise file_error(path, f"{holds_nothing(others, content)} Name the files themselves.")
        if others:
            emit([replace(passed_over(others, content), file=str(path))])
        files += map(str, records)
    return files


@dataclass(frozen=True)
class OpenedCohort(Generic[ExperimentT]):
    """A cohort, with what is known of where it came from."""

    cohort: Cohort[ExperimentT]
    """The cohort under one variant."""
    requested: ExperimentT
    """The variant as it was set, before `shortest` and the like were resolved."""
    method: StudyMethod[ExperimentT] | None = None
    """Which of a study's experiments it is, if it is one."""
    all_variants: Cohort[ExperimentT] | None = None
    """The study's cohort, by which its stored results are found."""


def open_cohort(
    source: Source,
    kind: type[ExperimentT],
    settings: Mapping[str, Any],
    cache: Cache,
    experiment_name: str | None = None,
    threads: int = 1,
) -> OpenedCohort[ExperimentT]:
    """Select the cohort of a command. A study brings its method, which `settings` may change.

    `kind` has the settings that the command needs. Only a labelled source is classified.
    """
    faults, study, method = source.faults(), source.study(), None
    if study and (experiment_name or study.experiments(kind)):
        study = study.with_options(source.options)
        method = study.method(kind, experiment_name, settings, source.is_labelled)
        experiment = _for_command(method.experiment, kind, source.is_labelled)
        catalog = study.catalog(experiment.datasets, cache, faults)
    else:
        if experiment_name:
            problem = f"is not a study, which {setting('experiment')} needs. Give a study's folder."
            raise file_error(source.paths[0], problem)
        if study:
            warn("study_without_method", study.config)
        for path in filter(source.config_at, [] if study else source.paths):
            warn("study_method_unused", path)
        groups = None if source.is_labelled else {"all": Group()}
        experiment = kind(**settings, dataset=DATASET, groups=groups)
        experiment = _for_command(experiment, kind, source.is_labelled)
        catalog = {DATASET: source.records(cache, faults)}

    cohort = require_cohort(
        experiment, catalog, cache, faults, threads, checks_quality=kind.CHECKS_QUALITY
    )
    if not method:
        return OpenedCohort(cohort, experiment)
    variant = list(cohort.variants().values())[method.variant_in(cohort.experiment)]
    variant = replace(variant, experiment=variant.experiment.without_variants())
    return OpenedCohort(variant, method.settings, method, cohort)


def _for_command(experiment: ExperimentT, kind: type[ExperimentT], classifies: bool) -> ExperimentT:
    """Drop the parts of an experiment that a command does not run, with their checks."""
    if not issubclass(kind, DistanceExperiment) and len(experiment.variants()) == 1:
        # Variants stay together, since they have one cohort and one shortest length.
        keys = experiment.model_fields_set & kind.model_fields.keys()
        return kind.model_construct(keys, **experiment.values_of(kind))
    if not isinstance(experiment, Compare):
        return experiment
    experiment = experiment.replace(tree=False, outgroup=None, clades=None, reference_tree=None)
    if classifies and experiment.evaluation == "auto":
        return experiment.replace(evaluation="leave_one_out")
    if not classifies and kind is Compare:
        return experiment.replace(evaluation=None, pairs="all")
    return experiment


def open_matrix(
    path: Path, settings: Mapping[str, Any], options: Options, experiment_name: str | None = None
) -> Cohort[Compare]:
    """Select the cohort of a distance matrix, whose groups are in the sheet of `options`."""
    reading_keys = _READING_KEYS - {"encoding", "worksheet"}
    refuse_method_settings(
        {**settings, **options, "experiment": experiment_name}, "experiment", *sorted(reading_keys)
    )
    matrix, dataset = read_matrix(path), Dataset(**options)
    sheet, ids = str(dataset.sheet), set(matrix.ids)
    faults, records = Faults(heading=f"{sheet} cannot be used yet:", shows_keys=False), []
    for row in matched_rows(sheet_rows(dataset, faults), matrix.ids, sheet):
        record = RecordInfo(row.id, "", row.metadata, dataset=DATASET)
        if row.id not in ids:
            problem = f"the matrix has no record '{row.id}'. {suggest(row.id, matrix.ids)}"
            fault = notice("row_without_record", sheet, row.line, record=row.id, problem=problem)
            record = replace(record, fault=fault)
        records.append(replace(record, may_skip=dataset.unusable == "skip"))
    experiment = _for_command(Compare(**settings, dataset=DATASET), Compare, classifies=True)
    cohort = require_cohort(experiment, {DATASET: records}, Cache(path), faults)
    if unlisted := ids.difference(record.id for record in records):
        warn(
            "records_not_in_sheet", sheet, records=[name for name in matrix.ids if name in unlisted]
        )
    return with_distances(cohort, matrix)


def shared_segment(cohort: Cohort[Experiment]) -> str | None:
    """Return the segment that every group has set for itself, if there is one."""
    segments = {member.segment for member in cohort.members}
    return segments.pop() if len(segments) == 1 else None


def method_text(cohort: Cohort[Experiment], keys: Iterable[str]) -> str:
    """Name those of these settings that are not the default, and those that always matter."""
    experiment, always = cohort.experiment, {"metric", "classifier"}
    if not cohort.members[0].record.is_sequence:
        on_series = isinstance(experiment, Compare) and not experiment.distance().spec.on_strings
        always |= {"segment", "beats", "scale" if on_series else "coding"}
    values = vars(experiment) | {"segment": shared_segment(cohort) or experiment.segment}
    chosen = (
        key for key in keys if key in always or values[key] != Compare.model_fields[key].default
    )
    named = ", ".join(f"{key} {shown(values[key])}" for key in chosen)
    return f"The method is {named or 'the default'}."
