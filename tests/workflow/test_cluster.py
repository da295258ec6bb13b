import os
import shutil
import sys
from pathlib import Path

import pytest

from heartstrings.cli.main import main
from heartstrings.core.errors import InputError
from heartstrings.workflow import launcher
from heartstrings.workflow.cluster import after_earlier_jobs
from studies import write_study

OWN = "executor: slurm\njobs: 7\ndefault-resources: {qos: long, slurm_partition: usual}\n"


@pytest.fixture
def settings(tmp_path, monkeypatch):
    """Gives what `heartstrings run` would hand to Snakemake."""
    handed = []
    monkeypatch.chdir(write_study(tmp_path, each=2, hours=0.01))
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "home"))
    monkeypatch.delenv("SNAKEMAKE_PROFILE", raising=False)
    monkeypatch.setattr(shutil, "which", lambda name, *_, **__: name)
    monkeypatch.setattr("heartstrings.workflow.cluster._queued_jobs", lambda user: [])
    monkeypatch.setattr(launcher, "run_watched", lambda *given, **_: handed.append(given[2]))

    def parse(*words):
        monkeypatch.setattr(sys, "argv", ["heartstrings", "run", *words])
        assert not main()
        return handed.pop()

    return parse


def write_profile(folder):
    Path(folder).mkdir(parents=True)
    Path(folder, "config.yaml").write_text(OWN)


@pytest.mark.parametrize(
    ("folder", "variable", "words"),
    [
        ("mine", "", "--profile mine"),
        ("mine", "mine", ""),
        ("mine", "mine", "--profile slurm"),
        ("mine", "", "--profile slurm --workflow-profile mine"),
        ("profiles/default", "", "--profile slurm"),
        ("home/snakemake/slurm", "", "--profile slurm"),
        ("unused", "", "--profile slurm --default-resources qos=long slurm_partition=usual"),
    ],
)
def test_the_account_joins_the_users_own_defaults(settings, monkeypatch, folder, variable, words):
    write_profile(folder)
    if variable:
        monkeypatch.setenv("SNAKEMAKE_PROFILE", variable)
    defaults = set(settings("--account", "007", *words.split()).default_resources.args)
    assert {"qos=long", "slurm_partition=usual", "slurm_account='007'"} <= defaults


def test_an_own_profile_called_slurm_is_laid_over_ours_and_a_flag_over_both(settings):
    write_profile("home/snakemake/slurm")
    parsed = settings("--profile", "slurm", "--partition", "fast")
    assert (parsed.jobs, parsed.retries) == (7, 2)
    assert {"qos=long", "slurm_partition='fast'"} <= set(parsed.default_resources.args)


@pytest.mark.parametrize(
    ("words", "lanes"),
    [
        ("", None),
        ("--profile slurm", 1),
        ("--profile slurm --resources lanes=3", 3),
        ("--profile slurm --resources lanes=0", None),
        ("--profile slurm --set-resources tree:slurm_partition=big", None),
    ],
)
def test_when_jobs_are_grouped(settings, words, lanes):
    parsed = settings(*words.split())
    is_grouped = "lanes" in (parsed.default_resources or {})
    assert (parsed.resources["lanes"].value if is_grouped else None) == lanes


def test_a_queue_that_cannot_be_seen_is_not_taken_for_empty(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    Path("squeue").write_text("#!/bin/sh\necho 'no controller' >&2; exit 1\n")
    Path("squeue").chmod(0o755)
    with after_earlier_jobs(uses_slurm=True):
        pass
    with pytest.raises(InputError, match="no controller"), after_earlier_jobs(uses_slurm=False):
        pass
