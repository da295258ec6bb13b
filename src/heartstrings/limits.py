"""The largest inputs that are accepted. docs/inputs.md states them for users."""

FILE_BYTES = 200_000_000
UNPACKED_BYTES = 200_000_000
SYMBOLS = 50_000_000
INTERVALS = 5_000_000
RECORDING_DAYS = 60
CONFIG_BYTES = 1_000_000
LETTERS = 256
