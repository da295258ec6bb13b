"""Files in, recordings and sequences out."""
