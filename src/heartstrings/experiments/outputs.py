"""The files of an experiment. Its kind declares them by role, in outputs.yaml."""

import functools
from pathlib import Path
from typing import Literal, NamedTuple

import yaml
from pydantic import TypeAdapter

from heartstrings.settings import Settings

Stage = Literal["matrix", "classify", "tree", "analysis", "render"]
_SUFFIXES = {
    "table": (".tsv",), "data": (".tsv",), "arrays": ("",), "newick": (".newick",),
    "phylip": (".phy",), "figure": (".png", ".svg"), "page": (".html",),
}  # fmt: skip


class Role(Settings):
    type: Literal["table", "data", "arrays", "newick", "phylip", "figure", "page"]
    """The report shows a table, and only links data. Arrays are for a later stage alone."""
    caption: str
    title: str = ""
    """Its heading in the report; made from the role's name if left out."""
    leads: bool = False
    """A figure that stands right below a study's answer."""
    is_bulky: bool = False
    """It holds the whole matrix as text, so a large study writes it only if it is wanted."""
    stage: Stage = "analysis"
    when: tuple[str, ...] = ()
    """Settings that must be set for it to be made."""
    named_as: str | None = None
    """The role whose file name it shares, as figure3.newick does."""


class Output(NamedTuple):
    role: str
    declared: Role
    stored: tuple[str, ...]
    """Its name among the stored results, `<rule>/<name>/<file>`: one for each format."""
    published: tuple[str, ...]
    """Its names below `results`; none if the config leaves it out."""

    @classmethod
    def at(cls, role: str, declared: Role, folder: str, stem: str | None) -> "Output":
        suffixes = _SUFFIXES[declared.type]
        published = tuple(stem + suffix for suffix in suffixes) if stem else ()
        return cls(role, declared, tuple(f"{folder}/{role}{end}" for end in suffixes), published)


@functools.cache
def roles_of(kind: str) -> dict[str, Role]:
    text = (Path(__file__).parent / kind / "outputs.yaml").read_bytes()
    roles = TypeAdapter(dict[str, Role]).validate_python(yaml.safe_load(text))
    return {
        name: role.but(stage="render") if role.type in ("figure", "page") else role
        for name, role in roles.items()
    }
