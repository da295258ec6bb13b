"""A claim of a paper, and the rule by which a run's tables decide it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

REPRODUCED, PARTLY, NOT_REPRODUCED, NOT_RUN = "reproduced", "partly", "not reproduced", "not run"


class Finding(NamedTuple):
    ours: str
    verdict: str


@dataclass(frozen=True)
class Claim:
    claim: str
    published: str
    experiment: str
    judge: Callable[[Mapping[str, Any]], Finding]
    """Takes the experiment's tables by role. A KeyError means that the run lacks what it needs."""
    rule: str
    """The rule in a sentence. It is the scorecard's reason, and the docs show it."""
    uses_cohort: bool = True
    """False for a worked example, which is the paper's own whatever stands in for its cohort."""


def graded(reproduced: object, partly: object) -> str:
    return REPRODUCED if reproduced else PARTLY if partly else NOT_REPRODUCED
