"""The measures and figures of a single recording."""

import numpy as np
import pandas as pd
import pytest

from heartstrings.analyses.experiment import Experiment
from heartstrings.cli.main import main
from heartstrings.measures.registry import MEASURES, measure_recording
from made_up_hearts import heartbeat, made_up_cohort, member, recording, run

MS = heartbeat(40, 1, 900)


def measures(beats):
    return measure_recording(beats, MEASURES, Experiment().rng)


def test_measures_are_those_of_the_kinds():
    found = measures(recording("x", MS[:512]))
    assert not any(np.isnan(value) for value in found.values() if not isinstance(value, str))
    dynamics, chains = (
        run(made_up_cohort(kind, [member("x", MS[:512])])) for kind in ("dynamics", "chains")
    )
    assert found["shuffled_det_pct"] == dynamics["measures"]["shuffled_det_pct"][0]
    assert found["lzw_ratio"] == chains["ratios"]["ratio"][0]


@pytest.mark.parametrize(
    ("ms", "given"),
    [
        ([5000], []),
        (MS[:2], ["lzw_ratio"]),
        (MS[:199], ["lzw_ratio"]),
        (np.full(600, 800), ["lzw_ratio", "h1_median_pct"]),
    ],
)
def test_what_a_recording_cannot_give_is_left_empty(ms, given):
    found = measures(recording("x", ms))
    assert list(found) == list(MEASURES)
    names = ["lzw_ratio", "h1_median_pct", "pc1_pct"]
    assert [name for name in names if not np.isnan(found[name])] == given


@pytest.mark.parametrize("name", sorted(MEASURES.keys() - {"normal_intervals", "sample_entropy"}))
def test_each_measure_has_a_value_from_its_least_length_on(name):
    least, rng = MEASURES[name].min_intervals, Experiment().rng
    too_few, enough = (recording("x", MS[:count]) for count in (least - 1, least))
    assert pd.isna(measure_recording(too_few, [name], rng)[name])
    assert pd.notna(measure_recording(enough, [name], rng)[name])


def test_five_minutes_give_every_figure(tmp_path):
    np.savetxt(tmp_path / "x.txt", MS[:300], "%d")
    assert main(["analyze", str(tmp_path / "x.txt"), "--figures", str(tmp_path / "out")]) == 0
    names = {file.name.partition("_")[0] for file in (tmp_path / "out" / "x").glob("*.png")}
    assert names == {"overview", "dynamics", "chains", "entropy"}


def test_every_beat_counts_wherever_it_lies():
    rng = np.random.default_rng(0)
    still = 850 + np.convolve(rng.normal(size=629), np.ones(30), "valid")
    breathing = 850 + 45 * np.sin(np.arange(6000) * 1.4) + rng.normal(size=6000)
    late, early, alone = (
        measures(recording("x", np.concatenate(parts)))
        for parts in ([still, breathing], [breathing, still], [breathing])
    )
    assert alone["hf_ms2"] == pytest.approx(45**2 / 2, rel=0.02)
    for name in ("hf_ms2", "pc1_pct", "rec_pct", "stay_pct"):
        assert late[name] == pytest.approx(early[name], rel=0.1)
    assert late["hf_ms2"] == pytest.approx(alone["hf_ms2"] * 6000 / 6600, rel=0.05)
    assert late["pc1_pct"] > alone["pc1_pct"] + 1


def test_a_paced_stretch_does_not_empty_the_measures():
    found = measures(recording("x", np.append(np.full(1200, 800), MS)))
    assert 0 < found["pc1_pct"] < 100
