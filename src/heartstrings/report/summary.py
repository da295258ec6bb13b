"""The summary of a run, which the scorecard and the report are given, and its finished results."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd

from heartstrings.analyses.cohort import Cohort, Results
from heartstrings.analyses.experiment import Experiment
from heartstrings.analyses.groups import Member
from heartstrings.analyses.kinds import AnyExperiment
from heartstrings.analyses.method import DistanceExperiment
from heartstrings.analyses.quality import cached_quality
from heartstrings.analyses.repeats import is_paired
from heartstrings.analyses.variables import computed_covariates, design_columns
from heartstrings.core.notices import Notice, font_notices
from heartstrings.core.records import RecordInfo
from heartstrings.core.settings import Settings
from heartstrings.io.download.folder import Fetched
from heartstrings.io.download.settings import public_address
from heartstrings.measures.registry import TESTED_MEASURES
from heartstrings.preprocess.event_parts import PART
from heartstrings.preprocess.segments import part_of
from heartstrings.preprocess.selection import BeatSelection
from heartstrings.study.cohorts import why_too_few
from heartstrings.study.config import Study
from heartstrings.study.faults import Unusable
from heartstrings.study.inputs import file_hashes
from heartstrings.study.results import FinishedTables, StoredResults

OVERVIEW = "overview"
"""The kind that only describes the recordings, and the name of the one that runs unasked."""


class SourceFile(NamedTuple):
    """A row of sources.tsv."""

    dataset: str
    file: str
    source: str
    version: str = ""
    sha256: str = ""


class MemberSummary(NamedTuple):
    """What the report needs of a member."""

    name: str
    group: str
    subject: str
    dataset: str
    record: str
    data_type: str
    length: int
    segment: str | None
    is_tested: bool
    """Whether it is in one of the `test_groups`."""
    file: str
    format: str
    channel: str
    """The ECG channel in which its beats were detected; empty if the file gave the beats."""
    rate: float
    """The sampling rate of that ECG, or else of the beat times, in Hz."""
    hours: float
    has_labels: bool
    part: str
    """The name of the part that its events cut out, if any."""
    has_listed_times: bool
    """Whether the sample sheet gives its start or its end."""
    removed_share: float
    """The proportion of its segment's intervals that the setting `beats` removes."""


class Summary(Settings):
    """The settings of the scorecard's job and the report's: what was planned, and on what data."""

    study: Study
    ran: dict[str, AnyExperiment]
    members: dict[str, list[MemberSummary]]
    numeric_covariates: dict[str, list[str]]
    """Those of each experiment's covariates that are numbers, and not categories."""
    not_run: dict[str, str]
    absent: dict[str, str]
    """Why each of these datasets could not be had."""
    notices: list[Notice]
    skipped: list[Unusable]
    sources: list[SourceFile]
    file_hashes: list[str]
    """The hashes of the files that experiments name, so that a change to one renews the report."""

    def notes_of_not_run(self) -> dict[str, str]:
        """Return the name and text of the file that each experiment leaves if it cannot run."""
        return {
            f"{self.study.experiments[name].folder}/{name}.not_run.txt": f"not run: {reason}\n"
            for name, reason in self.not_run.items()
        }


def summary_of(
    study: Study,
    cohorts: Sequence[Cohort[Experiment]],
    catalog: Mapping[str, Sequence[RecordInfo]],
    fetched: Mapping[str, Fetched],
    notices: list[Notice],
    skipped: list[Unusable],
) -> Summary:
    """Summarise a planned run: what runs, what does not and why, and the source of each file."""
    ran = [cohort.experiment for cohort in cohorts]
    absent = {name: result.reason for name, result in fetched.items() if result.status != "ready"}
    by_name, not_run = {experiment.name: experiment for experiment in ran}, {}
    for name, experiment in study.experiments.items():
        reasons = [f"dataset '{d}': {absent[d]}" for d in experiment.datasets if d in absent]
        reasons += filter(None, [why_too_few(experiment, catalog)])
        if reasons and name not in by_name:
            not_run[name] = "; ".join(reasons)
    sources = []
    for name, dataset in study.datasets.items():
        if dataset.simulate:
            sources.append(SourceFile(name, "", "simulated", f"seed {study.seed}"))
        elif dataset.service:
            notes = fetched[name].files
            sources += [SourceFile(name, n.path.name, n.source, n.version, n.sha256) for n in notes]
        else:
            read = (record.metadata for record in catalog[name] if record.key)
            files = dict.fromkeys((metadata["file"], metadata["sha256"]) for metadata in read)
            sources += [SourceFile(name, file, "local file", "", sha256) for file, sha256 in files]
    return Summary(
        study=study.replace(mirror=study.mirror and public_address(study.mirror)),
        ran=by_name,
        members={cohort.experiment.name: _member_summaries(cohort) for cohort in cohorts},
        numeric_covariates={c.experiment.name: _numeric_covariates(c) for c in cohorts},
        not_run=not_run,
        absent=absent,
        notices=notices,
        skipped=skipped,
        sources=sources,
        file_hashes=hashes_of_named_files(ran),
    )


def hashes_of_named_files(experiments: Iterable[Experiment]) -> list[str]:
    """Hash the files that the experiments' settings name."""
    return file_hashes(file for e in experiments for file in e.named_files())


def run_notices(planned: list[Notice], stored: StoredResults) -> list[Notice]:
    """List all that a run has warned of. The report and the closing lines show the same."""
    of_stages = [Notice(**note | {"experiment": name}) for name, note in stored.notes("notices")]
    of_fonts = font_notices(letter for _, letter in stored.notes("undrawn"))
    return list(dict.fromkeys(planned + of_stages + of_fonts))


def _member_summaries(cohort: Cohort[Experiment]) -> list[MemberSummary]:
    first_variant, summaries = next(iter(cohort.variants().values())), []
    for index, member in enumerate(cohort.everyone):
        record, reading = member.record, member.record.reading
        summaries.append(
            MemberSummary(
                name=member.name,
                group=member.group,
                subject=member.subject,
                dataset=record.dataset,
                record=record.id,
                data_type=record.data_type if record.key else "",
                length=record.length,
                segment=member.segment,
                is_tested=index >= len(cohort.members),
                file=record.metadata.get("file", ""),
                format=reading.format,
                channel=(reading.column or "unlabelled") if reading.is_detected else "",
                rate=reading.ecg_hz or record.sampling_hz or 0,
                hours=record.hours,
                has_labels=record.has_labels,
                part=record.metadata.get(PART, ""),
                has_listed_times=not record.is_sequence and bool(part_of(record.metadata)),
                removed_share=_removed_share(first_variant, member),
            )
        )
    return summaries


def _numeric_covariates(cohort: Cohort[Experiment]) -> list[str]:
    members, names = cohort.members, getattr(cohort.experiment, "covariates", [])
    computed = computed_covariates(members) if names else []
    return [n for n in names if n in computed or design_columns(members, n).shape[1] == 1]


def _removed_share(cohort: Cohort[Experiment], member: Member) -> float:
    if member.record.is_sequence or cohort.experiment.beats == "all":
        return 0
    selection = cohort.selection(member).replace(length=None)
    kept, total = (
        cohort.cache.length(member.record, s) for s in (selection, selection.uncleaned())
    )
    return 1 - kept / total


@dataclass(frozen=True)
class FinishedExperiment:
    """An experiment that ran, with all that the report knows of it."""

    experiment: Experiment
    everyone: list[MemberSummary]
    tables: Mapping[str, Any]
    skipped: list[Unusable]
    """The records that it wanted and that could not be used, each once."""
    notices: list[Notice]
    recordings: pd.DataFrame
    """The overview's rows for its recordings, with their groups here. Sequences have none."""
    numeric_covariates: Sequence[str] = ()

    @property
    def members(self) -> list[MemberSummary]:
        """The members outside the test groups."""
        return [member for member in self.everyone if not member.is_tested]

    @property
    def data_type(self) -> str:
        return self.everyone[0].data_type

    @property
    def noun(self) -> str:
        """The word for one of its records."""
        nouns = {"beats": "recording", "text": "text", "bytes": "file", "": "record"}
        return nouns.get(self.data_type, "sequence")

    @property
    def sizes(self) -> Counter[str]:
        """The number of subjects in each group."""
        pairs = dict.fromkeys((member.group, member.subject) for member in self.members)
        return Counter(group for group, _ in pairs)

    @property
    def subjects(self) -> set[str]:
        """The subjects outside the test groups."""
        return {member.subject for member in self.members}

    @property
    def over_artefact_limit(self) -> Counter[str]:
        """The number of recordings in each group that `max_artefacts` excluded."""
        notices = (notice for notice in self.notices if notice.code == "artefact_limit")
        rows = (row for notice in notices for row in notice.fields["by_group"])
        return Counter(group for count, _, group in rows for _ in range(count))

    @property
    def is_paired(self) -> bool:
        """Whether the groups consist mostly of the same subjects."""
        return is_paired((member.subject, member.group) for member in self.members)

    @property
    def paired_subjects(self) -> int:
        """The number of subjects who are in more than one group."""
        pairs = {(member.group, member.subject) for member in self.members}
        return sum(count > 1 for count in Counter(subject for _, subject in pairs).values())

    @property
    def measured_hrv(self) -> list[str]:
        """The HRV measures that it took from the clean beats, whatever its setting `beats`."""
        if self.data_type != "beats" or not isinstance(self.experiment, DistanceExperiment):
            return []
        names = [name for name in TESTED_MEASURES if name in self.experiment.measure_names]
        samples = self.tables.get("samples")
        return [name for name in names if samples is None or samples[name].count()]


def finished_experiments(
    summary: Summary, stored: StoredResults, notices: list[Notice]
) -> dict[str, FinishedExperiment]:
    """Join each experiment that ran with its stored tables, its notices and its recordings."""
    tables = {name: FinishedTables(e.all_outputs(), stored) for name, e in summary.ran.items()}
    overviews = [
        tables[name]["records"].assign(id=[member.record for member in summary.members[name]])
        for name, experiment in summary.ran.items()
        if experiment.kind == OVERVIEW
    ]
    records = pd.concat(overviews or [pd.DataFrame(columns=["dataset", "id", "group"])])
    records = records.drop(columns="group").drop_duplicates(["dataset", "id"])
    return {
        name: FinishedExperiment(
            experiment,
            summary.members[name],
            tables[name],
            [
                *{
                    (s.dataset, s.record): s for s in summary.skipped if name in s.experiments
                }.values()
            ],
            [notice for notice in notices if notice.experiment == name],
            _member_table(summary.members[name]).merge(records, on=["dataset", "id"]),
            summary.numeric_covariates[name],
        )
        for name, experiment in summary.ran.items()
    }


def finished_in_memory(cohort: Cohort[Experiment], results: Results) -> FinishedExperiment:
    """Describe an experiment that a command or a function has run, as the report would see it."""
    rows = [
        {"group": member.group, "is_tested": False, "sampling_hz": member.record.sampling_hz}
        | cached_quality(cohort.cache, member.record, BeatSelection())
        for member in cohort.members
        if not member.record.is_sequence
    ]
    members = _member_summaries(cohort)
    return FinishedExperiment(cohort.experiment, members, results, [], [], pd.DataFrame(rows))


def _member_table(members: list[MemberSummary]) -> pd.DataFrame:
    rows = [(m.dataset, m.record, m.group, m.subject, m.is_tested) for m in members]
    return pd.DataFrame(rows, columns=["dataset", "id", "group", "subject", "is_tested"])
