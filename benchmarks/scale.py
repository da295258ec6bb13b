"""Time and memory of whole studies, from a sample sheet of simulated recordings to the report.

Usage: python benchmarks/scale.py [--cases 10000x20 100x1440] [--add 10] [--keep FOLDER]

A case is the number of recordings and the minutes of each. `--add` then reruns it with more.
A second table compares what each rule's jobs used with what it requests of a cluster. Linux only.
"""

import argparse
import contextlib
import re
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import numpy as np
import psutil

from heartstrings.cli.main import main as heartstrings
from heartstrings.io.simulation import simulate_heart
from markdown_table import print_header, print_row

# Each column, with the scripts that count towards it.
COLUMNS = {
    "Reading": ("extract", "segment", "select_members"),
    "Distances": ("encode", "distances"),
    "Matrix": ("matrix",),
    "Analyses": ("classify", "tree", "analysis"),
    "Figures": ("render", "publish", "scorecard", "report"),
}
SCRIPTS = {"run", *(script for scripts in COLUMNS.values() for script in scripts)}
REQUEST = re.compile(r"(?:rule|checkpoint) (\w+):\n(?: .*\n)*? +resources: (.*)")


class Used(NamedTuple):
    processor_seconds: float = 0
    megabytes: float = 0
    seconds: float = 0


class Watched(NamedTuple):
    seconds: float
    printed: str
    jobs: dict[str, dict[int, Used]]
    """By script and process."""

    def cells(self) -> list[str]:
        pairs = sum(map(int, re.findall(r"(\d+) new pairs", self.printed)))
        cells = [f"{self.seconds:.0f} s", f"{pairs:,}"]
        for scripts in COLUMNS.values():
            jobs = [job for script in scripts for job in self.jobs[script].values()] or [Used()]
            seconds, peak = sum(j.processor_seconds for j in jobs), max(j.megabytes for j in jobs)
            cells.append(f"{seconds:.0f} s, {peak / 1000:.2f} GB")
        return cells

    def against_requests(self) -> dict[str, str]:
        """Return each rule's largest use and largest request, and Snakemake's own memory."""
        requested = defaultdict(list)
        for rule, text in REQUEST.findall(self.printed):
            if (both := [re.search(rf"{key}=(\d+)", text) for key in ("mem_mb", "runtime")])[1]:
                requested[rule].append([int(found[1]) for found in both])
        cells = {}
        for rule, requests in requested.items():
            if jobs := list(self.jobs[rule.removeprefix("write_")].values()):
                (_, megabytes, seconds), most = np.max(jobs, axis=0), np.max(requests, axis=0)
                cells[rule] = f"{megabytes:.0f} of {most[0]} MB, {seconds:.0f} s of {most[1]} min"
        (snakemake,) = self.jobs["run"].values()
        return cells | {"Snakemake itself": f"{snakemake.megabytes:.0f} MB"}


def add_recordings(folder: Path, numbers: range, minutes: int) -> None:
    with (folder / "samples.csv").open("a") as sheet:
        for number in numbers:
            group, variability = [("a", 0.85), ("b", 0.7)][number % 2]
            rng = np.random.default_rng(number)
            heart = simulate_heart("", rng, minutes / 60, 1000, variability, 0.001)
            (folder / f"sim_{number}.txt").write_text("\n".join(map(str, heart.intervals.tolist())))
            sheet.write(f"sim_{number},sim_{number}.txt,{group}\n")


def write_study(folder: Path, count: int, minutes: int) -> None:
    """Write a study with the config that `init` writes."""
    heartstrings(["init", str(folder)])
    config = (folder / "config.yaml").read_text()
    labelled = config.replace("  mine:\n", "  mine:\n    stand_in: simulated\n")
    (folder / "config.yaml").write_text(labelled)
    (folder / "samples.csv").write_text("id,file,group\n")
    add_recordings(folder, range(count), minutes)


def watched_run(folder: Path) -> Watched:
    """A job's process has its script's name. Its peak memory includes the files that it maps."""
    jobs: dict[str, dict[int, Used]] = defaultdict(dict)
    started, first_seen = time.perf_counter(), dict[int, float]()
    with (folder / "log").open("w") as log:
        command = [sys.executable, "-m", "heartstrings", "run", "--verbose"]
        run = psutil.Popen(command, cwd=folder, stderr=log)
        while run.poll() is None:
            with contextlib.suppress(psutil.Error, OSError):
                for process in (run, *run.children(recursive=True)):
                    status = Path(f"/proc/{process.pid}/status").read_text()
                    script = "run" if process is run else process.name()
                    if script in SCRIPTS and (peak := re.search(r"VmHWM:\s+(\d+)", status)):
                        used = sum(process.cpu_times()[:2]), int(peak[1]) * 1.024 / 1000
                        first = first_seen.setdefault(process.pid, time.perf_counter())
                        jobs[script][process.pid] = Used(*used, time.perf_counter() - first)
            time.sleep(0.1)
    printed = (folder / "log").read_text()
    if run.returncode:
        sys.exit(printed[-2000:])
    return Watched(time.perf_counter() - started, printed, jobs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    usual = ["8x20", "10000x20", "100x1440", "1000x1440", "100x14400"]
    parser.add_argument("--cases", nargs="+", default=usual, metavar="COUNTxMINUTES")
    parser.add_argument("--add", type=int, default=0, metavar="COUNT", help="recordings to add")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="leave the studies here")
    arguments = parser.parse_args()
    cases, requests = [tuple(map(int, case.split("x"))) for case in arguments.cases], {}
    print_header("Recordings", "Elapsed", "Pairs", *COLUMNS)
    for count, minutes in cases:
        title = f"{count:,} of " + (f"{minutes // 60} h" if minutes > 120 else f"{minutes} min")
        with tempfile.TemporaryDirectory() as name:
            folder = Path(arguments.keep or name, f"{count}x{minutes}")
            write_study(folder, count, minutes)
            watched = watched_run(folder)
            print_row(title, *watched.cells())
            requests[title] = watched.against_requests()
            if arguments.add:
                add_recordings(folder, range(count, count + arguments.add), minutes)
                print_row(f"Then {arguments.add} more", *watched_run(folder).cells())
    print()
    print_header("Rule", *requests)
    for rule in dict.fromkeys(rule for cells in requests.values() for rule in cells):
        print_row(rule, *(cells.get(rule, "") for cells in requests.values()))


if __name__ == "__main__":
    main()
