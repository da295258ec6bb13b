"""Changes within subjects, and the group × visit interaction."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from heartstrings.analyses.classification import model_terms
from heartstrings.analyses.cohort import Cohort, Results, numbered
from heartstrings.analyses.compare.differences import overall_table, variable_tests
from heartstrings.analyses.compare.settings import Compare
from heartstrings.analyses.distances import Distances
from heartstrings.analyses.repeats import in_order
from heartstrings.core.arrays import Floats
from heartstrings.core.notices import warn
from heartstrings.measures.registry import MEASURES, TESTED_MEASURES, on_test_scales
from heartstrings.stats.changes import (
    mean_intervals,
    sign_flip_statistics,
    wild_bootstrap_statistics,
)
from heartstrings.stats.design import Design, design_of
from heartstrings.stats.effect_sizes import partial_eta_squared
from heartstrings.stats.multiple_tests import max_t_adjusted

_KEYS = ["subject", "group", "visit"]


def find_changes(distances: Distances, cohort: Cohort[Compare]) -> Results:
    """Follow each subject over its visits, or if it has none, from one group to another."""
    experiment, members = cohort.experiment, cohort.members
    keys = pd.DataFrame([(m.subject, m.group, m.group) for m in members], columns=_KEYS)
    if experiment.repeats_as == "visits":
        keys["visit"] = experiment.visits_of(members)
        order = in_order(keys["visit"], experiment.visits)
    else:
        keys["group"], order = "all", in_order(cohort.groups)
    keys = keys[keys["visit"] != ""].astype({"visit": pd.CategoricalDtype(order)})
    keys = keys.sort_values("visit", kind="stable").astype(str)
    cells = keys.join(distances.measures[TESTED_MEASURES]).groupby(_KEYS, sort=False)
    values = cells.mean()
    _warn_of_missing_visits(values, experiment)
    results, statistics = Results(), {}
    results["subject_values"] = cells.size().to_frame("recordings").join(values).reset_index()
    results["changes"], statistics["change"] = _changes(cohort, values, order)
    if experiment.has_interaction:
        results["interaction"], statistics["interaction"] = _interaction(
            cohort, distances.measures, keys, values, order
        )
    tests = [overall_table({name: family})[1:] for name, family in statistics.items()]
    return results | {"change_tests": pd.concat(tests, ignore_index=True)}


def _contrasts(
    values: pd.DataFrame, groups: Sequence[str], order: Sequence[str]
) -> Iterator[tuple[dict[str, str], pd.DataFrame, pd.DataFrame]]:
    """Yield each visit with the first one that shares subjects with it, and their rows."""
    by_cell = {key: rows.droplevel([1, 2]) for key, rows in values.groupby(level=[1, 2])}
    for group in groups:
        cells = {visit: by_cell[group, visit] for visit in order if (group, visit) in by_cell}
        for index, later in enumerate(cells):
            for earlier in list(cells)[:index]:
                before, after = cells[earlier].align(cells[later], "inner", axis=0)
                if len(before) > 1:
                    yield {"group": group, "before": earlier, "after": later}, before, after
                    break


def _changes(
    cohort: Cohort[Compare], values: pd.DataFrame, order: Sequence[str]
) -> tuple[pd.DataFrame, Floats]:
    """Return the table of changes, and the statistics of its permutation test."""
    experiment, tables, tested = cohort.experiment, [], []
    groups = cohort.groups if experiment.repeats_as == "visits" else ["all"]
    no_contrast = dict.fromkeys(("group", "before", "after"), ""), values[:0], values[:0]
    for names, before, after in list(_contrasts(values, groups, order)) or [no_contrast]:
        changes = on_test_scales(after) - on_test_scales(before)
        tested.append(pd.DataFrame(changes, before.index))
        tables.append(_change_table(names, before.where(np.isfinite(changes)), after, changes))
    table, matrix = pd.concat(tables, ignore_index=True), pd.concat(tested, axis=1).sort_index()
    rng = experiment.rng("changes")
    statistics = sign_flip_statistics(matrix.to_numpy(float), experiment.permutations, rng)
    adjusted = np.maximum(max_t_adjusted(statistics), table["p_value"])
    table.insert(table.columns.get_loc("p_value") + 1, "p_adjusted", adjusted)
    return table, statistics


def _change_table(
    names: dict[str, str], before: pd.DataFrame, after: pd.DataFrame, changes: Floats
) -> pd.DataFrame:
    """Tabulate each measure's change in its own unit, and the test of `changes`, on its scale."""
    after, measures = after.where(before.notna()), [MEASURES[name] for name in TESTED_MEASURES]
    plain, tested = mean_intervals((after - before).to_numpy(float)), mean_intervals(changes)
    is_ratio = pd.Series([measure.log_offset == 0 for measure in measures])
    ratios = np.exp(tested[["mean", "low", "high"]].where(is_ratio, axis=0))
    columns = {
        "subjects": tested["subjects"],
        "mean_before": before.mean().to_numpy(),
        "mean_after": after.mean().to_numpy(),
        "change": plain["mean"],
        **plain[["low", "high"]],
        **ratios.set_axis(["ratio_of_means", "ratio_low", "ratio_high"], axis=1),
        "rose": (changes > 1e-12).sum(axis=0),
        "fell": (changes < -1e-12).sum(axis=0),
        **tested[["t", "p_value"]],
        "scale": [measure.scale for measure in measures],
        "unit": [measure.unit for measure in measures],
    }
    return pd.DataFrame({"feature": TESTED_MEASURES, **names, **columns})


def _warn_of_missing_visits(values: pd.DataFrame, experiment: Compare) -> None:
    """Name the subjects who lack a visit, unless only a few are paired in the first place."""
    cells = values.index.to_frame(index=False)
    counts = cells.groupby(["subject", "group"], sort=False)["visit"].transform("size")
    is_short = counts < counts.groupby(cells["group"]).transform("max")
    subjects, total = cells["subject"][is_short].unique().tolist(), cells["subject"].nunique()
    if subjects and (experiment.repeats_as == "visits" or 2 * len(subjects) < total):
        warn("visits_missing", count=len(subjects), total=total, subjects=subjects)


def _interaction(
    cohort: Cohort[Compare],
    measures: pd.DataFrame,
    keys: pd.DataFrame,
    values: pd.DataFrame,
    order: Sequence[str],
) -> tuple[pd.DataFrame, Floats]:
    """Compare the groups on their subjects' changes since the first visit, as on any variable."""
    experiment, (first, *later) = cohort.experiment, order
    records = keys.index[keys["visit"] == first].to_numpy()
    term, *covariates = (t[records] for t in model_terms(cohort, measures).values())
    design, units = design_of(term, covariates, numbered(keys["subject"][records].tolist()))
    subjects = keys.loc[records[units.indices >= 0], ["subject", "group"]].drop_duplicates()
    baseline, *others = (
        on_test_scales(values.reindex(pd.MultiIndex.from_frame(subjects.assign(visit=visit))))
        for visit in order
    )
    changes, rng = np.hstack([other - baseline for other in others]), experiment.rng("interaction")
    statistics = wild_bootstrap_statistics(design, changes, experiment.permutations, rng)
    table = variable_tests(cohort, design, changes, statistics)
    names = {"feature": TESTED_MEASURES * len(later), "before": first}
    names["after"] = np.repeat(later, len(TESTED_MEASURES)).tolist()
    table = pd.DataFrame(names).join([table, _analysis_of_variance(design, changes)])
    table["subjects"] = np.isfinite(changes).sum(axis=0)
    table["scale"] = [MEASURES[name].scale for name in table["feature"]]
    return table, statistics


def _analysis_of_variance(design: Design, changes: Floats) -> pd.DataFrame:
    """Tabulate the F-test of the interaction, which for two visits is the mixed ANOVA's."""
    df = np.full((2, changes.shape[1]), np.nan)
    for cases, _, columns in design.complete_cases(changes):
        df[:, columns] = [[cases.basis.shape[1]], [cases.residual_df]]
    share = partial_eta_squared(design, changes)["effect_size"]
    f = share / df[0] / ((1 - share) / df[1])
    return pd.DataFrame({"f": f, "df": df[0], "residual_df": df[1], "p_anova": fdtrc(*df, f)})
