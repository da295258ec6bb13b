from pathlib import Path
from xml.etree import ElementTree

import matplotlib as mpl

from heartstrings.plotting import fonts
from heartstrings.plotting.labels import shortened
from heartstrings.plotting.style import new_figure, save_figure, styled


def saved(folder, title, tick="x"):
    with styled():
        figure = new_figure(2)
        figure.subplots().set_xticks([0], [shortened(tick)])
        return figure, save_figure(figure, [folder / "figure.svg"], title)


def test_a_letter_that_the_usual_font_lacks_comes_from_another(tmp_path, monkeypatch):
    other = Path(mpl.get_data_path(), "fonts", "ttf", "STIXGeneral.ttf")
    monkeypatch.setattr(fonts, "_installed", lambda: [__file__, str(other)])
    figure, undrawn = saved(tmp_path, "Борис \U0010fffd", tick="\U0001d400")
    assert undrawn == {"\U0010fffd"}
    assert "STIXGeneral" in figure.axes[0].get_xticklabels()[0].get_fontfamily()


def test_control_characters_leave_a_valid_file(tmp_path):
    assert saved(tmp_path, "a\x07b $\\frac$", tick="c\x1bd")[1] == set()
    text = "".join(ElementTree.parse(tmp_path / "figure.svg").getroot().itertext())
    assert "a b $\\frac$" in text and "c d" in text
