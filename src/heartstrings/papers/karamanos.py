"""The claims of Karamanos, Nikolopoulos and Hizanidis. The first group is the healthy or young."""

import functools
from collections.abc import Callable
from functools import partial

import numpy as np

from heartstrings.analyses.entropy import analysis
from heartstrings.analyses.entropy.settings import Entropy
from heartstrings.core.arrays import Array, Bools, Floats, Ints
from heartstrings.measures.block_entropy import (
    CodedStretch,
    autocorrelation,
    block_entropies,
    code_stretch,
    decorrelation_time,
    thue_morse,
)
from heartstrings.papers.claims import (
    CLEAN,
    Check,
    Claim,
    Evidence,
    Numbered,
    Scenario,
    TextAndResults,
    WorkedExample,
    evidence_against_noise,
    permutation_control,
)
from heartstrings.papers.uncertainty import Target, jackknife, mean_of, percentage
from heartstrings.stats.surrogates import ar1_surrogate

_TWO, _TEN = "median", "equal10"
_MAX_BLOCK, _GROUP_SIZE = 10, 5
_LETTERS = {_TWO: 2, _TEN: 10}
_FIRST, _LAST = Check("on the first stretch"), Check("on the last stretch")
_CHECKS = (CLEAN, _FIRST, _LAST)
# The paper leaves these open.
_FIRST_ZERO = Check("by the first zero of the autocorrelation")
_TEN_LETTERS = Check("with 10 letters")


def _experiment(scenario: Scenario[Entropy]) -> Entropy:
    return scenario.cohort.experiment.replace(coarse=_TWO, fine=_TEN)


@functools.cache
def _coded(scenario: Scenario[Entropy]) -> list[CodedStretch]:
    cohort, experiment = scenario.cohort, _experiment(scenario)
    length = analysis.common_length(cohort)
    part = {_FIRST: slice(length), _LAST: slice(-length, None)}.get(scenario.check, slice(None))
    return [code_stretch(record.take(part), length, experiment) for record in cohort.recordings()]


@functools.cache
def _coded_noise(scenario: Scenario[Entropy]) -> list[CodedStretch]:
    experiment = _experiment(scenario)
    rng = experiment.rng("surrogates")
    stretches = [ar1_surrogate(coded.beats, rng) for coded in _coded(scenario)]
    return [code_stretch(noise, len(noise), experiment) for noise in stretches]


@functools.cache
def _entropies(scenario: Scenario[Entropy], coding: str) -> Floats:
    """Return h(n) by lumping in per cent, with a row for each record and a column for each n."""
    lumped = (
        block_entropies(coded.strings[coding], _MAX_BLOCK)["lumping"] for coded in _coded(scenario)
    )
    return 100 * np.array([entropy.normalised(_LETTERS[coding]) for entropy in lumped])


def _thue_morse() -> tuple[str, object]:
    nats = block_entropies(thue_morse(14), 16)["lumping"].nats[[0, 1, 3, 7, 15]]
    equal = int(np.isclose(nats, np.log(2)).sum())
    return f"ln 2 at {equal} of {len(nats)} block lengths", equal


def _against_noise(
    describe: Callable[[list[CodedStretch], Check], TextAndResults], scenario: Scenario[Entropy]
) -> Evidence:
    observed, noise = (
        describe(coded(scenario), scenario.check) for coded in (_coded, _coded_noise)
    )
    return evidence_against_noise(observed, noise)


def _coherence_lost(stretches: list[CodedStretch], _: Check) -> TextAndResults:
    pairs = np.array(
        [[analysis.band_coherences(coded, c) for coded in stretches] for c in _LETTERS]
    )
    two, ten = (mean_of(bands[:, 0] - bands[:, 1]) for bands in pairs)
    return f"coherence lower by {two.text()} with 2 letters, {ten.text()} with 10", [two, ten]


def _first_zero(series: Array) -> float:
    return float((autocorrelation(series, len(series) - 1) <= 0).argmax() or np.nan)


def is_kept(ratios: Floats) -> Bools:
    """Return whether each ratio of decorrelation times is within a factor of 1.5."""
    return (ratios >= 1 / 1.5) & (ratios <= 1.5)


def _decorrelation_kept(stretches: list[CodedStretch], check: Check) -> TextAndResults:
    time = _first_zero if check is _FIRST_ZERO else decorrelation_time
    ratios = np.array(
        [[time(coded.strings[c]) / time(coded.beats.ms) for coded in stretches] for c in _LETTERS]
    )
    two, ten = (percentage(kept.sum(), len(kept)) for kept in is_kept(ratios))
    return f"preserved in {two.text(0, ' %')} with 2 letters, {ten.text(0, ' %')} with 10", [
        two,
        ten,
    ]


def _reliable(stretches: list[CodedStretch], check: Check) -> TextAndResults:
    coding = _TEN if check is _TEN_LETTERS else _TWO
    entropies = [block_entropies(coded.strings[coding], _MAX_BLOCK) for coded in stretches]
    shares = [h["lumping"].nats[-1] / (h["gliding"].nats[-1] or np.nan) for h in entropies]
    share = mean_of(100 * np.array(shares))
    text = f"lumping gives {share.text(0, ' %')} of gliding ({_LETTERS[coding]} letters)"
    return text, [share]


def _lead(values: Floats, labels: Ints, scenario: Scenario[Entropy], words: str) -> Evidence:
    """Test the difference in means, of the first group less the second."""
    scenario.require_groups(2)

    def lead(labels: Ints, kept: Bools | slice = slice(None)) -> float:
        first, second = (values[kept][labels[kept] == group] for group in (0, 1))
        return float(first.mean() - second.mean()) if len(first) and len(second) else np.nan

    result = jackknife(partial(lead, labels), len(labels))
    rng = scenario.cohort.experiment.rng("control")
    control = permutation_control(
        lead, result.value, lambda: rng.permutation(labels), digits=1, unit=" points"
    )
    return Evidence(f"{words} {result.text(1, ' points')}", [result], control)


def _gap(coding: str, scenario: Scenario[Entropy]) -> Evidence:
    cohort = scenario.cohort
    words = " minus ".join(cohort.groups) + ":"
    return _lead(_entropies(scenario, coding).mean(axis=1), cohort.labels, scenario, words)


def _wider_gap(scenario: Scenario[Entropy]) -> Evidence:
    gains = (_entropies(scenario, _TEN) - _entropies(scenario, _TWO)).mean(axis=1)
    return _lead(gains, scenario.cohort.labels, scenario, "10 letters minus 2:")


def _gap_in_subset(scenario: Scenario[Entropy]) -> Evidence:
    """Test the gap in the paper's subset of Fantasia, which is the first five of each group."""
    scenario.require_groups(2)
    labels = scenario.cohort.labels
    subset = np.concatenate([np.flatnonzero(labels == group)[:_GROUP_SIZE] for group in (0, 1)])
    curves, labels = _entropies(scenario, _TEN)[subset], labels[subset]
    ends = (curves[labels == group].mean(axis=0)[[0, -1]] for group in (0, 1))
    words = "young {:.0f} → {:.0f} %, old {:.0f} → {:.0f} %".format(*np.concatenate([*ends]))
    return _lead(
        curves.mean(axis=1), labels, scenario, f"{words} from n = 1 to {_MAX_BLOCK}; difference"
    )


def _artefacts_note(scenario: Scenario[Entropy]) -> str:
    if scenario.cohort.experiment.beats != "clean":
        return ""
    dirty = _gap(_TEN, scenario.changed(beats="normal")).results[0]
    return (
        "Without the removal of artefacts, which can widen the coding's levels, the difference was "
        f"{dirty.text(1, ' points')}."
    )


def _all_records_note(scenario: Scenario[Entropy]) -> str:
    gap = _gap(_TEN, scenario)
    return f"In all {len(scenario.cohort.members)} recordings, {gap.ours}. {gap.control.text}."


_GAP_RULE = (
    f"The group difference in h(n), averaged over n = 1 to {_MAX_BLOCK}, is not significantly"
)
CLAIMS: list[Claim | WorkedExample] = [
    WorkedExample(
        "thue_morse",
        None,
        "Thue–Morse entropy by lumping is constant at n = 2^k",
        "ln 2",
        5,
        _thue_morse,
    ),
    Claim(
        "coherence_lost",
        Numbered("Figure", 2),
        "coding loses high frequencies",
        "for 2 and 10 letters",
        "entropy_patients",
        Entropy,
        partial(_against_noise, _coherence_lost),
        [Target(least=0.1)] * 2,
        "For neither coding is the fall in coherence from low to high frequencies significantly "
        "below 0.1.",
        _CHECKS,
    ),
    Claim(
        "decorrelation_kept",
        Numbered("Figure", 3),
        "coding preserves the decorrelation time",
        "for 2 and 10 letters",
        "entropy_patients",
        Entropy,
        partial(_against_noise, _decorrelation_kept),
        [Target(least=75)] * 2,
        "For neither coding is the percentage of recordings in which it is preserved, within a "
        "factor of 1.5, significantly below 75 %.",
        (*_CHECKS, _FIRST_ZERO),
    ),
    Claim(
        "long_blocks",
        Numbered("Figure", 4),
        "h(n) is reliable for long blocks",
        "to about n = 10",
        "entropy_patients",
        Entropy,
        partial(_against_noise, _reliable),
        [Target(least=90)],
        f"At n = {_MAX_BLOCK}, the entropy by lumping is not significantly below 90 % of that by "
        "gliding.",
        (*_CHECKS, _TEN_LETTERS),
    ),
    Claim(
        "gap_two_letters",
        Numbered("Figure", 5),
        "entropy is lower in patients, 2 letters",
        "lower",
        "entropy_patients",
        Entropy,
        partial(_gap, _TWO),
        [Target(least=0)],
        f"{_GAP_RULE} reversed.",
        _CHECKS,
    ),
    Claim(
        "gap_ten_letters",
        Numbered("Figure", 6),
        "entropy is lower in patients, 10 letters",
        "17 to 20 points",
        "entropy_patients",
        Entropy,
        partial(_gap, _TEN),
        [Target(17, 20, 2 * _GROUP_SIZE)],
        f"{_GAP_RULE} outside the published range.",
        _CHECKS,
        _artefacts_note,
    ),
    Claim(
        "wider_gap",
        Numbered("Figure", 5, 6),
        "the difference is larger with 10 letters than with 2",
        "larger",
        "entropy_patients",
        Entropy,
        _wider_gap,
        [Target(least=0)],
        f"{_GAP_RULE} smaller with 10 letters.",
        _CHECKS,
    ),
    Claim(
        "gap_of_ages",
        Numbered("Figure", 7),
        "entropy is lower in old subjects",
        "young 70 → 35 %, old 55 → 25 %; difference 10 to 15 points",
        "entropy_age",
        Entropy,
        _gap_in_subset,
        [Target(10, 15, 2 * _GROUP_SIZE)],
        f"{_GAP_RULE} outside the published range.",
        _CHECKS,
        _all_records_note,
    ),
]
