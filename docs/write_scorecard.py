"""Write docs/scorecard.md from a run of the papers.

Usage: python docs/write_scorecard.py RESULTS
"""

import sys
import textwrap
from pathlib import Path

import pandas as pd

from heartstrings.io.tables import read_table
from heartstrings.papers.verdicts import tally
from heartstrings.report.wording import texts

PAGE = Path(__file__).with_name("scorecard.md")
OPENING = """\
# Scorecard

<!-- docs/write_scorecard.py writes this page from a run. -->

Each row is one claim of a paper, from `./run` with the default config and seed. Brackets hold 95 %
intervals. A *control* is a version of the data that should not bear the claim out, such as one with
shuffled group labels, and *p* is the share of shuffles that do as well as the real data. *r* is a
correlation, and *SD* a standard deviation. A *stand-in* is a public cohort in place of a private
one: it can only be consistent with the paper or not. nsrdb, nsr2db, chfdb and chf2db are databases
of healthy people (nsr) and of patients with heart failure (chf).

[How a verdict is reached](methods/verdicts.md) gives the rules, and the [glossary](glossary.md)
the other terms.
"""
AS_TEXT = """\
### Table 4 as text

Mean distances, with the patients of chfdb as the first group. "As text" compares the files of
intervals digit by digit. The rate in Hz is how often a second the recorder samples.
"""


def table(rows: pd.DataFrame) -> str:
    """Format rows as a Markdown table."""
    heading = [name.replace("_", " ").capitalize() for name in rows.columns]
    lines = [" | ".join(map(str, row)) for row in (heading, *rows.itertuples(index=False))]
    first, *others = (f"| {line} |" for line in lines)
    return "\n".join([first, "|" + "---|" * len(heading), *others]) + "\n"


def section(paper: str, rows: pd.DataFrame) -> str:
    """Return one paper's section: its table of claims, and the reason for each verdict."""
    rows = rows.assign(row=range(1, len(rows) + 1), data=rows["counted_as"])
    reasons = [
        f"{row.row}. {row.reason} *To agree:* {row.rule}" + (row.note and f" *Note:* {row.note}")
        for row in rows.itertuples()
    ]
    shown = rows[["row", "claim", "published", "ours", "control", "data", "verdict"]]
    about = texts("papers")["folders"][paper]
    heading = f"## [{about['title']}](methods/{paper}.md)\n"
    terms = textwrap.fill(about["terms"], 100) + "\n"
    return "\n".join([heading, terms, table(shown), *reasons]) + "\n"


def page(results: Path) -> str:
    """Return the page for the run in this results folder."""
    scorecard = read_table(results / "scorecard.tsv").astype(object).fillna("")
    parts = [OPENING, "".join(f"- {sentence}\n" for sentence in tally(scorecard))]
    for paper, rows in scorecard.groupby("paper", sort=False):
        parts.append(section(paper, rows))
        if paper == "degli_esposti":
            parts += [AS_TEXT, table(read_table(results / "table4_as_text.tsv"))]
    return "\n".join(parts)


if __name__ == "__main__":
    PAGE.write_text(page(Path(sys.argv[1])), encoding="utf-8")
