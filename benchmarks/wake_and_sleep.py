"""Compare the segments wake and sleep with the times in bed that MMASH reports.

python benchmarks/wake_and_sleep.py
"""

import sys
import warnings

import numpy as np
import pandas as pd

from heartstrings.core.arrays import Floats
from heartstrings.core.records import Recording
from heartstrings.io.options import ReadOptions
from heartstrings.io.readers import read_file
from heartstrings.preprocess.segments import STANDARD_SEGMENTS, Segment, find_window, heart_rates
from markdown_table import print_table
from public_data import MMASH, require

SECONDS = 5 * 3600
SEGMENTS = {
    "`sleep`": STANDARD_SEGMENTS["sleep"],
    "`wake`": STANDARD_SEGMENTS["wake"],
    "From midnight, by the clock": Segment(clock="00:00", hours=5),
}
RESAMPLES = 2000


def times_in_bed(recording: Recording, nights: pd.DataFrame) -> Floats:
    """The start and end of each stay in bed, in seconds of the recording.

    The day numbers are not used: whoever went to bed before midnight also gets up on "day 1".
    Every recording starts in the morning, so the clock alone settles the night.
    """
    stays = []
    for night in nights.to_dict("records"):
        start = find_window(recording, Segment(clock=night["In Bed Time"]))[0]
        stays.append((start, start + 60 * night["Total Minutes in Bed"]))
    return np.array(stays)


def share_in_bed(starts: Floats, stays: Floats) -> float:
    """Of the windows that start at these times, on average."""
    starts = starts[:, None]
    overlaps = np.minimum(starts + SECONDS, stays[:, 1]) - np.maximum(starts, stays[:, 0])
    return float(np.maximum(overlaps, 0).sum(axis=1).mean() / SECONDS)


def shares_of(recording: Recording, stays: Floats) -> dict[str, float]:
    starts = {name: np.array(find_window(recording, one)[:1]) for name, one in SEGMENTS.items()}
    # Chance is the mean over every window that has enough beats for the rule to choose it.
    anywhere = np.arange(recording.span[0], recording.span[1] - SECONDS, 60)
    starts["Placed at random"] = anywhere[~np.isnan(heart_rates(recording, anywhere, SECONDS))]
    return {name: share_in_bed(own, stays) for name, own in starts.items()}


def summary(name: str, shares: Floats) -> dict[str, str]:
    means = np.random.default_rng(0).choice(shares, (RESAMPLES, len(shares))).mean(axis=1)
    low, high = 100 * np.quantile(means, [0.025, 0.975])
    return {
        "Window of 5 h": name,
        "Mean time in bed, %": f"{100 * shares.mean():.0f} ({low:.0f} to {high:.0f})",
        "Median, %": f"{100 * np.median(shares):.0f}",
        "Over half in bed": f"{(shares > 0.5).sum()} of {len(shares)}",
    }


def main() -> None:
    require(MMASH)
    warnings.filterwarnings("ignore", ".*count as gaps")  # every file has them; see the last line
    subjects, gaps = {}, []
    for file in sorted(MMASH.folder.rglob("RR.csv*")):
        recording = read_file(file, ReadOptions())[0]
        nights = pd.read_csv(file.with_name("sleep.csv"))
        assert isinstance(recording, Recording)
        gaps.append(1 - recording.ms[~recording.is_gap].sum() / 1000 / np.ptp(recording.span))
        if len(nights):
            subjects[file.parent.name] = shares_of(recording, times_in_bed(recording, nights))
    if not subjects:
        sys.exit(f"{MMASH.folder} holds no RR.csv with a night in its sleep.csv.")
    table = pd.DataFrame(subjects).T
    print_table([summary(name, shares.to_numpy()) for name, shares in table.items()])
    missed = table["`sleep`"][table["`sleep`"] <= 0.5]
    print("Under half in bed:", ", ".join(f"{name} {share:.0%}" for name, share in missed.items()))
    print(f"Gaps fill {100 * min(gaps):.0f} to {100 * max(gaps):.0f} % of each recording.")


if __name__ == "__main__":
    main()
