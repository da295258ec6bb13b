"""A claim of a paper: what it is tested on, its control, and how evidence decides it."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Generic, Literal, NamedTuple, TypeVar

import numpy as np
import pandas as pd
from scipy.special import bdtr

from heartstrings.analyses.cohort import Cohort, Kind
from heartstrings.analyses.experiment import Experiment
from heartstrings.core.arrays import Ints
from heartstrings.io.tables import read_table
from heartstrings.papers.uncertainty import Result, Target, number_text
from heartstrings.papers.verdicts import ONE_SIDED_ALPHA, Outcome
from heartstrings.preprocess.segments import STANDARD_SEGMENTS, Segment
from heartstrings.stats.permutations import permutation_p_value, permuted_labels

RequiredKind = TypeVar("RequiredKind", bound=Experiment)
TextAndResults = tuple[str, Sequence[Result]]
"""A measurement in words, and as one result for each of a claim's targets."""
_BATCH_SIZE, _MAX_PERMUTATIONS, _RESAMPLING_RISK = 400, 10_000, 0.0005


# Controls.


class Control(NamedTuple):
    """A negative control: data on which a claim is also tested, and should fail."""

    text: str
    is_beaten: bool | None = None
    """Whether the data scores better than its permutations do; None if none were made."""
    results: Sequence[Result] = ()
    """The result of a surrogate or of another cohort for each of the claim's targets."""
    is_undecided: bool = False
    """Whether the p-value lies too close to the level for the permutations to place it."""


def permutation_control(
    score: Callable[[Ints], float],
    observed: float,
    permute: Callable[[], Ints],
    name: str = "Permuted labels",
    digits: int = 0,
    unit: str = "",
    is_lower: bool = False,
) -> Control:
    """Run `batched_control` with a score that takes one permutation at a time."""

    def scores(count: int) -> list[float]:
        return [score(permute()) for _ in range(count)]

    return batched_control(scores, observed, name, digits, unit, is_lower)


def batched_control(
    next_scores: Callable[[int], Iterable[float]],
    observed: float,
    name: str = "Permuted labels",
    digits: int = 0,
    unit: str = "",
    is_lower: bool = False,
) -> Control:
    """Run a sequential permutation test that the score is high, or else that it `is_lower`.

    `next_scores` scores a given number of new permutations. The test goes on while more of them
    could take p across the level, so that no seed decides. If that stays open to the end, the
    control is not beaten.
    """
    sign, scores = -1 if is_lower else 1, list[float]()
    for _ in range(_MAX_PERMUTATIONS // _BATCH_SIZE):
        scores += [sign * score for score in next_scores(_BATCH_SIZE) if not np.isnan(score)]
        p_value = permutation_p_value(sign * observed, scores)
        if is_settled := np.isnan(p_value) or _is_settled(p_value, len(scores)):
            break
    null_mean = sign * float(np.mean(scores or [np.nan]))
    text = f"{name}: {number_text(null_mean, digits)}{unit}, p = {number_text(p_value, 3)}"
    return Control(
        text, bool(is_settled and p_value <= ONE_SIDED_ALPHA), is_undecided=not is_settled
    )


def _is_settled(p_value: float, permutations: int) -> bool:
    """Return whether a binomial test puts the exact p-value clearly on one side of the level."""
    as_extreme = round(p_value * (permutations + 1)) - 1
    tail = bdtr(as_extreme, permutations, ONE_SIDED_ALPHA)
    return not _RESAMPLING_RISK < tail < 1 - _RESAMPLING_RISK


# Scenarios: the experiments that claims are measured on.


class NotRunError(Exception):
    """The config does not give what a claim needs."""


@dataclass(frozen=True, eq=False)
class Check:
    """A sensitivity check: a change of settings that a verdict has to withstand."""

    name: str
    settings: Mapping[str, object] = field(default_factory=dict)
    segments: Mapping[str, Segment] = field(default_factory=dict)
    """Other definitions of segments, by their names."""


AS_RUN = Check("as run")
CLEAN = Check("without artefacts", {"beats": "clean"})


@dataclass(frozen=True, eq=False)
class Scenario(Generic[Kind]):
    """An experiment's cohort under one check. Claims share it, and so what is cached for it."""

    cohort: Cohort[Kind]
    check: Check
    scenarios: "Scenarios"

    def changed(self, **settings: object) -> "Scenario[Kind]":
        """Return a copy with these changes to the experiment's settings."""
        experiment = self.cohort.experiment.replace(**settings)
        return replace(self, cohort=replace(self.cohort, experiment=experiment))

    def label_permutations(self) -> Iterator[Ints]:
        """Return an endless stream of permutations of the subjects' labels."""
        labels, subjects = self.cohort.labels, self.cohort.subjects
        return permuted_labels(labels, subjects, self.cohort.experiment.rng("control"))

    def label_permuter(self) -> Callable[[], Ints]:
        """Return a function that gives the next permutation of the labels at each call."""
        return self.label_permutations().__next__

    @property
    def smallest_group(self) -> int | None:
        """The number of subjects in the smallest group; None for genomes, which are no sample."""
        members = self.cohort.members
        if members[0].record.is_sequence:
            return None
        groups = self.cohort.groups
        return min(len({m.subject for m in members if m.group == name}) for name in groups)

    def require_groups(self, count: int) -> None:
        """Raise a NotRunError unless the cohort has this many groups."""
        if len(self.cohort.groups) != count:
            raise NotRunError(f"the claim needs {count} groups")


@dataclass
class Scenarios:
    """The scenarios of one paper's experiments, each of which is made once."""

    cohorts: Mapping[str, Cohort[Experiment]]
    not_run: Mapping[str, str] = field(default_factory=dict)
    """Why each experiment without a cohort could not run."""
    _opened: dict[tuple[str, Check], Scenario[Any]] = field(default_factory=dict)

    def get(
        self, name: str, kind: type[RequiredKind], check: Check = AS_RUN
    ) -> Scenario[RequiredKind]:
        """Return an experiment's scenario under a check, with its first variant if it has any."""
        if name not in self.cohorts:
            raise NotRunError(self.not_run.get(name, "the experiment is not in this config"))
        if not isinstance(self.cohorts[name].experiment, kind):
            raise NotRunError(f"this config gives '{name}' another kind")
        if (name, check) not in self._opened:
            cohort = next(iter(self.cohorts[name].variants().values()))
            segments = STANDARD_SEGMENTS | cohort.experiment.segments | dict(check.segments)
            scenario = Scenario(cohort, check, self).changed(**check.settings, segments=segments)
            self._opened[name, check] = scenario
        return self._opened[name, check]


# Claims.


class Evidence(NamedTuple):
    """Our measurement for a claim under one check, with its control."""

    ours: str
    results: Sequence[Result]
    """One result for each of the claim's targets."""
    control: Control


class Numbered(NamedTuple):
    """A numbered table or figure of a paper, or a range of them."""

    kind: Literal["Table", "Figure"]
    first: int
    last: int | None = None

    def __str__(self) -> str:
        if self.last:
            return f"{self.kind}s {self.first}-{self.last}"
        return f"{self.kind} {self.first}"

    @property
    def file_stem(self) -> str:
        """The name under which the papers' configs publish our version of the first."""
        return f"{self.kind.lower()}{self.first}"


@dataclass(frozen=True)
class _Entry:
    """What names a row of the scorecard."""

    key: str
    """The name by which code finds it. It is unique over all papers, and is not published."""
    about: Numbered | None
    statement: str
    published: str

    @property
    def claim(self) -> str:
        """The scorecard's cell: the statement, after the number of its table or figure."""
        return f"{self.about}: {self.statement}" if self.about else self.statement


@dataclass(frozen=True)
class WorkedExample(_Entry):
    """An example that a paper prints, and that our code must match exactly."""

    expected: object
    compute: Callable[[], tuple[str, object]]
    """A function that returns our result in words, and as a value that should equal `expected`."""


@dataclass(frozen=True)
class Claim(_Entry):
    """A claim about data, with the experiment, the measurement and the targets that test it."""

    experiment: str
    kind: type[Experiment]
    measure: Callable[[Scenario[Any]], Evidence]
    targets: Sequence[Target]
    rule: str
    """What agreeing with the paper means, in a sentence."""
    checks: Sequence[Check] = (CLEAN,)
    note: Callable[[Scenario[Any]], str] = lambda scenario: ""
    """What else a reader should know. It does not move the verdict."""
    flags: Callable[[Scenario[Any]], dict[str, bool]] = lambda scenario: {}
    """What the report's findings need to know besides the results. It is not published."""
    uses_own_records: bool = False
    """Whether it uses only the paper's own records, even if its experiment also has stand-ins."""

    def outcome(self, evidence: Evidence) -> Outcome:
        """Decide whether the evidence agrees with the paper, and whether it beats its control."""
        agrees, control = self._admits(evidence.results), evidence.control
        if np.isnan([result[:3] for result in evidence.results]).any():
            return Outcome(agrees, beats_control=False)
        if not control.results:
            return Outcome(agrees, bool(control.is_beaten), is_undecided=control.is_undecided)
        # To pass where the control just fails is not enough: the two must differ.
        differs = any(
            result.is_clearly_below(of_control) or of_control.is_clearly_below(result)
            for result, of_control in zip(evidence.results, control.results, strict=True)
        )
        control_agrees = self._admits(control.results)
        beats = agrees and differs and not control_agrees and control.is_beaten is not False
        return Outcome(agrees, beats, control_agrees, control.is_undecided)

    def _admits(self, results: Sequence[Result]) -> bool:
        return all(t.admits(result) for t, result in zip(self.targets, results, strict=True))


def evidence_against_noise(observed: TextAndResults, noise: TextAndResults) -> Evidence:
    """Return a measurement of the recordings, with that of their AR(1) surrogates as control."""
    return Evidence(*observed, Control(f"AR(1) surrogates: {noise[0]}", results=noise[1]))


def published_table(name: str) -> pd.DataFrame:
    """Read a table that a paper prints, with its first column as the index."""
    table = read_table(Path(__file__).parent / "published" / f"{name}.tsv")
    return table.set_index(table.columns[0])
