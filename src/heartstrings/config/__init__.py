"""The config: loaded, checked and turned into a plan."""
