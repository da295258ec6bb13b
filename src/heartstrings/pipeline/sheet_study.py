"""Finding the finished study that has done for a sample sheet just what a command is to do."""

import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from heartstrings.config.dataset import Dataset
from heartstrings.errors import InputError
from heartstrings.experiments.compare.settings import Compare
from heartstrings.experiments.context import Context
from heartstrings.messages import collected_warnings
from heartstrings.pipeline.direct import config_at
from heartstrings.pipeline.opened_study import OpenedStudy
from heartstrings.pipeline.study_method import comparisons, methods_of
from heartstrings.pipeline.study_references import StudyMembers, study_members

# What neither the members, nor their distances, nor the classifier's accuracy depend on.
_NO_BEARING = {
    "name", "title", "folder", "dataset", "outputs", "published", "vary", "segments", "evaluation",
    "baselines", "covariates", "support", "support_blocks", "negative_branches",
}  # fmt: skip


def finished_beside(
    sheet: Path, reading: Mapping[str, Any], wanted: Context[Compare]
) -> StudyMembers | None:
    """The finished experiment in a sheet's folder that has that sheet and the wanted method."""
    if not sheet.is_file() or not (config := config_at(sheet.parent)):
        return None
    found, on_members, may_skip = None, list[str](), reading.get("unusable") == "skip"
    try:
        with collected_warnings():
            opened = OpenedStudy.at(config)
        methods = [one for own in comparisons(opened).values() for one in methods_of(own)]
        for method in methods if opened.has_been_run else ():
            if _is_alike(opened, method.settings, sheet, reading, wanted.experiment):
                with collected_warnings() as on_members:
                    found = study_members(opened, method, wanted.cache, wanted.threads, may_skip)
                break
    except (InputError, OSError):  # the sheet was asked for, and the study is only a short cut
        return None
    if not found or found.why_again:
        return None
    for warning in on_members:
        warnings.warn(warning, stacklevel=2)
    return found


def _is_alike(
    opened: OpenedStudy, own: Compare, sheet: Path, reading: Mapping[str, Any], wanted: Compare
) -> bool:
    dataset, *others = (opened.study.datasets[name] for name in own.datasets)
    if others or not dataset.sheet or Path(dataset.sheet).resolve() != sheet.resolve():
        return False
    aside = {"sheet", "unusable", "citation", "licence"}
    return (
        dataset.model_dump(exclude=aside) == Dataset(**reading).model_dump(exclude=aside)
        and own.model_dump(exclude=_NO_BEARING) == wanted.model_dump(exclude=_NO_BEARING)
        and own.evaluation in ("leave_one_out", "auto")
        and own.cut() == wanted.cut()
    )
