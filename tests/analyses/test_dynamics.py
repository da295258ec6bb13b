"""The kinds `dynamics` and `cardiac_age`, from members to figures."""

import numpy as np
import pytest
from scipy import stats

from heartstrings.analyses.groups import Member
from heartstrings.core.errors import InputError
from heartstrings.io.options import ReadOptions
from heartstrings.io.readers import read_file
from made_up_hearts import CACHE, finish, heartbeat, made_up_cohort, member, run, young_and_old
from real_data import MIRROR, needs_data

POSTURES = {"rest": {"where": {"posture": "rest"}}, "tilt": {"where": {"posture": "tilt"}}}


def test_dynamics_finds_the_ageing_that_was_put_in(tmp_path):
    job = made_up_cohort("dynamics", young_and_old(), length=300)
    tables = finish(job, tmp_path)
    r = tables["age"].set_index("measure")["r"]
    assert r["sd_ms"] < -0.8 < 0.8 < r["pc1_pct"]
    assert set(tables["loadings"]["record"]) == {"young0", "old0"}
    assert tables["transitions"].filter(like="to_").sum(axis=1).to_numpy() == pytest.approx(1, 0.01)
    plotted = tables["lines"].query("record == 'young0' and series == 'original' and row != column")
    rec = 100 * plotted["length"].sum() / (286 * 285 / 2)
    assert rec == pytest.approx(tables["measures"]["rec_pct"][0], 1e-4)


def test_dynamics_needs_neither_ages_nor_groups(tmp_path):
    members = [member("007", heartbeat(30, 1, 90)), member("8", heartbeat(30, 2, 80))]
    job = made_up_cohort(
        "dynamics", members, length="shortest", examples=["007"], components=20, lag=2
    )
    tables = finish(job, tmp_path)
    assert tables["age"].empty
    assert len(tables["series"]) == 80


@pytest.mark.parametrize(
    ("ms", "settings", "message"),
    [
        (np.full(600, 800), {}, "'x' has intervals that never change"),
        (heartbeat(30, 1, 40), {"length": None}, "'x' has 40 usable intervals, and 64"),
        (heartbeat(30, 1), {"examples": ["y"]}, "example 'y' is in no group"),
    ],
)
def test_dynamics_names_the_record_at_fault(ms, settings, message):
    with pytest.raises(InputError, match=message):
        run(made_up_cohort("dynamics", [member("x", ms)], **settings))


def postures():
    """Only tilt depends on age, and its files come in another order."""
    ages = list(range(20, 80, 5))
    return [
        member(f"{posture}{age}", heartbeat(50 if posture == "rest" else age, seed + age),
               subject=f"s{age}", age=age, posture=posture)
        for posture, order, seed in (("rest", ages, 0), ("tilt", ages[::-1], 100))
        for age in order
    ]  # fmt: skip


def test_conditions_in_separate_files_are_matched_by_subject(tmp_path):
    job = made_up_cohort("cardiac_age", postures(), conditions=POSTURES)
    tables = finish(job, tmp_path)
    errors = tables["accuracy"].query("estimate == 'cross-validated'").set_index("condition")
    assert errors["mean_error_years"]["tilt"] < 6 < 12 < errors["mean_error_years"]["rest"]
    assert errors["subjects"]["rest + tilt"] == 12


def test_conditions_may_be_segments_of_one_file():
    conditions = {"first": {"segment": "early"}, "second": {"segment": "late"}}
    features = run(made_up_cohort("cardiac_age", young_and_old(), conditions=conditions))[
        "features"
    ]
    assert (features.groupby("subject")["intervals"].sum() == 599).all()


@pytest.mark.parametrize(
    ("members", "conditions", "message"),
    [
        (postures()[:-1], POSTURES, "'rest20' has no record for the condition 'tilt'"),
        (postures(), None, "rest20, tilt20 .* one subject"),
        ([*young_and_old(), member("x", heartbeat(30, 1))], None, "there is none for x"),
        (young_and_old(2), None, "needs 5 subjects"),
        ([member(f"m{n}", heartbeat(40, n), age=40) for n in range(8)], None, "not all of one age"),
    ],
)
def test_cardiac_age_names_the_record_at_fault(members, conditions, message):
    with pytest.raises(InputError, match=message):
        run(made_up_cohort("cardiac_age", members, conditions=conditions))


@needs_data
def test_pc1_takes_more_of_the_variance_in_fantasias_old():
    headers = sorted((MIRROR / "physionet/fantasia/1.0.0").glob("*.hea"))
    records = [read_file(header, ReadOptions())[0] for header in headers]
    members = [Member(CACHE.add(r), r.id, r.id[2]) for r in records]
    means = run(made_up_cohort("dynamics", members))["measures"].groupby("group")["pc1_pct"].mean()
    assert means.to_dict() == pytest.approx({"y": 37, "o": 57}, abs=1)


def test_skewed_measures_are_tested_on_a_log_scale():
    results = run(made_up_cohort("dynamics", young_and_old()))
    rows, power = results["differences"].set_index("measure"), results["measures"]["hf_ms2"]
    young, old = np.log(power.to_numpy()).reshape(2, -1)
    row = rows.loc["hf_ms2"]
    assert row["p_value"] == pytest.approx(stats.ttest_ind(young, old, equal_var=False).pvalue)
    assert row["ratio_of_means"] == pytest.approx(np.exp(young.mean() - old.mean()))
    assert row["difference"] == pytest.approx(power[:4].mean() - power[4:].mean())
    assert rows.loc[["hf_ms2", "sd_ms", "pc1_pct"], "scale"].tolist() == ["log", "log", "linear"]
