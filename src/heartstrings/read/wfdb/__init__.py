"""PhysioNet's format: a header and a file of beat labels."""
