"""The options for reading, which decide what a file itself leaves open."""

from typing import Annotated, Literal

from pydantic import PositiveFloat

from heartstrings.core.notices import setting
from heartstrings.core.records import Content
from heartstrings.core.settings import Settings, hinted

_Extension = Annotated[str, hinted("a file extension such as atr", pattern=r"^\w[\w.+-]*$")]


class ReadOptions(Settings):
    content: Content | None = None
    """What the files hold, if neither heartbeats nor DNA"""
    unit: Literal["ms", "s", "samples"] | None = None
    """The unit of the values; detected by default"""
    rate: PositiveFloat | None = None
    """The sampling rate in Hz, for the unit samples or an ECG that states none"""
    column: str | None = None
    """The name or number of the column of beats"""
    split: str = "auto"
    """How a table is split into recordings: auto, none, columns, rows, blocks (where the clock or
    header restarts), or identifying columns such as id,visit"""
    values: Literal["intervals", "times"] | None = None
    """RR intervals or beat times; detected by default"""
    decimal: Literal["point", "comma"] | None = None
    """The decimal mark; detected by default"""
    encoding: str | None = None
    """The text encoding, such as cp1250"""
    worksheet: str | None = None
    """The worksheet to read"""
    annotator: _Extension | None = None
    """The WFDB beat annotations to read"""
    channel: str | None = None
    """The label or number of the ECG channel; detected by default"""
    detect: bool = False
    """Detect beats in the ECG even if they are annotated"""
    contigs: Literal["separate", "join"] = "separate"
    """Whether a file's sequences are separate records or one"""

    @property
    def takes_whole_files(self) -> bool:
        """Whether each file is one record, whatever its suffix."""
        return self.content in ("text", "bytes")

    @property
    def if_in_pieces(self) -> str:
        """The condition under which `contigs` should be join, as the start of a sentence."""
        whole = "organism's proteins" if self.content else "genome in several pieces"
        return f"If each file is one {whole}"


def other_content_hint() -> str:
    """Return the sentence that says how to read files that hold neither beats nor DNA."""
    return f"For protein, text or any other file, set {setting('content')}."
