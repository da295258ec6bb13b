"""What the last downloads gave. Reading this needs no network library."""

import sys
from collections.abc import Iterable
from pathlib import Path

from pydantic import BaseModel

from heartstrings.core.atomic import read_checked, read_json
from heartstrings.core.fingerprints import digest
from heartstrings.core.notices import Notice, notice
from heartstrings.io.dataset import Dataset, Service
from heartstrings.io.download.failures import Cause
from heartstrings.io.download.folder import Fetched
from heartstrings.study.config import Study

_REQUEST_KEYS = {
    "physionet", "version", "annotator", "records", "pattern", "ncbi", "lengths", "unusable",
}  # fmt: skip
# A fault of the cause "settings" or "record" names its own remedy.
_ADVICE: dict[Cause, str] = {
    "network": "Check the network and run again. Without one, give a copy of the data with "
    "`--mirror DIR_OR_URL`, or try `./run demo` (`heartstrings run demo`) offline.",
    "certificate": "If a proxy or a mirror of yours has its own certificate authority, set "
    "REQUESTS_CA_BUNDLE to the PEM file of that authority. Check this machine's date too.",
    "strict_certificate": "From Python 3.13 on, a certificate must keep strictly to the standard, "
    "which those of some proxies do not. REQUESTS_CA_BUNDLE does not help. Ask whoever runs the "
    "proxy or mirror to issue it anew, install heartstrings with Python 3.12, or fetch the data on "
    "another network and copy `downloads`.",
    "socks": f"Install it with `{sys.executable} -m pip install pysocks`, or name an HTTP proxy in "
    "place of the SOCKS proxy in ALL_PROXY and HTTPS_PROXY.",
    "blocked": "Asking again will not lift the block, which others on your network may have "
    "caused. Write to info@ncbi.nlm.nih.gov with your IP address, and set NCBI_EMAIL so that NCBI "
    "can warn you in future. Until then, fetch on another network or give a `--mirror`.",
    "server": "The server is failing or busy. Run again later; finished downloads are kept.",
    "slow": "The server is slow. Run again later, or raise `timeout` under `network`.",
    "content": "A file is damaged or truncated. Run again later; in a mirror, replace the file.",
    "address": "Check the address in `mirror`, or under `network`.",
    "access": "Access was denied. Only open data can be fetched: get the files by hand and give "
    "their `folder`, or check the rights of the mirror or proxy.",
    "key": "Correct NCBI_API_KEY, or unset it: NCBI also answers without a key.",
    "refusal": "The server refused without saying why. Check what is named above, or run again "
    "later.",
    "accession": "Check the accession and its version under `ncbi`. It must be that of a "
    "nucleotide sequence, not of a protein or an assembly.",
    "database": "Check `physionet` and `version` against the address of the database's page, "
    "physionet.org/content/<name>/<version>/.",
    "mirror": "Check the names and versions, or add the files to the mirror.",
}


class Download(BaseModel):
    """What one download from a service gave. Its file is `<work>/download/<service>/@<number>`."""

    request: str = ""
    """A hash of what was asked for, from where, and by what code."""
    outcomes: dict[str, Fetched] = {}
    asked: dict[str, str] = {}
    """A hash of each dataset's own part of the request."""


def dataset_hash(dataset: Dataset) -> str:
    """Hash the settings that decide what is downloaded for a dataset."""
    return digest(
        dataset.model_dump(include=_REQUEST_KEYS | ({"detect"} if dataset.detect else set()))
    )


def services(study: Study) -> list[Service]:
    """List the services that the study downloads from."""
    return sorted({dataset.service for dataset in study.datasets.values() if dataset.service})


def highest_number(paths: Iterable[Path]) -> int:
    """Return the highest number among names such as @3, or 0."""
    return max((int(path.name[1:]) for path in paths if path.name[1:].isdecimal()), default=0)


def last_download(study: Study, service: Service) -> int:
    """Return the number of the last download from a service, or 0."""
    return highest_number(study.work.glob(f"download/{service}/@*"))


def download_from(study: Study, service: Service) -> Download:
    """Read the last download from a service. It is empty if there was none."""
    folder = study.work / "download"
    if content := read_checked(folder / service / f"@{last_download(study, service)}"):
        return Download.model_validate_json(content)
    # Format version 2, so that `predict` can use a study that has not been run since.
    outcomes = read_json(folder / f"{service}.json")
    if outcomes and (summary := read_json(study.work / "jobs" / "report" / "summary.json")):
        datasets = summary["study"]["datasets"].items()
        asked = {
            name: dataset_hash(Dataset(**entry)) for name, entry in datasets if name in outcomes
        }
        return Download(outcomes=outcomes, asked=asked)
    return Download()


def outcomes_of(study: Study) -> dict[str, Fetched]:
    """Return the outcome of each dataset that was last downloaded as the config sets it now."""
    downloads = {service: download_from(study, service) for service in services(study)}
    return {
        name: downloads[dataset.service].outcomes[name]
        for name, dataset in study.datasets.items()
        if dataset.service and downloads[dataset.service].asked.get(name) == dataset_hash(dataset)
    }


def missing_dataset_lines(outcomes: dict[str, Fetched]) -> list[str]:
    """Return lines for the end of a run on the datasets that are missing, with advice."""
    absent = {name: outcome for name, outcome in outcomes.items() if outcome.status != "ready"}
    lines = [f"Dataset '{name}' is missing: {outcome.reason}." for name, outcome in absent.items()]
    causes = {cause for outcome in absent.values() for cause in outcome.causes}
    return lines + [advice for cause, advice in _ADVICE.items() if cause in causes]


def download_notices(outcomes: dict[str, Fetched]) -> list[Notice]:
    """Return a notice for each dataset whose download has left a warning."""
    warned = ((name, outcome.warning) for name, outcome in outcomes.items() if outcome.warning)
    return [notice("download", dataset=name, text=text) for name, text in warned]
