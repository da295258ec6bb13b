"""The Methods of a manuscript, built from what a run did."""
