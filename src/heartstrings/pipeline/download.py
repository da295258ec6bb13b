"""The rule `download`. A dataset that cannot be had is noted, and never stops the others."""

from pathlib import Path

from pydantic import Json

from heartstrings.atomic import write_bytes
from heartstrings.config.dataset import Dataset, Service
from heartstrings.config.load import Request, load_study
from heartstrings.config.study import Study
from heartstrings.fetch import ncbi, physionet
from heartstrings.fetch.addresses import mirror_folder
from heartstrings.fetch.downloads import intact_note
from heartstrings.fingerprints import digest
from heartstrings.pipeline.fetched import OUTCOMES, outcomes_of

_WHAT_IS_FETCHED = {
    "physionet",
    "version",
    "annotator",
    "records",
    "pattern",
    "ncbi",
    "lengths",
    "unusable",
}


def download(request: Json[Request], service: Service, output: Path) -> None:
    study = load_study(request)
    source = ncbi.Sequences(study) if service == "ncbi" else physionet.Databases(study)
    outcomes = {name: source.fetch(name, one) for name, one in _datasets(study, service).items()}
    write_bytes(output, OUTCOMES.dump_json(outcomes, indent=1))


def wanted_from(study: Study, service: Service) -> str:
    """A hash of what is asked for, and of which files a mirror folder has to offer."""
    datasets, offered = _datasets(study, service), list[Path]()
    if study.mirror and (folder := mirror_folder(study.mirror)):
        offered = [file for dataset in datasets.values() for file in _offered(folder, dataset)]
    asked = {name: one.model_dump(include=_WHAT_IS_FETCHED) for name, one in datasets.items()}
    return digest([asked, study.mirror, study.downloads, offered])


def is_worth_repeating(study: Study, service: Service) -> bool:
    """Whether the last download failed or left a file unchecked, or one has been damaged since."""
    is_folder = study.mirror and mirror_folder(study.mirror)
    return any(
        outcome.status == "failed"
        or outcome.is_provisional
        or (outcome.status == "missing" and not is_folder)
        or any(intact_note(note.path) != note for note in outcome.files)
        for outcome in outcomes_of(study, service).values()
    )


def _datasets(study: Study, service: Service) -> dict[str, Dataset]:
    return {name: one for name, one in study.datasets.items() if one.service == service}


def _offered(mirror: Path, dataset: Dataset) -> list[Path]:
    if dataset.physionet:
        return sorted((mirror / "physionet" / physionet.database_path(dataset)).rglob("*"))
    return [
        file for name in dataset.ncbi or () if (file := mirror / ncbi.mirror_path(name)).exists()
    ]
