"""Which results are current, and the removal of the others from `work`.

A result is current if it is under its key and undamaged. Snakemake is only ever asked for files
that must exist, so neither dates nor its own records decide anything. Two steps have no key that is
known beforehand: a download, and the plan. They are numbered (@1, @2), and a run asks for the next
number if the last one is not current.
"""

import functools
import re
from collections.abc import Iterator
from pathlib import Path

from heartstrings.core.atomic import is_partial, read_checked, read_intact, remove, remove_if_empty
from heartstrings.core.errors import DamageError, InputError
from heartstrings.io.dataset import Service
from heartstrings.preprocess.cache import Cache
from heartstrings.study.downloads import highest_number, last_download, services
from heartstrings.study.inputs import StudyInputs, dataset_of
from heartstrings.study.jobs import CODE, MARKING_RULES, Plan, job_file
from heartstrings.study.results import is_intact
from heartstrings.workflow.ownership import ResultsFolder

PLAN = "plan"
"""The plan's file in its folder. Beside it, each step of publishing leaves an empty file."""
PLANNED_RULES = (*CODE, "measured")
# Nothing else in `work` is ever removed, since a user may have files there too.
_KEY_OR_NUMBER = re.compile(r"[0-9a-f]{24}|@[0-9]+")


def read_plan(folder: Path) -> Plan:
    """Read the plan in a folder. Raise a DamageError if it is missing or damaged."""
    return Plan.model_validate_json(read_intact(folder / PLAN))


def last_plan_folder(work: Path) -> Path:
    """Return the folder with the highest number that holds a file, or else number 0."""
    used = (path for path in work.glob("plans/@*") if any(map(Path.is_file, path.rglob("*"))))
    return work / "plans" / f"@{highest_number(used)}"


def is_finished(plan_folder: Path) -> bool:
    """Return whether this plan's report has been published."""
    return (plan_folder / "report.done").exists()


def _damaged_outputs(plan: Plan, work: Path) -> Iterator[Path]:
    outputs = (work / job.output for job in plan.all_jobs() if job.rule not in MARKING_RULES)
    return (output for output in outputs if output.exists() and not is_intact(output))


class Run:
    """The outputs below `work` that one run asks for. It writes nothing."""

    def __init__(self, study_inputs: StudyInputs, is_main: bool = True) -> None:
        # Only the main process verifies what is stored. A cluster's node takes it on trust.
        self.inputs, self.study, self._is_main = study_inputs, study_inputs.study, is_main
        self.downloads = {
            service: self._download_output(service) for service in services(self.study)
        }
        last = last_plan_folder(self.study.work)
        self._reused_plan = self._reusable_plan(last) if is_main else None
        self.number = highest_number([last]) + (self._reused_plan is None)
        """The number of this run's plan."""
        self.plan_folder = last.with_name(f"@{self.number}")

    def _download_output(self, service: Service) -> str:
        from heartstrings.workflow.download import needs_download  # loads requests

        repeats = self._is_main and needs_download(self.study, service)
        return f"download/{service}/@{last_download(self.study, service) + repeats}"

    def _reusable_plan(self, folder: Path) -> Plan | None:
        """Return the folder's plan if it is for this study, and all that it needs is intact."""
        if not all((self.study.work / output).exists() for output in self.downloads.values()):
            return None
        try:
            plan = read_plan(folder)
        except DamageError:
            return None
        is_same = plan.key == self.inputs.plan_key()
        return plan if is_same and _is_usable(plan, folder) else None

    def download_of(self, batch: str) -> list[str]:
        """Return the output of the download that a batch waits for, if there is one."""
        service = self.study.datasets[dataset_of(batch)].service
        return [self.downloads[service]] if service else []

    @functools.cached_property
    def reading(self) -> list[str]:
        """The outputs of the rules before `select_members`."""
        outputs = list(self.downloads.values())
        for name in self.study.datasets:
            rules = ("extract", "segment") if self.inputs.selections(name) else ("extract",)
            for batch in self.inputs.batches(name):
                outputs += [self.batch_output(rule, batch) for rule in rules]
        return outputs

    def batch_output(self, rule: str, batch: str) -> str:
        """Return the output of the rule `extract` or `segment` for one batch."""
        return f"{rule}/{batch}/{self.inputs.batch_key(rule, batch, self.download_of(batch))}"

    @functools.cached_property
    def plan(self) -> Plan:
        """This run's plan, which exists only once `select_members` has run."""
        if not self._is_main:
            return read_plan(last_plan_folder(self.study.work))
        plan = read_plan(self.plan_folder)
        if plan != self._reused_plan and plan.key != StudyInputs(self.study).plan_key():
            raise InputError("The config or the data changed during the run. Run it again.")
        return plan

    def is_published(self, name: str) -> bool:
        """Return whether a file below `results` is known to be current before any job runs."""
        plan = self._reused_plan
        return bool(
            plan and name in plan.published() and _are_published(plan, [name], self.study.work)
        )


def _is_usable(plan: Plan, folder: Path) -> bool:
    """Return whether what the plan has made is undamaged, and the rest can still be made."""
    work = folder.parents[1]
    steps = [step for step in plan.copies if (folder / f"{step}.done").exists()]
    names = [name for step in steps for name in plan.copies[step]]
    if any(_damaged_outputs(plan, work)) or not _are_published(plan, names, work):
        return False
    waiting = [job for job in plan.all_jobs() if not (work / job.output).exists()]
    if is_finished(folder):
        unwanted = ResultsFolder(work.parent).names() - plan.published().keys()
        return not waiting and unwanted <= set(plan.inputs)
    return not waiting or (
        plan.folder == str(Path.cwd())
        and all(read_checked(job_file(work, job.key)) for job in waiting)
        and all(map(Cache(work).has_record, plan.records))
    )


def _are_published(plan: Plan, names: list[str], work: Path) -> bool:
    stored, results, sources = plan.results(work), ResultsFolder(work.parent), plan.published()
    try:
        return all(results.has_file(name, stored.sha256(sources[name])) for name in names)
    except (KeyError, DamageError):  # the job has not run
        return False


def remove_stale_work(plan: Plan, study_inputs: StudyInputs, folder: Path) -> None:
    """Remove from `work` what is damaged, and what the plan no longer holds."""
    work = study_inputs.study.work
    outputs = [*Run(study_inputs, is_main=False).reading, *(job.output for job in plan.all_jobs())]
    wanted = {work / output for output in outputs}.difference(_damaged_outputs(plan, work))
    wanted |= {folder, *(job_file(work, job.key) for job in plan.all_jobs())}
    rules = {"download", *MARKING_RULES, *PLANNED_RULES}
    for pattern in ("jobs/*", "plans/*", *(f"{rule}/*/*" for rule in rules)):
        for path in set(work.glob(pattern)) - wanted:
            if _KEY_OR_NUMBER.fullmatch(path.name) or is_partial(path):
                remove(path)
                remove_if_empty(path.parent)
    for done in list(folder.rglob("*.done")):  # if this job was forced to run again
        done.unlink()
    names = {folder.name, *(Path(output).name for output in outputs)}
    for log in work.glob("logs/**/*.log"):
        if _KEY_OR_NUMBER.fullmatch(log.stem) and log.stem not in names:
            log.unlink()
