"""The checkpoint `select`: tell every fault of the files, or write down each later job."""

import json
import sys
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from pydantic import Json

from heartstrings.atomic import remove, write_if_changed, write_text
from heartstrings.config.faults import Faults
from heartstrings.config.load import Request, load_study
from heartstrings.errors import InputError
from heartstrings.experiments.measuring import Measuring
from heartstrings.messages import collected_warnings
from heartstrings.papers.names import PAPERS, SCORECARD_FILES
from heartstrings.pipeline.batches import note_name, notes_of
from heartstrings.pipeline.blocks import block_needs, plan_blocks
from heartstrings.pipeline.catalog import records_of
from heartstrings.pipeline.distances import Block, String, Strings
from heartstrings.pipeline.fetched import outcomes_of
from heartstrings.pipeline.jobs import Cohort, Drawings, Job, Judging, Plan, job_of
from heartstrings.pipeline.members import Catalog
from heartstrings.pipeline.publish import remove_all_but, write_result
from heartstrings.pipeline.select import select_all
from heartstrings.pipeline.survey import Survey
from heartstrings.pipeline.upgrade import adopt_version_1
from heartstrings.report.summary import Summary, summary_of
from heartstrings.resources import Size, for_drawing, for_judging, for_records

# The rule, its wildcard's value, the job file's text, and what the rule needs to know.
Planned = tuple[str, str, str, Job]
_RULES = (
    "encode", "blocks", "matrix", "classify", "tree", "analysis", "judge", "render", "publish",
)  # fmt: skip


def write_plan(request: Json[Request], output: Path) -> None:
    faults = Faults()
    with collected_warnings() as warnings:
        survey = Survey(load_study(request, faults), faults)
        study, fetched = survey.study, outcomes_of(survey.study)
        catalog, batch_of = _catalog(survey)
        cohorts = select_all(study, catalog, faults)
    warnings = survey.warnings + warnings
    warnings += [f"{name}: {one.warning}" for name, one in fetched.items() if one.warning]
    for warning in warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    faults.raise_any()

    for one in faults.skipped:  # the table is the same wherever the study lies
        one.reason = one.reason.replace(f"{Path.cwd()}/", "")
    if on_skipped := faults.on_skipped():
        on_skipped[0] += f" {Path(study.results, 'skipped.tsv')} lists them."
    warnings += on_skipped
    summary = summary_of(study, cohorts, catalog, fetched, warnings, faults.skipped)
    catalog = {name: [one for one in records if one.key] for name, records in catalog.items()}
    planned = [*_block_jobs(plan_blocks(cohorts, catalog, study.block_size), batch_of)]
    planned += [job for cohort in cohorts for job in _stage_jobs(cohort)]
    planned += _folder_jobs(cohorts)
    planned += _judge_jobs(summary, cohorts)
    planned.append(("report", "summary", summary.stored(), _reading(cohorts)))

    adopt_version_1(study.work)
    jobs: dict[str, dict[str, Job]] = {rule: {} for rule in (*_RULES, "report")}
    for rule, name, text, job in planned:
        write_if_changed(study.work / "jobs" / rule / f"{name}.json", text.encode())
        jobs[rule][name] = job
    plan = Plan(jobs=jobs, copies=_copies(cohorts), not_run=summary.not_run, warnings=warnings)
    _clear_up(plan, survey)
    write_text(output, plan.stored())


def _catalog(survey: Survey) -> tuple[Catalog, dict[str, str]]:
    """The records of each dataset, and the batch of each record's key."""
    catalog, batch_of = {}, dict[str, str]()
    for name in survey.study.datasets:
        extracted = []
        for batch, files in survey.batches(name).items():
            notes = notes_of(survey.study, batch)
            if list(notes) != list(dict.fromkeys(map(note_name, files))):
                raise InputError(f"The dataset '{name}' changed during the run. Run again.")
            extracted += [notes[note_name(file)] for file in files]
            batch_of |= {record.key: batch for note in notes.values() for record in note.records}
        catalog[name] = records_of(survey.inventory(name), extracted, survey.faults)
    return catalog, batch_of


def _block_jobs(blocks: dict[str, Block], batch_of: dict[str, str]) -> Iterator[Planned]:
    batches: dict[str, dict[object, String]] = defaultdict(dict)
    for name, block in blocks.items():
        strings = [string for task in block.tasks for string in task.rows + task.columns]
        for string in strings:
            batches[batch_of[string.record.key]][string.record.key, string.recipe] = string
        after = sorted({f"encode/{batch_of[string.record.key]}.done" for string in strings})
        yield "blocks", name, block.stored(), Job(after=after, needs=block_needs(block))
    for name, own in batches.items():
        needs = for_records(Size.of([string.record.length for string in own.values()]))
        yield "encode", name, Strings(strings=list(own.values())).stored(), Job(needs=needs)


def _stage_jobs(cohort: Cohort) -> Iterator[Planned]:
    experiment = cohort.experiment
    for stage in experiment.stages():
        job = _reading([cohort]).but(after=[], needs=experiment.needs(stage, _size(cohort)))
        yield stage, experiment.name, job_of(stage, cohort).stored(), job


def _folder_jobs(cohorts: Sequence[Cohort]) -> Iterator[Planned]:
    folders = defaultdict(list)
    for cohort in cohorts:
        folders[cohort.experiment.folder].append(cohort)
    for folder, own in folders.items():
        after = _reading(own).after
        if drawn := [cohort for cohort in own if cohort.experiment.is_drawn]:
            experiments = [cohort.experiment.but(published=None) for cohort in drawn]
            yield "render", folder, Drawings(experiments=experiments).stored(), _reading(drawn)
            after = [*after, f"render/{folder}"]
        yield "publish", folder, json.dumps(_copies(own), indent=1), Job(after=after)


def _judge_jobs(summary: Summary, cohorts: Sequence[Cohort]) -> Iterator[Planned]:
    study = summary.study
    for paper in PAPERS:
        names = [name for name, own in study.papers.items() if own == paper]
        if not names:
            continue
        own = [cohort for cohort in cohorts if cohort.experiment.name in names]
        unnamed: dict[str, object] = {
            "title": "",
            "folder": paper,
            "outputs": {},
            "published": None,
        }
        judging = Judging(
            paper=paper,
            cohorts=[one.but(experiment=one.experiment.but(**unnamed)) for one in own],
            not_run={name: summary.not_run[name] for name in names if name in summary.not_run},
            labels={name: study.experiments[name].label for name in names},
        )
        needs = for_judging([_size(cohort) for cohort in own])
        yield "judge", paper, judging.stored(), _reading(own).but(after=[], needs=needs)


def _reading(cohorts: Sequence[Cohort]) -> Job:
    """A job that reads all tables of these experiments."""
    experiments = [cohort.experiment for cohort in cohorts]
    largest = max(map(_size, cohorts), default=Size.of([]))
    return Job(
        after=[f"{stage}/{one.name}" for one in experiments for stage in one.stages()],
        kinds=sorted({experiment.kind for experiment in experiments}),
        needs=for_drawing(largest, len(cohorts)),
        uses_store=any(isinstance(experiment, Measuring) for experiment in experiments),
    )


def _size(cohort: Cohort) -> Size:
    experiment, size = cohort.experiment, Size.of([m.record.length for m in cohort.everyone])
    own = experiment.sole_references(cohort.members) if isinstance(experiment, Measuring) else None
    return size if own is None else size._replace(references=int(own.sum()))


def _copies(cohorts: Sequence[Cohort]) -> dict[str, str]:
    return dict(pair for cohort in cohorts for pair in cohort.experiment.copies().items())


def _clear_up(plan: Plan, survey: Survey) -> None:
    """Remove what the plan no longer holds. An experiment that cannot run leaves a note."""
    study, wanted = survey.study, set(plan.copies)
    for name, reason in plan.not_run.items():
        note = f"{study.experiments[name].folder}/{name}.not_run.txt"
        write_result(study.work, note, f"not run: {reason}\n".encode())
        wanted.add(note)
    remove_all_but(wanted | set(SCORECARD_FILES) if study.papers else wanted, study.work)
    for rule in _RULES:
        for job_file in (study.work / "jobs" / rule).glob("[!.]*.json"):
            if job_file.stem not in plan.jobs[rule]:
                remove(study.work / rule / job_file.stem)
                remove(study.work / rule / f"{job_file.stem}.done")
                job_file.unlink()
