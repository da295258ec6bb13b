"""Rewrite the reference at the end of config/README.md from the settings.

Usage: python docs/write_reference.py
"""

from collections.abc import Iterable
from pathlib import Path

from heartstrings.analyses.experiment import Experiment, roles_of
from heartstrings.analyses.groups import Filter, Group, Range
from heartstrings.analyses.kinds import DEFAULT_KIND, KINDS, kind_named
from heartstrings.analyses.stretches.settings import StretchDistance
from heartstrings.io.dataset import Dataset, PartRule, SimulatedGroup, Simulation
from heartstrings.io.download.settings import Network
from heartstrings.preprocess.segments import Segment
from heartstrings.study.config import Config
from heartstrings.study.schema import Schema, choices_of, hint_of, schema_of

MANUAL = Path(__file__).resolve().parents[1] / "config" / "README.md"
MARK = "<!-- docs/write_reference.py writes the rest of this page from the settings. -->\n"
SECTIONS = {
    "Top level": Config,
    "`network`": Network,
    "A segment": Segment,
    "A dataset": Dataset,
    "A part": PartRule,
    "`simulate`": Simulation,
    "A simulated group": SimulatedGroup,
    "Every experiment": Experiment,
    "A group's rule": Group,
    "A range under `where`": Range,
}
PARTS = {
    "cardiac_age": ("A condition", Filter),
    "stretches": ("An entry of `distances`", StretchDistance),
}


def shown(value: object) -> str:
    if isinstance(value, list):
        return (
            "; ".join(map(shown, value))
            if isinstance(value[0], dict)
            else ", ".join(map(shown, value))
        )
    if isinstance(value, dict):
        return ", ".join(f"{key} {shown(own)}" for key, own in value.items() if own)
    return str(value).lower() if isinstance(value, bool) else str(value)


def row(key: str, schema: Schema) -> str:
    text = " ".join(schema["description"].split())
    if hint := hint_of(schema):
        text += f". Give {hint}".replace("<", "\\<")
    elif choices := choices_of(schema) or choices_of(schema.get("items", {})):
        text += f". Choices: {', '.join(choices)}"
    default = schema.get("default", "required")
    is_empty = default in (None, "", {}, []) or "properties" in schema
    return f"| `{key}` | {'' if is_empty else shown(default)} | {text} |"


def table(keys: Iterable[tuple[str, Schema]]) -> str:
    return "\n".join(["| Key | Default | Meaning |", "|---|---|---|", *(row(*key) for key in keys)])


def kind_section(kind: str) -> str:
    settings, shared = kind_named(kind), schema_of(Experiment)["properties"]
    schema = schema_of(settings)
    own = [(key, one) for key, one in schema["properties"].items() if one != shared.get(key)]
    heading = f"### The kind {kind}"
    parts = [heading, schema["description"], table(own)]
    if kind == DEFAULT_KIND:
        parts[1] += " It is the default kind."
    if settings.VARIABLE:
        parts.append(f"`vary` can vary {', '.join(f'`{key}`' for key in settings.VARIABLE)}.")
    if kind in PARTS:
        title, part = PARTS[kind]
        parts += [f"{title} has these keys:", table(schema_of(part)["properties"].items())]
    roles = [f"`{name}`" for name, role in roles_of(kind).items() if role.type != "arrays"]
    return "\n\n".join([*parts, f"The roles of its output files are {', '.join(roles)}."])


def rewritten(manual: str) -> str:
    parts = [
        f"### {title}\n\n{table(schema_of(settings)['properties'].items())}"
        for title, settings in SECTIONS.items()
    ]
    kinds = sorted(KINDS, key=lambda kind: kind != DEFAULT_KIND)
    return (
        manual.partition(MARK)[0]
        + MARK
        + "\n"
        + "\n\n".join([*parts, *map(kind_section, kinds)])
        + "\n"
    )


if __name__ == "__main__":
    MANUAL.write_text(rewritten(MANUAL.read_text(encoding="utf-8")), encoding="utf-8")
