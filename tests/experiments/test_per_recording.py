"""The measures and figures of a single recording."""

import numpy as np
import pytest

from heartstrings.experiments.context import Context
from heartstrings.experiments.per_recording import drawable, measures
from made_up_hearts import CACHE, context, finish, heartbeat, member, recording, run

MS = heartbeat(40, 1, 900)


def test_measures_are_those_of_the_kinds():
    found = measures(recording("x", MS), 1)
    assert not any(np.isnan(value) for value in found.values() if not isinstance(value, str))
    dynamics, chains = (run(context(kind, [member("x", MS)])) for kind in ("dynamics", "chains"))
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
    assert [experiment.kind for experiment in drawable(recording("x", ms), 1)] == kinds


def test_five_minutes_give_every_figure(tmp_path):
    experiments = drawable(recording("x", MS[:300]), 1)
    assert len(experiments) == 3
    for experiment in experiments:
        assert finish(Context(experiment, [member("x", MS[:300])], CACHE), tmp_path)
