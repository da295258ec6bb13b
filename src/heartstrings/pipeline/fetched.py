"""What the last downloads gave. Reading this needs no network library."""

from pydantic import TypeAdapter

from heartstrings.atomic import read_json
from heartstrings.config.dataset import Service
from heartstrings.config.study import Study
from heartstrings.fetch.downloads import Fetched

OUTCOMES = TypeAdapter(dict[str, Fetched])


def services(study: Study) -> list[Service]:
    return sorted({dataset.service for dataset in study.datasets.values() if dataset.service})


def outcomes_of(study: Study, *only: Service) -> dict[str, Fetched]:
    """What the last download from each service gave, by dataset."""
    stored: dict[str, object] = {}
    for service in only or services(study):
        stored |= read_json(study.work / "download" / f"{service}.json") or {}
    return OUTCOMES.validate_python(
        {name: stored[name] for name in study.datasets if name in stored}
    )


def what_is_missing(outcomes: dict[str, Fetched]) -> list[str]:
    """Lines for the end of a run."""
    absent = {name: one for name, one in outcomes.items() if one.status != "ready"}
    lines = [f"Dataset '{name}' is missing: {one.reason}." for name, one in absent.items()]
    if any(outcome.status == "failed" for outcome in absent.values()):
        lines.append(
            "Check the network and run again. Without one, give a copy of the data with "
            "`--mirror DIR_OR_URL`, or try `./run demo` (`heartstrings run demo`) offline."
        )
    return lines
