"""The one warning for characters that no font has. It loads no matplotlib."""

from collections.abc import Iterable

from heartstrings.errors import listing


def font_warnings(characters: Iterable[str]) -> list[str]:
    if not (names := [f"{letter} (U+{ord(letter):04X})" for letter in sorted(characters)]):
        return []
    return [
        f"no installed font can draw {listing(names)}, so figures show a box there. Tables are not "
        "affected. Change that title or label; or install a font that has it, such as one of the "
        "Noto family, and draw the figures again (in a study, delete the folder work/render)."
    ]
