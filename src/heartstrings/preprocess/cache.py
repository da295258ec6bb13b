"""The disk cache of records, selections and strings, each named by a hash of its inputs.

An entry is computed on first use, so a lost or damaged file costs only time. Records are the
exception: they are read again from their source files when a run is planned.
"""

import hashlib
import json
import zlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

import numpy as np

from heartstrings.core.arrays import Array, Bools
from heartstrings.core.atomic import write_bytes
from heartstrings.core.errors import DamageError
from heartstrings.core.fingerprints import code_fingerprint, digest
from heartstrings.core.records import Genome, PlainString, Record, RecordInfo, Recording, Strip
from heartstrings.preprocess.encoding import Encoder
from heartstrings.preprocess.selection import BeatSelection


@dataclass(frozen=True)
class Cache:
    """A folder of records and of the arrays that are computed from them."""

    folder: Path
    read_only_folders: list[Path] = field(default_factory=list, kw_only=True)
    """The folders of other caches, which are read but never changed."""

    @property
    def store(self) -> Path | None:
        """The folder in which measured pairs are kept."""
        return self.folder / "distances"

    def source(
        self, info: RecordInfo, selection: BeatSelection
    ) -> tuple[RecordInfo, BeatSelection]:
        """Return the whole record, and the selection from it, that these two amount to."""
        return info, selection

    def path_to_read(self, name: str) -> Path:
        """Return the path of a file in this cache, or else in a read-only cache that has it."""
        if self.read_only_folders:
            paths = (folder / name for folder in (self.folder, *self.read_only_folders))
            return next(filter(Path.exists, paths), self.folder / name)
        return self.folder / name

    def has_record(self, key: str) -> bool:
        """Return whether the record is cached and undamaged."""
        try:
            _verify(self.path_to_read(_record_name(key)).read_bytes())
        except (OSError, ValueError):
            return False
        return True

    def add(self, record: Record) -> RecordInfo:
        """Store a record under a hash of its content, so that rereading it invalidates nothing."""
        values = {entry.name: getattr(record, entry.name) for entry in fields(record)}
        del values["reading"]  # the same beats are one record, however they were written
        if isinstance(record, Recording):
            # With `ends` as differences, both fit a narrow type: a third of the file size.
            values["intervals"] = _narrowed(record.intervals)
            values["ends"] = _narrowed(np.diff(record.ends, prepend=0))
        content = _pack(values)
        key = hashlib.sha256(content).hexdigest()[:24]
        write_bytes(self.folder / _record_name(key), content)
        return info_of(record, key)

    def record(self, info: RecordInfo) -> Record:
        """Load a record, or raise a DamageError if its file is missing or damaged."""
        path = self.path_to_read(_record_name(info.key))
        try:
            values = _unpack(path.read_bytes())
        except (FileNotFoundError, ValueError):
            raise DamageError(path) from None
        if info.is_sequence:
            return PlainString(**values) if info.content else Genome(**values)
        values["intervals"] = values["intervals"].astype(np.int64)
        values["ends"] = np.cumsum(values["ends"], dtype=np.int64)
        values["strips"] = tuple(Strip(*strip) for strip in values["strips"])
        return Recording(**values)

    def kept(self, info: RecordInfo, selection: BeatSelection) -> Bools | None:
        """Return a mask of the intervals that the selection keeps, or None if it drops no beats."""
        info, selection = self.source(info, selection)
        if info.is_sequence or not selection.drops_beats:
            return None

        def choose() -> Array:
            recording = self.record(info)
            assert isinstance(recording, Recording)
            return np.packbits(selection.kept(recording))

        settings = [selection.beats, selection.definition.model_dump_json(exclude={"name"})]
        key = digest([info.key, settings, code_fingerprint("preprocess/selection.py")])
        return np.unpackbits(self._array("segments", key, choose), count=info.length).view(np.bool_)

    def length(self, info: RecordInfo, selection: BeatSelection) -> int:
        """Return the number of intervals or letters that the selection uses."""
        kept, (info, selection) = self.kept(info, selection), self.source(info, selection)
        return selection.used(
            info.id, info.length if kept is None else int(kept.sum()), info.data_type
        )

    def segmented(self, info: RecordInfo, selection: BeatSelection) -> Record:
        """Return the record with the selection applied."""
        kept, (info, selection) = self.kept(info, selection), self.source(info, selection)
        return selection.apply(self.record(info), kept)

    def encoded(self, info: RecordInfo, encoder: Encoder) -> Array:
        """Return the string or series that the encoder makes of the record."""
        key = digest(
            [info.key, encoder.model_dump_json(), code_fingerprint("preprocess/encoding.py")]
        )
        return self._array(
            "strings", key, lambda: encoder.encode(self.segmented(info, encoder.selection))
        )

    def memoised_array(self, key: object, compute: Callable[[], Array]) -> Array:
        """Return a cached 1-D array. `key` must cover all that it depends on, code included."""
        return self._array("measures", digest(key), compute)

    def memoised(self, key: object, compute: Callable[[], Any]) -> Any:
        """Return a cached JSON value. `key` must cover all that it depends on, code included."""

        def as_bytes() -> Array:
            return np.frombuffer(json.dumps(compute()).encode(), np.uint8)

        return json.loads(self.memoised_array(key, as_bytes).tobytes())

    def _array(self, subfolder: str, key: str, compute: Callable[[], Array]) -> Array:
        name = f"{subfolder}/{key}.zlib"
        try:
            return np.asarray(
                _unpack(zlib.decompress(self.path_to_read(name).read_bytes()))["array"]
            )
        except (FileNotFoundError, ValueError, zlib.error):
            array = compute()
            write_bytes(self.folder / name, zlib.compress(_pack({"array": array}), level=1))
            return array


def info_of(record: Record, key: str) -> RecordInfo:
    """Describe a record that is cached under this key."""
    info = RecordInfo(record.id, key, record.metadata, len(record), reading=record.reading)
    if not isinstance(record, Recording):
        return replace(info, content=record.content if isinstance(record, PlainString) else None)
    first, last = record.extent if len(record) else (0, 0)
    return replace(
        info,
        sampling_hz=record.sampling_hz,
        hours=(last - first) / 3600,
        has_local_start=record.local_start is not None,
        has_labels=record.labels is not None or not record.normal.all(),
    )


def _record_name(key: str) -> str:
    return f"records/{key}.record"


def _narrowed(numbers: Array) -> Array:
    """Convert integers to the smallest signed type that fits them."""
    return numbers.astype(np.min_scalar_type(-int(np.abs(numbers).max()) - 1))


def _pack(values: Mapping[str, Any]) -> bytes:
    """Serialise named values as a checksum, a line of JSON, and the 1-D arrays end to end.

    An .npz file would be far slower to open.
    """
    arrays = {name: value for name, value in values.items() if isinstance(value, np.ndarray)}
    others = {name: value for name, value in values.items() if name not in arrays}
    layout = [(name, array.dtype.str, len(array)) for name, array in arrays.items()]
    head = json.dumps([others, layout]).encode() + b"\n"
    body = b"".join([head, *(array.tobytes() for array in arrays.values())])
    return zlib.crc32(body).to_bytes(4) + body


def _verify(content: bytes) -> None:
    """Raise a ValueError if packed bytes do not match their checksum."""
    if zlib.crc32(memoryview(content)[4:]).to_bytes(4) != content[:4]:
        raise ValueError("The checksum does not match.")


def _unpack(content: bytes) -> dict[str, Any]:
    """Return the values in packed bytes, or raise a ValueError if they are damaged.

    >>> _unpack(_pack({"id": "007", "ms": np.array([800, 810])}))
    {'id': '007', 'ms': array([800, 810])}
    """
    _verify(content)
    start = content.index(b"\n", 4) + 1
    values, layout = json.loads(content[4:start])
    for name, dtype, length in layout:
        values[name] = np.frombuffer(content, dtype, length, start).copy()
        start += values[name].nbytes
    return dict(values)
