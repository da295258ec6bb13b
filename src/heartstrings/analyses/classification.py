"""What kinds with a matrix put to it: a validation, the tests of association, and the map."""

import warnings
from collections import Counter

import numpy as np
import pandas as pd

from heartstrings.analyses.cohort import Cohort, Results
from heartstrings.analyses.method import DistanceExperiment
from heartstrings.analyses.variables import variable
from heartstrings.core.arrays import Floats
from heartstrings.core.errors import InputError
from heartstrings.core.notices import listing
from heartstrings.stats.ordination import has_estimated_shares, principal_coordinates
from heartstrings.stats.permanova import dispersion, permanova
from heartstrings.stats.validation import CrossValidation


def validation_of(cohort: Cohort[DistanceExperiment]) -> CrossValidation:
    experiment = cohort.experiment
    fixed = [place for place, member in enumerate(cohort.members) if member.is_reference]
    if "references" in cohort.arrays:
        fixed = cohort.arrays["references"].tolist()
    return CrossValidation(
        cohort.groups, cohort.labels, cohort.subjects, experiment, experiment.rng, fixed
    )


def associate(
    cohort: Cohort[DistanceExperiment], distances: Floats, outcome: str | None = None
) -> Results:
    """The matrix against the groups, or else against the sheet's column `outcome`."""
    experiment, members, subjects = cohort.experiment, cohort.members, cohort.subjects
    if outcome:
        terms = {outcome: variable(members, outcome)}
    else:
        terms = {"group": np.eye(len(cohort.groups))[cohort.labels]}
    terms |= {column: variable(members, column) for column in experiment.covariates}
    places = map_coordinates(cohort, distances, outcome)
    results = {"association": _association(cohort, distances, terms), "coordinates": places}
    if not outcome:
        shuffling = experiment.permutations, experiment.rng("dispersion")
        results["dispersion"] = dispersion(
            distances, cohort.groups, cohort.labels, subjects, *shuffling
        )
    return results


def map_coordinates(
    cohort: Cohort[DistanceExperiment], distances: Floats, outcome: str | None = None
) -> pd.DataFrame:
    members = cohort.members
    coordinates, shares = principal_coordinates(distances, cohort.subjects)
    if is_estimate := has_estimated_shares(len(members)):
        warnings.warn(
            "with so many records, the shares of the map's axes are estimates, usually "
            "within 2 % of their value. The points and the tests are not affected.",
            stacklevel=2,
        )
    return pd.DataFrame(
        {
            "record": cohort.names,
            "subject": [member.subject for member in members],
            "group": [member.group for member in members],
            **({"outcome": variable(members, outcome)[:, 0]} if outcome else {}),
            **{f"axis{n + 1}": coordinates[:, n].round(6) for n in range(2)},
            **{f"axis{n + 1}_share": shares[n].round(4) for n in range(2)},
            **({"shares_estimated": True} if is_estimate else {}),
        }
    )


def _association(
    cohort: Cohort[DistanceExperiment], distances: Floats, terms: dict[str, Floats]
) -> pd.DataFrame:
    lacking = {name: np.isnan(values).any(axis=1) for name, values in terms.items()}
    known = ~np.any(list(lacking.values()), axis=0)
    if not known.any():
        raise InputError(f"No record has a value for all of {listing(terms)}. Drop a covariate.")
    if not known.all():
        lost = [member for member, kept in zip(cohort.members, known, strict=True) if not kept]
        counts = Counter(member.group for member in lost)
        by_group = f" ({listing(f'{n} of {g}' for g, n in counts.items())})"
        warnings.warn(
            f"the test of association leaves out {len(lost)} of {len(known)} records"
            f"{by_group if len(cohort.groups) > 1 else ''} that have no value for "
            f"{' or '.join(name for name in terms if lacking[name].any())}: "
            f"{listing(member.name for member in lost)}. Fill those in to use them.",
            stacklevel=2,
        )
    table = permanova(
        distances if known.all() else distances[np.ix_(known, known)],
        {name: values[known] for name, values in terms.items()},
        cohort.subjects[known],
        cohort.experiment.permutations,
        cohort.experiment.rng,
    )
    if len(terms) > 1 and (untested := table[table["r_squared"].isna()]["term"].tolist()):
        warnings.warn(
            f"{listing(untested)} cannot be tested: it does not vary once the other terms are "
            "held fixed, or there are too few records for so many terms. Drop a covariate.",
            stacklevel=2,
        )
    return table
