import csv
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import mirror_server
from browser import check_report, needs_browser
from real_data import ROOT
from studies import (
    CONFIG,
    heartstrings,
    new_pairs,
    rows_of,
    rules_run,
    tables_in,
    write_exports,
    write_recording,
    write_study,
)

pytestmark = pytest.mark.workflow
SNAKEMAKE = [sys.executable, "-m", "snakemake", "--snakefile", str(ROOT / "Snakefile")]


def test_the_tutorial_to_the_letter(tmp_path):
    write_exports(tmp_path / "exports")
    write_recording(tmp_path / "new.txt", 0.35, 99)
    commands = re.findall(r"```sh\n(.*?)```", (ROOT / "docs" / "tutorial.md").read_text(), re.S)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = heartstrings(
        "-euc", "\n".join(commands), command=["bash"], cwd=tmp_path, env={"PATH": path}
    )
    results = tmp_path / "study" / "results"
    assert rows_of(results / "study" / "statistics.tsv")[0]["correct"] == "8"
    assert len(rows_of(results / "codings" / "statistics.tsv")) == 3 * 4
    assert "\nnew\tpatient\t" in done.stdout and (results / "report.html").exists()


def test_only_what_is_new_is_computed(tmp_path):
    config, sheet = (
        write_study(tmp_path, "block_size: 5\n" + CONFIG) / "config.yaml",
        tmp_path / "samples.csv",
    )
    every_run = {"plan", "scorecard", "report"}

    def run():
        return heartstrings("run", cwd=tmp_path)

    assert new_pairs(run()) == 8 * 7 / 2
    os.utime(tmp_path / "rr/control/c0.txt")
    assert not rules_run(run())

    config.write_text(config.read_text() + "  other: {metric: lz-max, permutations: 0}\n")
    done = run()
    assert rules_run(done) - {"measure_block"} == every_run | {"analyse_other", "render_other"}
    assert new_pairs(done) == 0

    write_recording(tmp_path / "rr/new.txt", 1.2, 50)
    sheet.write_text(sheet.read_text().replace("group\n", "group\nnew,rr/new.txt,control\n"))
    assert new_pairs(run()) == 8

    changed = write_recording(tmp_path / "rr/control/c0.txt", 1.2, 51)
    os.utime(changed, (0, 0))
    config.write_text(config.read_text().replace("lz-max", "lz-max, ties: rise"))
    assert new_pairs(run()) == 8 + 9 * 8 / 2

    # A changed title, together with a block that runs for a new experiment.
    config.write_text(
        config.read_text().replace("19", "19, title: New") + "  third: {coding: pnn20}\n"
    )
    assert "render_study" in rules_run(run())
    assert not rules_run(run())

    # From nothing, with plain Snakemake, one core and one block: the same tables.
    words = ["--cores", "1", "--configfile", config, "--config", "results=fresh", "block_size=99"]
    heartstrings(*words, command=SNAKEMAKE, cwd=tmp_path)
    assert tables_in(tmp_path / "fresh") == tables_in(tmp_path / "results")
    heartstrings("run", "--report", "snakemake.html", cwd=tmp_path)
    assert "heat_map.png" in (tmp_path / "snakemake.html").read_text()


@needs_browser
def test_users_text_stays_text(tmp_path):
    folder = write_study(tmp_path / "my study $(touch hacked) {x}")
    ids = [
        "=1+1",
        "007",
        "<img src=x onerror=alert(1)>",
        "../../up",
        "a'b\"c",
        "$x^$",
        "(a,b):c;",
        "group",
    ]
    groups = ["</script><b>a & b", "=SUM(A1) $\\frac$"]
    with (folder / "samples.csv").open("w", newline="") as sheet:
        files = sorted(folder.glob("rr/*/*"))
        rows = [
            (name, file, groups[n // 4])
            for n, (name, file) in enumerate(zip(ids, files, strict=True))
        ]
        csv.writer(sheet).writerows([("id", "file", "group"), *rows])
    heartstrings("run", folder)
    text = check_report(folder / "results" / "report.html", has_explorer=False)
    assert [name for name in [*ids, *groups] if name not in text] == []
    for file in (folder / "results").rglob("*.tsv"):
        assert not re.search(r'(^|\t)"?=', file.read_text(), re.MULTILINE), file
    assert not list(tmp_path.rglob("hacked"))


def test_a_new_database_by_config_alone_and_datasets_that_cannot_be_had(server, tmp_path):
    (tmp_path / "config.yaml").write_text(mirror_server.CONFIG + "network: {attempts: 1}\n")
    results = tmp_path / "results"

    def run(*words, status=0):
        done = heartstrings("run", "--mirror", server.url, *words, cwd=tmp_path, status=status)
        return done, words or {
            r["experiment"]: r["status"] for r in rows_of(results / "status.tsv")
        }

    server.faults["AA000002.fasta.gz"] = [404, 404, 404, 500]
    assert rules_run(run("fetch")[0]) == {"fetch"}
    done, states = run()
    assert states == {"overview": "done", "ages": "done", "genes": "not run"}
    assert "the mirror lacks it: AA000002" in done.stderr[-400:]
    assert [row["correct"] for row in rows_of(results / "ages" / "means.tsv")] == ["yes"] * 6
    assert rules_run(run()[0]) == {"fetch", "plan"}
    assert "HTTP 500" in run(status=1)[0].stderr[-600:]
    done, states = run()
    assert states["genes"] == "done" and "analyse_ages" not in rules_run(done)
    assert not (results / "genes" / "genes.not_run.txt").exists()


@pytest.mark.parametrize("plain", [False, True])
def test_no_network_names_the_mirror_and_the_demo(tmp_path, plain):
    with mirror_server.closed_port() as url:
        (tmp_path / "net.yaml").write_text(f"network: {{physionet: '{url}', ncbi: '{url}'}}")
        command = (
            [*SNAKEMAKE, "--cores", "1"] if plain else [sys.executable, "-m", "heartstrings", "run"]
        )
        done = heartstrings("--configfile", "net.yaml", command=command, cwd=tmp_path, status=1)
    assert "--mirror" in done.stderr[-900:] and "./run demo" in done.stderr[-900:]
    assert {row["status"] for row in rows_of(tmp_path / "results" / "status.tsv")} == {"not run"}


def test_snakemakes_linter_is_content(tmp_path):
    done = subprocess.run([*SNAKEMAKE, "--lint"], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr[-3000:]


@pytest.mark.parametrize("targets", [[], ["results/study/tree.png"]])
def test_a_dry_run_before_the_first_plan(tmp_path, targets):
    done = heartstrings("run", "-n", *targets, cwd=write_study(tmp_path))
    assert "dry-run" in done.stdout + done.stderr
    assert not (tmp_path / "results" / "study").exists()
