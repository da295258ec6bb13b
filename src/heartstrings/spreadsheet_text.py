"""Keeping a cell as text in a spreadsheet, which would run it as a formula."""

import re

_RISKY = re.compile(r"'*(?:[=@\t\r\n]|[-+](?!\d+(?:\.\d*)?(?:[eE][-+]?\d+)?\Z))", re.ASCII)


def guard(text: str) -> str:
    """
    >>> guard("=1+1"), guard("-0.5"), unguard(guard("'=x"))
    ("'=1+1", '-0.5', "'=x")
    """
    return f"'{text}" if _RISKY.match(text) else text


def unguard(text: str) -> str:
    return text[1:] if text.startswith("'") and _RISKY.match(text) else text
