"""Reading back the tables that an experiment's stages wrote."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from heartstrings.experiments.outputs import Output
from heartstrings.experiments.stored import StoredResults
from heartstrings.tables import read_table


class FinishedTables(Mapping[str, Any]):
    """By role: a DataFrame, or for `arrays` those by name. Each is read when first asked for."""

    def __init__(self, outputs: Iterable[Output], stored: StoredResults) -> None:
        tables = (one for one in outputs if one.declared.type in ("table", "data", "arrays"))
        self._paths, self._stored = {output.role: output.stored[0] for output in tables}, stored
        self._read: dict[str, Any] = {}

    def __getitem__(self, role: str) -> Any:
        if role not in self._read:
            job, _, file = self._paths[role].rpartition("/")
            if "." in file:
                self._read[role] = read_table(self._stored.file(self._paths[role]))
            else:
                self._read[role] = self._stored.arrays(job)
        return self._read[role]

    def __contains__(self, role: object) -> bool:
        return role in self._paths

    def __iter__(self) -> Iterator[str]:
        return iter(self._paths)

    def __len__(self) -> int:
        return len(self._paths)
