"""The claims of Kyselova, Nastenko and Gerasymchuk, who report no cohort."""

from collections.abc import Mapping
from typing import Any

from heartstrings.papers.claims import Claim, Finding, graded

_PRINTED = {
    4: "700 800",
    5: "800 700",
    6: "700 800 900",
    7: "900 800",
    8: "800 700 800",
    9: "800 700 800 700",
    10: "700 700",
    11: "700 700 700",
    12: "700 700 700 700",
}


def _worked_example(tables: Mapping[str, Any]) -> Finding:
    added = tables["dictionary"].query("length > 1")
    ours = dict(zip(added["code"], added["chain"], strict=True))
    same = sum(ours.get(code) == chain for code, chain in _PRINTED.items())
    text = f"{len(ours)} chains, {same} as printed"
    return Finding(text, graded(ours == _PRINTED, set(ours.values()) == set(_PRINTED.values())))


def _chains_repeat(tables: Mapping[str, Any]) -> Finding:
    overview = tables["overview"].iloc[0]
    separate = int((tables["marked"]["enlarged"] == "yes").sum())
    text = (
        f"{overview['listed_chains']} chains listed; the marked one has "
        f"{len(overview['chain'].split())} values and {overview['repeats']} repeats"
    )
    return Finding(text, graded(separate >= 3, overview["listed_chains"] > 0))


CLAIMS = [
    Claim(
        "Tables 1-2: the worked example's dictionary",
        "9 chains, codes 4–12",
        "chains",
        _worked_example,
        "Reproduced if every chain has its printed code; partly if only the codes differ.",
        uses_cohort=False,
    ),
    Claim(
        "Figure 1: chains of intervals repeat through a recording",
        "shown for one recording",
        "chains",
        _chains_repeat,
        "Reproduced if the marked chain occurs in three separate places; partly if any chain is "
        "listed. This checks the display, not that the repeats exceed chance.",
    ),
]
