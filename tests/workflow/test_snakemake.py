"""The workflow under plain Snakemake, as a module, and when it is only looked at."""

import re
import shutil
import subprocess
import zipfile

import pytest

import mirror_server
from real_data import ROOT, needs_data, needs_sequences
from studies import (
    HEARTSTRINGS,
    SNAKEMAKE,
    edit,
    heartstrings,
    published,
    shift_dates,
    tables_in,
    times_in,
    with_experiment,
    write_study,
)

PLAIN = [*SNAKEMAKE, "--cores", "2", "--configfile", "config.yaml", "--"]
IMPORTER = """
module hearts:
    snakefile: {snakefile!r}
    config: {config!r}
    prefix: "hearts"

use rule * from hearts as hearts_*

rule count:
    input: "hearts/out/study/matrix.tsv"
    output: "lines.txt"
    shell: "wc -l < {{input}} > {{output}}"
"""


def files_outside_snakemakes_own(folder):
    files = times_in(folder).items()
    return {name: t for name, t in files if not re.search(r"^\.snakemake|/pulse$", name)}


def edges(graph):
    labels = dict(re.findall(r"id(\d+)\[(\w+)\]", graph))
    return {(labels[a], labels[b]) for a, b in re.findall(r"id(\d+) --> id(\d+)", graph)}


@pytest.mark.slow
def test_as_a_module_with_a_config_dict(finished, tmp_path):
    config = {
        "results": "out",
        "datasets": {"mine": {"sheet": str(finished / "samples.csv")}},
        "experiments": {"study": {"permutations": 19}},
    }
    snakefile = IMPORTER.format(snakefile=str(ROOT / "Snakefile"), config=config)
    (tmp_path / "Snakefile").write_text(snakefile)
    heartstrings("--cores", "2", "count", "hearts_all", command=SNAKEMAKE[:3], cwd=tmp_path)
    assert (tmp_path / "lines.txt").read_text().strip() == "9"
    assert tables_in(tmp_path / "hearts" / "out") == tables_in(finished / "results")
    assert not (tmp_path / "out").exists() and not (tmp_path / "results").exists()

    # The importer's rule follows a change, whatever the dates and Snakemake's records say.
    def count():
        heartstrings("--cores", "2", "count", command=SNAKEMAKE[:3], cwd=tmp_path)
        return (tmp_path / "lines.txt").read_text().strip(), times_in(tmp_path)["lines.txt"]

    edit(finished / "samples.csv", "c0,rr/control/c0.txt,control\n", "")
    shutil.rmtree(tmp_path / ".snakemake")
    shift_dates(tmp_path, 7200)
    assert (first := count())[0] == "8" and count() == first


@pytest.mark.slow
def test_looking_changes_nothing_and_a_fault_of_the_config_comes_before_any_job(tmp_path):
    before = times_in(write_study(tmp_path))
    for options in (["-n"], ["--list-rules"]):
        done = heartstrings(*options, *PLAIN[5:], command=SNAKEMAKE, cwd=tmp_path)
        assert "extract" in done.stdout + done.stderr
    heartstrings("run", "-n", "results/study/tree.png", cwd=tmp_path)
    (tmp_path / "bad.yaml").write_text(with_experiment("groups: [control, patiens]"))
    words = ["--cores", "1", "--configfile", "bad.yaml"]
    done = heartstrings(*words, command=SNAKEMAKE, cwd=tmp_path, status=1)
    assert "bad.yaml, line 4: experiments.study: there is no group 'patiens'" in done.stderr
    assert files_outside_snakemakes_own(tmp_path).items() ^ before.items() == {
        ("bad.yaml", (tmp_path / "bad.yaml").stat().st_mtime_ns)
    }


@pytest.mark.slow
def test_dry_runs_beside_a_live_run(finished, tmp_path):
    write_study(tmp_path)
    (tmp_path / "other.yaml").write_text(with_experiment("coding: pnn20, tree: false"))
    looks = 0
    with subprocess.Popen([*HEARTSTRINGS, "run"], cwd=tmp_path, stderr=subprocess.DEVNULL) as live:
        while live.poll() is None:
            heartstrings("run", "-n", "--configfile", "other.yaml", cwd=tmp_path)
            words = ["-n", "--ignore-incomplete", "--configfile", "other.yaml"]
            heartstrings(*words, command=SNAKEMAKE, cwd=tmp_path)
            looks += 1
    assert looks > 1 and live.returncode == 0
    assert tables_in(tmp_path / "results") == tables_in(finished / "results")


@pytest.mark.slow
def test_a_dry_run_beside_a_download_that_is_under_way(server, tmp_path):
    # With one connection, nothing more is written once a file has stalled.
    config = f"mirror: {server.url}\nnetwork: {{connections: 1}}\n{mirror_server.CONFIG}"
    (tmp_path / "config.yaml").write_text(config)
    server.faults["r3.qrs"] = ["stall"]
    words = [*HEARTSTRINGS, "run", "--cores", "1", "results/work/download/physionet/@1"]
    with subprocess.Popen(words, cwd=tmp_path, stderr=subprocess.DEVNULL) as live:
        assert server.stalled.wait(120)
        before = files_outside_snakemakes_own(tmp_path)
        heartstrings("run", "-n", "--config", "seed=2", cwd=tmp_path)
        assert files_outside_snakemakes_own(tmp_path) == before
        server.closing.set()
    assert live.returncode == 0 and list(tmp_path.rglob("r3.qrs"))


@pytest.mark.slow
def test_plain_snakemake_makes_one_file_and_then_the_rest(finished, tmp_path):
    results = write_study(tmp_path) / "results"
    heartstrings("results/overview/records.tsv", command=PLAIN, cwd=tmp_path)
    assert list(published(results)) == ["overview/records.tsv"]
    assert not (results / "work" / "distances").exists()
    assert "report.html" in heartstrings(command=PLAIN, cwd=tmp_path).stderr[-400:]
    assert tables_in(results) == tables_in(finished / "results")
    (tmp_path / "config.yaml").write_text(with_experiment("metric: lz-max"))
    for target in ("study/matrix.tsv", "report.html"):
        before = (results / target).read_bytes()
        heartstrings(f"results/{target}", command=PLAIN, cwd=tmp_path)
        assert (results / target).read_bytes() != before


@pytest.mark.slow
def test_snakemakes_own_report_and_graph(finished):
    heartstrings("run", "--report", "snakemake.zip", cwd=finished)
    names = " ".join(zipfile.ZipFile(finished / "snakemake.zip").namelist())
    assert all(name in names for name in ("heat_map.png", "statistics.tsv", "status.tsv"))
    assert "experiment: study" in heartstrings("run", "--dag", cwd=finished).stdout


@pytest.mark.slow
@needs_data
@needs_sequences
def test_contributing_shows_the_rule_graph_of_the_papers(reproduction):
    folder, words, _ = reproduction
    drawn = edges(heartstrings(*words, "--rulegraph", "mermaid-js", cwd=folder).stdout)
    targets = {"select", "store", "publish", "scorecard", "report", "all"}
    drawn = {(first, second) for first, second in drawn if second not in targets}
    assert ("matrix", "tree") in drawn and drawn == edges((ROOT / "CONTRIBUTING.md").read_text())


def test_the_linter_misses_only_conda_which_the_catalog_does_not_claim(tmp_path):
    done = heartstrings("--lint", command=SNAKEMAKE, cwd=tmp_path, status=1)
    titles = set(re.findall(r"^ +\* (.*):$", done.stderr, re.MULTILINE))
    assert titles == {"Specify a conda environment or container for each rule."}
    assert "conda: false" in (ROOT / ".snakemake-workflow-catalog.yml").read_text()
