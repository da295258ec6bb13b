"""One entry of `experiments`, with every default filled in."""

import itertools
import re
import zlib
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from heartstrings.experiments.kinds import kinds
from heartstrings.segment.definition import Segment

_COMPUTED = {"table": ".tsv", "data": ".tsv", "newick": ".newick", "phylip": ".phy"}
_RENDERED = {"figure": (".png", ".svg"), "page": (".html",)}


class Output(NamedTuple):
    role: str
    type: str
    """table (shown in the report), data (only linked), newick, phylip, figure or page."""
    caption: str
    paths: tuple[Path, ...]
    """Below the results folder."""

    @property
    def is_rendered(self) -> bool:
        return self.type in _RENDERED


@dataclass(frozen=True)
class Experiment:
    name: str
    settings: dict[str, Any]
    """Also holds `seed`, the `segments` it names, and the `label` of simulated or stand-in data."""

    def __getitem__(self, key: str) -> Any:
        return self.settings[key]

    @property
    def kind(self) -> str:
        return str(self["kind"])

    @property
    def identifier(self) -> str:
        """The name as Snakemake's rules can carry it."""
        plain = re.sub(r"\W", "_", self.name, flags=re.ASCII)
        return plain if plain == self.name else f"{plain}_{zlib.crc32(self.name.encode()):08x}"

    @property
    def datasets(self) -> list[str]:
        groups = [
            group
            for key in ("groups", "test_groups")
            if isinstance(self.settings.get(key), dict)
            for group in self[key].values()
        ]
        own = self["dataset"] if isinstance(self["dataset"], list) else [self["dataset"]]
        names = [] if isinstance(self["groups"], dict) else list(own)
        for group in groups:
            names += [group["dataset"]] if group.get("dataset") else own
        return list(dict.fromkeys(names))

    def segment(self, name: str | None = None) -> Segment:
        return Segment.named(name or self["segment"], self["segments"])

    def but(self, **settings: Any) -> "Experiment":
        return replace(self, settings=self.settings | settings)

    def variants(self) -> dict[str, "Experiment"]:
        """One for each combination under `vary`, by a name such as "ties=rise"."""
        vary = self.settings.get("vary") or {}
        choices = (
            dict(zip(vary, values, strict=True)) for values in itertools.product(*vary.values())
        )
        return {
            ", ".join(
                f"{key}={'none' if value is None else value}" for key, value in choice.items()
            ): self.but(**choice)
            for choice in choices
        }

    def outputs(self) -> list[Output]:
        """A role is left out if `outputs` says false, or a setting under its `when` is unset."""
        declared, names, outputs = kinds()[self.kind]["outputs"], self["outputs"] or {}, []
        for role, output in declared.items():
            if names.get(role) is False or not all(self[key] for key in output.get("when", [])):
                continue
            # An output that is `named_as` another shares its name, as figure3.newick does.
            leader = role if role in names else output.get("named_as", role)
            stem = names.get(leader) or (
                leader if self["folder"] == self.name else f"{self.name}_{leader}"
            )
            suffixes = _RENDERED.get(output["type"]) or (_COMPUTED[output["type"]],)
            paths = tuple(Path(self["folder"], stem + suffix) for suffix in suffixes)
            outputs.append(Output(role, output["type"], output["caption"], paths))
        return outputs
