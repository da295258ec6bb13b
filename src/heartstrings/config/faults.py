"""Faults of a study, collected so that the user sees them all at once."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from heartstrings.config.yaml_text import KeyPath
from heartstrings.errors import InputError

_MOST_SHOWN = 40


@dataclass
class Faults:
    places: dict[KeyPath, str] = field(default_factory=dict)
    messages: list[str] = field(default_factory=list)
    heading: str = "This study cannot run yet:"
    shows_keys: bool = True

    def add(self, keys: KeyPath, problem: object) -> None:
        """Each line of `problem` is one fault, at the config's nearest known line to `keys`."""
        known = (keys[:size] for size in range(len(keys), 0, -1) if keys[:size] in self.places)
        place = [self.places[nearest] for nearest in known][:1]
        where = [*place, ".".join(map(str, keys))] if keys and self.shows_keys else []
        self.messages += [": ".join([*where, line]) for line in str(problem).split("\n")]

    def raise_any(self) -> None:
        messages = list(dict.fromkeys(self.messages))
        if len(messages) > _MOST_SHOWN:
            messages[_MOST_SHOWN:] = [f"... and {len(messages) - _MOST_SHOWN} more."]
        if messages:
            raise InputError("\n  - ".join([self.heading, *messages]))


def raise_problems(problems: Iterable[str]) -> None:
    """One on each line, as `Faults.add` takes them."""
    if lines := "\n".join(problems):
        raise InputError(lines)
