"""No date, copy, shared folder, stray job or damaged file makes a run show a wrong result."""

import shutil
import subprocess
import time

import psutil
import pytest

from planning import output_of
from studies import (
    CONFIG,
    HEARTSTRINGS,
    SNAKEMAKE,
    cut_short,
    edit,
    flip_bit,
    heartstrings,
    measured_pairs,
    renewed,
    shift_dates,
    tables_in,
    times_in,
    with_experiment,
    write_study,
)

pytestmark = pytest.mark.slow
OTHER_METRIC = with_experiment("permutations: 19, metric: lz-max")
PLAIN = [*SNAKEMAKE, "--cores=2", "--nolock", "--configfile=config.yaml"]
either_way = pytest.mark.parametrize(
    "command", [[*HEARTSTRINGS, "run"], PLAIN], ids=["run", "plain"]
)


def assert_fresh(study, results="results"):
    heartstrings("run", "--config", "results=fresh", cwd=study)
    assert tables_in(study / results) == tables_in(study / "fresh")


def copy_of(study, copy):
    subprocess.run(["cp", "-r", study, copy], check=True)
    return copy


@either_way
@pytest.mark.parametrize("drops_a_subject", [True, False])
def test_a_study_that_is_dated_ahead(finished, command, drops_a_subject):
    shift_dates(finished, 7200)
    (finished / "config.yaml").write_text(OTHER_METRIC)
    if drops_a_subject:
        edit(finished / "samples.csv", "c0,rr/control/c0.txt,control\n", "")
    heartstrings(command=command, cwd=finished)
    assert_fresh(finished)


@either_way
@pytest.mark.parametrize("stop", [["select"], ["--until", "select"]])
def test_a_copy_of_a_study_that_stopped_after_select(finished, tmp_path, command, stop):
    (finished / "config.yaml").write_text(OTHER_METRIC)
    heartstrings("run", *stop, cwd=finished)
    assert not output_of("matrix", "study", finished / "results/work").exists()
    heartstrings(command=command, cwd=copy_of(finished, tmp_path / "copy"))
    assert_fresh(tmp_path / "copy")


@either_way
def test_a_finished_study_stays_finished_wherever_and_whenever_it_is(finished, tmp_path, command):
    copy = copy_of(finished, tmp_path / "a copy")
    shutil.rmtree(copy / ".snakemake")
    shift_dates(copy / "results/work/matrix", 7200)
    shift_dates(copy / "results/work/report", -7200)
    before = times_in(copy / "results")
    heartstrings(command=command, cwd=copy)
    assert not renewed(copy / "results", before)


@either_way
def test_two_studies_that_share_their_results(tmp_path, command):
    shared = f"results: {tmp_path / 'shared'}\n"
    first = write_study(tmp_path / "a", shared + CONFIG)
    second = write_study(tmp_path / "b", shared + CONFIG, hours=0.2)
    for study in (first, second, first):
        heartstrings(command=command, cwd=study)
    assert_fresh(first, tmp_path / "shared")


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@either_way
def test_a_slow_job_ends_with_its_launcher(finished, command):
    (finished / "config.yaml").write_text(with_experiment("permutations: 19, support: 1000000"))
    logs = set(finished.glob("results/work/logs/tree/*/*"))
    with subprocess.Popen(command, cwd=finished, stderr=subprocess.DEVNULL) as launcher:
        while set(finished.glob("results/work/logs/tree/*/*")) <= logs:
            assert launcher.poll() is None
            time.sleep(0.05)
        time.sleep(2)
        jobs = psutil.Process(launcher.pid).children(recursive=True)
        launcher.kill()
    deadline = time.monotonic() + 60
    while any(map(is_alive, jobs)) and time.monotonic() < deadline:
        time.sleep(0.1)
    survivors = list(filter(is_alive, jobs))
    for job in survivors:
        job.kill()
    assert jobs and not survivors
    (finished / "config.yaml").write_text(OTHER_METRIC)
    heartstrings(command=command, cwd=finished)
    assert_fresh(finished)


def test_what_a_stray_job_writes_late_is_never_read(finished, tmp_path):
    work = finished / "results/work"
    old = output_of("tree", "study", work)
    kept = shutil.copytree(old, tmp_path / "late")
    (finished / "config.yaml").write_text(OTHER_METRIC)
    heartstrings("run", "store", cwd=finished)
    shutil.copytree(kept, old)
    heartstrings("run", cwd=finished)
    assert_fresh(finished)


def test_a_flipped_bit_in_the_header_length_of_a_shards_array(finished):
    (shard,) = finished.glob("results/work/distances/*/*.npz")
    content = shard.read_bytes()
    flip_bit(shard, content.index(b"\x93NUMPY", content.index(b"forward.npy")) + 8, 2)
    (finished / "config.yaml").write_text(CONFIG + "  other: {permutations: 19}\n")
    heartstrings("run", cwd=finished)
    tables = tables_in(finished / "results")
    assert tables["other/matrix.tsv"] == tables["study/matrix.tsv"]
    assert measured_pairs(finished / "results") == 28


@pytest.mark.parametrize("damage", [lambda file: flip_bit(file, -10), cut_short])
def test_a_damaged_array_of_distances(finished, damage):
    damage(output_of("matrix", "study", finished / "results/work") / "arrays/distances.npy")
    edit(finished / "config.yaml", "permutations: 19", "permutations: 9")
    heartstrings("run", cwd=finished)
    assert_fresh(finished)


def test_every_cached_file_is_damaged(finished):
    before = tables_in(finished / "results")
    for file in [*finished.glob("results/work/**/*"), *finished.glob(".snakemake/metadata/*")]:
        if file.is_file() and file.stat().st_size and file.stat().st_nlink == 1:
            flip_bit(file, file.stat().st_size // 2)
    heartstrings("run", cwd=finished)
    assert tables_in(finished / "results") == before


def test_a_config_that_is_edited_during_the_run_is_never_half_used(tmp_path):
    study = write_study(tmp_path)
    # The config is read once more for each job, and then differs from the launcher's.
    script = f"import pathlib; pathlib.Path('config.yaml').write_text({OTHER_METRIC!r})"
    (study / "edit.py").write_text(script)
    precommand = f"{HEARTSTRINGS[0]} edit.py"
    (study / "Snakefile").write_text(
        f"include: {SNAKEMAKE[-1]!r}\nshell.prefix({precommand + '; '!r})\n"
    )
    words = ["all", "--cores=1", "--configfile=config.yaml"]
    done = subprocess.run([*SNAKEMAKE[:3], *words], cwd=study, capture_output=True, text=True)
    assert done.returncode == 1 and "changed during the run" in done.stderr
    assert not tables_in(study / "results")
