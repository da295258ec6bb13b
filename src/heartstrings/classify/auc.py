"""The area under the ROC curve: the chance that a group's member outscores an outsider.

Two records are compared only where one set of references scored both. Pooling the scores of all
folds would count against every record that its own group had lost a reference.
"""

import numpy as np

from heartstrings.arrays import Floats, Ints
from heartstrings.classify.classifiers import Model
from heartstrings.classify.folds import Folds
from heartstrings.classify.votes import margins_of

_MOST_PARTS = 40


def auc_leaving_pairs_out(model: Model, labels: Ints, subjects: Ints) -> float:
    """Every two subjects are left out together (Airola et al. 2011).

    Past 40 subjects they are dealt into 40 parts, and every two parts are left out.
    """
    parts = np.unique(subjects, return_inverse=True)[1] % _MOST_PARTS
    first, second = np.triu_indices(parts.max() + 1)
    test = (parts == first[:, None]) | (parts == second[:, None])
    members = np.eye(labels.max() + 1, dtype=np.bool_)[labels]
    useful = ((test @ members).sum(axis=1) > 1) & (~test @ members).all(axis=1)
    if not useful.any():
        return float("nan")
    first, second, test = first[useful], second[useful], test[useful]
    fold, record = np.nonzero(test)
    # Each record's margins, by the other part that was left out with its own.
    margins = np.full((len(labels), parts.max() + 1, members.shape[1]), np.nan)
    other_part = first[fold] + second[fold] - parts[record]
    margins[record, other_part] = margins_of(model(labels, Folds(~test, test)))
    areas = []
    for group, inside in enumerate(members.T):
        own, others = margins[inside, :, group], margins[~inside, :, group]
        areas.append(_share_ahead(own[:, parts[~inside]] - others[:, parts[inside]].T))
    return float(np.mean(areas))


def auc_within_folds(model: Model, labels: Ints, folds: Folds) -> float:
    """For fixed or drawn references, where one fold tests all other records."""
    fold, record = np.nonzero(folds.test)
    margins, areas = margins_of(model(labels, folds)), []
    for number in np.unique(fold):
        own, tested = margins[fold == number], labels[record[fold == number]]
        for group in np.unique(tested):
            leads = np.subtract.outer(own[tested == group, group], own[tested != group, group])
            areas += [_share_ahead(leads)] if leads.size else []
    return float(np.mean(areas)) if areas else float("nan")


def _share_ahead(leads: Floats) -> float:
    """A tie counts half."""
    return float(np.nanmean(np.sign(leads.round(9))) + 1) / 2
