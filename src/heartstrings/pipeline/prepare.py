"""Before any job: load and check the study, and find out whether earlier work still stands."""

import contextlib
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from heartstrings.atomic import read_json, write_json
from heartstrings.cache import digest, file_hash
from heartstrings.config.faults import Faults
from heartstrings.config.load import load_study
from heartstrings.config.study import Study, source_of
from heartstrings.fetch.transfer import mirror_folder
from heartstrings.installation import code_fingerprint
from heartstrings.messages import collected_warnings
from heartstrings.pipeline import download as fetch
from heartstrings.pipeline.extract import read_dataset, source_hashes
from heartstrings.pipeline.input_files import local_sources, sheet_rows
from heartstrings.pipeline.select import plan_experiments
from heartstrings.read.options import ReadOptions


def prepare(files: Sequence[Path], overrides: Mapping[str, Any]) -> Study:
    """Raises one InputError with every fault that can be known without downloading."""
    faults = Faults()
    study = load_study(files, overrides, faults)
    if study["mirror"] and (folder := mirror_folder(study["mirror"])) and not folder.is_dir():
        faults.add(("mirror",), f"{folder} is no folder. Give one that holds physionet/ and ncbi/.")
    study = Study(study.settings | _inputs(study))
    folders = study.folders
    is_current = digest(study.settings) == digest(read_json(folders.study)) and _plan_stands(study)
    if faults.messages or not is_current:
        with collected_warnings() as noted:
            local = [
                name for name, dataset in study["datasets"].items() if source_of(dataset) == "local"
            ]
            plan_experiments(
                study, {name: read_dataset(study, name, {}, faults) for name in local}, faults
            )
        for warning in noted:
            print(f"Warning: {warning}", file=sys.stderr)
        faults.raise_any()
        folders.plan.unlink(missing_ok=True)
        write_json(folders.study, study.settings)
    if not fetch.is_current(study):
        folders.plan.unlink(missing_ok=True)
        folders.fetched.unlink(missing_ok=True)
    return study


def _plan_stands(study: Study) -> bool:
    plan = read_json(study.folders.plan)
    return bool(plan) and all((study.folders.work / file).exists() for file in plan["files"])


def _inputs(study: Study) -> dict[str, Any]:
    """The size and fingerprint of code and local files. Times would miss a restored file."""
    parts: list[Any] = [code_fingerprint(".")]
    named, size = [], 0
    with collected_warnings():
        for name, dataset in study["datasets"].items():
            rows = sheet_rows(dataset, Faults())
            named.append(dataset.get("sheet"))
            for source in (
                local_sources(name, dataset, rows, Faults())
                if source_of(dataset) == "local"
                else ()
            ):
                with contextlib.suppress(ValueError, OSError):
                    parts.append(
                        [source.path, source_hashes(source, ReadOptions.from_settings(dataset))]
                    )
                    size += source.path.stat().st_size
    for experiment in study["experiments"].values():
        named += [experiment.get("reference_tree"), experiment.get("compare_with")]
        named += (experiment["published"] or {}).values()
    parts += [file_hash(Path(file)) for file in named if file and Path(file).is_file()]
    return {"inputs": digest(parts), "input_bytes": size}
