"""The statements on what was measured: HRV, the coding, the distance, and each kind's own."""

from collections.abc import Iterator

from heartstrings.analyses.cardiac_age.settings import CardiacAge
from heartstrings.analyses.chains.settings import Chains
from heartstrings.analyses.compare.settings import Compare
from heartstrings.analyses.dynamics.settings import Dynamics
from heartstrings.analyses.entropy.settings import Entropy
from heartstrings.analyses.experiment import Experiment
from heartstrings.analyses.method import EncodingExperiment
from heartstrings.analyses.selection.settings import ModelSelection
from heartstrings.analyses.stretches.settings import Stretches
from heartstrings.analyses.time_course.settings import MAX_REFERENCES, TimeCourse
from heartstrings.io.tables import first_variant
from heartstrings.measures.registry import MEASURES, any_spectral
from heartstrings.measures.spectrum import WINDOW, for_bands
from heartstrings.preprocess.codings import (
    RELATIVE_EDGES_PER_MILLE,
    STEP_EDGES_MS,
    alphabet_size,
    parse_coding,
)
from heartstrings.report.methods.statement import Statement, choice, state
from heartstrings.report.summary import FinishedExperiment


def measurement_statements(finished: FinishedExperiment) -> Iterator[Statement]:
    """State what was computed from each record, and from each pair."""
    experiment = finished.experiment
    if isinstance(experiment, Compare):
        yield from _hrv(experiment, finished.measured_hrv)
        yield from _distance(finished, experiment)
    elif isinstance(experiment, TimeCourse):
        yield from _windows(experiment)
    elif isinstance(experiment, ModelSelection):
        yield from _hrv(experiment, finished.measured_hrv)
        yield state("kind.selection", codings=experiment.codings)
        yield from (choice("metric", name) for name in experiment.metrics or [experiment.metric])
    else:
        yield from _of_papers(finished)


def _hrv(experiment: Experiment, names: list[str]) -> Iterator[Statement]:
    by_source: dict[str, list[str]] = {}
    for name in names:
        by_source.setdefault(MEASURES[name].source, []).append(MEASURES[name].label)
    if names:
        yield state("hrv.measures", count=len(names), by_source=by_source)
    if any_spectral(names):
        yield _spectra(experiment, for_bands(WINDOW, experiment.frequency_bands))


def _spectra(experiment: Experiment, window: int) -> Statement:
    return state("hrv.spectra", window=window, bands=experiment.band_ranges)


def _distance(finished: FinishedExperiment, experiment: Compare) -> Iterator[Statement]:
    metric = experiment.distance()
    has_baselines = experiment.baselines and experiment.evaluation
    if finished.data_type == "DNA":
        yield choice("other_letters", experiment.other_letters)
        yield choice("strand", experiment.strand)
    elif finished.data_type != "beats":
        yield choice("content", finished.data_type)
    elif metric.spec.on_strings or experiment.has_patterns or has_baselines:
        yield _coding(experiment)
    if experiment.has_patterns:
        yield state("hrv.patterns", count=len(first_variant(finished.tables["patterns"])))
    if not metric.spec.on_strings and experiment.scale == "mean":
        yield state("metric.scaled")
    yield choice("metric", metric.name, **metric.parameters)
    if not experiment.has_matrix:
        yield state("metric.references_only")


def _coding(experiment: EncodingExperiment) -> Statement:
    family, number = parse_coding(experiment.coding)
    fields: dict[str, dict[str, object]] = {
        "sign": {"ties": experiment.ties},
        "ordinal": {"order": number, "ties": experiment.ties},
        "steps": {"letters": number, "edges_ms": STEP_EDGES_MS.get(number)},
        "relative": {"letters": number, "edges_pct": [e / 10 for e in RELATIVE_EDGES_PER_MILLE]},
        "pnn": {"ms": number},
        "equal": {"letters": number},
        "quantile": {"letters": number},
    }
    return choice("coding", family, **fields.get(family, {}))


def _windows(experiment: TimeCourse) -> Iterator[Statement]:
    yield state(
        "kind.time_course",
        minutes=experiment.window_minutes,
        step=experiment.step,
        time=experiment.time,
        usable_pct=100 * experiment.min_usable,
    )
    yield from _hrv(experiment, experiment.measures)
    yield _coding(experiment)
    yield choice("metric", experiment.metric)
    count = MAX_REFERENCES if experiment.reference_segment else experiment.reference_windows
    yield state("metric.reference_windows", count=count, segment=experiment.reference_segment)


def _of_papers(finished: FinishedExperiment) -> Iterator[Statement]:
    """State the method of a kind that follows one of the papers."""
    experiment = finished.experiment

    def with_settings(*keys: str, **more: object) -> Statement:
        settings = {key: getattr(experiment, key) for key in keys}
        return choice("kind", experiment.kind, **settings, **more)

    if isinstance(experiment, Stretches):
        distances = list(finished.tables["scores"]["distance"].unique())
        yield with_settings("lengths", "repeats", distances=distances)
    elif isinstance(experiment, Dynamics):
        yield with_settings("dimension", "lag", "components", "radius", "states", "piece")
    elif isinstance(experiment, CardiacAge):
        yield with_settings("powers", "components", conditions=list(experiment.conditions or ()))
    elif isinstance(experiment, Chains):
        yield with_settings("percentage", "series", "passes")
    elif isinstance(experiment, Entropy):
        codings = {name: alphabet_size(name) for name in (experiment.coarse, experiment.fine)}
        used = int(finished.tables["stationarity"]["intervals"].iloc[0])
        yield with_settings("longest_block", intervals=used, codings=codings)
    else:
        yield with_settings()
    if isinstance(experiment, Dynamics | CardiacAge):
        yield _spectra(experiment, experiment.window)
