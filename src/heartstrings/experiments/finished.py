"""Reading back the tables that an experiment's stages wrote."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from heartstrings.experiments.outputs import Output
from heartstrings.tables import read_table


def finished_tables(outputs: Iterable[Output], work: Path) -> dict[str, pd.DataFrame]:
    tables = (output for output in outputs if output.declared.type in ("table", "data"))
    return {output.role: read_table(work / output.stored[0]) for output in tables}
