"""The parsing of bytes into text, rows, cells and numbers."""
