"""The kind `entropy`, from members to figures."""

import numpy as np
import pytest

from heartstrings.core.errors import InputError
from made_up_hearts import finish, heartbeat, made_up_cohort, member, run, young_and_old


def test_entropy_of_two_groups(tmp_path):
    job = made_up_cohort("entropy", young_and_old(3, 1500), stretch=1000, few=2, thue_morse=True)
    tables = finish(job, tmp_path)
    table, summary = tables["entropies"], tables["summary"]
    assert (table["h_pct"] <= table["ceiling_pct"] + 1e-3).all()
    curve = table.query("record == 'old0' and coding == 'median' and reading == 'gliding'")
    assert np.diff(curve["entropy_nats"]) == pytest.approx(curve["conditional_nats"][:-1], abs=1e-4)
    assert summary.groupby("members")["recordings"].max().to_dict() == {"few": 2, "all": 3}
    nats = tables["thue_morse"].set_index("n")["lumping_nats"][[1, 2, 4, 8, 16]]
    assert nats.to_numpy() == pytest.approx(np.log(2), abs=1e-6)


def test_stretches_shrink_to_the_shortest_recording_and_may_be_constant(tmp_path):
    members = [member("paced", np.full(200, 800)), member("x", heartbeat(30, 1))]
    job = made_up_cohort(
        "entropy", members, coarse="quantile30", fine="quantile30", longest_block=64
    )
    tables = finish(job, tmp_path)
    assert tables["stationarity"]["intervals"].tolist() == [200, 200]
    assert (tables["entropies"].query("record == 'paced'")["h_pct"] == 0).all()


def test_a_short_recording_is_named():
    with pytest.raises(InputError, match="'x' has 199 usable intervals, and 200"):
        run(made_up_cohort("entropy", [member("x", heartbeat(30, 1, 199))]))
