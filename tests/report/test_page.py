import html
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

from browser import check_report, needs_browser, pasted_table
from heartstrings import __version__
from heartstrings.analyses.experiment import roles_of
from heartstrings.analyses.kinds import KINDS, kind_named
from heartstrings.measures.registry import MEASURES, TESTED_MEASURES
from heartstrings.papers.claims import published_table
from heartstrings.report.html_tables import caption_of, shaded_matrix
from heartstrings.report.summary import Summary
from heartstrings.report.wording import capitalised
from heartstrings.workflow.closing import closing_of
from made_up_hearts import heartbeat
from made_up_sheets import config_of, write_sheet
from planning import output_of, planned, reported, settings_of
from real_data import ROOT

NO_FONT_HAS = "\U0010fffd"


@pytest.mark.slow
@needs_browser
def test_a_study_of_noise_opens_with_that_and_warns_once_of_a_label_without_a_font():
    write_sheet({f"a{NO_FONT_HAS}": None, "b": None}, 8)
    title = f"<b>Cost</b> of $x^$ {NO_FONT_HAS}"
    read = check_report(reported(config_of(study=f"title: {title}")), has_explorer=False)
    in_order = [title, "did not differ", "RMSSD (ms)", "PNG SVG", "Artefacts (%)", "Preprocessing",
                "Lempel A"]  # fmt: skip
    places = [" ".join(read.at_first.split()).index(words) for words in in_order]
    assert places == sorted(places)
    assert read.unfolded.lower().count("no installed font can draw") == 1
    assert [heading for heading in read.headings if "_" in heading or ".tsv" in heading] == []
    figure = output_of("render", "study") / "study/rivals.svg"
    assert title in html.unescape(figure.read_text("utf-8"))
    closing = closing_of(settings_of(Summary, "report").study, has_report=True)
    assert "\n".join(closing.lines()).count("no installed font can draw") == 1
    (headline,) = closing.headlines
    assert "did not differ" in headline and "balanced accuracy" in headline
    assert "`" not in read.unfolded and "Vlachothanasi" not in read.unfolded, "it is not cited"


def test_each_tested_measure_is_summarised_by_group_as_in_a_manuscript():
    write_sheet({"<a>": None, "007": 70}, 3)
    off = "heat_map: false, subject_map: false, rivals: false, statistics: false"
    settings = f"tree: false, permutations: 19, vary: {{length: [100, 700]}}, outputs: {{{off}}}"
    page = reported(config_of(study=settings)).read_text("utf-8")
    figure = page.partition('id="study:feature_tests"')[2].partition("</figure>")[0]
    header, *rows = (
        [html.unescape(cell) for cell in re.findall("<t[hd](?: [^>]*)?>([^<]*)</", row)]
        for row in figure.split("<tr>")[1:]
    )
    assert header[2:5] == ["<a> (n = 3)", "007 (n = 3)", "Hedges' g, <a> − 007 (95 % CI)"]
    cells = {row[1]: row[2] for row in rows if row[0] == "length = 100"}
    assert list(cells) == [capitalised(MEASURES[name].heading) for name in TESTED_MEASURES]
    noise = np.array([np.loadtxt(f"s0-{n}.txt")[:100] for n in range(3)])
    means, sds = noise.mean(axis=1), np.quantile(noise.std(axis=1, ddof=1), [0.5, 0.25, 0.75])
    assert list(map(float, cells["Mean RR interval (ms)"].split(" ± "))) == pytest.approx(
        [means.mean(), means.std(ddof=1)], abs=0.5
    )
    assert cells["SDNN (ms)"] == "{:.1f} [{:.1f}–{:.1f}]".format(*sds)
    assert cells["DFA α2"] == "–"  # it needs 128 intervals


@pytest.mark.slow
@needs_browser
def test_a_main_table_is_pasted_whole_with_its_caption_and_label():
    write_sheet({"<a>": None, "=1+1": 70}, 3)
    figures = (role for role, output in roles_of("compare").items() if output.type == "figure")
    off = ", ".join(f"{role}: false" for role in figures)
    settings = f"tree: false, permutations: 19, stand_in: not real, outputs: {{{off}}}"
    caption, header, *rows = pasted_table(
        reported(config_of(study=settings)), "study:feature_tests"
    )
    assert caption.startswith(roles_of("compare")["feature_tests"].title) and "not real" in caption
    assert header[:3] == ["Measure", "<a> (n = 3)", "=1+1 (n = 3)"]
    table = pd.read_csv("results/study/feature_tests.tsv", sep="\t")
    assert [float(row[-1]) for row in rows] == table["p_adjusted"].tolist()


@pytest.mark.parametrize("kind", KINDS)
def test_every_caption_can_be_worded(kind):
    for role in roles_of(kind):
        assert not re.search(r"[{}]|  | \.", caption_of(kind_named(kind)(), role)), role


def test_a_caption_states_only_what_applies():
    compare = kind_named("compare")
    plain = caption_of(compare(has_many_groups=False), "forest")
    adjusted = caption_of(compare(outcome="age", covariates=["heart_rate_bpm"]), "forest")
    assert "Hedges" in plain and "correlation" not in plain and "heart rate" not in plain
    assert "Hedges" not in adjusted and "with age, adjusted for heart rate" in adjusted


def test_files_of_one_name_are_distinguished_among_the_sources():
    for number in range(3):
        Path(f"user_{number}").mkdir()
        np.savetxt(f"user_{number}/RR.txt", heartbeat(30, number), "%.0f")
    planned("datasets: {mine: {folder: .}}\nexperiments: {x: {evaluation: null}}")
    files = [source.file for source in settings_of(Summary, "report").sources]
    assert files == [f"user_{number}/RR.txt" for number in range(3)]


def test_the_citation_is_that_of_this_version():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text())
    assert citation["version"] == __version__ and "license" not in citation


@pytest.mark.parametrize(
    ("distance", "shown", "unit"),
    [(0.95123, "951", "0.001"), (1.0123, "1012", "0.001"), (412.3, "412", "1"), (0, "0", "0.001")],
)
def test_a_matrix_is_shown_in_short_numbers_with_their_unit(distance, shown, unit):
    table = pd.DataFrame({"record": ["a", "b"], "a": [0, distance], "b": [distance, 0]})
    shaded = shaded_matrix(table.astype({"a": float, "b": float}))
    cell = shaded.rows[0][1][1]
    assert (cell.text, shaded.unit, float(cell.exact)) == (shown, unit, distance)


def test_the_published_table_3_gives_the_means_that_are_printed_below_it():
    cells = published_table("degli_esposti_table3").to_numpy()
    cells = np.where(np.eye(14), np.nan, cells)
    to_gk = [941783, 939384, 943860, 937884, 943949, 938550, 939626, 951563, 951145]
    to_nk = [965211, 961137, 952776, 956813, 947434, 960525, 958741, 945802, 945720, 950092,
             943222, 942922, 953262, 944262]  # fmt: skip
    assert 1e6 * np.nanmean(cells[:7, :9], axis=0) == pytest.approx(to_gk, abs=1)
    assert 1e6 * np.nanmean(cells[7:], axis=0) == pytest.approx(to_nk, abs=1)


def test_an_experiment_may_have_the_name_of_the_overview():
    write_sheet({"a": None, "b": None}, 3)
    off = "heat_map: false, subject_map: false, rivals: false, statistics: false"
    page = reported(config_of(overview=f"tree: false, permutations: 19, outputs: {{{off}}}"))
    assert "did not differ" in page.read_text("utf-8")
