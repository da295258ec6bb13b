"""Marks that skip a test without its public data, which benchmarks/public_data.py finds."""

import os

import pytest

from public_data import DATABASES, DOWNLOADS, FISH, GENOMES, MAMMALS, MIRROR, ROOT, SHARED

__all__ = ["MIRROR", "ROOT", "SHARED"]

IN_CI = os.environ.get("CI") == "true"


def needs(available, reason):
    """Skip where something is absent, except in CI, which must have it."""
    return pytest.mark.skipif(not available and not IN_CI, reason=reason)


def needs_public(*sources):
    absent = [source for source in sources if not source.is_there]
    return needs(not absent, absent[0].complaint if absent else "")


def needs_shared(place, content):
    """For the developers' own files, which no command fetches."""
    reason = f"{SHARED / place} is not there. It holds {content}, which `./run fetch` cannot bring."
    return needs((SHARED / place).exists(), reason)


needs_data = needs_public(*DATABASES.values())
needs_sequences = needs_public(GENOMES, MAMMALS, FISH)
needs_expected = needs_shared("expected", "counts from other libraries")
needs_mirror = needs(
    MIRROR != DOWNLOADS,
    f"{SHARED / 'data' / 'mirror'} is not there. This test expects that very copy of the papers' "
    "data, which lacks two of Figure 2's genes.",
)
