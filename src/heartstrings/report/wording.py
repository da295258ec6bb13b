"""The report's wording: fixed prose, numbers in sentences, and column headings."""

import functools
import re
from collections.abc import Iterable, Mapping
from math import floor, isfinite, isnan, log10
from pathlib import Path
from typing import Any

import yaml

from heartstrings.core.notices import listing
from heartstrings.measures.registry import MEASURES

_MAX_LISTED = 12
# The first five end in a name of the user's, which stays as it is.
_COLUMN_PATTERNS = {
    r"mean_to_(.*)": r"mean distance to \1",
    r"frequency_(.*)": r"mean frequency in \1",
    r"assigned_(.*)": r"assigned to \1",
    r"(.*)_from_h": r"\1 starts (h)",
    r"(.*)_to_h": r"\1 ends (h)",
    r"to_(\d+)": r"to state \1",
    r"N=(\d+)": r"\1 intervals",
    r"PC(\d+)": r"component \1",
    r"pc(\d+)_pct": r"variance explained by component \1 (%)",
    r"h(\d+)_(\w+)_pct": r"entropy of blocks of \1, coding \2 (%)",
}


@functools.cache
def texts(name: str) -> dict[str, Any]:
    """Read one of the templates' YAML files, which hold fixed prose and no result."""
    return dict(yaml.safe_load((Path(__file__).parent / "templates" / f"{name}.yaml").read_bytes()))


def count_of(count: int, noun: str) -> str:
    """Return a count with its noun, in the singular or the plural."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def joined(items: Iterable[str], word: str = "and", most: int | None = _MAX_LISTED) -> str:
    """Join items as in "a, b and c". A list of over `most` ends in how many more there are."""
    *first, last = names = list(items)
    if most and len(names) > most:
        return listing(names, most)
    return f"{', '.join(first)} {word} {last}" if first else last


def quoted(name: object) -> str:
    """Put a name of the user's in quotation marks."""
    return f"“{name}”"


def counts_by_group(counts: Mapping[str, int], layout: str = "{1:,} in “{0}”") -> str:
    """List each group's count. The layout is given the group's name and then the count."""
    return joined(layout.format(*pair) for pair in counts.items())


def duration_text(hours: float) -> str:
    """Format a duration to three significant digits, in minutes if it is under three hours."""
    return f"{hours:.3g} h" if abs(hours) >= 3 else f"{60 * hours:.3g} min"


def variable_text(name: str) -> str:
    """Return the words for a covariate: a measure's label, or else the sheet's own column name."""
    if name in MEASURES:
        return MEASURES[name].label
    return "the proportion of artefacts" if name == "artefact_share" else name


def variant_text(name: str) -> str:
    """Space out the name of a variant, as in "ties = rise"."""
    return name.replace("=", " = ")


def capitalised(text: str) -> str:
    """Capitalise the first letter, unless it starts a symbol such as p, ln or pNN50."""
    return text if re.match(r"(p|r|n|ln)\b|[a-z][A-Z]", text) else text[:1].upper() + text[1:]


def percent(share: float) -> str:
    """Format a proportion as a whole percentage."""
    return f"{_in_hundred(share)} %"


def _in_hundred(share: float) -> str:
    """Format a proportion as a whole number out of 100. Only a perfect score reads 100."""
    return f"{99 if 0.99 < share < 1 else 100 * share:.0f}"


def small_percent(share: float) -> str:
    """Format a proportion as a percentage, with up to two decimals if it is small."""
    return f"{100 * share:.{0 if share >= 0.1 or share == 0 else 1 if share >= 0.001 else 2}f} %"


def number_text(value: float, decimals: int | None = None) -> str:
    """Format a number with a true minus sign, by default to three significant digits."""
    decimals = decimals_for(value) if decimals is None else decimals
    return f"{value:z,.{decimals}f}".replace("-", "−")


def decimals_for(*values: float, smallest: float = 0) -> int:
    """Return the decimals at which numbers that stand together are written.

    The largest gets three significant digits, and `smallest`, such as their SD, at least one.

    >>> decimals_for(12.51, 7.856, 17.17), decimals_for(800.2, smallest=0.57)
    (1, 1)
    """
    largest = max((abs(value) for value in values if isfinite(value)), default=0)
    needed = [2 - floor(log10(largest))] if largest else []
    needed += [-floor(log10(smallest))] if isfinite(smallest) and smallest > 1e-6 * largest else []
    return max([0, *needed])


def signed_text(value: float, decimals: int | None = None) -> str:
    """Format a change, with a plus sign if it is positive."""
    text = number_text(value, decimals)
    return f"+{text}" if value > 0 and text.strip("0.") else text


def interval_text(low: float, high: float, decimals: int = 2) -> str:
    """Format a 95 % confidence interval, or say that there is none."""
    if isnan(low):
        return "no CI"
    return f"95 % CI {number_text(low, decimals)} to {number_text(high, decimals)}"


def estimate_text(value: float, low: float, high: float, unit: str = "") -> str:
    """Format an estimate with its unit, and in brackets its 95 % CI if it has one."""
    decimals = decimals_for(value, low, high, smallest=high - low)
    text = f"{number_text(value, decimals)} {unit}".strip()
    return text if isnan(low) else f"{text} ({interval_text(low, high, decimals)})"


def points_text(difference: float, low: float, high: float) -> str:
    """Format a difference between two proportions, with its 95 % CI, in percentage points."""
    interval = interval_text(100 * low, 100 * high, 0)
    return f"difference {signed_text(100 * difference, 0)} percentage points, {interval}"


def p_number(p_value: float) -> str:
    """Format a p-value. A fourth decimal keeps 0.0504 from reading as the level that it misses."""
    if isnan(p_value):
        return ""
    if p_value < 0.001:
        return "< 0.001"
    return f"{p_value:.{2 if p_value >= 0.1 else 4 if 0.05 < p_value < 0.051 else 3}f}"


def p_text(p_value: float) -> str:
    """Format a p-value as in "p = 0.012" or "p < 0.001"."""
    return f"p {'' if p_value < 0.001 else '= '}{p_number(p_value)}"


def accuracy_text(row: Any, with_p: bool = False) -> str:
    """Format a row's balanced accuracy and interval, and `with_p` its p-value if it has one."""
    interval = f"{_in_hundred(row['low'])} to {_in_hundred(row['high'])}"
    tested = f"; {p_text(row['p_value'])}" if with_p and not isnan(row["p_value"]) else ""
    return f"{percent(row['balanced_accuracy'])} (95 % CI {interval}{tested})"


def in_words(name: str) -> str:
    """Return the words for a column's name."""
    if name in MEASURES:
        return MEASURES[name].heading
    if known := texts("columns").get(name):
        return str(known)
    if name.startswith("shuffled_"):
        return f"{in_words(name.removeprefix('shuffled_'))} after random permutation"
    for pattern, words in _COLUMN_PATTERNS.items():
        if match := re.fullmatch(pattern, name, re.DOTALL):
            return match.expand(words)
    return name.replace("_", " ")
