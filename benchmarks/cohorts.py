"""The sample sheets of public cohorts, and a study of heart failure at one site against health.

    python benchmarks/cohorts.py OUTPUT

docs/validation/cohorts.md has the study's results.
"""

import argparse
import subprocess
import sys
from pathlib import Path

import pandas as pd

import public_data

CONFIG = """\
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


def mmash_sheet(folder: Path) -> pd.DataFrame:
    files = sorted(folder.glob("*/RR.csv*"), key=lambda file: int(file.parent.name.split("_")[1]))
    return pd.DataFrame({"id": [file.parent.name for file in files], "file": files})


def write_study(folder: Path) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "config.yaml").write_text(CONFIG)
    sheet = heart_failure_sheet(public_data.HEART_FAILURE.folder)
    sheet.to_csv(folder / "samples.csv", index=False)
    return folder


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path)
    output = parser.parse_args().output
    public_data.require(public_data.HEART_FAILURE, public_data.AGEING)
    subprocess.run(
        [sys.executable, "-m", "heartstrings", "run"], cwd=write_study(output), check=True
    )


if __name__ == "__main__":
    main()
