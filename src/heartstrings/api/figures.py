"""The report's figures, for a notebook."""

import io
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from heartstrings.analyses.classification import ordination_table
from heartstrings.analyses.cohort import Cohort
from heartstrings.analyses.compare import difference_figures, figures
from heartstrings.analyses.compare.matrix import sample_table
from heartstrings.analyses.compare.repeat_figures import change_plots
from heartstrings.analyses.compare.settings import Compare
from heartstrings.analyses.distances import distances_of
from heartstrings.analyses.experiment import roles_of
from heartstrings.analyses.time_course import figures as time_course_figures
from heartstrings.analyses.time_course import settings as time_course
from heartstrings.analyses.variables import column_faults
from heartstrings.api.arguments import cohort_of, experiment_of, label_of, public
from heartstrings.api.comparison import Comparison
from heartstrings.api.inputs import Inputs, Values, inputs_of, with_groups, with_outcome
from heartstrings.api.time_courses import TimeCourse
from heartstrings.api.trees import Tree
from heartstrings.core.arrays import Floats
from heartstrings.core.errors import InputError, raise_problems
from heartstrings.core.notices import emit, font_notices, suggest
from heartstrings.plotting.figures import comparators_figure, pcoa_figure
from heartstrings.plotting.style import Tables, save_figure, styled


@public
def draw_map(
    distances: Any, groups: Values | None = None, *, outcome: Values | None = None
) -> Figure:
    """Plot the records' first two principal coordinates (PCoA). Close points are alike.

    Parameters
    ----------
    distances
        A square table from `distance_table`, or a `Comparison`.
    groups
        The groups that colour the points, as for `compare`. By default those of the records.
    outcome
        A numeric variable that colours the points instead, such as "age".

    Examples
    --------
    >>> import heartstrings
    >>> table = heartstrings.distance_table(heartstrings.simulated_records(), length="shortest")
    >>> figure = heartstrings.draw_map(table, outcome="age")  # figure.savefig("map.pdf") keeps it
    """
    if isinstance(distances, Comparison) and groups is None and outcome is None:
        outcome = (
            distances.association.loc[0, "term"] if "outcome" in distances.coordinates else None
        )
    inputs, name = with_outcome(_grouped_table(distances, groups), outcome)
    cohort, values = _in_group_order(inputs)
    if name:
        raise_problems(column_faults(cohort.members, name, "outcome"))
    coordinates = ordination_table(cohort, values, name)
    return _drawn(partial(pcoa_figure, coordinates, name), "subject_map", inputs.ids)


@public
def draw_heat_map(distances: Any, groups: Values | None = None) -> Figure:
    """Draw the distances as a heat map, with the records ordered by group.

    Parameters
    ----------
    distances
        A square table from `distance_table`, or a `Comparison`.
    groups
        The groups, as for `compare`. By default those of the records.

    Examples
    --------
    >>> import heartstrings
    >>> table = heartstrings.distance_table(heartstrings.simulated_records(), length="shortest")
    >>> figure = heartstrings.draw_heat_map(table)  # figure.savefig("distances.pdf") keeps it
    """
    inputs = _grouped_table(distances, groups)
    cohort, values = _in_group_order(inputs)
    tables = {"arrays": {"distances": [values]}, "samples": sample_table(cohort)}
    experiment = cohort.experiment.replace(metric=inputs.metric)
    return _drawn(partial(figures.heat_map, tables, experiment), "heat_map", cohort.names)


@public
def draw_accuracy(comparison: Comparison) -> Figure:
    """Plot the distance's balanced accuracy and 95 % CI beside its baselines and controls.

    Parameters
    ----------
    comparison
        The result of `compare`.

    Examples
    --------
    >>> import heartstrings
    >>> result = heartstrings.compare(heartstrings.simulated_records(), permutations=0)
    >>> figure = heartstrings.draw_accuracy(result)  # figure.savefig("accuracy.pdf") keeps it
    """
    if not isinstance(comparison, Comparison) or comparison.statistics is None:
        raise InputError("Give what compare returns for groups, with an `evaluation`.")
    samples = comparison.samples
    draw = partial(comparators_figure, comparison.statistics, samples["group"].nunique())
    return _drawn(draw, "rivals", samples["record"])


@public
def draw_forest(comparison: Comparison) -> Figure:
    """Draw a forest plot of each HRV measure's effect size, with its 95 % CI.

    Parameters
    ----------
    comparison
        The result of `compare`.

    Examples
    --------
    >>> import heartstrings
    >>> result = heartstrings.compare(heartstrings.simulated_records(), length="shortest")
    >>> figure = heartstrings.draw_forest(result)
    """
    return _of_differences(comparison, "feature_tests", difference_figures.forest)


@public
def draw_measures(comparison: Comparison) -> Figure:
    """Plot each recording's leading HRV measures, by group or against the outcome.

    Parameters
    ----------
    comparison
        The result of `compare`.

    Examples
    --------
    >>> import heartstrings
    >>> result = heartstrings.compare(heartstrings.simulated_records(), length="shortest")
    >>> figure = heartstrings.draw_measures(result)
    """
    return _of_differences(comparison, "feature_tests", difference_figures.measure_plots)


@public
def draw_patterns(comparison: Comparison) -> Figure:
    """Draw the patterns that differ most, with their frequencies in each group.

    Parameters
    ----------
    comparison
        The result of `compare`.

    Examples
    --------
    >>> import heartstrings
    >>> result = heartstrings.compare(heartstrings.simulated_records(), length="shortest")
    >>> figure = heartstrings.draw_patterns(result)
    """
    return _of_differences(comparison, "patterns", difference_figures.pattern_plots)


@public
def draw_changes(comparison: Comparison) -> Figure:
    """Draw a line for each subject through its visits or groups, for the leading HRV measures.

    Parameters
    ----------
    comparison
        The result of `compare`, for subjects with several visits or in several groups.

    Examples
    --------
    >>> import heartstrings
    >>> records = heartstrings.simulated_records(hours=0.2)
    >>> result = heartstrings.compare(records, subjects=[*"abcdef"] * 2, length="shortest")
    >>> figure = heartstrings.draw_changes(result)
    """
    return _of_differences(comparison, "changes", change_plots)


@public
def draw_time_course(course: TimeCourse, view: str = "group_curves") -> Figure:
    """Draw one of the figures of a time course.

    Parameters
    ----------
    course
        The result of `time_course`.
    view
        "group_curves", each group's mean; "subject_curves", each recording; "window_map", the
        distances among an example's windows; or "cosinor_plot", amplitudes and acrophases.

    Examples
    --------
    >>> import heartstrings
    >>> course = heartstrings.time_course(heartstrings.simulated_records(hours=0.25))
    >>> figure = heartstrings.draw_time_course(course, "subject_curves")
    """
    if not isinstance(course, TimeCourse):
        raise InputError("Give what time_course returns.")
    experiment = time_course.TimeCourse(
        **course.settings, has_cosinor=course.group_cosinor is not None
    )
    views = [out.role for out in experiment.all_outputs() if out.declared.type == "figure"]
    if view not in views:
        raise InputError(f"This time course has no view '{view}'. {suggest(view, views)}")
    draw = partial(getattr(time_course_figures, view), _tables_of(course), experiment)
    return _drawn(draw, view, course.windows["record"], experiment.kind)


@public
def draw_tree(tree: Tree) -> Figure:
    """Draw a tree twice: its topology with any support, and its branch lengths.

    Parameters
    ----------
    tree
        The result of `build_tree`.

    Examples
    --------
    >>> import heartstrings
    >>> tree = heartstrings.build_tree(heartstrings.simulated_records(), metric="lz-corrected")
    >>> figure = heartstrings.draw_tree(tree)  # figure.savefig("tree.pdf") keeps it
    """
    if not isinstance(tree, Tree):
        raise InputError("Give the tree that build_tree returns.")
    leaves = tree.nodes.dropna(subset="record").sort_values("node")
    tables = {"nodes": tree.nodes.fillna({"record": ""}), "samples": leaves}
    draw = partial(figures.tree, tables, Compare())
    return _drawn(draw, "tree", leaves["record"])


def _of_differences(
    comparison: Comparison, role: str, draw: Callable[[Tables, Compare], Figure]
) -> Figure:
    if not isinstance(comparison, Comparison) or getattr(comparison, role) is None:
        raise InputError(f"Give what compare returns for records, with the table `{role}`.")
    has_outcome = comparison.outcome_predictions is not None
    experiment = Compare(outcome=comparison.association["term"][0] if has_outcome else None)
    tables = _tables_of(comparison)
    return _drawn(partial(draw, tables, experiment), draw.__name__, comparison.samples["record"])


def _tables_of(result: Comparison | TimeCourse) -> Tables:
    """Return a result's tables with its groups as text: the caller's labels may be numbers."""
    return {
        name: table.astype(dict.fromkeys(table.columns.intersection(["group", "other"]), str))
        for name, table in vars(result).items()
        if isinstance(table, pd.DataFrame) and name != "distances"
    }


def _grouped_table(distances: Any, groups: Values | None) -> Inputs:
    inputs = inputs_of(distances.distances if isinstance(distances, Comparison) else distances)
    if not inputs.matrix or len(inputs.ids) < 2:
        raise InputError("Give a table of two records or more: distance_table(records) makes it.")
    return with_groups(inputs, groups)[0]


def _in_group_order(inputs: Inputs) -> tuple[Cohort[Compare], Floats]:
    groups = dict.fromkeys(columns["group"] for columns in inputs.metadata if columns.get("group"))
    cohort = cohort_of(experiment_of(Compare, {}, (), evaluation=None), inputs, groups=groups)
    return cohort, distances_of(cohort).values


def _drawn(
    draw: Callable[[], Figure], role: str, ids: Iterable[str], kind: str = "compare"
) -> Figure:
    with styled():
        figure = draw()
        undrawn = save_figure(figure, [], roles_of(kind)[role].title, [label_of(ids)])
        figure.draw_without_rendering()  # ticks are made on drawing, in the style then in force
    emit(font_notices(undrawn))
    # A notebook shows a bare Figure only once pyplot has started, or if it has this method.
    vars(figure)["_repr_png_"] = partial(_png, figure)
    return figure


def _png(figure: Figure) -> bytes:
    with io.BytesIO() as image:
        figure.savefig(image, format="png", dpi=130)
        return image.getvalue()
