"""What the warm parent loads, in the order in which a run's jobs come to need it."""

from collections.abc import Callable
from functools import partial
from importlib import import_module

from heartstrings.fingerprints import code_fingerprint
from heartstrings.numba_internals import start_compiler


def preloading_steps() -> list[Callable[[], object]]:
    """No kernel is called here: if it had to be compiled, every job would wait for that."""
    return [
        *_imports("workflow.scripts", "pipeline.batches"),
        _build_settings,
        _prepare_kinds,
        partial(code_fingerprint, "**/*.py"),  # every job's key rests on some of them
        start_compiler,
        *_imports("segment.artefact_kernel", "pipeline.plan"),
        _build_settings,
        *_imports("distances.lz.counts"),
        partial(import_module, "pandas"),
        *_imports("pipeline.stages", "experiments.overview.analysis"),
        *_imports(*(f"experiments.compare.{stage}" for stage in ("matrix", "classify", "tree"))),
        *_imports("pipeline.render", "experiments.compare.figures", "experiments.overview.figures"),
        _start_matplotlib,
        *_imports("pipeline.publish", "pipeline.scorecard", "report.report"),
    ]


def _imports(*modules: str) -> list[Callable[[], object]]:
    return [partial(import_module, f"heartstrings.{module}") for module in modules]


def _build_settings() -> None:
    from heartstrings.settings import Settings

    waiting = [Settings]
    for model in waiting:
        waiting += model.__subclasses__()
        model.model_rebuild(raise_errors=False)


def _prepare_kinds() -> None:
    from heartstrings.config.schema import experiment_schema, schema_of
    from heartstrings.config.study import Config
    from heartstrings.experiments.outputs import roles_of

    schema_of(Config)
    for kind in ("compare", "overview"):
        experiment_schema(kind)
        roles_of(kind)


def _start_matplotlib() -> None:
    for backend in ("agg", "svg"):
        import_module(f"matplotlib.backends.backend_{backend}")
