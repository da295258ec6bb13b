"""One statement of the Methods: a code with its facts, which methods.yaml puts into words."""

import functools
from collections.abc import Collection
from typing import Any, NamedTuple

import jinja2

from heartstrings.report.wording import (
    count_of,
    counts_by_group,
    duration_text,
    joined,
    number_text,
    quoted,
    texts,
)


class Statement(NamedTuple):
    """A statement's code, as in "beats.clean", and every value that its sentence holds."""

    code: str
    fields: dict[str, Any]

    @property
    def text(self) -> str:
        return _template(self.code).render(self.fields)


def state(code: str, **fields: object) -> Statement:
    """Return the statement of this code."""
    return Statement(code, fields)


def choice(topic: str, name: str, **fields: object) -> Statement:
    """Return the statement on a setting's value. One that has no sentence is called by its name."""
    if name in texts("methods")[topic]:
        return Statement(f"{topic}.{name}", fields)
    return state("other.setting", topic=topic, name=name)


def _span(values: Collection[float]) -> str:
    low, high = (f"{end:,.7g}" for end in (min(values), max(values)))
    return low if low == high else f"{low} to {high}"


ENVIRONMENT = jinja2.Environment(undefined=jinja2.StrictUndefined)
ENVIRONMENT.filters |= {
    "of": count_of,
    "joined": joined,
    "quoted": quoted,
    "number": number_text,
    "exact": lambda value: f"{value:,.10g}",
    "span": _span,
    "hours": duration_text,
    "by_group": counts_by_group,
}


@functools.cache
def _template(code: str) -> jinja2.Template:
    topic, name = code.split(".")
    return ENVIRONMENT.from_string(texts("methods")[topic][name])
