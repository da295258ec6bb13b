import re

import pytest

from fetching import run
from heartstrings.core.console import STATUS
from heartstrings.io.download import meter
from heartstrings.io.download.meter import Meter


def last_status(capsys):
    return capsys.readouterr().err.splitlines()[-1].removeprefix(STATUS)


def test_unknown_sizes_are_estimated_from_files_of_their_kind(clock, monkeypatch, capsys):
    monkeypatch.setattr(meter, "time", clock)
    files = Meter("PhysioNet")
    header, _, signal, _, stored = map(files.expect, ["hea", "hea", "dat", "dat", "dat"])
    stored.close()
    header.add(1_000_000)
    header.close()
    signal.size, signal.held = 600_000_000, 300_000_000  # from an earlier run
    clock.sleep(60)
    signal.add(6_000_000)
    assert not capsys.readouterr().err
    clock.sleep(3)
    signal.add(3_000_000)
    assert last_status(capsys) == "PhysioNet: 25 % of 1.2 GB, 15 min left"
    files.finish()
    assert last_status(capsys) == "PhysioNet: 10.0 MB fetched"


@pytest.mark.parametrize(("seconds_per_file", "left"), [(0, "36 s"), (5, "50 s")])
def test_the_time_left_allows_for_a_rate_limit(clock, monkeypatch, capsys, seconds_per_file, left):
    monkeypatch.setattr(meter, "time", clock)
    files = Meter("NCBI", seconds_per_file)
    first, *_ = [files.expect("genes") for _ in range(10)]
    first.size = 2000
    first.add(1000)
    clock.sleep(2)
    first.add(1000)
    assert last_status(capsys) == f"NCBI: 10 % of 20.0 kB, {left} left"


def test_both_services_show_their_progress(server, monkeypatch, capsys):
    monkeypatch.setattr(meter, "_SECONDS_BETWEEN_LINES", 1e-9)
    run(server.url)
    shown = re.findall(rf"{STATUS}(\w+): \d+ % of [\d.]+ kB, \d+ s left", capsys.readouterr().err)
    assert set(shown) == {"PhysioNet", "NCBI"}
