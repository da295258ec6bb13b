"""The rule `download`. A dataset that cannot be had is noted, and never stops the others."""

from pathlib import Path

from pydantic import Json

from heartstrings.core.atomic import write_checked
from heartstrings.core.fingerprints import code_fingerprint, digest
from heartstrings.io.dataset import Dataset, Service
from heartstrings.io.download import ncbi, physionet
from heartstrings.io.download.folder import verified_provenance
from heartstrings.io.download.settings import mirror_folder
from heartstrings.study.config import Study
from heartstrings.study.downloads import Download, asked_for, download_from
from heartstrings.study.load import Request, load_study


def download(request: Json[Request], service: Service, output: Path) -> None:
    study = load_study(request)
    datasets, wanted = _datasets(study, service), _request(study, service)
    source = ncbi.Sequences(study) if service == "ncbi" else physionet.Databases(study)
    done = Download(
        request=wanted,
        outcomes={name: source.fetch(name, dataset) for name, dataset in datasets.items()},
        asked={name: asked_for(dataset) for name, dataset in datasets.items()},
    )
    write_checked(output, done.model_dump_json(indent=1).encode())


def _request(study: Study, service: Service) -> str:
    """Hash what is asked for, and which files a mirror folder has to offer."""
    datasets, offered = _datasets(study, service), list[Path]()
    if study.mirror and (folder := mirror_folder(study.mirror)):
        offered = [file for dataset in datasets.values() for file in _offered(folder, dataset)]
    asked = {name: asked_for(dataset) for name, dataset in datasets.items()}
    code = code_fingerprint("workflow/download.py")
    return digest([asked, study.mirror, study.downloads, offered, code])


def needs_download(study: Study, service: Service) -> bool:
    """Whether the last download was of something else, failed, left a file unchecked, or has a
    file that was damaged since."""
    last, is_folder = download_from(study, service), study.mirror and mirror_folder(study.mirror)
    return last.request != _request(study, service) or any(
        outcome.status == "failed"
        or outcome.is_provisional
        or (outcome.status == "missing" and not is_folder)
        or any(verified_provenance(note.path) != note for note in outcome.files)
        for outcome in last.outcomes.values()
    )


def _datasets(study: Study, service: Service) -> dict[str, Dataset]:
    return {name: one for name, one in study.datasets.items() if one.service == service}


def _offered(mirror: Path, dataset: Dataset) -> list[Path]:
    if dataset.physionet:
        return sorted((mirror / "physionet" / physionet.database_path(dataset)).rglob("*"))
    return [
        file for name in dataset.ncbi or () if (file := mirror / ncbi.mirror_path(name)).exists()
    ]
