"""Statistics on bare arrays: classifiers, cross-validation, permutation tests and ordination."""
