"""The kinds of artefact, and the numbers that the kernel and its reference both judge by.

Sizes are shares of the expected interval, so that no heart rate or tick rate is special.
"""

KINDS: tuple[str, ...] = ("", "gap", "missed", "extra", "misplaced", "ectopic", "stray")
CLEAN, GAP, MISSED, EXTRA, MISPLACED, ECTOPIC, STRAY = range(len(KINDS))

LEVEL_PAIRS = 15
"""The level is the median of this many means of two neighbouring intervals."""
LEVEL_LAG = 5
"""An early beat is held to the level this far back, which a run has not yet pulled down."""
MEMORY = 8
"""The last kept interval counts for this many intervals."""

FIT = 0.2
"""How closely a sum of intervals must match a whole number of beats."""
LONG_TOLERANCES = 3.0
"""A healthy heart slows far more abruptly than it speeds up."""
ALWAYS_LONG = 0.6
"""Above the level, so that no tolerance lets a missed beat through."""
DESCENT = 0.5
"""An early beat after a fall of this share of its own shortfall is breathing."""
DEEP = 0.25
"""A beat this early may open a long run, and is wrong even if no pause follows."""
SHORT_RUN = 3
LONG_RUN = 40
