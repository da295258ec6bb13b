"""An experiment that ran, with all that the report knows of it."""

from collections import Counter
from dataclasses import dataclass

import pandas as pd

from heartstrings.experiments.experiment import Experiment
from heartstrings.experiments.finished import FinishedTables
from heartstrings.experiments.stored import StoredResults
from heartstrings.report.summary import Listed, Summary

OVERVIEW = "overview"
"""The kind that only describes the recordings, and the name of the one that runs unasked."""


@dataclass(frozen=True)
class Analysed:
    experiment: Experiment
    everyone: list[Listed]
    tables: FinishedTables
    skipped: int
    """How many of the records that it wanted could not be used."""
    warnings: list[str]
    """Those that name it, without that opening."""
    recordings: pd.DataFrame
    """The overview's rows for its recordings, with their groups here. Sequences have none."""

    @property
    def members(self) -> list[Listed]:
        """Without the test groups."""
        return [member for member in self.everyone if not member.is_tested]

    @property
    def holds(self) -> str:
        return self.everyone[0].holds

    @property
    def noun(self) -> str:
        return {"beats": "recording", "text": "text", "bytes": "file"}.get(self.holds, "sequence")

    @property
    def sizes(self) -> Counter[str]:
        """The subjects of each group."""
        pairs = dict.fromkeys((member.group, member.subject) for member in self.members)
        return Counter(group for group, _ in pairs)


def analysed_in(
    summary: Summary, stored: StoredResults, warnings: list[str]
) -> dict[str, Analysed]:
    tables = {name: FinishedTables(one.all_outputs(), stored) for name, one in summary.ran.items()}
    overviews = [
        tables[name]["records"].assign(id=[member.record for member in summary.members[name]])
        for name, experiment in summary.ran.items()
        if experiment.kind == OVERVIEW
    ]
    records = pd.concat(overviews or [pd.DataFrame(columns=["dataset", "id", "group"])])
    records = records.drop(columns="group").drop_duplicates(["dataset", "id"])
    return {
        name: Analysed(
            experiment,
            summary.members[name],
            tables[name],
            len({(one.dataset, one.record) for one in summary.skipped if name in one.experiments}),
            [text.removeprefix(opening(name)) for text in warnings if is_about(text, name)],
            _places(summary.members[name]).merge(records, on=["dataset", "id"]),
        )
        for name, experiment in summary.ran.items()
    }


def opening(name: str) -> str:
    return f"Experiment '{name}': "


def is_about(warning: str, name: str) -> bool:
    return warning.startswith(f"Experiment '{name}'")


def _places(members: list[Listed]) -> pd.DataFrame:
    rows = [(m.dataset, m.record, m.group, m.is_tested) for m in members]
    return pd.DataFrame(rows, columns=["dataset", "id", "group", "is_tested"])
