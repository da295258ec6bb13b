"""What single commands show while they work, and the counting behind it."""

import io
import re
import sys
import time

import numpy as np
import pytest

from heartstrings.core import progress, progress_bar
from heartstrings.core.progress_bar import Bar, State
from heartstrings.distances.metrics import METRICS, Metric
from heartstrings.distances.pairwise import measure_cells
from studies import heartstrings

ESCAPES = re.compile(r"\x1b\[[0-9;?]*[a-zA-Z]")


class Terminal(io.TextIOWrapper):
    def __init__(self, encoding="utf-8"):
        super().__init__(io.BytesIO(), encoding=encoding, write_through=True)

    def isatty(self):
        return True

    def shown(self):
        return self.buffer.getvalue().decode(self.encoding)


@pytest.fixture(autouse=True)
def usual_terminal(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.delenv("NO_COLOR", raising=False)


def on_terminal(monkeypatch, seconds_unseen):
    monkeypatch.setattr(progress_bar, "_SECONDS_UNSEEN", seconds_unseen)
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    return terminal


@pytest.mark.parametrize("name", METRICS)
def test_every_metric_counts_each_of_its_pairs(name):
    metric, rng = Metric(name), np.random.default_rng(0)
    items = rng.integers(2, size=(5, 40)).astype(np.uint8 if METRICS[name].on_strings else float)
    with progress.step(progress.MEASURING, 20) as step:
        measure_cells(metric, list(items), ~np.eye(5, dtype=bool), threads=2)
    assert step.done == 20 and not progress.open_steps


def test_a_long_step_is_shown_with_its_share_and_then_erased(monkeypatch):
    terminal = on_terminal(monkeypatch, 0)
    with progress_bar.shown_progress(), progress.step("Reading the files", 4):
        progress.advance("Reading the files")
        for _ in range(6000):
            if "25% Reading the files" in terminal.shown():
                break
            time.sleep(0.01)
    assert "25% Reading the files" in terminal.shown() and terminal.shown().endswith("\x1b[2K")


@pytest.mark.parametrize("words", [("distance", "rr"), ("classify", "samples.csv")])
def test_the_results_are_the_same_beside_a_bar(command, monkeypatch, words):
    piped = command(*words)
    terminal = on_terminal(monkeypatch, 0)
    assert command(*words).out == piped.out and "\x1b" not in piped.err
    assert "\x1b[2K" in terminal.shown()
    assert all(line in terminal.shown() for line in piped.err.splitlines())


@pytest.mark.parametrize(("term", "seconds_unseen"), [("xterm", 3600), ("dumb", 0)])
def test_a_short_command_and_a_dumb_terminal_show_nothing(
    command, monkeypatch, term, seconds_unseen
):
    monkeypatch.setenv("TERM", term)
    terminal = on_terminal(monkeypatch, seconds_unseen)
    assert command("inspect", "rr").out and terminal.shown() == ""


def test_rich_is_loaded_only_for_a_bar():
    code = "import sys, heartstrings.cli.distance, heartstrings.cli.run; print(*sys.modules)"
    loaded = heartstrings("-c", code, command=[sys.executable]).stdout.split()
    assert "heartstrings.core.progress_bar" in loaded and "rich" not in loaded


def test_numba_is_not_loaded_to_check_a_config():
    modules = "heartstrings.workflow.early_checks, heartstrings.analyses.compare.settings"
    code = f"import sys, heartstrings.cli.run, {modules}; print(*sys.modules)"
    loaded = heartstrings("-c", code, command=[sys.executable]).stdout.split()
    assert "heartstrings.measures.registry" in loaded and "numba" not in loaded


def test_the_bar_fits_a_narrow_plain_terminal_and_shows_names_as_they_are(monkeypatch):
    monkeypatch.setenv("COLUMNS", "50")
    monkeypatch.setenv("NO_COLOR", "1")
    terminal = Terminal("ascii")
    bar = Bar(terminal, lambda: State("[red]a\x07\nb " + "long " * 30, 0.5), time.monotonic())
    bar.say_above("[/bold] :smile:")
    bar.close()
    lines = ESCAPES.sub("\n", terminal.shown()).splitlines()
    assert any(r"50% [red]a\x07 b long" in line for line in lines) and "[/bold] :smile:" in lines
    assert max(map(len, lines)) < 48 and not re.search(r"\x1b\[[0-9;]*m", terminal.shown())
