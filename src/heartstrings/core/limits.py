"""The largest inputs that are accepted. docs/inputs.md states them for users."""

FILE_BYTES = 200_000_000
UNPACKED_BYTES = 200_000_000
SYMBOLS = 50_000_000
INTERVALS = 5_000_000
RECORDING_DAYS = 60
CONFIG_BYTES = 1_000_000
LETTERS = 256

# Of an experiment. docs/large_studies.md states these.
MATRIX_RECORDS = 15_000
JOINT_LEFT_OUT_SUBJECTS = 4_000
"""For the classifier joint under leave-one-out."""
EXACT_MAP_RECORDS = 4_000
"""Past it, the shares of the map's axes are estimated."""
SUPPORT_RECORDS = 2_000
