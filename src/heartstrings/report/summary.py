"""What the scorecard and the report are told of a run."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from heartstrings.config.faults import Unusable
from heartstrings.config.study import Study
from heartstrings.experiments.experiment import Experiment
from heartstrings.experiments.kinds import AnyExperiment
from heartstrings.experiments.stored import StoredResults
from heartstrings.fetch.addresses import public_address
from heartstrings.fetch.downloads import Fetched
from heartstrings.fingerprints import file_hash
from heartstrings.pipeline.jobs import Cohort
from heartstrings.pipeline.select import why_too_few
from heartstrings.records import RecordInfo
from heartstrings.render.undrawn import font_warnings
from heartstrings.settings import Settings


class Source(NamedTuple):
    dataset: str
    file: str
    source: str
    version: str = ""
    sha256: str = ""


class Listed(NamedTuple):
    """What the report needs of a member."""

    name: str
    group: str
    subject: str
    dataset: str
    record: str
    holds: str
    length: int
    segment: str | None
    is_tested: bool
    """It is in one of the `test_groups`."""


class Summary(Settings):
    study: Study
    ran: dict[str, AnyExperiment]
    members: dict[str, list[Listed]]
    not_run: dict[str, str]
    absent: dict[str, str]
    """Why each of these datasets could not be had."""
    warnings: list[str]
    skipped: list[Unusable]
    sources: list[Source]
    file_hashes: list[str]
    """Of the files that experiments name, so that a change to one renews the report."""

    def notes_of_not_run(self) -> dict[str, str]:
        """Give the name and the text of the file that each experiment leaves if it cannot run."""
        return {
            f"{self.study.experiments[name].folder}/{name}.not_run.txt": f"not run: {reason}\n"
            for name, reason in self.not_run.items()
        }


def summary_of(
    study: Study,
    cohorts: Sequence[Cohort],
    catalog: Mapping[str, Sequence[RecordInfo]],
    fetched: Mapping[str, Fetched],
    warnings: list[str],
    skipped: list[Unusable],
) -> Summary:
    ran = [cohort.experiment for cohort in cohorts]
    absent = {name: one.reason for name, one in fetched.items() if one.status != "ready"}
    by_name, not_run = {experiment.name: experiment for experiment in ran}, {}
    for name, experiment in study.experiments.items():
        reasons = [f"dataset '{d}': {absent[d]}" for d in experiment.datasets if d in absent]
        reasons += filter(None, [why_too_few(experiment, catalog)])
        if reasons and name not in by_name:
            not_run[name] = "; ".join(reasons)
    sources = []
    for name, dataset in study.datasets.items():
        if dataset.simulate:
            sources.append(Source(name, "", "simulated", f"seed {study.seed}"))
        elif dataset.service:
            notes = fetched[name].files
            sources += [Source(name, n.path.name, n.source, n.version, n.sha256) for n in notes]
        else:
            read = (record.facts for record in catalog[name] if record.key)
            files = dict.fromkeys((facts["file"], facts["sha256"]) for facts in read)
            sources += [Source(name, file, "local file", "", sha256) for file, sha256 in files]
    return Summary(
        study=study.but(mirror=study.mirror and public_address(study.mirror)),
        ran=by_name,
        members={cohort.experiment.name: _listed(cohort) for cohort in cohorts},
        not_run=not_run,
        absent=absent,
        warnings=warnings,
        skipped=skipped,
        sources=sources,
        file_hashes=hashes_of_named_files(ran),
    )


def hashes_of_named_files(experiments: Iterable[Experiment]) -> list[str]:
    return [file_hash(Path(file)) for one in experiments for file in one.named_files()]


def run_warnings(planned: list[str], stored: StoredResults) -> list[str]:
    """List all that a run has warned of. The report and the closing words tell the same."""
    of_stages = [f"Experiment '{name}': {text}" for name, text in stored.notes("warnings")]
    of_fonts = font_warnings({letter for _, letter in stored.notes("undrawn")})
    return list(dict.fromkeys(planned + of_stages + of_fonts))


def _listed(cohort: Cohort) -> list[Listed]:
    return [
        Listed(
            name=member.name,
            group=member.group,
            subject=member.subject,
            dataset=member.record.dataset,
            record=member.record.id,
            holds=member.record.holds,
            length=member.record.length,
            segment=member.segment,
            is_tested=place >= len(cohort.members),
        )
        for place, member in enumerate(cohort.everyone)
    ]
