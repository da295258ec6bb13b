"""The user's config files, laid over the defaults and the papers' experiments."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from heartstrings.config.checking import checked
from heartstrings.config.faults import Faults
from heartstrings.config.resolve import resolve_experiment
from heartstrings.config.study import LOCAL_SOURCES, REMOTE_SOURCES, Study, source_of
from heartstrings.config.yaml_text import load_yaml
from heartstrings.errors import suggest
from heartstrings.experiments.kinds import config_schema
from heartstrings.installation import PACKAGE, WORKFLOW_ROOT

CONFIG = WORKFLOW_ROOT / "config"
PAPER_FILES = ("degli_esposti", "vlachothanasi", "giuliani", "kyselova", "karamanos", "validation")
_SOURCES = (*REMOTE_SOURCES, "simulate", *LOCAL_SOURCES)


def load_study(files: Sequence[Path], overrides: Mapping[str, Any], faults: Faults) -> Study:
    """Entries that are at fault are left out. The caller raises `faults` after its own checks."""
    settings = _load(CONFIG / "config.yaml", faults)
    papers: dict[str, Any] = {}
    for name in PAPER_FILES:
        papers |= _load(CONFIG / "papers" / f"{name}.yaml", faults)["experiments"]
    known_datasets = set(settings["datasets"])
    if mirror := os.environ.get("HEARTSTRINGS_MIRROR"):
        overrides = {"mirror": mirror, **overrides}
    layers = [_load(file, faults) for file in files]
    layers.append(_anchored(checked(dict(overrides), config_schema(), (), faults), Path()))
    for layer in layers:
        _overlay(settings, layer)

    own_datasets = [name for name in settings["datasets"] if name not in known_datasets]
    own = settings.get("experiments") or {name: {"dataset": name} for name in own_datasets}
    papers = _chosen_papers(settings["papers"], papers, own, faults)
    entries = papers | {name: papers.get(name, {}) | (entry or {}) for name, entry in own.items()}
    entries = {
        name: e for name, e in entries.items() if name not in papers or own.get(name, e) is not None
    }
    if not entries:
        faults.add(
            ("experiments",), "there is nothing to run. Add an experiment, or set `papers: true`."
        )

    settings["datasets"] = {
        name: dataset if _has_one_source(name, dataset, faults) else None
        for name, dataset in settings["datasets"].items()
    }
    _check_segments(settings["segments"], faults)
    only = own_datasets[0] if len(own_datasets) == 1 else None
    resolved = [
        resolve_experiment(n, entry, settings, only, faults) for n, entry in entries.items()
    ]
    experiments = {experiment.name: experiment for experiment in resolved if experiment}
    used = list(dict.fromkeys(name for e in experiments.values() for name in e.datasets))
    beating = [name for name in used if not _is_surely_dna(settings["datasets"][name])]
    if beating and "overview" not in entries:
        entry = {"kind": "overview", "title": "The recordings", "dataset": beating}
        if overview := resolve_experiment("overview", entry, settings, None, faults):
            experiments = {"overview": overview} | experiments
    _check_file_names({name: e.outputs() for name, e in experiments.items()}, faults)
    # An unused dataset of the user's is checked too, when other faults may be why it is unused.
    used += [name for name in own_datasets if faults.messages and settings["datasets"][name]]
    settings["datasets"] = {name: settings["datasets"][name] for name in used}
    settings["experiments"] = {name: e.settings for name, e in experiments.items()}
    settings["papers"] = [name for name in papers if name in experiments]
    return Study(settings)


def _load(path: Path, faults: Faults) -> dict[str, Any]:
    content, places = load_yaml(path)
    faults.places |= places
    return _anchored(checked(content, config_schema(), (), faults), path.parent)


def _anchored(layer: dict[str, Any], folder: Path) -> dict[str, Any]:
    """Paths of inputs count from the config's folder, or else from the working one."""

    def anchor(written: str, *others: Path) -> str:
        path = Path(written.replace("\\", "/")).expanduser()
        options = [base / path for base in (folder, Path(), *others)]
        return str(next((option for option in options if option.exists()), options[0]).absolute())

    if layer.get("mirror") and "://" not in layer["mirror"]:
        layer["mirror"] = anchor(layer["mirror"])
    for dataset in layer.get("datasets", {}).values():
        dataset |= {key: anchor(dataset[key]) for key in ("folder", "sheet") if key in dataset}
        if "files" in dataset:
            dataset["files"] = [anchor(file) for file in dataset["files"]]
    published = PACKAGE / "papers" / "published"
    for entry in filter(None, layer.get("experiments", {}).values()):
        for holder, keys in (
            (entry, ("reference_tree", "compare_with")),
            (entry.get("published"),) * 2,
        ):
            for key in keys if isinstance(holder, dict) else ():
                if isinstance(holder.get(key), str):
                    holder[key] = anchor(holder[key], published)
    return layer


def _overlay(settings: dict[str, Any], layer: dict[str, Any]) -> None:
    """Entries take new keys one by one, but a dataset with a new source starts afresh."""
    for key, value in layer.items():
        if key in ("datasets", "experiments"):
            entries = settings.setdefault(key, {})
            for name, entry in value.items():
                afresh = key == "datasets" and set(entry) & set(_SOURCES) - {"sheet"}
                entries[name] = (
                    entry if entry is None or afresh else (entries.get(name) or {}) | entry
                )
        else:
            settings[key] = settings[key] | value if isinstance(value, dict) else value


def _chosen_papers(
    wanted: Any, papers: dict[str, Any], own: dict[str, Any], faults: Faults
) -> dict[str, Any]:
    if not isinstance(wanted, list):
        return papers if (own.keys() <= papers.keys() if wanted == "auto" else wanted) else {}
    names = [*dict.fromkeys(entry["folder"] for entry in papers.values()), *papers]
    for name in (name for name in wanted if name not in names):
        faults.add(
            ("papers",),
            f"'{name}' is no folder or experiment of the papers. {suggest(name, names)}",
        )
    return {name: entry for name, entry in papers.items() if {name, entry["folder"]} & set(wanted)}


def _has_one_source(name: str, dataset: dict[str, Any], faults: Faults) -> bool:
    sources = [key for key in _SOURCES if key in dataset]
    if len(set(sources) - {"sheet"}) > 1 or not sources:
        faults.add(("datasets", name), f"needs exactly one source out of {', '.join(_SOURCES)}.")
    elif "physionet" in dataset and "annotator" not in dataset:
        faults.add(
            ("datasets", name), "needs an `annotator`: the beat files' extension, such as atr."
        )
    else:
        return True
    return False


def _check_segments(segments: dict[str, Any], faults: Faults) -> None:
    for name, segment in segments.items():
        if len({"rule", "clock", "offset_hours"} & set(segment)) > 1:
            faults.add(("segments", name), "takes only one of rule, clock and offset_hours.")


def _is_surely_dna(dataset: dict[str, Any]) -> bool:
    return source_of(dataset) == "ncbi" or dataset.get("simulate", {}).get("model") == "genome"


def _check_file_names(outputs: dict[str, Any], faults: Faults) -> None:
    owners: dict[str, str] = {}
    for name, own in outputs.items():
        for path in (path for output in own for path in output.paths):
            if path.parts[0].lower() in ("work", "report.html", "scorecard.tsv"):
                faults.add(
                    ("experiments", name), f"'{path.parts[0]}' is taken. Set another `folder`."
                )
            elif (key := str(path).casefold()) in owners:
                problem = f"{path} is also written by '{owners[key]}'. Rename it under `outputs`."
                faults.add(("experiments", name), problem)
            owners[str(path).casefold()] = name
