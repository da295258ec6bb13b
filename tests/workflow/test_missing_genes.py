"""Figure 2 when NCBI, here a server on loopback, does not give all of its genes."""

import pytest

from mirror_server import write_sequence
from studies import heartstrings, rows_of

GENES = ["X99553", "L37444", "U64456", "X94705", "D86513", "U47852", "AB022105"]


def run_with(genes, server, folder, status=0):
    for seed, gene in enumerate(genes):
        write_sequence(server.root, gene, seed)
    (folder / "config.yaml").write_text(f"""
        papers: [figure2]
        network: {{ncbi: '{server.url}/efetch.fcgi', attempts: 1}}
        datasets: {{other: {{ncbi: [AA000001, AA000002, AA000003]}}}}
        experiments: {{figure2: {{support: 0}}, other: {{dataset: other, evaluation: null}}}}
    """)
    said = heartstrings("run", cwd=folder, status=status).stderr
    assert "Worked examples (3): 3 reproduced" in said and "3 sequences" in said
    (row,) = (r for r in rows_of(folder / "results/scorecard.tsv") if "rRNA" in r["claim"])
    return row


@pytest.mark.slow
def test_the_figure_is_drawn_from_the_rest_and_names_the_missing(server, tmp_path):
    row = run_with(GENES[2:], server, tmp_path)
    assert "of 1 testable clades" in row["ours"]
    assert "without X99553, L37444" in row["reason"]
    folder = tmp_path / "results/degli_esposti"
    assert "Missing: X99553, L37444" in (folder / "figure2.svg").read_text()
    assert [row["record"] for row in rows_of(folder / "figure2_samples.tsv")] == GENES[2:]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("genes", "reason"),
    [(GENES[2:5], "no branch can be tested"), (GENES[:2], "a tree needs three records")],
)
def test_too_few_genes_stop_nothing_else(server, tmp_path, genes, reason):
    row = run_with(genes, server, tmp_path)
    assert row["verdict"] == "not run" and reason in row["reason"] and "U47852" in row["reason"]


@pytest.mark.slow
def test_a_refusal_fails_the_run_but_withholds_no_other_finding(server, tmp_path):
    server.fault_of = {"L37444.fasta.gz": 403}.get
    row = run_with(GENES, server, tmp_path, status=1)
    assert row["verdict"] == "not run" and "L37444" in row["reason"]
