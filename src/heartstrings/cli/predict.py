"""heartstrings predict"""

import argparse
import itertools
from dataclasses import replace
from pathlib import Path
from typing import Any

from heartstrings.analyses.cohort import Cohort
from heartstrings.analyses.compare.prediction import References, predict, validated
from heartstrings.analyses.compare.settings import Compare
from heartstrings.analyses.groups import Member
from heartstrings.cli import flags
from heartstrings.cli.flags import add_flags, given
from heartstrings.core.console import say
from heartstrings.core.errors import InputError, file_error
from heartstrings.core.notices import listing, suggest
from heartstrings.core.progress_bar import shown_progress
from heartstrings.core.records import RecordInfo
from heartstrings.io.dataset import Dataset
from heartstrings.io.tables import table_text
from heartstrings.study.opened import (
    OpenedStudy,
    StudyMembers,
    chosen_method,
    comparisons,
    finished_beside,
    method_text,
    origin_text,
    study_members,
)
from heartstrings.study.sources import (
    config_at,
    files_in,
    require_one_type,
    usable_records,
    warn_of_losses,
)

_Prepared = tuple[References, list[Member], list[str]]
"""The references, the new records, and what is to be said of where they come from."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_files(parser)
    text = (
        "a study's folder or config, whose method and results are then used; or a sample sheet, "
        "or a folder with a subfolder for each group"
    )
    add = parser.add_argument
    add("--reference", "--sheet", type=Path, required=True, metavar="DATASET", help=text)
    text = "which of the study's experiments (default: the first that classifies)"
    add("--experiment", metavar="NAME", help=text)
    text = "the subject among the references whom the new files are of, and who is left out"
    add("--subject", metavar="NAME", help=text)
    flags.add_measuring(parser)
    add_flags(parser, "classifying", Compare, ["classifier", "group_by"])
    flags.add_seed(parser)


def main(arguments: argparse.Namespace) -> None:
    with shown_progress(), flags.empty_context(arguments) as cohort:
        config = config_at(arguments.reference)
        opened = OpenedStudy.at(config) if config else None
        if opened and (comparisons(opened) or arguments.experiment):
            references, new, notes = _of_study(opened, cohort, arguments)
        else:
            references, new, notes = _of_dataset(cohort, arguments)
        table = predict(references, new).assign(use="research, not diagnosis")
    print(table_text(table, references.cohort.experiment.label), end="")
    notes += [f"The method is {method_text(references.cohort)}.", _accuracy_text(references)]
    say("\n".join([*notes, "This is for research, not diagnosis."]))


def _of_study(
    opened: OpenedStudy, cohort: Cohort[Compare], arguments: argparse.Namespace
) -> _Prepared:
    reading = flags.file_settings(arguments)
    if not opened.has_been_run:  # nothing has shown yet that the config alone can read its files
        datasets = opened.study.datasets
        own = {name: one.replace(**reading) for name, one in datasets.items() if one.is_local}
        opened = replace(opened, study=opened.study.replace(datasets=datasets | own))
    method = chosen_method(opened, arguments.experiment, given(arguments, Compare))
    known = study_members(opened, method, cohort.cache, cohort.threads)
    return _with_study(known, arguments, origin_text(opened, method, bool(arguments.experiment)))


def _of_dataset(cohort: Cohort[Compare], arguments: argparse.Namespace) -> _Prepared:
    path = arguments.reference
    if arguments.experiment:
        raise file_error(path, "is no study, which --experiment needs. Give a study's folder.")
    if found := finished_beside(path, flags.file_settings(arguments), cohort):
        name = found.cohort.experiment.name
        note = f"The experiment '{name}' in {found.opened.config} has this sheet and this method."
        return _with_study(found, arguments, note)
    known = flags.with_dataset(cohort, path, arguments)
    # New files hold what the references do, which a study's config may have said.
    vars(arguments).setdefault("content", known.members[0].record.content)
    everyone = flags.with_files(known, arguments)
    require_one_type(everyone.members)
    new = _of_subject(everyone.members[len(known.members) :], known, arguments.subject)
    return validated(replace(known, experiment=everyone.experiment)), new, []


def _with_study(known: StudyMembers, arguments: argparse.Namespace, origin: str) -> _Prepared:
    options, cache, notes = flags.file_settings(arguments), known.cohort.cache, [origin]
    files = files_in(
        arguments.files, options.get("content", known.cohort.members[0].record.content)
    )
    by_ending = {end: known.reading_of(end) for end in {Path(f).suffix.lower() for f in files}}

    def reading_of(file: str) -> dict[str, Any]:
        return {k: v for k, v in by_ending[Path(file).suffix.lower()].items() if k not in options}

    records: list[RecordInfo] = []
    for reading, own in itertools.groupby(files, reading_of):
        read = usable_records(Dataset(**reading, **options, files=list(own)), cache)
        if reading:
            told = ", ".join(f"{key} {value}" for key, value in reading.items())
            notes.append(f"As in the study, {listing(r.id for r in read)} was read with {told}.")
        records += read
    warn_of_losses(map(cache.record, records))
    new = _of_subject(known.newcomers(records), known.cohort, arguments.subject)
    return known.references_for(new), new, notes


def _of_subject(new: list[Member], known: Cohort[Compare], subject: str | None) -> list[Member]:
    if subject is None:
        return new
    names = dict.fromkeys(m.record.metadata.get("subject") or m.record.id for m in known.members)
    if subject not in names:
        raise InputError(
            f"--subject: the references have no '{subject}'. {suggest(subject, names)}"
        )
    return [
        replace(
            one, record=replace(one.record, metadata=one.record.metadata | {"subject": subject})
        )
        for one in new
    ]


def _accuracy_text(references: References) -> str:
    experiment, (value, low, high) = references.cohort.experiment, references.accuracy
    how = {
        "k_fold": f"The references classify one another, in {experiment.folds} folds,",
        "random": f"All members are references here. Random sets of {experiment.references} from "
        "each group classify the others",
        "fixed": "Only the study's fixed references are used. They classify its other members",
    }.get(str(experiment.evaluation), "The references classify one another, leave-one-out,")
    return f"{how} with a balanced accuracy of {value:.2f} ({low:.2f} to {high:.2f})."
