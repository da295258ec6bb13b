"""What the stage `classify` does differently for many records."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist

from heartstrings.analyses.compare import classify
from heartstrings.analyses.compare.settings import Compare
from heartstrings.core import limits
from heartstrings.io.tables import table_text
from made_up_hearts import made_up_cohort, young_and_old
from warned import warns_of


def handing(members, distances, settings=()):
    counts = np.random.default_rng(1).integers(50, 90, (3, len(members)))
    columns = dict(zip(("symbols", "complexity", "normalised_complexity"), counts, strict=True))
    measures = pd.DataFrame(columns).to_records(index=False)[None]
    own = made_up_cohort("compare", members, permutations=39, explain=False, **dict(settings))
    return replace(own, arrays={"distances": distances[None], "measures": measures})


def distances_of(count):
    points = np.random.default_rng(0).normal(size=(count, 3))
    points[count // 2 :] += 1
    return cdist(points, points)


@pytest.mark.filterwarnings("ignore:.*may be confounded")
@pytest.mark.parametrize("classifier", ["nearest_group", "nearest_neighbour"])
@pytest.mark.parametrize("places", [[1, 4, 12, 13], [0, 2, 3, 5, 6, 11, 14, 15, 19]])
def test_the_references_columns_give_the_tables_of_the_whole_matrix(classifier, places):
    members, distances = young_and_old(10, 100), distances_of(20)
    listed = [replace(one, is_reference=n in places) for n, one in enumerate(members)]
    settings = {"evaluation": "fixed", "classifier": classifier}
    whole = classify.run(handing(listed, distances, settings))
    part = classify.run(handing(listed, distances[:, places], settings | {"pairs": "references"}))
    assert set(part) == {"statistics", "confusion", "means"}
    assert all(table_text(part[role]) == table_text(whole[role]) for role in part)


def test_estimated_shares_are_marked_and_warned_of(monkeypatch):
    own = handing(young_and_old(15, 100), distances_of(30), {"evaluation": None})
    assert "shares_estimated" not in classify.run(own)["coordinates"]
    monkeypatch.setattr(limits, "EXACT_PCOA_RECORDS", 29)
    with warns_of("explained_variance_estimated"):
        assert classify.run(own)["coordinates"]["shares_estimated"].all()


def test_joint_is_refused_only_where_it_leaves_out_too_many_subjects():
    def faults(size, **settings):
        return " ".join(Compare(**settings).size_faults({"a": 2000, "b": size}))

    assert "4,001 subjects" in faults(2001, classifier="joint")
    assert "k_fold" in faults(2001, vary={"classifier": ["centred", "joint"]})
    assert not faults(2000, classifier="joint")
    assert not faults(2001, classifier="joint", evaluation="k_fold") and not faults(2001)
