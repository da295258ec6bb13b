"""The scorecard: every claim, judged."""

import importlib
from collections.abc import Mapping
from typing import Any

import pandas as pd

from heartstrings.experiments.experiment import Experiment
from heartstrings.papers.claims import NOT_RUN, Claim

PAPERS = ("degli_esposti", "vlachothanasi", "giuliani", "kyselova", "karamanos")


def claims_of(paper: str) -> list[Claim]:
    return list(importlib.import_module(f"heartstrings.papers.{paper}").CLAIMS)


def score(
    experiments: Mapping[str, Experiment], tables: Mapping[str, Any], not_run: Mapping[str, str]
) -> pd.DataFrame:
    """`tables` holds those of each experiment that ran."""
    rows = []
    for paper in PAPERS:
        for claim in claims_of(paper):
            label = (
                experiments[claim.experiment]["label"] if claim.experiment in experiments else ""
            )
            ours, verdict, reason = "", NOT_RUN, not_run.get(claim.experiment, "not in this config")
            if claim.experiment in tables or not claim.experiment:
                try:
                    (ours, verdict), reason = (
                        claim.judge(tables.get(claim.experiment, {})),
                        claim.rule,
                    )
                except KeyError:
                    reason = "this config does not make the tables or groups that the claim needs"
            label = label if claim.uses_cohort else ""
            data = "simulated" if label.startswith("simulated") else "stand-in" if label else "same"
            rows.append((paper, claim.claim, claim.published, ours, data, verdict, reason))
    return pd.DataFrame(
        rows, columns=["paper", "claim", "published", "ours", "data", "verdict", "reason"]
    )
