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
from heartstrings.papers.verdicts import Outcome
from heartstrings.preprocess.segments import STANDARD_SEGMENTS, Segment
from heartstrings.stats.permutations import permutation_p_value, permuted_labels

# What a claim is also put to, and should fail on.

ONE_SIDED_ALPHA = 0.025
"""Of a one-sided test, which matches one end of a 95 % interval."""
_BATCH, _MOST_SHUFFLES, _DOUBT = 400, 10_000, 0.0005


class Control(NamedTuple):
    text: str
    is_beaten: bool | None = None
    """Whether the data does better than shuffles do; None if none were made."""
    results: Sequence[Result] = ()
    """Of a surrogate or another cohort: what it gives for each of the claim's targets."""


def permutation_control(
    score: Callable[[Ints], float],
    observed: float,
    shuffle: Callable[[], Ints],
    name: str = "Shuffled labels",
    digits: int = 0,
    unit: str = "",
    is_lower: bool = False,
) -> Control:
    """`batched_control`, for a score that takes one shuffle at a time."""

    def scores(count: int) -> list[float]:
        return [score(shuffle()) for _ in range(count)]

    return batched_control(scores, observed, name, digits, unit, is_lower)


def batched_control(
    next_scores: Callable[[int], Iterable[float]],
    observed: float,
    name: str = "Shuffled labels",
    digits: int = 0,
    unit: str = "",
    is_lower: bool = False,
) -> Control:
    """The claim is that the score is higher than on shuffles, or else that it `is_lower`.

    `next_scores` scores so many new shuffles. Shuffling goes on while more of it could take p
    across the level, so that no seed decides. If that stays open to the end, the control is not
    beaten.
    """
    sign, scores = -1 if is_lower else 1, list[float]()
    for _ in range(_MOST_SHUFFLES // _BATCH):
        scores += [sign * one for one in next_scores(_BATCH) if not np.isnan(one)]
        p_value = permutation_p_value(sign * observed, scores)
        if is_settled := np.isnan(p_value) or _is_settled(p_value, len(scores)):
            break
    usual = sign * float(np.mean(scores or [np.nan]))
    text = f"{name}: {number_text(usual, digits)}{unit}, p = {number_text(p_value, 3)}"
    return Control(text, bool(is_settled and p_value <= ONE_SIDED_ALPHA))


def _is_settled(p_value: float, shuffles: int) -> bool:
    as_good = round(p_value * (shuffles + 1)) - 1
    return not _DOUBT < bdtr(as_good, shuffles, ONE_SIDED_ALPHA) < 1 - _DOUBT


# What a claim's rule is given: an experiment of the run, as it ran or with one thing changed.

Wanted = TypeVar("Wanted", bound=Experiment)


class NotRunError(Exception):
    """The config does not give what a claim needs."""


@dataclass(frozen=True, eq=False)
class Check:
    """A change that a verdict has to withstand."""

    name: str
    settings: Mapping[str, object] = field(default_factory=dict)
    segments: Mapping[str, Segment] = field(default_factory=dict)
    """Other definitions of segments, by their names."""


AS_RUN = Check("as run")
CLEAN = Check("without artefacts", {"beats": "clean"})


@dataclass(frozen=True, eq=False)
class Trial(Generic[Kind]):
    """There is one for each experiment and check, so that claims can share what they measure."""

    cohort: Cohort[Kind]
    check: Check
    run: "Trials"

    def changed(self, **settings: object) -> "Trial[Kind]":
        experiment = self.cohort.experiment.replace(**settings)
        return replace(self, cohort=replace(self.cohort, experiment=experiment))

    def label_shuffles(self) -> Iterator[Ints]:
        labels, subjects = self.cohort.labels, self.cohort.subjects
        return permuted_labels(labels, subjects, self.cohort.experiment.rng("control"))

    def label_shuffler(self) -> Callable[[], Ints]:
        return self.label_shuffles().__next__

    @property
    def smallest_group(self) -> int | None:
        """Its subjects. Genomes are no sample, and have none."""
        members = self.cohort.members
        if members[0].record.is_sequence:
            return None
        groups = self.cohort.groups
        return min(len({one.subject for one in members if one.group == name}) for name in groups)

    def require_groups(self, count: int) -> None:
        if len(self.cohort.groups) != count:
            raise NotRunError(f"the claim needs {count} groups")


@dataclass
class Trials:
    cohorts: Mapping[str, Cohort[Experiment]]
    not_run: Mapping[str, str] = field(default_factory=dict)
    """Why these experiments have no context."""
    _trials: dict[tuple[str, Check], Trial[Any]] = field(default_factory=dict)

    def trial(self, name: str, kind: type[Wanted], check: Check = AS_RUN) -> Trial[Wanted]:
        """Of an experiment that varies a setting, it takes the first variant."""
        if name not in self.cohorts:
            raise NotRunError(self.not_run.get(name, "not in this config"))
        if not isinstance(self.cohorts[name].experiment, kind):
            raise NotRunError(f"this config gives '{name}' another kind")
        if (name, check) not in self._trials:
            cohort = next(iter(self.cohorts[name].variants().values()))
            segments = STANDARD_SEGMENTS | cohort.experiment.segments | dict(check.segments)
            trial = Trial(cohort, check, self).changed(**check.settings, segments=segments)
            self._trials[name, check] = trial
        return self._trials[name, check]


# A claim of a paper, and the one rule by which evidence decides it.

Described = tuple[str, Sequence[Result]]
"""In words, and as a result for each of a claim's targets."""


class Evidence(NamedTuple):
    ours: str
    results: Sequence[Result]
    """One for each of the claim's targets."""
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
    expected: object
    compute: Callable[[], tuple[str, object]]
    """Gives our result in words, and as a value to equal `expected`."""


@dataclass(frozen=True)
class Claim(_Entry):
    experiment: str
    kind: type[Experiment]
    measure: Callable[[Trial[Any]], Evidence]
    targets: Sequence[Target]
    rule: str
    """What agreeing with the paper means, in a sentence."""
    checks: Sequence[Check] = (CLEAN,)
    note: Callable[[Trial[Any]], str] = lambda trial: ""
    """What else a reader should know. It does not move the verdict."""
    flags: Callable[[Trial[Any]], dict[str, bool]] = lambda trial: {}
    """What the report's findings need to know besides the results. It is not published."""
    on_own_records: bool = False
    """It uses only the paper's own records, whatever else stands in in its experiment."""

    def outcome(self, evidence: Evidence) -> Outcome:
        agrees, control = self._admits(evidence.results), evidence.control
        if np.isnan([result[:3] for result in evidence.results]).any():
            return Outcome(agrees, beats_control=False)
        if not control.results:
            return Outcome(agrees, bool(control.is_beaten))
        # To pass where the control just fails is not enough: the two must differ.
        differs = any(
            ours.is_clearly_below(theirs) or theirs.is_clearly_below(ours)
            for ours, theirs in zip(evidence.results, control.results, strict=True)
        )
        control_agrees = self._admits(control.results)
        beats = agrees and differs and not control_agrees and control.is_beaten is not False
        return Outcome(agrees, beats, control_agrees)

    def _admits(self, results: Sequence[Result]) -> bool:
        return all(t.admits(result) for t, result in zip(self.targets, results, strict=True))


def beside_noise(ours: Described, noise: Described) -> Evidence:
    """The same description of the recordings, and of their AR(1) surrogates."""
    return Evidence(*ours, Control(f"AR(1) noise: {noise[0]}", results=noise[1]))


def published_table(name: str) -> pd.DataFrame:
    """With its first column as the index."""
    table = read_table(Path(__file__).parent / "published" / f"{name}.tsv")
    return table.set_index(table.columns[0])
