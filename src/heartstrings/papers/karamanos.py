"""The claims of Karamanos, Nikolopoulos and Hizanidis. The first group is the healthy or young."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from heartstrings.papers.claims import Claim, Finding, graded

_Tables = Mapping[str, Any]
_TWO, _TEN = "median", "equal10"
_CURVE_RULE = (
    "Reproduced if the first group's mean is the higher at every n, and all four ends are within "
    "10 points of the published ones, which are read off a figure; partly if only the order holds."
)


def _means(tables: _Tables, coding: str, members: str, reading: str = "lumping") -> Any:
    """n by row, the first and the last group by column."""
    curves = tables["curves"]
    wanted = curves[["coding", "members", "reading"]] == [coding, members, reading]
    rows = curves[wanted.all(axis=1)]
    if rows["group"].nunique() < 2:
        raise KeyError(coding)
    groups = rows["group"].iloc[[0, -1]]
    return rows.pivot(index="n", columns="group", values="h_pct").loc[range(1, 11), groups]


def _ends(means: Any) -> str:
    return ", ".join(f"{group} {h[1]:.0f} → {h[10]:.0f} %" for group, h in means.items())


def _gaps(means: Any) -> Any:
    return means.iloc[:, 0] - means.iloc[:, 1]


def _strays(tables: _Tables, members: str) -> str:
    """A warning where outliers, rather than the rhythm, set the levels."""
    rows = tables["stationarity"]
    if members == "few":
        rows = rows[rows["record"].isin(tables["entropies"].query("among_few == 'yes'")["record"])]
    stretched = (rows["range_in_sd"] > 20).groupby(rows["group"], sort=False)
    counts = ", ".join(
        f"{one.sum()} of {len(one)} {group}" for group, one in stretched if one.any()
    )
    return f"; stray intervals stretch the levels over 20 SD in {counts}" if counts else ""


def _thue_morse(tables: _Tables) -> Finding:
    nats = tables["thue_morse"].set_index("n")["lumping_nats"][[1, 2, 4, 8, 16]]
    exact = np.abs(nats - np.log(2)) < 1e-5
    return Finding(f"ln 2 at {exact.sum()} of n = 1, 2, 4, 8, 16", graded(exact.all(), False))


def _fast_rhythms_lost(tables: _Tables) -> Finding:
    table = tables["fidelity"].groupby("coding")[["slow_coherence", "fast_coherence"]].median()
    rows = table.loc[[_TWO, _TEN]].to_numpy()
    text = "; ".join(
        f"{letters} letters: coherence {slow:.2f} slow, {fast:.2f} fast"
        for letters, (slow, fast) in zip((2, 10), rows, strict=True)
    )
    lost = rows[:, 0] - rows[:, 1] >= 0.1
    return Finding(text, graded(lost.all(), lost.any()))


def _decorrelation_kept(tables: _Tables) -> Finding:
    table = tables["fidelity"]
    ratios = table["coded_decorrelation"] / table["raw_decorrelation"]
    shares = ratios.between(2 / 3, 1.5).groupby(table["coding"]).mean()[[_TWO, _TEN]]
    text = f"kept in {100 * shares[_TWO]:.0f} % with 2 letters, {100 * shares[_TEN]:.0f} % with 10"
    return Finding(text, graded((shares >= 0.75).all(), (shares >= 0.75).any()))


def _reliable(tables: _Tables) -> Finding:
    reach = []
    for coding in (_TWO, _TEN):
        lumped, glided = (
            _means(tables, coding, "all", r).iloc[:, 0] for r in ("lumping", "gliding")
        )
        reach.append(int((lumped >= 0.9 * glided).cumprod().sum()))
    text = f"to n = {reach[0]} with 2 letters, n = {reach[1]} with 10"
    return Finding(text, graded(min(reach) >= 9, max(reach) >= 9))


def _ordered(tables: _Tables) -> Finding:
    means = _means(tables, _TWO, "few")
    above = _gaps(means).iloc[1:] > 0
    text = f"{_ends(means)}; higher at {above.sum()} of 9 lengths"
    return Finding(text, graded(above.all(), above.mean() > 0.5))


def _curves(members: str, published: list[list[int]], tables: _Tables) -> Finding:
    means = _means(tables, _TEN, members)
    ordered = (_gaps(means) > 0).all()
    close = np.abs(means.loc[[1, 10]].to_numpy().T - published).max() <= 10
    text = f"{_ends(means)}; higher at {(_gaps(means) > 0).sum()} of 10 lengths"
    return Finding(text + _strays(tables, members), graded(ordered and close, ordered))


def _clearer_gap(tables: _Tables) -> Finding:
    two, ten = ([_gaps(_means(tables, c, m)).mean() for m in ("few", "all")] for c in (_TWO, _TEN))
    wider = [fine > max(coarse, 0) for coarse, fine in zip(two, ten, strict=True)]
    text = f"{ten[0]:.1f} against {two[0]:.1f} points; "
    text += f"in all records {ten[1]:.1f} against {two[1]:.1f}"
    return Finding(text, graded(all(wider), any(wider)))


CLAIMS = [
    Claim(
        "Lumping gives Thue-Morse the same entropy at every n = 2^k",
        "ln 2",
        "entropy_patients",
        _thue_morse,
        "Reproduced if it holds to five decimals up to n = 16.",
        uses_cohort=False,
    ),
    Claim(
        "Figure 2: coding loses the high frequencies",
        "for 2 and 10 letters",
        "entropy_patients",
        _fast_rhythms_lost,
        "Reproduced if, for both codings, the median coherence above 0.15 cycles a beat is 0.1 "
        "less than below 0.04; partly if for one.",
    ),
    Claim(
        "Figure 3: coding keeps the decorrelation time",
        "for 2 and 10 letters",
        "entropy_patients",
        _decorrelation_kept,
        "Reproduced if, for both codings, it is within a factor of 1.5 in three recordings of "
        "four; partly if for one.",
    ),
    Claim(
        "Figure 4: h(n) is reliable for long blocks",
        "to about n = 10",
        "entropy_patients",
        _reliable,
        "Reproduced if, for both codings, lumping in the healthy stays within a tenth of gliding, "
        "which has n times the blocks, up to n = 9; partly if for one.",
    ),
    Claim(
        "Figure 5: the healthy have more entropy than patients, 2 letters",
        "healthy above patients",
        "entropy_patients",
        _ordered,
        "Reproduced if the mean of five is higher at every n from 2, since the median fixes h(1); "
        "partly if at most of them.",
    ),
    Claim(
        "Figure 6: the healthy have more entropy than patients, 10 letters",
        "healthy 70 → 35 %, patients 50 → 18 %",
        "entropy_patients",
        partial(_curves, "few", [[70, 35], [50, 18]]),
        _CURVE_RULE,
    ),
    Claim(
        "Figures 5-6: ten letters part the groups more clearly than two",
        "a wider gap",
        "entropy_patients",
        _clearer_gap,
        "Reproduced if the healthy lead by more on average over n, both in the five and five and "
        "in all records; partly if in one of these.",
    ),
    *(
        Claim(
            f"Figure 7: the young have more entropy than the old, {cohort}",
            "young 70 → 35 %, old 55 → 25 %",
            "entropy_age",
            partial(_curves, members, [[70, 35], [55, 25]]),
            _CURVE_RULE,
        )
        for members, cohort in (("few", "five and five"), ("all", "all records"))
    ),
]
