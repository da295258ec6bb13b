"""heartstrings' commands, run within a benchmark, so that the kernels are loaded once."""

import contextlib
import io
import sys
from pathlib import Path

from heartstrings.cli.main import main
from heartstrings.io.matrices import read_matrix
from heartstrings.tree.newick import splits_in_file, splits_of_newick

METRICS = ("lz", "lz-corrected")


def output_of(*words):
    """Its messages are shown only if it fails."""
    with (
        contextlib.redirect_stdout(io.StringIO()) as output,
        contextlib.redirect_stderr(io.StringIO()) as messages,
    ):
        status = main(list(map(str, words)))
    if status:
        sys.exit(messages.getvalue())
    return output.getvalue()


def robinson_foulds(matrix_text, reference, scratch):
    """Of a matrix's tree from the reference: the splits that only one has, and those of both."""
    matrix = Path(scratch, "matrix.txt")
    matrix.write_text(matrix_text, encoding="utf-8")
    names = read_matrix(matrix).ids
    ours = splits_of_newick(output_of("tree", matrix), names)
    theirs = splits_in_file(reference, names)
    return len(ours ^ theirs), len(ours) + len(theirs)


def write_shuffled(records, path, rng):
    """A control that keeps each sequence's length and letters, and loses their order."""
    rows = (f">{one.id}\n{rng.permutation(one.letters).tobytes().decode()}\n" for one in records)
    path.write_text("".join(rows), encoding="utf-8")
    return path
