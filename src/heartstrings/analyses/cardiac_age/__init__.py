"""The kind `cardiac_age`."""
