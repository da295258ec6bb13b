"""What a run computes again, and what it removes."""

import os
import re
import shutil

import pytest

from real_data import ROOT
from studies import (
    OURS,
    edit,
    heartstrings,
    measured_pairs,
    published,
    renewed,
    rows_of,
    tables_in,
    times_in,
    with_experiment,
    write_recording,
)


def run(folder, *words, **options):
    """The files below `results` that this run wrote or removed."""
    before = times_in(folder / "results")
    heartstrings("run", *words, cwd=folder, **options)
    return renewed(folder / "results", before)


def for_the_user(names):
    return {name for name in names if not name.startswith(OURS)}


def stored_by(names):
    """The rules whose stored results are among these files."""
    rules = {name.split("/")[1] for name in names if name.startswith("work/")}
    return rules - {"jobs", "logs", "plans"}


@pytest.mark.slow
def test_a_touched_file_renews_nothing_and_a_deleted_result_comes_back(finished):
    os.utime(finished / "rr/control/c0.txt")
    os.utime(finished / "config.yaml")
    assert not run(finished)
    tree = (finished / "results/study/tree.newick").read_bytes()
    (finished / "results/study/tree.newick").unlink()
    assert for_the_user(run(finished)) == {"study/tree.newick"}
    assert (finished / "results/study/tree.newick").read_bytes() == tree


@pytest.mark.slow
def test_results_that_are_no_longer_asked_for_go_and_the_users_files_stay(finished):
    results = finished / "results"
    (results / "study/notes.txt").write_text("mine")
    (results / "study/tree.svg").write_text("drawn over by the user")
    edit(finished / "samples.csv", "c0,rr/control/c0.txt,control\n", "")
    (finished / "config.yaml").write_text(
        with_experiment("tree: false, evaluation: null, explain: false")
    )
    run(finished)
    assert {name for name in published(results) if name.startswith("study/")} == {
        f"study/{name}"
        for name in (
            "matrix.tsv", "matrix.phy", "matrix_means.tsv", "matrix_means.html", "samples.tsv",
            "heat_map.png", "heat_map.svg", "notes.txt", "tree.svg",
            "association.tsv", "dispersion.tsv", "coordinates.tsv", "subject_map.png",
            "subject_map.svg",
        )
    }  # fmt: skip
    assert not list(results.rglob("*.newick"))
    assert not any(b"c0" in table for name, table in tables_in(results).items() if "/" in name)


@pytest.mark.slow
def test_only_what_is_new_is_measured_or_written(finished):
    results, config = finished / "results", finished / "config.yaml"
    assert measured_pairs(results) == 8 * 7 / 2

    config.write_text("block_size: 5\n" + config.read_text() + "  other: {metric: lz-max}\n")
    assert not any(re.match(r"(work/\w+/)?study/", name) for name in run(finished))
    assert measured_pairs(results) == 28 and (results / "other/tree.png").exists()

    write_recording(finished / "rr/new.txt", 1.2, 50)
    edit(finished / "samples.csv", "group\n", "group\nnew,rr/new.txt,control\n")
    run(finished)
    assert measured_pairs(results) == 28 + 8

    os.utime(write_recording(finished / "rr/control/c0.txt", 1.2, 51), (0, 0))
    assert "study/matrix.tsv" in run(finished)
    assert measured_pairs(results) == 36 + 8

    # A changed setting, together with a block that runs for a new experiment.
    edit(config, "permutations: 19", "permutations: 9")
    edit(config, "  other: {metric: lz-max}", "  third: {coding: pnn20}")
    changed = run(finished)
    tests = "statistics", "association", "dispersion", "overall_test", "feature_tests", "patterns"
    with_p_values = {f"study/{name}.tsv" for name in tests}
    with_p_values |= {"study/pattern_plots.png", "study/pattern_plots.svg"}
    assert "study/statistics.tsv" in changed
    assert {name for name in changed if name.startswith("study/")} <= with_p_values
    assert not any(name.startswith("work/matrix/study") for name in changed)
    assert not (results / "other").exists() and not run(finished)

    run(finished, "--cores", "1", "--config", "results=fresh", "block_size=99")
    assert tables_in(finished / "fresh") == tables_in(results)


@pytest.mark.slow
@pytest.mark.parametrize("lost", [".snakemake", "results/work", "results/work/records"])
def test_a_change_is_seen_when_a_record_of_earlier_work_is_lost(finished, lost):
    shutil.rmtree(finished / lost)
    os.utime(write_recording(finished / "rr/control/c0.txt", 1.2, 51, hours=0.25), (0, 0))
    run(finished, "report")
    assert float(rows_of(finished / "results/overview/records.tsv")[0]["hours"]) < 0.3
    assert not run(finished)


@pytest.fixture
def installed(tmp_path):
    """A copy of the code, and the option that makes a run use it."""
    for name in ("src", "scripts", "workflow", "config"):
        shutil.copytree(ROOT / name, tmp_path / name)
    shutil.copy(ROOT / "Snakefile", tmp_path)
    return tmp_path / "src" / "heartstrings", {"env": {"PYTHONPATH": str(tmp_path / "src")}}


@pytest.mark.slow
def test_comments_renew_nothing_and_a_template_renews_its_pages(finished, installed):
    package, copy = installed
    for file in package.rglob("*.py"):
        file.write_text(f'# A comment.\n{file.read_text()}\n"""And a docstring."""\n')
    assert not run(finished, **copy)
    edit(package / "report/templates/report.html", "For research", "Only for research")
    names = run(finished, **copy)
    assert for_the_user(names) == {"report.html"} and stored_by(names) == {"report"}
    assert "Only for research" in (finished / "results/report.html").read_text()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("file", "old", "new", "changed", "kept"),
    [
        ("io/tables.py", "{name:<10}", "{name:<12}", "study/matrix.phy", "work/distances"),
        ("tree/joining.py", "[b]) / 2", "[b]) / 3", "study/tree.newick", "work/classify"),
        ("stats/performance.py", "Z = 1.96", "Z = 3.96", "study/statistics", "work/tree"),
        (
            "core/records.py",
            "SECONDS = 3.0",
            "SECONDS = 0.9",
            "overview/records",
            "study/matrix.tsv",
        ),
        (
            "workflow/stages.py",
            "cohort.experiment.label",
            "'marked'",
            "study/means.tsv",
            "work/extract",
        ),
        ("preprocess/codings.py", "steps <= 0", "steps <= 3", "study/matrix.tsv", "overview"),
        ("distances/metrics.py", "ratio=2", "ratio=3", "work/matrix", "work/distances"),
        ("plotting/style.py", "#0072B2", "#002244", "study/tree.png", "work/matrix"),
        ("report/templates/table.html", "{{ title", "!{{ title", "study/means.html", "overview"),
    ],
)
def test_a_change_of_code_renews_what_it_affects(
    finished, installed, file, old, new, changed, kept
):
    package, copy = installed
    edit(package / file, old, new)
    names = run(finished, **copy)
    assert any(name.startswith(changed) for name in names)
    assert not any(name.startswith(kept) for name in names)
    # Only new strings are measured, and no other change empties the store.
    assert measured_pairs(finished / "results") == (56 if file.startswith("preprocess") else 28)
