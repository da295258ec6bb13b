"""Distances with their ids."""

import json
import os
import tempfile
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from heartstrings.analyses.cohort import Cohort
from heartstrings.analyses.compare import classify, prediction
from heartstrings.analyses.compare.matrix import sample_table
from heartstrings.analyses.compare.prediction import validated
from heartstrings.analyses.compare.settings import Compare
from heartstrings.analyses.distances import gather, member_measures
from heartstrings.analyses.method import unequal_records
from heartstrings.api.cohorts import (
    MEASURING,
    as_newcomers,
    by_group,
    context_of,
    distances_of,
    experiment_of,
    in_python_words,
    refuse_measuring,
    require_threads,
    reworded,
    settled,
    typed,
)
from heartstrings.api.inputs import (
    Inputs,
    Values,
    inputs_of,
    items_of,
    with_covariates,
    with_groups,
    with_outcome,
    with_subjects,
)
from heartstrings.api.memory import origin_of
from heartstrings.core.arrays import Floats
from heartstrings.core.errors import InputError, file_error
from heartstrings.core.records import Record
from heartstrings.preprocess.cache import Cache
from heartstrings.stats.settings import Classifying
from heartstrings.study.opened import (
    OpenedStudy,
    chosen_method,
    method_text,
    origin_text,
    shared_segment,
    study_members,
)
from heartstrings.study.sources import config_at, cut_to_shortest, require_comparable


@in_python_words
def distance_table(
    records: Iterable[Any],
    references: Iterable[Any] | None = None,
    *,
    threads: int = 1,
    **settings: Any,
) -> pd.DataFrame:
    """The distances between all records, or from each record to each reference.

    Parameters
    ----------
    records
        A list of records or strings, or a dict of them by id.
    references
        Further ones, for the columns. A record is then near 0 from its own copy, but not at 0.
    threads
        How many cores to use.
    settings
        `metric` ("lz", "lz-corrected", "lz-max", "dtw" and others), `band` and `scale`, and those
        of `select_beats` and `to_symbols`. The defaults are the paper's method.

    Returns
    -------
    DataFrame
        With the ids as its index and its columns. A square one remembers the records' groups and
        other facts, and `compare`, `build_tree` and the figures take it in their place.

    Examples
    --------
    >>> import heartstrings
    >>> heartstrings.distance_table({"s": "11010110", "q": "1110010"}, metric="lz-max")
         s    q
    s  0.0  0.5
    q  0.5  0.0
    >>> records = heartstrings.simulated_records()
    >>> heartstrings.distance_table(records[:2], references=records[2:], length="shortest").shape
    (2, 10)
    """
    rows, experiment = items_of(records).require_distinct_ids(), experiment_of(settings, MEASURING)
    if references is None:
        distances = measured(experiment, threads, rows)
        return square_table(distances, rows.ids, rows.facts_with_subjects(), experiment.metric)
    columns = items_of(references).require_distinct_ids()
    return pd.DataFrame(measured(experiment, threads, rows, columns), rows.ids, columns.ids)


def measured(experiment: Compare, threads: int, rows: Inputs, *columns: Inputs) -> Floats:
    """With the warnings of the command `distance`."""
    with context_of(experiment, threads, rows, *columns) as cohort:
        if experiment.length == "shortest":
            cohort = cut_to_shortest(cohort)
        experiment, members = cohort.experiment, cohort.members
        require_comparable(members, experiment.grid)
        is_row = np.arange(len(members)) < len(rows.ids)
        is_column = ~is_row if columns else is_row
        distances = gather(cohort, np.outer(is_row, is_column)).distances
        lengths = [cohort.cache.length(member.record, experiment.selection()) for member in members]
    consequence = "their distances may differ for that alone"
    unequal = unequal_records(lengths, experiment.metric, consequence)
    for warning in (*experiment.idle_keys(members), *unequal):
        warnings.warn(warning, stacklevel=2)
    return distances[np.ix_(is_row, is_column)]


def square_table(
    distances: Floats, ids: list[str], metadata: list[dict[str, str]], metric: str
) -> pd.DataFrame:
    """It keeps the facts, so that no subject becomes its own reference for want of them."""
    table = pd.DataFrame(distances, ids, ids)
    # As text, since pandas copies attrs deeply in every operation.
    table.attrs = {"facts": json.dumps(dict(zip(ids, metadata, strict=True))), "metric": metric}
    return table


# Whether groups differ: the workflow's stages `matrix` and `classify`.

SETTINGS = (*MEASURING, *Classifying.model_fields, "baselines", "max_artefacts", "seed")


@dataclass(frozen=True, eq=False)
class Comparison:
    """What `compare` found. Each table has the columns of the workflow's file of that name.

    Attributes
    ----------
    distances
        The square table, group by group.
    samples
        Each record's group, length and complexity, and the standard measures of its clean beats.
    association
        The test of the groups or the outcome (PERMANOVA), with a row for each covariate too.
    coordinates
        Each record's place on the map.
    dispersion
        Each group's spread, and a test of whether the spreads differ. None for an outcome.
    statistics
        How well the distance classifies, in the first row; then each baseline and control. Like
        the next two, it is None if nothing was classified.
    confusion
        For each method, how many of each group were assigned to each.
    means
        Each record's mean distance to each group, and the group that it was assigned to.

    Examples
    --------
    >>> import heartstrings
    >>> result = heartstrings.compare(heartstrings.simulated_records(), baselines=False)
    >>> result.means.columns.tolist()
    ['record', 'group', 'mean_to_control', 'mean_to_patient', 'assigned', 'correct']
    """

    distances: pd.DataFrame
    samples: pd.DataFrame
    association: pd.DataFrame
    coordinates: pd.DataFrame
    dispersion: pd.DataFrame | None = None
    statistics: pd.DataFrame | None = None
    confusion: pd.DataFrame | None = None
    means: pd.DataFrame | None = None

    def __repr__(self) -> str:
        shown = [self.association[["term", "r_squared", "effect_size", "p_value"]]]
        if self.statistics is not None:
            columns = ["method", "role", "correct", "tested", "balanced_accuracy", "low", "high"]
            shown.insert(0, self.statistics[[*columns, "p_value"]])
        held = [one.name for one in fields(self) if getattr(self, one.name) is not None]
        tables = (one.to_string(index=False, float_format="{:.3g}".format) for one in shown)
        heading = f"Comparison of {len(self.samples)} records, with the tables {', '.join(held)}"
        return "\n\n".join([heading, *tables])


@in_python_words
def compare(
    records: Any,
    groups: Values | None = None,
    *,
    subjects: Values | None = None,
    covariates: Any = None,
    outcome: Values | None = None,
    threads: int = 1,
    **settings: Any,
) -> Comparison:
    """Classify each subject from the others, and test whether the groups differ.

    The distance is held against baselines and controls, and it warns if a control keeps up, or if
    the groups differ in length or sampling rate. The numbers are those of the workflow.

    Parameters
    ----------
    records
        A list of records or strings, or a dict of them by id. Or a square table of distances,
        which has no baselines, and no controls of length and sampling rate.
    groups
        The name of a fact; a Series or dict by id; or a list in the records' order. By default
        the fact "group", which a sample sheet or subfolders give.
    subjects
        In the same forms, whom each record is from; by default the fact "subject", or else the
        id. No record is classified by another of its subject, and shuffles respect them.
    covariates
        What to hold fixed in the test, and to try as controls: names of facts, such as
        ["age", "sex"]; a DataFrame by id; or a dict of names with values in those forms.
    outcome
        Numbers in those forms, such as "age", to test in place of the groups.
    threads
        How many cores to use.
    settings
        `classifier`, `evaluation` (None for the test alone), `references`, `repeats`, `folds`,
        `permutations`, `baselines`, `max_artefacts` and `seed`, and those of `distance_table`.

    Examples
    --------
    >>> import heartstrings
    >>> result = heartstrings.compare(heartstrings.simulated_records(), covariates=["age"])
    >>> result.statistics.loc[0, ["correct", "tested"]].tolist() == [12, 12]
    True
    >>> result.association["term"].tolist()
    ['group', 'age']
    """
    inputs, labels = with_groups(inputs_of(records), groups)
    inputs, columns = with_covariates(with_subjects(inputs, subjects), covariates)
    inputs, tested = with_outcome(inputs, outcome)
    if len(labels) < 2 and not tested:
        raise InputError("There is nothing to compare. Give two `groups` or more, or an `outcome`.")
    experiment = experiment_of(settings, SETTINGS, covariates=columns, outcome=tested)
    refuse_measuring(inputs, settings)
    with context_of(experiment, threads, inputs) as cohort:
        cohort = settled(by_group(cohort))
        if inputs.matrix:
            distances, measures = distances_of(cohort, inputs), pd.DataFrame()
        else:
            gathered = gather(cohort)
            distances, measures = gathered.distances, member_measures(cohort, gathered)
    arrays = {"distances": [distances], "measures": [measures]}
    tables = classify.run(replace(cohort, arrays=arrays))
    tables["samples"] = sample_table(cohort).join(measures)
    metadata = [member.record.metadata for member in cohort.members]
    metric = inputs.metric if inputs.matrix else experiment.metric
    return Comparison(
        square_table(distances, cohort.names, metadata, metric),
        **{role: with_labels(table, labels) for role, table in tables.items()},
    )


def with_labels(table: pd.DataFrame, labels: dict[str, Any]) -> pd.DataFrame:
    """The groups as the caller gave them, which may be numbers."""
    columns = [column for column in ("group", "assigned") if column in table]
    given = {column: [labels.get(name, name) for name in table[column]] for column in columns}
    return table.reset_index(drop=True).assign(**given)


# New records assigned to known groups, as by the command `predict`.

PREDICTING = (*MEASURING, "classifier", "seed")


@in_python_words
def predict(
    records: Any,
    references: Iterable[Any] | str | os.PathLike[str],
    groups: Values | None = None,
    *,
    subjects: Values | None = None,
    new_subjects: Values | None = None,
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
    method, size = experiment_of(settings, PREDICTING), len(known.ids)
    with context_of(method, threads, known, as_newcomers(new, known)) as everyone:
        cohort = settled(by_group(replace(everyone, members=everyone.members[:size])))
        if method.length == "shortest":
            cohort = replace(cohort, experiment=cut_to_shortest(everyone).experiment)
        return with_labels(prediction.predict(validated(cohort), everyone.members[size:]), labels)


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
    method = chosen_method(opened, name, typed(settings, Compare, PREDICTING))
    with tempfile.TemporaryDirectory() as scratch:
        known = study_members(opened, method, Cache(Path(scratch)), threads)
        records = []
        for item, own_id, metadata in zip(new.items, new.ids, new.metadata, strict=True):
            record = replace(_as_loaded(item, known.cohort), id=own_id, facts=metadata)
            records.append(known.cohort.cache.add(record))
        members = known.newcomers(records)
        references = known.references_for(members)
        table = prediction.predict(references, members)
    origin = origin_text(opened, method, is_named=name is not None)
    table.attrs["method"] = reworded(f"{origin} The method is {method_text(references.cohort)}.")
    return table.assign(data=label) if (label := method.experiment.label) else table


def _as_loaded(record: Record, cohort: Cohort[Compare]) -> Record:
    """The study chooses the beats. An earlier choice must lie within its own."""
    origin, selection = origin_of(record), cohort.experiment.selection(shared_segment(cohort))
    if origin.adding(selection) != selection:
        problem = f"The beats of '{record.id}' were chosen in another way than the study's."
        raise InputError(f"{problem} Give the record as it was loaded.")
    return origin.source
