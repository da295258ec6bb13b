"""Neighbour joining of LZ distances, each library in a fresh process, as a job would meet it.

Usage: pip install scikit-bio anjl; python benchmarks/trees.py [LEAVES ...]

Times are processor seconds. Peak memory includes the matrix, which is mapped from a file.
"""

import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

from markdown_table import print_header, print_row

SIZES = (1000, 10_000)
TIMEOUT_SECONDS = 120
LIBRARIES = {
    "heartstrings": (
        "from heartstrings.tree.joining import DistanceMatrix, neighbour_joining",
        "neighbour_joining(DistanceMatrix(ids, d))",
    ),
    "scikit-bio": (
        "from skbio import DistanceMatrix; from skbio.tree import nj",
        "nj(DistanceMatrix(np.array(d), ids), inplace=True)",
    ),
    "anjl, in float32": ("import anjl", "anjl.dynamic_nj(np.array(d, 'float32'), copy=False)"),
}
PROGRAM = """
import resource, sys
from time import process_time as now
import numpy as np
size = int(sys.argv[2])
d, ids = np.load(sys.argv[1], 'r')[:size, :size], tuple(map(str, range(size)))
start = now(); {0}; loaded = now(); {1}; done = now()
unit = 1 if sys.platform == 'darwin' else 1024
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e9
print(f"{{loaded - start:.2f}} s,{{done - loaded:.2f}} s,{{peak:.2f}} GB")
"""


def save_distances(size: int, path: Path) -> None:
    """Save the distances of simulated 20 min recordings, each with its own breathing rate."""
    from heartstrings.distances.lz.counts import phrase_counts

    rng, strings = np.random.default_rng(1), []
    for _ in range(size):
        beats = np.arange(rng.integers(1000, 1500))
        breathing = rng.uniform(0, 2) * np.sin(2 * np.pi * beats / rng.uniform(3, 7))
        strings.append((np.diff(breathing + rng.normal(size=len(beats))) > 0).astype(np.uint8))
    single, joint = phrase_counts(strings, ~np.eye(size, dtype=bool), threads=2)
    joint += joint.T
    np.fill_diagonal(joint, 2 * single)
    np.save(path, 2 * (joint - single - single[:, None]) / joint)


def main() -> None:
    print_header("Leaves", "Library", "Import", "Tree", "Peak memory")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "distances.npy"
        for size in map(int, sys.argv[1:] or SIZES):
            # A child starts with its parent's peak memory, so the parent must stay small.
            with ProcessPoolExecutor(1) as pool:
                pool.submit(save_distances, size, path).result()
            for name, parts in LIBRARIES.items():
                command = [sys.executable, "-c", PROGRAM.format(*parts), str(path)]
                subprocess.check_output([*command, "10"])  # fills the compile caches
                try:
                    run = [*command, str(size)]
                    figures = subprocess.check_output(run, text=True, timeout=TIMEOUT_SECONDS)
                except subprocess.TimeoutExpired:
                    figures = f",over {TIMEOUT_SECONDS} s,"
                print_row(f"{size:,}", name, *figures.strip().split(","))


if __name__ == "__main__":
    main()
