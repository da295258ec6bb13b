"""The tree of 25 fish mitochondria, from heartstrings' distances and from Mash's.

Usage: python benchmarks/fish.py    (with the program mash installed)
"""

import itertools
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from commands import METRICS, output_of, robinson_foulds, write_shuffled
from heartstrings.io.options import ReadOptions
from heartstrings.io.readers import read_file
from markdown_table import print_header, print_row
from public_data import FISH, FISH_TREE, require, sequence_files

# Mash's defaults come first. The larger sketch holds every word of a mitochondrion.
WORD_LENGTHS, SKETCH_SIZES = (21, 16, 11), (1000, 20_000)


def copied_genomes(scratch):
    """Without their endings, since Mash names a genome by its file."""
    for file in sequence_files(FISH):
        yield Path(shutil.copyfile(file, scratch / file.name.partition(".")[0]))


def matrices(files, scratch):
    for metric in METRICS:
        yield f"`{metric}`", output_of("distance", *files, "--metric", metric)
    for length, size in itertools.product(WORD_LENGTHS, SKETCH_SIZES):
        flags = ["-k", str(length), "-s", str(size)]
        words = ["mash", "triangle", *flags, *(file.name for file in files)]
        done = subprocess.run(words, cwd=scratch, capture_output=True, text=True, check=True)
        yield f"Mash `{' '.join(flags)}`", done.stdout
    genomes = [read_file(file, ReadOptions())[0] for file in files]
    shuffled = write_shuffled(genomes, scratch / "shuffled.fasta", np.random.default_rng(1))
    yield "`lz` on shuffled bases", output_of("distance", shuffled)


def main(reference, scratch):
    files = list(copied_genomes(scratch))
    print_header("Distance", "Robinson-Foulds", "Normalised")
    for name, matrix in matrices(files, scratch):
        differing, most = robinson_foulds(matrix, reference, scratch)
        print_row(name, f"{differing} of {most}", f"{differing / most:.2f}")


if __name__ == "__main__":
    require(FISH, FISH_TREE)
    if not shutil.which("mash"):
        sys.exit("The program mash is not installed. Debian's package is called mash.")
    with tempfile.TemporaryDirectory() as temporary:
        main(FISH_TREE.folder / "fish_reference.newick", Path(temporary))
