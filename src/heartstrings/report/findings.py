"""The sentences above an experiment's tables."""

from collections.abc import Iterator

import pandas as pd

from heartstrings.classify.wording import verdict_on_rivals
from heartstrings.render.style import Tables


def findings(tables: Tables) -> list[str]:
    """One paragraph for each classification, and one for each test of association."""
    paragraphs = []
    for role, opening in (("statistics", "Here"), ("test_statistics", "On the test groups,")):
        for variant, rows in _by_variant(tables, role):
            own = rows.iloc[0]
            score = (
                f"{variant or opening} {own['method'].replace('_', ' ')} has a balanced accuracy "
                f"of {own['balanced_accuracy']:.2f} ({own['low']:.2f} to {own['high']:.2f})."
            )
            paragraphs.append(" ".join([score, *verdict_on_rivals(rows)]))
    spreads = dict(_by_variant(tables, "dispersion"))
    for variant, rows in _by_variant(tables, "association"):
        if "distance" not in rows and not pd.isna(rows["r_squared"].iloc[0]):
            paragraphs.append(_association(rows, spreads.get(variant), variant or "Here"))
    return paragraphs


def _association(rows: pd.DataFrame, spreads: pd.DataFrame | None, opening: str) -> str:
    own, held = rows.iloc[0], rows["term"][1:]
    text = (
        f"{opening} {'the groups account' if own['term'] == 'group' else own['term'] + ' accounts'}"
        f" for {100 * own['r_squared']:.2g} % of the spread in the distances"
        f"{f''', with {' and '.join(held)} held fixed''' if len(held) else ''}"
    )
    if pd.isna(own["p_value"]):
        return f"{text}."
    if own["p_value"] > 0.05:
        return f"{text}, which shuffled labels may do as well (p = {own['p_value']:.2g})."
    text += f", more than shuffled labels do (p = {own['p_value']:.2g})."
    if spreads is not None and (p_value := spreads["p_value"].iloc[0]) <= 0.05:
        text += (
            f" The groups also differ in how spread out they are (p = {p_value:.2g}), which by "
            "itself can give that result."
        )
    return text


def _by_variant(tables: Tables, role: str) -> Iterator[tuple[str, pd.DataFrame]]:
    """With the words that open a sentence about the variant; none if nothing is varied."""
    if role in tables:
        table = tables[role].assign(variant=tables[role].get("variant", ""))
        for variant, rows in table.groupby("variant", sort=False):
            yield f"With {variant}," if variant else "", rows
