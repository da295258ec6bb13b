"""Draw the README's picture: two figures of a study of Fantasia, side by side and scaled down.

The study has the settings that `heartstrings init` writes. It runs in FOLDER.

Usage: python docs/draw_result.py FOLDER
"""

import subprocess
import sys
from pathlib import Path

import yaml
from PIL import Image

ROOT = Path(__file__).parents[1]
PICTURE = ROOT / "docs" / "figures" / "result.png"
STUDY = {
    "title": "Fantasia database: young and old subjects at rest",
    "dataset": "fantasia",
    "groups": {"young": {"where": {"age": {"max": 50}}}, "old": {"where": {"age": {"min": 51}}}},
}
WIDTH, GAP = 1320, 60


def run_study(folder):
    starter = yaml.safe_load((ROOT / "config" / "starter.yaml").read_bytes())
    config = {"papers": False, "experiments": {"study": starter["experiments"]["study"] | STUDY}}
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "config.yaml").open("x") as file:  # never over a config that is there
        yaml.safe_dump(config, file, sort_keys=False)
    subprocess.run([sys.executable, "-m", "heartstrings", "run"], cwd=folder, check=True)
    return folder / "results" / "study"


if __name__ == "__main__":
    results = run_study(Path(sys.argv[1]))
    left, right = (Image.open(results / name) for name in ("forest.png", "subject_map.png"))
    both = Image.new("RGB", (left.width + GAP + right.width, left.height), "white")
    both.paste(left)
    both.paste(right, (left.width + GAP, 0))
    both.thumbnail((WIDTH, both.height), Image.Resampling.HAMMING)
    both.save(PICTURE, optimize=True)
