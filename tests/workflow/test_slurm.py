import os
import re
import shutil
import subprocess
import sys
import time

import pytest

from real_data import ROOT, needs
from studies import HEARTSTRINGS, heartstrings, published, tables_in, write_study

pytestmark = pytest.mark.slow
DEMO_SCRIPT = str(ROOT / "tests" / "support" / "slurm_demo.sh")
SLURM = [
    *("--profile", "slurm", "--slurm-no-account", "--slurm-status-command", "squeue"),
    *("--slurm-init-seconds-before-status-checks", "2", "--seconds-between-status-checks", "2"),
    *("--retries", "0"),
]
AGELESS = "datasets: {mine: {sheet: samples.csv}}\nexperiments: {ageless: {kind: cardiac_age}}\n"
needs_slurm = needs(
    shutil.which("slurmctld") and os.environ.get("HEARTSTRINGS_TEST_SLURM"),
    "starts Slurm as root, so it needs Slurm's daemons and HEARTSTRINGS_TEST_SLURM=1",
)


@pytest.fixture(scope="module")
def cluster():
    if os.environ.get("HEARTSTRINGS_IN_SLURM"):  # pytest itself runs within with_slurm.sh
        yield
        return
    command = [ROOT / "tests" / "support" / "with_slurm.sh", "sh", "-c", "echo ready; cat"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        assert holder.stdout.readline() == b"ready\n"
        yield
    assert subprocess.run(["pgrep", "-x", "-r", "R,S,D", "slurmctld"]).returncode == 1


def slurm(*words):
    return subprocess.check_output(list(map(str, words)), text=True).strip()


def jobs_from(folder):
    """The comment and the state of each job that was ever submitted from there."""
    rows = map(str.split, slurm("squeue", "-h", "-t", "all", "-o", "%k %T %Z").splitlines())
    return [(comment, state) for comment, state, place in rows if place == str(folder)]


@needs_slurm
def test_slurm_gives_the_same_tables_byte_for_byte(cluster, demo, tmp_path):
    env = {"HEARTSTRINGS_PYTHON": sys.executable, "HEARTSTRINGS_IN_SLURM": "1"}
    done = heartstrings(tmp_path, command=[DEMO_SCRIPT], env=env)
    assert 10 < int(re.search(r"Slurm completed (\d+) jobs", done.stdout)[1]) < 40
    assert " on n1" in done.stdout and " on n2" in done.stdout
    assert tables_in(tmp_path / "results" / "demo") == tables_in(demo)


@needs_slurm
def test_a_killed_run_submits_nothing_twice_and_a_failed_group_spares_the_others(cluster, tmp_path):
    study = write_study(tmp_path / "study", AGELESS, each=2)
    command = [*HEARTSTRINGS, "run", *SLURM]
    held = ["sbatch", "--parsable", "--hold", "--wrap", "true", "--chdir"]
    bystanders = [slurm(*held, tmp_path, "--comment", "rule_select"), slurm(*held, study)]
    slurm("scontrol", "update", "PartitionName=p", "State=DOWN")  # jobs stay in the queue
    try:
        with subprocess.Popen(command, cwd=study, stderr=subprocess.DEVNULL) as first:
            while len(jobs_from(study)) < 2:
                assert first.poll() is None
                time.sleep(0.2)
            first.kill()
        second = subprocess.Popen(command, cwd=study, stderr=subprocess.PIPE, text=True)
        told = next(line for line in second.stderr if "Slurm still" in line or "run ID" in line)
    finally:
        slurm("scontrol", "update", "PartitionName=p", "State=UP")
    said = second.communicate()[1]
    assert told.startswith("Slurm still has 1 job of an earlier run")
    comments = [comment for comment, _ in jobs_from(study)]
    assert len(comments) == len(set(comments)), comments
    assert slurm("squeue", "-h", "-o", "%i").split() in (bystanders, bystanders[::-1])
    slurm("scancel", *bystanders)

    assert second.returncode == 1 and said.count("error:") == 1, said
    assert "needs every subject's age" in said
    assert {name.partition("/")[0] for name in published(study / "results")} == {"overview"}


@needs_slurm
def test_slurms_reason_for_refusing_a_group_is_passed_on(cluster, tmp_path):
    write_study(tmp_path, each=2)
    done = heartstrings("run", *SLURM, "--partition", "absent", cwd=tmp_path, status=1)
    assert "invalid partition" in done.stderr


def test_the_slurm_script_leaves_another_config_alone(tmp_path):
    conf = tmp_path / "slurm.conf"
    conf.write_text("ClusterName=ours\n")
    env = {"HEARTSTRINGS_SLURM_CONF": str(conf), "HEARTSTRINGS_IN_SLURM": ""}
    heartstrings(tmp_path, command=[DEMO_SCRIPT], env=env, status=3)
    assert conf.read_text() == "ClusterName=ours\n"
