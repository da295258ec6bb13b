"""The area under the ROC curve: the chance that a group's member outscores an outsider.

Two records are compared only where one set of references scored both. Pooling the scores of all
folds would count against every record that its own group had lost a reference.
"""

import numpy as np

from heartstrings.arrays import Bools, Floats, Ints
from heartstrings.classify.folds import Folds
from heartstrings.classify.models import Model
from heartstrings.classify.votes import margins_of

_MOST_PARTS = 40
_TIE = 5e-10


def auc_leaving_pairs_out(model: Model, labels: Ints, subjects: Ints) -> float:
    """Every two subjects are left out together (Airola et al. 2011).

    Past 40 subjects they are dealt into 40 parts, and every two parts are left out.
    """
    parts = np.unique(subjects, return_inverse=True)[1] % _MOST_PARTS
    count, groups = parts.max() + 1, labels.max() + 1
    first, second = np.triu_indices(count)
    sizes = np.bincount(parts * groups + labels, minlength=count * groups).reshape(count, groups)
    hidden = sizes[first] + sizes[second] * (first != second)[:, None]
    useful = ((hidden > 0).sum(axis=1) > 1) & (hidden < sizes.sum(axis=0)).all(axis=1)
    if not useful.any():
        return float("nan")
    first, second = first[useful], second[useful]
    test = (parts == first[:, None]) | (parts == second[:, None])
    folds = Folds(~test, test)
    own = parts[folds.tested]
    other = np.repeat(first + second, test.sum(axis=1)) - own
    areas = []
    for group, margins in enumerate(margins_of(model(labels, folds)).T):
        # A member meets the outsiders of the other part that was left out with its own.
        is_member = labels[folds.tested] == group
        meetings = np.where(is_member, own * count + other, other * count + own)
        leads, pairs = _leads(margins, is_member, meetings)
        areas.append((leads.sum() / pairs.sum() + 1) / 2 if pairs.any() else np.nan)
    return float(np.mean(areas))


def auc_within_folds(model: Model, labels: Ints, folds: Folds) -> float:
    """For fixed or drawn references, where one fold tests all other records."""
    fold, areas = np.repeat(np.arange(len(folds.test)), folds.test.sum(axis=1)), list[float]()
    for group, margins in enumerate(margins_of(model(labels, folds)).T):
        leads, pairs = _leads(margins, labels[folds.tested] == group, fold)
        areas += list((leads[pairs > 0] / pairs[pairs > 0] + 1) / 2)
    return float(np.mean(areas)) if areas else float("nan")


def _leads(margins: Floats, is_member: Bools, meetings: Ints) -> tuple[Floats, Ints]:
    """For each meeting: how much oftener a member is ahead of an outsider than behind, and the
    number of such pairs."""
    # Complex numbers sort by their real part first, so one sorted list serves every meeting.
    ours, theirs = (np.sort(meetings[own] + 1j * margins[own]) for own in (is_member, ~is_member))
    count, meeting = meetings.max() + 1, ours.real.astype(np.int64)
    outsiders = np.bincount(meetings[~is_member], minlength=count)
    ends = outsiders.cumsum()
    ahead = np.searchsorted(theirs, ours - 1j * _TIE) - (ends - outsiders)[meeting]
    behind = ends[meeting] - np.searchsorted(theirs, ours + 1j * _TIE, side="right")
    leads = np.asarray(np.bincount(meeting, ahead - behind, count), np.float64)
    return leads, np.bincount(meeting, minlength=count) * outsiders
