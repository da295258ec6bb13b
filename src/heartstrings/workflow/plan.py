"""The checkpoint `select_members`: report every fault of the files, or plan each later job.

The distances that a study needs are divided into blocks, one for each job.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, combinations_with_replacement, product
from pathlib import Path

from pydantic import Json

from heartstrings.analyses.cohort import Cohort
from heartstrings.analyses.experiment import Experiment
from heartstrings.analyses.method import DistanceExperiment
from heartstrings.analyses.resources import (
    Resources,
    Size,
    for_drawing,
    for_judging,
    for_pairs,
    for_records,
)
from heartstrings.core.atomic import write_checked
from heartstrings.core.console import WARNING, say
from heartstrings.core.fingerprints import without_working_folder
from heartstrings.core.notices import collected_notices, emit
from heartstrings.core.records import Reading, RecordInfo
from heartstrings.preprocess.cache import Cache
from heartstrings.report.summary import Summary, summary_of
from heartstrings.study.cohorts import select_all
from heartstrings.study.config import PAPERS
from heartstrings.study.downloads import download_notices, outcomes_of
from heartstrings.study.faults import Faults
from heartstrings.study.inputs import StudyInputs
from heartstrings.study.jobs import (
    CohortSpec,
    Job,
    JudgeSettings,
    KeyedJob,
    Plan,
    RenderSettings,
    job_file,
    keyed_job,
    stage_jobs,
)
from heartstrings.study.load import Request, load_study, summary_files
from heartstrings.study.members import Catalog
from heartstrings.workflow.blocks import Block, EncodedRecord, EncodeSettings, Task
from heartstrings.workflow.current import PLANNED_RULES, remove_stale_work
from heartstrings.workflow.ownership import ResultsFolder
from heartstrings.workflow.upgrade import results_folder, upgrade

# A block of short records is over in a moment, and a job's start would cost more than its work.
_SIDE_SIZE, _SIDE_SIZE_IF_SHORT, _SHORT_LENGTH = 250, 1000, 10_000


def write_plan(request: Json[Request], output: Path) -> None:
    """Select every cohort, and write the plan and its job files. Raise all faults together."""
    faults = Faults()
    with collected_notices() as notices:
        study_inputs = StudyInputs(load_study(request, faults), faults)
        study = study_inputs.study
        # Hashed before the files are read, so that a change to one meanwhile is noticed.
        key, fetched = study_inputs.plan_key(), outcomes_of(study)
        catalog = study_inputs.catalog(study.datasets, Cache(study.work))
        cohorts = select_all(study, catalog, faults)
        emit(download_notices(fetched))
    # The plan and its tables are the same wherever the study lies.
    notices = [notice.with_paths(without_working_folder) for notice in notices]
    for notice in notices:
        say(f"{WARNING}{notice}")
    faults.raise_any()

    for skipped in faults.skipped:
        skipped.reason = skipped.reason.with_paths(without_working_folder)
    table = without_working_folder(str(Path(study.results, "skipped.tsv")))
    notices += faults.skipped_notices(table)
    summary = summary_of(study, cohorts, catalog, fetched, notices, faults.skipped)
    jobs = _all_jobs(summary, cohorts, catalog, _batch_of(study_inputs, catalog))
    copies = _copies(summary, cohorts)

    inputs = [*request.files, *study_inputs.input_paths()]
    names = [name for step in copies.values() for name in step]
    results_folder(study.work).refuse_to_replace(names, inputs)
    upgrade(study.work)
    plan = Plan(
        key=key,
        folder=str(Path.cwd()),
        jobs=jobs.by_rule,
        copies=copies,
        records=sorted({member.record.key for cohort in cohorts for member in cohort.everyone}),
        inputs=sorted(ResultsFolder(Path(study.results)).names_among(inputs)),
        not_run=summary.not_run,
        notices=notices,
    )
    for job_key, text in jobs.texts.items():
        write_checked(job_file(study.work, job_key), text.encode())
    remove_stale_work(plan, study_inputs, output.parent)
    write_checked(output, plan.stored().encode())


def _batch_of(study_inputs: StudyInputs, catalog: Catalog) -> dict[str, str]:
    """Assign each record's key to a batch, with as many batches as the files are read in."""
    batch_of: dict[str, str] = {}
    for name, records in catalog.items():
        files = list(map(len, study_inputs.batches(name).values())) or [1]
        size = max(*files, -(-len(records) // len(files)))  # a file may hold many records
        batch_of |= {record.key: f"{name}@{index // size}" for index, record in enumerate(records)}
    return batch_of


class _Jobs:
    """The jobs of a plan, as they are added."""

    def __init__(self) -> None:
        self.by_rule: dict[str, dict[str, Job]] = {rule: {} for rule in PLANNED_RULES}
        self.texts: dict[str, str] = {}

    def add(self, keyed: KeyedJob, resources: Resources) -> Job:
        """Add a job with its resources, and return it."""
        job = keyed.job.replace(resources=resources)
        self.by_rule[job.rule][job.name], self.texts[job.key] = job, keyed.text
        return job

    def add_after_blocks(self, keyed: KeyedJob, resources: Resources, uses_store: bool) -> None:
        """Add a job that waits for the blocks through a file of its own key.

        Blocks also change for the sake of other experiments, and Snakemake runs a job again if the
        names of its inputs do.
        """
        job, blocks = keyed.job, [block.output for block in self.by_rule["blocks"].values()]
        name = f"{job.rule}@{job.name}"
        waiting = Job(rule="measured", name=name, key=job.key, after=blocks if uses_store else [])
        self.by_rule["measured"][name] = waiting
        self.add(keyed._replace(job=job.replace(after=[waiting.output])), resources)

    def tables_of(self, cohorts: Sequence[Cohort[Experiment]]) -> list[Job]:
        """List the jobs that write these cohorts' tables."""
        experiments = (cohort.experiment for cohort in cohorts)
        return [self.by_rule[stage][e.name] for e in experiments for stage in e.stages()]


def _all_jobs(
    summary: Summary,
    cohorts: Sequence[Cohort[Experiment]],
    catalog: Catalog,
    batch_of: dict[str, str],
) -> _Jobs:
    jobs, folders = _Jobs(), defaultdict(list)
    catalog = {name: [r for r in records if r.key] for name, records in catalog.items()}
    _add_blocks(jobs, _plan_blocks(cohorts, catalog, summary.study.block_size), batch_of)
    for cohort in cohorts:
        for stage, keyed in stage_jobs(cohort).items():
            resources = cohort.experiment.resources(stage, _size(cohort))
            if keyed.job.after:
                jobs.add(keyed, resources)
            else:
                jobs.add_after_blocks(keyed, resources, _uses_store([cohort]))
        for module in cohort.experiment.drawing_modules():
            folders[cohort.experiment.render_job(module), module].append(cohort)
    for (name, module), drawn in folders.items():
        experiments = [cohort.experiment.replace(published=None) for cohort in drawn]
        drawings = RenderSettings(experiments=experiments, module=module)
        kinds = [cohort.experiment.kind for cohort in drawn]
        keyed = keyed_job("render", name, drawings, jobs.tables_of(drawn), kinds)
        jobs.add(keyed, _table_resources(drawn))
    for settings, judged in _judge_settings(summary, cohorts):
        resources = for_judging([_size(cohort) for cohort in judged])
        jobs.add_after_blocks(
            keyed_job("judge", settings.paper, settings), resources, _uses_store(judged)
        )
    # The scorecard waits for the tables too, since it says that their experiments are done.
    tables, resources = jobs.tables_of(cohorts), _table_resources(cohorts)
    inputs = [*tables, *jobs.by_rule["judge"].values()]
    scorecard = jobs.add(keyed_job("scorecard", "summary", summary, inputs), resources)
    inputs = [*tables, *jobs.by_rule["render"].values(), scorecard]
    jobs.add(keyed_job("report", "summary", summary, inputs), resources)
    return jobs


def _add_blocks(jobs: _Jobs, blocks: dict[str, Block], batch_of: dict[str, str]) -> None:
    batches: dict[str, dict[object, EncodedRecord]] = defaultdict(dict)
    needed = {}
    for name, block in blocks.items():
        strings = [string for task in block.tasks for string in task.rows + task.columns]
        for string in strings:
            batches[batch_of[string.record.key]][string.record.key, string.encoder] = string
        needed[name] = sorted({batch_of[string.record.key] for string in strings})
    for name, by_key in batches.items():
        resources = for_records(Size.of([string.record.length for string in by_key.values()]))
        settings = EncodeSettings(strings=list(by_key.values()))
        jobs.add(keyed_job("encode", name, settings), resources)
    for name, block in blocks.items():
        inputs = [jobs.by_rule["encode"][batch] for batch in needed[name]]
        jobs.add(keyed_job("blocks", name, block, inputs), _block_resources(block))


def _judge_settings(
    summary: Summary, cohorts: Sequence[Cohort[Experiment]]
) -> Iterator[tuple[JudgeSettings, list[Cohort[Experiment]]]]:
    """Yield the settings and the cohorts of the rule `judge` for each paper in the study."""
    study = summary.study
    for paper in PAPERS:
        names = [name for name, source in study.papers.items() if source == paper]
        if not names:
            continue
        judged = [cohort for cohort in cohorts if cohort.experiment.name in names]
        unnamed: dict[str, object] = {
            "title": "",
            "folder": paper,
            "outputs": {},
            "pdf": False,
            "published": None,
        }
        settings = JudgeSettings(
            paper=paper,
            cohorts=[CohortSpec.of(cohort, **unnamed) for cohort in judged],
            not_run={name: summary.not_run[name] for name in names if name in summary.not_run},
            labels={name: study.experiments[name].label for name in names},
        )
        yield settings, judged


def _uses_store(cohorts: Sequence[Cohort[Experiment]]) -> bool:
    return any(isinstance(cohort.experiment, DistanceExperiment) for cohort in cohorts)


def _table_resources(cohorts: Sequence[Cohort[Experiment]]) -> Resources:
    """Estimate the needs of a job that reads all tables of these experiments."""
    return for_drawing(max(map(_size, cohorts), default=Size.of([])), len(cohorts))


def _size(cohort: Cohort[Experiment]) -> Size:
    experiment, size = cohort.experiment, Size.of([m.record.length for m in cohort.everyone])
    is_reference = (
        experiment.sole_references(cohort.members)
        if isinstance(experiment, DistanceExperiment)
        else None
    )
    return size if is_reference is None else size._replace(references=int(is_reference.sum()))


def _copies(summary: Summary, cohorts: Sequence[Cohort[Experiment]]) -> dict[str, dict[str, str]]:
    """Return the files of each step of publishing, with the stored file behind each."""
    copies: dict[str, dict[str, str]] = defaultdict(dict)
    for experiment in (cohort.experiment for cohort in cohorts if cohort.experiment.copies()):
        copies[f"publish/{experiment.folder}"] |= experiment.copies()
    for name in (*summary_files(summary.study), *summary.notes_of_not_run()):
        rule = "report" if name == "report.html" else "scorecard"
        copies[rule][name] = f"{rule}/summary/{name}"
    return dict(copies)


# Dividing the distances into blocks


def _plan_blocks(
    cohorts: Sequence[Cohort[Experiment]], catalog: Catalog, block_size: int | None
) -> dict[str, Block]:
    """Divide the pairs into blocks, each of two sides of up to `block_size` records.

    So every pair of records belongs to one job, however many experiments want it.
    """
    max_small = (block_size or _SIDE_SIZE) // 4
    sides = _sides(catalog, block_size, max_small)
    side_of = {(r.dataset, r.id): name for name, records in sides.items() for r in records}
    small = {name for name in sides if name.endswith("@0") and len(sides[name]) <= max_small}
    blocks: dict[str, list[Task]] = defaultdict(list)
    for cohort in cohorts:
        for first, second, task in _tasks(cohort, side_of):
            # A small dataset is not worth a job for each side that it meets.
            tasks = blocks[f"{first}~{first if second in small else second}"]
            if not any(task.measures_same_pairs(other) for other in tasks):
                tasks.append(task)
    return {name: Block(tasks=tasks) for name, tasks in blocks.items()}


def _sides(catalog: Catalog, block_size: int | None, max_small: int) -> dict[str, list[RecordInfo]]:
    """Divide the records into named sides.

    Small datasets of one data type share a side, since a string is indexed anew for each side that
    it meets. The side of `a` and two more datasets is named `a+2@0`.
    """
    sides, shared = {}, defaultdict[str, list[list[RecordInfo]]](list)
    for name, records in catalog.items():
        if 0 < len(records) <= max_small:
            of_type = shared[records[0].data_type]
            if not of_type or len(of_type[-1]) + len(records) > 4 * max_small:
                of_type.append([])
            of_type[-1] += records
            continue
        size = block_size or _side_for(records)
        for start in range(0, len(records), size):
            sides[f"{name}@{start // size}"] = list(records[start : start + size])
    for records in chain(*shared.values()):
        first, *others = dict.fromkeys(record.dataset for record in records)
        sides[f"{first}+{len(others)}@0" if others else f"{first}@0"] = records
    return sides


def _side_for(records: Sequence[RecordInfo]) -> int:
    is_short = sum(record.length for record in records) <= _SHORT_LENGTH * len(records)
    return _SIDE_SIZE_IF_SHORT if is_short else _SIDE_SIZE


def _tasks(
    cohort: Cohort[Experiment], side_of: dict[tuple[str, str], str]
) -> Iterator[tuple[str, str, Task]]:
    """Yield a cohort's tasks, each after the names of its two sides."""
    if not isinstance(cohort.experiment, DistanceExperiment):
        return
    for variant in cohort.experiment.measured():
        is_reference = variant.sole_references(cohort.everyone)
        sides: dict[str, list[EncodedRecord]] = defaultdict(list)
        references: dict[str, list[EncodedRecord]] = defaultdict(list)
        for index, member in enumerate(cohort.everyone):
            record = replace(member.record, metadata={}, reading=Reading())
            target = references if is_reference is not None and is_reference[index] else sides
            target[side_of[record.dataset, record.id]].append(
                EncodedRecord(record, variant.encoder(member))
            )
        task = partial(Task, metric=variant.distance())
        if references:
            for first, second in product(sides, references):
                crossed = task(rows=sides[first], columns=references[second])
                yield min(first, second), max(first, second), crossed
        else:
            for first, second in combinations_with_replacement(sorted(sides), 2):
                columns = sides[second] if first != second else []
                yield first, second, task(rows=sides[first], columns=columns)


def _block_resources(block: Block) -> Resources:
    steps, largest = 0, Size(0, 0, 0)
    for task in block.tasks:
        rows, columns = (
            list(map(_length, side)) for side in (task.rows, task.columns or task.rows)
        )
        steps += task.metric.steps(rows, columns)
        largest = Size(*map(max, largest, Size.of(rows + columns)))
    return for_pairs(largest, steps, (task.metric for task in block.tasks))


def _length(string: EncodedRecord) -> int:
    limit = string.encoder.selection.length
    return min(string.record.length, limit) if isinstance(limit, int) else string.record.length
