"""An experiment's distances, gathered from the store, and the measures of each sample."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from heartstrings.arrays import Array, Floats
from heartstrings.classify.folds import Scheme
from heartstrings.classify.validation import Validation
from heartstrings.distances.lz.counts import complexities, normalised_complexity
from heartstrings.distances.metrics import Metric
from heartstrings.distances.store import measure_once
from heartstrings.experiments.context import Context, Sample
from heartstrings.measure.hrv import hrv_measures
from heartstrings.records import Recording


class Gathered(NamedTuple):
    distances: Floats
    """With a zero diagonal."""
    to_self: Floats
    complexity: Floats | None


def metric_of(context: Context) -> Metric:
    return Metric(context.experiment["metric"], context.experiment.settings.get("band"))


def encoded(context: Context, sample: Sample) -> Array:
    recipe = context.recipe(sample)
    return recipe.encode(recipe.select(sample.record))


def gather(context: Context) -> Gathered:
    """The block jobs have measured these pairs. Any that are lost are measured again here."""
    metric = metric_of(context)
    loaders = [partial(encoded, context, sample) for sample in context.samples]
    wanted = np.ones((len(loaders), len(loaders)), np.bool_)
    measured, _ = measure_once(context.store, metric, loaders, wanted, context.threads)
    distances = metric.finish(measured)
    to_self = distances.diagonal().copy()
    np.fill_diagonal(distances, 0)
    return Gathered(distances, to_self, measured.single if metric.family == "lz" else None)


def sample_table(context: Context, gathered: Gathered) -> pd.DataFrame:
    rows = []
    for place, sample in enumerate(context.samples):
        recipe = replace(context.recipe(sample), metric="lz")
        selected = recipe.select(sample.record)
        string = recipe.encode(selected)
        count = int(
            complexities([string])[0] if gathered.complexity is None else gathered.complexity[place]
        )
        rows.append(
            {
                "record": sample.id,
                "label": display_name(sample),
                "group": sample.group,
                "symbols": len(string),
                "complexity": count,
                "normalised_complexity": normalised_complexity(
                    count, len(string), recipe.letters(selected)
                ),
                **(hrv_measures(selected) if isinstance(selected, Recording) else {}),
            }
        )
    return pd.DataFrame(rows)


def display_name(sample: Sample) -> str:
    """For a sequence without a `name`, the first two words of its title are usually the species."""
    name = sample.facts.get("name") or " ".join(sample.facts.get("description", "").split()[:2])
    return f"{name.rstrip(',')} ({sample.id})" if name else sample.id


def validation_of(context: Context) -> Validation:
    experiment = context.experiment
    fixed = tuple(place for place, sample in enumerate(context.samples) if sample.is_reference)
    sizes = {key: experiment[key] for key in ("references", "repeats", "folds")}
    scheme = Scheme(experiment["evaluation"], fixed=fixed, **sizes)
    return Validation(
        context.groups,
        context.labels,
        context.subjects,
        scheme,
        experiment["permutations"],
        context.rng,
    )
