"""Studies in which subjects are recorded more than once, from their records to their answer."""

import itertools
import re

import numpy as np
import pandas as pd
import pytest

import heartstrings
from heartstrings import InputError
from heartstrings.core.notices import collected_notices
from heartstrings.report.manuscript_tables import LAYOUTS
from made_up_hearts import heartbeat

QUICK = {"evaluation": None, "permutations": 199, "length": 300, "coding": "relative5"}


def records_of(rows, slowing=lambda row: 0):
    """Each subject has a heart rate and an age of its own. `slowing` is a row's change, in ms."""
    return [
        heartstrings.from_intervals(
            np.round(
                heartbeat(25 + 3 * row["subject"] % 50, n, 320) + 25 * row["subject"] + slowing(row)
            ),
            f"r{n}",
            facts=row,
        )
        for n, row in enumerate(rows)
    ]


def crossed(subjects, **columns):
    names = ["subject", *columns]
    return [
        dict(zip(names, row, strict=True)) for row in itertools.product(subjects, *columns.values())
    ]


def compared(records, **settings):
    with collected_notices() as notices:
        result = heartstrings.compare(records, **QUICK | settings)
    for role, layout in LAYOUTS.items():
        if (table := getattr(result, role, None)) is not None:
            assert "nan" not in layout(table).drop(
                columns=["p_value", "p_adjusted"], errors="ignore"
            ).to_string().replace("nant", "")
    assert "nan" not in result.summary
    if result.changes is not None:
        heartstrings.draw_changes(result)
    return result, {notice.code: notice for notice in notices}


def mean_rr(table):
    return table[table["feature"] == "mean_rr_ms"]


def test_a_paired_design_counts_each_subject_once_and_names_those_without_a_visit():
    rows = crossed(range(9), group=["tilt", "rest"]) + crossed([0, 1], group=["tilt"] * 2)
    rows.append({"subject": 9, "group": "rest"})
    result, notices = compared(records_of(rows, lambda row: -100 * (row["group"] == "tilt")))
    (row,) = mean_rr(result.changes).itertuples()
    assert (row.before, row.after, row.subjects, row.fell, row.rose) == ("rest", "tilt", 9, 9, 0)
    assert row.low < -100 < row.high and row.p_adjusted <= 0.05
    assert "within subjects" in result.summary.partition(".")[0] and "9 of 9" in result.summary
    assert notices["visits_missing"].fields["subjects"] == ["9"]
    values = result.subject_values.set_index(["subject", "visit"])
    own = result.samples.set_index("record").loc[["r0", "r18", "r19"], "mean_rr_ms"]
    assert values.loc[("0", "tilt"), ["recordings", "mean_rr_ms"]].tolist() == pytest.approx(
        [3, own.mean()]
    )


def trial(visits=("post", "pre")):
    return crossed(range(0, 16, 2), group=["treated"], visit=visits) + crossed(
        range(1, 16, 2), group=["control"], visit=visits
    )


def test_a_change_in_one_group_is_an_interaction_and_a_change_in_both_is_none():
    result, _ = compared(
        records_of(trial(), lambda r: 80 * ((r["group"], r["visit"]) == ("treated", "post")))
    )
    (row,) = mean_rr(result.interaction).itertuples()
    assert (row.before, row.after, row.group) == ("pre", "post", "treated")
    assert row.difference_low < 80 < row.difference_high and row.p_adjusted <= 0.05
    assert "“pre” to “post” differed" in result.summary.partition("(")[0]
    result, _ = compared(records_of(trial(), lambda row: 80 * (row["visit"] == "post")))
    assert result.change_tests["p_value"][1] > 0.05
    assert mean_rr(result.changes)["p_adjusted"].le(0.05).tolist() == [True, True]


def test_a_crossover_compares_the_changes_within_subjects():
    rows = crossed(range(10), group=["drug", "placebo"], visit=["pre", "post"])
    # Everyone changes, by amounts that would hide the drug's effect between subjects.
    records = records_of(
        rows, lambda r: (r["visit"] == "post") * (40 * r["subject"] + 50 * (r["group"] == "drug"))
    )
    (row,) = mean_rr(compared(records)[0].interaction).itertuples()
    assert 0 < row.difference_low < 50 < row.difference_high and row.residual_df == 9


def test_several_visits_count_from_the_first_and_covariates_are_taken_there():
    rows = [row | {"age": 20 + row["subject"]} for row in trial(["week 12", "week 0", "week 4"])]
    records = records_of(
        rows[1:], lambda r: 90 * ((r["group"], r["visit"]) == ("treated", "week 12"))
    )
    result, _ = compared(records, covariates=["age"])
    table = mean_rr(result.interaction)
    assert table[["after", "subjects"]].to_numpy().tolist() == [["week 4", 16], ["week 12", 15]]
    assert table["p_adjusted"].le(0.05).tolist() == [False, True]
    visits = pd.Categorical([row["visit"] for row in rows[1:]], ["week 4", "week 0", "week 12"])
    assert set(compared(records, visits=visits)[0].changes["before"]) == {"week 4"}


def test_one_group_with_visits_gets_its_changes():
    rows = crossed(range(8), visit=["1", "2"])
    result, _ = compared(records_of(rows, lambda row: 90 * (row["visit"] == "2")))
    assert result.p_value <= 0.05 and result.interaction is None
    assert "changed from “1” to “2”" in result.summary.partition("(")[0]
    (row,) = mean_rr(result.reliability).itertuples()
    assert row.type == "ICC(A,1)" and row.icc < 0.7 < 0.9 < row.consistency


@pytest.mark.parametrize(
    ("rows", "kind", "conditions"),
    [
        (crossed([*range(8)] * 2), "ICC(1,1)", [""]),
        (
            crossed([*range(4)] * 2, group="a") + crossed([*range(4, 8)] * 3, group="b"),
            "ICC(1,1)",
            [""],
        ),
        (crossed(range(8), group="ab"), "ICC(A,1)", [""]),
        (crossed([*range(8)] * 2, group="ab"), "ICC(1,1)", ["a", "b"]),
        (crossed(range(4), visit="12") + crossed(range(4, 8), visit="13"), "ICC(1,1)", [""]),
    ],
    ids=["repeats", "repeats in groups", "occasions", "repeats of each", "few with every visit"],
)
def test_the_design_decides_the_type_of_icc(rows, kind, conditions):
    result, _ = compared(records_of(rows))
    table = mean_rr(result.reliability)
    assert table["condition"].tolist() == conditions and set(table["type"]) == {kind}
    assert (table["icc"] > 0.9).all() and kind in result.summary
    matches = result.reliability_distances
    assert (matches["within_subjects"] < matches["between_subjects"]).all()
    assert matches["tested"].sum() == 2 * len(rows)


@pytest.mark.parametrize(
    "rows",
    [
        crossed(range(2), group="ab"),
        crossed([0], group="ab") + crossed([1], group="cd") + crossed([2], group="ac"),
        crossed(range(3), group="a", visit="12") + crossed(range(3, 6), group="b", visit="1"),
        crossed(range(3), group="a", visit="12") + crossed(range(3, 6), group="b", visit="34"),
        crossed([0], group="a", visit="12") + crossed([1], group="b", visit="12"),
        crossed(range(3), group="a", visit="12") + crossed(range(3, 6), group="b", visit=["NA"]),
    ],
)
def test_a_design_that_allows_little_claims_nothing(rows):
    result, _ = compared(records_of(rows))
    assert re.search("did not|could not", result.summary.partition("(")[0])
    assert not (result.changes["p_adjusted"] <= 0.05).any()


def test_without_repeats_there_are_no_such_tables_and_visits_are_refused():
    records = records_of([{"subject": n, "group": "ab"[n % 2], "visit": n % 3} for n in range(8)])
    result, _ = compared(records)
    assert result.changes is result.reliability is result.reliability_distances is None
    with pytest.raises(InputError, match="same `subject`"):
        compared(records, visits="visit")
