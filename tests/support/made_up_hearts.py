"""Small made-up cohorts, and a kind of experiment run from its samples to its figures."""

import importlib

import numpy as np

from heartstrings.experiments.context import Context, Sample
from heartstrings.experiments.experiment import Experiment
from heartstrings.experiments.kinds import default_settings
from heartstrings.records import Recording
from heartstrings.render.style import styled
from heartstrings.tables import read_table, table_text

SEGMENTS = {"full": {}, "early": {"hours": 0.05}, "late": {"offset_hours": 0.05}}


def recording(name, ms, clock_start=None):
    ticks = np.round(ms).astype(np.int64)
    true = np.ones(len(ticks), np.bool_)
    follows = np.arange(len(ticks)) > 0
    return Recording(name, ticks, np.cumsum(ticks), true, follows, 1000.0, 1000.0, clock_start)


def sample(name, ms, group="all", subject=None, **facts):
    facts = {key: str(value) for key, value in facts.items()}
    return Sample(name, group, subject or name, "made up", recording(name, ms), facts)


def heartbeat(age, seed, beats=600):
    """A slow drift, with breathing and noise that fade with age."""
    rng = np.random.default_rng(seed)
    drift = np.convolve(rng.normal(size=beats + 29), np.ones(30), "valid") * 4
    quick = np.sin(np.arange(beats) * 1.3 + rng.uniform(0, 6)) + 0.5 * rng.normal(size=beats)
    return 850 + drift + (95 - age) * 0.7 * quick


def cohort(size=4, beats=600):
    return [
        sample(f"{group}{n}", heartbeat(age + 2 * n, age + n, beats), group, age=age + 2 * n)
        for group, age in (("young", 22), ("old", 70))
        for n in range(size)
    ]


def context(kind, samples, threads=1, **settings):
    shared = {"seed": 1, "label": "", "folder": kind, "segments": SEGMENTS}
    return Context(Experiment(kind, default_settings(kind) | shared | settings), samples, threads)


def run(context):
    return importlib.import_module(
        f"heartstrings.experiments.{context.experiment.kind}.analysis"
    ).run(context)


def finish(experiment, results, folder):
    """Write the tables, read them back and draw every figure from them."""
    tables = {}
    for output in experiment.outputs():
        if not output.is_rendered:
            path = folder / f"{output.role}.tsv"
            path.write_text(table_text(results[output.role], "simulated"), encoding="utf-8")
            tables[output.role] = read_table(path)
    figures = importlib.import_module(f"heartstrings.experiments.{experiment.kind}.figures").FIGURES
    for output in experiment.outputs():
        if output.is_rendered:
            with styled():
                figure = figures[output.role](tables, experiment)
                figure.set_layout_engine(None)
                figure.draw_without_rendering()
                labels = [label for axes in figure.axes for label in axes.get_yticklabels()]
                assert not any("$" in label.get_text() for label in labels)
    return tables


def verdicts(paper, experiment, tables):
    claims = importlib.import_module(f"heartstrings.papers.{paper}").CLAIMS
    return {c.claim: c.judge(tables).verdict for c in claims if c.experiment == experiment}
