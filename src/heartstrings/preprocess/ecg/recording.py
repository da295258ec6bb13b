"""The choice of the ECG among a file's channels, and the recording of its beats."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from heartstrings.core import limits
from heartstrings.core.errors import InputError, file_error
from heartstrings.core.notices import listing, setting, suggest, warn
from heartstrings.core.records import DETECTED_RATE, Beats, Reading, Recording
from heartstrings.io.signals.channels import Channel, Signals, names_ecg
from heartstrings.io.text.decoding import casefolded
from heartstrings.preprocess.ecg.detection import Detection, detect_beats, strips_of

MIN_RATE = 100
_MIN_SECONDS = 5
_GOOD_SHARE, _MIN_SHARE, _ENOUGH_SECONDS = 0.9, 0.25, 180
_MIN_UNNAMED_HZ = 7
"""A pulse wave can be as steep as the widest QRS complexes, which so need a label to pass."""
_PROBES, _PROBE_SECONDS = 5, 60


def recording_of(signals: Signals, name: str, wanted: str | None) -> Recording:
    """Detect the beats in the `wanted` channel, or else in the one that is found to be the ECG."""
    if wanted is None:
        channel, beats, reason = _find_ecg(signals)
    else:
        channel, reason = _named_channel(signals, wanted), "as set"
        beats = detect_beats(_checked(channel, signals.path))
    _check_beats(channel, beats, signals)
    if reason == "of the best quality":
        warn("channel_chosen", signals.path, channel=channel.label)
    ticks = np.rint(beats.seconds * DETECTED_RATE).astype(np.int64)
    source = f"{channel.rate:.6g} Hz; the channel {reason}"
    return replace(
        Recording.of_beats(name, Beats(ticks, beats.labels, beats.follows, DETECTED_RATE)),
        clock_start=signals.start.seconds if signals.start else None,
        clock_is_utc=bool(signals.start and signals.start.is_utc),
        signal_seconds=channel.seconds,
        strips=strips_of(channel, beats),
        facts=signals.metadata,
        reading=Reading(
            signals.format,
            channel.label,
            "ECG",
            "samples",
            source,
            channel.rate,
            signals.first_time,
        ),
    )


def _named_channel(signals: Signals, wanted: str) -> Channel:
    labels = [channel.label for channel in signals.channels]
    matches = [c for c in signals.channels if casefolded(c.label) == casefolded(wanted)]
    if len(matches) > 1:
        problem = f"has several channels '{wanted}'. Set {setting('channel')} to a number."
        raise file_error(signals.path, problem, code="repeated_channel")
    if matches:
        return matches[0]
    if wanted in map(str, range(1, len(labels) + 1)):
        return signals.channels[int(wanted) - 1]
    problem = f"has no channel '{wanted}'. {suggest(wanted, labels)}"
    raise file_error(signals.path, problem, code="no_such_channel")


def _find_ecg(signals: Signals) -> tuple[Channel, Detection, str]:
    """Return the ECG, its beats, and why it was chosen.

    The first lead is preferred, so that a study's subjects share one where they can.
    """
    candidates = signals.possible_ecgs()
    are_leads = names_ecg(candidates[0].label)
    suited = [c for c in candidates if round(c.rate) >= MIN_RATE and c.seconds >= _MIN_SECONDS]
    candidates = suited or candidates[:1]
    first, beats = _checked(candidates[0], signals.path), None
    if are_leads or len(candidates) == 1:
        beats = detect_beats(first)
        if len(candidates) == 1 or beats.usable_seconds >= _GOOD_SHARE * first.seconds:
            return first, beats, "by its label" if are_leads else "that alone could be an ECG"
    best = max(candidates, key=_probed_quality)
    if best is first and beats:
        return first, beats, "by its label"
    return best, detect_beats(best), "of the best quality"


def _probed_quality(channel: Channel) -> float:
    """Estimate a channel's quality from a few minutes that are evenly spread over it."""
    size = round(_PROBE_SECONDS * channel.rate)
    if channel.length <= 2 * _PROBES * size:
        probes = [channel]
    else:
        starts = (channel.length - size) * (np.arange(_PROBES) + 0.5) // _PROBES
        stretches = (channel.read(int(start), int(start) + size) for start in starts)
        probes = [Channel.of(channel.label, channel.rate, samples) for samples in stretches]
    detections = [beats for beats in map(detect_beats, probes) if _is_qrs(channel, beats)]
    return sum(float(beats.quality(np.array([0, np.inf]))[0]) for beats in detections)


def _is_qrs(channel: Channel, beats: Detection) -> bool:
    return beats.usual_frequency > (0 if names_ecg(channel.label) else _MIN_UNNAMED_HZ)


def _checked(channel: Channel, path: Path) -> Channel:
    if round(channel.rate) < MIN_RATE:
        problem = f"is sampled at {channel.rate:.4g} Hz, and an ECG needs {MIN_RATE} Hz or more."
        raise _channel_error(channel, path, f"{problem} Check that it is the ECG.", "low_rate")
    if channel.seconds < _MIN_SECONDS:
        problem = f"lasts {channel.seconds:.2g} s, and detecting beats needs {_MIN_SECONDS} s."
        raise _channel_error(channel, path, f"{problem} Check the export.", "short_signal")
    return channel


def _check_beats(channel: Channel, beats: Detection, signals: Signals) -> None:
    """Refuse a channel with a few short runs, which noise gives too, or with another waveform."""
    if len(beats.seconds) > limits.INTERVALS:
        problem = f"exceeds the limit of {limits.INTERVALS:,} intervals. Split it."
        raise file_error(signals.path, problem)
    is_long = np.diff(beats.runs).max(initial=0) >= _ENOUGH_SECONDS
    is_enough = is_long or beats.usable_seconds >= _MIN_SHARE * channel.seconds
    if is_enough and _is_qrs(channel, beats):
        return
    problem = "is not a usable ECG: " + (
        f"beats stand out from its noise for only {beats.usable_seconds / channel.seconds:.1%} of "
        "the time."
        if _is_qrs(channel, beats)
        else "no QRS complex recurs in it. It may be noise, a pulse wave or another signal."
    )
    others = listing(f"'{other.label}'" for other in signals.channels if other is not channel)
    cure = f"If another is ({others}), set {setting('channel')}." if others else "Check the export."
    raise _channel_error(channel, signals.path, f"{problem} {cure}", "no_usable_ecg")


def _channel_error(channel: Channel, path: Path, problem: str, code: str) -> InputError:
    return file_error(path, f"the channel '{channel.label}' {problem}", code=code)
