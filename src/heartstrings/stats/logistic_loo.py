"""The decisions of logistic regression under leave-one-out, without a fit for every subject.

One fit to all records gives a parabola for each record's loss. A fold takes its subject's parabolas
off their sum and finds the lowest point, in a time that does not grow with the records. The loss's
third derivative never exceeds its second, which bounds how far the true scores can be from those
(Bach 2010). A fold whose decision could change within that bound is fitted in full.
"""

from typing import NamedTuple

import numpy as np

from heartstrings.core.arrays import Floats, Ints
from heartstrings.core.jit import inlined, kernel, summing_kernel
from heartstrings.stats.folds import LeftOut
from heartstrings.stats.logistic import (
    factorise,
    fit,
    fitted_groups,
    for_every_group,
    logistic_scores,
    solve,
)

_ROUNDING = 1e-7
"""Allows for ties, for rounding, and for the full fit's own tolerance."""


class _Design(NamedTuple):
    """The measures, standardised once on all records, which come in the order of the folds."""

    columns: Floats
    """By term: the intercept, the measures with 0 for a gap, and a mark of each measure's gaps."""
    weight_of: Ints
    """Which weight each term takes."""
    factors: Floats
    """By fold and term, what multiplies that weight: for a mark the fold's mean, and else 1."""
    ridges: Floats
    """By fold and weight. Standardising on the fold turns the ridge into its variance."""
    gram: Floats
    """Scaled so that no record's odds move further than the root of (change @ gram @ change)."""
    roots: Floats
    """Its lower Cholesky factor."""
    starts: Ints
    twins: Ints
    """Folds of one record with the same measures share a number, and are worked out once."""


def scores_without_refitting(measures: Floats, split: LeftOut) -> Floats:
    """`measures` has a column for each record. Winners and ties are those of `logistic_scores`."""
    folds, design = split.folds, _design(measures, split)
    labellings = split.labellings.take(folds.tested, axis=1)
    odds, errors = np.empty((2, len(fitted_groups(split.groups)), *labellings.shape))
    for place, group in enumerate(fitted_groups(split.groups)):
        _expand(design, labellings, group, odds[place], errors[place])
    scores, errors = for_every_group(odds), errors + _ROUNDING
    could_win = scores + errors >= (scores - errors).max(axis=0)
    rows, records = np.nonzero(could_win.sum(axis=0) != 1)
    if len(rows):
        unsure = np.unique(rows * folds.count + folds.subjects[folds.tested[records]])
        _refit(measures, split, design, unsure, scores)
    return scores.reshape(split.groups, -1).T


def _refit(measures: Floats, split: LeftOut, design: _Design, unsure: Ints, scores: Floats) -> None:
    """Overwrite the scores of these folds, which are counted through all labellings."""
    rows, numbers = np.divmod(unsure, split.folds.count)
    starts, sizes = design.starts[numbers], np.diff(design.starts)[numbers]
    labels = split.labellings[rows, split.folds.tested[starts]]
    kinds = (rows * split.folds.count + design.twins[numbers]) * split.groups + labels
    _, firsts, twins = np.unique(kinds, return_index=True, return_inverse=True)
    pieces = split.spelled_out(unsure[firsts])
    exact = np.concatenate([logistic_scores(measures[None], piece) for piece in pieces])
    fold = np.repeat(np.arange(len(unsure)), sizes)
    within = np.arange(len(fold)) - (sizes.cumsum() - sizes)[fold]
    sources = (sizes[firsts].cumsum() - sizes[firsts])[twins]
    scores[:, rows[fold], starts[fold] + within] = exact[sources[fold] + within].T


def _design(measures: Floats, split: LeftOut) -> _Design:
    starts, values = split.folds.starts, measures[:, split.folds.tested]
    values = np.where(np.isfinite(values), values, np.nan)
    values = values[np.fmax.reduce(values, axis=1) > np.fmin.reduce(values, axis=1)]
    is_known = ~np.isnan(values)
    spreads = np.nanstd(values, axis=1, keepdims=True)
    values = np.where(is_known, (values - np.nanmean(values, axis=1, keepdims=True)) / spreads, 0)
    counts, sums, squares = (
        own.sum(axis=1, keepdims=True) - np.add.reduceat(own, starts[:-1], axis=1)
        for own in (1.0 * is_known, values, values**2)
    )
    means = sums / np.maximum(counts, 1)
    variances = squares / np.maximum(counts, 1) - means**2
    # A measure that all but stops varying is left to the full fit, which may drop it.
    variances[(variances < 1e-4) | (variances * spreads**2 < 1e-18)] = np.nan
    gappy, count = np.flatnonzero(~is_known.all(axis=1)), split.folds.count
    columns = np.vstack([np.ones(starts[-1]), values, ~is_known[gappy]])
    gram = columns @ columns.T + np.eye(len(columns))
    gram *= (columns * np.linalg.solve(gram, columns)).sum(axis=0).max()
    first_records = np.ascontiguousarray(columns.T[starts[:-1]])
    kinds = first_records.view(f"V{8 * len(columns)}").ravel()
    is_single = np.diff(starts) == 1
    _, firsts, kind = np.unique(kinds[is_single], return_index=True, return_inverse=True)
    twins = np.arange(count)
    twins[is_single] = twins[is_single][firsts][kind]
    return _Design(
        np.ascontiguousarray(columns),
        np.append(np.arange(1 + len(values)), 1 + gappy),
        np.vstack([np.ones((1 + len(values), count)), means[gappy]]).T.copy(),
        np.vstack([np.zeros(count), variances]).T.copy(),
        gram,
        np.linalg.cholesky(gram),
        starts,
        twins,
    )


@kernel
def _expand(design: _Design, labellings: Ints, group: int, odds: Floats, errors: Floats) -> None:
    """Fill in each record's odds in its own fold, and the most by which they can be wrong."""
    columns, weight_of, factors, ridges, gram, _, starts, twins = design
    (terms, size), width = columns.shape, ridges.shape[1]
    weights, target, work = np.empty(width), np.empty(size), np.empty((3, size))
    # Each parabola is a lower half of second derivatives, with the slopes in a last column.
    sides, kept = np.empty((2, terms, terms + 1)), np.empty((terms, terms + 1))
    system, change, vector = np.empty((width, width + 1)), np.empty(terms), np.empty(width)
    done = np.empty((len(twins), 2), np.int64)
    for row in range(len(labellings)):
        inside = 0
        for record in range(size):
            target[record] = labellings[row, record] == group
            inside += labellings[row, record] == group
        weights[:], done[:] = 0, -1
        if 0 < inside < size:
            fit(columns, target, size, weights, work, system)
        _parabolas(columns, target, weights, work, sides)
        for fold in range(len(twins)):
            start, end = starts[fold], starts[fold + 1]
            twin = done[twins[fold], int(target[start])]
            if twin >= 0:
                odds[row, start], errors[row, start] = odds[row, twin], errors[row, twin]
                continue
            done[twins[fold], int(target[start])] = start
            count, members = size - (end - start), float(inside)
            for record in range(start, end):
                members -= target[record]
            shares = count / (2 * (count - members)), count / (2 * members)
            for a in range(terms):
                kept[a, terms] = shares[0] * sides[0, a, terms] + shares[1] * sides[1, a, terms]
                for b in range(a + 1):
                    kept[a, b] = shares[0] * sides[0, a, b] + shares[1] * sides[1, a, b]
            for record in range(start, end):
                share = shares[1] if target[record] else shares[0]
                for a in range(terms):
                    kept[a, terms] -= share * work[1, record] * columns[a, record]
                    bend = share * work[2, record] * columns[a, record]
                    for b in range(a + 1):
                        kept[a, b] -= bend * columns[b, record]
            _lowest_point(kept, weight_of, factors, ridges, fold, weights, system, change)

            # The slope that is left there, and what it takes to undo that on any record's odds.
            furthest = np.sqrt(_quadratic(gram, change))
            slope = np.sqrt(_quadratic(kept, change)) * furthest / 2
            slope /= max(1 - furthest, 0.0) ** 2  # at least exp(2 furthest)
            room = 1 - slope * _widest_reach(design, fold, system, vector)
            for record in range(start, end):
                odds[row, record] = work[0, record]
                for a in range(width):
                    vector[a] = 0
                for a in range(terms):
                    odds[row, record] += change[a] * columns[a, record]
                    vector[weight_of[a]] += factors[fold, a] * columns[a, record]
                errors[row, record] = np.sqrt(_inverse_quadratic(system, vector)) * slope / room
                if not (0 < members < count and room > 0.1 and errors[row, record] < np.inf):
                    odds[row, record], errors[row, record] = 0, np.inf


@summing_kernel
def _parabolas(
    columns: Floats, target: Floats, weights: Floats, work: Floats, sides: Floats
) -> None:
    """Each record's odds, slope and bend go to `work`, and their sums on either side to `sides`."""
    terms, size = columns.shape
    for record in range(size):
        odds = 0.0
        for a in range(len(weights)):
            odds += weights[a] * columns[a, record]
        chance = 1 / (1 + np.exp(-odds))
        work[0, record], work[1, record] = odds, target[record] - chance
        work[2, record] = chance * (1 - chance)
    for a in range(terms):
        for b in range(a + 2):
            is_slope, other = b > a, min(b, a)
            outside = inside = 0.0
            for record in range(size):
                factor = work[1, record] if is_slope else work[2, record] * columns[other, record]
                inside += factor * columns[a, record] * target[record]
                outside += factor * columns[a, record] * (1 - target[record])
            place = terms if is_slope else b
            sides[0, a, place], sides[1, a, place] = outside, inside


@inlined
def _lowest_point(
    kept: Floats,
    weight_of: Ints,
    factors: Floats,
    ridges: Floats,
    fold: int,
    weights: Floats,
    system: Floats,
    change: Floats,
) -> None:
    """Leave each term's change from the whole fit in `change`, and the bends in `system`."""
    terms, width = len(change), len(weights)
    for a in range(width):
        for b in range(a + 1):
            system[a, b] = kept[a, b]
        system[a, a] += ridges[fold, a]
        system[a, width] = -ridges[fold, a] * weights[a]
        change[a] = 0
    for mark in range(width, terms):
        change[mark] = factors[fold, mark] * weights[weight_of[mark]]
        for b in range(mark + 1):
            one, other = weight_of[mark], weight_of[b]
            bend = factors[fold, mark] * factors[fold, b] * kept[mark, b]
            system[max(one, other), min(one, other)] += bend * (1 + (one == other and b != mark))
    for a in range(terms):
        slope = kept[a, terms]
        for mark in range(width, terms):
            slope -= kept[max(a, mark), min(a, mark)] * change[mark]
        system[weight_of[a], width] += factors[fold, a] * slope
    factorise(system)
    solve(system)
    for a in range(terms):
        change[a] += factors[fold, a] * system[weight_of[a], width]


@inlined
def _widest_reach(design: _Design, fold: int, system: Floats, vector: Floats) -> float:
    """No record's odds move further than this when the weights move by 1, as the bends measure."""
    total = 0.0
    for root in range(len(design.roots)):
        for a in range(len(vector)):
            vector[a] = 0
        for a in range(root, len(design.roots)):
            vector[design.weight_of[a]] += design.factors[fold, a] * design.roots[a, root]
        total += _inverse_quadratic(system, vector)
    return float(np.sqrt(total))


@inlined
def _quadratic(lower_half: Floats, vector: Floats) -> float:
    total = 0.0
    for a in range(len(vector)):
        beside = 0.0
        for b in range(a):
            beside += lower_half[a, b] * vector[b]
        total += vector[a] * (2 * beside + lower_half[a, a] * vector[a])
    return abs(total)


@inlined
def _inverse_quadratic(system: Floats, vector: Floats) -> float:
    """With the inverse of a factorised system. It uses up `vector`."""
    total = 0.0
    for a in range(len(vector)):
        value = vector[a]
        for b in range(a):
            value -= system[a, b] * vector[b]
        vector[a] = value
        total += value**2 * system[a, a]
    return total
