"""The settings that turn a record into the string or series whose distances are measured."""

from typing import Annotated, Literal

from heartstrings.core.arrays import Array
from heartstrings.core.errors import InputError
from heartstrings.core.records import Genome, PlainString, Record, Recording, data_type_of
from heartstrings.core.settings import Settings, hinted
from heartstrings.preprocess.codings import (
    ALPHABET_SIZES,
    CODINGS,
    alphabet_size,
    encode_dna,
    encode_intervals,
    encode_plain,
)
from heartstrings.preprocess.selection import BeatSelection, require_length

*_FIRST, _LAST = (coding.shown for coding in CODINGS.values())
_NAMES = "|".join(f"{family}({coding.numbers})" for family, coding in CODINGS.items())
CodingName = Annotated[str, hinted(f"{', '.join(_FIRST)} or {_LAST}", pattern=f"^({_NAMES})$")]


class Encoding(Settings):
    """The settings that choose how a record is coded as a string."""

    coding: CodingName = "sign"
    """How intervals are coded as symbols; sign keeps only the direction of each change"""
    ties: Literal["fall", "rise"] = "fall"
    """How an unchanged interval is coded"""
    other_letters: Literal["drop", "keep", "refuse"] = "drop"
    """The treatment of DNA letters other than ACGT"""
    strand: Literal["given", "both"] = "given"
    """With both, distances do not depend on the DNA strand"""


class Encoder(Encoding):
    """An encoding together with the selection of beats that it is applied to."""

    selection: BeatSelection = BeatSelection()
    series: Literal["mean", "none"] | None = None
    """If set, the intervals stay numbers, and this is how they are scaled."""

    def encode(self, segmented: Record) -> Array:
        """Return the string or series of a record to which the selection has been applied."""
        if self.series:
            if not isinstance(segmented, Recording):
                raise InputError(
                    f"Record '{segmented.id}' is a sequence ({data_type_of(segmented)}), and this "
                    "metric needs intervals. Use the metric lz, lz-corrected or lz-max."
                )
            return segmented.ms / segmented.ms.mean() if self.series == "mean" else segmented.ms
        if isinstance(segmented, Genome):
            string = encode_dna(segmented, self.other_letters, self.strand)
        elif isinstance(segmented, PlainString):
            string = encode_plain(segmented)
        else:
            string = encode_intervals(segmented, self.coding, self.ties)
        require_length(segmented.id, len(string), 1, "symbols")
        return string

    def letters(self, data_type: str) -> int:
        """Return the alphabet size of the strings of records of this data type."""
        sizes: dict[str, int] = dict(ALPHABET_SIZES.items())
        return (sizes | {"beats": alphabet_size(self.coding), "DNA": 4})[data_type]
