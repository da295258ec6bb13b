"""The Methods of one experiment as paragraphs, and the works that a text cites."""

import platform
from collections.abc import Mapping
from importlib import metadata

from heartstrings import __version__
from heartstrings.io.dataset import Dataset
from heartstrings.report.methods.data import data_statements, preprocessing_statements
from heartstrings.report.methods.measurement import measurement_statements
from heartstrings.report.methods.statement import Statement, state
from heartstrings.report.methods.statistics import statistics_statements
from heartstrings.report.summary import FinishedExperiment
from heartstrings.report.wording import texts

_LIBRARIES = ("NumPy", "SciPy", "pandas", "Numba", "Matplotlib", "Biopython", "Snakemake")


def methods_of(
    finished: FinishedExperiment, datasets: Mapping[str, Dataset]
) -> dict[str, list[Statement]]:
    """Return the statements of each paragraph, by its heading."""
    software = state("other.software", versions=software_versions(), seed=finished.experiment.seed)
    paragraphs = {
        "Data": list(data_statements(finished, datasets)),
        "Preprocessing": list(preprocessing_statements(finished, datasets)),
        "Measurements": list(measurement_statements(finished)),
        "Statistical analysis": statistics_statements(finished),
        "Software": [software],
    }
    return {heading: statements for heading, statements in paragraphs.items() if statements}


def software_versions() -> dict[str, str]:
    """Return the versions of heartstrings, Python and the libraries, in that order."""
    own = {"heartstrings": __version__, "Python": platform.python_version()}
    return own | {name: metadata.version(name) for name in _LIBRARIES}


def references_in(text: str) -> list[str]:
    """Return the full references that a text cites, as Anderson (2001) or as (Anderson 2001)."""
    text = text.replace("(", "")
    return sorted(full for short, full in texts("references").items() if short in text)
