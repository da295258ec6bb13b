"""The workflow's first steps without a workflow, as the commands and Python functions take them."""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from heartstrings.analyses.cohort import Cohort
from heartstrings.analyses.compare.settings import Compare
from heartstrings.analyses.experiment import SEED
from heartstrings.analyses.groups import Member
from heartstrings.core.alike import merged
from heartstrings.core.errors import InputError, file_error
from heartstrings.core.progress import counted
from heartstrings.core.records import Content, Record, RecordInfo, Recording
from heartstrings.io.dataset import Dataset
from heartstrings.io.folders import holds_nothing, list_folder, passed_over
from heartstrings.preprocess.cache import Cache
from heartstrings.study.faults import Faults
from heartstrings.study.inventory import inventory_of
from heartstrings.study.load import Request, load_study
from heartstrings.study.reading import extract_file, records_of


def files_in(paths: Iterable[Path], content: Content | None) -> list[str]:
    """A folder stands for the records in it."""
    files: list[str] = []
    for path in paths:
        own, others = list_folder(path, content=content) if path.is_dir() else ([path], [])
        if not own:
            raise file_error(path, f"{holds_nothing(others, content)} Name the files themselves.")
        if others:
            warnings.warn(f"{path}: {passed_over(others, content)}", stacklevel=2)
        files += map(str, own)
    return files


def config_at(path: Path) -> Path | None:
    """The config that a study's folder holds, or that the path is."""
    config = path / "config.yaml" if path.is_dir() else path
    return config if config.suffix in (".yaml", ".yml") and config.exists() else None


def dataset_at(path: Path) -> Dataset:
    """Of a sample sheet, a folder of records, or a study's folder or config."""
    if not (config := config_at(path)):
        return Dataset(folder=str(path)) if path.is_dir() else Dataset(sheet=str(path))
    local = [one for one in load_study(Request(files=[config])).datasets.values() if one.is_local]
    if len(local) != 1:
        raise file_error(
            config, f"uses {len(local)} local datasets. Name one sample sheet instead."
        )
    return local[0]


def read_dataset(name: str, dataset: Dataset, cache: Cache, faults: Faults) -> list[RecordInfo]:
    inventory = inventory_of(name, dataset, faults)
    extracted = [
        extract_file(file, dataset, SEED, cache)
        for file in counted(inventory.files, "Reading the files")
    ]
    return records_of(inventory, extracted, faults)


def usable_records(dataset: Dataset, cache: Cache) -> list[RecordInfo]:
    """The others are raised together, or under `unusable: skip` warned of."""
    faults = Faults(heading="These files cannot be used yet:", shows_keys=False)
    records = read_dataset("files", dataset, cache, faults)
    for record in (record for record in records if record.fault):
        faults.add_unusable(record, record.fault)
    if not (records := [record for record in records if not record.fault]) and faults.skipped:
        faults.add((), "none of them is left.")
    tell(faults)
    return records


def tell(faults: Faults) -> None:
    """Raise the faults, or else warn of what was skipped."""
    faults.raise_any()
    for line in faults.on_skipped():
        warnings.warn(line, stacklevel=2)


def warn_of_losses(records: Iterable[Record]) -> None:
    losses = [
        f"'{record.id}': {record.dropped_rows} rows dropped, {record.gaps} gaps."
        for record in records
        if isinstance(record, Recording) and (record.dropped_rows or record.gaps)
    ]
    for loss in merged(losses):
        warnings.warn(loss, stacklevel=2)


def cut_to_shortest(cohort: Cohort[Compare]) -> Cohort[Compare]:
    uncut = cohort.experiment.replace(length=None).selection()
    length = min(cohort.cache.length(member.record, uncut) for member in cohort.members)
    return replace(cohort, experiment=cohort.experiment.replace(length=length))


def require_one_type(members: Sequence[Member]) -> None:
    by_type = {member.record.is_sequence: member.name for member in members}
    if len(by_type) > 1:
        problem = f"'{by_type[False]}' is a recording and '{by_type[True]}' a sequence."
        raise InputError(f"{problem} Compare one type at a time.")
    if len(held := sorted({member.record.data_type for member in members})) > 1:
        raise InputError(f"The records mix {' and '.join(held)}. Compare one type at a time.")


def require_comparable(members: Sequence[Member], grid: float | None) -> None:
    require_one_type(members)
    rates = sorted({member.record.sampling_hz or 0 for member in members})
    if len(rates) > 1 and not grid:
        warnings.warn(
            f"the recordings differ in sampling rate ({rates[0]:g} to {rates[-1]:g} Hz), and the "
            f"distance picks that up. --grid {rates[0]:g} puts all beats on one grid.",
            stacklevel=2,
        )
