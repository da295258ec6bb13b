"""Three studies of public cohorts, each written as a user would write it, and run.

    python benchmarks/cohorts.py DATA OUTPUT [ageing] [tilt] [selection]

DATA holds cohorts/ageing, cohorts/tilt and mirror. docs/methods/cohorts.md has the results.
"""

import argparse
import subprocess
import sys
from pathlib import Path

import pandas as pd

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
TILT = """\
papers: false
datasets:
  tilt: {sheet: samples.csv, column: rr_ms}
experiments:
  posture:
    title: Rest against tilt, within subjects
    beats: clean
    metric: lz-corrected
    vary: {length: [null, shortest]}
    permutations: 999
  spectra: {kind: dynamics, title: What changes with tilt, beats: clean, length: null}
"""
SELECTION = """\
papers: [models]
experiments:
  models:
    metrics: [lz, lz-corrected]
    beat_choices: [all, clean]
"""
REST_SECONDS = 180


def ageing_sheet(folder: Path) -> pd.DataFrame:
    """An age group of -1 is not known."""
    sheet = pd.read_csv(folder / "subject-info.csv", dtype=str).replace({"Age_group": {"-1": ""}})
    sheet["file"] = [folder / "rr" / f"{name}.txt" for name in sheet["ID"]]
    return sheet


def tilt_sheet(folder: Path) -> pd.DataFrame:
    """Every time upright on the tilt table, and the three minutes before the table moved."""
    rows = []
    for log in sorted(folder.glob("*_posture_events.csv")):
        subject, events = log.name.partition("_")[0], pd.read_csv(log)
        moves = events[events["label"].str.contains("tilt (?:up|down|back)")]
        times, is_up = moves["time_s"].tolist(), moves["label"].str.contains("tilt up").tolist()
        for n in range(1, len(moves) - 1):
            # The start and the end of the way up, and then the start of the way down.
            if is_up[n - 1 : n + 2] == [True, True, False]:
                file = folder / f"{subject}_rr.tsv"
                rest_from = round(max(times[n - 1] - REST_SECONDS, 0), 3)
                rows.append((subject, file, "rest", rest_from, times[n - 1]))
                rows.append((subject, file, "tilt", times[n], times[n + 1]))
    return pd.DataFrame(rows, columns=["id", "file", "group", "segment_start", "segment_end"])


def write_study(name: str, data: Path, folder: Path) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    config = {"ageing": AGEING, "tilt": TILT, "selection": SELECTION}[name]
    (folder / "config.yaml").write_text(config)
    if sheet_of := {"ageing": ageing_sheet, "tilt": tilt_sheet}.get(name):
        sheet_of(data.absolute() / "cohorts" / name).to_csv(folder / "samples.csv", index=False)
    return folder


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("output", type=Path)
    parser.add_argument("studies", nargs="*", default=["ageing", "tilt", "selection"])
    arguments = parser.parse_args()
    for name in arguments.studies:
        folder = write_study(name, arguments.data, arguments.output / name)
        words = ["-m", "heartstrings", "run", "--mirror", arguments.data.absolute() / "mirror"]
        subprocess.run([sys.executable, *words], cwd=folder, check=True)


if __name__ == "__main__":
    main()
