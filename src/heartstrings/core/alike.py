"""Many like messages become one, with a count."""

import re
from collections import defaultdict
from collections.abc import Iterable

from heartstrings.core.notices import listing

_FEWEST_MERGED = 4
_PLACES = re.compile(r"(?:[^:\n]*(?:\.\w+|/[^:\s]+)(?:, line \d+)?: )*")
_QUOTED = re.compile(r"(?<!\w)'.*?'(?!\w)")


def merged(messages: Iterable[str]) -> list[str]:
    """Messages are alike if they differ only in their file, line, numbers and quoted words.

    >>> merged(f"{name}.txt, line {n}: is empty." for n, name in enumerate("abcd"))
    ['a.txt, line 0: is empty. The same goes for 3 more: b.txt, c.txt, d.txt.']
    """
    kinds = defaultdict(list)
    for message in dict.fromkeys(messages):
        problem = _PLACES.sub("", message, count=1)
        kinds[re.sub(r"\d[\d,.]*", "0", _QUOTED.sub("''", problem))].append(message)
    lines = []
    for first, *others in kinds.values():
        if len(others) + 1 < _FEWEST_MERGED:
            lines += [first, *others]
        else:
            names = listing(_names([first, *others])[1:])
            lines.append(f"{first} The same goes for {len(others):,} more: {names}.")
    return lines


def _names(messages: list[str]) -> list[str]:
    """Whichever tells them apart: the file, the quoted word, or the line."""
    places = [_PLACES.findall(message)[0].removesuffix(": ") for message in messages]
    files = [place.rpartition(": ")[2].partition(", line ")[0] for place in places]
    quoted = ["".join(_QUOTED.findall(message)[:1]) for message in messages]
    return max((files, quoted, places), key=lambda names: len(set(names)))


# The one warning for characters that no font has. It loads no matplotlib.


def font_warnings(characters: Iterable[str]) -> list[str]:
    if not (names := [f"{letter} (U+{ord(letter):04X})" for letter in sorted(characters)]):
        return []
    return [
        f"no installed font can draw {listing(names)}, so figures show a box there. Tables are not "
        "affected. Change that title or label; or install a font that has it, such as one of the "
        "Noto family, and draw the figures again (in a study, delete the folder work/render)."
    ]
