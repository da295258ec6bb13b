"""What can be validated: anything that scores tested records from their references."""

from abc import ABC, abstractmethod

import numpy as np

from heartstrings.arrays import Floats, Ints
from heartstrings.classify.folds import Folds
from heartstrings.classify.splits import Split, splits_of


class Model(ABC):
    def __call__(self, labels: Ints, folds: Folds) -> Floats:
        """A row for each of `folds.tested`, and a column for each group. The highest wins."""
        return np.concatenate([self.scores(split) for split in splits_of(labels[None], [folds])])

    @abstractmethod
    def scores(self, split: Split) -> Floats:
        """The same for the rows of a split."""

    def deciding_scores(self, split: Split) -> Floats:
        """Scores that have the same winners and ties, and may be quicker to get."""
        return self.scores(split)
