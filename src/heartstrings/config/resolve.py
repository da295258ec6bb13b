"""One experiment: checked against its kind's schema and the rest of the config, then filled in."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from heartstrings.config.checking import checked
from heartstrings.config.faults import Faults
from heartstrings.errors import suggest
from heartstrings.experiments.experiment import Experiment
from heartstrings.experiments.kinds import default_settings, experiment_schema, kinds

VARIABLE = (
    "segment", "beats", "grid", "length", "coding", "ties", "metric", "band", "scale", "strand",
    "other_letters", "classifier", "evaluation", "references", "folds",
)  # fmt: skip


def resolve_experiment(
    name: str,
    entry: dict[str, Any],
    config: dict[str, Any],
    only_dataset: str | None,
    faults: Faults,
) -> Experiment | None:
    """None where a fault leaves nothing that further checks could use."""
    keys = ("experiments", name)
    kind = str(entry.get("kind") or "compare").lower()
    if kind not in kinds():
        faults.add((*keys, "kind"), f"'{kind}' is no kind of experiment. {suggest(kind, kinds())}")
        return None
    schema = experiment_schema(kind)
    settings = default_settings(kind) | checked(entry, schema, keys, faults) | {"kind": kind}
    for key, fallback in {"title": name, "folder": name, "dataset": only_dataset}.items():
        settings[key] = settings[key] or fallback
    settings["groups"] = settings["groups"] or None
    if settings.get("vary"):
        lists = {
            key: {"type": "array", "minItems": 1, "items": schema["properties"][key]}
            for key in VARIABLE
        }
        vary_schema = {"type": "object", "properties": lists, "additionalProperties": False}
        settings["vary"] = checked(settings["vary"], vary_schema, (*keys, "vary"), faults)
        # The first variant gives the matrix and the tree.
        settings |= {key: values[0] for key, values in settings["vary"].items()}
        if (
            len(settings["vary"].get("evaluation", ())) > 1
            and None in settings["vary"]["evaluation"]
        ):
            faults.add((*keys, "vary", "evaluation"), "cannot be empty in only some variants.")

    roles = kinds()[kind]["outputs"]
    for key in ("outputs", "published"):
        for role in (role for role in settings[key] or {} if role not in roles):
            faults.add(
                (*keys, key, role), f"this kind has no output '{role}'. {suggest(role, roles)}"
            )
    files = [settings.get("reference_tree"), settings.get("compare_with")]
    for file in filter(None, [*files, *(settings["published"] or {}).values()]):
        if not Path(file).is_file():
            faults.add(keys, f"{file}: no such file. Check the path.")

    experiment, usable = Experiment(name, settings), True
    segments = [*_segment_names(settings), *settings.get("windows", ())]
    for what, names in (("segment", segments), ("dataset", experiment.datasets)):
        known = config[f"{what}s"]
        for unknown in (n for n in dict.fromkeys(names) if n not in known):
            problem = f"there is no {what} '{unknown}'" if unknown else "needs a `dataset`"
            faults.add((*keys, what), f"{problem}. {suggest(unknown or '', known)}")
            usable = False
    if isinstance(settings["groups"], dict) and any(
        isinstance(n, list) for n in _group_datasets(settings)
    ):
        faults.add((*keys, "dataset"), "with several datasets, each group must name its own.")
        usable = False
    if not usable or not all(config["datasets"][dataset] for dataset in experiment.datasets):
        return None
    return experiment.but(
        seed=config["seed"],
        segments={segment: config["segments"][segment] for segment in segments},
        label=data_label(
            settings["stand_in"], [config["datasets"][n] for n in experiment.datasets]
        ),
    )


def data_label(stand_in: str | None, datasets: list[dict[str, Any]]) -> str:
    if any("simulate" in dataset for dataset in datasets):
        return "simulated data"
    notes = dict.fromkeys(filter(None, [stand_in, *(d.get("stand_in") for d in datasets)]))
    return f"stand-in: {'; '.join(notes)}" if notes else ""


def _group_datasets(settings: dict[str, Any]) -> list[Any]:
    return [group.get("dataset") or settings["dataset"] for group in settings["groups"].values()]


def _segment_names(settings: Any) -> Iterator[str]:
    for key, value in settings.items():
        if isinstance(value, dict) and key not in ("where", "outputs", "clades"):
            yield from _segment_names(value)
        elif key == "segment" and value:
            yield from value if isinstance(value, list) else [value]
