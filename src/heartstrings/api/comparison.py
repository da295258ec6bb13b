"""Tables of distances, the comparison of groups, and the assignment of new records to them."""

import json
import os
import tempfile
import textwrap
from collections.abc import Iterable
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

import pandas as pd

from heartstrings.analyses.cohort import Cohort
from heartstrings.analyses.compare.settings import Compare
from heartstrings.analyses.distances import distances_of, measure_members
from heartstrings.analyses.kinds import run_stages
from heartstrings.analyses.method import METHOD_KEYS
from heartstrings.api.arguments import (
    cache_inputs,
    checked_settings,
    cohort_of,
    cohort_of_cached,
    experiment_of,
    labelled,
    public,
    require_threads,
    with_labels,
)
from heartstrings.api.inputs import (
    Inputs,
    Values,
    inputs_of,
    items_of,
    with_covariates,
    with_groups,
    with_new_subjects,
    with_outcome,
    with_subjects,
    with_visits,
)
from heartstrings.api.memory import origin_of
from heartstrings.core.arrays import Floats
from heartstrings.core.errors import InputError, file_error
from heartstrings.core.records import Record
from heartstrings.preprocess.cache import Cache
from heartstrings.report.answers.kinds import answer_of
from heartstrings.report.summary import finished_in_memory
from heartstrings.stats.settings import Classifying
from heartstrings.study.cohorts import refuse_method_settings
from heartstrings.study.opened import config_at
from heartstrings.study.references import open_references, predict_new
from heartstrings.study.sources import OpenedCohort, shared_segment

# The settings that `compare` and `predict` take.
COMPARING = (
    *METHOD_KEYS, *Classifying.model_fields, "baselines", "explain", "defined_by", "max_artefacts",
    "frequency_bands", "seed",
)  # fmt: skip
PREDICTING = (*METHOD_KEYS, "classifier", "seed")


@public
def distance_table(
    records: Iterable[Any],
    references: Iterable[Any] | None = None,
    *,
    threads: int = 1,
    **settings: Any,
) -> pd.DataFrame:
    """Compute the distances between all records, or from each record to each reference.

    Parameters
    ----------
    records
        A list of records or strings, or a dict of them by id.
    references
        Further records or strings, for the columns. A record's distance to its own copy is then
        near 0, but not 0.
    threads
        How many cores to use.
    settings
        `metric` ("lz", "lz-corrected", "lz-max", "dtw" and others), `band` and `scale`, and those
        of `select_beats` and `to_symbols`. The defaults are the paper's method.

    Returns
    -------
    DataFrame
        The distances, with the ids as index and columns. A square table keeps the records' groups
        and other metadata, and `compare`, `build_tree` and the figures accept it instead of them.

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
    rows = items_of(records).require_distinct_ids().with_own_subjects()
    experiment = experiment_of(Compare, settings, METHOD_KEYS, evaluation=None)
    if references is None:
        distances = distances_of(cohort_of(experiment, rows, threads)).values
        return _square_table(distances, rows.ids, rows.metadata, experiment.metric)
    columns, size = items_of(references).require_distinct_ids(), len(rows.ids)
    cache, everyone = cache_inputs(rows, columns)
    cohort = cohort_of_cached(experiment, everyone, cache, threads)
    pairs = measure_members(cohort, cohort.members[:size], cohort.members[size:])
    return pd.DataFrame(pairs.distances(), rows.ids, columns.ids)


@public
def record_distances(records: list[Any], metric: str, threads: int) -> Floats:
    """Return the distance matrix of records, whose ids may repeat."""
    experiment = experiment_of(Compare, {"metric": metric}, METHOD_KEYS, evaluation=None)
    return distances_of(cohort_of(experiment, items_of(records), threads)).values


def _square_table(
    distances: Floats, ids: list[str], metadata: list[dict[str, str]], metric: str
) -> pd.DataFrame:
    """Return the distances as a table that keeps the records' metadata.

    Without the subjects in it, a record could be classified by another of its own subject.
    """
    table = pd.DataFrame(distances, ids, ids)
    # As text, since pandas copies attrs deeply in every operation.
    table.attrs = {"facts": json.dumps(dict(zip(ids, metadata, strict=True))), "metric": metric}
    return table


@dataclass(frozen=True, eq=False)
class Comparison:
    """The result of `compare`. Each table has the columns of the workflow's file of that name.

    Attributes
    ----------
    distances
        The square table of distances, ordered by group.
    samples
        Each record's group, length and complexity, and the HRV measures of its clean beats.
    association
        The PERMANOVA of the groups or the outcome, with a row for each covariate too. Like
        `coordinates`, it is empty for a single group.
    coordinates
        Each record's first two principal coordinates (PCoA).
    dispersion
        Each group's dispersion, and a test of whether these differ. It is None for an outcome.
    statistics
        The number correctly classified, and the balanced accuracy with its 95 % CI: of the distance
        in the first row, and then of each baseline and control. Like `confusion` and `means`, it is
        None if nothing was classified.
    confusion
        Each method's confusion matrix: how many of each group were assigned to each group.
    means
        Each record's mean distance to each group, and the group that it was assigned to.
    p_value
        The p-value of the overall test of any difference, over the distance, the patterns and the
        measures. With `explain=False` it is that of the PERMANOVA, and for a single group that of
        a change between its visits.
    summary
        The summary with which a study's report opens, as text.
    overall_test
        That test, with a row for each of its parts.
    feature_tests
        Each HRV measure's summary by group, effect size with its 95 % CI, and p-values. Like the
        further tables, it is None where it does not apply.
    feature_pairs
        The same for every two groups, if there are three or more.
    patterns
        Each short pattern's frequency in each group, and its test; the strongest first.
    axes
        Spearman's correlation of each measure with each principal coordinate.
    added_value
        The HRV model's cross-validated score with and without the distance, and the gain.
    outcome_accuracy, outcome_predictions
        How well each model predicts an outcome, and each record's cross-validated predictions.
    changes, subject_values
        Each measure's change within subjects, with its 95 % CI and how many subjects increased and
        decreased; and each subject's measures at each visit.
    interaction, change_tests
        Whether each measure's change differs between the groups; and the tests of any change, and
        of any interaction.
    reliability, reliability_distances
        Each measure's ICC between a subject's recordings; and the distances within and between
        subjects, with the proportion of records whose nearest neighbour is the same subject's.

    Examples
    --------
    >>> import heartstrings
    >>> result = heartstrings.compare(heartstrings.simulated_records(), baselines=False)
    >>> result.means.columns.tolist()
    ['record', 'group', 'mean_to_control', 'mean_to_patient', 'assigned', 'correct']
    """

    distances: pd.DataFrame
    samples: pd.DataFrame
    association: pd.DataFrame = field(default_factory=pd.DataFrame)
    coordinates: pd.DataFrame = field(default_factory=pd.DataFrame)
    dispersion: pd.DataFrame | None = None
    statistics: pd.DataFrame | None = None
    confusion: pd.DataFrame | None = None
    means: pd.DataFrame | None = None
    p_value: float = float("nan")
    summary: str = ""
    overall_test: pd.DataFrame | None = None
    feature_tests: pd.DataFrame | None = None
    feature_pairs: pd.DataFrame | None = None
    patterns: pd.DataFrame | None = None
    axes: pd.DataFrame | None = None
    added_value: pd.DataFrame | None = None
    outcome_accuracy: pd.DataFrame | None = None
    outcome_predictions: pd.DataFrame | None = None
    changes: pd.DataFrame | None = None
    subject_values: pd.DataFrame | None = None
    interaction: pd.DataFrame | None = None
    change_tests: pd.DataFrame | None = None
    reliability: pd.DataFrame | None = None
    reliability_distances: pd.DataFrame | None = None

    def __repr__(self) -> str:
        tests = self.association.filter(["term", "r_squared", "effect_size", "p_value"])
        shown = [tests] if len(tests) else []
        if self.statistics is not None:
            columns = ["method", "role", "correct", "tested", "balanced_accuracy", "low", "high"]
            shown.insert(0, self.statistics[[*columns, "p_value"]])
        held = [name for name, value in vars(self).items() if isinstance(value, pd.DataFrame)]
        tables = (table.to_string(index=False, float_format="{:.3g}".format) for table in shown)
        heading = f"Comparison of {len(self.samples)} records, with the tables {', '.join(held)}"
        return "\n\n".join([heading, textwrap.fill(self.summary.partition("\n")[0], 100), *tables])


@public
def compare(
    records: Any,
    groups: Values | None = None,
    *,
    subjects: Values | None = None,
    visits: Values | None = None,
    covariates: Any = None,
    outcome: Values | None = None,
    threads: int = 1,
    **settings: Any,
) -> Comparison:
    """Test whether and how the groups differ, and cross-validate their classification.

    The distance is compared with baselines and controls. A warning is given if a control is about
    as accurate, or if the groups differ in number of beats or sampling rate. The numbers are those
    of the workflow's stages `matrix` and `classify`.

    Parameters
    ----------
    records
        A list of records or strings, or a dict of them by id. Or a square table of distances,
        which has no baselines, and no controls of length and sampling rate.
    groups
        The name of a metadata column; a Series or dict by id; or a list in the records' order. By
        default the column "group", which a sample sheet or subfolders give.
    subjects
        The subject of each record, in the same forms; by default the column "subject", or else the
        id. No record is classified by another of its subject, and permutations respect subjects.
    visits
        The visit of each record, in the same forms; by default the column "visit". The first is the
        baseline, which the categories of a pandas Categorical can set.
    covariates
        The variables that the test is adjusted for, and that also serve as controls: metadata
        columns or computed measures, such as ["age", "heart_rate_bpm"]; a DataFrame by id; or a
        dict of names with their values.
    outcome
        A number to test and predict in place of the groups, such as "age", in the same forms.
    threads
        How many cores to use.
    settings
        `classifier`, `evaluation` (None for the test alone), `references`, `repeats`, `folds`,
        `permutations`, `baselines`, `explain`, `defined_by`, `max_artefacts`, `frequency_bands` and
        `seed`, and those of `distance_table`.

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
    inputs, fixed = with_visits(inputs, visits)
    fixed |= {"covariates": columns, "outcome": tested}
    fixed |= {"defined_by": [groups] if isinstance(groups, str) else []}
    if is_ungrouped := len(labels) < 2 and not tested:
        fixed["evaluation"] = None
    experiment = experiment_of(Compare, settings, COMPARING, **fixed)
    if inputs.matrix:
        refuse_method_settings(settings)
    cohort = cohort_of(experiment, inputs, threads, labels)
    if is_ungrouped and not cohort.experiment.has_reliability:
        raise InputError(
            "There is nothing to compare. Give two `groups` or more, an `outcome`, or `subjects` "
            "with repeated recordings."
        )
    results = run_stages(cohort, "matrix", "classify")

    metadata_of = dict(zip(inputs.ids, inputs.with_own_subjects().metadata, strict=True))
    metadata = [metadata_of[name] for name in cohort.names]
    metric = inputs.metric if inputs.matrix else experiment.metric
    roles = (role.name for role in fields(Comparison) if role.name in results)
    tests = [results[t] for t in ("overall_test", "association", "change_tests") if t in results]
    return Comparison(
        _square_table(results["arrays"]["distances"][0], cohort.names, metadata, metric),
        p_value=float(tests[0]["p_value"].iloc[0]) if tests else float("nan"),
        summary=labelled(answer_of(finished_in_memory(cohort, results)).text, cohort.names),
        **{role: with_labels(results[role], labels) for role in roles},
    )


@public
def predict(
    records: Any,
    references: Iterable[Any] | str | os.PathLike[str],
    groups: Values | None = None,
    *,
    subjects: Values | None = None,
    new_subjects: Values | None = None,
    outcome: Values | None = None,
    experiment: str | None = None,
    threads: int = 1,
    **settings: Any,
) -> pd.DataFrame:
    """Predict new records' groups, or an outcome, from known ones. For research, not diagnosis.

    Parameters
    ----------
    records
        The new records: a record, a list of records or strings, or a dict of them by id.
    references
        The known records, in the same forms. Or a study's folder or config: its members, method and
        validation are then used, and only the new records are measured.
    groups, subjects
        The references' groups and subjects, as for `compare`.
    new_subjects
        The subject of each new record, in the same forms; None for a new person. The names are
        refused if none is among the references' subjects. No record is compared with its own
        subject or its copy.
    outcome
        A number to predict in place of the groups, as for `compare`. With a study it is a column's
        name, and by default the experiment's own `outcome`.
    experiment
        The study's experiment to use; by default the first that classifies.
    threads
        How many cores to use.
    settings
        `classifier` and `seed`, and those of `distance_table`. They replace a study's own.

    Returns
    -------
    DataFrame
        Each new record's assigned group, its mean distance to each group, and the margin between
        the two best groups; and the references' cross-validated balanced accuracy, with its 95 %
        CI. For an outcome: `predicted`, the predictions of the other models, and each model's mean
        error. With a study, `attrs["method"]` says which experiment and settings were used.

    Examples
    --------
    >>> import heartstrings
    >>> *references, new = heartstrings.simulated_records()
    >>> heartstrings.predict(new, references)[["record", "assigned"]]
              record assigned
    0  sim_patient06  patient
    """
    new, named = with_new_subjects(items_of(records).require_distinct_ids(), new_subjects)
    if isinstance(references, str | os.PathLike):
        if groups is not None or subjects is not None:
            raise InputError("A study has its own `groups` and `subjects`. Omit them.")
        settings |= {} if outcome is None else {"outcome": outcome}
        return _predict_by_study(new, named, Path(references), experiment, threads, settings)
    if experiment is not None:
        raise InputError("`experiment` needs a study. Give its folder as the references.")
    known, labels = with_groups(items_of(references).require_distinct_ids(), groups)
    known, tested = with_outcome(known, outcome)
    if len(labels) < 2 and not tested:
        problem = "The references need two groups or more."
        raise InputError(f"{problem} Give their `groups`, or an `outcome`.")
    cache, everyone = cache_inputs(with_subjects(known, subjects).with_own_subjects(), new)
    method, size = experiment_of(Compare, settings, PREDICTING, outcome=tested), len(known.ids)
    opened = OpenedCohort(cohort_of_cached(method, everyone[:size], cache, threads, labels), method)
    return with_labels(predict_new(opened, everyone[size:], named).table, labels)


def _predict_by_study(
    new: Inputs,
    named_subjects: list[str],
    path: Path,
    experiment_name: str | None,
    threads: int,
    settings: dict[str, Any],
) -> pd.DataFrame:
    require_threads(threads)
    if not config_at(path):
        advice = "Give a study's folder, or records that heartstrings.load has read."
        raise file_error(path, f"is neither a config nor a folder with a config.yaml. {advice}")
    if not isinstance(new.items[0], Record):
        raise InputError("A study takes records, not bare strings. Use heartstrings.load.")
    given = checked_settings(settings, Compare, (*PREDICTING, "outcome"))
    with tempfile.TemporaryDirectory() as scratch:
        cache = Cache(Path(scratch))
        opened = open_references(path, {}, given, cache, experiment_name, threads)
        records = [
            cache.add(replace(_as_loaded(item, opened.cohort), id=name, facts=metadata))
            for item, name, metadata in zip(new.items, new.ids, new.metadata, strict=True)
        ]
        table, notes = predict_new(opened, records, named_subjects)
    table.attrs["method"] = " ".join(notes)
    return table.assign(data=label) if (label := opened.cohort.experiment.label) else table


def _as_loaded(record: Record, cohort: Cohort[Compare]) -> Record:
    """Return a record's source, from which the study selects the beats.

    Raise an InputError if an earlier selection has dropped beats that the study's would keep.
    """
    origin, selection = origin_of(record), cohort.experiment.selection(shared_segment(cohort))
    if origin.combined_with(selection) != selection:
        problem = f"The beats of '{record.id}' were selected differently from the study's."
        raise InputError(f"{problem} Give the record as it was loaded.")
    return origin.source
