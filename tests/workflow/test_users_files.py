"""A user's file is never replaced or deleted, and a published table is stored once."""

import shutil

import pytest

from studies import (
    CONFIG,
    SNAKEMAKE,
    heartstrings,
    published,
    renewed,
    tables_in,
    times_in,
    with_experiment,
    write_study,
)

HERE = "results: .\ndatasets: {mine: {sheet: mine/samples.tsv}}\n"


@pytest.mark.slow
def test_results_among_the_users_own_files(tmp_path):
    write_study(tmp_path / "mine", each=3, hours=0.1)
    sheet = (tmp_path / "mine/samples.csv").read_text().replace(",", "\t")
    own = {"mine/samples.tsv": sheet, "report.html": "my page", "config.yaml": HERE}
    own |= {"mine/.partial-notes.txt": "notes", "work/plans/2025/draft.txt": "a draft"}
    for name, text in own.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    before = times_in(tmp_path)
    said = heartstrings("run", cwd=tmp_path, status=1).stderr
    assert "mine/samples.tsv is an input" in said and "report.html is not known" in said
    assert "choose another folder" in said and not renewed(tmp_path, before)
    words = ["--cores=1", "--configfile=config.yaml", "--", "report.html"]
    assert "is an input" in heartstrings(*words, command=SNAKEMAKE, cwd=tmp_path, status=1).stderr

    own["page.html"] = own.pop("report.html")
    (tmp_path / "report.html").rename(tmp_path / "page.html")
    own["config.yaml"] = HERE + "experiments: {mine: {outputs: {samples: members}}}\n"
    (tmp_path / "config.yaml").write_text(own["config.yaml"])
    said = heartstrings("run", "--quiet", cwd=tmp_path).stderr
    assert len(said.splitlines()) < 10 and (tmp_path / "mine/members.tsv").exists()
    assert {name: (tmp_path / name).read_text() for name in own} == own


@pytest.mark.slow
def test_an_edited_result_is_refused_until_it_is_moved(finished):
    table, before = finished / "results/study/matrix.tsv", tables_in(finished / "results")
    with table.open("a") as file:
        file.write("my remark\n")
    said = heartstrings("run", cwd=finished, status=1).stderr
    assert "results/study/matrix.tsv has been changed since" in said
    kept = table.rename(finished / "kept.tsv")
    heartstrings("run", cwd=finished)
    assert tables_in(finished / "results") == before and kept.read_text().endswith("my remark\n")


@pytest.mark.parametrize("kind", ["folder", "link", "file for the folder"])
def test_whatever_stands_in_a_results_place_is_refused(tmp_path, kind):
    place = write_study(tmp_path, each=2, hours=0.01) / "results/study/matrix.tsv"
    place.parents[kind == "file for the folder"].mkdir(parents=True)
    {
        "folder": place.mkdir,
        "link": lambda: place.symlink_to("nowhere"),
        "file for the folder": place.parent.touch,
    }[kind]()
    assert "would replace files of yours" in heartstrings("run", cwd=tmp_path, status=1).stderr


@pytest.mark.slow
def test_a_result_that_has_become_an_input_is_neither_replaced_nor_removed(finished):
    settings, tree = "reference_tree: results/study/tree.newick", "study/tree.newick"
    before = tables_in(finished / "results")[tree]
    (finished / "config.yaml").write_text(with_experiment(settings))
    assert f"{tree} is an input" in heartstrings("run", cwd=finished, status=1).stderr
    (finished / "config.yaml").write_text(with_experiment(f"folder: new, {settings}"))
    heartstrings("run", cwd=finished)
    left = {name for name in published(finished / "results") if name.startswith("study/")}
    assert left == {tree} and tables_in(finished / "results")[tree] == before
    assert "up to date" in heartstrings("run", cwd=finished).stderr


@pytest.mark.slow
@pytest.mark.parametrize("lost", [".heartstrings", "work"])
def test_our_files_are_known_by_the_notes_or_by_the_work(finished, lost):
    shutil.rmtree(finished / "results" / lost)
    before = tables_in(finished / "results")["study/matrix.tsv"]
    (finished / "config.yaml").write_text(CONFIG.replace("19", "19, metric: lz-max"))
    heartstrings("run", cwd=finished)
    assert tables_in(finished / "results")["study/matrix.tsv"] != before


@pytest.mark.slow
def test_a_published_file_takes_no_space_of_its_own(tmp_path):
    heartstrings("run", cwd=write_study(tmp_path, each=2, hours=0.1))
    stored = {file.stat().st_ino for file in tmp_path.glob("results/work/**/*")}
    files = published(tmp_path / "results").values()
    assert len(files) > 20 and all(file.stat().st_ino in stored for file in files)


@pytest.mark.slow
def test_analyze_draws_over_its_own_figures_only(tmp_path):
    write_study(tmp_path, each=1, hours=0.1)
    words = ["analyze", "rr/control/c0.txt", "--figures", "figures"]
    heartstrings(*words, cwd=tmp_path)
    heartstrings(*words, "--length", "300", cwd=tmp_path)
    figure = next(tmp_path.glob("figures/c0/*.svg"))
    figure.write_text("drawn over")
    assert "has been changed since" in heartstrings(*words, cwd=tmp_path, status=1).stderr
    assert figure.read_text() == "drawn over"
