"""Small made-up studies, and the command line run as a user runs it."""

import csv
import io
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np

from heartstrings.core.console import COMPILING
from heartstrings.io.simulation import simulate_heart
from public_data import MIRROR
from real_data import ROOT

HEARTSTRINGS = [sys.executable, "-m", "heartstrings"]
SNAKEMAKE = [sys.executable, "-m", "snakemake", "--snakefile", str(ROOT / "Snakefile")]
OURS = ("work", ".heartstrings")
CONFIG = """\
datasets:
  mine: {sheet: samples.csv}
experiments:
  study: {permutations: 19}
"""


def heartstrings(*words, cwd=None, status=0, command=HEARTSTRINGS, env=None):
    environment = {k: v for k, v in os.environ.items() if k != "HEARTSTRINGS_MIRROR"}
    done = subprocess.run(
        [*command, *map(str, words)],
        cwd=cwd,
        env=environment | (env or {}),
        text=True,
        capture_output=True,
    )
    if "NUMBA_CACHE_DIR" not in (env or {}):  # whether it compiles depends on the tests before
        done.stderr = re.sub(f".*{COMPILING}.*\n", "", done.stderr)
    assert "Traceback" not in done.stderr, done.stderr[-4000:]
    assert done.returncode == status, done.stderr[-4000:]
    return done


def follow_page(page, folder, mirror=MIRROR):
    """Run a page's shell blocks, after saving each YAML block that opens with its path."""
    commands = []
    for kind, block in re.findall(r"```(sh|yaml)\n(.*?)```", page.read_text(), re.S):
        if kind == "sh":
            commands.append(block)
        elif name := re.match(r"# (\S+\.yaml)\n", block):
            (folder / name[1]).parent.mkdir(exist_ok=True)
            (folder / name[1]).write_text(block)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    env = {"PATH": path, "HEARTSTRINGS_MIRROR": str(mirror)}
    return heartstrings("-euc", "\n".join(commands), command=["bash"], cwd=folder, env=env)


def write_recording(path, variability, seed, hours=0.5, rate=1000):
    recording = simulate_heart(path.stem, np.random.default_rng(seed), hours, rate, variability, 0)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join(f"{ms:g}\n" for ms in recording.ms))
    return path


def write_exports(folder, each=4, **options):
    """A subfolder for each of two groups that are easy to tell apart."""
    return [
        write_recording(folder / group / f"{group[0]}{n}.txt", variability, [g, n], **options)
        for g, (group, variability) in enumerate({"control": 1.2, "patient": 0.35}.items())
        for n in range(each)
    ]


def write_study(folder, config=CONFIG, **options):
    files = write_exports(folder / "rr", **options)
    lines = [f"{file.stem},{file.relative_to(folder)},{file.parent.name}\n" for file in files]
    (folder / "samples.csv").write_text("id,file,group\n" + "".join(lines))
    (folder / "config.yaml").write_text(config)
    return folder


def rows_of(source):
    text = source if isinstance(source, str) else source.read_text(encoding="utf-8")
    return list(csv.DictReader(io.StringIO(text), delimiter="\t"))


def with_experiment(settings):
    return CONFIG.replace("permutations: 19", settings)


def published(results):
    """Every file of a results folder that is meant for the user, by its name there."""
    files = {file.relative_to(results): file for file in results.rglob("*") if file.is_file()}
    return {str(name): file for name, file in files.items() if name.parts[0] not in OURS}


def tables_in(results):
    files = published(results).items()
    return {name: f.read_bytes() for name, f in files if f.suffix in (".tsv", ".newick", ".phy")}


def times_in(folder):
    files = (file for file in folder.rglob("*") if file.is_file())
    return {str(file.relative_to(folder)): file.stat().st_mtime_ns for file in files}


def renewed(folder, before):
    """The files that were written or removed since `times_in` gave `before`."""
    after = times_in(folder)
    return {name for name in before | after if before.get(name) != after.get(name)}


def edit(file, old, new):
    assert old in file.read_text()
    file.write_text(file.read_text().replace(old, new))


def flip_bit(file, place, bit=0):
    """In place, and leaving the file's date as it was."""
    status, content = file.stat(), bytearray(file.read_bytes())
    content[place] ^= 1 << bit
    file.write_bytes(content)
    os.utime(file, ns=(status.st_atime_ns, status.st_mtime_ns))


def cut_short(file):
    os.truncate(file, file.stat().st_size // 2)


def shift_dates(folder, seconds):
    files = {path.stat().st_ino: path for path in folder.rglob("*")}  # hard links share a date
    for path in files.values():
        os.utime(path, (path.stat().st_atime, path.stat().st_mtime + seconds))


def measured_pairs(results):
    """How many pairs all runs have measured into the store, counting each time that one was."""
    count = 0
    for file in results.glob("work/distances/*/[0-9a-f]*.npz"):
        with np.load(file) as shard:
            rows, columns = np.nonzero(~np.isnan(shard["forward"]))
            pairs = set(
                map(frozenset, zip(shard["rows"][rows], shard["columns"][columns], strict=True))
            )
        count += sum(len(pair) == 2 for pair in pairs)
    return count
