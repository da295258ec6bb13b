"""How long each member's segment is, and what follows from that before any distance is measured."""

import warnings
from pathlib import Path

from heartstrings.cache import load_record
from heartstrings.config.faults import raise_problems
from heartstrings.encode.recipe import Recipe
from heartstrings.errors import InputError
from heartstrings.experiments.experiment import Experiment
from heartstrings.pipeline.checks import confound_warnings
from heartstrings.pipeline.members import Member


class Lengths:
    """How long each member is after a recipe's selection, worked out once."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.known: dict[tuple[str, Recipe], int | InputError] = {}

    def of(self, variant: Experiment, members: list[Member]) -> list[int]:
        found = []
        for member in members:
            settings = {key: variant[key] for key in ("beats", "length")}
            recipe = Recipe.from_settings(settings, variant.segment(member.segment))
            if (key := (member.entry.key, recipe)) not in self.known:
                self.known[key] = self._measure(member, recipe)
            found.append(self.known[key])
        raise_problems([str(length) for length in found if isinstance(length, InputError)])
        return [length for length in found if isinstance(length, int)]

    def _measure(self, member: Member, recipe: Recipe) -> int | InputError:
        if recipe == Recipe():
            return member.entry.length
        try:
            return len(recipe.select(load_record(self.folder, member.entry.key)))
        except InputError as error:
            return error


def settle_lengths(experiment: Experiment, members: list[Member], lengths: Lengths) -> Experiment:
    """Refuse records too short for their segment, settle `shortest`, and warn of confounds."""
    found = [(variant, lengths.of(variant, members)) for variant in experiment.variants().values()]
    for variant, sizes in found:
        metric = variant.settings.get("metric")
        if metric in ("euclidean", "manhattan") and not variant["length"] and len(set(sizes)) > 1:
            raise InputError(f"the {metric} distance needs one length. Set `length: shortest`.")
    sizes = [1] * len(members) if experiment["length"] else found[0][1]
    for warning in confound_warnings(experiment, members, sizes):
        warnings.warn(f"Experiment '{experiment.name}': {warning}", stacklevel=2)
    shortest = min((min(own) for v, own in found if v["length"] == "shortest"), default=None)
    if "length" in (vary := experiment.settings.get("vary") or {}):
        values = [shortest if length == "shortest" else length for length in vary["length"]]
        experiment = experiment.but(vary=vary | {"length": values})
    return experiment.but(length=shortest) if experiment["length"] == "shortest" else experiment
