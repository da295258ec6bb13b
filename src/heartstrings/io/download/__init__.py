"""All network access: PhysioNet, NCBI and their mirrors."""
