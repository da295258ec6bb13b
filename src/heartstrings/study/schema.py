"""The JSON Schema of settings, and the checking of a config's text against it.

Checking gives the text the types of its settings, and says in plain words what does not fit. The
flags and the manual read the schema too.
"""

import functools
import operator
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from heartstrings.analyses.kinds import kind_named
from heartstrings.core.errors import InputError
from heartstrings.core.notices import suggest
from heartstrings.core.paths import PACKAGE
from heartstrings.core.settings import Settings
from heartstrings.io.text.numbers import parse_number
from heartstrings.study.faults import Faults
from heartstrings.study.yaml_text import KeyPath

Schema = dict[str, Any]
FAULTY: Any = object()
"""The result of checking a value that has a fault."""

_BOOLEANS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_TYPE_WORDS = {
    "string": "text", "integer": "a whole number", "number": "a number", "array": "a list",
    "boolean": "true or false", "object": "keys and values", "null": "empty",
}  # fmt: skip
_LIMITS: dict[str, tuple[Callable[[Any, Any], object], str]] = {
    "enum": (lambda value, choices: value in choices, "one of {}"),
    "minimum": (operator.ge, "at least {}"),
    "maximum": (operator.le, "at most {}"),
    "exclusiveMinimum": (operator.gt, "above {}"),
    "exclusiveMaximum": (operator.lt, "below {}"),
    "pattern": (lambda text, pattern: re.search(pattern, text), "like {}"),
    "minLength": (lambda text, limit: len(text) >= limit, "at least {} letter"),
    "minItems": (lambda items, limit: len(items) >= limit, "a list of at least {}"),
    "maxItems": (lambda items, limit: len(items) <= limit, "a list of at most {}"),
    "uniqueItems": (lambda items, _: len(set(items)) == len(items), "a list without repeats"),
    "minProperties": (lambda entries, limit: len(entries) >= limit, "at least {} entry"),
}


@functools.cache
def schema_of(settings: type[Settings]) -> Schema:
    """Return the schema of a settings class, without references or keys that it does not offer."""
    whole = settings.model_json_schema()
    schema: Schema = _normalised(whole, whole.pop("$defs", {}))
    for key in settings.NOT_OFFERED:
        del schema["properties"][key]
    return schema


def experiment_schema(kind: str) -> Schema:
    """Return the schema of a kind of experiment, with the key `kind`."""
    schema = schema_of(kind_named(kind))
    return schema | {
        "properties": {"kind": {"type": "string", "enum": [kind]}} | schema["properties"]
    }


def options_of(schema: Schema) -> list[Schema]:
    """List the alternatives that a value may fit."""
    return [leaf for option in schema.get("anyOf", []) for leaf in options_of(option)] or [schema]


def choices_of(schema: Schema) -> list[str]:
    """List the values that a schema's alternatives enumerate."""
    return [choice for option in options_of(schema) for choice in option.get("enum", [])]


def hint_of(schema: Schema) -> str | None:
    """Return the words that say what to give, if the schema or an alternative has them."""
    return next((part["hint"] for part in (schema, *options_of(schema)) if "hint" in part), None)


def _normalised(part: Any, definitions: Schema) -> Any:
    """Inline the references, and use one spelling wherever JSON Schema has two."""
    if isinstance(part, list):
        return [_normalised(item, definitions) for item in part]
    if not isinstance(part, dict):
        return part
    schema = {key: _normalised(value, definitions) for key, value in part.items()}
    if reference := schema.pop("$ref", None):
        schema = _normalised(definitions[reference.rpartition("/")[2]], definitions) | schema
    if schema.get("type") == "integer" and "exclusiveMinimum" in schema:
        schema["minimum"] = schema.pop("exclusiveMinimum") + 1
    if "const" in schema:
        schema["enum"] = [schema.pop("const")]
    for pattern, values in schema.pop("patternProperties", {}).items():
        schema["propertyNames"] = schema.get("propertyNames", {}) | {"pattern": pattern}
        schema["additionalProperties"] = values
    return schema


# Checking a config


def checked(value: Any, schema: Schema, keys: KeyPath, faults: Faults) -> Any:
    """Return the typed value, or FAULTY. A faulty key is reported and dropped, so checks go on."""
    try:
        option, value = _matching_option(value, schema)
        if option.get("type") == "array":
            value = [checked(v, option["items"], (*keys, n), faults) for n, v in enumerate(value)]
            if FAULTY in value:
                return FAULTY
        _require_limits(value, option, schema)
        if option.get("type") == "object":
            return _checked_entries(value, option, keys, faults)
        return value
    except InputError as error:
        faults.add(keys, error)
        return FAULTY


def _checked_entries(entries: Any, schema: Schema, keys: KeyPath, faults: Faults) -> Any:
    known, others = schema.get("properties", {}), schema["additionalProperties"]
    typed = {}
    for written, value in entries.items():
        key = _plain(written) if _plain(written) in known.keys() - entries.keys() else str(written)
        if key not in known and others is False:
            faults.add((*keys, key), f"unknown key '{key}'. {suggest(key, known)}")
        elif key in known and value is None and {"type": "null"} not in options_of(known[key]):
            continue  # `title:` with nothing after it means the default
        elif checked(key, schema.get("propertyNames", {}), (*keys, key), faults) is not FAULTY:
            typed[key] = checked(
                value, known.get(key, {} if others is True else others), (*keys, key), faults
            )
    for key in schema.get("required", []):
        if key not in typed:
            raise InputError(f"'{key}' is a required property.")
        if typed[key] is FAULTY:
            return FAULTY
    valid = {key: value for key, value in typed.items() if value is not FAULTY}
    return valid if len(valid) >= schema.get("minProperties", 0) else FAULTY


def _matching_option(value: Any, schema: Schema) -> tuple[Schema, Any]:
    """Return the alternative that the value's shape and text fit, and the value in that type."""
    options = options_of(schema)
    by_type = {option["type"]: option for option in options if "type" in option}
    if not by_type:
        return options[0], value
    if value is None and list(by_type) == ["object"]:
        value = {}
    shape = {dict: "object", list: "array", tuple: "array", type(None): "null"}.get(type(value))
    if shape in by_type:
        return by_type[shape], value
    if not shape:
        for option in options:
            if (typed := _scalar(value, option)) is not FAULTY:
                return option, typed
        if "array" in by_type and by_type.keys() <= {"array", "object", "null"}:
            return by_type["array"], [value]
    if (choices := choices_of(schema)) and not hint_of(schema):
        raise InputError(f"{_shown(value)} is not a choice. {suggest(value, choices)}")
    raise _mismatch(value, schema, " or ".join(_TYPE_WORDS[name] for name in by_type))


def _scalar(value: object, option: Schema) -> Any:
    """Convert a single value to the alternative's type, or return FAULTY."""
    text, wanted = str(value).strip(), option["type"]
    if wanted == "boolean":
        return _BOOLEANS.get(text.lower(), FAULTY)
    if "enum" in option:
        return next((choice for choice in option["enum"] if _plain(choice) == _plain(text)), FAULTY)
    if wanted in ("integer", "number"):
        number = parse_number(text)
        # 1,000 is a thousand or one, depending on who wrote it.
        if number is None or re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
            return FAULTY
        if number.is_integer():
            return int(text) if text.isdecimal() else int(number)
        return number if wanted == "number" else FAULTY
    if wanted == "string" and "format" in option:
        return _located(text, getattr(value, "folder", Path()), option["format"] == "file")
    if wanted == "string":
        return text
    return None if wanted == "null" and text.lower() == "none" else FAULTY


def _located(written: str, folder: Path, must_exist: bool) -> str:
    """Resolve a path from the config's folder, or else the working one or the published tables."""
    if not written or "://" in written:
        return written
    path = Path(written.replace("\\", "/")).expanduser()
    candidates = [folder / path, path]
    if must_exist:
        candidates.append(
            PACKAGE / "papers" / "published" / written.removeprefix("workflow/published/")
        )
    chosen = next((file for file in candidates if file.exists()), candidates[0]).absolute()
    if must_exist and not chosen.is_file():
        raise InputError(f"{chosen}: no such file. Check the path.")
    return str(chosen)


def _require_limits(value: Any, option: Schema, schema: Schema) -> None:
    for name, (is_met, words) in _LIMITS.items():
        if name in option and not is_met(value, option[name]):
            raise _mismatch(value, schema, words.format(option[name]))


def _mismatch(value: object, schema: Schema, wanted: str) -> InputError:
    hint = hint_of(schema)
    cure = f"Give {hint}." if hint else f"It must be {wanted}."
    return InputError(f"{_shown(value)} is not valid. {cure}")


def _shown(value: object) -> str:
    return "an empty value" if value is None else f"'{str(value)[:60]}'"


def _plain(word: object) -> str:
    """Return a key or choice in lower case, with underscores for spaces and hyphens."""
    return re.sub(r"[ -]", "_", str(word).lower())
