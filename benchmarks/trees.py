"""Neighbour joining of 1,000 leaves, each library in a fresh process, as a job would meet it.

Usage: pip install scikit-bio anjl; python benchmarks/trees.py
"""

import subprocess
import sys

LIBRARIES = {
    "heartstrings": (
        "from heartstrings.tree.joining import DistanceMatrix, neighbour_joining",
        "neighbour_joining(DistanceMatrix(ids, d))",
    ),
    "scikit-bio": (
        "from skbio import DistanceMatrix; from skbio.tree import nj",
        "nj(DistanceMatrix(d, ids))",
    ),
    "anjl": ("import anjl", "anjl.dynamic_nj(d.astype('float32'))"),
}
PROGRAM = """
from time import perf_counter as now
import numpy as np
d = np.random.default_rng(1).normal(0.475, 0.002, (1000, 1000))
d, ids = (d + d.T) * (1 - np.eye(1000)), tuple(map(str, range(1000)))
start = now(); {0}; loaded = now(); {1}; first = now(); {1}; second = now()
print(f"{{loaded - start:.2f}} s | {{first - loaded:.2f}} s | {{second - first:.2f}} s")
"""

if __name__ == "__main__":
    print("| Library | Import | First tree | Second tree |\n|---|---|---|---|")
    for name, parts in LIBRARIES.items():
        command = [sys.executable, "-c", PROGRAM.format(*parts)]
        subprocess.run(command, check=True, capture_output=True)  # fills the compile caches
        print(f"| {name} | {subprocess.check_output(command, text=True).strip()} |")
