"""The kind `selection`."""
