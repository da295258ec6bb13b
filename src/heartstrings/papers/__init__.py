"""The papers' claims, judged against a run's tables."""
