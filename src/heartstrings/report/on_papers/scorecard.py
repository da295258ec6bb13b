"""The claims, each with its checks and the way to its evidence."""

import re
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from heartstrings.report.analysed import Analysed
from heartstrings.report.exhibits import View, anchor, showable
from heartstrings.report.html_tables import grid
from heartstrings.tables import read_table

_NUMBERED = re.compile(r"(Table|Figure)s? (\d)")


def read_claims(tables: Mapping[str, Path], ran: Mapping[str, Analysed]) -> pd.DataFrame:
    """The scorecard, with each claim's place on the page and that of its evidence."""
    claims = read_table(tables["scorecard.tsv"]).astype(object).fillna("")
    evidence = read_table(tables["evidence.tsv"])
    rows = claims.to_dict("records")
    return claims.assign(
        anchor=[f"claim-{number}" for number in range(1, len(claims) + 1)],
        evidence=[_evidence_of(row, ran) for row in rows],
        checks=[_checks_of(row, evidence) for row in rows],
    )


def _evidence_of(claim: View, ran: Mapping[str, Analysed]) -> str:
    """The table or figure that the claim names, or else its whole experiment."""
    if claim["experiment"] not in ran:
        return ""
    analysed, named = ran[claim["experiment"]], _NUMBERED.match(claim["claim"])
    for output in showable(analysed):
        if named and Path(output.published[0]).stem == f"{named[1].lower()}{named[2]}":
            return anchor(analysed, output.role)
    return anchor(analysed)


def _checks_of(claim: View, evidence: pd.DataFrame) -> View:
    own = evidence[(evidence["paper"] == claim["paper"]) & (evidence["claim"] == claim["claim"])]
    shown = own[["check", "ours", "agrees", "beats_control"]]
    return {"grid": grid(shown)} if len(own) > 1 else {}
