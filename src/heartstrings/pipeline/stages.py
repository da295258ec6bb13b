"""Run one experiment's analysis and write its tables."""

import importlib
import json
from functools import partial
from pathlib import Path
from typing import Any

from heartstrings.atomic import write_text
from heartstrings.cache import load_record
from heartstrings.config.study import Folders
from heartstrings.experiments.context import Context, Results, Sample
from heartstrings.experiments.experiment import Experiment
from heartstrings.pipeline.members import Entry, Member
from heartstrings.tables import table_text


def analyse(folders: Folders, job_file: Path, threads: int) -> None:
    job = json.loads(job_file.read_bytes())
    experiment = Experiment(job["name"], job["settings"])
    members, tested = ([_member(fields) for fields in job[key]] for key in ("members", "tested"))
    context = Context(
        experiment,
        as_samples(members, folders.records),
        threads,
        folders.store,
        as_samples(tested, folders.records),
    )
    results = importlib.import_module(f"heartstrings.experiments.{experiment.kind}.analysis").run(
        context
    )
    write_results(experiment, results, folders.results)


def as_samples(members: list[Member], records: Path) -> list[Sample]:
    return [
        Sample(
            m.name,
            m.group,
            m.subject,
            m.entry.dataset,
            partial(load_record, records, m.entry.key),
            m.entry.facts,
            m.segment,
            m.is_reference,
        )
        for m in members
    ]


def write_results(experiment: Experiment, results: Results, folder: Path) -> None:
    for output in experiment.outputs():
        if not output.is_rendered:
            result = results[output.role]
            if not isinstance(result, str):
                result = table_text(result, experiment["label"])
            write_text(folder / output.paths[0], result)


def _member(fields: dict[str, Any]) -> Member:
    fields["entry"] = Entry(**fields["entry"])
    return Member(**fields)
