"""The kind `stretches`, from members to figures."""

from dataclasses import replace

import numpy as np
import pytest
from pandas.testing import assert_frame_equal

from heartstrings.core.errors import InputError
from made_up_hearts import finish, made_up_cohort, member, run, young_and_old
from warned import warns_of

SMALL = {"lengths": [64, 128], "repeats": 3}


def test_the_test_passes_for_everyone_while_the_nearest_group_is_at_chance(tmp_path):
    rng = np.random.default_rng(0)
    members = [
        member(f"{group}{n}", rng.normal(800, sd, 400), group)
        for group, sd in (("young", 60), ("old", 20))
        for n in range(5)
    ]
    job = made_up_cohort("stretches", members, **SMALL)
    tables = finish(job, tmp_path)
    euclidean = tables["success"].query("distance == 'Euclidean'").set_index("rule")["N=128"]
    assert euclidean.to_dict() == {
        "paper's test": "100.00 ± 0.00",
        "nearest group": "50.00 ± 0.00",
        "label blind": "100.00 ± 0.00",
    }


def test_the_groups_are_tested_and_age_is_a_control_unless_it_defines_them():
    by_age = run(made_up_cohort("stretches", young_and_old(5), **SMALL))["controls"]
    assert by_age["method"].tolist() == ["sampling rate alone"]
    members = [replace(one, group=one.group[::-1]) for one in young_and_old(5)]
    with warns_of("control_as_accurate", controls_pct={"age": 100}):
        results = run(made_up_cohort("stretches", members, **SMALL))
    assert results["controls"]["about_as_well"].tolist() == ["no", "yes"]
    controls = results["controls"].set_index("method")["balanced_accuracy"]
    assert controls.to_dict() == {"sampling rate alone": 0.5, "age alone": 1}
    assert len(results["association"]) == 4 * 2 and results["association"]["p_value"].min() < 0.05


def test_threads_change_nothing():
    one, two = (
        run(made_up_cohort("stretches", young_and_old(3), threads, **SMALL)) for threads in (1, 2)
    )
    for role, table in one.items():
        assert_frame_equal(table, two[role], check_exact=True)


def test_a_subjects_other_records_are_not_its_references():
    ms = {"a": [700, 900], "b": [900, 700], "c": [800, 800], "d": [790, 810]}
    members = [
        member("a", ms["a"], "young", subject="a"),
        member("b", ms["b"], "young"),
        member("a again", ms["a"], "young", subject="a"),
        member("c", ms["c"], "old"),
        member("d", ms["d"], "old"),
    ]
    distances = [{"metric": "manhattan", "root": True}]
    means = run(made_up_cohort("stretches", members, lengths=[2], repeats=1, distances=distances))[
        "means"
    ]
    assert means["to_own_group"].tolist() == pytest.approx(np.sqrt([0.5] * 3 + [0.025] * 2))


def test_what_cannot_be_compared_is_refused():
    with pytest.raises(InputError, match="'young0' has 600 usable intervals, and 601"):
        run(made_up_cohort("stretches", young_and_old(), lengths=[601]))
