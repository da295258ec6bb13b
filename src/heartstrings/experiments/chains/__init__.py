"""The kind `chains`."""
