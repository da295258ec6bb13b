"""The analyses of a distance matrix: classification, association and ordination."""

from collections import Counter

import numpy as np
import pandas as pd

from heartstrings.analyses.cohort import Cohort, Results
from heartstrings.analyses.distances import Distances
from heartstrings.analyses.experiment import Experiment
from heartstrings.analyses.method import DistanceExperiment
from heartstrings.analyses.variables import (
    control_variables,
    covariate_columns,
    defining_variables,
    design_columns,
    recording_controls,
)
from heartstrings.core.arrays import Bools, Floats
from heartstrings.core.errors import InputError
from heartstrings.core.notices import listing, warn
from heartstrings.stats.baselines import Comparator, comparators_of, hrv_features
from heartstrings.stats.classifiers import CLASSIFIERS, Model, distance_model
from heartstrings.stats.ordination import has_estimated_variance, principal_coordinates
from heartstrings.stats.permanova import permanova, permdisp
from heartstrings.stats.settings import Validating
from heartstrings.stats.validation import CrossValidation


def cross_validation(cohort: Cohort[Experiment]) -> CrossValidation:
    """Set up the cohort's cross-validation. A kind without such settings gets leave-one-out."""
    experiment, members = cohort.experiment, cohort.members
    is_reference: Bools | None = None
    if isinstance(experiment, DistanceExperiment):
        is_reference = experiment.sole_references(members)
    if is_reference is None:
        is_reference = np.array([member.is_reference for member in members])
    settings = experiment if isinstance(experiment, Validating) else Validating()
    fixed = np.flatnonzero(is_reference).tolist()
    return CrossValidation(
        cohort.groups, cohort.labels, cohort.subjects, settings, experiment.rng, fixed
    )


def model_of(distances: Distances, classifier: str) -> Model:
    """Return a classifier on these distances, with the members' HRV if it uses that."""
    features = hrv_features(distances.measures) if CLASSIFIERS[classifier].uses_hrv else None
    return distance_model(classifier, distances.values, features)


def comparators(cohort: Cohort[Experiment], measures: pd.DataFrame) -> dict[str, Comparator]:
    """Return the baselines and controls that the members' measures and the sample sheet allow."""
    experiment, members = cohort.experiment, cohort.members
    if isinstance(experiment, DistanceExperiment):
        covariates, defining = experiment.covariates, experiment.defining
    else:
        covariates, defining = [], defining_variables(experiment, members, [])
    variables = control_variables(members, measures, covariates, defining)
    return comparators_of(measures, variables, recording_controls(members, measures, defining))


def model_terms(
    cohort: Cohort[DistanceExperiment], measures: pd.DataFrame, outcome: str | None = None
) -> dict[str, Floats]:
    """Return the columns of the groups, or else of `outcome`, and then those of each covariate."""
    members, covariates = cohort.members, cohort.experiment.covariates
    if outcome:
        terms = {outcome: design_columns(members, outcome)}
    else:
        terms = {"group": np.eye(len(cohort.groups))[cohort.labels]}
    return terms | {name: covariate_columns(members, measures, name) for name in covariates}


def associate(
    cohort: Cohort[DistanceExperiment],
    distances: Floats,
    measures: pd.DataFrame,
    outcome: str | None = None,
) -> Results:
    """Test the distances against the groups, or else against the sheet's column `outcome`.

    The tables are PERMANOVA (Anderson 2001), the principal coordinates, and for groups the test of
    their dispersions (PERMDISP; Anderson 2006).
    """
    experiment, subjects = cohort.experiment, cohort.subjects
    terms = model_terms(cohort, measures, outcome)
    ordination = ordination_table(cohort, distances, outcome)
    results = {"association": _permanova_table(cohort, distances, terms), "coordinates": ordination}
    if not outcome:
        rng = experiment.rng("dispersion")
        results["dispersion"] = permdisp(
            distances, cohort.groups, cohort.labels, subjects, experiment.permutations, rng
        )
    return results


def ordination_table(
    cohort: Cohort[DistanceExperiment], distances: Floats, outcome: str | None = None
) -> pd.DataFrame:
    """Tabulate each member's first two principal coordinates (PCoA; Gower 1966)."""
    members = cohort.members
    coordinates, shares = principal_coordinates(distances, cohort.subjects)
    if is_estimate := has_estimated_variance(len(members)):
        warn("explained_variance_estimated")
    return pd.DataFrame(
        {
            "record": cohort.names,
            "subject": [member.subject for member in members],
            "group": [member.group for member in members],
            **({"outcome": design_columns(members, outcome)[:, 0]} if outcome else {}),
            **{f"axis{n + 1}": coordinates[:, n].round(6) for n in range(2)},
            **{f"axis{n + 1}_share": shares[n].round(4) for n in range(2)},
            **({"shares_estimated": True} if is_estimate else {}),
        }
    )


def _permanova_table(
    cohort: Cohort[DistanceExperiment], distances: Floats, terms: dict[str, Floats]
) -> pd.DataFrame:
    """Run PERMANOVA on the members that have a value for every term, and warn of the others."""
    is_missing = {name: np.isnan(values).any(axis=1) for name, values in terms.items()}
    known = ~np.any(list(is_missing.values()), axis=0)
    if not known.any():
        raise InputError(f"No record has a value for all of {listing(terms)}. Drop a covariate.")
    if not known.all():
        lost = [member for member, kept in zip(cohort.members, known, strict=True) if not kept]
        counts = Counter(member.group for member in lost if len(cohort.groups) > 1)
        warn(
            "association_lacks_values",
            count=len(lost),
            total=len(known),
            by_group=[(count, group) for group, count in counts.items()],
            terms=[name for name in terms if is_missing[name].any()],
            records=[member.name for member in lost],
        )
    table = permanova(
        distances if known.all() else distances[np.ix_(known, known)],
        {name: values[known] for name, values in terms.items()},
        cohort.subjects[known],
        cohort.experiment.permutations,
        cohort.experiment.rng,
    )
    if len(terms) > 1 and (untested := table[table["r_squared"].isna()]["term"].tolist()):
        warn("term_untestable", terms=untested)
    return table
