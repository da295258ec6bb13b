"""New records assigned to known groups, as by the command `predict`."""

import os
import tempfile
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from heartstrings.api.columns import Column, with_groups, with_subjects
from heartstrings.api.comparing import with_labels
from heartstrings.api.contexts import as_newcomers, by_group, context_of, settled
from heartstrings.api.inputs import Inputs, items_of
from heartstrings.api.options import MEASURING, experiment_of, require_threads, typed
from heartstrings.api.python_words import in_python_words, reworded
from heartstrings.api.selection import origin_of
from heartstrings.cache import Cache
from heartstrings.errors import InputError, file_error
from heartstrings.experiments.compare import prediction
from heartstrings.experiments.compare.references import validated
from heartstrings.experiments.compare.settings import Compare
from heartstrings.experiments.context import Context
from heartstrings.pipeline.direct import config_at, cut_to_shortest
from heartstrings.pipeline.opened_study import OpenedStudy
from heartstrings.pipeline.study_method import (
    chosen_method,
    method_text,
    origin_text,
    shared_segment,
)
from heartstrings.pipeline.study_references import study_members
from heartstrings.records import Record

SETTINGS = (*MEASURING, "classifier", "seed")


@in_python_words
def predict(
    records: Any,
    references: Iterable[Any] | str | os.PathLike[str],
    groups: Column | None = None,
    *,
    subjects: Column | None = None,
    new_subjects: Column | None = None,
    experiment: str | None = None,
    threads: int = 1,
    **settings: Any,
) -> pd.DataFrame:
    """Assign new records to the groups of known ones. This is for research, not diagnosis.

    Parameters
    ----------
    records
        The new ones: a record, a list of records or strings, or a dict of them by id.
    references
        The known ones, in the same forms. Or a study's folder or config: its members, method and
        validation are then used, and only the new records are measured.
    groups, subjects
        Of the references, as for `compare`.
    new_subjects
        Of the new records, in the same forms. None is compared with its own subject or copy.
    experiment
        Which of the study's experiments; the first that classifies if left out.
    threads
        How many cores to use.
    settings
        `classifier` and `seed`, and those of `distance_table`. They replace a study's own.

    Returns
    -------
    DataFrame
        Each new record's assigned group, its mean distance to each group, and the winner's
        margin; and how well the references classify one another, with its 95 % interval.
        With a study, `attrs["method"]` says which experiment and settings were used.

    Examples
    --------
    >>> import heartstrings
    >>> *references, new = heartstrings.simulated_records()
    >>> heartstrings.predict(new, references)[["record", "assigned"]]
              record assigned
    0  sim_patient06  patient
    """
    new = with_subjects(items_of(records).require_distinct_ids(), new_subjects, "new_subjects")
    if isinstance(references, str | os.PathLike):
        if groups is not None or subjects is not None:
            raise InputError("A study has its own `groups` and `subjects`. Leave them out.")
        return _by_study(new, Path(references), experiment, threads, settings)
    if experiment is not None:
        raise InputError("`experiment` needs a study. Give its folder as the references.")
    known, labels = with_groups(items_of(references).require_distinct_ids(), groups)
    if len(labels) < 2:
        raise InputError("The references need two groups or more. Give their `groups`.")
    known = with_subjects(known, subjects)
    method, size = experiment_of(settings, SETTINGS), len(known.ids)
    with context_of(method, threads, known, as_newcomers(new, known)) as everyone:
        context = settled(by_group(replace(everyone, members=everyone.members[:size])))
        if method.length == "shortest":
            context = replace(context, experiment=cut_to_shortest(everyone).experiment)
        return with_labels(prediction.predict(validated(context), everyone.members[size:]), labels)


def _by_study(
    new: Inputs, path: Path, name: str | None, threads: int, settings: dict[str, Any]
) -> pd.DataFrame:
    require_threads(threads)
    if not (config := config_at(path)):
        cure = "Give a study's folder, or records that heartstrings.load has read."
        raise file_error(path, f"is no config, and no folder with a config.yaml. {cure}")
    if not isinstance(new.items[0], Record):
        raise InputError("A study takes records, not bare strings. Use heartstrings.load.")
    opened = OpenedStudy.at(config)
    method = chosen_method(opened, name, typed(settings, Compare, SETTINGS))
    with tempfile.TemporaryDirectory() as scratch:
        known = study_members(opened, method, Cache(Path(scratch)), threads)
        records = []
        for item, own_id, facts in zip(new.items, new.ids, new.facts, strict=True):
            record = replace(_as_loaded(item, known.context), id=own_id, facts=facts)
            records.append(known.context.cache.add(record))
        members = known.newcomers(records)
        references = known.references_for(members)
        table = prediction.predict(references, members)
    origin = origin_text(opened, method, is_named=name is not None)
    table.attrs["method"] = reworded(f"{origin} The method is {method_text(references.context)}.")
    return table.assign(data=label) if (label := method.experiment.label) else table


def _as_loaded(record: Record, context: Context[Compare]) -> Record:
    """The study chooses the beats. An earlier choice must lie within its own."""
    origin, cut = origin_of(record), context.experiment.cut(shared_segment(context))
    if origin.adding(cut) != cut:
        problem = f"The beats of '{record.id}' were chosen in another way than the study's."
        raise InputError(f"{problem} Give the record as it was loaded.")
    return origin.source
