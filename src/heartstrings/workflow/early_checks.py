"""The checks of a config, its sheets and its results folder that precede any job or parsing."""

import re
from dataclasses import replace
from pathlib import Path

from heartstrings.analyses.experiment import Experiment
from heartstrings.core.errors import InputError, error_message
from heartstrings.core.notices import ERROR_CODE, Notice, collected_notices, notice
from heartstrings.core.records import RecordInfo
from heartstrings.io.download.settings import mirror_folder
from heartstrings.io.folders import contents_of
from heartstrings.io.readers import File, reader_of
from heartstrings.io.text.decoding import casefolded, read_bytes
from heartstrings.preprocess.cache import Cache
from heartstrings.study.cohorts import select_cohort
from heartstrings.study.faults import Faults
from heartstrings.study.inputs import StudyInputs
from heartstrings.study.inventory import Inventory
from heartstrings.study.load import Request, load_study, summary_files
from heartstrings.study.members import may_take
from heartstrings.study.reading import Extracted, records_of
from heartstrings.workflow.upgrade import results_folder

_PLAIN_LIST = re.compile(rb"[^\d\n]*[\d.\r\n]*")
_MAX_TABLES = 30


def checked_inputs(request: Request) -> StudyInputs:
    """Load the study, or raise one InputError with every fault found. Nothing is written."""
    faults = Faults()
    with collected_notices():  # `select_members` reports them
        study_inputs = StudyInputs(load_study(request, faults), faults)
        study = study_inputs.study
        if study.mirror and (folder := mirror_folder(study.mirror)) and not folder.is_dir():
            problem = f"{folder} is not a folder. Give one that holds physionet/ and ncbi/."
            faults.add(("mirror",), problem)
        inventories = [study_inputs.inventory(name) for name in study.datasets]
        local = [inventory for inventory in inventories if inventory.dataset.is_local]
        for inventory in local:
            if inventory.dataset.unusable == "stop":
                _check_files_exist(inventory, list(study.experiments.values()), faults)
        for experiment in study.experiments.values():
            used = [inventory for inventory in local if inventory.name in experiment.datasets]
            _check_groups(experiment, used, faults)
    faults.raise_any()
    names = [name for experiment in study.experiments.values() for name in experiment.copies()]
    inputs = [*request.files, *study_inputs.input_paths()]
    results_folder(study.work).refuse_to_replace([*names, *summary_files(study)], inputs)
    return study_inputs


def _check_files_exist(inventory: Inventory, experiments: list[Experiment], faults: Faults) -> None:
    name = inventory.name
    users = [experiment for experiment in experiments if name in experiment.datasets]
    for file in inventory.files:
        fault = file.fault or _why_absent(file.path)
        if fault and (
            not users or any(may_take(user, name, file.id, file.metadata) for user in users)
        ):
            reason = replace(fault, sheet_row=file.sheet_row)
            faults.add_unusable(RecordInfo(file.id, dataset=name), reason)


def _why_absent(path: Path) -> Notice | None:
    try:
        if path.is_dir() or not path.exists():
            read_bytes(path)
    except InputError as error:
        return error.notices[0]
    except OSError as error:
        return notice(ERROR_CODE, problem=error_message(error))
    return None


def _check_groups(experiment: Experiment, inventories: list[Inventory], faults: Faults) -> None:
    """Check the groups as if each file held one record of its own name.

    A fault is dropped if the files may hold further records or metadata.
    """
    tentative = Faults(faults.places)
    catalog = {
        inventory.name: records_of(inventory, [Extracted()] * len(inventory.files), tentative)
        for inventory in inventories
    }
    select_cohort(experiment, catalog, Cache(Path()), tentative)  # no record is opened
    stops = tentative.messages or len(tentative.skipped) < len(tentative.unusable)
    if stops and not any(_may_hold_more(inventory, experiment) for inventory in inventories):
        faults.messages += tentative.messages
        faults.unusable |= tentative.unusable


def _may_hold_more(inventory: Inventory, experiment: Experiment) -> bool:
    if inventory.dataset.parts:
        return True
    columns, options = set(map(casefolded, experiment.named_columns())), inventory.dataset
    tables = 0
    for file in inventory.files:
        if not file.sheet_row or not columns <= file.metadata.keys():
            try:
                reader = reader_of(opened := File(file.path, options))
            except InputError:
                continue  # `select_members` reports it
            if reader.has_metadata:
                return True
            # A plain list holds one recording. To read many other tables would take too long here.
            if "split" in reader.options and not _PLAIN_LIST.fullmatch(opened.head):
                tables += 1
                if tables > _MAX_TABLES or contents_of(file.path, options).records:
                    return True
    return False
