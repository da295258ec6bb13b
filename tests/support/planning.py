"""From a config to the plan or the report in the current folder, by the rules' own steps."""

from functools import partial
from pathlib import Path

from heartstrings.report.page import write_report
from heartstrings.report.summary import Summary, finished_experiments, run_notices
from heartstrings.study.jobs import read_job
from heartstrings.study.load import Request
from heartstrings.workflow import blocks, extract
from heartstrings.workflow.current import PLAN, Run, last_plan_folder, read_plan
from heartstrings.workflow.early_checks import checked_inputs
from heartstrings.workflow.plan import write_plan
from heartstrings.workflow.publish import publish
from heartstrings.workflow.render import render
from heartstrings.workflow.scorecard import write_scorecard
from heartstrings.workflow.stages import run_stage

WORK = Path("results/work")
STAGES = ("matrix", "classify", "tree", "analysis")
STEPS = {
    "encode": blocks.encode,
    "blocks": partial(blocks.measure_block, threads=1),
    **{stage: partial(run_stage, stage, threads=1) for stage in STAGES},
    "render": render,
    "scorecard": write_scorecard,
    "report": write_report,
}


def checked_config(config):
    Path("config.yaml").write_text(config)
    return checked_inputs(Request(files=["config.yaml"]))


def planned(config):
    study_inputs, request = checked_config(config), Request(files=["config.yaml"])
    for name in study_inputs.study.datasets:
        for batch in study_inputs.batches(name):
            extract.extract(request, batch)
            extract.segment(request, batch)
    write_plan(request, Run(study_inputs, is_main=False).plan_folder / PLAN)
    return last_plan()


def warnings_of(plan):
    return list(map(str, plan.notices))


def last_plan(work=WORK):
    return read_plan(last_plan_folder(work))


def output_of(rule, name="summary", work=WORK):
    return work / last_plan(work).jobs[rule][name].output


def settings_of(kind, rule, name="summary"):
    return read_job(output_of(rule, name), kind).settings


def run_rules(*rules):
    for rule in rules:
        for job in last_plan().jobs[rule].values():
            STEPS[rule](WORK / job.output)


def finished_tables(config):
    """Every experiment's tables, as the report is given them."""
    plan = planned(config)
    run_rules(*STAGES)
    summary, stored = settings_of(Summary, "report"), plan.results(WORK)
    return finished_experiments(summary, stored, run_notices(summary.notices, stored))


def reported(config):
    finished_tables(config)
    run_rules("render", "scorecard", "report")
    for step in sorted(last_plan().copies, key=lambda step: step == "report"):
        publish(last_plan_folder(WORK), step)
    return (WORK.parent / "report.html").absolute()
