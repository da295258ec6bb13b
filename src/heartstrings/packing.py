"""Named values and rows of numbers as bytes, with a checksum. An .npz is far slower to open."""

import json
import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np


def packed(values: Mapping[str, Any]) -> bytes:
    """The checksum, a line of JSON, and the arrays one after another."""
    arrays = {name: own for name, own in values.items() if isinstance(own, np.ndarray)}
    others = {name: own for name, own in values.items() if name not in arrays}
    layout = [(name, array.dtype.str, len(array)) for name, array in arrays.items()]
    head = json.dumps([others, layout]).encode() + b"\n"
    body = b"".join([head, *(array.tobytes() for array in arrays.values())])
    return zlib.crc32(body).to_bytes(4) + body


def verify(content: bytes) -> None:
    """Raise ValueError if the bytes are damaged."""
    if zlib.crc32(memoryview(content)[4:]).to_bytes(4) != content[:4]:
        raise ValueError("The checksum does not match.")


def unpacked(content: bytes) -> dict[str, Any]:
    """Raises ValueError if the bytes are damaged.

    >>> unpacked(packed({"id": "007", "ms": np.array([800, 810])}))
    {'id': '007', 'ms': array([800, 810])}
    """
    verify(content)
    start = content.index(b"\n", 4) + 1
    values, layout = json.loads(content[4:start])
    for name, kind, length in layout:
        values[name] = np.frombuffer(content, kind, length, start).copy()
        start += values[name].nbytes
    return dict(values)
