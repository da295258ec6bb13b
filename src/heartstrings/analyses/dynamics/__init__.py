"""The kind `dynamics`."""
