"""Record ids from file names, and the matching of ids that a spreadsheet has altered."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from os.path import commonpath
from pathlib import Path

from heartstrings.core.notices import warn
from heartstrings.io.text.decoding import casefolded, tidy


def unpacked_name(path: Path) -> Path:
    """Return the file's name without .gz."""
    return Path(path.stem if path.suffix.lower() == ".gz" else path.name)


def record_id(path: Path) -> str:
    """Return the default id of a file's record: its name without the suffix."""
    return _as_text(unpacked_name(path).stem)


def _as_text(name: str) -> str:
    return tidy(name.encode(errors="replace").decode())


def distinct_ids(paths: Sequence[Path]) -> list[str]:
    """Return an id for each file: its stem, or its folder or path where stems repeat.

    Files of one stem in one folder, such as a.csv and a.xlsx, share an id: they may be one
    recording.

    >>> distinct_ids([Path("x/ann/RR.txt"), Path("x/bob/RR.txt")])
    ['ann', 'bob']
    >>> distinct_ids([Path("x/a/1.txt"), Path("x/b/1.txt"), Path("x/b/2.txt")])
    ['a/1', 'b/1', '2']
    """
    ids, files = [record_id(path) for path in paths], [path.absolute() for path in paths]
    uses = Counter(name for name, _ in {(casefolded(record_id(f)), f.parent) for f in files})
    if max(uses.values(), default=1) == 1:
        return ids
    root = commonpath([file.parent for file in files])
    if has_folder_each(files):
        names = [file.parent.name for file in files]
        is_unique = len(set(map(casefolded, names))) == len(set(files))
        return [
            _as_text(f.parent.name if is_unique else f.parent.relative_to(root).as_posix())
            for f in files
        ]
    return [
        name
        if uses[casefolded(name)] == 1
        else _as_text((file.parent.relative_to(root) / name).as_posix())
        for name, file in zip(ids, files, strict=True)
    ]


def distinct_names(paths: Iterable[Path]) -> dict[Path, str]:
    """Name each file. Files of one name get their paths from the folder that holds them all.

    >>> list(distinct_names([Path("x/ann/RR.txt"), Path("x/bob/RR.txt"), Path("x/c.txt")]).values())
    ['ann/RR.txt', 'bob/RR.txt', 'c.txt']
    """
    files = {path: path.absolute() for path in paths}
    uses = Counter(file.name for file in set(files.values()))
    shared = [file.parent for file in files.values() if uses[file.name] > 1]
    root = commonpath(shared) if shared else ""
    return {
        path: file.name if uses[file.name] == 1 else file.relative_to(root).as_posix()
        for path, file in files.items()
    }


def ids_by_ending(paths: Sequence[Path]) -> list[str]:
    """Return `distinct_ids`, with the suffix added where files would share an id.

    >>> ids_by_ending([Path("main.c"), Path("main.h"), Path("notes.txt")])
    ['main.c', 'main.h', 'notes']
    """
    ids = distinct_ids(paths)
    uses = Counter(name for name, _ in set(zip(map(casefolded, ids), paths, strict=True)))
    return [
        base if uses[casefolded(base)] == 1 else base + _as_text(path.suffix)
        for base, path in zip(ids, paths, strict=True)
    ]


def has_folder_each(paths: Sequence[Path]) -> bool:
    """Return whether each file is alone in a folder, which then names a subject, not a group."""
    folders = {path.parent for path in paths}
    return len(folders) == len(set(paths)) > 1 and not any(f.parent in folders for f in folders)


def match_ids(written: Iterable[str], known: Iterable[str]) -> dict[str, str]:
    """Map each written id to the known id that it means, where that is unambiguous.

    >>> match_ids(["5", "A.txt", "7", "9"], ["005", "a", "07", "007"])
    {'5': '005', 'A.txt': 'a'}
    """
    unmatched, free = dict.fromkeys(written), dict.fromkeys(known)
    matches: dict[str, str] = {}
    for key in (str, casefolded, _without_zeros, _without_ending):
        candidates = _by_key(free, key)
        for form, names in _by_key(unmatched, key).items():
            if len(names) == len(candidates[form]) == 1:
                matches[names[0]] = candidates[form][0]
                del unmatched[names[0]], free[candidates[form][0]]
    return matches


def _by_key(names: Iterable[str], key: Callable[[str], str]) -> dict[str, list[str]]:
    groups = defaultdict(list)
    for name in names:
        groups[key(name)].append(name)
    return groups


def _without_zeros(name: str) -> str:
    return re.sub(r"^0*(\d+?)(\.0)?$", r"\1", casefolded(name))


def _without_ending(name: str) -> str:
    return _without_zeros(re.sub(r"\.[a-z][a-z0-9]{1,4}(\.gz)?$", "", casefolded(name)))


def warn_of_loose_matches(sheet: Path | str, matches: Mapping[str, str]) -> None:
    """Warn of the ids that `match_ids` matched in spite of more than case and spacing."""
    loose = {
        name: known for name, known in matches.items() if casefolded(name) != casefolded(known)
    }
    if loose:
        warn("loose_id_matches", sheet, count=len(loose), matches=loose)
