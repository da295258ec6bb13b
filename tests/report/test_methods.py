"""Each statement of the Methods, held against the config, the files and the tables of a study."""

import json
import platform
import re
from pathlib import Path
from statistics import median
from typing import get_args

import jinja2.meta
import numpy as np
import pytest
from pytest import approx

import fetching
import made_up_ecgs as ecgs
from heartstrings import __version__
from heartstrings.analyses.kinds import KINDS
from heartstrings.distances.metrics import METRICS
from heartstrings.measures.registry import MEASURES, TESTED_MEASURES
from heartstrings.preprocess.codings import CODINGS
from heartstrings.preprocess.selection import Beats
from heartstrings.report.methods.paragraphs import methods_of, references_in
from heartstrings.report.methods.statement import ENVIRONMENT
from heartstrings.report.summary import Summary
from heartstrings.report.wording import texts
from heartstrings.stats.classifiers import CLASSIFIERS
from made_up_hearts import heartbeat
from made_up_sheets import config_of, write_sheet
from planning import finished_tables, settings_of
from read_fixtures import save

APART = {"young": 20, "old": 94}
HRV_MODEL = ["mean RR interval", "SDNN", "RMSSD", "DFA α1", "DFA α2"]
HUMAN_BANDS = {"vlf": (0.003, 0.04), "lf": (0.04, 0.15), "hf": (0.15, 0.4)}
BASELINES = ["string complexity", "SDNN", "the HRV model", "normalised string complexity"]
NOUN = {"noun": "recording"}
ARTEFACTS = ("beats.artefacts", {"window": 15, "tolerance_pct": approx((10, 30))})
LEVEL = ("other.level", {"level": 0.05})


class Methods:
    """The statements of an experiment. A test must account for every one, in its order."""

    def __init__(self, config, name="study"):
        finished = finished_tables(config)[name]
        paragraphs = methods_of(finished, settings_of(Summary, "report").study.datasets)
        (software,) = paragraphs.pop("Software")
        versions = software.fields["versions"]
        assert versions["heartstrings"] == __version__ and versions["NumPy"] == np.__version__
        assert versions["Python"] == platform.python_version()
        self.seed, self.tables, self._left = software.fields["seed"], finished.tables, paragraphs
        statements = [software, *(one for paragraph in paragraphs.values() for one in paragraph)]
        for one in statements:  # so a field that is right is in the sentence
            topic, name = one.code.split(".")
            template = ENVIRONMENT.parse(texts("methods")[topic][name])
            assert jinja2.meta.find_undeclared_variables(template) == set(one.fields), one.code
        self.text = " ".join(one.text for one in statements)
        assert not re.search(r"None|\bnan\b|[{}\[\]]|  | [.,;]", self.text)
        cited = set(re.findall(r"\b(?:19|20)\d\d\b", self.text))
        assert cited == set(re.findall(r"\((\d{4})\)\.", " ".join(self.references)))

    @property
    def references(self):
        return references_in(self.text)

    def holds(self, heading, *expected):
        """`expected` are codes, each with its fields unless it has none."""
        pairs = [(one, {}) if isinstance(one, str) else one for one in expected]
        assert list(map(tuple, self._left.pop(heading, []))) == pairs


def sample(records, subjects, sizes, paired=0):
    yield "data.subjects", {"records": records, "subjects": subjects} | NOUN
    yield "data.groups", {"sizes": sizes, "paired": paired}


def local(count, files=None, formats=("text",)):
    fields = {"count": count, "files": files or count, "formats": list(formats), "citation": ""}
    return "sources.local", fields | NOUN


def duration(seconds, rates=(1000, 1000), within=0.01):
    hours, error = np.array(seconds) / 3600, within / 3600
    span = approx((hours.min(), hours.max()), abs=error)
    return "data.duration", {
        "median": approx(median(hours), abs=error),
        "span": span,
        "rates": rates,
    }


def seconds_of(names):
    return [np.loadtxt(f"{name}.txt").sum() / 1000 for name in names]


def labels(count):
    return "beats.gaps_and_labels", {"gap": 3, "labelled": count}


def removed(shares):
    percentages = 100 * np.array(shares)
    values = {"median_pct": median(percentages), "max_pct": max(percentages)}
    return "beats.removed", approx(values, abs=1e-4)


def measures(names):
    by_source = {}
    for name in names:
        by_source.setdefault(MEASURES[name].source, []).append(MEASURES[name].label)
    return "hrv.measures", {"count": len(names), "by_source": by_source}


def all_measures(methods):
    samples = methods.tables["samples"]
    yield measures([name for name in TESTED_MEASURES if samples[name].notna().any()])
    yield "hrv.spectra", {"window": 512, "bands": HUMAN_BANDS}


def model_measures():
    return measures(["mean_rr_ms", "sdnn_ms", "rmssd_ms", "dfa_alpha1", "dfa_alpha2"])


def each_variable(methods, effect, is_averaged=False):
    table = methods.tables["feature_tests"].dropna(subset="effect_size")
    logs = [MEASURES[name].label for name in table.query("scale == 'log'")["feature"]]
    yield "tests.variables", {"families": ["patterns", "measures"], "is_averaged": is_averaged}
    yield f"effects.{effect}"
    yield "other.log_scale", {"names": logs, "shifted": {"pNN50": 1, "fragmentation PAS": 1}}
    yield from ["tests.pairs"] * (effect == "many")
    yield "tests.overall", {"families": ["distance", "patterns", "measures"]}


def permanova(term="group", of_first_candidate=False):
    yield "tests.permanova", {"term": term, "of_first_candidate": of_first_candidate}
    yield from ["tests.dispersion"] * (term == "group")


def permutations(count, scheme="", term="group"):
    return "tests.permutations", {"count": count, "term": term, "scheme": scheme}


def comparators(*further):
    controls = [
        "number of beats",
        "sampling rate",
        *further,
        "heart rate",
        "proportion of artefacts",
    ]
    return "models.comparators", {
        "baselines": BASELINES,
        "controls": controls,
        "hrv_model": HRV_MODEL,
    }


def test_two_groups_with_a_covariate_and_exclusions():
    columns = {
        "bmi": lambda g, n: "" if (g, n) == (0, 5) else 20 + n,
        "site": lambda g, n: "ab"[n % 2],
    }
    write_sheet({"well": 20, "ill": 94}, 8, **columns)
    Path("s0-0.txt").write_text("no beats\n")
    np.savetxt("s1-0.txt", heartbeat(94, 1, 300), "%.0f")
    for name, count in (("s1-1", 80), ("s0-1", 4)):  # missed beats
        ms = np.loadtxt(f"{name}.txt")
        ms[5 : 10 * count : 10] *= 2
        np.savetxt(f"{name}.txt", ms, "%.0f")
    settings = (
        "beats: clean, coding: relative5, metric: lz-corrected, classifier: centred, length: 600, "
        "max_artefacts: 0.05, covariates: [bmi, site], permutations: 39, tree: false"
    )
    config = config_of(study=settings).replace("samples.csv", "samples.csv, unusable: skip")
    methods = Methods(f"seed: 7\n{config}")
    samples = methods.tables["samples"]
    assert methods.seed == 7 and methods.tables["association"]["records"][0] == 13 - 1
    assert samples["artefact_share"].gt(0).tolist() == [True] + [False] * 12
    methods.holds(
        "Data",
        *sample(13, 13, {"well": 7, "ill": 6}),
        local(13),
        duration(seconds_of(samples["record"])),
        ("data.excluded", {"reason": "unusable", "count": 1, "by_group": {"well": 1}} | NOUN),
        ("data.excluded", {"reason": "too_short", "count": 1, "by_group": {"ill": 1}} | NOUN),
        ("data.artefact_limit", {"limit_pct": 5, "count": 1, "by_group": {"ill": 1}}),
    )
    methods.holds(
        "Preprocessing",
        "cleaning.clean",
        ARTEFACTS,
        labels(0),
        removed([4 / 800] + [0] * 12),
        ("data.length", {"length": 600, "unit": "intervals"} | NOUN),
    )
    methods.holds(
        "Measurements",
        *all_measures(methods),
        ("coding.relative", {"letters": 5, "edges_pct": [1.5, 4]}),
        ("hrv.patterns", {"count": len(methods.tables["patterns"])}),
        "metric.lz-corrected",
    )
    unadjusted = ["the test of dispersion", "classification"]
    methods.holds(
        "Statistical analysis",
        *permanova(),
        *each_variable(methods, "two"),
        permutations(39),
        ("tests.covariates", {"term": "group", "names": ["bmi", "site"], "unadjusted": unadjusted}),
        ("tests.splines", {"names": ["bmi"], "subjects_per_df": 6, "max_df": 5}),
        ("tests.incomplete", {"count": 1, "names": ["bmi"]} | NOUN),
        ("classifier.centred", NOUN),
        "evaluation.leave_one_out",
        ("tests.accuracy", {"permutations": 39}),
        comparators("bmi", "site"),
        ("models.added_value", {"folds": None}),
        LEVEL,
    )


def test_paired_periods_that_the_sheet_lists():
    write_sheet({"all": 30}, 6)
    rows = [
        f"{name}{n},s0-{n}.txt,p{n},{name},{start},{start + 250}"
        for n in range(6)
        for name, start in (("rest", 0), ("task", 300))
    ]
    Path("samples.csv").write_text(
        "\n".join(["id,file,subject,group,segment_start,segment_end", *rows])
    )
    methods = Methods(config_of(study="ties: rise, evaluation: null, tree: false"))
    methods.holds(
        "Data",
        *sample(12, 6, {"rest": 6, "task": 6}, paired=6),
        local(12, files=6),
        duration([249] * 12, within=1.5),
    )
    methods.holds(
        "Preprocessing",
        ("beats.listed_parts", {"count": 12}),
        "cleaning.all",
        "beats.clean_for_hrv",
        ARTEFACTS,
        labels(0),
    )
    methods.holds(
        "Measurements",
        *all_measures(methods),
        ("coding.sign", {"ties": "rise"}),
        ("hrv.patterns", {"count": len(methods.tables["patterns"])}),
        "metric.lz",
    )
    assert set(methods.tables["reliability"]["type"]) == {"ICC(A,1)"}
    methods.holds(
        "Statistical analysis",
        *permanova(),
        *each_variable(methods, "two"),
        permutations(199, "within"),
        ("tests.changes", {"steps": [("rest", "task")], "is_averaged": False, "permutations": 199}),
        "reliability.two_way",
        ("reliability.identification", NOUN),
        LEVEL,
    )


def test_three_groups_with_visits_that_events_mark():
    write_sheet({"a": 20, "b": 50, "c": 90}, 3)
    Path("events.csv").write_text("time,label\n200,dose\n")
    parts = "pre: {end: dose, duration: 180}, post: {start: dose, duration: 200, margin: [20, 0]}"
    config = config_of(
        study="beats: normal, coding: pnn20, permutations: 19, evaluation: null, tree: false"
    )
    methods = Methods(
        config.replace("samples.csv", f"samples.csv, events: events.csv, parts: {{{parts}}}")
    )
    methods.holds(
        "Data",
        *sample(18, 9, {"a": 3, "b": 3, "c": 3}),
        local(18, files=9),
        duration([179] * 18, within=1.5),
    )
    pre = {"name": "pre", "start": [], "end": ["dose"], "duration": 180, "margins": [0, 0]}
    post = {"name": "post", "start": ["dose"], "end": [], "duration": 200, "margins": [20, 0]}
    methods.holds(
        "Preprocessing",
        ("beats.event_part", pre),
        ("beats.event_part", post),
        "beats.occurrences",
        "cleaning.normal",
        labels(0),
        removed([0]),
        "beats.clean_for_hrv",
        ARTEFACTS,
    )
    assert methods.tables["samples"]["multiscale_entropy"].isna().all()
    methods.holds(
        "Measurements",
        *all_measures(methods),
        ("coding.pnn", {"ms": 20}),
        ("hrv.patterns", {"count": len(methods.tables["patterns"])}),
        "metric.lz",
    )
    methods.holds(
        "Statistical analysis",
        *permanova(),
        *each_variable(methods, "many", is_averaged=True),
        permutations(19, "between"),
        ("tests.changes", {"steps": [("pre", "post")], "is_averaged": False, "permutations": 19}),
        ("tests.interaction", {"first": "pre", "count": 19}),
        "reliability.two_way",
        ("reliability.identification", NOUN),
        LEVEL,
    )


def test_local_ecgs_beside_a_physionet_database(server):
    Path("ecgs").mkdir()
    for n in range(4):
        signal = ecgs.ecg(ecgs.beat_times(60, n), 250, 60)
        save(Path("ecgs"), ecgs.edf({"ECG II": signal}, 250), f"e{n}.edf")
    config = f"""
        network: {{physionet: '{server.url}/physionet'}}
        datasets:
          mine: {{folder: ecgs}}
          theirs: {{physionet: newdb, version: 2.1.0, annotator: qrs, citation: Ann and Bob}}
        experiments:
          study:
            groups:
              new: {{dataset: mine, exclude: [e3]}}
              old: {{dataset: theirs, where: {{age: {{min: 50}}}}}}
            grid: 100
            explain: false
            baselines: false
            permutations: 0
            evaluation: k_fold
            folds: 3
            vary: {{coding: [median, sign]}}
            tree: false
    """
    Path("config.yaml").write_text(config)
    fetching.run(server.url)
    methods = Methods(config)
    rule = {"ids": 0, "conditions": [], "excluded": [], "take": None} | NOUN
    database = {"database": "newdb", "version": "2.1.0", "citation": "Ann and Bob", "count": 3}
    hours = {"median": approx(0.21, abs=0.02), "span": approx((1 / 60, 0.4), rel=0.1)}
    methods.holds(
        "Data",
        *sample(6, 6, {"new": 3, "old": 3}),
        local(3, formats=["EDF"]),
        ("sources.physionet", database | NOUN),
        ("data.group_rule", rule | {"group": "new", "dataset": "mine", "excluded": ["e3"]}),
        (
            "data.group_rule",
            rule | {"group": "old", "dataset": "theirs", "conditions": ["age ≥ 50"]},
        ),
        ("data.duration", hours | {"rates": (200, 200)}),
    )
    detected = {"count": 3, "channels": ["ECG II"], "rates": (250, 250)}
    methods.holds(
        "Preprocessing",
        ("beats.detected", detected | {"resampled": 125, "band": (8, 22)}),
        ("segments.whole", {"groups": []}),
        "cleaning.all",
        "beats.clean_for_hrv",
        ARTEFACTS,
        labels(6),
        ("beats.grid", {"rate": 100}),
    )
    methods.holds("Measurements", model_measures(), "coding.median", "metric.lz")
    assert methods.tables["statistics"]["p_value"].isna().all()
    methods.holds(
        "Statistical analysis",
        *permanova(),
        "other.no_permutations",
        ("classifier.nearest_group", NOUN),
        ("evaluation.k_fold", {"folds": 3}),
        ("tests.accuracy", {"permutations": 0}),
        LEVEL,
        ("other.variants", {"variants": ["coding = sign"]}),
    )


def test_an_outcome_with_other_frequency_bands():
    write_sheet({"a": 20, "b": 94}, 4, fitness=lambda g, n: 10 * g + n)
    bands = "frequency_bands: [0.01, 0.05, 0.2, 0.5]"
    methods = Methods(
        config_of(study=f"outcome: fitness, {bands}, folds: 20, coding: steps3, tree: false")
    )
    names = methods.tables["samples"]["record"]
    methods.holds("Data", next(sample(8, 8, {})), local(8), duration(seconds_of(names)))
    methods.holds(
        "Preprocessing",
        ("segments.whole", {"groups": []}),
        "cleaning.all",
        "beats.clean_for_hrv",
        ARTEFACTS,
        labels(0),
    )
    edges = {"vlf": (0.01, 0.05), "lf": (0.05, 0.2), "hf": (0.2, 0.5)}
    methods.holds(
        "Measurements",
        next(all_measures(methods)),
        ("hrv.spectra", {"window": 512, "bands": edges}),
        ("coding.steps", {"letters": 3, "edges_ms": (10,)}),
        ("hrv.patterns", {"count": len(methods.tables["patterns"])}),
        "metric.lz",
    )
    model = {"outcome": "fitness", "coordinates": 30, "folds": 8, "hrv_model": HRV_MODEL}
    methods.holds(
        "Statistical analysis",
        *permanova("fitness"),
        *each_variable(methods, "outcome"),
        permutations(199, term="fitness"),
        ("models.outcome", model),
        LEVEL,
    )


def test_a_tree_of_simulated_genomes():
    genomes = "{model: genome, bases: 2000, groups: {in: {count: 4}, out: {count: 2}}}"
    settings = "evaluation: null, explain: false, strand: both, metric: lz-max, outgroup: [out]"
    methods = Methods(
        f"datasets: {{dna: {{simulate: {genomes}}}}}\n"
        f"experiments: {{study: {{{settings}, support: 3, support_blocks: 8, permutations: 9}}}}"
    )
    methods.holds(
        "Data",
        ("data.records", {"records": 6, "noun": "sequence"}),
        ("data.groups", {"sizes": {"in": 4, "out": 2}, "paired": 0}),
        ("sources.simulated", {"count": 6, "noun": "sequence", "model": "genome"}),
    )
    methods.holds("Preprocessing")
    methods.holds("Measurements", "other_letters.drop", "strand.both", "metric.lz-max")
    zeroed = methods.tables["tree_summary"]["negative_branches"][0]
    methods.holds(
        "Statistical analysis",
        *permanova(),
        permutations(9),
        LEVEL,
        ("tree.built", {"outgroup": ["out"], "zeroed": zeroed}),
        ("tree.support", {"replicates": 3, "blocks": 8}),
        ("tree.reference", {"is_simulated": True}),
    )


def test_a_time_course_with_a_cosinor():
    groups = "{a: {count: 3, ectopic_share: 0}, b: {count: 3, ectopic_share: 0}}"
    settings = (
        "kind: time_course, measures: [mean_rr_ms, rmssd_ms], window_minutes: 4, step_minutes: 2, "
        "period_hours: 1, min_usable: 0.8, beats: all"
    )
    methods = Methods(
        f"datasets: {{hearts: {{simulate: {{hours: 1, rate: 500, groups: {groups}}}}}}}\n"
        f"experiments: {{study: {{{settings}}}}}"
    )
    methods.holds(
        "Data",
        *sample(6, 6, {"a": 3, "b": 3}),
        ("sources.simulated", {"count": 6, "model": "heart"} | NOUN),
        duration([3600] * 6, rates=(500, 500), within=600),
    )
    methods.holds("Preprocessing", ("segments.whole", {"groups": []}), "cleaning.normal", labels(0))
    assert set(np.diff(methods.tables["windows"]["start_min"][:5])) == {2}
    methods.holds(
        "Measurements",
        ("kind.time_course", {"minutes": 4, "step": 2, "time": "elapsed", "usable_pct": 80}),
        measures(["mean_rr_ms", "rmssd_ms"]),
        ("coding.relative", {"letters": 5, "edges_pct": [1.5, 4]}),
        "metric.lz-corrected",
        ("metric.reference_windows", {"count": 3, "segment": None}),
    )
    fitted = len(set(methods.tables["cosinor"]["record"]))
    methods.holds(
        "Statistical analysis",
        ("other.log_scale", {"names": ["RMSSD"], "shifted": {}}),
        ("cosinor.single", {"period": 1, "count": fitted, "least_pct": 75}),
        "cosinor.population",
        ("cosinor.differences", {"is_paired": False}),
        LEVEL,
    )


def test_the_dynamics_of_two_segments_of_stand_in_data():
    write_sheet({"all": 30}, 4)
    segments = "segments: {early: {hours: 0.05}, late: {offset_hours: 0.1}}\n"
    settings = (
        "kind: dynamics, length: 200, dimension: 10, window: 128, stand_in: ours for theirs, "
        "groups: {first: {segment: early}, second: {segment: late}}"
    )
    methods = Methods(segments + config_of(study=settings))
    methods.holds(
        "Data",
        *sample(8, 4, {"first": 4, "second": 4}, paired=4),
        local(4),
        ("data.stand_in", {"note": "ours for theirs"}),
        duration(seconds_of(f"s0-{n}" for n in range(4))),
    )
    methods.holds(
        "Preprocessing",
        ("segments.by_time", {"groups": ["first"], "clock": None, "offset": None, "hours": 0.05}),
        ("segments.by_time", {"groups": ["second"], "clock": None, "offset": 0.1, "hours": None}),
        "cleaning.normal",
        labels(0),
        removed([0]),
        ("data.length", {"length": 200, "unit": "intervals"} | NOUN),
    )
    embedding = {"dimension": 10, "lag": 1, "components": 5, "radius": 0.5, "states": 6}
    methods.holds(
        "Measurements",
        ("kind.dynamics", embedding | {"piece": None}),
        ("hrv.spectra", {"window": 128, "bands": HUMAN_BANDS}),
    )
    count = methods.tables["differences"]["p_value"].count()
    tests = "tests.differences", {"designs": ["paired"], "has_logs": True, "count": count}
    methods.holds("Statistical analysis", tests, LEVEL)


def test_a_model_that_is_selected_and_then_tested():
    write_sheet(APART, 7, batch=lambda g, n: "late" if n > 4 else "early")
    early, late = (
        json.dumps({group: {"where": {"group": group, "batch": batch}} for group in APART})
        for batch in ("early", "late")
    )
    methods = Methods(
        config_of(
            study=f"kind: selection, groups: {early}, inner_folds: 2, "
            f"test_groups: {late}, codings: [sign, pnn20], permutations: 0, "
            "classifiers: [centred], beat_choices: [all, clean]"
        )
    )
    rule = {"dataset": None, "ids": 0, "excluded": [], "take": None} | NOUN
    methods.holds(
        "Data",
        *sample(10, 10, {"young": 5, "old": 5}),
        ("data.test_groups", {"sizes": {"young": 2, "old": 2}} | NOUN),
        local(14),
        *(
            (
                "data.group_rule",
                rule | {"group": g, "conditions": [f"group = {g}", "batch = early"]},
            )
            for g in APART
        ),
        duration(seconds_of(f"s{g}-{n}" for g in range(2) for n in range(7))),
    )
    methods.holds(
        "Preprocessing",
        ("segments.whole", {"groups": []}),
        "beats.clean_for_hrv",
        ARTEFACTS,
        labels(0),
    )
    codings = "kind.selection", {"codings": ["sign", "pnn20"]}
    methods.holds("Measurements", model_measures(), codings, "metric.lz")
    nested = {"candidates": 4, "classifiers": ["centred"], "beats": ["all", "clean"], "folds": 2}
    methods.holds(
        "Statistical analysis",
        *permanova(of_first_candidate=True),
        "other.no_permutations",
        ("models.nested", nested),
        "evaluation.leave_one_out",
        ("tests.accuracy", {"permutations": 0}),
        comparators(),
        "models.tested_once",
        LEVEL,
    )


def test_time_warping_to_fixed_references():
    write_sheet(APART, 5)
    settings = "metric: dtw, band: 2, length: 130, pairs: references, references: 2"
    methods = Methods(config_of(study=f"{settings}, explain: false, baselines: false"))
    methods.holds(
        "Measurements",
        model_measures(),
        "metric.scaled",
        ("metric.dtw", {"band": 2}),
        "metric.references_only",
    )
    methods.holds(
        "Statistical analysis",
        ("classifier.nearest_group", NOUN),
        ("evaluation.fixed", {"references": 4, "tested": 6}),
        ("tests.accuracy", {"permutations": 199}),
        LEVEL,
    )


def test_every_choice_has_its_own_sentence():
    beats = get_args(get_args(Beats)[0])
    choices = {"coding": CODINGS, "metric": METRICS, "classifier": CLASSIFIERS, "cleaning": beats}
    for topic, names in (choices | {"kind": set(KINDS) - {"compare", "overview"}}).items():
        assert set(names) <= set(texts("methods")[topic])


@pytest.mark.parametrize("topic", texts("methods"))
def test_no_sentence_holds_a_number_of_its_own(topic):
    names = r"\b(19|20)\d\d\b|95 %|ICC\(.,1\)|UTF-8"
    for name, template in texts("methods")[topic].items():
        prose = re.sub(r"\{\{.*?\}\}|\{%.*?%\}", "", template)
        assert not re.search(r"\d", re.sub(names, "", prose)), name
