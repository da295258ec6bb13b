"""Whether the groups differ, and how: the overall test, and those of each measure and pattern."""

import itertools
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from heartstrings.analyses.classification import model_terms
from heartstrings.analyses.cohort import Cohort, Results
from heartstrings.analyses.compare.settings import DRAWN_PATTERNS, Compare
from heartstrings.analyses.distances import Distances
from heartstrings.analyses.patterns import Patterns
from heartstrings.analyses.variables import computed_covariates
from heartstrings.core.arrays import Floats, Ints
from heartstrings.core.notices import warn
from heartstrings.measures.registry import MEASURES, TESTED_MEASURES, equivalents, on_test_scales
from heartstrings.stats.design import Design, Units, design_of
from heartstrings.stats.differences import holm_adjusted
from heartstrings.stats.effect_sizes import hedges_g, partial_correlation, partial_eta_squared
from heartstrings.stats.multiple_tests import (
    combined_p_values,
    distance_statistics,
    max_t_adjusted,
    p_values,
    permuted_terms,
    variable_statistics,
)
from heartstrings.stats.ordination import gower_centred
from heartstrings.stats.regression import pearson

_SUMMARIES = ("n", "mean", "sd", "median", "q1", "q3")


def find_differences(distances: Distances, cohort: Cohort[Compare]) -> Results:
    """Test the distance, the patterns and the measures on one set of permutations."""
    experiment = cohort.experiment
    term, *covariates = model_terms(cohort, distances.measures, experiment.outcome).values()
    design, units = design_of(term, covariates, cohort.subjects)
    is_complete = design.basis.shape[1] >= term.shape[1] - 1
    if design.is_testable and not is_complete:
        warn("groups_partly_tested")
    variables = {}
    if experiment.has_patterns:
        patterns = Patterns(cohort)
        variables["patterns"] = units.means(patterns.frequencies)
    if experiment.has_measures:
        variables["measures"] = units.means(_tested_values(cohort, distances.measures))
    statistics = _statistics(cohort, distances.values, design, units, variables)
    tests = {
        name: variable_tests(cohort, design, values, statistics[name])
        for name, values in variables.items()
    }
    results: Results = {"overall_test": overall_table(statistics)}
    groups = _rows_by_group(cohort, design)
    if experiment.has_patterns:
        table = tests["patterns"].filter(regex="^(?!difference)")
        for name, rows in groups.items():
            table[f"frequency_{name}"] = pd.DataFrame(variables["patterns"][rows]).mean()
        order = np.argsort(-statistics["patterns"][0].round(6), kind="stable")
        results["patterns"] = _pattern_table(patterns, table.iloc[order])
    if experiment.has_measures:
        measures = units.means(distances.measures[TESTED_MEASURES].to_numpy(float))
        results["feature_tests"] = _feature_table(tests["measures"], measures, groups)
    if experiment.has_pairs_of_groups:
        floor = tests["measures"]["p_adjusted"].fillna(0).to_numpy() * is_complete
        results["feature_pairs"] = _pairwise_table(cohort, design, variables["measures"], floor)
    return results


def _tested_values(cohort: Cohort[Compare], measures: pd.DataFrame) -> Floats:
    """Return the measures as they are tested. Of one that is a covariate, nothing is left."""
    values = on_test_scales(measures)
    computed = set(cohort.experiment.covariates) & set(computed_covariates(cohort.members))
    values[:, np.isin(TESTED_MEASURES, equivalents(computed))] = np.nan
    return values


def _statistics(
    cohort: Cohort[Compare],
    distances: Floats,
    design: Design,
    units: Units,
    variables: Mapping[str, Floats],
) -> dict[str, Floats]:
    """Return each family's statistics, as observed and under each permutation."""
    experiment = cohort.experiment
    widths = {"distance": 1} if experiment.has_matrix else {}
    widths |= {name: values.shape[1] for name, values in variables.items()}
    if not design.is_testable:
        return {name: np.full((1, width), np.nan) for name, width in widths.items()}
    if experiment.has_matrix:
        gram = gower_centred(distances)
    batches: dict[str, list[Floats]] = {name: [] for name in widths}
    rng = experiment.rng(f"shuffles of {experiment.tested_term}")
    for terms in permuted_terms(design, experiment.permutations, rng):
        if experiment.has_matrix:
            batches["distance"].append(distance_statistics(design, units, gram, terms))
        for name, values in variables.items():
            batches[name].append(variable_statistics(design, values, terms))
    return {name: np.concatenate(parts) for name, parts in batches.items()}


def overall_table(statistics: Mapping[str, Floats]) -> pd.DataFrame:
    """Tabulate the overall test over several families of statistics, and then each family's own."""
    counts = {name: int(np.isfinite(family[0]).sum()) for name, family in statistics.items()}
    tested = [name for name, count in counts.items() if count]
    overall, each = combined_p_values([statistics[name] for name in tested])
    by_name = dict(zip(tested, each, strict=True))
    rows = [(name, count, by_name.get(name, np.nan)) for name, count in counts.items()]
    rows.insert(0, ("overall", sum(counts.values()), overall))
    return pd.DataFrame(rows, columns=["test", "variables", "p_value"])


def variable_tests(
    cohort: Cohort[Compare], design: Design, values: Floats, statistics: Floats
) -> pd.DataFrame:
    """Tabulate each variable's effect size and p-values, and the group in which it is highest."""
    groups = cohort.groups
    if cohort.experiment.outcome:
        table = partial_correlation(design, values).assign(effect="partial r")
    elif len(groups) == 2:
        table = hedges_g(design, values).drop(columns="p_value").assign(effect="Hedges' g")
        table = table.assign(group=groups[0], other=groups[1])
    else:
        table = partial_eta_squared(design, values).assign(effect="partial η²")
    table.insert(3, "p_value", p_values(statistics))
    table.insert(4, "p_adjusted", max_t_adjusted(statistics))
    if not cohort.experiment.outcome:
        table["highest_in"] = [groups[g] if g >= 0 else "" for g in design.highest_group(values)]
    return table


def _rows_by_group(cohort: Cohort[Compare], design: Design) -> dict[str, Ints]:
    """Return the units of each group. Under an outcome, all units are the group "all"."""
    if cohort.experiment.outcome:
        return {"all": np.arange(len(design.term))}
    return dict(zip(cohort.groups, map(np.flatnonzero, design.term.T), strict=True))


def _feature_table(tests: pd.DataFrame, values: Floats, groups: Mapping[str, Ints]) -> pd.DataFrame:
    """Name the measures, and add each group's summary in the measure's own unit."""
    columns = {
        "scale": [MEASURES[name].scale for name in TESTED_MEASURES],
        "unit": [MEASURES[name].unit for name in TESTED_MEASURES],
    }
    for group, rows in groups.items():
        part = pd.DataFrame(values[rows])
        summaries = part.count(), part.mean(), part.std(), *part.quantile([0.5, 0.25, 0.75]).values
        columns |= {f"{name}_{group}": s for name, s in zip(_SUMMARIES, summaries, strict=True)}
    return pd.DataFrame({"feature": TESTED_MEASURES, **tests, **columns})


def _pairwise_table(
    cohort: Cohort[Compare], design: Design, values: Floats, overall: Floats
) -> pd.DataFrame:
    """Compare every two groups by t-tests, with Holm's correction within each measure.

    No pair's adjusted p is below `overall`, the adjusted p of the measure's test over all groups.
    """
    groups, tables = cohort.groups, []
    for first, second in itertools.combinations(range(len(groups)), 2):
        pair = replace(design, term=design.term[:, [first, second]])
        rows = np.asarray(pair.term.any(axis=1))
        names = {"feature": TESTED_MEASURES, "group": groups[first], "other": groups[second]}
        tables.append(pd.DataFrame(names).join(hedges_g(pair.regrouped(rows), values[rows])))
    by_measure = np.column_stack([table["p_value"] for table in tables])
    adjusted = np.maximum([holm_adjusted(row) for row in by_measure], overall[:, None])
    table = pd.concat(tables).sort_index(kind="stable").reset_index(drop=True)
    return table.assign(p_adjusted=adjusted.ravel())


def _pattern_table(patterns: Patterns, tests: pd.DataFrame) -> pd.DataFrame:
    """Spell and describe the patterns, and give the first few an example from the recordings."""
    ranked = patterns.words[tests.index].tolist()
    examples = [patterns.example(word) for word in ranked[:DRAWN_PATTERNS]]
    table = tests.reset_index(drop=True)
    table.insert(0, "pattern", [patterns.spelling(word) for word in ranked])
    table.insert(1, "description", [patterns.description(word) for word in ranked])
    texts = [" ".join(f"{ms:.0f}" for ms in example) for example in examples]
    return table.assign(example_ms=texts + [""] * (len(table) - len(texts)))


def axis_correlations(coordinates: pd.DataFrame, measures: pd.DataFrame) -> pd.DataFrame:
    """Tabulate Spearman's correlation of each measure with each principal coordinate."""
    rows = []
    for name in TESTED_MEASURES:
        ranks = coordinates[["axis1", "axis2"]].assign(value=measures[name]).dropna().rank()
        first, second, value = ranks.to_numpy(float).T
        rows.append((name, pearson(first, value), pearson(second, value)))
    return pd.DataFrame(rows, columns=["feature", "axis1", "axis2"])
