"""The kinds of experiment. Each is a folder here, whose settings.py has its `Experiment`."""

import importlib
from dataclasses import replace
from pathlib import Path
from types import ModuleType
from typing import Annotated

from pydantic import BeforeValidator, SerializeAsAny

from heartstrings.analyses.cohort import Cohort, Results
from heartstrings.analyses.experiment import Experiment, Stage
from heartstrings.core.errors import InputError
from heartstrings.core.notices import suggest

DEFAULT_KIND = "compare"
KINDS = sorted(file.parent.name for file in Path(__file__).parent.glob("*/settings.py"))


def module_of(kind: str, name: str) -> ModuleType:
    """Import a kind's module, such as `settings`. Raise an InputError for an unknown kind."""
    if kind not in KINDS:
        raise InputError(f"'{kind}' is not a kind of experiment. {suggest(kind, KINDS)}")
    return importlib.import_module(f"heartstrings.analyses.{kind}.{name}")


def kind_named(kind: str) -> type[Experiment]:
    """Return the class that holds a kind's settings."""
    module = module_of(kind, "settings")
    classes = (value for value in vars(module).values() if isinstance(value, type))
    return next(c for c in classes if issubclass(c, Experiment) and c.__module__ == module.__name__)


def _as_its_kind(stored: object) -> object:
    if isinstance(stored, dict):
        return kind_named(stored.pop("kind"))(**stored)
    return stored


AnyExperiment = Annotated[SerializeAsAny[Experiment], BeforeValidator(_as_its_kind)]
"""An experiment that keeps its kind's class on the way through JSON."""


def run_stages(cohort: Cohort[Experiment], *stages: Stage) -> Results:
    """Run stages of a cohort's experiment in memory. Each is given the arrays of those before."""
    results: Results = {}
    for stage in stages:
        cohort = replace(cohort, arrays=results.get("arrays", cohort.arrays))
        results |= module_of(cohort.experiment.kind, stage).run(cohort)
    return results
