import csv
import re
import sys

import pytest

import mirror_server
from browser import check_report, needs_browser
from real_data import ROOT
from studies import (
    SNAKEMAKE,
    follow_page,
    heartstrings,
    published,
    renewed,
    rows_of,
    times_in,
    with_experiment,
    write_exports,
    write_recording,
    write_study,
)


@pytest.mark.slow
def test_getting_started_to_the_letter(tmp_path):
    write_exports(tmp_path / "exports")
    write_recording(tmp_path / "new.txt", 0.35, 99)
    done = follow_page(ROOT / "docs" / "getting_started.md", tmp_path)
    results = tmp_path / "study" / "results"
    assert rows_of(results / "study" / "statistics.tsv")[0]["correct"] == "8"
    assert len(rows_of(results / "codings" / "statistics.tsv")) == 3 * 9
    assert "\nnew\tpatient\t" in done.stdout and (results / "report.html").exists()


@pytest.mark.slow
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
    heartstrings("run", folder, "--config", "results=our results (1) & $x")
    text = check_report(
        folder / "our results (1) & $x" / "report.html", has_explorer=False
    ).unfolded
    assert [name for name in [*ids, *groups] if name not in text] == []
    for file in (folder / "our results (1) & $x").rglob("*.tsv"):
        assert not re.search(r'(^|\t)"?=', file.read_text(), re.MULTILINE), file
    assert not list(tmp_path.rglob("hacked"))


@pytest.mark.slow
def test_a_new_database_by_config_alone_and_datasets_that_cannot_be_had(server, tmp_path):
    (tmp_path / "config.yaml").write_text(mirror_server.CONFIG + "network: {attempts: 1}\n")
    results = tmp_path / "results"

    def run(*words, status=0):
        done = heartstrings("run", "--mirror", server.url, *words, cwd=tmp_path, status=status)
        return done, words or {
            r["experiment"]: r["status"] for r in rows_of(results / "status.tsv")
        }

    server.faults["AA000002.fasta.gz"] = [404, 404, 404, 500]
    run("fetch")
    assert list(tmp_path.glob("downloads/**/r5.qrs")) and not published(results)
    done, states = run()
    assert states == {"overview": "done", "ages": "done", "genes": "not run"}
    assert "the mirror lacks it: AA000002" in done.stderr[-400:]
    assert [row["correct"] for row in rows_of(results / "ages" / "means.tsv")] == ["yes"] * 6
    before = times_in(results)
    run()
    assert all(name.startswith("work/") for name in renewed(results, before))
    assert "HTTP 500" in run(status=1)[0].stderr[-600:]
    done, states = run()
    assert states["genes"] == "done"
    assert not any(re.match(r"(work/\w+/)?ages/", name) for name in renewed(results, before))
    assert not (results / "genes" / "genes.not_run.txt").exists()


@pytest.mark.slow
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


@pytest.mark.slow
def test_an_experiment_that_fails_says_why_and_stops_no_other(tmp_path):
    write_study(tmp_path, with_experiment("") + "  ageless: {kind: cardiac_age}\n")
    assert "needs every subject's age" in heartstrings("run", cwd=tmp_path, status=1).stderr[-400:]
    assert {name.partition("/")[0] for name in published(tmp_path / "results")} == {
        "overview",
        "study",
    }
