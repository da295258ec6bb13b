"""Giving a config's text the types of its schema, and saying in plain words what does not fit."""

import re
from typing import Any

from jsonschema import Draft202012Validator, ValidationError

from heartstrings.config.faults import Faults
from heartstrings.config.yaml_text import KeyPath
from heartstrings.errors import suggest
from heartstrings.experiments.kinds import config_schema
from heartstrings.read.text.numbers import loose_number

Schema = dict[str, Any]
_TRUTH = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_WORDS = {
    "string": "text", "integer": "a whole number", "number": "a number", "array": "a list",
    "boolean": "true or false", "object": "keys and values", "null": "empty",
}  # fmt: skip
_BOUNDS = {
    "minimum": "at least {}", "maximum": "at most {}", "exclusiveMinimum": "above {}",
    "minItems": "a list of at least {}", "maxItems": "a list of at most {}",
    "minProperties": "at least {} entry",
}  # fmt: skip


def checked(content: Any, schema: Schema, keys: KeyPath, faults: Faults) -> Any:
    """The typed content. What is at fault is reported and left out, so that checks can go on."""
    holder = {"": _typed(content, schema)}
    validator = Draft202012Validator(schema | {"$defs": config_schema()["$defs"]})
    doomed: list[KeyPath] = []
    for error in validator.iter_errors(holder[""]):
        path = tuple(error.absolute_path)
        if error.validator == "additionalProperties":
            known = _resolved(error.schema)["properties"]
            for key in (key for key in error.instance if key not in known):
                faults.add((*keys, *path, key), f"unknown key '{key}'. {suggest(key, known)}")
                doomed.append((*path, key))
        else:
            path = (*path, error.instance) if "propertyNames" in error.schema_path else path
            faults.add((*keys, *path), _explain(error))
            doomed.append(path)
    for path in doomed:
        _remove(holder, ("", *path))
    return holder.get("")


def _remove(content: Any, path: KeyPath) -> None:
    """A faulty item takes its whole list with it."""
    child = content.get(path[0])
    if len(path) > 1 and isinstance(child, dict):
        _remove(child, path[1:])
    else:
        content.pop(path[0], None)


def _explain(error: ValidationError) -> str:
    shown = "an empty value" if error.instance is None else f"'{str(error.instance)[:60]}'"
    schema, wanted = _resolved(error.schema), error.validator_value
    if "hint" in schema:
        return f"{shown} does not fit. Give {schema['hint']}."
    if error.validator == "enum":
        return f"{shown} is not a choice. {suggest(error.instance, filter(None, schema['enum']))}"
    if error.validator == "type":
        return f"{shown} does not fit. It must be {' or '.join(_WORDS[t] for t in _types(schema))}."
    if error.validator in _BOUNDS:
        return f"{shown} does not fit. It must be {_BOUNDS[str(error.validator)].format(wanted)}."
    return f"{error.message}."


def _resolved(schema: Any) -> Schema:
    if not isinstance(schema, dict):
        return {}
    target = config_schema()["$defs"][schema["$ref"].rpartition("/")[2]] if "$ref" in schema else {}
    return dict(target | schema)


def _types(schema: Schema) -> list[str]:
    stated = schema.get("type", [])
    types = [stated] if isinstance(stated, str) else list(stated)
    for option in map(_resolved, schema.get("anyOf", [])):
        types += _types(option) + ["boolean"] * isinstance(option.get("const"), bool)
    return types


def _may_be_empty(schema: Schema) -> bool:
    schema = _resolved(schema)
    return "null" in _types(schema) or None in schema.get("enum", [])


def _typed(value: Any, schema: Any) -> Any:
    schema = _resolved(schema)
    types = _types(schema)
    if isinstance(value, dict):
        known, typed = schema.get("properties", {}), {}
        for key, item in value.items():
            plain = re.sub(r"[ -]", "_", str(key).lower())
            key = plain if plain in known and plain not in value else str(key)
            if item is None and key in known and not _may_be_empty(known[key]):
                continue  # `title:` with nothing after it means the default
            typed[key] = _typed(item, known.get(key, schema.get("additionalProperties")))
        return typed
    if isinstance(value, list):
        return [_typed(item, schema.get("items")) for item in value]
    if value is None:
        return {} if types == ["object"] else None
    text = str(value).strip()
    if "boolean" in types and text.lower() in _TRUTH:
        return _TRUTH[text.lower()]
    number = loose_number(text) if {"integer", "number"} & set(types) else None
    # 1,000 is a thousand or one, depending on who wrote it.
    if number is not None and abs(number) < 1e300 and not re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
        return int(text) if text.isdecimal() else int(number) if number.is_integer() else number
    for choice in schema.get("enum", []):
        if str(choice).lower().replace("-", "_") == re.sub(r"[ -]", "_", text.lower()):
            return choice
    if text.lower() == "none" and "null" in types and "string" not in types:
        return None
    if "array" in types and "string" not in types and "anyOf" not in schema:
        return [_typed(value, schema.get("items"))]
    return text if types else value
