"""Loading a study: the user's config files, laid over the papers' datasets and experiments."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from pydantic import BaseModel, JsonValue

from heartstrings.analyses.experiment import OVERVIEW_TITLE, SIMULATED_LABEL, Experiment, roles_of
from heartstrings.analyses.kinds import DEFAULT_KIND, kind_named
from heartstrings.core.errors import InputError
from heartstrings.core.notices import suggest
from heartstrings.core.paths import WORKFLOW_ROOT
from heartstrings.io.dataset import SOURCE_KEYS, Dataset
from heartstrings.preprocess.segments import STANDARD_SEGMENTS
from heartstrings.study.config import (
    PAPERS,
    SCORECARD_FILES,
    Config,
    ExperimentEntry,
    General,
    Study,
)
from heartstrings.study.faults import Faults
from heartstrings.study.schema import checked, experiment_schema, schema_of
from heartstrings.study.yaml_text import KeyPath, load_yaml

_CONFIG_FOLDER = WORKFLOW_ROOT / "config"
_PAPER_FILES = (*PAPERS, "validation")
_SUMMARY_FILES = ("report.html", "status.tsv", "sources.tsv", "skipped.tsv")
_RESERVED_NAMES = ("work", *_SUMMARY_FILES, *SCORECARD_FILES)


class Request(BaseModel):
    """Where a study's settings come from. The overrides are laid over the files."""

    files: list[Path] = []
    overrides: dict[str, JsonValue] = {}

    def packed(self) -> str:
        """Encode the request as one word, which Snakemake's `--config` hands on unchanged."""
        return self.model_dump_json().encode().hex()

    @classmethod
    def unpacked(cls, word: str) -> "Request":
        """Decode a request that `packed` has encoded."""
        return cls.model_validate_json(bytes.fromhex(word))


def load_study(request: Request, faults: Faults | None = None) -> Study:
    """Load and check a study. With `faults`, faulty entries are added there and left out.

    The caller must then raise them. Without `faults`, they are raised here as one InputError.
    """
    noted = faults or Faults()
    built_in = _load(_CONFIG_FOLDER / "config.yaml", noted)
    built_in_datasets = set(built_in["datasets"])
    papers: dict[str, ExperimentEntry] = {}
    for name in _PAPER_FILES:
        papers |= _load(_CONFIG_FOLDER / "papers" / f"{name}.yaml", noted)["experiments"]
    layers = [built_in, *(_load(file, noted) for file in request.files)]
    if mirror := os.environ.get("HEARTSTRINGS_MIRROR"):
        layers.append(checked({"mirror": mirror}, schema_of(Config), (), noted))
    layers.append(checked(request.overrides, schema_of(Config), (), noted))
    declared = list(
        dict.fromkeys(name for layer in layers[1:] for name in layer.get("datasets", ()))
    )
    config = Config(**_overlaid(layers))
    config = config.replace(segments=STANDARD_SEGMENTS | config.segments)
    user_datasets = [name for name in config.datasets if name not in built_in_datasets]
    candidates = user_datasets or declared
    only_dataset = candidates[0] if len(candidates) == 1 else None
    study = _resolve_study(config, papers, user_datasets, only_dataset, noted)
    if faults is None:
        noted.raise_any()
    return study


def summary_files(study: Study) -> list[str]:
    """Name the files that describe the whole run, at the top of `results`."""
    return [*_SUMMARY_FILES, *(SCORECARD_FILES if study.papers else ())]


def data_label(experiment: Experiment, datasets: Iterable[Dataset]) -> str:
    """Return the label that marks an experiment's data as simulated or a stand-in, or ""."""
    notes = [experiment.stand_in]
    for dataset in datasets:
        if dataset.simulate:
            return SIMULATED_LABEL
        notes.append(dataset.stand_in)
    return f"stand-in: {'; '.join(dict.fromkeys(filter(None, notes)))}" if any(notes) else ""


def _load(path: Path, faults: Faults) -> Any:
    content, places = load_yaml(path)
    faults.places |= places
    return checked(content, schema_of(Config), (), faults)


def _overlaid(layers: list[Any]) -> Any:
    """Merge the layers. Entries take new keys singly; a dataset with a new source starts afresh."""
    merged: Any = {"datasets": {}, "experiments": {}, "segments": {}, "network": {}}
    for layer in layers:
        for name, entry in layer.pop("datasets", {}).items():
            given = {key: value for key, value in entry.items() if value is not None}
            earlier = merged["datasets"].get(name, {})
            if any(key in given for key in SOURCE_KEYS if key != "sheet"):
                earlier = _credit(given, merged["datasets"].values())
            merged["datasets"][name] = earlier | given
        for name, entry in layer.pop("experiments", {}).items():
            earlier = merged["experiments"].get(name) or {}
            merged["experiments"][name] = None if entry is None else earlier | entry
        for key, value in layer.items():
            merged[key] = merged[key] | value if isinstance(value, dict) else value
    return merged


def _credit(entry: Any, declared: Iterable[Any]) -> dict[str, str]:
    """Return the citation and licence of a PhysioNet database that has been declared already."""
    database = entry.get("physionet")
    same = [other for other in declared if database and other.get("physionet") == database]
    return {key: other[key] for other in same for key in ("citation", "licence") if key in other}


def _resolve_study(
    config: Config,
    papers: dict[str, ExperimentEntry],
    user_datasets: list[str],
    only_dataset: str | None,
    faults: Faults,
) -> Study:
    """Resolve the user's and the papers' experiments, and add the overview."""
    user_entries = config.experiments or {name: {"dataset": name} for name in user_datasets}
    papers = _chosen_papers(config, papers, set(user_entries), faults)
    entries = dict(papers)
    for name, entry in user_entries.items():
        if entry is None and name in papers:
            del entries[name]
        else:
            entries[name] = papers.get(name, {}) | (entry or {})
    if not entries:
        problem = "there is nothing to run. Add an experiment, or set `papers: true`."
        faults.add(("experiments",), problem)
    valid = {name for name, data in config.datasets.items() if _has_one_source(name, data, faults)}
    for name, segment in config.segments.items():
        if segment.has_conflicting_starts:
            faults.add(("segments", name), "takes only one of rule, clock and offset_hours.")

    resolved = (
        _resolve_experiment(name, entry, config, only_dataset, faults)
        for name, entry in entries.items()
    )
    experiments = {e.name: e for e in resolved if e and valid.issuperset(e.datasets)}
    used = list(dict.fromkeys(name for e in experiments.values() for name in e.datasets))
    with_beats = [name for name in used if not config.datasets[name].has_no_beats]
    if with_beats and "overview" not in entries:
        wanted: ExperimentEntry = {
            "kind": "overview",
            "title": OVERVIEW_TITLE,
            "dataset": with_beats,
        }
        if overview := _resolve_experiment("overview", wanted, config, None, faults):
            experiments = {"overview": overview} | experiments
    experiments = {name: _with_advice(e, experiments.values()) for name, e in experiments.items()}
    _check_file_names(experiments, faults)
    if faults.messages:  # they may be why a dataset of the user's is unused, so it is checked too
        used += [name for name in user_datasets if name in valid]
    return Study(
        **config.values_of(General),
        has_default_papers=config.papers == "auto" and bool(papers),
        datasets={name: config.datasets[name] for name in used},
        experiments=experiments,
        papers={
            name: str(entry["folder"]) for name, entry in papers.items() if name in experiments
        },
    )


def _with_advice(experiment: Experiment, everything: Iterable[Experiment]) -> Experiment:
    """Tell an overview which remedies for artefacts the other experiments do not yet apply."""
    datasets = set(experiment.datasets)
    others = [e for e in everything if e.kind != "overview" and datasets.intersection(e.datasets)]
    if experiment.kind != "overview" or not others:
        return experiment
    return experiment.replace(
        can_clean=any(other.beats != "clean" for other in others),
        can_exclude=any(other.max_artefacts is None for other in others),
    )


def _resolve_experiment(
    name: str, entry: ExperimentEntry, config: Config, only_dataset: str | None, faults: Faults
) -> Experiment | None:
    """Check an entry against its kind's settings and the rest of the config, and fill it in.

    Return None if a fault leaves nothing that further checks could use.
    """
    keys = ("experiments", name)
    named = [value for key, value in entry.items() if key.lower() == "kind" and value]
    kind_name = str(named[0]).lower() if named else DEFAULT_KIND
    try:
        kind = kind_named(kind_name)
    except InputError as error:
        faults.add((*keys, "kind"), error)
        return None
    given = checked(entry, experiment_schema(kind_name), keys, faults)
    given.pop("kind", None)
    if given.get("vary"):
        given["vary"] = _checked_variants(kind, given["vary"], (*keys, "vary"), faults)
        # The first variant gives the matrix and the tree.
        given |= {key: values[0] for key, values in given["vary"].items()}
    for key, fallback in {"title": name, "folder": name, "dataset": only_dataset}.items():
        given[key] = given.get(key) or fallback
    given["groups"] = given.get("groups") or None
    experiment = kind(**given, name=name, seed=config.seed, pdf=config.pdf)

    roles = roles_of(experiment.kind)
    for key, given_roles in (
        ("outputs", experiment.outputs),
        ("published", experiment.published or {}),
    ):
        for role in sorted(given_roles.keys() - roles.keys()):
            faults.add(
                (*keys, key, role), f"this kind has no output '{role}'. {suggest(role, roles)}"
            )
    if not _names_are_known(experiment, config, faults):
        return None
    return experiment.replace(
        segments={name: config.segments[name] for name in experiment.named_segments()},
        label=data_label(experiment, [config.datasets[name] for name in experiment.datasets]),
    )


def _checked_variants(kind: type[Experiment], vary: Any, keys: KeyPath, faults: Faults) -> Any:
    """Check each value under `vary` against its setting's schema."""
    settings = schema_of(kind)["properties"]
    lists = {key: {"type": "array", "items": settings[key]} for key in kind.VARIABLE}
    schema = {"type": "object", "properties": lists, "additionalProperties": False}
    vary = checked(vary, schema, keys, faults)
    evaluations = vary.get("evaluation", ())
    if len(evaluations) > 1 and None in evaluations:
        faults.add((*keys, "evaluation"), "cannot be empty in only some variants.")
    return vary


def _names_are_known(experiment: Experiment, config: Config, faults: Faults) -> bool:
    """Return whether the experiment's segments and datasets exist, and add a fault if not."""
    keys, before = ("experiments", experiment.name), len(faults.messages)
    if isinstance(experiment.dataset, list) and not all(g.dataset for g in experiment.rules()):
        faults.add((*keys, "dataset"), "with several datasets, each group must name its own.")
    for what, names, known in (
        ("segment", experiment.named_segments(), config.segments),
        ("dataset", experiment.datasets, config.datasets),
    ):
        for name in names:
            if name not in known:
                problem = f"there is no {what} '{name}'" if name else f"needs a `{what}`"
                faults.add((*keys, what), f"{problem}. {suggest(name, known)}")
    return len(faults.messages) == before


def _chosen_papers(
    config: Config, papers: dict[str, ExperimentEntry], user_names: set[str], faults: Faults
) -> dict[str, ExperimentEntry]:
    """Return the papers' experiments that the setting `papers` asks for."""
    wanted = user_names <= papers.keys() if config.papers == "auto" else config.papers
    if isinstance(wanted, bool):
        return papers if wanted else {}
    names = [*dict.fromkeys(entry["folder"] for entry in papers.values()), *papers]
    for name in wanted:
        if name not in names:
            problem = (
                f"'{name}' is not a folder or an experiment of the papers. {suggest(name, names)}"
            )
            faults.add(("papers",), problem)
    return {n: entry for n, entry in papers.items() if n in wanted or entry["folder"] in wanted}


def _has_one_source(name: str, dataset: Dataset, faults: Faults) -> bool:
    """Return whether a dataset has exactly one usable source, and add a fault if not."""
    sources = dataset.model_fields_set.intersection(SOURCE_KEYS)
    if not sources and any(
        keys[:3] == ("datasets", name, "simulate") for keys in faults.faulty_keys
    ):
        return False
    if dataset.content and not dataset.is_local:
        problem = "is for your own files. Remove it, or save the files and give their `folder`."
        faults.add(("datasets", name, "content"), problem)
        return False
    if sources and len(sources - {"sheet"}) <= 1:
        return True
    faults.add(("datasets", name), f"needs exactly one source out of {', '.join(SOURCE_KEYS)}.")
    return False


def _check_file_names(experiments: dict[str, Experiment], faults: Faults) -> None:
    """Add a fault for each reserved folder, and for each file that two outputs would write."""
    owners: dict[str, str] = {}
    for name, experiment in experiments.items():
        keys = ("experiments", name)
        if experiment.folder.lower() in _RESERVED_NAMES:
            faults.add(keys, f"'{experiment.folder}' is a reserved name. Set another `folder`.")
        for path in (path for output in experiment.wanted_outputs() for path in output.published):
            if owner := owners.get(path.casefold()):
                faults.add(keys, f"{path} is also written by '{owner}'. Rename it under `outputs`.")
            owners[path.casefold()] = name
