"""Warnings as data: a code and fields, which are put into words only when they are shown.

The sentence for each code is in the nearest notices.yaml. Code that sorts, merges or filters
notices looks at their codes and fields, never at their text.
"""

import contextlib
import difflib
import functools
import inspect
import json
import string
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from heartstrings.core.paths import PACKAGE

ERROR_CODE = "error"
"""The code of an error that has no code of its own."""
_MIN_MERGED = 4
_PYTHON_NAMES = {"group_by": "groups"}
_PYTHON_CONSTANTS = {"null": "None", "true": "True", "false": "False"}

_collector: ContextVar[list["Notice"] | None] = ContextVar("collector", default=None)
_is_for_python: ContextVar[bool] = ContextVar("is_for_python", default=False)


@dataclass(frozen=True)
class Notice:
    """A warning, or one problem of an error. `str` puts it into words."""

    code: str
    fields: dict[str, Any] = field(default_factory=dict)
    """JSON values for the text. `problem` is an error's sentence, and `record` a record's id."""
    file: str = ""
    line: int = 0
    sheet_row: str = ""
    """The sample sheet and line that name the file, if one does."""
    experiment: str = ""
    similar: list[str] = field(default_factory=list)
    """The further files or records that it applies to, once notices have been merged."""

    @property
    def place(self) -> str:
        """The sheet's row, the file and the line, as far as they are known."""
        file = f"{self.file}, line {self.line}" if self.line else self.file
        return ": ".join(filter(None, [self.sheet_row, file]))

    @property
    def text(self) -> str:
        """The message without the experiment's name."""
        if "problem" in self.fields:
            text = str(self.fields["problem"])
        else:
            text = _Formatter().format(sentences()[self.code], **self.fields)
        if self.similar:
            text += f" The same goes for {len(self.similar):,} more: {listing(self.similar)}."
        return f"{self.place}: {text}" if self.place else text

    def __str__(self) -> str:
        return f"Experiment '{self.experiment}': {self.text}" if self.experiment else self.text

    def __hash__(self) -> int:
        return hash((self.code, self.place, self.experiment, json.dumps(self.fields)))

    def with_paths(self, change: Callable[[str], str]) -> "Notice":
        """Return a copy in which `change` has been applied to every text that may have a path."""
        return replace(
            self,
            fields={k: change(v) if isinstance(v, str) else v for k, v in self.fields.items()},
            file=change(self.file),
            sheet_row=change(self.sheet_row),
            similar=list(map(change, self.similar)),
        )


class NoticeWarning(UserWarning):
    """A notice as a Python warning, with its `code` and `fields`."""

    code: str
    fields: dict[str, Any]


def notice(code: str, file: Path | str = "", line: int | None = None, **fields: object) -> Notice:
    """Make a notice. NumPy's values and any iterable are stored as plain JSON values."""
    return Notice(
        code, json.loads(json.dumps(fields, default=_json_value)), str(file), int(line or 0)
    )


def _json_value(value: Any) -> object:
    if hasattr(value, "tolist"):
        return value.tolist()
    return list(value) if isinstance(value, Iterable) else str(value)


def warn(code: str, file: Path | str = "", line: int | None = None, **fields: object) -> None:
    """Make a notice and emit it."""
    emit([notice(code, file, line, **fields)])


def emit(notices: Iterable[Notice]) -> None:
    """Add notices to the innermost `collected_notices`, or else issue them as Python warnings."""
    for emitted in notices:
        if (collected := _collector.get()) is not None:
            collected.append(emitted)
        else:
            warning = NoticeWarning(str(emitted))
            warning.code, warning.fields = emitted.code, emitted.fields
            warnings.warn(warning, stacklevel=_depth_of_caller())


def _depth_of_caller() -> int:
    """Count the frames up to the first outside the package, whose line a warning should name."""
    depth, frame = 0, inspect.currentframe()
    while frame and Path(frame.f_code.co_filename).resolve().is_relative_to(PACKAGE):
        depth, frame = depth + 1, frame.f_back
    return depth


@contextlib.contextmanager
def collected_notices() -> Iterator[list[Notice]]:
    """Collect the notices of a block, each once. Other libraries' warnings pass untouched."""
    notices: list[Notice] = []
    token = _collector.set(notices)
    try:
        yield notices
    finally:
        _collector.reset(token)
        notices[:] = dict.fromkeys(notices)


def merge_similar(notices: Iterable[Notice]) -> list[Notice]:
    """Replace many notices of one code by the first, which then names the others.

    >>> errors = (notice("error", f"{name}.txt", problem="is empty.") for name in "abcd")
    >>> print(*merge_similar(errors))
    a.txt: is empty. The same goes for 3 more: b.txt, c.txt, d.txt.
    """
    by_kind = defaultdict(list)
    for candidate in dict.fromkeys(notices):
        has_code = candidate.code != ERROR_CODE
        by_kind[candidate.code if has_code else candidate.fields["problem"]].append(candidate)
    merged = []
    for similar in by_kind.values():
        if len(similar) < _MIN_MERGED:
            merged += similar
        else:
            merged.append(replace(similar[0], similar=_distinct_names(similar)[1:]))
    return merged


def _distinct_names(notices: list[Notice]) -> list[str]:
    """Name the notices by whichever distinguishes them best: the file, the record or the line."""
    files = [similar.file for similar in notices]
    records = [f"'{similar.fields.get('record', '')}'" for similar in notices]
    places = [similar.place for similar in notices]
    return max((files, records, places), key=lambda names: len(set(names)))


def font_notices(characters: Iterable[str]) -> list[Notice]:
    """Return the one notice for characters that no font has, if there are any."""
    pairs = [(character, ord(character)) for character in sorted(set(characters))]
    return [notice("characters_without_font", characters=pairs)] if pairs else []


# Putting notices into words


@contextlib.contextmanager
def python_syntax() -> Iterator[None]:
    """Make messages write settings as keyword arguments, within this block."""
    token = _is_for_python.set(True)
    try:
        yield
    finally:
        _is_for_python.reset(token)


def setting(name: str, value: object = "", *, has_flag: bool = True) -> str:
    """Write a setting for a message, in the syntax of the front end that is running.

    >>> setting("length", "shortest"), setting("tree", "false", has_flag=False)
    ('`length: shortest` (--length shortest)', '`tree: false`')
    >>> with python_syntax():
    ...     setting("length", "shortest"), setting("grid", 128), setting("unit")
    ('length="shortest"', 'grid=128', '`unit`')
    """
    text = str(value)
    if _is_for_python.get():
        name = _PYTHON_NAMES.get(name, name)
        literal = text if text.replace(".", "").isdecimal() else f'"{text}"'
        return f"{name}={_PYTHON_CONSTANTS.get(text, literal)}" if text else f"`{name}`"
    key, flag = f"`{name}: {text}`" if text else f"`{name}`", f"--{name.replace('_', '-')} {text}"
    flag = flag.removesuffix(" true")  # a switch takes no value
    return f"{key} ({flag.strip()})" if has_flag else key


def listing(names: Iterable[object], most: int = 8) -> str:
    """Join names with commas, and count those past the first `most`."""
    words = [str(name) for name in names]
    more = f" and {len(words) - most} more" if len(words) > most else ""
    return ", ".join(words[:most]) + more


def suggest(word: object, choices: Iterable[object]) -> str:
    """Write a sentence that offers the nearest valid word, or else lists the valid ones."""
    names = [str(choice) for choice in choices]
    by_lower = {name.lower(): name for name in names}
    if close := difflib.get_close_matches(str(word).lower(), by_lower, n=1):
        return f"Did you mean '{by_lower[close[0]]}'?"
    return f"Choose from: {listing(names, 20)}." if names else "There are none to choose from."


@functools.cache
def sentences() -> dict[str, str]:
    """Read the message template of every code from the packages' notices.yaml files."""
    import yaml  # imported late, since most commands show no warning

    files = sorted(PACKAGE.rglob("notices.yaml"))
    return {code: text for f in files for code, text in yaml.safe_load(f.read_bytes()).items()}


class _Formatter(string.Formatter):
    """`str.format` with additions for the templates.

    - `{flag.grid}` and `{flag.grid:128}` write a setting that has a flag, and `{key.tree:false}`
      one that has none. `{name!f}` writes the setting that a field names.
    - A list or dict is written by `listing`. `{records:20}` shows up to 20 items, and
      `{shares:%s (%.0f %%)}` gives the format of each.
    - `{variant:?with {variant}, }` is omitted if the field is empty or false.
    - `{count:#row}` writes "1 row" or "2 rows".
    """

    def convert_field(self, value: Any, conversion: str | None) -> Any:
        return setting(value) if conversion == "f" else super().convert_field(value, conversion)

    def get_field(self, field_name: str, args: Any, kwargs: Any) -> Any:
        kind, _, name = field_name.partition(".")
        if name:
            return functools.partial(setting, name, has_flag=kind == "flag"), kind
        return kwargs[kind], kind

    def format_field(self, value: Any, format_spec: str) -> str:
        if callable(value):
            return str(value(format_spec))
        if format_spec.startswith("?"):
            return format_spec[1:] if value else ""
        if format_spec.startswith("#"):
            return f"{value:,} {format_spec[1:]}{'s' * (value != 1)}"
        if not isinstance(value, list | dict):
            return format(value, format_spec)
        layout = format_spec.lstrip(string.digits)
        items = value.items() if isinstance(value, dict) else value
        rows = (tuple(item) if isinstance(item, list) else item for item in items)
        texts = ((layout.strip() or "%s") % row for row in rows)
        return listing(texts, int(format_spec.removesuffix(layout) or 8))
