"""What a run says at its end: the finding, the warnings, what is missing, and where to read on."""

import contextlib
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from heartstrings.core.console import WARNING, say, with_short_paths
from heartstrings.core.errors import DamageError
from heartstrings.core.escaping import printable
from heartstrings.core.notices import Notice, listing
from heartstrings.report.summary import run_notices
from heartstrings.study.config import Study
from heartstrings.study.downloads import download_notices, outcomes_of, what_is_missing
from heartstrings.workflow.current import is_finished, last_plan_folder, read_plan

# The papers' methods always give a score of warnings. A user's own study should show all of its.
_MOST_WARNINGS, _MOST_OF_PAPERS = 15, 5


class Closing(NamedTuple):
    headlines: list[str]
    reported: list[str]
    """The warnings that stand in this run's report."""
    unreported: list[str]
    missing: list[str]
    report: Path | None
    status: int
    """1 if a download failed."""
    most_reported: int = _MOST_WARNINGS

    @property
    def warnings(self) -> list[str]:
        return self.reported + self.unreported

    def lines(self, log: Path | None = None) -> list[str]:
        """Without a log to hold the rest, every warning that is not in the report is told."""
        rest = warning_lines(self.reported, "the report", self.most_reported)
        rest += warning_lines(self.unreported, log)
        rest += self.missing
        rest += [f"The report is {self.report}"] if self.report else []
        return [*self.headlines, "", *rest] if self.headlines else rest


def closing_of(
    study: Study, has_report: bool, only_fetched: bool = False, heard: Sequence[str] = ()
) -> Closing:
    """`has_report` if the run made the report or found it current. Jobs warned of `heard`."""
    outcomes, folder = outcomes_of(study), last_plan_folder(study.work)
    status = int(any(outcome.status == "failed" for outcome in outcomes.values()))
    plan, missing = None, what_is_missing(outcomes)
    with contextlib.suppress(DamageError):  # there is none yet
        plan = None if only_fetched else read_plan(folder)
    if plan:
        notices = plan.notices
        with contextlib.suppress(DamageError):  # only a run that stopped short leaves damage
            notices = run_notices(plan.notices, plan.results(study.work))
        if plan.not_run:
            names = listing(plan.not_run, 50)
            missing.append(f"Marked as not run: {names}. A later run tries again.")
    else:
        notices = download_notices(outcomes)
    kept = list(map(str, by_importance(notices)))
    others = [text for text in heard if text not in map(printable, kept)]
    report = Path(study.results, "report.html").absolute()
    if not (has_report and plan and is_finished(folder)):
        return Closing([], [], kept + others, missing, None, status)
    headlines = [text for _, text in plan.results(study.work).notes("headlines")]
    most = _MOST_OF_PAPERS if study.papers else _MOST_WARNINGS
    return Closing(headlines, kept, others, missing, report, status, most)


def by_importance(notices: list[Notice]) -> list[Notice]:
    """Put the count of skipped records first, so that it always shows, and the details last."""
    ranks = {"skipped_records": -1, "skipped_record": 1, "more_skipped_records": 1, "beats_lost": 2}
    return sorted(notices, key=lambda notice: ranks.get(notice.code, 0))


def say_closing_words(study: Study, has_report: bool) -> int:
    """For plain Snakemake. Gives the exit status."""
    closing = closing_of(study, has_report)
    say("\n" + "\n".join(closing.lines()))
    return closing.status


def warning_lines(
    warnings: list[str], place_of_rest: Path | str | None, most: int = _MOST_WARNINGS
) -> list[str]:
    """Write a line for each warning. Those past the first `most` are only counted."""
    lines = [WARNING + with_short_paths(text) for text in warnings]
    if place_of_rest and (rest := len(lines) - most) > 1:
        lines[most:] = [f"{rest} more warnings stand in {place_of_rest}."]
    return lines
