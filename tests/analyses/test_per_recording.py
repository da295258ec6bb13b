"""The measures and figures of a single recording."""

import numpy as np
import pytest

from heartstrings.analyses.cohort import Cohort
from heartstrings.analyses.features import drawable, for_one_recording, measures
from made_up_hearts import CACHE, finish, heartbeat, made_up_cohort, member, recording, run

MS = heartbeat(40, 1, 900)


def test_measures_are_those_of_the_kinds():
    found = measures(recording("x", MS[:512]), 1)
    assert not any(np.isnan(value) for value in found.values() if not isinstance(value, str))
    dynamics, chains = (
        run(made_up_cohort(kind, [member("x", MS[:512])])) for kind in ("dynamics", "chains")
    )
    assert found["shuffled_det_pct"] == dynamics["measures"]["shuffled_det_pct"][0]
    assert found["lzw_ratio"] == chains["ratios"]["ratio"][0]


@pytest.mark.parametrize(
    ("ms", "kinds"),
    [
        ([5000], []),
        (MS[:2], ["chains"]),
        (MS[:199], ["chains"]),
        (np.full(600, 800), ["chains", "entropy"]),
    ],
)
def test_what_a_recording_cannot_give_is_left_empty(ms, kinds):
    found = measures(recording("x", ms), 1)
    assert list(found) == list(measures(recording("x", MS), 1))
    assert np.isnan(found["pc1_pct"])
    assert [experiment.kind for experiment in drawable(recording("x", ms))] == kinds


def test_five_minutes_give_every_figure(tmp_path):
    experiments = [for_one_recording(one, 1) for one in drawable(recording("x", MS[:300]))]
    assert len(experiments) == 3
    for experiment in experiments:
        assert finish(Cohort(experiment, [member("x", MS[:300])], CACHE), tmp_path)


def test_every_beat_counts_wherever_it_lies():
    rng = np.random.default_rng(0)
    still = 850 + np.convolve(rng.normal(size=629), np.ones(30), "valid")
    breathing = 850 + 45 * np.sin(np.arange(6000) * 1.4) + rng.normal(size=6000)
    late, early, alone = (
        measures(recording("x", np.concatenate(parts)), 1)
        for parts in ([still, breathing], [breathing, still], [breathing])
    )
    assert alone["hf_ms2"] == pytest.approx(45**2 / 2, rel=0.02)
    for name in ("hf_ms2", "pc1_pct", "rec_pct", "stay_pct"):
        assert late[name] == pytest.approx(early[name], rel=0.1)
    assert late["hf_ms2"] == pytest.approx(alone["hf_ms2"] * 6000 / 6600, rel=0.05)
    assert late["pc1_pct"] > alone["pc1_pct"] + 1


def test_a_paced_stretch_does_not_empty_the_measures():
    found = measures(recording("x", np.append(np.full(1200, 800), MS)), 1)
    assert 0 < found["pc1_pct"] < 100
