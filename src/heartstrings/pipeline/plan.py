"""Read every dataset, and write down what each later job is to do."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from heartstrings.atomic import write_json, write_text
from heartstrings.cache import record_path
from heartstrings.config.faults import Faults
from heartstrings.config.study import Study
from heartstrings.experiments.experiment import Experiment
from heartstrings.installation import code_fingerprint
from heartstrings.messages import collected_warnings
from heartstrings.pipeline.blocks import plan_blocks
from heartstrings.pipeline.download import READY
from heartstrings.pipeline.extract import read_dataset
from heartstrings.pipeline.members import Catalog
from heartstrings.pipeline.select import Planned, plan_experiments

_MEASURING_CODE = ("distances", "encode", "segment", "pipeline/distances.py")
_ANALYSING_CODE = (*_MEASURING_CODE, "experiments", "classify", "measure", "tree", "tables.py")


def write_plan(study: Study) -> None:
    folders, faults = study.folders, Faults()
    fetched = json.loads(folders.fetched.read_bytes())["datasets"]
    absent = {name: outcome for name, outcome in fetched.items() if outcome["status"] != READY}
    with collected_warnings() as warnings:
        catalog = {
            n: read_dataset(study, n, fetched, faults) for n in study["datasets"] if n not in absent
        }
        planned = plan_experiments(study, catalog, faults)
    faults.raise_any()
    tasks, blocks_of = plan_blocks(study, catalog, planned)
    lengths = {entry.key: entry.length for entries in catalog.values() for entry in entries}

    files = {
        folders.job("blocks", name): {"code": code_fingerprint(*_MEASURING_CODE), "tasks": own}
        for name, own in tasks.items()
    }
    for name, one in planned.items():
        files[folders.job("analyse", name)] = _analysis_job(one)
        files[folders.job("render", name)] = {
            "name": name,
            "settings": one.experiment.settings,
            "code": code_fingerprint("render", "experiments"),
        }
    not_run = {
        name: "; ".join(
            f"dataset '{d}': {absent[d]['reason']}" for d in experiment.datasets if d in absent
        )
        for name, experiment in study.experiments.items()
        if name not in planned and set(experiment.datasets) & set(absent)
    }
    files[folders.summary] = {
        "study": study.settings,
        "ran": {name: one.experiment.settings for name, one in planned.items()},
        "not_run": not_run,
        "absent": absent,
        "warnings": warnings
        + [f"{n}: {o['warning']}" for n, o in fetched.items() if o.get("warning")],
        "sources": _sources(study, catalog, fetched),
    }
    for path, content in files.items():
        write_json(path, content)
    for name, experiment in study.experiments.items():
        _mark(experiment, folders.results, not_run.get(name))

    needed = [*files, *(record_path(folders.records, key) for key in lengths)]
    plan = {
        "experiments": {
            name: {"blocks": blocks_of[name], **_experiment_size(one)}
            for name, one in planned.items()
        },
        "blocks": {name: _block_size(own, lengths) for name, own in tasks.items()},
        "not_run": not_run,
        "files": [str(path.relative_to(folders.work)) for path in needed],
    }
    write_text(folders.plan, json.dumps(plan))


def _analysis_job(one: Planned) -> dict[str, Any]:
    members = {
        "members": [asdict(m) for m in one.members],
        "tested": [asdict(m) for m in one.tested],
    }
    settings = {
        key: value
        for key, value in one.experiment.settings.items()
        if key not in ("title", "published")
    }
    return {
        "name": one.experiment.name,
        "settings": settings,
        "code": code_fingerprint(*_ANALYSING_CODE),
        **members,
    }


def _mark(experiment: Experiment, results: Path, reason: str | None) -> None:
    """A result that was not run leaves a note in its place, and no file from an earlier config."""
    note = results / experiment["folder"] / f"{experiment.name}.not_run.txt"
    if reason:
        for path in (path for output in experiment.outputs() for path in output.paths):
            (results / path).unlink(missing_ok=True)
        text = f"not run: {reason}\n"
        if not note.exists() or note.read_bytes() != text.encode():
            write_text(note, text)
    else:
        note.unlink(missing_ok=True)


def _sources(study: Study, catalog: Catalog, fetched: dict[str, Any]) -> list[dict[str, str]]:
    rows = []
    for name, entries in catalog.items():
        if name in fetched:
            notes = [
                (Path(n["path"]).name, n["source"], n["version"], n["sha256"])
                for n in fetched[name]["files"]
            ]
        elif "simulate" in study["datasets"][name]:
            notes = [("", "simulated", f"seed {study['seed']}", "")]
        else:
            notes = list(
                dict.fromkeys(
                    (e.facts["file"], "local file", "", e.facts["sha256"]) for e in entries
                )
            )
        rows += [
            dict(
                zip(("dataset", "file", "source", "version", "sha256"), (name, *note), strict=True)
            )
            for note in notes
        ]
    return rows


def _experiment_size(one: Planned) -> dict[str, int]:
    lengths = [member.entry.length for member in (*one.members, *one.tested)]
    return {"records": len(lengths), "symbols": sum(lengths), "longest": max(lengths)}


def _block_size(tasks: list[Any], lengths: dict[str, int]) -> dict[str, int]:
    """The most symbols held at once, and the steps of work: symbols parsed, or cells of DTW."""
    symbols = steps = longest = 0
    for task in tasks:
        cap = task["settings"]["length"] or 10**12
        rows, columns = (
            [min(lengths[key], cap) for key, _ in side]
            for side in (task["rows"], task["columns"] or task["rows"])
        )
        is_exact_dtw = task["settings"]["metric"] == "dtw" and task["settings"]["band"] is None
        steps += (
            sum(rows) * sum(columns)
            if is_exact_dtw
            else len(rows) * sum(columns) + len(columns) * sum(rows)
        )
        symbols, longest = max(symbols, sum(rows) + sum(columns)), max(longest, *rows, *columns)
    return {"symbols": symbols, "longest": longest, "steps": steps}
