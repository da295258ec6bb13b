"""The trees of SwissTree's protein families, as normalised Robinson-Foulds distances.

Usage: python benchmarks/swisstree.py

For each family, such as ST001, the folder holds ST001/sequences.fa and ST001/tree.ids.newick, as
AFproject has them; or ST001.fasta and ST001.newick.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np

from commands import METRICS, output_of, robinson_foulds, write_shuffled
from heartstrings.io.options import ReadOptions
from heartstrings.io.readers import read_file
from markdown_table import print_header, print_row
from public_data import SWISSTREE, require


def families(folder):
    """Each one's sequences and reference tree."""
    nested = {
        file.parent.name: (file, file.with_name("tree.ids.newick"))
        for file in folder.glob("ST*/sequences.fa")
    }
    flat = {file.stem: (file, file.with_suffix(".newick")) for file in folder.glob("ST*.fasta")}
    return dict(sorted((nested | flat).items()))


def main(folder, scratch):
    rng, scores = np.random.default_rng(1), []
    print_header("Family", "Proteins", *(f"`{metric}`" for metric in METRICS), "Shuffled")
    for name, (fasta, reference) in families(folder).items():
        proteins = read_file(fasta, ReadOptions(content="protein"))
        shuffled = write_shuffled(proteins, scratch / "shuffled.fasta", rng)
        scores.append([])
        for file, metric in [*((fasta, metric) for metric in METRICS), (shuffled, "lz")]:
            matrix = output_of("distance", file, "--content", "protein", "--metric", metric)
            differing, most = robinson_foulds(matrix, reference, scratch)
            scores[-1].append(differing / most)
        print_row(name, len(proteins), *(f"{score:.2f}" for score in scores[-1]))
    print_row("Mean", "", *(f"{score:.3f}" for score in np.mean(scores, axis=0)))


if __name__ == "__main__":
    require(SWISSTREE)
    if not families(SWISSTREE.folder):
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as temporary:
        main(SWISSTREE.folder, Path(temporary))
