import json
import re
import runpy

import numpy as np
import pytest

from browser import check_report, needs_browser
from heartstrings.io.tables import read_table
from heartstrings.papers.verdicts import tally
from heartstrings.report.wording import texts
from heartstrings.tree.newick import splits_of_newick
from phylip_neighbor import needs_phylip, neighbor_splits
from public_data import FISH_TREE
from real_data import (
    ROOT,
    SHARED,
    needs_data,
    needs_expected,
    needs_mirror,
    needs_public,
    needs_sequences,
    needs_shared,
)
from studies import heartstrings, rows_of, times_in

pytestmark = [pytest.mark.slow, needs_data, needs_sequences]
NUMBERED = {
    "degli_esposti": ("123456", "123456"),
    "vlachothanasi": ("1", "1"),
    "giuliani": ("123", "1234"),
    "kyselova": ("12", "1"),
    "karamanos": ("", "1234567"),
}


@pytest.fixture
def results(reproduction):
    return reproduction[0] / "results"


def test_every_numbered_table_and_figure_is_there(results):
    for paper, (tables, figures) in NUMBERED.items():
        names = [f"table{n}.tsv" for n in tables] + [
            f"figure{n}.{e}" for n in figures for e in ("png", "svg")
        ]
        assert [name for name in names if not (results / paper / name).is_file()] == []
    assert len(rows_of(results / "overview" / "records.tsv")) == 156
    assert "stand-in" in rows_of(results / "degli_esposti" / "table1.tsv")[0]["data"]
    assert "Stand-in" in (results / "degli_esposti" / "figure4.svg").read_text()


@needs_mirror
def test_figure_2_names_the_genes_that_the_mirror_lacks(results):
    assert {row["status"] for row in rows_of(results / "status.tsv")} == {"done"}
    assert [row["record"] for row in rows_of(results / "skipped.tsv")] == ["X99553", "L37444"]
    assert "Missing: X99553, L37444" in (results / "degli_esposti" / "figure2.svg").read_text()
    (row,) = (row for row in rows_of(results / "scorecard.tsv") if "rRNA" in row["claim"])
    assert row["verdict"] == "inconclusive" and "without X99553, L37444" in row["reason"]


@needs_mirror
def test_it_is_at_most_170_jobs_and_a_second_run_computes_nothing(reproduction, results):
    folder, words, _ = reproduction
    before = times_in(results)
    jobs = json.loads(heartstrings(*words, "--d3dag", cwd=folder).stdout)["nodes"]
    assert 50 < len(jobs) <= 170
    again = heartstrings(*words, cwd=folder)
    assert times_in(results) == before
    assert "Everything is up to date" in again.stderr and "skipped 2 records" in again.stderr


@needs_expected
def test_table_6_follows_from_the_expected_counts(results):
    joint = rows_of(SHARED / "expected" / "table6_joint_complexity.tsv")
    names = [row.pop("S\\Q") for row in joint]
    joint = np.array([list(row.values()) for row in joint], float)
    single = {
        r["record"]: int(r["c_ties_fall"]) for r in rows_of(SHARED / "expected" / "records.tsv")
    }
    added = joint - np.array([single[name] for name in names])[:, None]
    table = rows_of(results / "degli_esposti" / "table6.tsv")
    ours = np.array([[row[name] for name in names] for row in table[:16]], float)
    assert ours == pytest.approx(2 * (added + added.T) / (joint + joint.T), abs=1e-9)
    assert (results / "degli_esposti" / "table6.html").read_text().count('wrong"') == 2


def test_the_published_table_6_implies_counts_below_any_valid_parse(results):
    implied = rows_of(
        ROOT / "src/heartstrings/papers/published" / "degli_esposti_table6_implied_complexity.tsv"
    )
    samples = rows_of(results / "degli_esposti" / "table6_samples.tsv")
    true = {
        row["record"]: int(row["complexity"]) for row in samples if row["variant"] == "ties=rise"
    }
    assert np.mean([1 - int(row["c"]) / true[row["record"]] for row in implied]) == pytest.approx(
        0.085, abs=0.003
    )


@needs_mirror
def test_the_documented_scorecard_is_this_runs(results):
    written = runpy.run_path(str(ROOT / "docs" / "write_scorecard.py"))["page"](results)
    page = (ROOT / "docs" / "scorecard.md").read_text(encoding="utf-8")
    assert page == written, "run docs/write_scorecard.py"
    counts = tally(read_table(results / "scorecard.tsv"))
    assert "".join(f"- {line}\n" for line in counts) in (ROOT / "README.md").read_text()


def test_table_4_is_matched_as_text_and_so_is_its_control(results):
    published, signs, text, one_grid, one_disease = rows_of(results / "table4_as_text.tsv")
    for column in ("within_first", "between", "within_second"):
        assert float(text[column]) == pytest.approx(float(published[column]), abs=0.005)
        assert float(signs[column]) != pytest.approx(float(published[column]), abs=0.01)
    scores = [row["correct"] for row in (published, signs, text, one_grid, one_disease)]
    assert scores == ["26", "23", "26", "20", "26"]
    assert "We infer" in (results / "report.html").read_text(encoding="utf-8")


def test_the_scorecard_agrees_with_the_experiments_own_tables(results):
    ours = {row["claim"]: row["ours"] for row in rows_of(results / "scorecard.tsv")}
    for table in range(1, 7):
        row = rows_of(results / "degli_esposti" / f"table{table}_statistics.tsv")[0]
        first = next(text for claim, text in ours.items() if claim.startswith(f"Table {table}:"))
        assert first.startswith(f"{row['correct']}/{row['tested']} ")
    scores = read_table(results / "vlachothanasi" / "stretches_scores.tsv")
    fast = scores[(scores["distance"] == "FastDTW radius 1") & (scores["rule"] == "paper's test")]
    span = f"{fast['mean_pct'].min():.1f}–{fast['mean_pct'].max():.1f} %"
    assert ours["Table 1: subjects meeting the criterion, DTW"].startswith(span)


def test_every_claim_about_data_has_a_control_and_no_stand_in_reproduces(results):
    rows = [row for row in rows_of(results / "scorecard.tsv") if row["verdict"] != "not run"]
    assert all(bool(row["control"]) == (row["counted_as"] != "worked example") for row in rows)
    on_stand_ins = {row["verdict"] for row in rows if row["data"] == "stand-in"}
    assert on_stand_ins == {"consistent", "not consistent", "inconclusive"}


def test_each_inconclusive_row_has_a_kind_and_the_choice_of_dtw_is_one(results):
    rows = rows_of(results / "scorecard.tsv")
    assert all(bool(row["inconclusive_kind"]) == (row["verdict"] == "inconclusive") for row in rows)
    (dtw,) = (row for row in rows if row["claim"].endswith("DTW"))
    assert dtw["inconclusive_kind"] == "depends on an open choice"


@needs_mirror
@pytest.mark.parametrize("experiment", ["codings_age", "codings_heart_failure"])
def test_the_documented_differences_from_the_hrv_model_are_this_runs(results, experiment):
    table = read_table(results / "against_hrv" / f"{experiment}_statistics.tsv")
    rows = 100 * table[table["method"] == "HRV model"][["distance_lead", "lead_low", "lead_high"]]
    page = (ROOT / "docs" / "findings.md").read_text(encoding="utf-8").replace("−", "-")
    assert len(rows) == 2
    assert all("{:+.1f} ({:.1f} to {:.1f})".format(*row) in page for row in rows.to_numpy())


def test_another_seed_gives_the_same_verdicts(results):
    """Each seed takes two minutes, so the benchmark tries the others."""
    again = runpy.run_path(str(ROOT / "benchmarks" / "verdicts.py"))["under_seed"](results, 2)
    first = {row["claim"]: row["verdict"] for row in rows_of(results / "scorecard.tsv")}
    assert len(again) > 40 and again.to_dict() == {claim: first[claim] for claim in again.index}


@needs_public(FISH_TREE)
def test_the_fish_tree_against_the_benchmark(results):
    assert rows_of(results / "beyond" / "fish_tree_summary.tsv")[0]["robinson_foulds"] == "4"


@needs_phylip
@pytest.mark.parametrize(
    ("experiment", "figure"),
    [("figure1",) * 2, ("figure4",) * 2, ("table6", "figure6"), ("mammals",) * 2],
)
def test_trees_have_phylips_splits(results, tmp_path, experiment, figure):
    matrix = (results / "degli_esposti" / f"{experiment}_matrix.phy").read_text()
    names = [line.split()[0] for line in matrix.splitlines()[1:]]
    ours = splits_of_newick((results / "degli_esposti" / f"{figure}.newick").read_text(), names)
    assert ours == neighbor_splits(matrix, names, tmp_path)


@needs_browser
def test_the_report_in_a_browser(results):
    read = check_report(results / "report.html", has_explorer=True)
    assert len(read.at_first.split()) <= 7000
    findings = [finding["conclusion"] for finding in texts("papers")["findings"].values()]
    numbered = [f"Table {n}. " for n in range(1, 7)] + [f"Figure {n}. " for n in range(1, 8)]
    in_order = [*findings, *numbered, "A claim is reproduced", "Goldberger"]
    places = [read.at_first.index(words) for words in in_order]
    assert places == sorted(places)
    assert read.at_first.count("\nPublished\n") == len(numbered)
    assert "15/16 (94 %; 95 % CI 72 to 99)" in read.at_first


def test_every_claim_about_data_leads_to_its_evidence(results):
    rows = rows_of(results / "scorecard.tsv")
    tried = [row for row in rows if row["experiment"] and row["verdict"] != "not run"]
    page = (results / "report.html").read_text(encoding="utf-8")
    links = re.findall(r'<dt>Evidence</dt><dd><a href="#(.*?):(.*?)"', page)
    assert [name for name, _ in links] == [row["experiment"] for row in tried]
    assert {("table4", "means"), ("table6", "tree"), ("dynamics", "bands")} <= set(links)


@needs_shared("data/phylogeny/rrna_stand_ins.fasta", "seven other rRNA genes")
def test_figure_2_on_stand_in_genes(tmp_path):
    (tmp_path / "config.yaml").write_text(f"""
        papers: [figure2]
        datasets:
          rrna:
            files: ['{SHARED / "data" / "phylogeny" / "rrna_stand_ins.fasta"}']
            stand_in: other rRNA genes
        experiments:
          figure2:
            groups:
              archaea: {{ids: [Hyperthermus, Halobaculum]}}
              bacteria: {{ids: [Aerococcus, Rhodopila, Microtetraspora]}}
              eukaryotes: {{ids: [Labyrinthula, Labyrinthulomycete]}}
    """)
    heartstrings("run", cwd=tmp_path)
    (row,) = (r for r in rows_of(tmp_path / "results" / "scorecard.tsv") if "rRNA" in r["claim"])
    assert (row["data"], row["verdict"]) == ("stand-in", "consistent")
