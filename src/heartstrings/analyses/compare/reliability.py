"""How well the repeated recordings of a subject agree, in each measure and by the distance.

Only here may a record's neighbour be of its own subject. No classifier is given such a reference.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from heartstrings.analyses.cohort import Cohort, Results, numbered
from heartstrings.analyses.compare.settings import Compare
from heartstrings.analyses.distances import Distances
from heartstrings.core.arrays import Floats, Ints
from heartstrings.measures.registry import HRV_MODEL, MEASURES, TESTED_MEASURES, on_test_scales
from heartstrings.stats.reliability import Icc, identification, one_way_icc, two_way_iccs
from heartstrings.stats.settings import MIN_REPEATED_SUBJECTS

_DISTANCE_COLUMNS = [
    "compared_by", "condition", "within_subjects", "between_subjects", "p_value", "matched",
    "tested", "share_matched", "chance", "p_matched",
]  # fmt: skip


class _Replicates(NamedTuple):
    """Records that count as repeats of one another where they have one subject."""

    condition: str
    records: Ints
    occasions: Ints | None = None
    """Each record's group or visit, if a subject has one record of each."""


def reliability_tables(distances: Distances, cohort: Cohort[Compare]) -> Results:
    """Return the ICCs and the distances within subjects, as far as the experiment has them."""
    experiment, results = cohort.experiment, Results()
    if not experiment.has_reliability and not experiment.identifies_subjects:
        return results
    sets = list(_replicates(cohort))
    if experiment.has_reliability:
        values = on_test_scales(distances.measures)
        tables = [_icc_table(values[s.records], cohort.subjects[s.records], s) for s in sets]
        results["reliability"] = pd.concat(tables, ignore_index=True)
    if experiment.identifies_subjects:
        rows = [row for replicates in sets for row in _identified(distances, cohort, replicates)]
        results["reliability_distances"] = pd.DataFrame(rows, columns=_DISTANCE_COLUMNS)
    return results


def _replicates(cohort: Cohort[Compare]) -> Iterator[_Replicates]:
    """Yield each condition in which subjects are recorded again, or else all records together."""
    members, subjects = cohort.members, cohort.subjects
    has_visits = cohort.experiment.repeats_as == "visits"
    is_crossed = len({(m.subject, m.group) for m in members}) > subjects.max() + 1
    visits = cohort.experiment.visits_of(members) if has_visits else [""] * len(members)
    names = [
        ", ".join(filter(None, [member.group if is_crossed else "", visit]))
        for member, visit in zip(members, visits, strict=True)
    ]
    table = pd.DataFrame({"subject": subjects, "condition": names})
    table = table[np.array(visits, bool)] if has_visits else table
    repeated = table[table.duplicated()].groupby("condition", sort=False)["subject"].nunique()
    several = table["subject"][table.duplicated("subject")].nunique()
    if len(within := repeated.index[repeated >= max(MIN_REPEATED_SUBJECTS, several / 2)]):
        for name in within:
            yield _Replicates(name, table.index[table["condition"] == name].to_numpy())
        return
    firsts = table.drop_duplicates()
    complete = (firsts["subject"].value_counts() == firsts["condition"].nunique()).sum()
    if firsts["condition"].nunique() > 1 and complete >= max(MIN_REPEATED_SUBJECTS, several / 2):
        yield _Replicates("", firsts.index.to_numpy(), numbered(firsts["condition"].tolist()))
    else:
        yield _Replicates("", table.index.to_numpy())


def _icc_table(values: Floats, subjects: Ints, replicates: _Replicates) -> pd.DataFrame:
    occasions = replicates.occasions
    if occasions is None:
        table = pd.DataFrame([one_way_icc(column, subjects) for column in values.T])
    else:
        cells = np.full((values.shape[1], subjects.max() + 1, occasions.max() + 1), np.nan)
        cells[:, subjects, occasions] = values.T
        agreement, consistency = zip(*map(two_way_iccs, cells), strict=True)
        table = pd.DataFrame(agreement)
    table.insert(0, "feature", TESTED_MEASURES)
    table.insert(4, "type", "ICC(1,1)" if occasions is None else "ICC(A,1)")
    table["scale"] = [MEASURES[name].scale for name in TESTED_MEASURES]
    table["condition"] = replicates.condition
    limits = [icc[:3] for icc in ([Icc()] * len(table) if occasions is None else consistency)]
    return table.join(
        pd.DataFrame(limits, columns=["consistency", "consistency_low", "consistency_high"])
    )


def _identified(
    distances: Distances, cohort: Cohort[Compare], replicates: _Replicates
) -> Iterator[dict[str, object]]:
    """Yield the row of the distance, and that of the five standard measures as a baseline."""
    experiment, (condition, records, occasions) = cohort.experiment, replicates
    for name, matrix in _matrices(distances, records):
        rng = experiment.rng(f"identification in {condition}")
        row = identification(
            matrix, cohort.subjects[records], occasions, experiment.permutations, rng
        )
        yield {"compared_by": name, "condition": condition, **row}


def _matrices(distances: Distances, records: Ints) -> Iterator[tuple[str, Floats]]:
    """Yield the distances among these records, and the Euclidean ones of their HRV, in SDs."""
    is_all = len(records) == len(distances.values)
    yield "distance", distances.values if is_all else distances.values[np.ix_(records, records)]
    if HRV_MODEL[0] in distances.measures:
        from scipy.spatial.distance import cdist  # slow to import, and few studies need it

        hrv = pd.DataFrame(on_test_scales(distances.measures, HRV_MODEL)[records])
        scores = ((hrv - hrv.mean()) / hrv.std()).fillna(0).to_numpy()
        yield "standard HRV measures", cdist(scores, scores)
