"""Escapes that keep a user's text as text in a spreadsheet, a Newick file and a terminal."""

import re

_FORMULA_START = re.compile(r"'*(?:[=@\t\r\n]|[-+](?!\d+(?:\.\d*)?(?:[eE][-+]?\d+)?\Z))", re.ASCII)
# Control characters except tab and newline, bidirectional overrides, and undecodable bytes.
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def escape_formula(text: str) -> str:
    """Prefix an apostrophe to text that a spreadsheet would run as a formula (CSV injection).

    >>> escape_formula("=1+1"), escape_formula("-0.5"), unescape_formula(escape_formula("'=x"))
    ("'=1+1", '-0.5', "'=x")
    """
    return f"'{text}" if _FORMULA_START.match(text) else text


def unescape_formula(text: str) -> str:
    """Remove the apostrophe that `escape_formula` added, if there is one."""
    return text[1:] if text.startswith("'") and _FORMULA_START.match(text) else text


def printable(text: str) -> str:
    """Escape control characters, as in \\x1b, so that a user's text cannot control the terminal."""
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], text)


def quoted(name: str) -> str:
    """Quote a name for a Newick file, if it needs quotes.

    Underscores stay unquoted, as in NC_000913, since every common tool reads them literally.
    """
    return name if re.fullmatch(r"[\w.-]+", name, re.ASCII) else "'" + name.replace("'", "''") + "'"
