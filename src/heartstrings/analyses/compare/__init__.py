"""The kind `compare`."""
