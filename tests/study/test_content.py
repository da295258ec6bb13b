"""Datasets of protein, text and bytes, up to the plan."""

from pathlib import Path

import pytest

from heartstrings import InputError
from planning import planned


@pytest.mark.parametrize(
    ("first", "second", "mixed"),
    [("text", "bytes", "bytes and text"), ("protein", "null", "DNA and protein")],
)
def test_one_experiment_takes_one_content(first, second, mixed):
    Path("a.fasta").write_text(">a\nACGT\n")
    with pytest.raises(InputError, match=f"the records mix {mixed}, such as"):
        planned(f"""
            datasets:
              one: {{files: [a.fasta], content: {first}}}
              two: {{files: [a.fasta], content: {second}}}
            experiments:
              both: {{dataset: [one, two], evaluation: null, tree: false}}
        """)


def test_content_is_for_local_files():
    with pytest.raises(InputError, match=r"datasets\.mine\.content: is for your own files"):
        planned("datasets: {mine: {ncbi: [NP_000001], content: protein}}")
