"""The JSON Schema of settings. Checking, the flags and the manual all read it."""

import functools
from typing import Any

from heartstrings.experiments.kinds import kind_named
from heartstrings.settings import Settings

Schema = dict[str, Any]


@functools.cache
def schema_of(settings: type[Settings]) -> Schema:
    whole = settings.model_json_schema()
    schema: Schema = _written_out(whole, whole.pop("$defs", {}))
    for key in settings.NOT_OFFERED:
        del schema["properties"][key]
    return schema


def experiment_schema(kind: str) -> Schema:
    schema = schema_of(kind_named(kind))
    return schema | {
        "properties": {"kind": {"type": "string", "enum": [kind]}} | schema["properties"]
    }


def options_of(schema: Schema) -> list[Schema]:
    """The alternatives that a value may fit."""
    return [own for option in schema.get("anyOf", []) for own in options_of(option)] or [schema]


def choices_of(schema: Schema) -> list[str]:
    return [choice for option in options_of(schema) for choice in option.get("enum", [])]


def hint_of(schema: Schema) -> str | None:
    return next((own["hint"] for own in (schema, *options_of(schema)) if "hint" in own), None)


def _written_out(part: Any, definitions: Schema) -> Any:
    """Without references, and with one spelling for each thing that JSON Schema has two for."""
    if isinstance(part, list):
        return [_written_out(item, definitions) for item in part]
    if not isinstance(part, dict):
        return part
    schema = {key: _written_out(value, definitions) for key, value in part.items()}
    if reference := schema.pop("$ref", None):
        schema = _written_out(definitions[reference.rpartition("/")[2]], definitions) | schema
    if schema.get("type") == "integer" and "exclusiveMinimum" in schema:
        schema["minimum"] = schema.pop("exclusiveMinimum") + 1
    if "const" in schema:
        schema["enum"] = [schema.pop("const")]
    for pattern, values in schema.pop("patternProperties", {}).items():
        schema["propertyNames"] = schema.get("propertyNames", {}) | {"pattern": pattern}
        schema["additionalProperties"] = values
    return schema
