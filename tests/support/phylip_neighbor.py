"""PHYLIP's neighbor, as the outside check of our trees."""

import shutil
import subprocess

from heartstrings.tree.newick import splits_of_newick
from real_data import needs

needs_phylip = needs(shutil.which("phylip"), "PHYLIP is not installed (Debian: phylip)")


def neighbor_splits(phylip_text, names, folder):
    (folder / "infile").write_text(phylip_text)
    subprocess.run(
        ["phylip", "neighbor"], input=b"Y\n", cwd=folder, check=True, capture_output=True
    )
    return splits_of_newick((folder / "outtree").read_text().replace("\n", ""), names)
