"""How often the readers' checks catch a fault, and how often they doubt a sound file.

Real series are written out as they are, resampled, and as a logger's rows with and without a loss.

Usage: python benchmarks/misreading.py
"""

import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
from scipy.interpolate import CubicSpline

from heartstrings import InputError
from heartstrings.core.arrays import Floats
from heartstrings.core.notices import collected_notices
from heartstrings.io.options import ReadOptions
from heartstrings.io.readers import read_file
from public_data import AGEING, DATABASES, HEART_FAILURE, require

BEATS = 300
COHORTS = (AGEING, HEART_FAILURE)


def real_series() -> Iterator[Floats]:
    """A stretch from the middle of each, in ms."""
    paths = [path for one in DATABASES.values() for path in one.folder.glob("*.hea")]
    paths += [path for one in COHORTS for path in one.folder.glob("rr/*.txt")]
    for path in sorted(paths):
        with collected_notices():
            (recording,) = read_file(path, ReadOptions(unit="ms"))
        ms = recording.ms[len(recording) // 2 :][:BEATS]
        if len(ms) == BEATS and ms.min() > 250 and ms.max() < 3000:
            yield ms


def as_list(ms: Floats, decimals: int = 3) -> str:
    return "RR (ms)\n" + "".join(f"{value:.{decimals}f}\n" for value in ms)


def resampled(ms: Floats, how: str, hz: int, decimals: int) -> str:
    times = np.cumsum(ms) / 1000
    grid = np.arange(times[0], times[-1], 1 / hz)
    if how == "held":
        return as_list(ms[np.searchsorted(times[:-1], grid)], decimals)
    curve = CubicSpline(times, ms) if how == "spline" else partial(np.interp, xp=times, fp=ms)
    return as_list(np.abs(curve(grid)), decimals)


def logged(ms: Floats, lost_rows: int) -> str:
    """A row for each second, stamped up to 0.1 s late."""
    rng, seconds = np.random.default_rng(0), (np.cumsum(ms) // 1000).astype(int)
    lost = range(first := seconds[BEATS // 2], first + lost_rows)
    text = "time (s),RR (ms)\n"
    for second in range(seconds[-1] + 1):
        packet = "|".join(f"{value:.0f}" for value in ms[seconds == second])
        text += "" if second in lost else f"{second + rng.uniform(0, 0.1):.3f},{packet}\n"
    return text


FORMS: dict[str, Callable[[Floats], str]] = {
    "Beats": as_list,
    "A logger's rows": partial(logged, lost_rows=0),
    "The same, one row lost": partial(logged, lost_rows=1),
    "The same, three rows lost": partial(logged, lost_rows=3),
    **{
        f"Resampled: {how}, {hz} Hz, {decimals} decimals": partial(
            resampled, how=how, hz=hz, decimals=decimals
        )
        for how, hz in (("spline", 4), ("linear", 4), ("held", 4), ("spline", 2))
        for decimals in (3, 0)
    },
}


def outcome(path: Path, text: str) -> str:
    path.write_text(text)
    try:
        with collected_notices() as notices:
            (recording,) = read_file(path, ReadOptions())
    except InputError:
        return "refused"
    return "told" if notices or recording.gaps else "silent"


def main() -> None:
    require(*DATABASES.values())
    for cohort in COHORTS:
        if not cohort.is_there:
            print(f"The table has fewer series than the docs': {cohort.complaint}", file=sys.stderr)
    series = list(real_series())
    print(
        f"| {len(series):,} series as | Refused | A warning or a gap | Neither |\n|---|---|---|---|"
    )
    with tempfile.TemporaryDirectory() as folder:
        for name, write in FORMS.items():
            counts = Counter(outcome(Path(folder, "a.csv"), write(ms)) for ms in series)
            print(f"| {name} | {counts['refused']} | {counts['told']} | {counts['silent']} |")


if __name__ == "__main__":
    main()
