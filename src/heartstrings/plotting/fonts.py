"""Fonts for users' labels, in whatever script they are written."""

import functools
import re
import unicodedata
from collections.abc import Iterable

from matplotlib import font_manager
from matplotlib.artist import Artist
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

_CONTROL_CHARACTERS = re.compile("[\x00-\x09\x0b-\x1f]")


def printable(text: str) -> str:
    """Blank the control characters, which an SVG file may not hold."""
    return _CONTROL_CHARACTERS.sub(" ", text)


def choose_fonts(artist: Artist) -> set[str]:
    """Give each of an artist's texts the fonts it needs. Return the characters that none has."""
    undrawn: set[str] = set()
    for text in artist.findobj(Text):
        text.set_text(printable(text.get_text()))
        if text.get_text().isascii():
            continue
        families = {letter: _family_with(letter) for letter in text.get_text() if _has_ink(letter)}
        undrawn |= {letter for letter, family in families.items() if not family}
        needed = filter(None, families.values())
        text.set_fontfamily(list(dict.fromkeys([*text.get_fontfamily(), *needed])))
    return undrawn


def _has_ink(letter: str) -> bool:
    return not letter.isascii() and unicodedata.category(letter) not in ("Cc", "Cf")


@functools.cache
def _family_with(letter: str) -> str | None:
    """Return the family of the first font that has a letter: the style's own, if it does."""
    usual, bundled = (
        str(font_manager.findfont(font_manager.FontProperties(family=[family])))
        for family in ("sans-serif", "DejaVu Sans")
    )
    if (font := _open_font(usual)) and font.get_char_index(ord(letter)):
        return "sans-serif"
    return _first_family_with(letter, [bundled]) or _first_family_with(letter, _installed())


def _first_family_with(letter: str, paths: Iterable[str]) -> str | None:
    for path in paths:
        if (font := _open_font(path)) and font.get_char_index(ord(letter)):
            font_manager.fontManager.addfont(path)
            return str(font.family_name)
    return None


@functools.cache
def _installed() -> list[str]:
    """List the system's fonts. Matplotlib's own list misses any added after its first run."""
    return sorted(font_manager.findSystemFonts())


@functools.cache
def _open_font(path: str) -> FT2Font | None:
    """Open a font, or return None if it cannot be drawn with or has only placeholders."""
    try:
        font = FT2Font(path)
    except (OSError, RuntimeError):
        return None
    is_placeholder = "lastresort" in font.family_name.lower().replace(" ", "")
    return font if font.scalable and not is_placeholder else None
