"""What `heartstrings run` prints, and how it ends when it is stopped or fails."""

import os
import re
import signal
import subprocess
import sys

import psutil
import pytest

import mirror_server
from studies import HEARTSTRINGS, heartstrings, write_study

FINDING = "8 of 8"
GOES_ON = "Run the same command to resume."
ONE_DOWNLOAD = ("--cores=2", "results/work/download/physionet/@1")


def last_log(folder):
    return max(folder.glob(".snakemake/log/*.heartstrings.log"))


def started(folder, *words):
    """In a process group of its own, and with Ctrl-C as a terminal leaves it."""
    return subprocess.Popen(
        [*HEARTSTRINGS, "run", *words],
        cwd=folder,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )


@pytest.fixture
def stalling(server, tmp_path, monkeypatch):
    """A study whose download hangs, the first time."""
    monkeypatch.delenv("HEARTSTRINGS_MIRROR", raising=False)
    mirror = server.url.replace("://", "://me:hunter2@")
    network = "network: {connections: 1}"  # so that the files before it have come
    (tmp_path / "config.yaml").write_text(f"mirror: {mirror}\n{network}\n{mirror_server.CONFIG}")
    server.faults["r3.qrs"] = ["stall"]
    return tmp_path


def test_a_study_of_eight_prints_at_most_25_lines_and_its_log_keeps_the_rest(finished):
    printed = (finished / "printed.txt").read_text()
    lines = printed.splitlines()
    assert len(lines) <= 25 and "\x1b" not in printed and "jobid" not in printed
    assert re.findall(r"^ *\d+:\d\d (.*)", printed, re.MULTILINE) == [
        "Reading the files",
        "Checking the records",
        "Measuring distances",
        "Analysing and drawing",
        "Writing the report",
    ]
    assert lines[-1] == f"The report is {finished / 'results/report.html'}"
    assert sum(FINDING in line for line in lines) == 1
    log = last_log(finished).read_text()
    assert all(text in log for text in ("localrule classify:", "28 new pairs", lines[-1]))


@pytest.mark.slow
def test_the_finding_is_told_again_but_not_where_the_report_may_be_stale(finished):
    lines = heartstrings("run", cwd=finished).stderr.splitlines()
    assert lines[0] == "Everything is up to date." and FINDING in lines[1]
    assert "report.html" in lines[-1]
    said = heartstrings("run", "--verbose", "results/status.tsv", cwd=finished).stderr
    assert "Building DAG of jobs" in said and FINDING not in said and "report.html" not in said


def test_a_wrong_option_is_told_in_one_line(finished):
    (line,) = heartstrings("run", "--quiet", "select", cwd=finished, status=2).stderr.splitlines()
    assert "'select'" in line and "Put targets first" in line


def test_a_failed_job_and_a_warning_are_each_told_once(tmp_path):
    write_study(tmp_path)
    (tmp_path / "rr/control/c0.txt").write_text("no beats here\n")
    with (tmp_path / "rr/control/c1.txt").open("a") as file:
        file.write("end of export\n")
    said = heartstrings("run", "--quiet", cwd=tmp_path, status=1).stderr
    assert said.count("heartstrings: error:") == said.count("c0.txt") == said.count("c1.txt") == 1
    assert said.startswith("Warning: rr/control/c1.txt")
    assert said.endswith(f"{GOES_ON}\nThe log is {last_log(tmp_path)}\n")
    assert "Error in rule select" in last_log(tmp_path).read_text()


@pytest.mark.slow
def test_an_error_of_snakemake_itself(tmp_path):
    said = heartstrings("run", "results/none.tsv", cwd=write_study(tmp_path), status=1).stderr
    assert said.count("No rule to produce results/none.tsv") == 1 and "The log is" in said


@pytest.mark.slow
def test_a_home_that_cannot_be_written_is_named_with_the_cure(tmp_path):
    home = write_study(tmp_path) / "samples.csv"  # a file, since root can write to any folder
    env = {"HOME": str(home), "XDG_CACHE_HOME": ""}
    said = heartstrings("run", cwd=tmp_path, env=env, status=1).stderr
    assert f"Not a directory: '{home}/.cache" in said and "Set XDG_CACHE_HOME" in said


@pytest.mark.slow
def test_ctrl_c_ends_the_jobs_and_the_same_command_goes_on(server, stalling):
    with started(stalling, *ONE_DOWNLOAD) as run:
        assert server.stalled.wait(120)
        os.killpg(run.pid, signal.SIGINT)
        said = run.stderr.read()
    assert run.returncode == 130
    assert said.split()[1:] == f"Downloading Stopped. Finished work is kept. {GOES_ON}".split()
    assert "Done: results" in heartstrings("run", *ONE_DOWNLOAD, cwd=stalling).stderr
    names = [name for name, _ in server.requests]
    assert (names.count("r0.qrs"), names.count("r3.qrs")) == (1, 2)


@pytest.mark.slow
def test_a_killed_job_is_named_and_no_log_holds_the_mirrors_password(server, stalling):
    mirror = server.url.replace("://", "://me:hunter2@")
    with started(stalling, *ONE_DOWNLOAD, "--mirror", mirror) as run:
        assert server.stalled.wait(120)
        children = psutil.Process(run.pid).children(recursive=True)
        # A warm job has its script's name, and a cold one has it on its command line.
        jobs = [one for one in children if one.name() == "download"]
        (jobs or [one for one in children if one.cmdline()[0] == sys.executable])[0].kill()
        said = run.stderr.read()
    assert run.returncode == 1 and said.count("heartstrings: error:") == 1
    assert "While downloading from physionet: it was killed" in said
    logs = [file.read_text() for file in stalling.rglob("*.log")]
    assert len(logs) == 3 and not any("hunter2" in text for text in [said, *logs])


@pytest.mark.slow
def test_ctrl_c_while_the_config_is_checked(tmp_path):
    os.mkfifo(tmp_path / "slow.yaml")
    with started(tmp_path, "--configfile", "slow.yaml") as run, (tmp_path / "slow.yaml").open("w"):
        run.send_signal(signal.SIGINT)
        said = run.stderr.read()
    assert (run.returncode, said) == (130, f"\nStopped. Finished work is kept. {GOES_ON}\n")
