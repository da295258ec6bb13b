"""From a raw ECG to its beats: filtering, detection, and judging the signal."""
