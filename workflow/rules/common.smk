# The study, and the rules' input and resource functions. Nothing here writes a file.
#
# An output's path holds a key, a hash of all that it is made from (heartstrings.workflow.current).
# So a job runs if its output is missing and for no other reason, and its inputs are `ancient`.

import contextlib
import functools
import re
from pathlib import Path

from snakemake.exceptions import WorkflowError

from heartstrings.analyses.resources import for_selecting
from heartstrings.core.errors import InputError, error_message
from heartstrings.core.paths import WORKFLOW_ROOT
from heartstrings.study.faults import Faults
from heartstrings.study.inputs import StudyInputs
from heartstrings.study.load import load_study, summary_files
from heartstrings.workflow.closing import print_closing
from heartstrings.workflow.current import Run, is_finished
from heartstrings.workflow.early_checks import checked_inputs
from heartstrings.workflow.scripts import Script
from heartstrings.workflow.snakemake_internals import force, is_main_process, request_of


@contextlib.contextmanager
def plain_errors():
    """Turn an error that a user can fix into a WorkflowError, which shows no traceback."""
    try:
        yield
    except (InputError, OSError) as error:
        raise WorkflowError(error_message(error)) from None


REQUESTED = set()
IS_MAIN = is_main_process(workflow)
CAPTION = str(WORKFLOW_ROOT / "workflow" / "report" / "output.rst")
# Snakemake fails a job if one of its inputs is dated in the future, so those are dated back.
TOUCH = (
    "touch {output:q}; "
    "find {output:q} {input:q} -newer {output:q} -exec touch -t 200001010000 {{}} + 2> {log:q}"
)
with plain_errors():
    REQUEST = request_of(workflow, config)
    STUDY = load_study(REQUEST, Faults())
# Snakemake warns of every path that starts with ./
RESULTS = "" if Path(STUDY.results) == Path() else "<results>/"


pathvars:
    results=str(Path(STUDY.results)),
    work=f"{RESULTS}work",


wildcard_constraints:
    batch="[^/]+",
    block="[^/]+",
    experiment="[^/]+",
    folder="[^/]+",
    job="[^/]+",
    key="[0-9a-f]{24}",
    number="[0-9]+",
    paper="[^/]+",


@functools.cache
def request():
    """Return the request with `results` as the rules have it, since a module may have a prefix."""
    results = Path(rules.download.output[0]).parents[3]
    return REQUEST.model_copy(update={"overrides": REQUEST.overrides | {"results": str(results)}})


@functools.cache
def run():
    """Check the study, and return which download and plan this run asks for."""
    with plain_errors():
        study_inputs = (
            checked_inputs(request()) if IS_MAIN else StudyInputs(load_study(request(), Faults()))
        )
        return Run(study_inputs, IS_MAIN)


def script_with_request(name):
    """Return a params function for a script that takes the request as its first argument."""
    return lambda wildcards: Script(name, request().model_dump_json())


def in_work(outputs):
    return [f"<work>/{output}" for output in outputs]


def ancient_if_made(output, inputs):
    """Mark the inputs as `ancient` if the output exists."""
    return ancient(inputs) if output and (run().study.work / output).exists() else inputs


# Before the checkpoint


def batch_download(wildcards):
    return ancient(in_work(run().download_of(wildcards.batch)))


def batch_records(wildcards):
    return ancient(in_work([run().batch_output("extract", wildcards.batch)]))


def reading_outputs(wildcards):
    return ancient_if_made(f"plans/@{wildcards.number}/plan", in_work(run().reading))


def batch_needs(resource):
    """Return a function that gives a batch's memory or time on each attempt."""

    def needed(wildcards, attempt):
        return getattr(run().inputs.resources(wildcards.batch), resource)(attempt)

    return needed


def selecting_needs(resource):
    """Return a function that gives the checkpoint's memory or time on each attempt."""

    def needed(wildcards, attempt):
        files = sum(len(run().inputs.inventory(name).files) for name in STUDY.datasets)
        return getattr(for_selecting(len(STUDY.experiments), files), resource)(attempt)

    return needed


# After the checkpoint


def plan():
    """Return the plan, once the checkpoint has run."""
    if IS_MAIN:
        checkpoints.select_members.get(number=run().number)
    with plain_errors():
        return run().plan


def planned(rule, wildcards):
    """Return a job of the plan. Its name is the wildcard before the key, if its rule has one."""
    return plan().jobs[rule][wildcards[0] if len(wildcards) > 1 else "summary"]


def planned_inputs(rule):
    """Return an input function for the outputs that a planned job waits for."""
    return lambda wildcards: ancient(in_work(planned(rule, wildcards).after))


def needs(rule, resource):
    """Return a function that gives a job's threads or priority, or its memory or time."""
    if resource in ("threads", "priority"):
        return lambda wildcards: getattr(planned(rule, wildcards).resources, resource)
    return lambda wildcards, attempt: getattr(planned(rule, wildcards).resources, resource)(attempt)


def analysis_threads(wildcards):
    """Return the planned threads, or 1 if there are far more experiments than cores.

    Every core then has work anyway. Different jobs also share a processor better than two threads
    that both want its vector units.
    """
    with contextlib.suppress(WorkflowError):  # a cluster's profile need not limit the cores
        if IS_MAIN and len(STUDY.experiments) > 8 * workflow.cores:
            return 1
    return planned("analysis", wildcards).resources.threads


def target_inputs(target, outputs=lambda wildcards: []):
    """Return an input function for a target's inputs and all that is upstream of them.

    Snakemake does not look past an `ancient` input that exists, and would miss that the target is
    still to be made.
    """

    def inputs(wildcards):
        files = [*outputs(wildcards), f"plans/@{run().number}/plan", *run().reading]
        return ancient_if_made(target, in_work(files))

    return inputs


def upstream_of(step):
    """List the outputs that a step of publishing needs, with all that is upstream of them."""
    return plan().outputs_behind(plan().copies[step].values())


def folder_inputs(wildcards):
    return ancient(in_work(upstream_of(f"publish/{wildcards.folder}")))


def scorecard_inputs(wildcards):
    return upstream_of("scorecard")


def block_outputs(wildcards):
    return [job.output for rule in ("encode", "blocks") for job in plan().jobs[rule].values()]


def blocks_to_wait_for(wildcards):
    """Return the blocks that an analysis waits for. In a whole run, that is all of them.

    A long analysis without distances would otherwise keep the blocks from the cores, and with them
    most other jobs.
    """
    blocks = [job.output for job in plan().jobs["blocks"].values()]
    awaited = blocks if "report" in REQUESTED else planned("measured", wildcards).after
    return ancient(in_work(awaited))


def report_inputs(wildcards):
    """List every output that precedes the published report, and note that it is requested."""
    REQUESTED.add("report")
    steps = ["select", "store", "scorecard", *(f"publish/{name}" for name in plan().folders())]
    return [job.output for job in plan().all_jobs()] + list(map(done, steps))


def done(step):
    """Return the empty file that a step of this run's plan leaves."""
    return f"plans/@{run().number}/{step}.done"


def file_inputs(wildcards):
    """List the outputs that one published file needs.

    The file has no key in its path, so its job is forced unless it is current.
    """
    if not run().is_published(wildcards.file):
        with plain_errors():
            force(workflow, Path(run().study.results, wildcards.file))
    if wildcards.file not in plan().published():
        reasons = [f"{name}: {reason}" for name, reason in plan().not_run.items()]
        raise WorkflowError(f"{wildcards.file} cannot be made. Not run: {'; '.join(reasons)}")
    if wildcards.file == "report.html":  # it links to all the others
        return [*report_inputs(wildcards), done("report")]
    return plan().outputs_behind([plan().published()[wildcards.file]])


def published_names():
    """Return a regular expression for the names of all files that the study may publish."""
    names = [name for experiment in STUDY.experiments.values() for name in experiment.copies()]
    return "|".join(map(re.escape, [*names, *summary_files(STUDY)]))


def tables(folder):
    """Mark an experiment's folder of tables for `snakemake --report`."""
    marks = {"caption": CAPTION, "category": "{experiment}", "labels": {"file": "{file}.tsv"}}
    return report(directory(folder), patterns=["{file}.tsv"], **marks)


def summaries(folder, pattern):
    """Mark a folder of files on the whole run for `snakemake --report`."""
    return report(
        directory(folder), patterns=[pattern], category="summary", labels={"file": pattern}
    )
