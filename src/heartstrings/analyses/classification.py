"""What kinds with a matrix put to it: a validation, the tests of association, and the map."""

import warnings
from collections import Counter

import numpy as np
import pandas as pd

from heartstrings.analyses.cohort import Context, Results
from heartstrings.analyses.method import Measuring
from heartstrings.analyses.variables import variable
from heartstrings.core.arrays import Floats
from heartstrings.core.errors import InputError, listing
from heartstrings.stats.ordination import has_estimated_shares, principal_coordinates
from heartstrings.stats.permanova import dispersion, permanova
from heartstrings.stats.validation import Validation


def validation_of(context: Context[Measuring]) -> Validation:
    experiment = context.experiment
    fixed = [place for place, member in enumerate(context.members) if member.is_reference]
    if "references" in context.handed:
        fixed = context.handed["references"].tolist()
    return Validation(
        context.groups, context.labels, context.subjects, experiment, experiment.rng, fixed
    )


def associate(
    context: Context[Measuring], distances: Floats, outcome: str | None = None
) -> Results:
    """The matrix against the groups, or else against the sheet's column `outcome`."""
    experiment, members, subjects = context.experiment, context.members, context.subjects
    if outcome:
        terms = {outcome: variable(members, outcome)}
    else:
        terms = {"group": np.eye(len(context.groups))[context.labels]}
    terms |= {column: variable(members, column) for column in experiment.covariates}
    places = map_coordinates(context, distances, outcome)
    results = {"association": _association(context, distances, terms), "coordinates": places}
    if not outcome:
        shuffling = experiment.permutations, experiment.rng("dispersion")
        results["dispersion"] = dispersion(
            distances, context.groups, context.labels, subjects, *shuffling
        )
    return results


def map_coordinates(
    context: Context[Measuring], distances: Floats, outcome: str | None = None
) -> pd.DataFrame:
    members = context.members
    coordinates, shares = principal_coordinates(distances, context.subjects)
    if is_estimate := has_estimated_shares(len(members)):
        warnings.warn(
            "with so many records, the shares of the map's axes are estimates, usually "
            "within 2 % of their value. The points and the tests are not affected.",
            stacklevel=2,
        )
    return pd.DataFrame(
        {
            "record": context.names,
            "subject": [member.subject for member in members],
            "group": [member.group for member in members],
            **({"outcome": variable(members, outcome)[:, 0]} if outcome else {}),
            **{f"axis{n + 1}": coordinates[:, n].round(6) for n in range(2)},
            **{f"axis{n + 1}_share": shares[n].round(4) for n in range(2)},
            **({"shares_estimated": True} if is_estimate else {}),
        }
    )


def _association(
    context: Context[Measuring], distances: Floats, terms: dict[str, Floats]
) -> pd.DataFrame:
    lacking = {name: np.isnan(values).any(axis=1) for name, values in terms.items()}
    known = ~np.any(list(lacking.values()), axis=0)
    if not known.any():
        raise InputError(f"No record has a value for all of {listing(terms)}. Drop a covariate.")
    if not known.all():
        lost = [member for member, kept in zip(context.members, known, strict=True) if not kept]
        counts = Counter(member.group for member in lost)
        by_group = f" ({listing(f'{n} of {g}' for g, n in counts.items())})"
        warnings.warn(
            f"the test of association leaves out {len(lost)} of {len(known)} records"
            f"{by_group if len(context.groups) > 1 else ''} that have no value for "
            f"{' or '.join(name for name in terms if lacking[name].any())}: "
            f"{listing(member.name for member in lost)}. Fill those in to use them.",
            stacklevel=2,
        )
    table = permanova(
        distances if known.all() else distances[np.ix_(known, known)],
        {name: values[known] for name, values in terms.items()},
        context.subjects[known],
        context.experiment.permutations,
        context.experiment.rng,
    )
    if len(terms) > 1 and (untested := table[table["r_squared"].isna()]["term"].tolist()):
        warnings.warn(
            f"{listing(untested)} cannot be tested: it does not vary once the other terms are "
            "held fixed, or there are too few records for so many terms. Drop a covariate.",
            stacklevel=2,
        )
    return table
