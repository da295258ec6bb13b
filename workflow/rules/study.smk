# Loading the study, and the functions by which rules look things up in its plan.

import functools
import json
import shlex
import sys
from pathlib import Path

from snakemake.exceptions import IncompleteCheckpointException, WorkflowError

from heartstrings.errors import InputError, describe
from heartstrings.pipeline import resources as needs
from heartstrings.pipeline.closing import say_closing_words
from heartstrings.config.study import Study


def open_study():
    """`heartstrings run` has prepared the study already; plain `snakemake` does it here."""
    if "prepared" in config:
        return Study.read(config["prepared"])
    from heartstrings.pipeline.prepare import prepare
    from heartstrings.config.faults import Faults
    from heartstrings.config.load import load_study

    settings = workflow.config_settings
    files, overrides = list(map(Path, settings.configfiles)), dict(settings.config or {})
    try:
        if workflow.is_main_process:
            return prepare(files, overrides)
        return load_study(files, overrides, Faults())
    except (InputError, OSError) as error:
        raise WorkflowError(describe(error)) from None


STUDY = open_study()
FOLDERS = STUDY.folders
RESULTS = str(FOLDERS.results)
CAPTION = str(Path(workflow.basedir) / "workflow" / "report" / "output.rst")
ENVIRONMENT = str(Path(workflow.basedir) / "envs" / "environment.yaml")


class Script:
    """The start of a job's command line. `script:` fails where the interpreter's path has spaces.

    As an object it is not recorded among the parameters, so a moved install computes nothing again.
    """

    def __init__(self, name, argument=RESULTS):
        methods = {method.name for method in workflow.deployment_settings.deployment_method}
        python = "python" if "CONDA" in methods else sys.executable
        self.words = [python, f"{workflow.basedir}/scripts/{name}.py", str(argument)]

    def __str__(self):
        return shlex.join(self.words)


@functools.cache
def read_plan():
    return json.loads(FOLDERS.plan.read_bytes())


def plan():
    checkpoints.plan.get()
    return read_plan()


def experiment_size(name):
    if name not in plan()["experiments"]:
        raise WorkflowError(f"'{name}' was not run: {plan()['not_run'].get(name, 'no data')}")
    return plan()["experiments"][name]


def scaled(resource, estimate):
    """A resource of the Needs that `estimate` gives for a job's wildcards, at this attempt."""

    def amount(wildcards, attempt):
        try:
            own = estimate(wildcards)
        except IncompleteCheckpointException:
            # Only a dry run shows this: a real one asks again once the plan is there.
            own = needs.Needs()
        return getattr(own, resource)(attempt)

    return amount


def planning_needs(wildcards):
    return needs.for_planning(STUDY["datasets"], STUDY.settings.get("input_bytes", 0))


def block_needs(wildcards):
    return needs.for_block(plan()["blocks"][wildcards.block])


def analysis_needs(experiment):
    return lambda _: needs.for_analysis(experiment_size(experiment.name), experiment.settings)


def drawing_needs(experiment):
    return lambda _: needs.for_drawing(experiment_size(experiment.name)["records"])


def report_needs(wildcards):
    sizes = plan()["experiments"].values()
    return needs.for_drawing(max((size["records"] for size in sizes), default=0))


def job_file(stage, name):
    return lambda _: experiment_size(name) and str(FOLDERS.job(stage, name))


def blocks_of(experiment):
    """A block also runs for other experiments' sake, so for a finished one it counts as ancient.

    It must not for an unfinished one: Snakemake does not look at a job behind a block that runs.
    """

    def files(wildcards):
        blocks = [str(FOLDERS.block_done(b)) for b in experiment_size(experiment.name)["blocks"]]
        return ancient(blocks) if FOLDERS.is_finished(experiment) else blocks

    return files


def every_block(wildcards):
    return [str(FOLDERS.block_done(block)) for block in plan()["blocks"]]


def files_of(experiment, rendered):
    outputs = [output for output in experiment.outputs() if output.is_rendered == rendered]
    return [(str(FOLDERS.results / path), output) for output in outputs for path in output.paths]


def marked(experiment, rendered):
    """An experiment's files, with its tables and figures marked for `snakemake --report`."""
    files = []
    for path, output in files_of(experiment, rendered):
        if output.type in ("table", "figure", "newick") and not path.endswith(".svg"):
            labels = {"experiment": experiment.name, "file": Path(path).name}
            path = report(path, caption=CAPTION, category=experiment["folder"], labels=labels)
        files.append(path)
    return files


def summary_file(name):
    return report(f"{RESULTS}/{name}", category="summary", labels={"file": name})


def finished(*stages):
    def files(wildcards):
        experiments = [STUDY.experiments[name] for name in plan()["experiments"]]
        own = [file for e in experiments for stage in stages for file in files_of(e, stage)]
        return [str(FOLDERS.summary), *(path for path, _ in own)]

    return files


onsuccess:
    if "prepared" not in config and say_closing_words(FOLDERS):
        raise WorkflowError("A download failed.")
