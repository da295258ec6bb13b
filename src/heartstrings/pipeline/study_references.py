"""A study's experiment as the references of new records. What it has finished is not done again."""

import itertools
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from heartstrings.cache import Cache
from heartstrings.config.faults import Faults
from heartstrings.errors import file_error, listing
from heartstrings.experiments.compare.references import References, stored_references
from heartstrings.experiments.compare.settings import Compare
from heartstrings.experiments.context import Context
from heartstrings.experiments.groups import Member
from heartstrings.experiments.stored import StoredResults
from heartstrings.messages import collected_warnings
from heartstrings.pipeline.direct import require_one_type, tell
from heartstrings.pipeline.jobs import Cohort
from heartstrings.pipeline.opened_study import STAGES, OpenedStudy
from heartstrings.pipeline.select import select_members, settle
from heartstrings.pipeline.stages import run_stages
from heartstrings.pipeline.study_method import Method, shared_segment
from heartstrings.records import RecordInfo

_NOT_CURRENT = "has no intact results for its present records, settings and version of heartstrings"


@dataclass(frozen=True)
class StudyMembers:
    """The members of a study's method, as its config, sheets and files give them now."""

    opened: OpenedStudy
    method: Method
    context: Context[Compare]
    variant: int
    """Its place in the stored results."""
    why_again: str
    """Why the study's own results do not hold for them; empty if they do."""
    stored: StoredResults | None
    """Those results, if they do."""

    def reading_of(self, ending: str) -> dict[str, Any]:
        """The reading options for a new file. Most hold only for the endings of the study's."""
        members = self.context.members
        alike = [
            m for m in members if Path(m.record.facts.get("file", "")).suffix.lower() == ending
        ]
        names = dict.fromkeys(member.record.dataset for member in alike or members)
        first, *others = (
            self.opened.study.datasets[name].read_options.model_dump(exclude_defaults=True)
            for name in names
        )
        return {
            key: value
            for key, value in first.items()
            if (alike or key in ("content", "contigs"))
            and all(other.get(key) == value for other in others)
        }

    def newcomers(self, records: Sequence[RecordInfo]) -> list[Member]:
        usual = self.context.experiment.segment
        segments = dict.fromkeys(member.segment or usual for member in self.context.members)
        if len(segments) > 1:
            warnings.warn(
                f"the groups are of different segments ({listing(segments)}), and of a new "
                f"recording the segment {usual} is used. `segment` (--segment) chooses another.",
                stacklevel=2,
            )
        segment = shared_segment(self.context)
        return [Member(record, record.id, segment=segment) for record in records]

    def references_for(self, new: Sequence[Member]) -> References:
        context, why = self.context, self.why_again
        experiment, cache = context.experiment, context.cache
        require_one_type([*context.members, *new])
        is_shortest = self.method.settings.length == "shortest"
        own = experiment.but(length=None) if is_shortest else experiment
        lengths = {
            member.name: cache.length(member.record, own.cut(member.segment)) for member in new
        }
        name = min(lengths, key=lengths.__getitem__)
        if isinstance(experiment.length, int) and lengths[name] < experiment.length:
            why = f"cuts all records to the shortest, and '{name}' is shorter ({lengths[name]})"
            context = replace(context, experiment=experiment.but(length=lengths[name]))
        if self.stored and not why:
            return stored_references(context, self.stored, self.variant)
        is_curable = why == self.why_again and not self.method.departure
        warnings.warn(
            f"the experiment '{experiment.name}' in {self.opened.config} {why}. So the references "
            "are validated now, which takes longer, and the accuracy is not the report's."
            + (f" {self.opened.run_command} brings the study up to date." if is_curable else ""),
            stacklevel=2,
        )
        return _run_again(context)


def study_members(
    opened: OpenedStudy, method: Method, cache: Cache, threads: int, may_skip: bool = True
) -> StudyMembers:
    faults = Faults(heading=f"{opened.config} cannot be used yet:", shows_keys=False)
    opened.lend_caches(cache)
    with collected_warnings() as on_reading:
        catalog = opened.catalog(method.experiment, cache, faults)
        cohort = select_members(method.experiment, catalog, faults, cache)
    if cohort and not faults.messages and len({member.group for member in cohort.members}) < 2:
        raise file_error(
            opened.config,
            f"the experiment '{method.experiment.name}' has no groups to assign a record to. Fill "
            "in the sheet's `group` column, or choose another `experiment` (--experiment).",
        )
    cohort = cohort and settle(cohort, cache, faults)
    tell(faults)
    if not cohort or (faults.unusable and not may_skip):
        raise file_error(opened.config, "its records cannot be used. Check its datasets.")
    stored = None if method.departure else opened.finished(cohort)
    why = "" if stored else method.departure or _NOT_CURRENT
    for warning in on_reading if why else ():  # otherwise the run has told them
        warnings.warn(warning, stacklevel=2)
    assert isinstance(cohort.experiment, Compare)
    place = _place_once_settled(method, cohort.experiment)
    experiment = list(cohort.experiment.variants().values())[place].but(vary=None)
    context = Context(experiment, cohort.members, cache, threads)
    return StudyMembers(opened, method, context, place, why, stored)


def _place_once_settled(method: Method, settled: Compare) -> int:
    """Two variants become one where `shortest` turns out to be another listed length."""
    written, now = (
        list(itertools.product(*(one.vary or {}).values())) for one in (method.experiment, settled)
    )
    choice = list(dict.fromkeys(written))[method.variant]
    return list(dict.fromkeys(now)).index(now[written.index(choice)])


def _run_again(context: Context[Compare]) -> References:
    """The study's own stages, in the cache's folder."""
    cohort = Cohort(experiment=context.experiment, members=context.members)
    with collected_warnings():  # `predict` tells those that bear on a new record
        stored = run_stages(cohort, STAGES, context.cache, context.threads)
    return stored_references(context, stored)
