"""Write docs/scorecard.md from a run of the papers.

Usage: python docs/write_scorecard.py RESULTS
"""

import sys
from pathlib import Path

import pandas as pd

from heartstrings.io.tables import read_table
from heartstrings.papers.verdicts import STAND_IN, tally
from heartstrings.report.wording import texts

PAGE = Path(__file__).with_name("scorecard.md")
OPENING = """\
# Scorecard

<!-- docs/write_scorecard.py writes this page from a run. -->

Each row is a claim of one paper, as judged by `./run` with the default config and seed
([rules](methods/papers.md#verdicts)). Ranges in parentheses are 95 % CIs, and points are percentage
points. † marks a stand-in: a public cohort in place of a private one. `results/scorecard.tsv` and
the report also give each row's control, rule, reason and notes.
"""
AGEING = """\
These verdicts rest on Fantasia alone. In a [larger cohort](findings.md#ageing), rows 3, 7 and 12
disagree with the paper, and the CI of row 1 excludes its value.
"""


def table(rows: pd.DataFrame) -> str:
    """Format rows as a Markdown table."""
    heading = [name.capitalize() for name in rows.columns]
    lines = [" | ".join(map(str, row)) for row in (heading, *rows.itertuples(index=False))]
    first, *others = (f"| {line} |" for line in lines)
    return "\n".join([first, "|" + "---|" * len(heading), *others]) + "\n"


def section(paper: str, rows: pd.DataFrame) -> str:
    """Return one paper's section: its terms, and its table of claims."""
    claims = [
        f"{number}. {row.claim}{'†' * (row.counted_as == STAND_IN)}"
        for number, row in enumerate(rows.itertuples(), 1)
    ]
    verdicts = (rows["verdict"] + ": " + rows["inconclusive_kind"]).str.removesuffix(": ")
    shown = rows[["claim", "published", "ours"]].assign(claim=claims, verdict=verdicts)
    about = texts("papers")["folders"][paper]
    parts = [f"## {about['title']}\n", about["terms"] + "\n", table(shown)]
    return "\n".join([*parts, AGEING] if paper == "giuliani" else parts)


def page(results: Path) -> str:
    """Return the page for the run in this results folder."""
    scorecard = read_table(results / "scorecard.tsv").astype(object).fillna("")
    parts = [OPENING, "".join(f"- {sentence}\n" for sentence in tally(scorecard))]
    parts += [section(paper, rows) for paper, rows in scorecard.groupby("paper", sort=False)]
    return "\n".join(parts)


if __name__ == "__main__":
    PAGE.write_text(page(Path(sys.argv[1])), encoding="utf-8")
