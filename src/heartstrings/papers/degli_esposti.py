"""The claims of Degli Esposti, Farinelli, Manca and Tolomelli (2007)."""

from collections.abc import Mapping
from typing import Any

import heartstrings
from heartstrings.papers.claims import Claim, Finding, graded

Tables = Mapping[str, Any]
_BEATS_CHANCE = "partly if its interval lies above chance"


def _row(
    tables: Tables, variant: str | None = None, method: str | None = None, role: str = "statistics"
) -> Any:
    """The first row that fits, which without a `method` is that of the distance classifier."""
    rows = tables[role]
    rows = rows[rows["variant"] == variant] if variant else rows
    rows = rows[rows["method"] == method] if method else rows
    if rows.empty:
        raise KeyError(variant or method)
    return rows.iloc[0]


def _confusion(tables: Tables, variant: str | None = None) -> Any:
    first = _row(tables, variant)
    rows = tables["confusion"]
    rows = rows[rows["variant"] == first["variant"]] if "variant" in rows else rows
    return rows[rows["method"] == first["method"]].set_index("group")


def _accuracy(claim: str, experiment: str, published: str, share: float) -> Claim:
    def judge(tables: Tables) -> Finding:
        row, confusion = _row(tables), _confusion(tables)
        counts = confusion.filter(regex="^assigned_")
        parts = ", ".join(
            f"{g} {counts.loc[g, f'assigned_{g}']:g}/{counts.loc[g].sum():g}" for g in counts.index
        )
        verdict = graded(
            row["correct"] / row["tested"] >= share - 0.05, row["low"] > 1 / len(counts)
        )
        return Finding(f"{row['correct']:g}/{row['tested']} ({parts})", verdict)

    rule = f"Reproduced if our share correct is at most 5 points lower; {_BEATS_CHANCE}."
    return Claim(claim, published, experiment, judge, rule)


def _two_clusters(claim: str, experiment: str) -> Claim:
    def judge(tables: Tables) -> Finding:
        misplaced, leaves = tables["clades"]["misplaced"][0], tables["tree_summary"]["leaves"][0]
        ours = f"{misplaced} of {leaves} leaves on the wrong side of the best branch"
        return Finding(ours, graded(misplaced <= 0.1 * leaves, misplaced <= 0.25 * leaves))

    rule = "Reproduced if one branch parts the groups with at most 10 % misplaced; partly at 25 %."
    return Claim(claim, "groups cluster", experiment, judge, rule)


def _clades(claim: str, experiment: str, published: str) -> Claim:
    def judge(tables: Tables) -> Finding:
        clades = tables["clades"][tables["clades"]["members"] > 1]
        lost = clades[clades["found"] == "no"]["clade"]
        ours = f"{len(clades) - len(lost)} of {len(clades)} clades found"
        ours += f"; not {', '.join(lost)}" if len(lost) else ""
        return Finding(ours, graded(lost.empty, 2 * len(lost) <= len(clades)))

    rule = "Reproduced if the tree has every expected clade; partly if it has half of them."
    return Claim(claim, published, experiment, judge, rule)


def _complexity_fails(claim: str, experiment: str, variant: str | None) -> Claim:
    def judge(tables: Tables) -> Finding:
        alone, distance = _row(tables, variant, "c(S) alone"), _row(tables, variant)
        scores = [
            f"{row['balanced_accuracy']:.2f} (AUC {row['auc']:.2f})" for row in (alone, distance)
        ]
        lag = distance["balanced_accuracy"] - alone["balanced_accuracy"]
        ours = f"balanced accuracy {scores[0]}; the distance has {scores[1]}"
        return Finding(ours, graded(alone["low"] <= 0.5, lag >= 0.05))

    rule = (
        "Reproduced if its interval reaches chance; partly if it is 5 points behind the distance."
    )
    return Claim(claim, "fails", experiment, judge, rule)


def _worked_example(tables: Tables) -> Finding:
    s, r, q = "11010110", "00110110", "1110010"
    counts = [heartstrings.complexity(string) for string in (s, r, q, s + q, r + q)]
    return Finding(", ".join(map(str, counts)), graded(counts == [4, 4, 4, 6, 5], False))


def _random_references(tables: Tables) -> Finding:
    right = _confusion(tables)["sensitivity"]
    ours = f"gk {100 * right['gk']:.0f} %, nk {100 * right['nk']:.0f} %"
    return Finding(
        ours, graded(right["gk"] >= 0.75 and right["nk"] >= 0.70, _row(tables)["low"] > 0.5)
    )


def _sleep(tables: Tables) -> Finding:
    wake, sleep = _row(tables, "segment=wake"), _row(tables, "segment=sleep")
    score = sleep["balanced_accuracy"]
    ours = f"balanced accuracy {score:.2f} asleep, {wake['balanced_accuracy']:.2f} awake"
    return Finding(ours, graded(score < wake["low"], score < wake["balanced_accuracy"]))


def _distance_between_groups(tables: Tables) -> Finding:
    means = tables["means"]
    level = means[means["group"] == "chf"]["mean_to_nsr"].mean()
    return Finding(f"{level:.3f}", graded(abs(level - 0.994) <= 0.005, abs(level - 0.994) <= 0.02))


def _cells(tables: Tables) -> Finding:
    printed, other = (_row(tables, f"ties={ties}", role="agreement") for ties in ("fall", "rise"))
    ours = (
        f"{printed['equal_to_six_decimals']} of {printed['cells']} equal; "
        f"r = {printed['correlation']:.3f}, "
        f"mean difference {printed['mean_difference']:.4f}. With ties as rises, r = "
        f"{other['correlation']:.3f} and {other['mean_difference']:.4f}"
    )
    is_equal = any(row["equal_to_six_decimals"] == row["cells"] for row in (printed, other))
    return Finding(ours, graded(is_equal, printed["correlation"] >= 0.9))


def _goes_to(tables: Tables, true: str, assigned: str) -> float:
    counts = _confusion(tables).filter(regex="^assigned_").loc[true]
    return float(counts[f"assigned_{assigned}"] / counts.sum())


def _mild_and_severe(tables: Tables) -> Finding:
    up, down = _goes_to(tables, "I", "III"), _goes_to(tables, "III", "I")
    ours = f"I goes to III in {100 * up:.0f} %, III to I in {100 * down:.0f} %"
    return Finding(ours, graded(max(up, down) <= 0.1, max(up, down) <= 0.25))


def _middle_class(tables: Tables) -> Finding:
    share = _goes_to(tables, "II", "III")
    return Finding(f"II goes to III in {100 * share:.0f} %", graded(share >= 1 / 3, share >= 0.2))


CLAIMS = [
    Claim(
        "Worked example: c of S, R, Q, SQ and RQ",
        "4, 4, 4, 6, 5",
        "",
        _worked_example,
        "Reproduced if all five counts are equal.",
    ),
    _accuracy(
        "Table 1: 24 h recordings go to their own group",
        "table1",
        "35/41 (gk 20/20, nk 15/21)",
        35 / 41,
    ),
    _accuracy(
        "Table 2: wake segments go to their own group",
        "table2",
        "37/41 (gk 20/20, nk 17/21)",
        37 / 41,
    ),
    _accuracy("Table 3: seven and seven wake segments separate", "table3", "14/14", 1),
    _two_clusters("Figure 3: their tree parts the groups", "table3"),
    _two_clusters("Figure 4: the tree of all wake segments parts the groups", "figure4"),
    Claim(
        "Random references classify 24 h recordings",
        "gk 80-85 %, nk 75-80 %",
        "random_reference",
        _random_references,
        f"Reproduced if each group is at most 5 points under its range; {_BEATS_CHANCE}.",
    ),
    Claim(
        "Sleep classifies worse than wake",
        "sometimes worse",
        "segments",
        _sleep,
        "Reproduced if sleep lies below wake's interval; partly if it is lower at all.",
    ),
    _complexity_fails("c(S) alone cannot tell gk from nk", "segments", "segment=full"),
    _complexity_fails("c(S) alone cannot tell wake from sleep", "wake_or_sleep", None),
    _accuracy("Table 4: heart failure and healthy separate", "table4", "26/26", 1),
    Claim(
        "Table 4: mean distance from heart failure to healthy",
        "about 0.994",
        "table4",
        _distance_between_groups,
        "Reproduced within 0.005; partly within 0.02.",
    ),
    _two_clusters("Figure 5: their tree parts the groups", "table4"),
    _accuracy("Table 5: young and old separate", "table5", "19/24", 19 / 24),
    _accuracy("Table 6: young and old of nsr2db separate", "table6", "15/16", 15 / 16),
    Claim(
        "Table 6: the distances themselves",
        "120 cells",
        "table6",
        _cells,
        "Reproduced if one tie rule gives every cell; partly if the printed one has r ≥ 0.9.",
    ),
    _two_clusters("Figure 6: their tree parts the groups", "table6"),
    Claim(
        "NYHA classes I and III separate",
        "separate",
        "nyha",
        _mild_and_severe,
        "Reproduced if neither goes to the other in over 10 % of tests; partly at 25 %.",
    ),
    Claim(
        "NYHA class II often goes to III",
        "often",
        "nyha",
        _middle_class,
        "Reproduced in a third of tests or more; partly in a fifth.",
    ),
    _clades("Figure 1: seven genomes give the accepted tree", "figure1", "the accepted tree"),
    _clades("Figure 2: rRNA genes give the three domains", "figure2", "three domains"),
    _clades(
        "Mammals: primates join ferungulates, with rodents outside",
        "mammals",
        "Otu and Sayood's tree",
    ),
]
