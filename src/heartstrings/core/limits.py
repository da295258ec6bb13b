"""The largest inputs that are accepted. docs/limits.md states them for users."""

FILE_BYTES = 200_000_000
UNPACKED_BYTES = 200_000_000
SIGNAL_BYTES = 16_000_000_000
"""Two weeks of three leads at 1,000 Hz are 7.3 GB, and so are twelve at 250 Hz."""
LOADED_SIGNAL_BYTES = 2_000_000_000
"""The limit for formats whose library loads a whole channel."""
SYMBOLS = 50_000_000
INTERVALS = 5_000_000
RECORDING_DAYS = 60
EVENTS = 100_000
CONFIG_BYTES = 1_000_000
LETTERS = 256
WINDOWS = 100_000
"""The most windows of one recording in a time course."""

# The limits of one experiment, which docs/limits.md states.
MATRIX_RECORDS = 15_000
JOINT_LEFT_OUT_SUBJECTS = 4_000
"""The most subjects for the classifier `joint` under leave-one-out cross-validation."""
EXACT_PCOA_RECORDS = 4_000
"""With more records, the variance explained by each principal coordinate is estimated."""
SUPPORT_RECORDS = 2_000
"""The most records in a tree whose branch support is computed."""
