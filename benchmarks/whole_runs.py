"""Whole runs, each timed beside the last release on the same machine.

    python benchmarks/whole_runs.py SCRATCH [papers] [demo] [eight] [ageing] [predict]

The release is installed into SCRATCH from this clone's history, once. The two take turns, and the
last column names the tables that they do not give byte for byte alike.
"""

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

import public_data
from cohorts import ageing_sheet
from heartstrings.io.options import ReadOptions
from heartstrings.io.readers import read_file
from markdown_table import print_header, print_row

RELEASE = "9640904"
REFERENCES = ("chf2db", "nsr2db")


class Version(NamedTuple):
    python: Path
    scratch: Path

    def seconds(self, folder: Path, *words: object) -> float:
        command, started = [self.python, "-m", "heartstrings", *words], time.perf_counter()
        done = subprocess.run(list(map(str, command)), cwd=folder, capture_output=True, text=True)
        if done.returncode:
            sys.exit(f"{' '.join(done.args)} failed in {folder}:\n{done.stderr[-3000:]}")
        return time.perf_counter() - started

    def empty_folder(self, name: str) -> Path:
        shutil.rmtree(self.scratch / name, ignore_errors=True)
        (self.scratch / name).mkdir(parents=True)
        return self.scratch / name

    def tables(self, name: str) -> dict[str, bytes]:
        results = self.scratch / name / "results"
        files = (file.relative_to(results) for file in sorted(results.rglob("*")))
        tables = (file for file in files if file.suffix in (".tsv", ".phy", ".newick"))
        return {str(t): (results / t).read_bytes() for t in tables if "work" not in t.parts}

    def study(self, name: str, rows: list[tuple[object, ...]], dataset_keys: str = "") -> Path:
        folder = self.empty_folder(name)
        self.seconds(folder, "init", ".")
        config = (folder / "config.yaml").read_text()
        (folder / "config.yaml").write_text(config.replace("  mine:\n", f"  mine:\n{dataset_keys}"))
        lines = (",".join(map(str, row)) + "\n" for row in [("id", "file", "group"), *rows])
        (folder / "samples.csv").write_text("".join(lines))
        return folder


def installed_release(folder: Path) -> Path:
    if not (folder / "run").exists():
        folder.mkdir(parents=True, exist_ok=True)
        archive = subprocess.check_output(["git", "archive", RELEASE], cwd=public_data.ROOT)
        subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
    subprocess.run([folder / "run", "--help"], capture_output=True, check=True)
    return folder / ".venv" / "bin" / "python"


def ageing_rows() -> list[tuple[object, ...]]:
    """List the recordings that have a file, except one with a stray value."""
    sheet = ageing_sheet(public_data.AGEING.folder)
    sheet = sheet[sheet["file"].map(Path.is_file) & (sheet["ID"] != "0186")]
    return list(zip(sheet["ID"], sheet["file"], "device" + sheet["Device"], strict=True))


def papers(version: Version) -> float:
    return version.seconds(version.empty_folder("papers"), "run", "--mirror", public_data.MIRROR)


def demo(version: Version) -> float:
    return version.seconds(version.empty_folder("demo"), "run", "demo")


def eight(version: Version) -> float:
    rows = ageing_rows()
    chosen = [[row for row in rows if row[2] == device][:4] for device in ("device0", "device1")]
    return version.seconds(version.study("eight", chosen[0] + chosen[1]), "run")


def ageing(version: Version) -> float:
    return version.seconds(version.study("ageing", ageing_rows()), "run")


def predict(version: Version) -> float:
    """Time the second call for one day-long recording, against a study that has been run."""
    folder = version.scratch / "predict"
    if not (folder / "results" / "report.html").exists():
        files = {name: public_data.DATABASES[name].folder.glob("*.hea") for name in REFERENCES}
        rows = [(file.stem, file, name) for name in files for file in sorted(files[name])]
        version.seconds(version.study("predict", rows, "    annotator: ecg\n"), "run")
    header = min(public_data.DATABASES["nsrdb"].folder.glob("*.hea"))
    (new,) = read_file(header, ReadOptions(annotator="atr"))
    (folder / "new.txt").write_text("".join(f"{ms}\n" for ms in new.ms))
    words = ["predict", "new.txt", "--reference", "."]
    version.seconds(folder, *words)
    return version.seconds(folder, *words)


# Each with its title and how often it is run. The median is given.
CASES = {
    papers: ("The five papers, from a local mirror", 1),
    demo: ("The demo", 1),
    eight: ("A study of eight short recordings", 5),
    ageing: ("The ageing cohort, in two groups by device", 1),
    predict: ("A second `predict` against 83 day-long references", 5),
}


def main() -> None:
    by_name = {case.__name__: case for case in CASES}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scratch", type=Path)
    parser.add_argument("cases", nargs="*", default=list(by_name))
    parser.add_argument("--compiled", action="store_true", help="both have run the papers before")
    arguments = parser.parse_args()
    if unknown := set(arguments.cases) - set(by_name):
        parser.error(f"'{min(unknown)}' is not a case. Choose from: {', '.join(by_name)}.")
    public_data.require(public_data.AGEING, *public_data.DATABASES.values())
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each start would compile the source
    scratch = arguments.scratch.absolute()
    versions = [
        Version(installed_release(scratch / "install"), scratch / "release"),
        Version(Path(sys.executable), scratch / "today"),
    ]
    for version in versions:  # so that the kernels are compiled
        shutil.rmtree(version.scratch, ignore_errors=True)
        eight(version)
        if {"papers", "demo"} & set(arguments.cases) and not arguments.compiled:
            demo(version)
    print_header("Work", "Time", RELEASE, "Ratio", "Tables that differ")
    for case in map(by_name.get, arguments.cases):
        title, repeats = CASES[case]
        rounds = [[case(version) for version in versions] for _ in range(repeats)]
        before, now = map(statistics.median, zip(*rounds, strict=True))
        theirs, ours = (version.tables(case.__name__) for version in versions)
        changed = [name for name in theirs if theirs[name] != ours.get(name)]
        differing = f"{len(changed)} of {len(theirs)} {', '.join(changed)}"
        print_row(title, f"{now:.3g} s", f"{before:.3g} s", f"{now / before:.2f}", differing)


if __name__ == "__main__":
    main()
