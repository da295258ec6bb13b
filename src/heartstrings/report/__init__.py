"""The report, and the page of a single table."""
