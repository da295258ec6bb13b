"""The scorecard: every claim, judged."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from heartstrings.papers import degli_esposti, giuliani, karamanos, kyselova, vlachothanasi
from heartstrings.papers.claims import NOT_RUN

CLAIMS = {
    paper.__name__.rpartition(".")[2]: paper.CLAIMS
    for paper in (degli_esposti, vlachothanasi, giuliani, kyselova, karamanos)
}


def score(
    labels: Mapping[str, str], tables: Mapping[str, Any], not_run: Mapping[str, str]
) -> pd.DataFrame:
    """`labels` holds each experiment's, and `tables` those of each experiment that ran."""
    rows = []
    for paper, claims in CLAIMS.items():
        for claim in claims:
            ours, verdict, reason = "", NOT_RUN, not_run.get(claim.experiment, "not in this config")
            if claim.experiment in tables or not claim.experiment:
                try:
                    ours, verdict = claim.judge(tables.get(claim.experiment, {}))
                    reason = claim.rule
                except KeyError:
                    reason = "this config does not make the tables or groups that the claim needs"
            label = labels.get(claim.experiment, "") if claim.uses_cohort else ""
            data = "simulated" if label.startswith("simulated") else "stand-in" if label else "same"
            rows.append((paper, claim.claim, claim.published, ours, data, verdict, reason))
    return pd.DataFrame(
        rows, columns=["paper", "claim", "published", "ours", "data", "verdict", "reason"]
    )
