"""The coding of DNA."""

import numpy as np

from heartstrings.arrays import Symbols
from heartstrings.errors import InputError
from heartstrings.records import Genome

_COMPLEMENT = bytes.maketrans(b"ACGTRYKMBDHV", b"TGCAYRMKVHDB")


def encode_dna(genome: Genome, other_letters: str = "drop", strand: str = "given") -> Symbols:
    """Letters other than ACGT are dropped, kept as letters of their own, or refused.

    With both strands, the string is one strand followed by the other, the alphabetically first
    one leading. It is then the same whichever strand was saved.
    """
    letters = genome.letters.tobytes()
    others = letters.translate(None, b"ACGT")
    if others and other_letters == "refuse":
        raise InputError(
            f"Record '{genome.id}' has {len(others)} letters other than ACGT, the first at base "
            f"{letters.index(others[:1]) + 1}. Set `other_letters` to drop or keep."
        )
    if others and other_letters == "drop":
        letters = letters.translate(None, bytes(set(others)))
    if strand == "both":
        letters = b"".join(sorted([letters, letters.translate(_COMPLEMENT)[::-1]]))
    return np.frombuffer(letters, np.uint8).copy()
