"""One experiment: checked against its kind's settings and the rest of the config, and filled in."""

from collections.abc import Iterable
from typing import Any

from heartstrings.config.checking import checked
from heartstrings.config.dataset import Dataset
from heartstrings.config.faults import Faults
from heartstrings.config.schema import experiment_schema, schema_of
from heartstrings.config.study import Config, Entry
from heartstrings.config.yaml_text import KeyPath
from heartstrings.errors import InputError, suggest
from heartstrings.experiments.experiment import Experiment
from heartstrings.experiments.kinds import DEFAULT_KIND, kind_named
from heartstrings.experiments.outputs import roles_of


def resolve_experiment(
    name: str, entry: Entry, config: Config, only_dataset: str | None, faults: Faults
) -> Experiment | None:
    """None where a fault leaves nothing that further checks could use."""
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
    experiment = kind(**given, name=name, seed=config.seed)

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
    return experiment.but(
        segments={name: config.segments[name] for name in experiment.named_segments()},
        label=data_label(experiment, [config.datasets[name] for name in experiment.datasets]),
    )


def data_label(experiment: Experiment, datasets: Iterable[Dataset]) -> str:
    notes = [experiment.stand_in]
    for dataset in datasets:
        if dataset.simulate:
            return "simulated data"
        notes.append(dataset.stand_in)
    return f"stand-in: {'; '.join(dict.fromkeys(filter(None, notes)))}" if any(notes) else ""


def _checked_variants(kind: type[Experiment], vary: Any, keys: KeyPath, faults: Faults) -> Any:
    settings = schema_of(kind)["properties"]
    lists = {key: {"type": "array", "items": settings[key]} for key in kind.VARIABLE}
    schema = {"type": "object", "properties": lists, "additionalProperties": False}
    vary = checked(vary, schema, keys, faults)
    evaluations = vary.get("evaluation", ())
    if len(evaluations) > 1 and None in evaluations:
        faults.add((*keys, "evaluation"), "cannot be empty in only some variants.")
    return vary


def _names_are_known(experiment: Experiment, config: Config, faults: Faults) -> bool:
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
