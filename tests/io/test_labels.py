"""Columns that tell beats from marks, and normal beats from others."""

from itertools import pairwise

import numpy as np
import pytest

from read_fixtures import ENDS, RR, lines, read, rows
from warned import warns_of

pytestmark = pytest.mark.filterwarnings("error")


def events(normal, ectopic, *marks):
    """Times in ms with their labels. The sixth beat is ectopic, and marks follow every third."""
    beats = [(end, ectopic if n == 5 else normal) for n, end in enumerate([0, *ENDS])]
    others = [(end + 100 * n, mark) for end in ENDS[::3] for n, mark in enumerate(marks, 1)]
    return sorted(beats + others)


WFDB = events("N", "V", "+", "~")
FORMS = {
    "symbols": lines("time,symbol", (f"{t / 1000},{label}" for t, label in WFDB)),
    "the label first": lines(f"{label} {t / 1000}" for t, label in WFDB),
    "lower case": lines(f"{t / 1000}\t{label.lower()}" for t, label in WFDB),
    "rdann": lines(f"  0:{t / 1000:06.3f} {t:8} {label:>5} {t % 2} 0 0" for t, label in WFDB),
    "rdann in seconds": lines(
        "  Seconds   Minutes     Hours  Type  Sub Chan  Num\tAux",
        (f"{t / 1e3:9.3f} {t / 6e4:9.5f} {t / 3.6e6:9.7f} {label:>5} 0 0 0" for t, label in WFDB),
    ),
    "AcqKnowledge": lines(
        "Time\tType\tChannel\tLabel",
        (
            f"{t / 1000} sec\t{label}\tECG\t"
            for t, label in events(
                "QRS Peak", "Premature beat", "QRS End", "T-Wave Peak", "P-Wave Onset"
            )
        ),
    ),
    "intervals, with empty marks": lines(
        "rr,type",
        (
            f"{ms},{'PVC' if n == 4 else 'normal'}" + "\n,+" * (n % 5 == 0)
            for n, ms in enumerate(RR)
        ),
    ),
    "intervals that marks cut": lines(
        "rr,type",
        (f"{t - before},{label}" for (before, _), (t, label) in pairwise(WFDB)),
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_marks_are_skipped_and_ectopic_beats_known(tmp_path, form):
    recording = read(tmp_path, FORMS[form])
    assert (recording.ms.tolist(), recording.gaps, recording.dropped_rows) == (RR, 0, 0)
    assert (np.flatnonzero(~recording.normal).tolist(), recording.ectopic_beats) == ([4, 5], 1)


def test_unknown_labels_are_named(tmp_path):
    text = lines("time,event", (f"{t / 1000},{label}" for t, label in events("N", "Z", "Cough")))
    with warns_of("unknown_beat_labels", "line 4:", labels=["Cough", "Z"], marks=8, abnormal=1):
        recording = read(tmp_path, text)
    assert (recording.ms.tolist(), recording.ectopic_beats) == (RR, 1)


@pytest.mark.parametrize(("heading", "cell"), [("sex", "F"), ("type", "R"), ("lead", "V")])
def test_a_letter_that_never_changes_labels_no_beat(tmp_path, heading, cell):
    recording = read(tmp_path, lines(f"rr,{heading}", rows(f"{{ms}},{cell}")))
    assert recording.normal.all() and recording.ectopic_beats is None
