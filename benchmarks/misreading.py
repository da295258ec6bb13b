"""How often the readers' checks catch a fault, and how often they doubt a sound file.

Real series are written out as they are, resampled, and as a logger's rows with and without a loss.
Then several are written into one table, in the ways that spreadsheets hold a study.

Usage: python benchmarks/misreading.py
"""

import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import zip_longest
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


def table(header: str, *columns: Iterable[object]) -> str:
    rows = zip_longest(*columns, fillvalue="")
    cells = ((f"{cell:.0f}" if isinstance(cell, float) else str(cell) for cell in r) for r in rows)
    return "\n".join(filter(None, [header, *map(",".join, cells)])) + "\n"


def times(ms: Floats) -> list[str]:
    return [f"{time:.3f}" for time in np.cumsum(ms.round()) / 1000]


def padded(ms: Floats) -> str:
    """A channel at 5 Hz, which is 0 between the beats."""
    channel = np.zeros(int(ms.sum() // 200) + 1)
    channel[(np.cumsum(ms) // 200).astype(int)] = ms
    return table("RR (ms)", channel)


def with_phases(ms: Floats) -> str:
    phases = np.repeat(["A", "B", "C"], BEATS // 3)
    return table("time (s),RR (ms),part,button", times(ms), ms, phases, np.arange(BEATS) % 47 // 46)


FORMS: dict[str, Callable[[Floats], str]] = {
    "Beats": as_list,
    "A logger's rows": partial(logged, lost_rows=0),
    "A channel that is 0 between beats": padded,
    "Beats beside a clock, phases and events": with_phases,
    "A logger's rows, one lost": partial(logged, lost_rows=1),
    "A logger's rows, three lost": partial(logged, lost_rows=3),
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
    return "noticed" if notices or recording.gaps else "silent"


def in_columns(people: list[Floats], has_header: bool) -> str:
    return table(",".join(f"S{n}" for n in range(len(people))) * has_header, *people)


def in_rows(people: list[Floats], has_ids: bool) -> str:
    rows = ([f"S{n}"] * has_ids + list(ms) for n, ms in enumerate(people))
    return table("", *zip(*rows, strict=True))


def stacked(people: list[Floats], heading: str, has_clock: bool) -> str:
    ids = [f"S{n}" for n, ms in enumerate(people) for _ in ms]
    clock = [[time for ms in people for time in times(ms)]] * has_clock
    return table(
        f"{heading},RR (ms)" + ",time (s)" * has_clock, ids, np.concatenate(people), *clock
    )


def wrapped(people: list[Floats], width: int) -> str:
    return table("", *people[0].reshape(-1, width).T)


TABLES: dict[str, Callable[[list[Floats]], str]] = {
    "A column each": partial(in_columns, has_header=True),
    "A column each, no header": partial(in_columns, has_header=False),
    "A row each": partial(in_rows, has_ids=True),
    "A row each, no ids": partial(in_rows, has_ids=False),
    "Long, under `subject`": partial(stacked, heading="subject", has_clock=False),
    "Long, under an unknown heading, with a clock": partial(stacked, heading="x", has_clock=True),
    "Long, under an unknown heading": partial(stacked, heading="x", has_clock=False),
    "One series, wrapped at 10 a line": partial(wrapped, width=10),
    "One series, wrapped at 50 a line": partial(wrapped, width=50),
}


def table_outcome(path: Path, name: str, people: list[Floats]) -> str:
    path.write_text(TABLES[name](people))
    try:
        with collected_notices():
            read = [
                record.ms.round().tolist() for record in read_file(path, ReadOptions(unit="ms"))
            ]
    except InputError:
        return "refused"
    written = [ms.round().tolist() for ms in (people[:1] if "wrapped" in name else people)]
    if len(read) != len(written):
        return "joined" if len(read) < len(written) else "split"
    return "correct" if np.allclose(read, written, atol=1) else "altered"


def print_tables(series: list[Floats], path: Path) -> None:
    """Write each series into a table with one to four others, which are drawn at random."""
    rng = np.random.default_rng(0)
    studies = [
        [
            ms,
            *(
                series[n]
                for n in rng.choice(len(series), rng.integers(1, 5))
                if series[n] is not ms
            ),
        ]
        for ms in series
    ]
    studies = [people for people in studies if len(people) > 1]
    outcomes = ("correct", "refused", "joined", "split", "altered")
    print(f"\n| {len(studies):,} tables | {' | '.join(outcomes).title()} |\n|{'---|' * 6}")
    for name in TABLES:
        counts = Counter(table_outcome(path, name, people) for people in studies)
        print(f"| {name} | {' | '.join(str(counts[outcome]) for outcome in outcomes)} |")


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
            print(f"| {name} | {counts['refused']} | {counts['noticed']} | {counts['silent']} |")
        print_tables(series, Path(folder, "a.csv"))


if __name__ == "__main__":
    main()
