"""Studies of public cohorts, each written as a user would write it, and run.

    python benchmarks/cohorts.py OUTPUT [STUDY...]

docs/outside_validation.md has the results of ageing and heart_failure; docs/methods/validation.md
those of selection; and docs/within_subjects.md those of tilt, mmash, failure_by_day and retest.
"""

import argparse
import subprocess
import sys
from pathlib import Path

import pandas as pd

import public_data

AGEING = """\
papers: false
datasets:
  ageing: {sheet: samples.csv, unusable: skip}
experiments:
  age: &age
    title: Age group as an outcome, with sex and device held fixed
    beats: clean
    metric: lz-corrected
    outcome: age_group
    covariates: [sex, device]
    permutations: 999
    tree: false
    outputs: {matrix_means: false, matrix_page: false}
  one_length:
    <<: *age
    title: The same with all recordings cut to one length
    length: shortest
"""
HEART_FAILURE = """\
papers: false
datasets:
  both: {sheet: samples.csv, unit: ms, unusable: skip}
experiments:
  patients: &patients
    title: Heart failure at one site against health at another
    beats: clean
    length: 512
    metric: lz-corrected
    tree: false
    outputs: {matrix_means: false, matrix_page: false}
  few_artefacts:
    <<: *patients
    title: The same without the recordings that have over 5 % artefacts
    max_artefacts: 0.05
"""
TILT = """\
papers: false
datasets:
  tilt:
    sheet: samples.csv
    events: "{id}_posture_events.csv"
    parts:
      rest: {end: "* tilt up", duration: 180, margin: 10}
      tilt: {start: "* tilt up", end: "* tilt down", margin: 10}
experiments:
  posture: {beats: clean, coding: relative5, metric: lz-corrected, permutations: 999, tree: false}
"""
MMASH = """\
papers: false
datasets:
  mmash: {sheet: samples.csv}
experiments:
  day: {kind: time_course, window_minutes: 5}
"""
FAILURE_BY_DAY = """\
papers: false
experiments:
  day:
    kind: time_course
    grid: 128
    groups: {failure: {dataset: chfdb}, healthy: {dataset: nsrdb}}
"""
RETEST = """\
papers: false
segments:
  start: {offset_hours: 0, hours: 4}
  end: {offset_hours: 16, hours: 4}
experiments:
  retest:
    dataset: nsr2db
    groups: {start: {segment: start}, end: {segment: end}}
    beats: clean
    coding: relative5
    metric: lz-corrected
    tree: false
"""
SELECTION = """\
papers: [models]
experiments:
  models:
    metrics: [lz, lz-corrected]
    beat_choices: [all, clean]
"""
CONFIGS = {
    "ageing": AGEING,
    "heart_failure": HEART_FAILURE,
    "tilt": TILT,
    "mmash": MMASH,
    "failure_by_day": FAILURE_BY_DAY,
    "retest": RETEST,
    "selection": SELECTION,
}
SOURCES = {
    "ageing": [public_data.AGEING],
    "heart_failure": [public_data.HEART_FAILURE, public_data.AGEING],
    "tilt": [public_data.TILT],
    "mmash": [public_data.MMASH],
    "failure_by_day": [public_data.DATABASES[name] for name in ("chfdb", "nsrdb")],
    "retest": [public_data.DATABASES["nsr2db"]],
    "selection": list(public_data.DATABASES.values()),
}
# The middles of Autonomic Aging's groups: 18-19 years, 20-24, and so on to 80-84, then 85-92.
AGES = {"1": 19.0, **{str(group): 12.5 + 5 * group for group in range(2, 15)}, "15": 89.0}


def ageing_sheet(folder: Path) -> pd.DataFrame:
    """An age group of -1 is not known."""
    sheet = pd.read_csv(folder / "subject-info.csv", dtype=str).replace({"Age_group": {"-1": ""}})
    files = {file.stem: file for file in folder.glob("rr/*")}
    sheet["file"] = [files.get(name, folder / "rr" / f"{name}.txt") for name in sheet["ID"]]
    return sheet.assign(age=sheet["Age_group"].map(AGES))


def heart_failure_sheet(folder: Path) -> pd.DataFrame:
    """The patients' ages are not given. The healthy of 50 and over are taken to be the nearest."""
    healthy = ageing_sheet(public_data.AGEING.folder).query("age >= 50")["file"]
    groups = {"healthy": healthy, "patient": sorted(folder.glob("rr/*"))}
    rows = [(f"{name}_{file.stem}", file, name) for name, own in groups.items() for file in own]
    return pd.DataFrame(rows, columns=["id", "file", "group"])


def tilt_sheet(folder: Path) -> pd.DataFrame:
    files = sorted(folder.glob("*_rr.tsv"))
    return pd.DataFrame({"id": [file.name.partition("_")[0] for file in files], "file": files})


def mmash_sheet(folder: Path) -> pd.DataFrame:
    files = sorted(folder.glob("*/RR.csv*"), key=lambda file: int(file.parent.name.split("_")[1]))
    return pd.DataFrame({"id": [file.parent.name for file in files], "file": files})


SHEETS = {
    "ageing": ageing_sheet,
    "heart_failure": heart_failure_sheet,
    "tilt": tilt_sheet,
    "mmash": mmash_sheet,
}


def write_study(name: str, folder: Path) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "config.yaml").write_text(CONFIGS[name])
    if sheet_of := SHEETS.get(name):
        sheet_of(SOURCES[name][0].folder).to_csv(folder / "samples.csv", index=False)
    return folder


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path)
    parser.add_argument("studies", nargs="*", default=list(CONFIGS))
    arguments = parser.parse_args()
    if unknown := set(arguments.studies) - set(CONFIGS):
        parser.error(f"'{min(unknown)}' is no study. Choose from: {', '.join(CONFIGS)}.")
    public_data.require(*dict.fromkeys(one for name in arguments.studies for one in SOURCES[name]))
    words = ["-m", "heartstrings", "run", "--mirror", public_data.MIRROR]
    for name in arguments.studies:
        folder = write_study(name, arguments.output / name)
        subprocess.run([sys.executable, *words], cwd=folder, check=True)


if __name__ == "__main__":
    main()
