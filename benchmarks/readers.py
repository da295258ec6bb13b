"""The slowest refusals: runs of one character, on which a careless pattern takes quadratic time,
and files just past the limit of intervals.

Usage: python benchmarks/readers.py
"""

import contextlib
import itertools
import tempfile
import time
import warnings
from pathlib import Path

from heartstrings import InputError
from heartstrings.core import limits
from heartstrings.io.matrices import read_matrix
from heartstrings.io.options import ReadOptions
from heartstrings.io.readers import read_file
from heartstrings.io.sheets import read_sheet

READERS = {
    "a.txt": lambda path: read_file(path, ReadOptions()),
    "r.hea": lambda path: read_file(path, ReadOptions()),
    "sheet.csv": lambda path: read_sheet(path, ReadOptions()),
    "matrix.tsv": read_matrix,
}
OPENINGS = ("", "r 0 128\n#", ">a\n", "LOCUS a\n", "rr\n812\n845\n", "[HRData]\n")
RUNS = ("1", " ", "\n", "a", ",", "1 ", "1.", '"', "#\n", "a\n", "'")
ROWS = (("", "812\n"), ("t,rr\n", "1,812\n"), ("[HRData]\n", "812\n"), ("", "812,"))


def seconds(path: Path, text: str) -> float:
    path.write_text(text)
    start = time.process_time()
    with contextlib.suppress(InputError):
        READERS[path.name](path)
    return time.process_time() - start


def main() -> None:
    warnings.simplefilter("ignore")
    print("| Input | Slowest |\n|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "r.atr").write_bytes(b"\x64\x04" * 9 + b"\0\0")
        for name in READERS:
            texts = (start + run * 30_000 + "!" for start, run in itertools.product(OPENINGS, RUNS))
            slowest = max(seconds(Path(folder, name), text) for text in texts)
            print(f"| {name}, runs of 30,000 | {slowest:.2f} s |")
        texts = (start + row * (limits.INTERVALS + 2000) for start, row in ROWS)
        slowest = max(seconds(Path(folder, "a.txt"), text) for text in texts)
        print(f"| Past the limit of intervals | {slowest:.2f} s |")


if __name__ == "__main__":
    main()
