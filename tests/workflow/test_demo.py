import re

import pandas as pd
import pytest

from browser import check_report, needs_browser
from heartstrings.io.tables import TEXT_COLUMNS
from heartstrings.report.wording import texts
from studies import rows_of

pytestmark = pytest.mark.slow


def test_every_experiment_ran_and_every_table_and_figure_says_simulated(demo):
    assert {row["status"] for row in rows_of(demo / "status.tsv")} == {"done"}
    files = [file for file in demo.glob("*/*") if file.suffix in (".tsv", ".svg", ".html")]
    assert len(files) > 200
    assert [file.name for file in files if "simulated data" not in file.read_text().lower()] == []
    unjudged = [
        row["claim"] for row in rows_of(demo / "scorecard.tsv") if row["verdict"] == "not run"
    ]
    assert [claim.partition(":")[0] for claim in unjudged] == ["Table 5", "Table 6"]


def test_simulated_data_reproduces_nothing_and_says_nothing_of_table_4(demo):
    rows = [row for row in rows_of(demo / "scorecard.tsv") if row["counted_as"] != "worked example"]
    assert {row["data"] for row in rows} == {"simulated"}
    assert not {"reproduced", "partly", "not reproduced"} & {row["verdict"] for row in rows}
    page = (demo / "report.html").read_text(encoding="utf-8")
    assert "We infer" not in page and "outside this run" not in page
    labels = [row["data"] for row in rows_of(demo / "table4_as_text.tsv")]
    assert labels == ["the paper's", *["simulated data"] * 4]


def test_no_column_of_numbers_is_read_as_text(demo):
    """A figure would draw it on a categorical axis, with a tick for each value."""
    tables = (pd.read_csv(file, sep="\t") for file in demo.glob("*/*.tsv"))
    filled = (table.dropna(axis="columns", how="all") for table in tables)
    numeric = {name for table in filled for name in table.select_dtypes("number")}
    assert "beat" in numeric and not numeric & set(TEXT_COLUMNS)


def test_the_known_trees_are_found(demo):
    summaries = ["degli_esposti/figure1", "degli_esposti/mammals", "beyond/fish"]
    rows = [row for name in summaries for row in rows_of(demo / f"{name}_tree_summary.tsv")]
    assert [row["robinson_foulds"] for row in rows] == ["0"] * 4


@needs_browser
def test_the_report_in_a_browser(demo):
    read = check_report(demo / "report.html", has_explorer=True)
    assert "Simulated data." in read.at_first and len(read.at_first.split()) <= 6000
    assert [heading for heading in read.headings if re.search(r"_|\.(tsv|png)", heading)] == []
    findings = texts("papers")["findings"].values()
    assert not any(finding["conclusion"] in read.unfolded for finding in findings)
    assert sum(finding["topic"] in read.at_first for finding in findings) == 5
