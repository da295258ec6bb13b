"""From a config to the plan in the current folder, by the steps that the rules call."""

from pathlib import Path

from heartstrings.config.load import Request
from heartstrings.pipeline import batches
from heartstrings.pipeline.early_checks import checked_survey
from heartstrings.pipeline.jobs import Plan
from heartstrings.pipeline.plan import write_plan

WORK = Path("results/work")


def surveyed(config):
    Path("config.yaml").write_text(config)
    return checked_survey(Request(files=["config.yaml"]))


def planned(config):
    survey, request = surveyed(config), Request(files=["config.yaml"])
    for name in survey.study.datasets:
        for batch in survey.batches(name):
            batches.extract(request, batch, WORK / "extract" / f"{batch}.json")
            batches.segment(request, batch)
    write_plan(request, WORK / "select.json")
    return Plan.read(WORK / "select.json")
