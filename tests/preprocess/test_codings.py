from dataclasses import replace

import numpy as np
import pytest

import heartstrings
from heartstrings import InputError
from heartstrings.core.records import Genome
from heartstrings.preprocess.codings import encode_dna, encode_intervals
from heartstrings.preprocess.selection import normal_beats
from made_up_hearts import recording


@pytest.mark.parametrize(
    ("coding", "ties", "symbols"),
    [
        ("sign", "fall", [0, 1, 1, 0, 1]),
        ("sign", "rise", [0, 0, 1, 0, 1]),
        ("steps3", "fall", [1, 1, 0, 2, 0]),
        ("steps5", "fall", [2, 2, 1, 4, 0]),
        ("pnn50", "fall", [0, 0, 0, 1, 0]),
        ("ordinal3", "fall", [1, 5, 2, 1]),
        ("median", "fall", [0, 1, 1, 0, 1, 0]),
        ("equal10", "fall", [2, 4, 4, 0, 9, 2]),
    ],
)
def test_codings(coding, ties, symbols):
    assert (
        encode_intervals(recording("x", [800, 810, 810, 780, 850, 800]), coding, ties).tolist()
        == symbols
    )


def test_digits_are_the_file_of_whole_ms():
    at_128_hz = replace(recording("x", [103, 104, 120, 128, 129]), rate=128.0)
    assert encode_intervals(at_128_hz, "digits").tobytes() == b"805\n812\n938\n1000\n1008\n"


def test_no_step_is_taken_across_a_removed_beat_or_gap():
    ms = [800, 790, 500, 1100, 820, 830, 9000, 700, 690]
    labelled = replace(recording("x", ms), normal=np.array([1, 1, 0, 0, 1, 1, 1, 1, 1], bool))
    assert encode_intervals(normal_beats(labelled)).tolist() == [1, 0, 1]


def test_dna_letters_and_strands():
    genome, reverse = (
        Genome("g", np.frombuffer(text, np.uint8)) for text in (b"TTNGRCA", b"TGYCNAA")
    )
    assert encode_dna(genome).tobytes() == b"TTGCA"
    assert encode_dna(genome, "keep").tobytes() == b"TTNGRCA"
    for rule in ("drop", "keep"):
        assert np.array_equal(encode_dna(genome, rule, "both"), encode_dna(reverse, rule, "both"))
    with pytest.raises(InputError, match="first at base 3"):
        encode_dna(genome, "refuse")


@pytest.mark.parametrize("name", ["sine", "steps4", "sign2", "ordinal", "quantile257"])
def test_an_unknown_coding_is_an_error(name):
    with pytest.raises(InputError, match=f"'{name}' .* coding"):
        encode_intervals(recording("x", [800, 810, 790]), name)


def test_relative5_takes_a_step_as_a_share_of_its_intervals_mean_with_the_edges_inside():
    pairs = [(1985, 2015), (1984, 2016), (980, 1020), (979, 1021), (800, 800)]
    for scale in (1, 7):
        for (first, second), size in zip(pairs, (0, 1, 1, 2, 0), strict=True):
            beats = heartstrings.from_intervals(
                np.array([first, second, first]) * scale, rate=1000 * scale, unit="samples"
            )
            assert heartstrings.to_symbols(beats, coding="relative5").tolist() == [
                2 + size,
                2 - size,
            ]
