"""The kind `overview`."""
