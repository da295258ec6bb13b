"""The known records that new ones are assigned by, and what their validation has shown."""

import warnings
from dataclasses import dataclass

import pandas as pd

from heartstrings.arrays import Array, Floats, Ints
from heartstrings.classify.classifiers import CLASSIFIERS, distance_model
from heartstrings.classify.rivals import hrv_features
from heartstrings.classify.wording import warning_of_controls
from heartstrings.experiments.compare.settings import Compare
from heartstrings.experiments.context import Context
from heartstrings.experiments.finished import FinishedTables
from heartstrings.experiments.gathering import gather, member_measures
from heartstrings.experiments.matrix_tests import validation_of
from heartstrings.experiments.stored import StoredResults
from heartstrings.messages import collected_warnings
from heartstrings.tables import by_variant

_LEVEL = 0.05


@dataclass(frozen=True)
class References:
    context: Context[Compare]
    statistics: pd.DataFrame
    """The distance's row, and then those of any rivals."""
    distances: Floats
    """Among the members. It may be mapped from a file, so look only at what is needed."""
    measures: Array | None
    """Each member's, as records."""
    fixed: Ints | None = None
    """The places of the members that serve as references, if not all do."""

    @property
    def accuracy(self) -> tuple[float, float, float]:
        """The balanced accuracy, and the two ends of its interval."""
        value, low, high = self.statistics[["balanced_accuracy", "low", "high"]].iloc[0]
        return value, low, high

    def warn_of_doubts(self) -> None:
        value, low, _ = self.accuracy
        chance = 1 / len(self.context.groups)
        # As in the report: the p-value decides, unless the shuffles are too few to reach the level.
        can_test = (self.context.experiment.permutations + 1) * _LEVEL >= 1
        is_found = self.statistics["p_value"].iloc[0] <= _LEVEL if can_test else low > chance
        score = f"a balanced accuracy of {value:.2f}, where guessing gets {chance:.2f}"
        if not is_found or value <= chance:
            warnings.warn(
                f"the references' own groups cannot be told apart: {score}, may be luck. "
                "The assigned group may be no better than a guess.",
                stacklevel=2,
            )
        elif control := warning_of_controls(self.statistics, value):
            warnings.warn(f"among the references, {control}", stacklevel=2)
        elif low <= chance:
            problem = "the evidence that the references' groups can be told apart is weak"
            warnings.warn(f"{problem} ({score}).", stacklevel=2)


def validated(context: Context[Compare]) -> References:
    """Measured and validated here, without rivals."""
    with collected_warnings():  # the metric's caveats are told along with the new records'
        gathered = gather(context)
    classifier = context.experiment.classifier
    measures, features = None, None
    if CLASSIFIERS[classifier].uses_hrv:
        table = member_measures(context, gathered)
        measures, features = table.to_records(index=False), hrv_features(table)
    model = distance_model(classifier, gathered.distances, features)
    row = validation_of(context).performance(model).columns() | {"role": "distance"}
    return References(context, pd.DataFrame([row]), gathered.distances, measures)


def stored_references(
    context: Context[Compare], stored: StoredResults, variant: int = 0
) -> References:
    """From what the stages `matrix` and `classify` wrote."""
    experiment = context.experiment
    tables = FinishedTables(experiment.all_outputs(), stored)
    statistics, handed = tables["statistics"], tables["arrays"]
    fixed = handed.get("references")
    if fixed is None and experiment.evaluation == "fixed":
        fixed = validation_of(context).folds().train[0].nonzero()[0]
    rows = list(by_variant(statistics).values())[variant]
    return References(
        context, rows, handed["distances"][variant], handed["measures"][variant], fixed
    )
