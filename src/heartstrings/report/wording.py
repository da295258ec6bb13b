"""The report's wording: fixed prose, numbers in sentences, and column headings."""

import functools
import re
from collections.abc import Iterable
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
    r"assigned_(.*)": r"put in \1",
    r"(.*)_from_h": r"\1 starts (h)",
    r"(.*)_to_h": r"\1 ends (h)",
    r"to_(\d+)": r"to state \1",
    r"N=(\d+)": r"\1 intervals",
    r"PC(\d+)": r"component \1",
    r"pc(\d+)_pct": r"share of component \1 (%)",
    r"h(\d+)_(\w+)_pct": r"entropy of blocks of \1, coding \2 (%)",
}


@functools.cache
def texts(name: str) -> dict[str, Any]:
    """Read one of the templates' YAML files, which hold fixed prose and no result."""
    return dict(yaml.safe_load((Path(__file__).parent / "templates" / f"{name}.yaml").read_bytes()))


def count_of(count: int, noun: str) -> str:
    """Return a count with its noun, in the singular or the plural."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def joined(items: Iterable[str], word: str = "and") -> str:
    """Join items as in "a, b and c". A long list ends in how many more there are."""
    *first, last = names = list(items)
    if len(names) > _MAX_LISTED:
        return listing(names, _MAX_LISTED)
    return f"{', '.join(first)} {word} {last}" if first else last


def capitalised(text: str) -> str:
    """Capitalise the first letter, and leave the others as they are."""
    return text[:1].upper() + text[1:]


def percent(share: float) -> str:
    """Format a share as a whole percentage."""
    return f"{_in_hundred(share)} %"


def _in_hundred(share: float) -> str:
    """Format a share as a whole number out of 100. Only a perfect score reads 100."""
    return f"{99 if 0.99 < share < 1 else 100 * share:.0f}"


def small_percent(share: float) -> str:
    """Format a share as a percentage, with up to two decimals if it is small."""
    return f"{100 * share:.{0 if share >= 0.1 or share == 0 else 1 if share >= 0.001 else 2}f} %"


def number_text(value: float, decimals: int | None = None) -> str:
    """Format a number with a true minus sign, by default to three significant digits."""
    if decimals is None:
        decimals = max(2 - floor(log10(abs(value))), 0) if value and isfinite(value) else 0
    return f"{value:z,.{decimals}f}".replace("-", "−")


def signed_text(value: float, decimals: int | None = None) -> str:
    """Format a change, with a plus sign if it is positive."""
    text = number_text(value, decimals)
    return f"+{text}" if value > 0 and text.strip("0.") else text


def interval_text(low: float, high: float, decimals: int | None = 2) -> str:
    """Format a 95 % confidence interval, or say that there is none."""
    if isnan(low):
        return "no CI"
    return f"95 % CI {number_text(low, decimals)} to {number_text(high, decimals)}"


def p_text(p_value: float) -> str:
    """Format a p-value. A third digit keeps 0.0504 from reading as the level that it misses."""
    return f"p = {p_value:.{3 if 0.05 < p_value < 0.051 else 2}g}"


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
        return f"{in_words(name.removeprefix('shuffled_'))} after shuffling"
    for pattern, words in _COLUMN_PATTERNS.items():
        if match := re.fullmatch(pattern, name, re.DOTALL):
            return match.expand(words)
    return name if "“" in name else name.replace("_", " ")  # a quoted name is the user's
