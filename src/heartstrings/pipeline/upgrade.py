"""Taking over a results folder of format version 1, which kept no list of the files it wrote."""

from pathlib import Path

from heartstrings.atomic import read_json, remove
from heartstrings.experiments.kinds import kind_named
from heartstrings.fingerprints import file_hash
from heartstrings.pipeline.publish import note_as_ours

_OLD_WORK = (
    "jobs", "blocks", "records/*.json", "records/*-*.npz",
    "distances/*-" + "?" * 16, "logs/analyse", "logs/blocks", "logs/fetch.log", "logs/plan.log",
    "fetched.json", "plan.json", "study.json", "summary.json",
)  # fmt: skip


def adopt_version_1(work: Path) -> None:
    """Its job files tell which results it wrote. The rest of its `work` is of no more use."""
    if not (summary := read_json(work / "summary.json")):
        return
    names = ["scorecard.tsv"]
    for name, settings in summary["study"]["experiments"].items():
        names.append(f"{settings['folder']}/{name}.not_run.txt")
    for job in filter(None, map(read_json, (work / "jobs" / "render").glob("*.json"))):
        settings = job["settings"] | {"name": job["name"]}
        settings["outputs"] = settings["outputs"] or {}
        names += kind_named(settings["kind"]).model_construct(**settings).copies()
    for name in names:
        if (work.parent / name).is_file():
            note_as_ours(work, name, file_hash(work.parent / name))
    for pattern in _OLD_WORK:
        for path in work.glob(pattern):
            remove(path)
