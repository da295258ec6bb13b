"""The kind `stretches`."""
