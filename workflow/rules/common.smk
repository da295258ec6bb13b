# The study, and the functions by which rules ask about it. Nothing here writes a file.

import functools
import json
import re
import shlex
from pathlib import Path

from snakemake.exceptions import IncompleteCheckpointException, WorkflowError
from snakemake.io import IOFile

from heartstrings.atomic import read_json
from heartstrings.config.faults import Faults
from heartstrings.config.load import Request, load_study
from heartstrings.errors import InputError, describe
from heartstrings.fingerprints import code_fingerprint, digest
from heartstrings.installation import WORKFLOW_ROOT
from heartstrings.papers.names import SCORECARD_FILES
from heartstrings.pipeline.batches import has_lost_records
from heartstrings.pipeline.closing import say_closing_words
from heartstrings.pipeline.download import is_worth_repeating, wanted_from
from heartstrings.pipeline.early_checks import checked_survey
from heartstrings.pipeline.fetched import services
from heartstrings.pipeline.jobs import Plan
from heartstrings.pipeline.survey import Survey, dataset_of
from heartstrings.resources import Needs, for_selecting
from heartstrings.warm.launch import interpreter_words

# A cluster's node parses the workflow again, but only to run the job that it was given.
IS_MAIN = workflow.is_main_process


def requested():
    """Config files are read again, as text: Snakemake turns 007 into 7 and loses the lines."""
    if "request" in config:  # from `heartstrings run`
        return Request.unpacked(config["request"])
    given = workflow.config_settings
    if config == given.overwrite_config:
        return Request(files=given.configfiles, overrides=dict(given.config or {}))
    return Request(overrides=json.loads(json.dumps(config, default=str)))


try:
    SURVEY = checked_survey(requested()) if IS_MAIN else Survey(load_study(requested(), Faults()))
except (InputError, OSError) as error:
    raise WorkflowError(describe(error)) from None


pathvars:
    results=str(Path(SURVEY.study.results)),
    work="<results>/work",


wildcard_constraints:
    batch="[^/]+",
    block="[^/]+",
    experiment="[^/]+",
    folder="[^/]+",
    paper="[^/]+",


def real_path(path, modifier=workflow.modifier):
    """With the path variables, and a module's prefix, filled in."""
    return str(modifier.pathvars.apply(modifier.modify_path(path)))


SURVEY.study = STUDY = SURVEY.study.but(results=real_path("<results>"))
REQUEST = requested()
REQUEST.overrides["results"] = STUDY.results
PUBLISHED_NAMES = (
    "|".join(re.escape(name) for one in STUDY.experiments.values() for name in one.copies())
    or "(?!)"
)
CAPTION = str(WORKFLOW_ROOT / "workflow" / "report" / "output.rst")


class Script:
    """The start of a job's command line. `script:` fails where the interpreter's path has spaces.

    As an object it is not recorded among the parameters, so a moved install computes nothing again.
    """

    def __init__(self, name, first=STUDY.work):
        self.words = [str(WORKFLOW_ROOT / "scripts" / f"{name}.py"), str(first)]

    def __str__(self):
        return shlex.join([*interpreter_words(), *self.words])


def code_of(script, *patterns):
    """A parameter that changes with a script, all that it imports, and these package files."""
    return lambda wildcards: code_fingerprint(WORKFLOW_ROOT / "scripts" / f"{script}.py", *patterns)


def redo(output, is_spoilt=lambda: False):
    """Force a job for what inputs and parameters cannot show: Snakemake has lost its record of
    them, or a file that the job wrote besides its output is damaged or gone."""
    path = IOFile(real_path(output))
    if IS_MAIN and (
        not Path(path).exists() or not workflow.persistence.metadata(path) or is_spoilt()
    ):
        workflow.dag.forcefiles.add(path)
    return []


# Before the checkpoint `select`


def downloads(wildcards):
    return expand("<work>/download/{service}.json", service=services(STUDY))


def download_state(wildcards):
    is_spoilt = functools.partial(is_worth_repeating, STUDY, wildcards.service)
    return redo(f"<work>/download/{wildcards.service}.json", is_spoilt)


def batch_download(wildcards):
    redo(f"<work>/extract/{wildcards.batch}.json", lambda: has_lost_records(STUDY, wildcards.batch))
    service = STUDY.datasets[dataset_of(wildcards.batch)].service
    return f"<work>/download/{service}.json" if service else []


@functools.cache
def batch_content(batch):
    """Snakemake asks for a job's parameters several times."""
    return SURVEY.batch_hash(batch)


def batch_cuts(wildcards):
    return digest([cut.stored() for cut in SURVEY.cuts(dataset_of(wildcards.batch))])


def every_batch(wildcards):
    if workflow.dryrun:  # an incomplete output is no error then: a run may be under way
        workflow.dag_settings.force_incomplete = True
    redo("<work>/select.json", has_lost_job_files)
    files = []
    for name in STUDY.datasets if IS_MAIN else ():
        files += expand("<work>/extract/{batch}.json", batch=SURVEY.batches(name))
        if SURVEY.cuts(name):
            files += expand("<work>/segment/{batch}.done", batch=SURVEY.batches(name))
    return files


def has_lost_job_files():
    jobs = (read_json(STUDY.work / "select.json") or {}).get("jobs")
    return not jobs or not all(
        (STUDY.work / "jobs" / r / f"{name}.json").exists() for r in jobs for name in jobs[r]
    )


def batch_needs(resource):
    return lambda wildcards, attempt: getattr(SURVEY.needs(wildcards.batch), resource)(attempt)


def selecting_needs(resource):
    def needed(wildcards, attempt):
        files = sum(len(SURVEY.inventory(name).files) for name in STUDY.datasets)
        return getattr(for_selecting(len(STUDY.experiments), files), resource)(attempt)

    return needed


# Behind it


@functools.cache
def stored_plan():
    return Plan.read(STUDY.work / "select.json")


def plan():
    if IS_MAIN:
        checkpoints.select.get()
    return stored_plan()


def once_measured(files, needs_store=lambda wildcards: True):
    """Inputs that are asked for only when the store is full. Snakemake reruns every job behind
    one that runs, and a block also runs for the sake of other experiments."""

    def wait(wildcards):
        plan()
        if IS_MAIN and needs_store(wildcards):
            checkpoints.store.get()
        redo_what_is_spoilt()
        return files(wildcards) if callable(files) else files

    return wait


@functools.cache
def redo_what_is_spoilt():
    for stage in ("matrix", "classify", "tree", "analysis", "judge", "render"):
        for name in plan().jobs[stage]:
            redo(f"<work>/{stage}/{name}")
    lacking = {Path(n).parent.name for n in plan().copies if not Path(STUDY.results, n).exists()}
    for folder in plan().jobs["publish"]:
        redo(f"<work>/publish/{folder}.done", lambda: folder in lacking)
    redo("<results>/status.tsv")
    redo("<results>/report.html")


def every_block(wildcards):
    return expand("<work>/blocks/{block}.done", block=plan().jobs["blocks"] if IS_MAIN else [])


def stored_copy(wildcards):
    if wildcards.file not in plan().copies:
        reasons = [f"{name}: {reason}" for name, reason in plan().not_run.items()]
        raise WorkflowError(f"{wildcards.file} cannot be made. Not run: {'; '.join(reasons)}")
    return plan().copies[wildcards.file]


def sources_of_copy(wildcards):
    stage, name, *_ = stored_copy(wildcards).split("/")
    return [f"<work>/{stage}/{name}", f"<work>/jobs/publish/{Path(wildcards.file).parent}.json"]


def copy_needs_store(wildcards):
    stage, name, *_ = stored_copy(wildcards).split("/")
    return plan().jobs[stage][name].uses_store


class Planned:
    """What the plan says of one rule's jobs."""

    def __init__(self, rule):
        self.rule = rule

    def job(self, wildcards):
        return plan().jobs[self.rule][wildcards[0] if wildcards else "summary"]

    def earlier(self, wildcards):
        return expand("<work>/{output}", output=self.job(wildcards).after)

    def windows_or_store(self, wildcards):
        uses_store = self.job(wildcards).uses_store
        return ancient("<work>/store.done" if uses_store else "<work>/select.json")

    def code(self, script, *patterns):
        """As `code_of`, with {kind} in a pattern standing for each kind that the job runs."""

        def fingerprint(wildcards):
            own = [one.format(kind=kind) for one in patterns for kind in self.job(wildcards).kinds]
            return code_of(script, *own)(wildcards)

        return fingerprint

    def needs(self, wildcards):
        try:
            return self.job(wildcards).needs
        except IncompleteCheckpointException:  # only a dry run shows these needs
            return Needs()

    def threads(self, wildcards):
        return self.needs(wildcards).threads

    def threads_among_many(self, wildcards):
        """With far more experiments than cores, every core has work anyway. Unlike jobs also share
        a processor better than two threads that both want its vector units."""
        cores = workflow.resource_settings.cores
        is_crowded = IS_MAIN and cores and len(STUDY.experiments) > 8 * cores
        return 1 if is_crowded else self.threads(wildcards)

    def priority(self, wildcards):
        return self.needs(wildcards).priority

    def mem_mb(self, wildcards, attempt):
        return self.needs(wildcards).mem_mb(attempt)

    def runtime(self, wildcards, attempt):
        return self.needs(wildcards).runtime(attempt)


ENCODE, BLOCKS, RENDER, PUBLISH = map(Planned, ("encode", "blocks", "render", "publish"))
MATRIX, CLASSIFY, TREE, ANALYSIS = map(Planned, ("matrix", "classify", "tree", "analysis"))
JUDGE, REPORT = map(Planned, ("judge", "report"))


def tables(folder):
    """An experiment's folder of tables, marked for `snakemake --report`."""
    marks = {"caption": CAPTION, "category": "{experiment}", "labels": {"file": "{file}.tsv"}}
    return report(directory(folder), patterns=["{file}.tsv"], **marks)


def summary_file(name):
    return report(f"<results>/{name}", category="summary", labels={"file": name})


onsuccess:
    has_report = any(job.rule.name == "report" for job in workflow.dag.jobs)
    if "request" not in config and say_closing_words(STUDY, has_report):
        raise WorkflowError("A download failed.")
