"""The design of a study whose subjects are recorded more than once: its visits and their order."""

import re
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Literal

from heartstrings.analyses.groups import UNKNOWN_VALUES, Member
from heartstrings.core.notices import suggest
from heartstrings.io.text.decoding import casefolded
from heartstrings.stats.settings import MIN_REPEATED_SUBJECTS

Repeats = Literal["visits", "groups", "replicates"] | None
"""Whether subjects have several visits, are in several groups, or only have several records."""
_FIRST = re.compile(r"(pre|before|baseline|rest|supine)(?![a-z])|pretest")


def visits_of(members: Sequence[Member], column: str, listed: Sequence[str]) -> list[str]:
    """Return each member's visit in one spelling, or "" if it is unknown or not listed."""
    cells = [member.record.metadata.get(casefolded(column), "") for member in members]
    known = [cell for cell in cells if casefolded(cell) not in UNKNOWN_VALUES]
    spelling = {casefolded(name): name for name in reversed(listed or known)}
    return [spelling.get(casefolded(cell), "") for cell in cells]


def repeats_of(members: Sequence[Member], visits: Sequence[str]) -> Repeats:
    """Return the first way in which enough subjects are recorded again."""
    at_visits = {(m.subject, m.group, visit) for m, visit in zip(members, visits, strict=True)}
    if _repeated((subject, group) for subject, group, visit in at_visits if visit) > 1:
        return "visits"
    if _repeated(subject for subject, _ in {(m.subject, m.group) for m in members}) > 1:
        return "groups"
    return "replicates" if _repeated(m.subject for m in members) >= MIN_REPEATED_SUBJECTS else None


def is_paired(records: Iterable[tuple[str, str]]) -> bool:
    """Return whether groups consist mostly of the same subjects. Give each subject and group."""
    groups_of = Counter(subject for subject, _ in set(records))
    return 2 * sum(count for count in groups_of.values() if count > 1) >= groups_of.total()


def _repeated(keys: Iterable[Hashable]) -> int:
    return sum(count > 1 for count in Counter(keys).values())


def in_order(names: Iterable[str], listed: Iterable[str] | None = None) -> list[str]:
    """Order visits or groups as they are listed, or else as their names suggest.

    >>> in_order(["post", "pre"]), in_order(["week 12", "week 2"]), in_order(["night", "day"])
    (['pre', 'post'], ['week 2', 'week 12'], ['night', 'day'])
    """
    names = list(dict.fromkeys(filter(None, names)))
    if listed:
        places = list(map(casefolded, listed))
        return sorted(names, key=lambda name: places.index(casefolded(name)))
    numbered = [re.fullmatch(r"(\D*?)(\d+(?:\.\d+)?)(\D*)", casefolded(name)) for name in names]
    if len({match.group(1, 3) for match in numbered if match}) == 1:
        numbers = {
            n: float(m[2]) if m else float("inf") for n, m in zip(names, numbered, strict=True)
        }
        names.sort(key=numbers.__getitem__)
    return sorted(names, key=lambda name: not _FIRST.match(casefolded(name)))


def visit_faults(members: Sequence[Member], column: str, listed: Sequence[str]) -> Iterator[str]:
    """Yield the reasons why the visits that a user has named cannot be compared."""
    found = list(dict.fromkeys(filter(None, visits_of(members, column, ()))))
    unknown = [name for name in listed if casefolded(name) not in map(casefolded, found)]
    if not found:
        columns = sorted({name for member in members for name in member.record.metadata})
        yield f"no record has a value in the column '{column}'. {suggest(column, columns)}"
    elif unknown:
        yield from (f"there is no visit '{name}'. {suggest(name, found)}" for name in unknown)
    elif repeats_of(members, visits_of(members, column, listed)) != "visits":
        yield (
            f"fewer than two subjects have several values of '{column}' within a group. Give the "
            "recordings of one person the same `subject`."
        )
