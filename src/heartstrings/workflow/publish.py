"""The rules that give stored results their configured names, and remove those no longer wanted."""

from collections.abc import Iterable
from pathlib import Path

from heartstrings.core.atomic import write_bytes
from heartstrings.study.jobs import Plan
from heartstrings.workflow.current import read_plan
from heartstrings.workflow.ownership import ResultsFolder


def publish(plan_folder: Path, step: str) -> None:
    """Publish one folder, the scorecard, the report, or else the single file that `step` names."""
    plan, work = read_plan(plan_folder), plan_folder.parents[1]
    if step not in plan.copies:
        _publish(plan, work, [step])
        return
    _publish(plan, work, plan.copies[step])
    if step == "report":
        ResultsFolder(work.parent).remove_all_but({*plan.published(), *plan.inputs})
    write_bytes(plan_folder / f"{step}.done", b"")


def _publish(plan: Plan, work: Path, names: Iterable[str]) -> None:
    stored, results, sources = plan.results(work), ResultsFolder(work.parent), plan.published()
    files = {name: stored.file(sources[name]) for name in names}
    for name, file in files.items():
        results.publish(name, file)
