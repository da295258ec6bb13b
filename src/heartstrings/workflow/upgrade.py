"""Adopting results without notes of ownership: those of formats 1 and 2, or a partial copy."""

import contextlib
import re
from pathlib import Path
from typing import Any

from heartstrings.analyses.kinds import kind_named
from heartstrings.core.atomic import read_json, remove
from heartstrings.core.errors import DamageError
from heartstrings.core.fingerprints import file_hash
from heartstrings.workflow.current import last_plan_folder, read_plan
from heartstrings.workflow.ownership import ResultsFolder

# Neither version kept the hashes of these, so they are known by how they begin.
_BEGINNINGS = {
    "report.html": rb'<!doctype html>.*?<link rel="icon" href="data:,">.*?--ink: #1d2025',
    "status.tsv": rb"experiment\tstatus\treason\n",
    "sources.tsv": rb"dataset\tfile\tsource\tversion\tsha256\n",
    "skipped.tsv": rb"dataset\trecord\tgroup\texperiments\treason\n",
}
_OLD_RULES = ("matrix", "classify", "tree", "analysis", "judge", "render")
_OLD_WORK = (
    "jobs/*/", "blocks/*.done", "blocks/*.json", "encode/*.done", "extract/*.json",
    "segment/*.done", "publish", "parsed/*.json", "distances/*", "records/*.json",
    "records/*-*.npz", "download/*.json", "logs/analyse", "logs/blocks", "logs/fetch.log",
    "logs/plan.log", "fetched.json", "plan.json", "study.json", "store.done", "headlines.json",
    "written", "select.json", "summary.json",
)  # fmt: skip


def results_folder(work: Path) -> ResultsFolder:
    """Open the results folder around `work`, with the hashes that `work` holds of its files."""
    hashes = _hashes_of_last_plan(work)
    if _is_of_earlier_version(work):
        files = {name: work.parent / name for name in (*_BEGINNINGS, *_names_of_version_1(work))}
        hashes |= {name: file_hash(f) for name, f in files.items() if _may_be_ours(name, f)}
        hashes |= _hashes_of_version_2(work)
    return ResultsFolder(work.parent, hashes)


def upgrade(work: Path) -> None:
    """Note the inherited files as ours, and remove an earlier version's work, now of no use."""
    results_folder(work).note_inherited()
    if not _is_of_earlier_version(work):
        return
    for rule in _OLD_RULES:
        for job in work.glob(f"jobs/{rule}/*.json"):
            remove(work / rule / job.stem)
    for pattern in _OLD_WORK:
        for path in list(work.glob(pattern)):
            remove(path)


def _is_of_earlier_version(work: Path) -> bool:
    summary = work / "jobs" / "report" / "summary.json"
    return bool(_study_in(summary) or _study_in(work / "summary.json"))


def _study_in(summary: Path) -> Any:
    stored = read_json(summary) if summary.is_file() else None
    return stored["study"] if isinstance(stored, dict) and {"study", "ran"} <= set(stored) else None


def _hashes_of_last_plan(work: Path) -> dict[str, str]:
    hashes = {}
    with contextlib.suppress(DamageError):
        plan = read_plan(last_plan_folder(work))
        results = plan.results(work)
        for name, stored in plan.published().items():
            with contextlib.suppress(KeyError, DamageError):  # its job has not run
                hashes[name] = results.sha256(stored)
    return hashes


def _hashes_of_version_2(work: Path) -> dict[str, str]:
    return dict(filter(None, map(read_json, work.glob("written/[0-9a-f]*.json"))))


def _may_be_ours(name: str, file: Path) -> bool:
    if not file.is_file():
        return False
    with file.open("rb") as stream:
        return bool(re.match(_BEGINNINGS.get(name, b""), stream.read(2000), re.DOTALL))


def _names_of_version_1(work: Path) -> list[str]:
    """List the files that version 1 wrote. It kept no list, so its job files are read."""
    if not (study := _study_in(work / "summary.json")):
        return []
    names = ["scorecard.tsv"]
    for name, settings in study["experiments"].items():
        names.append(f"{settings['folder']}/{name}.not_run.txt")
    for job in filter(None, map(read_json, (work / "jobs" / "render").glob("*.json"))):
        settings = job["settings"] | {"name": job["name"]}
        settings["outputs"] = settings["outputs"] or {}
        names += kind_named(settings["kind"]).model_construct(**settings).copies()
    return names
