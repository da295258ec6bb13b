"""The evidence on the printed distances of Tables 4, 5 and 6."""

import functools
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from heartstrings.analyses.compare.settings import Compare
from heartstrings.analyses.distances import measure_members
from heartstrings.core.arrays import Bools, Floats, Ints
from heartstrings.core.errors import InputError
from heartstrings.distances.metrics import Measured, Metric
from heartstrings.papers.claims import (
    Control,
    Evidence,
    NotRunError,
    Scenario,
    Scenarios,
    permutation_control,
    published_table,
)
from heartstrings.papers.degli_esposti.classification import (
    mean_distance,
    predictions_of,
    scenario_distances,
)
from heartstrings.papers.uncertainty import exact, jackknife, number_text
from heartstrings.preprocess.selection import Segmenting
from heartstrings.stats.regression import pearson

# Table 6, and the young of Table 5: printed distances between records that we have too.

PRINTED = 1e-6
"""The last digit of a printed distance."""
_YOUNG = 12


def table6_cells(scenario: Scenario[Compare]) -> Evidence:
    """Compare the distances that Table 6 prints with ours."""
    table = published_table("degli_esposti_table6")
    return _compare_printed(_with_records(scenario, table.index), _cells(table.to_numpy()), _cells)


def table5_young(scenario: Scenario[Compare]) -> Evidence:
    """Compare the young subjects' mean distances in Table 5 with ours."""
    means = published_table("degli_esposti_table5")["mean_to_young"][:_YOUNG]
    return _compare_printed(_with_records(scenario, means.index), means.to_numpy(), _row_means)


def offset_note(scenario: Scenario[Compare]) -> str:
    """Say what the phrase counts that fit Table 6's cells imply about the paper's parse."""
    table = published_table("degli_esposti_table6")
    implied = published_table("degli_esposti_table6_implied_complexity")["c"][table.index]
    as_described = Segmenting().values_of(Segmenting) | {"coding": "sign", "metric": "lz"}
    counts = _counts(_with_records(scenario, table.index).changed(**as_described, ties="rise"))
    longer = counts.lengths / implied.to_numpy() - counts.lengths / counts.single
    fewer = 100 * np.mean(1 - implied.to_numpy() / counts.single)
    ours, lengthened = (
        _cells(Metric().spec.finish(parse))
        for parse in (counts, _with_longer_phrases(counts, longer.mean()))
    )
    return (
        f"The printed distances imply {fewer:.1f} % fewer phrases than the exact parse with ties "
        "coded as rises, although no valid parse has fewer. The implied phrases are "
        f"{longer.mean():.1f} symbols longer (range {longer.min():.2f} to {longer.max():.2f} in "
        f"{len(longer)} recordings). This would raise d by {np.mean(lengthened - ours):.4f}; the "
        f"printed distances exceed ours by {np.mean(_cells(table.to_numpy()) - ours):.4f}. "
        "The cause of the longer phrases is unknown."
    )


def _compare_printed(
    scenario: Scenario[Compare], published: Floats, numbers: Callable[[Floats], Floats]
) -> Evidence:
    """Compare printed values with what `numbers` takes from our matrix, for both rules on ties."""
    falls, rises = (
        scenario_distances(scenario.changed(ties=ties)).values for ties in ("fall", "rise")
    )
    gaps = [numbers(matrix) - published for matrix in (falls, rises)]
    fits = [
        f"r = {number_text(pearson(published + gap, published), 3)}, "
        f"mean difference {number_text(gap.mean(), 4)}"
        for gap in gaps
    ]
    equal = max((np.abs(gap) < PRINTED).sum() for gap in gaps)
    ours = f"{equal} of {len(published)} equal; {fits[0]} (ties as rises: {fits[1]})"

    def r(order: Ints) -> float:
        return pearson(numbers(falls[np.ix_(order, order)]), published)

    permute = partial(scenario.cohort.experiment.rng("control").permutation, len(falls))
    control = permutation_control(
        r, r(np.arange(len(falls))), permute, "r with permuted subjects", 2
    )
    return Evidence(ours, [exact(min(np.abs(gap).max() for gap in gaps))], control)


def _with_records(scenario: Scenario[Compare], names: pd.Index) -> Scenario[Compare]:
    members = {member.name: member for member in scenario.cohort.members}
    if not set(names) <= members.keys():
        raise NotRunError("the claim needs the paper's own records")
    return replace(scenario, cohort=replace(scenario.cohort, members=[members[n] for n in names]))


def _cells(matrix: Floats) -> Floats:
    return matrix[np.triu_indices(len(matrix), 1)]


def _row_means(matrix: Floats) -> Floats:
    return np.asarray(matrix.sum(axis=1) / (len(matrix) - 1))


def _counts(scenario: Scenario[Compare]) -> Measured:
    pairs = measure_members(scenario.cohort, scenario.cohort.members)
    return Measured(pairs.rows.complexity, pairs.forward, pairs.rows.lengths)


def _with_longer_phrases(counts: Measured, symbols: float) -> Measured:
    """Return the counts of a parse whose phrases are all longer by so many symbols."""

    def fewer(phrases: Floats) -> Floats:
        return counts.lengths / (counts.lengths / phrases + symbols)

    single = fewer(counts.single)
    pairs = single[:, None] + fewer(counts.pairs - counts.single[:, None])
    return Measured(single, pairs, counts.lengths)


# Table 4, whose distances match the RR files compared as text rather than by the paper's coding.
#
# At 250 and at 128 Hz intervals take different values, so as text any two such cohorts differ. The
# control is therefore a second cohort with the same disease, from the other recorder.

OFFSET = 0.005
"""The amount by which Table 6's distances exceed ours on the same records, rounded up."""
PUBLISHED, SIGNS, TEXT = "Published", "Coded by sign, as the paper describes", "As text"
ONE_GRID, ONE_DISEASE = "As text, both groups at 128 Hz", "As text, heart failure in both groups"
_MEANS = {"within_first": (0, 0), "between": (0, 1), "within_second": (1, 1)}
_COLUMNS = ["input", *_MEANS, "correct", "subjects"]


def with_recorder_control(
    measure: Callable[[Scenario[Compare]], Evidence], scenario: Scenario[Compare]
) -> Evidence:
    """Measure a claim, and as its control the same on two cohorts with one disease, as text."""
    evidence = measure(scenario)
    if (other := _one_disease(scenario)) is None:
        text = "Two heart-failure cohorts: not run, since the experiment figure4 is missing"
        return evidence._replace(control=Control(text, is_beaten=False))
    of_control = measure(other)
    texts = (evidence.control.text, f"Two heart-failure cohorts as text: {of_control.ours}")
    text = ". ".join(filter(None, texts))
    control = evidence.control._replace(text=text, results=of_control.results)
    return evidence._replace(control=control)


def distance_between(scenario: Scenario[Compare]) -> Evidence:
    """Measure the mean distance between the two groups."""
    scenario.require_groups(2)
    distances, labels = scenario_distances(scenario).values, scenario.cohort.labels
    between = jackknife(
        lambda kept: mean_distance(distances[np.ix_(kept, kept)], labels[kept], 0, 1), len(labels)
    )
    return Evidence(between.text(3), [between], Control(""))


def healthy_are_closer(scenario: Scenario[Compare]) -> Evidence:
    """Measure the mean distance among the patients, less that among the healthy."""
    scenario.require_groups(2)
    distances, labels = scenario_distances(scenario).values, scenario.cohort.labels

    def gap(labels: Ints, kept: Bools | slice = slice(None)) -> float:
        subset = distances[kept][:, kept], labels[kept]
        return mean_distance(*subset, 0, 0) - mean_distance(*subset, 1, 1)

    result = jackknife(partial(gap, labels), len(labels))
    control = permutation_control(gap, result.value, scenario.label_permuter(), digits=3)
    return Evidence(f"patients minus healthy: {result.text(3)}", [result], control)


def as_text_table(scenarios: Scenarios) -> pd.DataFrame:
    """Tabulate each input's mean distances and correct count. It is empty without Table 4."""
    try:
        scenario = scenarios.get("table4", Compare)
        table = _input_table(scenario).reset_index().round(3)
    except (NotRunError, InputError):
        return pd.DataFrame(columns=_COLUMNS)
    if label := scenario.cohort.experiment.label:
        table["data"] = np.where(table["input"] == PUBLISHED, "the paper's", label)
    return table


def matches_as_text(scenario: Scenario[Compare]) -> bool:
    """Return whether Table 4 was probably computed on text. Only the paper's databases can tell."""
    return not scenario.cohort.experiment.label and only_text_matches(_input_table(scenario))


def only_text_matches(table: pd.DataFrame) -> bool:
    """Return whether text gives the published means, signs do not, and the control was run."""
    means = table[list(_MEANS)]
    matches = (means - means.loc[PUBLISHED]).abs().max(axis=1) <= OFFSET
    return bool(matches[TEXT] and not matches[SIGNS] and ONE_DISEASE in table.index)


def inference_note(scenario: Scenario[Compare]) -> str:
    """Say what the paper's program was probably given, if the distances bear that out."""
    if not matches_as_text(scenario):
        return ""
    table = _input_table(scenario)
    means = table[list(_MEANS)]
    text, published = (", ".join(f"{d:.3f}" for d in means.loc[row]) for row in (TEXT, PUBLISHED))
    scores = {name: f"{row.correct:.0f}/{row.subjects:.0f}" for name, row in table.iterrows()}
    return (
        "We infer, but cannot prove, that the paper compared its RR files as text, without the "
        "sign coding. As text, the mean distances among patients, between the groups and among "
        f"healthy subjects were {text} (published: {published}), and {scores[TEXT]} subjects were "
        f"correctly classified. That count was {scores[ONE_GRID]} at a common sampling rate, and "
        f"{scores[ONE_DISEASE]} for two heart-failure cohorts recorded at different rates."
    )


@functools.cache
def _input_table(scenario: Scenario[Compare]) -> pd.DataFrame:
    scenario.require_groups(2)
    by_input = {
        SIGNS: scenario.changed(coding="sign"),
        TEXT: scenario.changed(coding="digits"),
        ONE_GRID: scenario.changed(coding="digits", grid=128.0),
        ONE_DISEASE: _one_disease(scenario),
    }
    rows = [_published_row()]
    for name, variant in by_input.items():
        if variant:
            distances, labels = scenario_distances(variant).values, variant.cohort.labels
            means = (mean_distance(distances, labels, *pair) for pair in _MEANS.values())
            correct = predictions_of(variant).proportion_correct
            rows.append((name, *means, correct.sum(), len(correct)))
    return pd.DataFrame(rows, columns=_COLUMNS).set_index("input")


def _published_row() -> tuple[object, ...]:
    table = published_table("degli_esposti_table4")
    means, labels = table.to_numpy(), table.index.str.startswith("nsr").astype(int)
    cells = (means[labels == first, second].mean() for first, second in _MEANS.values())
    return PUBLISHED, *cells, (means.argmin(axis=1) == labels).sum(), len(labels)


@functools.cache
def _one_disease(scenario: Scenario[Compare]) -> Scenario[Compare] | None:
    """Return the scenario as text, with Figure 4's first patients in place of the healthy."""
    try:
        other = scenario.scenarios.get("figure4", Compare).cohort
    except NotRunError:
        return None
    patients = [m for m in scenario.cohort.members if m.group == scenario.cohort.groups[0]]
    others = [
        replace(m, group="other cohort", segment=m.segment or other.experiment.segment)
        for m in other.members
        if m.group == other.groups[-1]
    ]
    members = [*patients, *others[: len(scenario.cohort.members) - len(patients)]]
    return replace(scenario, cohort=replace(scenario.cohort, members=members)).changed(
        coding="digits"
    )
