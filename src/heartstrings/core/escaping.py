"""Escapes that keep a user's text as text in a spreadsheet, a Newick file and a terminal."""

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


# Control characters but tab and newline, those that turn text round, and undecodable bytes.
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    """With escapes such as \\x1b, so that a name in a user's file cannot steer the terminal."""
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text)


def quoted(name: str) -> str:
    """Bare underscores stay, as in NC_000913, which is how every common tool reads them."""
    return name if re.fullmatch(r"[\w.-]+", name, re.ASCII) else "'" + name.replace("'", "''") + "'"
