"""The stage `classify`: the classifier, its baselines and controls, and tests of association."""

from heartstrings.analyses.classification import associate, comparators, cross_validation, model_of
from heartstrings.analyses.cohort import Cohort, Results, stacked
from heartstrings.analyses.compare.settings import Compare
from heartstrings.analyses.distances import distances_of
from heartstrings.stats.baselines import warn_of_controls


def run(cohort: Cohort[Compare]) -> Results:
    """Test and classify under each variant."""
    by_variant: dict[str, Results] = {}
    for name, variant in cohort.variants().items():
        experiment, by_variant[name] = variant.experiment, {}
        if experiment.has_matrix:
            by_variant[name] |= associate(variant, distances_of(variant).values, experiment.outcome)
        if experiment.evaluation:
            by_variant[name] |= validate(variant)
    results = stacked(by_variant, ("statistics", "confusion", "association", "dispersion"))
    if "statistics" in results:
        warn_of_controls(results["statistics"])
    return results


def validate(cohort: Cohort[Compare]) -> Results:
    """Cross-validate the experiment's classifier, and its baselines and controls."""
    experiment, distances = cohort.experiment, distances_of(cohort)
    validation, model = cross_validation(cohort), model_of(distances, experiment.classifier)
    others = {}
    if experiment.baselines:
        others = comparators(cohort.members, distances.measures, experiment.covariates)
    statistics, confusion = validation.tables(experiment.classifier, model, others)
    means = validation.means(cohort.names, distances.values, model)
    return {"statistics": statistics, "confusion": confusion, "means": means}
