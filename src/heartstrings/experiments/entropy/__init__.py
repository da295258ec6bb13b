"""The kind `entropy`."""
