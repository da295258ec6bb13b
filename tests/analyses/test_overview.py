from heartstrings.analyses.overview import figures
from made_up_hearts import finish, heartbeat, made_up_cohort, member


def test_the_figure_marks_each_type_of_artefact_that_was_found(tmp_path):
    ms = heartbeat(60, 0, 600)
    ms[300] *= 2
    cohort = made_up_cohort("overview", [member("x", ms)], windows=[])
    figure = figures.artefacts(finish(cohort, tmp_path), cohort.experiment)
    assert [text.get_text() for text in figure.legends[0].texts] == ["Retained", "Excluded: missed"]
