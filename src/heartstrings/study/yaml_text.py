"""A config file as nested text, with the line of every key.

YAML's own typing would turn the id 007 into 7, the time 22:00 into 1320 and the group `no` into
false. So every value stays text here, and its setting's type decides later what is a number.
"""

from pathlib import Path
from typing import Any

import yaml

from heartstrings.core import limits
from heartstrings.core.errors import file_error
from heartstrings.io.text.decoding import decode, read_bytes, tidy

KeyPath = tuple[str | int, ...]
_MAX_VALUES, _MAX_DEPTH = 500_000, 20
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


class _ConfigText(str):
    """A value that knows its config's folder, to which it is relative if it is a path."""

    folder: Path


def load_yaml(path: Path) -> tuple[dict[str, Any], dict[KeyPath, str]]:
    """Read a config as nested text. Also return the file and line of each key."""
    text = decode(read_bytes(path, limits.CONFIG_BYTES), path, warn=True)
    text = text.replace("\u00a0", " ").replace("\t", "    ")
    try:
        _refuse_deep_nesting(text, path)
        root = yaml.compose(text, _LOADER)
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        problem = (
            f"is not valid YAML ({getattr(error, 'problem', None) or 'a control character'}). "
            "Check the indentation, and put single quotes around a value with : # [ ] or \\."
        )
        raise file_error(path, problem, mark and mark.line + 1) from None
    places: dict[KeyPath, str] = {}

    def convert(node: yaml.Node, keys: KeyPath) -> Any:
        line = node.start_mark.line + 1
        places.setdefault(keys, f"{path}, line {line}")
        if len(places) > _MAX_VALUES or len(keys) > _MAX_DEPTH:
            raise file_error(path, "its aliases repeat without end. Write the values out.", line)
        if isinstance(node, yaml.ScalarNode):
            written = _ConfigText(_unquoted(node.value))
            written.folder = path.parent
            return None if node.tag.endswith(":null") else written
        if isinstance(node, yaml.SequenceNode):
            return [convert(item, (*keys, index)) for index, item in enumerate(node.value)]
        merged: dict[str, Any] = {}
        entries: dict[str, Any] = {}
        for key_node, value in node.value:
            key, line = tidy(str(key_node.value)), key_node.start_mark.line + 1
            if key in entries or not isinstance(key_node, yaml.ScalarNode):
                raise file_error(
                    path, f"the key '{key[:40]}' is given twice, or is not a name. Keep one.", line
                )
            places[*keys, key] = f"{path}, line {line}"
            content = convert(value, (*keys, key))
            if key == "<<" and isinstance(content, dict):
                merged |= content
            else:
                entries[key] = content
        return merged | entries

    content = None if root is None else convert(root, ())
    if not isinstance(content, dict):
        raise file_error(
            path, "must hold keys and values, such as `datasets:`. See config/README.md.", 1
        )
    return content, places


def _unquoted(value: str) -> str:
    """Strip the curly quotes of word processors, which YAML takes as part of the value."""
    return value[1:-1] if len(value) > 1 and value[0] + value[-1] in ("“”", "‘’") else value  # noqa: RUF001


def _refuse_deep_nesting(text: str, path: Path) -> None:
    depth = 0
    for event in yaml.parse(text, _LOADER):
        depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(
            event, yaml.CollectionEndEvent
        )
        if depth > _MAX_DEPTH:
            raise file_error(path, "is nested too deeply to be a config. Check its brackets.")
