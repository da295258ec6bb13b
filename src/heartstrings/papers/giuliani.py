"""The claims of Giuliani and Colosimo. The first group is the young, and the last the old."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from heartstrings.papers.claims import Claim, Finding, graded

_Tables = Mapping[str, Any]
_SHARES = (57, 10, 9, 5, 4)
_TABLE2 = (
    (0.82, -0.08, -0.67, -0.75, -0.59),
    (-0.41, 0.58, 0.65, 0.37, 0.09),
    (-0.71, -0.23, 0.32, 0.63, 0.67),
)
_R_RULE = (
    "Reproduced if r is at most 0.15 below the published one, about two standard errors on its 90 "
    "subjects; partly if it is at least half of it."
)


def _young_and_old(tables: _Tables, measure: str) -> tuple[float, float]:
    means = tables["measures"].groupby("group", sort=False)[measure].mean()
    return means.iloc[0], means.iloc[-1]


def _r_verdict(r: float, published: float) -> str:
    if np.isnan(r):
        raise KeyError("enough distinct ages")
    return graded(r >= published - 0.15, r >= published / 2)


def _half_the_sd(tables: _Tables) -> Finding:
    young, old = _young_and_old(tables, "sd_ms")
    text = f"old {old:.0f} ms, young {young:.0f} ms: a ratio of {old / young:.2f}"
    return Finding(text, graded(0.4 <= old / young <= 0.6, old / young < 0.8))


def _shuffling(tables: _Tables) -> Finding:
    measures = tables["measures"].fillna({"det_pct": 0, "shuffled_det_pct": 0})
    names = ("rec_pct", "det_pct")
    falls = [(measures[f"shuffled_{name}"] < measures[name]).mean() for name in names]
    text = ", ".join(
        f"{name[:3].upper()} {measures[name].median():.1f} → "
        f"{measures[f'shuffled_{name}'].median():.1f} % (falls in {100 * share:.0f} %)"
        for name, share in zip(names, falls, strict=True)
    )
    return Finding(text, graded(min(falls) >= 0.9, max(falls) >= 0.9))


def _det_and_age(column: str, published: float, tables: _Tables) -> Finding:
    row = tables["age"].set_index("measure").loc["det_pct"]
    text = f"r = {row[column]:.2f}"
    if column == "r" and not np.isnan(row["r_within_clusters"]):
        text += f"; {row['r_within_clusters']:.2f} within age clusters"
    return Finding(text, _r_verdict(row[column], published))


def _even_loadings(tables: _Tables) -> Finding:
    least, greatest = (tables["measures"][f"pc1_{end}_loading"] for end in ("least", "greatest"))
    positive, spread = (least > 0).mean(), (greatest - least).median()
    text = (
        f"median {least.median():.2f}–{greatest.median():.2f}; "
        f"all positive in {100 * positive:.0f} % of subjects"
    )
    return Finding(text, graded(positive >= 0.9 and spread <= 0.22, positive > 0.5))


def _five_shares(tables: _Tables) -> Finding:
    ours = np.array([_young_and_old(tables, f"pc{n}_pct")[1] for n in range(1, 6)])
    gap = np.abs(ours - _SHARES).max()
    text = ", ".join(f"{share:.0f}" for share in ours) + " % in the old"
    return Finding(text, graded(gap <= 5, gap <= 10))


def _pc1_rises(tables: _Tables) -> Finding:
    young, old = _young_and_old(tables, "pc1_pct")
    close = max(abs(young - 37), abs(old - 56)) <= 8
    return Finding(f"young {young:.0f} %, old {old:.0f} %", graded(close, old - young >= 5))


def _table2(tables: _Tables) -> Finding:
    ours = tables["bands"][[f"PC{n}" for n in range(1, 6)]].to_numpy(float)
    clear = np.abs(_TABLE2) >= 0.3
    agree, gap = (np.sign(ours) == np.sign(_TABLE2))[clear], np.abs(ours - _TABLE2).mean()
    text = f"{agree.sum()} of {clear.sum()} clear signs agree; cells differ by {gap:.2f} on average"
    return Finding(text, graded(agree.all() and gap <= 0.2, agree.mean() >= 0.75))


def _median_near(measure: str, target: float, near: float, far: float, tables: _Tables) -> Finding:
    values = tables["measures"][measure]
    gap = abs(values.median() - target)
    text = f"median {values.median():.1f} % ({values.min():.1f}–{values.max():.1f})"
    return Finding(text, graded(gap <= near, gap <= far))


def _cardiac_age(estimate: str, tables: _Tables) -> Finding:
    rows = tables["accuracy"].drop_duplicates("estimate").set_index("estimate")
    row = rows.loc[estimate]
    text = (
        f"r = {row['r']:.2f}, mean error {row['mean_error_years']:.1f} years against "
        f"{rows.loc['mean age', 'mean_error_years']:.1f} by guessing"
    )
    if not np.isnan(row["r_within_clusters"]):
        text += f"; r = {row['r_within_clusters']:.2f} within age clusters"
    return Finding(text, _r_verdict(row["r"], 0.71))


CLAIMS = [
    Claim(
        "Figure 1: the old have about half the standard deviation",
        "about 0.5",
        "dynamics",
        _half_the_sd,
        "Reproduced if the ratio of the group means is 0.4–0.6; partly if it is under 0.8.",
    ),
    Claim(
        "Figure 2: shuffling destroys the recurrence structure",
        "REC and DET fall",
        "dynamics",
        _shuffling,
        "Reproduced if both REC and DET fall in nine subjects of ten; partly if one does.",
    ),
    Claim("DET rises with age", "r = 0.60", "dynamics", partial(_det_and_age, "r", 0.6), _R_RULE),
    Claim(
        "DET rises with age, over clusters of subjects",
        "r = 0.91",
        "dynamics",
        partial(_det_and_age, "r_over_clusters", 0.91),
        "Reproduced if r over clusters of like age is at most 0.15 below the published one; "
        "partly if it is at least half of it.",
    ),
    Claim(
        "Table 1: every column loads alike on PC1",
        "0.68–0.79",
        "dynamics",
        _even_loadings,
        "Reproduced if all loadings are positive in nine subjects of ten and their median spread "
        "is at most twice the published one; partly if they are positive in most.",
    ),
    Claim(
        "Table 1: the first five components' shares",
        "57, 10, 9, 5, 4 %",
        "dynamics",
        _five_shares,
        "The table's PC1 share is that of the paper's old. Reproduced if the means of our old are "
        "all within 5 points; partly if within 10.",
    ),
    Claim(
        "PC1's share rises with age",
        "young 37 %, old 56 %",
        "dynamics",
        _pc1_rises,
        "Reproduced if both means are within 8 points, about two standard errors; partly if the "
        "old lie 5 points above the young.",
    ),
    Claim(
        "Table 2: band powers correlate with the components' shares",
        "VLF with PC1 0.82, HF with PC1 −0.71, and 13 more cells",
        "dynamics",
        _table2,
        "Reproduced if every cell of 0.3 or more keeps its sign and cells differ by at most 0.2 on "
        "average; partly if three quarters of those signs agree.",
    ),
    Claim(
        "Table 3: a few states explain PC1",
        "about 95 %",
        "dynamics",
        partial(_median_near, "states_explain_pct", 95, 2.5, 10),
        "Reproduced if the median subject is within 2.5 points; partly if within 10.",
    ),
    Claim(
        "Table 3: the heart stays in its state",
        "94.9–96.6 % of beats",
        "dynamics",
        partial(_median_near, "stay_pct", 95.75, 2.5, 15),
        "Reproduced if the median subject is within 2.5 points of the middle of that range; "
        "partly if within 15.",
    ),
    Claim(
        "Table 3: moves go only to neighbouring states",
        "100 % of moves",
        "dynamics",
        partial(_median_near, "moves_to_neighbours_pct", 100, 1, 10),
        "Reproduced if 99 % of the median subject's moves do; partly from 90 %.",
    ),
    *(
        Claim(
            f"Figure 4: cardiac age follows age, {design}, {estimate}",
            "r = 0.71",
            experiment,
            partial(_cardiac_age, estimate),
            _R_RULE,
        )
        for experiment, design in (
            ("cardiac_age", "at rest"),
            ("cardiac_age_wake_sleep", "from two conditions"),
        )
        for estimate in ("fitted", "cross-validated")
    ),
]
