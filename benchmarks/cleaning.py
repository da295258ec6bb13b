"""Score the cleaning of RR intervals against beat labels, beside NeuroKit2.

    python benchmarks/cleaning.py [--ectopy]

Both get bare intervals. The truth is the RMSSD of the intervals between beats labelled N, L or R,
with no step across an interval that is left out. Times are processor seconds on one thread, without
compiling: the best of three rounds for ours, and one round for NeuroKit2.
"""

import argparse
import time
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import wfdb
from neurokit2 import signal_fixpeaks  # type: ignore[import-untyped]

from heartstrings.analyses.quality import QUALITY_LIMITS, quality_of
from heartstrings.core.arrays import Bools, Floats
from heartstrings.core.errors import InputError
from heartstrings.core.records import Recording
from heartstrings.io.folders import list_folder
from heartstrings.io.options import ReadOptions
from heartstrings.io.readers import read_file
from heartstrings.io.wfdb import BEAT_CODES
from heartstrings.preprocess.artefacts import (
    fibrillation_share,
    find_artefacts,
)
from heartstrings.preprocess.selection import is_normal
from markdown_table import print_table
from public_data import AGEING, DATABASES, LTDB_14134, MITDB, MMASH, Source, require

NO_SINUS_RHYTHM = {"(AFIB", "(AFL", "(VFL", "(P"}
ROUNDS = 3
INFLATED, MIN_NORMAL_STEPS = 1.25, 100

Row = dict[str, str]


@dataclass(frozen=True)
class Labelled:
    recording: Recording
    """Without its labels."""
    normal: Bools
    rhythms: set[str]
    fibrillation: float
    """The share of the time that is labelled so."""


@dataclass(frozen=True)
class Cleaned:
    rmssd: float
    flagged: Bools


def read_labelled(header: Path) -> Labelled:
    notes = wfdb.rdann(str(header.with_suffix("")), "atr")
    is_beat = np.isin(notes.symbol, list(BEAT_CODES))
    beats, normal = notes.sample[is_beat], np.isin(notes.symbol, list("NLR"))[is_beat]
    count, rate = len(beats) - 1, float(notes.fs)
    everywhere, follows = np.ones(count, np.bool_), np.arange(count) > 0
    recording = Recording(header.stem, np.diff(beats), beats[1:], everywhere, follows, rate, rate)
    texts = np.array([text.rstrip("\0") for text in notes.aux_note])
    is_rhythm = np.char.startswith(texts, "(")
    durations = np.diff(notes.sample[is_rhythm], append=notes.sample[-1])
    share = float(np.average(texts[is_rhythm] == "(AFIB", weights=durations))
    return Labelled(recording, normal[1:] & normal[:-1], set(texts[is_rhythm]), share)


def read(paths: Iterable[Path]) -> list[Recording]:
    records = []
    for path in sorted(paths):
        try:
            records.append(read_file(path, ReadOptions())[0])
        except InputError as error:
            warnings.warn(f"Left out: {error}", stacklevel=1)
    return [record for record in records if isinstance(record, Recording)]


def read_cohort(cohort: Source) -> list[Recording]:
    folder = cohort.folder / "rr" if cohort is AGEING else cohort.folder
    # MMASH keeps diaries beside each subject's intervals.
    return read(list(folder.rglob("RR.csv*")) or list_folder(folder)[0])


def rmssd(recording: Recording, keep: Bools) -> float:
    kept = recording.take(keep)
    return float(np.sqrt(np.mean(np.diff(kept.ms)[kept.follows[1:]] ** 2)))


def untouched(recording: Recording) -> Cleaned:
    nothing = np.zeros(len(recording), np.bool_)
    return Cleaned(rmssd(recording, ~nothing), nothing)


def ours(recording: Recording) -> Cleaned:
    flagged = find_artefacts(recording) > 0
    return Cleaned(rmssd(recording, ~flagged), flagged)


def neurokit(recording: Recording) -> Cleaned:
    beats = np.append(recording.ends[0] - recording.intervals[0], recording.ends)
    with warnings.catch_warnings(action="ignore"):
        _, fixed = signal_fixpeaks(beats.copy(), int(recording.rate), method="kubios")
    # It moves, adds and drops beats: an interval counts as flagged unless it is still there.
    survivors = set(zip(fixed[:-1].tolist(), fixed[1:].tolist(), strict=True))
    pairs = zip(beats[:-1].tolist(), beats[1:].tolist(), strict=True)
    steps = np.diff(fixed, 2) * 1000 / recording.rate
    flagged = np.array([pair not in survivors for pair in pairs])
    return Cleaned(float(np.sqrt(np.mean(steps**2))), flagged)


def errors(records: Sequence[Labelled], results: Sequence[Cleaned]) -> Floats:
    truths = np.array([rmssd(record.recording, record.normal) for record in records])
    error: Floats = np.array([result.rmssd for result in results]) / truths - 1
    return error


def accuracy_row(records: Sequence[Labelled], results: Sequence[Cleaned]) -> Row:
    error = errors(records, results)
    worst = int(np.abs(error).argmax())
    normal = np.concatenate([record.normal for record in records])
    flagged = np.concatenate([result.flagged for result in results])
    return {
        "Median error": f"{np.median(np.abs(error)):.1%}",
        "Within 10%": f"{(np.abs(error) <= 0.1).sum()} of {len(records)}",
        "Worst": f"{error[worst]:+.0%} ({records[worst].recording.id})",
        "Sensitivity": f"{flagged[~normal].mean():.1%}",
        "Specificity": f"{1 - flagged[normal].mean():.2%}",
    }


def cleaning_time(recordings: Sequence[Recording]) -> float:
    """Return the milliseconds that cleaning 100,000 intervals takes."""
    rounds = []
    for _ in range(ROUNDS):
        start = time.process_time()
        for recording in recordings:
            find_artefacts(recording)
        rounds.append(time.process_time() - start)
    return min(rounds) * 1e8 / sum(map(len, recordings))


def report_accuracy(records: Sequence[Labelled]) -> None:
    recordings = [record.recording for record in records]
    start = time.process_time()
    theirs = list(map(neurokit, recordings))
    their_time = (time.process_time() - start) * 1e8 / sum(map(len, recordings))
    results = {
        "None": list(map(untouched, recordings)),
        "NeuroKit2": theirs,
        "heartstrings": list(map(ours, recordings)),
    }
    rows = []
    for name, prefix in (("100 series", "1"), ("200 series", "2"), ("All", "")):
        chosen = [i for i, recording in enumerate(recordings) if recording.id.startswith(prefix)]
        for method, cleaned in results.items():
            scores = accuracy_row([records[i] for i in chosen], [cleaned[i] for i in chosen])
            rows.append({"Records": name, "Cleaning": method, **scores})
    print_table(rows)
    ranked = sorted(
        zip(errors(records, results["heartstrings"]), (r.id for r in recordings), strict=True)
    )
    print(
        "RMSSD is over 10% off in", ", ".join(f"{n} ({e:+.0%})" for e, n in ranked if abs(e) > 0.1)
    )
    our_time = cleaning_time(recordings)
    print(
        f"For 100,000 intervals: ours {our_time:.1f} ms, NeuroKit2 {their_time:,.0f} ms, "
        f"a ratio of {their_time / our_time:,.0f}.\n"
    )


def losses(recordings: Sequence[Recording]) -> tuple[Floats, Floats]:
    """For each, the share of its normal intervals that is removed, and what that does to RMSSD."""
    shares, changes = [], []
    for recording in recordings:
        normal, flagged = is_normal(recording), find_artefacts(recording) > 0
        shares.append(flagged[normal].mean())
        changes.append(rmssd(recording, normal & ~flagged) / rmssd(recording, normal) - 1)
    return np.array(shares), np.array(changes)


def report_young(young: Sequence[Recording]) -> None:
    shares, changes = losses(young)
    pooled = np.average(shares, weights=[is_normal(recording).sum() for recording in young])
    worst, second = np.argsort(-np.abs(changes))[:2]
    print(
        f"Fantasia's {len(young)} young lose {pooled:.2%} of their normal intervals, and at worst "
        f"{shares.max():.2%} ({young[int(shares.argmax())].id}). Their RMSSD changes by a median "
        f"{np.median(changes):+.1%}, at worst by {changes[worst]:+.1%} ({young[worst].id}) and "
        f"then {changes[second]:+.1%} ({young[second].id}).\n"
    )


def report_fibrillation(records: Sequence[Labelled]) -> None:
    found = [(record, fibrillation_share(record.recording)) for record in records]
    print_table(
        [
            {"Record": r.recording.id, "Labelled": f"{r.fibrillation:.0%}", "Found": f"{share:.0%}"}
            for r, share in found
            if r.fibrillation
        ]
    )
    others = [share for record, share in found if not record.fibrillation]
    print(
        f"The highest proportion in the {len(others)} without fibrillation is {max(others):.0%}.\n"
    )


def half_hours(recording: Recording) -> list[Recording]:
    """Return the whole half hours that have enough normal beats to give a true RMSSD."""
    index = recording.seconds // 1800
    parts = (recording.take(index == number) for number in range(int(index[-1])))
    return [part for part in parts if part.take(is_normal(part)).follows.sum() >= MIN_NORMAL_STEPS]


def without_labels(labelled: Recording) -> tuple[float, dict[str, float]]:
    """Return clean RMSSD as a multiple of that by labels, and the quality of the bare intervals."""
    bare = replace(labelled, normal=np.ones(len(labelled), np.bool_))
    return ours(bare).rmssd / rmssd(labelled, is_normal(labelled)), quality_of(bare)


def ectopy_row(name: str, recordings: Sequence[Recording]) -> Row:
    parts = [part for recording in recordings for part in half_hours(recording)]
    ratios, qualities = zip(*map(without_labels, parts), strict=True)
    artefacts, fibrillation, ectopy = (
        np.array([quality[key] > limit for quality in qualities])
        for key, limit in QUALITY_LIMITS.items()
    )
    other, inflated = artefacts | fibrillation, np.array(ratios) > INFLATED
    chosen = {
        "Inflated, no other warning": inflated & ~other,
        "Of these, over twice": (np.array(ratios) > 2) & ~other,
        "Not inflated, no other warning": ~inflated & ~other,
        "Inflated, another warning": inflated & other,
        "Not inflated, another warning": ~inflated & other,
    }
    missed = [(ratios[i], parts[i].id) for i in np.flatnonzero(inflated & ~other & ~ectopy)]
    counts = {key: f"{ectopy[mask].sum()} of {mask.sum():,}" for key, mask in chosen.items()}
    worst = f"{max(missed)[0] - 1:+.0%} ({max(missed)[1]})" if missed else ""
    return {"Half hours of": name, **counts, "Worst miss": worst}


def report_ectopy() -> None:
    require(MITDB, LTDB_14134, *DATABASES.values(), AGEING, MMASH)
    labelled = map(read_labelled, sorted(MITDB.folder.glob("[12]??.hea")))
    mitdb = [replace(record.recording, normal=record.normal) for record in labelled]
    (incessant,) = read([LTDB_14134.folder / "14134.hea"])
    rows = [ectopy_row(f"mitdb's {n}00 series", [r for r in mitdb if r.id[0] == n]) for n in "12"]
    rows.append(ectopy_row("14134", [incessant]))
    rows += [ectopy_row(name, read_cohort(source)) for name, source in DATABASES.items()]
    print("Warned of residual ectopy. Inflated is over 25% above RMSSD by labels.\n")
    print_table(rows)

    for cohort in (AGEING, MMASH):
        qualities = list(map(quality_of, read_cohort(cohort)))
        for key, limit in QUALITY_LIMITS.items():
            warned = sum(quality[key] > limit for quality in qualities)
            print(f"{cohort.name}: {warned} of {len(qualities):,} exceed the limit of {key}.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--ectopy", action="store_true", help="score the warning of ectopy instead")
    arguments = parser.parse_args()
    if arguments.ectopy:
        report_ectopy()
        return
    require(MITDB, DATABASES["fantasia"])
    records = [read_labelled(path) for path in sorted(MITDB.folder.glob("[12]??.hea"))]
    young = read(DATABASES["fantasia"].folder.glob("f[12]y*.hea"))

    report_accuracy([record for record in records if not record.rhythms & NO_SINUS_RHYTHM])
    report_young(young)
    report_fibrillation(records)


if __name__ == "__main__":
    main()
