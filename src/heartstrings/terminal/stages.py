"""The workflow's rules in plain words, and how far a run has come."""

from typing import NamedTuple


class Stage(NamedTuple):
    title: str
    bar_end: float
    """How far its jobs can take the bar. The rest is kept for what a checkpoint may add."""
    activities: dict[str, str]
    """What a job of each rule does. {} stands for its dataset, experiment, folder or paper."""


STAGES = (
    Stage("Downloading", 0.2, {"download": "downloading from {}"}),
    Stage("Reading the files", 0.2, {"extract": "reading {}", "segment": "choosing beats in {}"}),
    Stage("Checking the records", 0.2, {"select_members": "checking the records"}),
    Stage(
        "Measuring distances",
        0.4,
        {"encode": "coding {}", "distances": "measuring {}"},
    ),
    Stage(
        "Analysing and drawing",
        1,
        {
            "matrix": "gathering the distances of {}",
            "classify": "testing the groups of {}",
            "tree": "building the tree of {}",
            "analysis": "analysing {}",
            "judge": "judging the claims of {}",
            "write_scorecard": "summing up",
            "scorecard": "saving the summary",
            "render": "drawing {}",
            "publish": "saving {}",
            "publish_file": "saving {}",
        },
    ),
    Stage(
        "Writing the report",
        1,
        {"write_report": "writing the report", "report": "saving the report"},
    ),
)
STAGE_OF = {rule: stage for stage in STAGES for rule in stage.activities}


def activity_of(rule: str, wildcards: dict[str, str]) -> str:
    """A batch such as `mine@0`, or a block such as `mine@0~other@1`, is named by its datasets."""
    name = next((value for name, value in wildcards.items() if name != "key"), "")
    if wildcards.keys() & {"batch", "block"}:
        name = " against ".join(dict.fromkeys(side.partition("@")[0] for side in name.split("~")))
    return STAGE_OF[rule].activities[rule].format(name)


def advanced(share: float, stage: Stage, jobs_left: int) -> float:
    """The bar after a job has ended, which takes an equal part of the room that was left.

    So more jobs make the steps smaller, and never take the bar back.
    """
    return share + max(stage.bar_end - share, 0) / (max(jobs_left, 0) + 1)
