"""Which experiment of a study assigns new records, and the words for its method."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from heartstrings.encode.recipe import Encoding
from heartstrings.errors import file_error, listing, suggest
from heartstrings.experiments.compare.settings import Compare
from heartstrings.experiments.context import Context
from heartstrings.experiments.measuring import Distance
from heartstrings.pipeline.opened_study import OpenedStudy
from heartstrings.segment.cut import Segmenting

_METHOD = (*Segmenting.model_fields, *Encoding.model_fields, *Distance.model_fields, "classifier")


class Method(NamedTuple):
    experiment: Compare
    variant: int = 0
    departure: str = ""
    """How it departs from the config, if it does."""

    @property
    def settings(self) -> Compare:
        return list(self.experiment.variants().values())[self.variant]


def comparisons(opened: OpenedStudy) -> dict[str, Compare]:
    """Those that classify come first, and the user's own before the papers'."""
    own = [one for one in opened.study.experiments.values() if isinstance(one, Compare)]
    own.sort(key=lambda one: (not one.evaluation, one.name in opened.study.papers))
    return {one.name: one for one in own}


def methods_of(experiment: Compare) -> list[Method]:
    """Without the tree, whose warnings and faults do not bear on a new record."""
    treeless = experiment.but(tree=False, outgroup=None, clades=None, reference_tree=None)
    return [Method(treeless, place) for place in range(len(experiment.variants()))]


def chosen_method(opened: OpenedStudy, name: str | None, given: Mapping[str, Any]) -> Method:
    """The first that agrees with the given settings, or else the first with those laid over it."""
    experiments = comparisons(opened)
    if not experiments:
        problem = "has no experiment of the kind compare. Add one, or give the references."
        raise file_error(opened.config, problem)
    if name is not None and name not in experiments:
        problem = f"has no experiment '{name}' of the kind compare. {suggest(name, experiments)}"
        raise file_error(opened.config, problem)
    named = experiments.values() if name is None else [experiments[name]]
    methods = [method for experiment in named for method in methods_of(experiment)]
    for method in methods:
        if method.settings.evaluation and not _changes(method.settings, given):
            return method
    first = methods[0].settings
    changes = _changes(first, given)
    departures = [
        f"has {key} {_shown(getattr(first, key))}, not {_shown(given[key])}" for key in changes
    ]
    experiment = first.but(**changes, vary=None, segments=opened.study.segments)
    if "group_by" in changes:
        experiment = experiment.but(groups=None, dataset=first.datasets)
    if not first.evaluation:
        departures.append("classifies nobody")
        experiment = experiment.but(evaluation="leave_one_out", outcome=None)
    return Method(experiment, 0, ", and ".join(departures))


def _changes(experiment: Compare, given: Mapping[str, Any]) -> dict[str, Any]:
    own = vars(experiment) | {"group_by": experiment.group_by or "group"}
    return {key: value for key, value in given.items() if own[key] != value}


def _shown(value: object) -> str:
    return "none" if value is None else f"{value:g}" if isinstance(value, float) else str(value)


def method_text(context: Context[Compare]) -> str:
    """The settings that are not the default, and those that always matter."""
    experiment, record = context.experiment, context.members[0].record
    always = {"metric", "classifier"}
    if not record.is_sequence:
        always |= {"segment", "beats"}
        always |= {"coding"} if experiment.distance().definition.on_strings else {"scale"}
    values = {key: getattr(experiment, key) for key in _METHOD}
    if segment := shared_segment(context):
        values["segment"] = segment
    return ", ".join(
        f"{key} {_shown(value)}"
        for key, value in values.items()
        if key in always or value != Compare.model_fields[key].default
    )


def shared_segment(context: Context[Compare]) -> str | None:
    """The segment that every group has set for itself, if there is one."""
    segments = {member.segment for member in context.members}
    return segments.pop() if len(segments) == 1 else None


def origin_text(opened: OpenedStudy, method: Method, is_named: bool) -> str:
    experiment = method.experiment
    text = f"The references are those of the experiment '{experiment.name}' in {opened.config}"
    text += f" ({experiment.label})." if experiment.label else "."
    if variant := list(experiment.variants())[method.variant]:
        text += f" Of its variants, this is {variant}."
    others = [name for name in comparisons(opened) if name != experiment.name]
    if others and not is_named:
        text += f" `experiment` (--experiment) chooses another: {listing(others)}."
    return text
