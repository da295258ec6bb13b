"""Fetch every remote dataset. One that cannot be had is noted, and never stops the others."""

import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from heartstrings.atomic import read_json, write_json
from heartstrings.cache import digest
from heartstrings.config.study import REMOTE_SOURCES, Study, source_of
from heartstrings.fetch import ncbi, physionet
from heartstrings.fetch.downloads import intact_note
from heartstrings.fetch.transfer import Client, DownloadError, NotThereError, mirror_folder
from heartstrings.parallel import thread_map

READY, MISSING, FAILED = "ready", "missing", "failed"


def fetch_all(study: Study) -> None:
    # The two services are asked side by side, so that two time-outs do not add up.
    outcomes = thread_map(lambda service: _fetch_service(study, service), REMOTE_SOURCES, 2)
    datasets = {name: outcome for service in outcomes for name, outcome in service.items()}
    write_json(study.folders.fetched, {"request": _request(study), "datasets": datasets})


def is_current(study: Study) -> bool:
    """Whether another attempt could change anything."""
    fetched = read_json(study.folders.fetched)
    if not fetched or fetched["request"] != _request(study):
        return False
    is_folder = study["mirror"] and mirror_folder(study["mirror"])
    return all(
        (outcome["status"] == READY or (outcome["status"] == MISSING and is_folder))
        and all(intact_note(Path(note["path"])) == note for note in outcome["files"])
        for outcome in fetched["datasets"].values()
    )


def _request(study: Study) -> str:
    """What was asked for, and which files a mirror folder had to offer."""
    remote = {n: d for n, d in study["datasets"].items() if source_of(d) in REMOTE_SOURCES}
    offered: list[Path] = []
    if study["mirror"] and (folder := mirror_folder(study["mirror"])):
        for dataset in remote.values():
            if "physionet" in dataset:
                offered += sorted(
                    (folder / "physionet" / physionet.database_path(dataset)).rglob("*")
                )
            else:
                offered += filter(
                    Path.exists, (folder / ncbi.mirror_path(a) for a in dataset["ncbi"])
                )
    return digest([remote, study["mirror"], study["downloads"], offered])


def _fetch_service(study: Study, service: str) -> dict[str, Any]:
    network, downloads = study["network"], Path(study["downloads"])
    mirror = study["mirror"] and study["mirror"].rstrip("/")
    spacing = ncbi.request_spacing() if service == "ncbi" and not mirror else 0
    client = Client(network["timeout"], network["attempts"], spacing)
    outcomes = {}
    for name, dataset in study["datasets"].items():
        if source_of(dataset) != service:
            continue
        try:
            if service == "ncbi":
                found = ncbi.fetch_sequences(
                    dataset, network["ncbi"], mirror, downloads, client, _progress(name)
                )
            else:
                base = f"{mirror}/physionet" if mirror else network["physionet"].rstrip("/")
                found = physionet.fetch_database(dataset, base, downloads, client, _progress(name))
            outcomes[name] = {"status": READY, "reason": "", **found}
        except DownloadError as error:
            lacks = bool(mirror) and isinstance(error, NotThereError)
            reason = f"{'the mirror lacks it' if lacks else 'the download failed'}: {error}"
            outcomes[name] = {"status": MISSING if lacks else FAILED, "reason": reason, "files": []}
            print(f"{name}: {reason}", file=sys.stderr, flush=True)
    return outcomes


def _progress(name: str) -> Callable[[int, int], None]:
    shown = time.monotonic()

    def report(done: int, total: int) -> None:
        nonlocal shown
        if done == total or time.monotonic() - shown > 2:
            shown = time.monotonic()
            print(f"{name}: {done} of {total} records", file=sys.stderr, flush=True)

    return report
