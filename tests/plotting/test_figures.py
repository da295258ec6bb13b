"""Every figure of every kind, drawn with long names and many groups, is fit to print."""

import itertools
import re
import warnings
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.transforms import Bbox

import heartstrings
from heartstrings.analyses.experiment import roles_of
from heartstrings.analyses.kinds import KINDS, module_of, run_stages
from heartstrings.io.tables import read_table, table_text
from heartstrings.plotting.layout import MAX_LETTERED
from heartstrings.plotting.style import new_figure, save_figure, styled
from heartstrings.study.jobs import stage_settings
from made_up_hearts import heartbeat, made_up_cohort, member

NOTES = ["A title that is too long for a figure in one column of a journal " * 2, "simulated data"]
FEW = {"permutations": 0, "length": 300}
CASES = {  # the kind, its groups, the subjects in each, their visits, and its settings
    "many groups": ("compare", 14, 2, 1, {**FEW, "vary": {"beats": ["all", "clean"]}}),
    "visits": ("compare", 2, 3, 2, {**FEW, "support": 2, "evaluation": None}),
    "outcome": ("compare", 1, 12, 1, {**FEW, "outcome": "age", "tree": False}),
    "cardiac age": ("cardiac_age", 2, 4, 1, {}),
    "chains": ("chains", 10, 2, 1, {}),
    "dynamics": ("dynamics", 2, 3, 1, {"length": 300}),
    "entropy": ("entropy", 6, 2, 1, {"stretch": 500}),
    "overview": ("overview", 10, 4, 1, {"windows": []}),
    "selection": ("selection", 2, 5, 1, {**FEW, "classifiers": ["centred"], "inner_folds": 2}),
    "stretches": ("stretches", 2, 3, 1, {"lengths": [32, 48, 50, 64], "repeats": 2}),
    "time course": ("time_course", 2, 2, 1, {"window_minutes": 1, "period_hours": 0.1}),
}
# Tables that need an ECG or a published matrix, and the figures drawn from them.
SECONDS = np.arange(0, 10, 0.1)
GIVEN = {
    "ecg": ("overview", "ecg_strips", {
        "strip": "typical", "record": "a record " * 9, "channel": "a lead " * 9, "start_s": 4000,
        "offset_s": SECONDS, "voltage": SECONDS % 1, "usable": "yes", "label": "N",
    }),
    "cells_figure": ("compare", "cells", {"published": SECONDS, "ours": SECONDS + 1}),
}  # fmt: skip


def cohort_of(kind, groups, subjects, visits, settings):
    members = []
    for group, subject, visit in itertools.product(*map(range, (groups, subjects, visits))):
        age, seed = 20 + 50 * group // groups + 2 * subject, len(members)
        ms = heartbeat(age, seed, 700)
        ms[100 + seed] *= 2
        name = f"A/mallard/Wisconsin/{seed}/1983 (H2N2) segment 6"
        group_name = f"Patients with heart failure, NYHA class {group}"
        facts = {"visit": f"{visit} weeks after the last treatment"} if visits > 1 else {}
        members.append(member(name, ms, group_name, age=age, subject=seed // visits, **facts))
    cohort = made_up_cohort(kind, members, **settings)
    return replace(cohort, experiment=cohort.experiment.for_members(members))


def figures_of(experiment):
    return [out for out in experiment.all_outputs() if out.declared.type == "figure"]


def drawn_texts(figure):
    """Draw a figure, and return each text that is drawn, with its box in pixels."""
    texts, renderer = [], RendererAgg(*figure.bbox.size, figure.dpi)
    for text in figure.findobj(lambda artist: hasattr(artist, "get_fontsize")):
        text.draw = lambda _, text=text: texts.append((text, text.get_window_extent(renderer)))
    figure.draw(renderer)
    return [(text, box) for text, box in texts if text.get_visible() and text.get_text().strip()]


def faults_of(figure):
    """List what would keep a finished figure out of a journal."""
    texts, faults = drawn_texts(figure), []
    if round(25.4 * figure.get_figwidth()) not in (89, 183):
        faults.append("width")
    for text, box in texts:
        if text.get_fontsize() < 7:
            faults.append(f"small: {text.get_text()}")
        if Bbox.union([box, figure.bbox]).bounds != figure.bbox.bounds:
            faults.append(f"clipped: {text.get_text()}")
    level = [
        (t.get_text(), box.padded(-figure.dpi / 72)) for t, box in texts if t.get_rotation() != 45
    ]
    for (first, one), (second, other) in itertools.combinations(level, 2):
        if one.overlaps(other):
            faults.append(f"overlap: {first}, {second}")
    panels = [axes for axes in figure.axes if axes.get_visible() and axes.get_subplotspec()]
    for axes in (axes for axes in panels if axes.axison and axes.name != "polar"):
        for axis, shared, common in (
            (axes.xaxis, axes.get_shared_x_axes(), figure.get_supxlabel()),
            (axes.yaxis, axes.get_shared_y_axes(), figure.get_supylabel()),
        ):
            labels = [
                getattr(a, f"{axis.axis_name}axis").get_label_text()
                for a in shared.get_siblings(axes)
            ]
            numbers = [
                re.fullmatch(r"[−\d.,:]+", tick.get_text()) for tick in axis.get_ticklabels()
            ]
            if any(numbers) and not any([common, *labels]):
                faults.append(f"unlabelled: {axis.axis_name}")
        if min(axes.bbox.size) < 0.25 * figure.dpi:
            faults.append("squeezed")
    letters = [text.get_text() for text, _ in texts if text.axes and text.get_weight() == "bold"]
    if 1 < len(panels) <= MAX_LETTERED and len(set(letters)) != len(panels):
        faults.append("unlettered")
    return faults


def faults_in(kind, role, tables, experiment):
    declared = roles_of(kind)[role]
    with styled(), warnings.catch_warnings(action="error"):
        figure = getattr(module_of(kind, declared.module), role)(tables, experiment)
        save_figure(figure, [], declared.title, NOTES)
        figure.set_layout_engine(None)
        return [f"{role}: {fault}" for fault in faults_of(figure)]


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("case", CASES)
def test_no_text_is_clipped_covered_or_small_and_axes_are_labelled(case, tmp_path):
    cohort = cohort_of(*CASES[case])
    experiment = cohort.experiment
    tables = run_stages(cohort, *sorted(experiment.stages(), key=lambda stage: stage != "matrix"))
    for role, table in tables.items():
        if isinstance(table, pd.DataFrame):
            (tmp_path / role).write_text(table_text(table, ""), "utf-8")
            tables[role] = read_table(tmp_path / role)
    roles = [output.role for output in figures_of(experiment)]
    assert not [f for role in roles for f in faults_in(experiment.kind, role, tables, experiment)]


@pytest.mark.parametrize("role", GIVEN)
def test_the_same_of_figures_that_need_other_inputs(role):
    kind, table, columns = GIVEN[role]
    assert not faults_in(kind, role, {table: pd.DataFrame(columns)}, None)


@pytest.mark.filterwarnings("ignore")
def test_those_cases_draw_every_figure():
    experiments = [cohort_of(*case).experiment for case in CASES.values()]
    drawn = {(e.kind, output.role) for e in experiments for output in figures_of(e)}
    drawn |= {(kind, role) for role, (kind, *_) in GIVEN.items()}
    assert drawn == {
        (kind, role)
        for kind in KINDS
        for role, spec in roles_of(kind).items()
        if spec.type == "figure"
    }


def test_the_check_finds_faults():
    figure = new_figure(2, 3)
    figure.set_layout_engine(None)
    first, _ = figure.subplots(2)
    first.set_title("wide " * 30, size=6)
    first.text(0, 1.05, "on the title", transform=first.transAxes)
    found = {fault.partition(":")[0] for fault in faults_of(figure)}
    assert found == {"width", "small", "clipped", "overlap", "unlabelled", "unlettered"}


def test_vector_files_hold_text_as_text_and_are_reproducible(tmp_path, monkeypatch):
    for day in "12":
        monkeypatch.setenv("SOURCE_DATE_EPOCH", day + "00000")
        with styled():
            figure = new_figure(2)
            figure.subplots().set_xlabel("DFA α1")
            save_figure(figure, [tmp_path / f"{day}.svg", tmp_path / f"{day}.pdf"], "Title")
    for suffix in ("svg", "pdf"):
        assert (tmp_path / f"1.{suffix}").read_bytes() == (tmp_path / f"2.{suffix}").read_bytes()
    assert "DFA α1" in ElementTree.parse(tmp_path / "1.svg").getroot().itertext()
    assert b"/FontFile2" in (tmp_path / "1.pdf").read_bytes()  # an embedded TrueType font


def test_a_figure_that_a_python_user_saves_has_text_as_text(tmp_path):
    figure = heartstrings.draw_heat_map(1.0 - np.eye(3))
    figure.savefig(tmp_path / "own.svg")
    figure.savefig(tmp_path / "own.pdf")
    assert figure.get_suptitle() in ElementTree.parse(tmp_path / "own.svg").getroot().itertext()
    assert b"/FontFile2" in (tmp_path / "own.pdf").read_bytes()


def test_the_setting_pdf_adds_a_file_to_each_figure_and_reruns_no_analysis():
    cohort = cohort_of(*CASES["cardiac age"])
    with_pdf = replace(cohort, experiment=cohort.experiment.replace(pdf=True))
    added = with_pdf.experiment.copies().keys() - cohort.experiment.copies().keys()
    assert added == {"cardiac_age/scatter.pdf"}
    assert stage_settings("analysis", with_pdf) == stage_settings("analysis", cohort)
