"""Reading back the tables that an experiment's stages wrote."""

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from heartstrings.experiments.handed import handed_arrays
from heartstrings.experiments.outputs import Output
from heartstrings.tables import read_table


class FinishedTables(Mapping[str, Any]):
    """By role: a DataFrame, or for `arrays` those by name. Each is read when first asked for."""

    def __init__(self, outputs: Iterable[Output], work: Path) -> None:
        tables = (one for one in outputs if one.declared.type in ("table", "data", "arrays"))
        self._paths = {output.role: work / output.stored[0] for output in tables}
        self._read: dict[str, Any] = {}

    def __getitem__(self, role: str) -> Any:
        if role not in self._read:
            path = self._paths[role]
            self._read[role] = read_table(path) if path.suffix else handed_arrays(path.parent)
        return self._read[role]

    def __contains__(self, role: object) -> bool:
        return role in self._paths

    def __iter__(self) -> Iterator[str]:
        return iter(self._paths)

    def __len__(self) -> int:
        return len(self._paths)
