"""One module for each kind of experiment: samples in, tables out."""
