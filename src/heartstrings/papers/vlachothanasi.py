"""The claims of Vlachothanasi and Manis."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from heartstrings.papers.claims import Claim, Finding, graded

_TEST = "paper's test"
_LENGTHS = (64, 128, 256, 512, 1024, 2048, 4096)
_EUCLIDEAN = (97.90, 98.90, 98.90, 98.40, 99.35, 99.65, 99.25)
_MANHATTAN = (98.45, 99.00, 99.70, 99.80, 99.90, 99.90, 100.0)
_DTW = (94.00, 96.55, 97.45, 98.40, 99.20, 99.05, 99.85)
_ROW_RULE = (
    "Reproduced if within 2.5 points, one subject in 40, of the published mean at every length; "
    "partly if within 10."
)


def _success(tables: Mapping[str, Any], rule: str) -> Any:
    """Lengths by row, distances by column."""
    scores = tables["scores"]
    rows = scores[scores["rule"] == rule]
    if rows.empty:
        raise KeyError(rule)
    return rows.pivot(index="length", columns="distance", values="mean_pct")


def _span(values: Any) -> str:
    return f"{values.min():.1f}–{values.max():.1f} %"


def _row(distance: str, published: tuple[float, ...], tables: Mapping[str, Any]) -> Finding:
    ours = _success(tables, _TEST)[distance]
    gaps = [abs(ours[n] - value) for n, value in zip(_LENGTHS, published, strict=True) if n in ours]
    if not gaps:
        raise KeyError("a published length")
    text = f"{_span(ours)}, at most {max(gaps):.1f} points away"
    return Finding(text, graded(max(gaps) <= 2.5, max(gaps) <= 10))


def _ordering(tables: Mapping[str, Any]) -> Finding:
    held = []
    for _, rows in tables["means"].groupby(["distance", "length"]):
        young, old = rows.groupby("group", sort=False)["to_own_group"].mean()
        held.append(old < rows["to_other_group"].mean() < young)
    text = f"holds for {sum(held)} of {len(held)} distances and lengths"
    return Finding(text, graded(all(held), sum(held) > len(held) / 2))


def _longer_is_better(tables: Mapping[str, Any]) -> Finding:
    success = _success(tables, _TEST)
    gains = success.iloc[-1] - success.iloc[0]
    text = ", ".join(f"{distance} {gain:+.1f}" for distance, gain in gains.items()) + " points"
    return Finding(text, graded((gains > 0).all(), (gains > 0).mean() >= 0.5))


def _tells_apart(tables: Mapping[str, Any]) -> Finding:
    nearest, blind = (_success(tables, rule).stack() for rule in ("nearest group", "label blind"))
    best = max(nearest.mean(), blind.mean())
    text = f"nearest group {_span(nearest)}, label-blind {_span(blind)}"
    return Finding(text, graded(best >= 94, best >= 65))


CLAIMS = [
    Claim(
        "Mean distances run old–old < young–old < young–young",
        "for every distance and length",
        "stretches",
        _ordering,
        "Reproduced if the means are in order for every distance and length; partly if for most.",
    ),
    *(
        Claim(
            f"Table 1: subjects who meet the test, {distance}",
            f"{min(published):.1f}–{max(published):.1f} %{note}",
            "stretches",
            partial(_row, distance, published),
            _ROW_RULE,
        )
        for distance, published, note in (
            ("Euclidean", _EUCLIDEAN, ""),
            ("Manhattan (root)", _MANHATTAN, ""),
            ("DTW exact", _DTW, ", by an unnamed fast version"),
            ("DTW band 1", _DTW, ", by an unnamed fast version"),
        )
    ),
    Claim(
        "Table 1: longer stretches meet the test more often",
        "1.4 to 5.9 points more at N = 4096 than at 64",
        "stretches",
        _longer_is_better,
        "Reproduced if the longest length beats the shortest for every distance; partly for half.",
    ),
    Claim(
        "The distances tell young from old when the label is hidden",
        "94–100 %, if the test is read as an accuracy",
        "stretches",
        _tells_apart,
        "Reproduced if either classifier averages 94 %, the lowest published cell; partly from "
        "65 %, which guessing reaches about one time in 25 on 40 subjects.",
    ),
]
