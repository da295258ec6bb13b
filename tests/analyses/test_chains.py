"""The kind `chains`, from members to figures."""

import numpy as np
import pytest

from heartstrings.core.errors import InputError
from made_up_hearts import finish, made_up_cohort, member, run, young_and_old

WORKED = [700, 800, 700, 800, 900, 800, 700, 800, 700, 800, *[700] * 7]


def test_the_worked_example_and_the_explorers_tables(tmp_path):
    job = made_up_cohort("chains", young_and_old(2, 3000), worked_example=WORKED, example="old1")
    tables = finish(job, tmp_path)
    assert " ".join(tables["trace"]["chain"]) == " ".join(map(str, WORKED))
    young, old = tables["group_ratios"]["ratio"]
    assert old < young
    assert (tables["ratios"]["ratio"] < tables["ratios"]["first_pass_ratio"]).all()
    ms, step = tables["tachogram"]["rr_ms"].to_numpy(), tables["overview"]["step_ms"][0]
    assert 0 < len(tables["repeats"]) <= 100
    for row in tables["repeats"].itertuples():
        starts, values = np.array(row.starts.split(), int), np.array(row.chain.split(), float)
        assert len(starts) == row.repeats
        assert np.abs(ms[starts[:, None] + np.arange(row.length)] - values).max() <= step / 2 + 0.5


def test_a_chosen_chain_is_marked_at_its_times_of_day(tmp_path):
    ms = [1000, 500, 1500] * 20
    night = member("x", ms, clock_start=86390.0)
    job = made_up_cohort("chains", [night], chain=[1000, 500, 1500])
    marked = finish(job, tmp_path)["marked"]
    assert marked["start"].tolist() == list(range(0, 60, 3))
    assert marked["times"].tolist()[2:4] == ["23:59:57", "00:00:00"]
    with pytest.raises(InputError, match="record 'x' has no chain 500 500"):
        run(made_up_cohort("chains", [night], chain=[500, 500]))


def test_no_difference_is_taken_across_a_removed_beat(tmp_path):
    members = [member("x", [800, 840, 800, 5000, 1200, 1240, 1200])]
    job = made_up_cohort(
        "chains", members, series="differences", shortest_listed=2, fewest_repeats=2
    )
    tables = finish(job, tmp_path)
    assert tables["tachogram"]["rr_ms"].tolist() == [840, 800, 1240, 1200]
    assert tables["chain_list"]["chain"].tolist() == ["40 -40"]


@pytest.mark.parametrize("ms", [[800, 900], np.full(30_000, 800)])
def test_tiny_and_constant_recordings(ms, tmp_path):
    job = made_up_cohort("chains", [member("x", ms)], shortest_counted=3)
    tables = finish(job, tmp_path)
    assert tables["repeats"]["repeats"].sum() < 250_000
