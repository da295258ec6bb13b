"""The style of all figures, and the figures that several kinds of experiment share."""
