"""Distance matrices that were saved earlier."""
