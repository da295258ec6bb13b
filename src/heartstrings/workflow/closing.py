"""A run's closing lines: the headlines, the warnings, what is missing, and the report's path."""

import contextlib
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from heartstrings.core.console import WARNING, say, with_short_paths
from heartstrings.core.errors import DamageError
from heartstrings.core.escaping import printable
from heartstrings.core.notices import Notice, listing
from heartstrings.report.summary import OVERVIEW, run_notices
from heartstrings.study.config import Study
from heartstrings.study.downloads import download_notices, missing_dataset_lines, outcomes_of
from heartstrings.workflow.current import is_finished, last_plan_folder, read_plan

# The papers' methods always give some twenty warnings. A user's study should show all of its own.
_MAX_WARNINGS, _MAX_WARNINGS_OF_PAPERS = 15, 5


class Closing(NamedTuple):
    """What a run says at its end."""

    headlines: list[str]
    reported: list[str]
    """The warnings that are also in this run's report."""
    unreported: list[str]
    missing: list[str]
    report: Path | None
    status: int
    """The exit status, which is 1 if a download failed."""
    max_reported: int = _MAX_WARNINGS

    @property
    def warnings(self) -> list[str]:
        return self.reported + self.unreported

    def lines(self, log: Path | None = None) -> list[str]:
        """Return the lines to print. Without a log, no unreported warning is left out."""
        rest = warning_lines(self.reported, "the report", self.max_reported)
        rest += warning_lines(self.unreported, log)
        rest += self.missing
        rest += [f"The report is {self.report}"] if self.report else []
        return [*self.headlines, "", *rest] if self.headlines else rest


def closing_of(
    study: Study, has_report: bool, only_fetched: bool = False, job_warnings: Sequence[str] = ()
) -> Closing:
    """Gather what a run says at its end.

    `has_report` says whether the run made the report or found it current.
    """
    outcomes, folder = outcomes_of(study), last_plan_folder(study.work)
    status = int(any(outcome.status == "failed" for outcome in outcomes.values()))
    plan, missing = None, missing_dataset_lines(outcomes)
    with contextlib.suppress(DamageError):  # there is none yet
        plan = None if only_fetched else read_plan(folder)
    if plan:
        notices = plan.notices
        with contextlib.suppress(DamageError):  # only an unfinished run leaves damage
            notices = run_notices(plan.notices, plan.results(study.work))
        if plan.not_run:
            names = listing(plan.not_run, 50)
            missing.append(f"Marked as not run: {names}. A later run tries again.")
    else:
        notices = download_notices(outcomes)
    # The overview is not the user's experiment, and its warnings are about the recordings.
    reported = [n.text if n.experiment == OVERVIEW else str(n) for n in by_importance(notices)]
    unreported = [text for text in job_warnings if text not in map(printable, reported)]
    report = Path(study.results, "report.html").absolute()
    if not (has_report and plan and is_finished(folder)):
        return Closing([], [], reported + unreported, missing, None, status)
    headlines = [text for _, text in plan.results(study.work).notes("headlines")]
    limit = _MAX_WARNINGS_OF_PAPERS if study.papers else _MAX_WARNINGS
    return Closing(headlines, reported, unreported, missing, report, status, limit)


def by_importance(notices: list[Notice]) -> list[Notice]:
    """Put the count of skipped records first, so that it always shows, and the details last."""
    ranks = {"skipped_records": -1, "skipped_record": 1, "more_skipped_records": 1, "beats_lost": 2}
    return sorted(notices, key=lambda notice: ranks.get(notice.code, 0))


def print_closing(study: Study, has_report: bool) -> int:
    """Print the closing lines under plain Snakemake, and return the exit status."""
    closing = closing_of(study, has_report)
    say("\n" + "\n".join(closing.lines()))
    return closing.status


def warning_lines(
    warnings: list[str], rest_in: Path | str | None, limit: int = _MAX_WARNINGS
) -> list[str]:
    """Return a line for each warning. If `rest_in` has them all, only count those past `limit`."""
    lines = [WARNING + with_short_paths(text) for text in warnings]
    if rest_in and (rest := len(lines) - limit) > 1:
        lines[limit:] = [f"{rest} more warnings are in {rest_in}."]
    return lines
