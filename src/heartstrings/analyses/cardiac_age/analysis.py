"""Cardiac age (Giuliani and Colosimo 1997): principal component regression on band powers."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from heartstrings.analyses.bands import mean_rr_ms, warn_of_bands
from heartstrings.analyses.cardiac_age.settings import CardiacAge
from heartstrings.analyses.cohort import Cohort, Results
from heartstrings.analyses.groups import Filter, Member
from heartstrings.core.arrays import Floats
from heartstrings.core.errors import InputError
from heartstrings.core.notices import listing
from heartstrings.core.records import Recording
from heartstrings.measures.dynamics import cluster, cluster_means
from heartstrings.measures.settings import BANDS
from heartstrings.measures.spectrum import periodograms, relative_powers
from heartstrings.preprocess.selection import require_variation
from heartstrings.stats.regression import (
    cross_validate_age_model,
    fit_age_model,
    pearson,
    within_age_clusters,
)

_MIN_SUBJECTS = 5
_MIN_INTERVALS = 64
# Less than the noise of rounding beats to a millisecond; it keeps an empty band's log finite.
_FLOOR_MS2 = 0.01
_ABSOLUTE, _RELATIVE = [f"{band}_ms2" for band in BANDS], [f"{band}_pct" for band in BANDS]


def run(cohort: Cohort[CardiacAge]) -> Results:
    """Regress age on the band powers of each condition, and on those of all together."""
    experiment = cohort.experiment
    subjects: dict[str, list[Member]] = {}
    for member in cohort.members:
        subjects.setdefault(member.subject, []).append(member)
    ages = _ages(list(subjects.values()))
    conditions = experiment.conditions or {experiment.segment: Filter()}
    powers = {
        name: _powers(cohort, [_pick(members, name, rule) for members in subjects.values()], name)
        for name, rule in conditions.items()
    }
    warn_of_bands(experiment, zip(cohort.names, map(mean_rr_ms, cohort.recordings()), strict=True))
    features = {
        name: features_of(table[_ABSOLUTE].to_numpy(), experiment.powers)
        for name, table in powers.items()
    }
    if len(features) > 1:
        features = {" + ".join(features): np.hstack(list(features.values()))} | features
    first = next(iter(powers.values()))
    accuracy, predictions = [], []
    for name, columns in features.items():
        model = fit_age_model(columns, ages, experiment.components)
        fitted = model.predict(columns)
        held_out, counts = cross_validate_age_model(columns, ages, experiment.components)
        accuracy += [
            _accuracy(name, "fitted", ages, fitted, len(model.slopes)),
            _accuracy(name, "cross-validated", ages, held_out, float(np.median(counts))),
        ]
        estimates = {"fitted": fitted, "cross_validated": held_out, "components": counts}
        predictions.append(
            first[["subject", "group"]].assign(condition=name, age=ages, **estimates)
        )
    return {
        "accuracy": pd.DataFrame([*accuracy, *_baselines(ages)]).round(3),
        "ages": pd.concat(predictions, ignore_index=True),
        "features": pd.concat(powers.values(), ignore_index=True),
    }


def _ages(subjects: Sequence[Sequence[Member]]) -> Floats:
    """Return each subject's mean age. Raise an InputError if one lacks it, or too few differ."""
    known = [[m.age for m in subject if not np.isnan(m.age)] for subject in subjects]
    if missing := [s[0].name for s, years in zip(subjects, known, strict=True) if not years]:
        raise InputError(
            f"Cardiac age needs every subject's age, and there is none for {listing(missing)}. "
            "Fill in the column `age` of the sample sheet, or exclude these records."
        )
    ages = np.array([np.mean(years) for years in known])
    if len(ages) < _MIN_SUBJECTS or not np.ptp(ages):
        raise InputError(
            f"Cardiac age needs {_MIN_SUBJECTS} subjects who are not all of one age, and has "
            f"only {listing(subject[0].name for subject in subjects)}. Add subjects of other ages."
        )
    return ages


def _pick(members: Sequence[Member], condition: str, rule: Filter) -> Member:
    """Return the one record of a subject that fits a condition, with the condition's segment."""
    segment = rule.segment
    matches = [member for member in members if rule.matches(member.record.metadata)]
    matches = [member for member in matches if segment and member.segment == segment] or matches
    if not matches:
        raise InputError(
            f"The subject of record '{members[0].name}' has no record for the condition "
            f"'{condition}'. Give all of a subject's records the same `subject` in the sample "
            "sheet, check the condition's `where`, or exclude the subject."
        )
    if len(matches) > 1:
        raise InputError(
            f"The records {listing(member.name for member in matches)} belong to one subject, and "
            f"all fit the condition '{condition}'. Distinguish them with `where` under "
            "`conditions`, or keep only one."
        )
    return replace(matches[0], segment=segment or matches[0].segment)


def _powers(cohort: Cohort[CardiacAge], members: Sequence[Member], condition: str) -> pd.DataFrame:
    rows = []
    for member, beats in zip(members, cohort.recordings(_MIN_INTERVALS, members), strict=True):
        require_variation(member.name, beats)
        powers = band_powers(beats, cohort.experiment)
        identity = (member.subject, member.group, condition, member.name, len(beats))
        rows.append((*identity, *powers, *(100 * relative_powers(powers))))
    columns = ["subject", "group", "condition", "record", "intervals", *_ABSOLUTE, *_RELATIVE]
    return pd.DataFrame(rows, columns=columns)


def band_powers(beats: Recording, experiment: CardiacAge) -> Floats:
    """Return the power in each frequency band in ms², with a floor that keeps its log finite."""
    powers = periodograms(beats.ms, experiment.window).band_powers(experiment.frequency_bands)
    return np.maximum(powers, _FLOOR_MS2)


def features_of(powers: Floats, scale: str) -> Floats:
    """Return the absolute and the relative powers, with a row for each subject."""
    relative = [100 * relative_powers(row) for row in powers]
    return np.hstack([np.log(powers) if scale == "log" else powers, relative])


def _accuracy(
    condition: str, estimate: str, ages: Floats, predicted: Floats, components: float = np.nan
) -> dict[str, Any]:
    return {
        "condition": condition,
        "estimate": estimate,
        "subjects": len(ages),
        "components": components,
        "r": pearson(ages, predicted),
        "r_within_clusters": within_age_clusters(ages, predicted),
        "mean_error_years": np.abs(predicted - ages).mean(),
        "rms_error_years": np.sqrt(np.mean((predicted - ages) ** 2)),
    }


def _baselines(ages: Floats) -> list[dict[str, Any]]:
    """Return the accuracy of the other subjects' mean age, and of knowing the age cluster."""
    others_mean = (ages.sum() - ages) / (len(ages) - 1)
    labels = cluster(ages, 2)
    # The others' mean falls as a subject's age rises, so its r of -1 would say nothing.
    no_r = {"r": np.nan, "r_within_clusters": np.nan}
    return [
        _accuracy("none", "mean age", ages, others_mean) | no_r,
        _accuracy("none", "age cluster known", ages, cluster_means(ages, labels)[labels]),
    ]
