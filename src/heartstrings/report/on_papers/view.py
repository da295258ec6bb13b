"""All that the page shows of the papers, but for the folded experiments."""

from collections.abc import Mapping
from pathlib import Path

from heartstrings.papers.verdicts import STAND_IN, tally
from heartstrings.report.analysed import Analysed
from heartstrings.report.exhibits import Exhibits, View
from heartstrings.report.html_tables import grid
from heartstrings.report.on_papers.findings import findings
from heartstrings.report.on_papers.numbered import numbered
from heartstrings.report.on_papers.scorecard import read_claims
from heartstrings.report.texts import texts
from heartstrings.tables import read_table


def papers_view(
    tables: Mapping[str, Path],
    ran: Mapping[str, Analysed],
    not_run: Mapping[str, str],
    exhibits: Exhibits,
) -> View:
    claims, as_text = read_claims(tables, ran), read_table(tables["table4_as_text.tsv"])
    return {
        "tally": tally(claims),
        "has_stand_ins": (claims["counted_as"] == STAND_IN).any(),
        "findings": list(findings(claims, ran, exhibits)),
        "numbered": list(numbered(claims, ran, not_run, exhibits)),
        "as_text": grid(as_text),
        "as_text_label": as_text["data"].iloc[-1] if "data" in as_text else "",
        "scorecard": [
            texts("papers")["folders"][paper] | {"claims": rows.to_dict("records")}
            for paper, rows in claims.groupby("paper", sort=False)
        ],
    }
