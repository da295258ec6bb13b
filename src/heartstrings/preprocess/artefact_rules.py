"""The kinds of artefact, and the thresholds that the kernel and its reference share.

Sizes are fractions of the expected interval, so that no heart rate or tick rate is special.
"""

ARTEFACT_TYPES: tuple[str, ...] = ("", "gap", "missed", "extra", "misplaced", "ectopic", "stray")
CLEAN, GAP, MISSED, EXTRA, MISPLACED, ECTOPIC, STRAY = range(len(ARTEFACT_TYPES))

LEVEL_PAIRS = 15
"""The level (the local typical interval) is the running median of this many two-interval means."""
LEVEL_LAG = 5
"""An early beat is compared with the level this far back, which its run has not pulled down."""
MEMORY = 8
"""The last kept interval bears on the expected interval for this many intervals after it."""

FIT = 0.2
"""How closely a sum of intervals must match a whole number of beats."""
LONG_TOLERANCES = 3.0
"""An interval may run this many tolerances long: a heart slows more abruptly than it quickens."""
ALWAYS_LONG = 0.6
"""An interval this far above the level is too long at any tolerance, so no missed beat passes."""
DESCENT = 0.5
"""An early beat after a fall of this fraction of its own shortfall is due to breathing."""
DEEP = 0.25
"""A beat this early may start a long run, and is an artefact even if no pause follows."""
SHORT_RUN = 3
"""The most early intervals in an ectopic run."""
LONG_RUN = 40
"""The most early intervals in an ectopic run whose first is early by more than `DEEP`."""
