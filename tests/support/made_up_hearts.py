"""Small made-up cohorts, and a kind of experiment run from its members to its figures."""

import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from heartstrings.analyses.cohort import Cohort
from heartstrings.analyses.groups import Member
from heartstrings.analyses.kinds import kind_named, module_of
from heartstrings.core.records import Recording
from heartstrings.plotting.style import styled
from heartstrings.preprocess.cache import Cache
from heartstrings.study.results import FinishedTables
from heartstrings.workflow.stages import store_analysis

SEGMENTS = {"full": {}, "early": {"hours": 0.05}, "late": {"offset_hours": 0.05}}
_SCRATCH = tempfile.TemporaryDirectory()
CACHE = Cache(Path(_SCRATCH.name))


def recording(name, ms, clock_start=None):
    ticks = np.round(ms).astype(np.int64)
    true = np.ones(len(ticks), np.bool_)
    follows = np.arange(len(ticks)) > 0
    return Recording(name, ticks, np.cumsum(ticks), true, follows, 1000.0, 1000.0, clock_start)


def member(name, ms, group="all", clock_start=None, **facts):
    facts = {key: str(value) for key, value in facts.items()}
    return Member(replace(CACHE.add(recording(name, ms, clock_start)), metadata=facts), name, group)


def heartbeat(age, seed, beats=600):
    """A slow drift, with breathing and noise that fade with age."""
    rng = np.random.default_rng(seed)
    drift = np.convolve(rng.normal(size=beats + 29), np.ones(30), "valid") * 4
    quick = np.sin(np.arange(beats) * 1.3 + rng.uniform(0, 6)) + 0.5 * rng.normal(size=beats)
    return 850 + drift + (95 - age) * 0.7 * quick


def young_and_old(size=4, beats=600):
    return [
        member(f"{group}{n}", heartbeat(age + 2 * n, age + n, beats), group, age=age + 2 * n)
        for group, age in (("young", 22), ("old", 70))
        for n in range(size)
    ]


def made_up_cohort(kind, members, threads=1, **settings):
    experiment = kind_named(kind)(name=kind, folder=kind, segments=SEGMENTS, **settings)
    cohort = Cohort(experiment, members, CACHE, threads)
    lengths = [list(map(variant.length, members)) for variant in cohort.variants().values()]
    return replace(cohort, experiment=experiment.resolved(members, lengths))


def run(cohort):
    return module_of(cohort.experiment.kind, "analysis").run(cohort)


def finish(cohort, folder):
    """Write the tables, read them back and draw every figure from them."""
    experiment = cohort.experiment.replace(label="simulated")
    cache = Cache(folder, read_only_folders=[CACHE.folder])
    stored = store_analysis(Cohort(experiment, cohort.members, cache), cache.folder)
    tables = FinishedTables(experiment.all_outputs(), stored)
    for output in experiment.wanted_outputs():
        if output.declared.type == "figure":
            with styled():
                draw = getattr(module_of(experiment.kind, output.declared.module), output.role)
                figure = draw(tables, experiment)
                figure.set_layout_engine(None)
                figure.draw_without_rendering()
                labels = [label for axes in figure.axes for label in axes.get_yticklabels()]
                assert not any("$" in label.get_text() for label in labels)
    return tables
