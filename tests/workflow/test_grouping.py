from collections import Counter

import pytest

from heartstrings.analyses.resources import Resources
from heartstrings.study.jobs import Job, Plan
from heartstrings.workflow.grouping import groups_for_reading, groups_of_plan

SMALL = Resources(seconds=60)


def groups_of(folders, large=(), needs=SMALL, blocks=1):
    names = [name for own in folders.values() for name in own]
    of_rule = {"matrix": names, "classify": names, "render": folders, "encode": ["a@0"]}
    of_rule |= {"blocks": map(str, range(blocks)), "judge": []}
    of_rule |= {"scorecard": ["summary"], "report": ["summary"]}
    jobs = {
        rule: {name: Job(rule=rule, name=name, key="0", resources=SMALL) for name in own}
        for rule, own in of_rule.items()
    }
    jobs["classify"] |= {name: jobs["classify"][name].replace(resources=needs) for name in large}
    copies = {
        f"publish/{folder}": {f"{s}{n}": f"{s}/{n}/a" for n in own for s in ("matrix", "classify")}
        for folder, own in folders.items()
    }
    return groups_of_plan(Plan.model_construct(jobs=jobs, copies=copies))


def test_a_small_folder_is_one_group_and_shares_it_with_no_other():
    groups = groups_of({"x": "ab", "y": "c"})
    assert groups["matrix", "a"] == groups["classify", "b"] == groups["render", "x"]
    assert groups["matrix", "c"] == groups["render", "y"] != groups["render", "x"]


@pytest.mark.parametrize(
    "needs", [Resources(threads=2), Resources(megabytes=9000), Resources(seconds=900)]
)
def test_a_large_job_is_left_alone_and_no_group_surrounds_it(needs):
    groups = groups_of({"x": "abc"}, large="b", needs=needs)
    assert not {("matrix", "b"), ("classify", "b"), ("render", "x")} & set(groups)
    assert groups["matrix", "a"] == groups["classify", "c"]


def test_many_small_jobs_fill_groups_of_two_hours():
    groups = groups_for_reading({f"a@{n}": SMALL for n in range(10)})
    assert sorted(Counter(groups.values()).values()) == [4, 8, 8]  # of 13 minutes each
    assert all(groups["extract", name] == groups["segment", name] for _, name in groups)


def test_blocks_join_the_strings_only_if_all_fit():
    few, many = (groups_of({}, blocks=blocks) for blocks in (3, 24))
    assert few["encode", "a@0"] == few["blocks", "2"]
    assert ("encode", "a@0") not in many
    assert len({many["blocks", str(n)] for n in range(24)}) == 3
