"""The kinds of experiment: each has a file of settings and outputs in workflow/schemas/kinds."""

import functools
from typing import Any

import yaml

from heartstrings.installation import WORKFLOW_ROOT

SCHEMAS = WORKFLOW_ROOT / "workflow" / "schemas"
LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


@functools.cache
def kinds() -> dict[str, dict[str, Any]]:
    files = sorted((SCHEMAS / "kinds").glob("*.yaml"))
    return {file.stem: yaml.load(file.read_bytes(), LOADER) for file in files}


@functools.cache
def config_schema() -> dict[str, Any]:
    schema: dict[str, Any] = yaml.load((SCHEMAS / "config.schema.yaml").read_bytes(), LOADER)
    return schema


def experiment_schema(kind: str) -> dict[str, Any]:
    """The settings of every experiment, with those of this kind on top."""
    shared = config_schema()["$defs"]
    properties = dict(shared["experiment"]["properties"])
    for part in kinds()[kind].get("uses", []):
        properties |= shared[part]["properties"]
    for name, setting in kinds()[kind].get("settings", {}).items():
        properties[name] = properties.get(name, {}) | setting
    return {"type": "object", "properties": properties, "additionalProperties": False}


def defaults(schema: dict[str, Any]) -> dict[str, Any]:
    return {name: setting.get("default") for name, setting in schema["properties"].items()}


def default_settings(kind: str) -> dict[str, Any]:
    return defaults(experiment_schema(kind)) | {"kind": kind}
