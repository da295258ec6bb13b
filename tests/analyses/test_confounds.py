"""Groups that differ in nothing but length, and what is said of them."""

from dataclasses import replace

import numpy as np
import pytest

from heartstrings.analyses.compare import classify, tree
from heartstrings.analyses.compare.settings import Compare
from heartstrings.core.notices import collected_notices
from heartstrings.study.cohorts import select_cohort
from heartstrings.study.faults import Faults
from made_up_hearts import (
    CACHE,
    SEGMENTS,
    finish,
    heartbeat,
    made_up_cohort,
    member,
    run,
    young_and_old,
)


def cohort_of(members, **settings):
    experiment = Compare(name="study", dataset="mine", segments=SEGMENTS, **settings)
    records = [replace(m.record, metadata=m.record.metadata | {"group": m.group}) for m in members]
    return select_cohort(experiment, {"mine": records}, CACHE, Faults())


def warnings_for(lengths, groups="aaabbb", ages=range(6), **settings):
    members = [
        member(f"r{n}", heartbeat(40, n, length), group, age=age)
        for n, (length, group, age) in enumerate(zip(lengths, groups, ages, strict=True))
    ]
    with collected_notices() as noted:
        cohort_of(members, **settings)
    return {notice.code for notice in noted}


@pytest.mark.parametrize(
    ("longer", "settings", "warns"),
    [
        (480, {}, False),
        (560, {}, True),
        (560, {"evaluation": None}, True),
        (560, {"length": "shortest"}, False),
        (560, {"metric": "lz-corrected"}, False),
        (1000, {"metric": "lz-corrected"}, True),
    ],
)
def test_groups_and_trees_warn_of_lengths_that_the_metric_cannot_bear(longer, settings, warns):
    said = warnings_for([400] * 3 + [longer] * 3, tree=True, **settings)
    assert said == ({"group_lengths_differ", "record_lengths_differ"} if warns else set())


@pytest.mark.parametrize(
    ("settings", "warns"),
    [
        ({}, False),
        ({"tree": False}, False),
        ({"tree": True}, True),
        ({"support_blocks": 10}, True),
        ({"evaluation": None}, True),
    ],
)
def test_only_a_tree_that_was_asked_for_is_warned_of(settings, warns):
    said = warnings_for([400, 500, 900] * 2, **settings)
    assert said == ({"record_lengths_differ"} if warns else set())
    cohort = cohort_of(young_and_old(2), **settings)
    distances = np.array([[0, 1, 1, 9], [1, 0, 1, 1], [1, 1, 0, 2], [9, 1, 2, 0]], float)
    with collected_notices() as noted:
        tables = tree.run(replace(cohort, arrays={"distances": distances[None]}))
    assert tables["tree_summary"]["negative_branches"].item() > 0
    assert ("negative_branches_zeroed" in {notice.code for notice in noted}) == warns


@pytest.mark.parametrize("is_paired", [False, True])
def test_paired_groups_get_no_advice_to_match_them(is_paired):
    members = [
        member(f"r{n}", heartbeat(40, n, 300) * (1 + n // 8 / 2), "ab"[n // 8], subject=subject)
        for n in range(16)
        for subject in [f"s{n % 8 if is_paired else n}"]
    ]
    cohort = cohort_of(members, permutations=39, explain=False)
    with collected_notices() as noted:
        statistics = classify.run(cohort)["statistics"].set_index("method")
    assert statistics.loc["heart rate alone", "about_as_well"] == "yes"
    assert ("control_as_accurate" in {notice.code for notice in noted}) != is_paired


def test_an_outcome_associated_with_length_is_warned_of():
    settings = {"groups": "a" * 6, "outcome": "age", "tree": False}
    assert "length_associated_with_outcome" in warnings_for(range(400, 1000, 100), **settings)
    assert not warnings_for([400, 900, 500, 500, 900, 400], **settings)


@pytest.mark.parametrize(
    ("kind", "measure"), [("dynamics", "hf_ms2"), ("entropy", "h5_median_pct"), ("chains", "ratio")]
)
def test_the_other_kinds_give_the_groups_difference(kind, measure):
    row = (
        run(made_up_cohort(kind, young_and_old(5)))["differences"].set_index("measure").loc[measure]
    )
    assert (row["group"], row["other"], row["subjects"]) == ("young", "old", 10)
    assert not row["low"] <= 0 <= row["high"] and row["low"] < row["difference"] < row["high"]


def test_a_selection_can_choose_the_metric_and_the_cleaning(tmp_path):
    """Extra beats fill one group, and nothing else parts the two."""
    members = []
    for n in range(12):
        ms = heartbeat(70, n, 900)
        if n >= 6:
            places = np.random.default_rng(n).choice(np.arange(0, 900, 6), 100, replace=False)
            ms[places] *= 0.4
            ms = np.insert(ms, places + 1, 1.5 * ms[places])
        members.append(member(f"r{n}", ms, "ab"[n // 6]))
    choices = {"metrics": ["lz", "lz-corrected"], "beat_choices": ["all", "clean"]}
    few = {"codings": ["pnn50"], "classifiers": ["centred"], "permutations": 0}
    with collected_notices():
        tables = finish(made_up_cohort("selection", members, **choices, **few), tmp_path)
    scores = tables["candidates"].set_index(["beats", "metric"])["balanced_accuracy"]
    assert len(scores) == 4
    assert scores["all", "lz-corrected"] == 1 > scores["clean", "lz-corrected"]
