"""The benchmarks in a clone that has no public data, or only what `./run fetch` brings."""

import runpy
import shutil
import sys

import pytest

from real_data import ROOT
from studies import heartstrings


@pytest.fixture
def clone(tmp_path, monkeypatch):
    monkeypatch.setenv("HEARTSTRINGS_SHARED", str(tmp_path / "nowhere"))
    for folder in ("benchmarks", "config"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    return tmp_path


def test_a_fetched_database_is_found_once_it_is_whole(clone):
    def nsrdb():
        return runpy.run_path(str(clone / "benchmarks" / "public_data.py"))["DATABASES"]["nsrdb"]

    folder = clone / "downloads" / "physionet" / "nsrdb" / "1.0.0"
    folder.mkdir(parents=True)
    (folder / "RECORDS").write_text("a\nb\n")
    for name in ("a.hea", "a.atr", "b.hea"):
        (folder / name).touch()
    assert not nsrdb().is_there and "./run fetch" in nsrdb().complaint
    (folder / "b.atr").touch()
    assert nsrdb().is_there and nsrdb().folder == folder


def test_a_benchmark_says_what_it_lacks_and_where_to_get_it(clone):
    script = [sys.executable, clone / "benchmarks" / "differences.py"]
    told = heartstrings("accuracy", command=script, status=1).stderr
    assert "lacks Autonomic Aging. Get it from github.com/" in told
    assert "lacks PhysioNet's nsr2db. Run `./run fetch`" in told
