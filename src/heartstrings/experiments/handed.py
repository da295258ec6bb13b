"""The exact numbers that the stage `matrix` hands on, which its tables would round."""

from pathlib import Path

import numpy as np

from heartstrings.arrays import Array


def handed_arrays(stage_folder: Path) -> dict[str, Array]:
    """By name. They are mapped and read-only, so a job holds only the part that it looks at."""
    files = sorted((stage_folder / "arrays").glob("*.npy"))
    return {file.stem: np.asarray(np.load(file, mmap_mode="r")) for file in files}


def hand_on(arrays: dict[str, Array], folder: Path) -> None:
    folder.mkdir()
    for name, array in arrays.items():
        np.save(folder / f"{name}.npy", array)
