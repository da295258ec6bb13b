"""Rewrite the reference at the end of config/README.md from the settings.

Usage: python docs/write_reference.py
"""

from pathlib import Path

from heartstrings.analyses.experiment import Experiment
from heartstrings.analyses.groups import Group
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
}
# The other hints only give an example, which the error for a wrong value shows.
KEYS_WITH_HINTS = ("coding", "coarse", "fine", "length")


def shown(value: object) -> str:
    if isinstance(value, list):
        return ("; " if isinstance(value[0], dict) else ", ").join(map(shown, value))
    if isinstance(value, dict):
        return ", ".join(f"{key} {shown(own)}" for key, own in value.items() if own)
    if isinstance(value, float):
        return f"{value:g}"
    return str(value).lower() if isinstance(value, bool) else str(value)


def values(schema: Schema) -> str:
    """Write the default in bold, and then the other choices."""
    default = schema.get("default", "required")
    is_empty = default in (None, "", {}, []) or "properties" in schema
    defaults = [] if is_empty else default if isinstance(default, list) else [default]
    choices = [] if hint_of(schema) else choices_of(schema) or choices_of(schema.get("items", {}))
    others = [choice for choice in choices if choice not in defaults]
    if default == "required":
        return f"required: {', '.join(others)}" if others else default
    return ", ".join([f"**{shown(defaults)}**", *others] if defaults else others)


def table(keys: dict[str, Schema]) -> str:
    rows = ["| Key | Values | Meaning |", "|---|---|---|"]
    for key, schema in keys.items():
        text = " ".join(schema["description"].split())
        if key in KEYS_WITH_HINTS:
            text += f". Give {hint_of(schema)}".replace("<", "\\<")
        rows.append(f"| `{key}` | {values(schema)} | {text} |")
    return "\n".join(rows)


def kind_section(kind: str) -> str:
    """Describe a kind. The keys that an earlier table explains are only named."""
    settings = kind_named(kind)
    schema, shared = schema_of(settings), schema_of(Experiment)["properties"]
    earlier = shared if kind == DEFAULT_KIND else schema_of(kind_named(DEFAULT_KIND))["properties"]
    own, borrowed, defaults = {}, [], []
    for key, setting in schema["properties"].items():
        if setting["description"] != earlier.get(key, {}).get("description"):
            own[key] = setting
        elif setting != earlier[key]:
            defaults.append(f"`{key}: {shown(setting['default'])}`")
        elif key not in shared:
            borrowed.append(f"`{key}`")
    text = [" ".join(schema["description"].split())]
    text += [f"It defaults to {' and '.join(defaults)}."] if defaults else []
    text += [f"It takes {', '.join(borrowed)} as {DEFAULT_KIND} does."] if borrowed else []
    parts = [f"### The kind {kind}", " ".join(text), table(own)]
    if settings.VARIABLE:
        parts.append(f"`vary` accepts {', '.join(f'`{key}`' for key in settings.VARIABLE)}.")
    if kind == "stretches":
        parts += ["An entry of `distances` has:", table(schema_of(StretchDistance)["properties"])]
    return "\n\n".join(parts)


def rewritten(manual: str) -> str:
    parts = [
        f"### {title}\n\n{table(schema_of(settings)['properties'])}"
        for title, settings in SECTIONS.items()
    ]
    parts += map(kind_section, sorted(KINDS, key=lambda kind: kind != DEFAULT_KIND))
    return f"{manual.partition(MARK)[0]}{MARK}\n" + "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    MANUAL.write_text(rewritten(MANUAL.read_text(encoding="utf-8")), encoding="utf-8")
