"""The statements on the statistical analysis: tests, adjustments, classification and trees."""

from collections.abc import Iterable, Iterator

from heartstrings.analyses.compare.settings import Compare
from heartstrings.analyses.method import DistanceExperiment
from heartstrings.analyses.selection.settings import ModelSelection
from heartstrings.analyses.stretches.settings import Stretches
from heartstrings.analyses.time_course.settings import TimeCourse
from heartstrings.io.tables import first_variant
from heartstrings.measures.registry import HRV_MODEL, MEASURES
from heartstrings.report.methods.statement import Statement, choice, state
from heartstrings.report.summary import FinishedExperiment
from heartstrings.report.wording import variable_text, variant_text
from heartstrings.stats.baselines import plain_names
from heartstrings.stats.design import MAX_SPLINE_DF, SUBJECTS_PER_DF
from heartstrings.stats.ridge import MAX_COORDINATES
from heartstrings.stats.settings import ALPHA, MIN_PERIOD_FRACTION, Validating

_UNADJUSTED = {
    "dispersion": "the test of dispersion",
    "changes": "the analysis of within-subject changes",
    "statistics": "classification",
    "outcome_accuracy": "prediction",
}
"""The analyses that take no covariates, by the role of their table."""


def statistics_statements(finished: FinishedExperiment) -> list[Statement]:
    """State each test and model whose table the run made."""
    experiment, tables, statements = finished.experiment, finished.tables, list[Statement]()
    if isinstance(experiment, DistanceExperiment):
        statements += _tests(finished, experiment)
        if isinstance(experiment, Compare):
            statements += _repeated_measures(finished, experiment)
        statements += _classification(finished, experiment)
    elif isinstance(experiment, TimeCourse):
        statements += _cosinor(finished, experiment)
    elif isinstance(experiment, Stretches):
        classifiers = [name.replace("_", " ") for name in experiment.classifiers]
        statements.append(state("tests.stretches", classifiers=classifiers))
        statements.append(_permutations(finished, Validating().permutations, "group"))
    elif "differences" in tables and len(table := tables["differences"]):
        statements.append(
            state(
                "tests.differences",
                designs=sorted(set(table["design"])),
                has_logs="scale" in table,
                count=int(table["p_holm"].count()),
            )
        )
    if any(statement.code.startswith(("tests.", "cosinor.")) for statement in statements):
        statements.append(state("other.level", level=ALPHA))
    if isinstance(experiment, Compare):
        statements += _tree_and_variants(finished, experiment)
    return statements


def _tests(finished: FinishedExperiment, experiment: DistanceExperiment) -> Iterator[Statement]:
    """State the tests of a difference between the groups, or of association with an outcome."""
    tables, term = finished.tables, experiment.tested_term
    if "association" in tables:
        is_first = isinstance(experiment, ModelSelection)
        yield state("tests.permanova", term=term, of_first_candidate=is_first)
    if "dispersion" in tables:
        yield state("tests.dispersion")
    if isinstance(experiment, Compare) and "overall_test" in tables:
        yield from _each_variable(finished, experiment)
    if "association" not in tables and "overall_test" not in tables:
        return
    yield _permutations(finished, experiment.permutations, term)
    if experiment.covariates:
        yield state(
            "tests.covariates",
            term=term,
            unadjusted=[words for role, words in _UNADJUSTED.items() if role in tables],
            names=list(map(variable_text, experiment.covariates)),
        )
    if names := list(map(variable_text, finished.numeric_covariates)):
        splines = {"subjects_per_df": SUBJECTS_PER_DF, "max_df": MAX_SPLINE_DF}
        yield state("tests.splines", names=names, **splines)
    for notice in finished.notices:
        if notice.code == "association_lacks_values":
            names, count = list(map(variable_text, notice.fields["terms"])), notice.fields["count"]
            yield state("tests.incomplete", count=count, names=names, noun=finished.noun)
            break  # later ones are of other variants


def _permutations(finished: FinishedExperiment, count: int, term: str) -> Statement:
    if not count:
        return state("other.no_permutations")
    subjects = len(finished.subjects)
    scheme = "between" if subjects < len(finished.members) else ""
    if term != "group":
        scheme = scheme and "outcome"
    elif finished.paired_subjects:
        scheme = "within" if finished.paired_subjects == subjects else "mixed"
    return state("tests.permutations", count=count, term=term, scheme=scheme)


def _each_variable(finished: FinishedExperiment, experiment: Compare) -> Iterator[Statement]:
    tests = first_variant(finished.tables["overall_test"])[1:]
    families = tests[tests["variables"] > 0]["test"].tolist()
    if variables := [family for family in families if family != "distance"]:
        is_averaged = finished.sizes.total() < len(finished.members)
        yield state("tests.variables", families=variables, is_averaged=is_averaged)
        effect = (
            "outcome" if experiment.outcome else "many" if experiment.has_many_groups else "two"
        )
        yield state(f"effects.{effect}")
    if "measures" in families:
        table = first_variant(finished.tables["feature_tests"]).dropna(subset="effect_size")
        yield from _log_scale(table["feature"])
        if "feature_pairs" in finished.tables:
            yield state("tests.pairs")
    if len(families) > 1:
        yield state("tests.overall", families=families)


def _log_scale(names: Iterable[str]) -> Iterator[Statement]:
    if skewed := [MEASURES[name] for name in names if MEASURES[name].scale == "log"]:
        shifted = {measure.label: measure.log_offset for measure in skewed if measure.log_offset}
        yield state("other.log_scale", names=[measure.label for measure in skewed], shifted=shifted)


def _repeated_measures(finished: FinishedExperiment, experiment: Compare) -> Iterator[Statement]:
    tables, count = finished.tables, experiment.permutations
    if "changes" in tables:
        changes = first_variant(tables["changes"])
        steps = changes[changes["subjects"] > 0][["before", "after"]].drop_duplicates()
        if len(steps):
            if "feature_tests" not in tables:
                yield from _log_scale(changes.dropna(subset="change")["feature"].unique())
            is_averaged = bool((tables["subject_values"]["recordings"] > 1).any())
            pairs = list(steps.itertuples(index=False, name=None))
            yield state("tests.changes", steps=pairs, is_averaged=is_averaged, permutations=count)
    if "interaction" in tables:
        yield state("tests.interaction", first=tables["interaction"]["before"].iloc[0], count=count)
    if "reliability" in tables and tables["reliability"]["icc"].count():
        is_one_way = tables["reliability"]["type"].iloc[0] == "ICC(1,1)"
        yield state("reliability.one_way" if is_one_way else "reliability.two_way")
    if "reliability_distances" in tables:
        yield state("reliability.identification", noun=finished.noun)


def _classification(
    finished: FinishedExperiment, experiment: DistanceExperiment
) -> Iterator[Statement]:
    tables, hrv_model = finished.tables, [MEASURES[name].label for name in HRV_MODEL]
    if "outcome_accuracy" in tables and tables["outcome_accuracy"]["mean_error"].count():
        yield state(
            "models.outcome",
            outcome=experiment.tested_term,
            coordinates=MAX_COORDINATES,
            folds=min(experiment.folds, len(finished.subjects)),
            hrv_model=hrv_model if finished.data_type == "beats" else [],
        )
    if "statistics" not in tables:
        return
    if isinstance(experiment, ModelSelection):
        yield state(
            "models.nested",
            candidates=len(tables["candidates"]),
            classifiers=[name.replace("_", " ") for name in experiment.classifiers],
            beats=experiment.beat_choices,
            folds=experiment.inner_folds,
        )
    elif isinstance(experiment, Compare):
        yield choice("classifier", experiment.classifier, noun=finished.noun)
    yield _evaluation(finished, experiment)
    yield state("tests.accuracy", permutations=experiment.permutations)
    rows = first_variant(tables["statistics"])
    rows = rows.assign(name=plain_names(rows))
    baselines, controls = (rows[rows["role"] == role] for role in ("baseline", "control"))
    if len(baselines):
        yield state(
            "models.comparators",
            baselines=baselines["name"].tolist(),
            controls=list(map(variable_text, controls["name"])),
            hrv_model=hrv_model if "HRV model" in set(baselines["method"]) else [],
        )
    if isinstance(experiment, Compare) and "added_value" in tables:
        settings = experiment.for_added_value(len(finished.subjects))
        has_own = settings.evaluation != experiment.evaluation
        yield state("models.added_value", folds=settings.folds if has_own else None)
    if "test_statistics" in tables:
        yield state("models.tested_once")


def _evaluation(finished: FinishedExperiment, experiment: DistanceExperiment) -> Statement:
    tested = int(finished.tables["statistics"]["tested"].iloc[0])
    fields: dict[str, dict[str, object]] = {
        "k_fold": {"folds": min(experiment.folds, len(finished.subjects))},
        "fixed": {"references": len(finished.members) - tested, "tested": tested},
        "random": {"references": experiment.references, "repeats": experiment.repeats},
    }
    name = str(experiment.evaluation)
    return choice("evaluation", name, **fields.get(name, {}))


def _cosinor(finished: FinishedExperiment, experiment: TimeCourse) -> Iterator[Statement]:
    tables = finished.tables
    yield from _log_scale(experiment.measures)
    if "cosinor" not in tables or tables["cosinor"].empty:
        return
    yield state(
        "cosinor.single",
        period=experiment.period_hours,
        count=tables["cosinor"]["record"].nunique(),
        least_pct=100 * MIN_PERIOD_FRACTION,
    )
    yield state("cosinor.population")
    if "cosinor_differences" in tables and tables["cosinor_differences"]["p_holm"].count():
        yield state("cosinor.differences", is_paired=bool(finished.paired_subjects))


def _tree_and_variants(finished: FinishedExperiment, experiment: Compare) -> Iterator[Statement]:
    if "tree_summary" in finished.tables:
        tree = finished.tables["tree_summary"].iloc[0]
        yield state(
            "tree.built",
            outgroup=experiment.outgroup if tree["root"] == "outgroup" else None,
            zeroed=int(tree["negative_branches"]) * (experiment.negative_branches == "zero"),
        )
        if replicates := int(tree["support_replicates"]):
            yield state("tree.support", replicates=replicates, blocks=experiment.support_blocks)
        if "robinson_foulds" in tree:
            yield state("tree.reference", is_simulated=not experiment.reference_tree)
    if others := list(experiment.variants())[1:]:
        yield state("other.variants", variants=list(map(variant_text, others)))
