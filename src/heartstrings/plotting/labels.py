"""The words on figures: for distances, settings, and the names that a user chose."""

import re

from heartstrings.measures.registry import MEASURES
from heartstrings.plotting.fonts import printable

_DISTANCES = {
    "lz": "Lempel–Ziv distance",
    "lz-max": "Lempel–Ziv distance (maximum form)",
    "lz-corrected": "Length-corrected Lempel–Ziv distance",
    "euclidean": "Euclidean distance",
    "manhattan": "Manhattan distance",
    "dtw": "Dynamic time warping distance",
    "fastdtw": "FastDTW distance",
}
_SETTINGS = {
    "beats": "Beats analysed",
    "ties": "Coding of equal successive intervals",
    "grid": "Common sampling rate (Hz)",
    "length": "Length analysed (intervals or symbols)",
    "metric": "Distance",
    "evaluation": "Validation",
    "references": "References per group",
}


def shortened(text: str, max_length: int = 36) -> str:
    """Cut the middle out of a label that is too long, and blank its control characters."""
    text = printable(text)
    return (
        text
        if len(text) <= max_length
        else f"{text[: max_length // 2]}…{text[1 - max_length // 2 :]}"
    )


def capitalised(text: str) -> str:
    """Start a label with a capital, unless it starts with a symbol such as pNN50, ln or nsr2db."""
    is_word = re.match(r"(?!ln )[a-z']{2,}([ :,-]|$)", text)
    return text[0].upper() + text[1:] if is_word else text


def distance_label(metric: str) -> str:
    """Name a metric's distance in words."""
    return _DISTANCES.get(metric, "Distance")


def variable_label(name: str) -> str:
    """Name a measure with its unit, or a column of the sample sheet, as within a sentence."""
    return MEASURES[name].heading if name in MEASURES else shortened(name.replace("_", " "))


def variant_labels(variant: str) -> dict[str, str]:
    """Put a variant such as "grid=128, ties=rise" into words: each setting, with its value."""
    parts = re.split(r"(?:^|, )(\w+)=", variant)[1:]
    return {
        _SETTINGS.get(key, capitalised(key.replace("_", " "))): value.replace("_", " ")
        for key, value in zip(parts[::2], parts[1::2], strict=True)
    }
