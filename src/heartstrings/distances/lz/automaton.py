"""One suffix automaton (Blumer et al. 1985) for up to 64 strings, each of which has a lane.

Reading a text through it gives, after every symbol, the longest ending of the text that occurs in
any of the strings. The state's rows then give the same for each string apart, as one vector.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from heartstrings.core.arrays import Array, Ints, Symbols
from heartstrings.core.jit import inlined, lean_kernel
from heartstrings.distances.intrinsics import (
    AHEAD,
    BYTE_LANES,
    aligned,
    leading_zeros,
    load,
    prefetch,
    signed,
    spread,
    store,
    where_set,
)

CAP = 254
"""Lengths are cut off here, to fit a byte."""


class Automaton(NamedTuple):
    """A state stands for some strings, each an ending of the longest. State 0 is the empty one."""

    moves: Array
    """By state and letter: 256 * the next state + the most that can then have matched. Two more
    columns hold where the state's row starts in `inside`, plus one of its lanes, and in `endings`.
    """
    inside: Array
    """By lane: the longest ending of a state's strings that occurs in the lane's. The lane that
    `moves` names has all of them, whatever the row says."""
    endings: Array
    """The same, but for endings that also end the lane's string."""


class _States(NamedTuple):
    moves: Array
    links: Array
    """The state of the longest ending that is not the state's own."""
    lengths: Array
    occurs: Array
    """The lanes in whose strings the state's occur, as bits."""
    ends: Array
    """The lanes whose strings they end."""
    lasts: Ints
    """The state of each lane's whole string."""


def build_automaton(strings: Sequence[Symbols], letters: int) -> Automaton:
    """The strings hold letters from 0 on, and have under 2**16 of them each."""
    bounds = np.cumsum([0, *map(len, strings)])
    most = 2 * bounds[-1] + 1
    states = _States(
        np.zeros((most, letters + 2), np.int32),
        np.empty(most, np.int32),
        np.zeros(most, np.uint16),
        np.zeros(most, np.uint64),
        np.zeros(most, np.uint64),
        np.empty(len(strings), np.int64),
    )
    count = _add_strings(np.concatenate(strings), bounds, states)
    shortest_first = np.argsort(states.lengths[:count], kind="stable")
    rows = count, int(np.count_nonzero(states.ends[:count])) + 1
    automaton = Automaton(states.moves, *(aligned(n * BYTE_LANES, np.uint8) for n in rows))
    _complete(states, shortest_first, automaton)
    return automaton


@lean_kernel
def _add_strings(symbols: Symbols, bounds: Ints, states: _States) -> int:
    """Returns the number of states. So far a move is a bare state, or 0 for none."""
    moves, links, lengths, occurs, ends, lasts = states
    links[0], count = -1, signed(1)
    for lane in range(len(bounds) - 1):
        last, bit = signed(0), np.uint64(1) << np.uint64(lane)
        for letter in symbols[bounds[lane] : bounds[lane + 1]]:
            state, new = last, signed(0)
            if not moves[last, letter]:
                new, count = count, count + 1
                lengths[new] = lengths[last] + 1
                while state >= 0 and not moves[state, letter]:
                    moves[state, letter], state = new, links[state]
            target = signed(moves[state, letter] if state >= 0 else 0)
            if state >= 0 and lengths[target] != lengths[state] + 1:
                target, count = _split(states, state, letter, count), count + 1
            if new:
                links[new] = target
            last = new if new else target
            occurs[last] |= bit
        lasts[lane] = last
    for lane in range(len(bounds) - 1):
        state = lasts[lane]
        while state > 0:
            ends[state] |= np.uint64(1) << np.uint64(lane)
            state = links[state]
    return count


@inlined
def _split(states: _States, state: int, letter: int, clone: int) -> int:
    """Give a state of their own to the shorter strings of the one that this move leads to."""
    moves, links, lengths = states.moves, states.links, states.lengths
    target = moves[state, letter]
    for column in range(moves.shape[1]):
        moves[clone, column] = moves[target, column]
    lengths[clone], links[clone], links[target] = lengths[state] + 1, links[target], clone
    while state >= 0 and moves[state, letter] == target:
        moves[state, letter], state = clone, links[state]
    return clone


@lean_kernel
def _complete(states: _States, shortest_first: Ints, automaton: Automaton) -> None:
    """What a state lacks, be it a move or a lane, it takes from its link."""
    moves, links, lengths, occurs, ends, _ = states
    _, inside, endings = automaton
    letters, last = moves.shape[1] - 2, len(shortest_first) - 1
    for item in range(last, 0, -1):
        state = np.uint64(shortest_first[item])
        occurs[np.uint64(links[state])] |= occurs[state]
    for letter in range(letters):
        moves[0, letter] = moves[0, letter] << 8 | (moves[0, letter] > 0)
    inside_rows = ending_rows = 1
    for item in range(1, last + 1):
        coming = np.uint64(shortest_first[min(item + AHEAD, last)])
        prefetch(moves, coming * moves.shape[1])
        prefetch(moves, links[coming] * moves.shape[1])
        prefetch(occurs, coming)
        state = np.uint64(shortest_first[item])
        link, length, lanes = np.uint64(links[state]), signed(lengths[state]), occurs[state]
        for letter in range(letters):
            own, inherited = signed(moves[state, letter]), signed(moves[link, letter])
            moves[state, letter] = own << 8 | min(length + 1, CAP) if own else inherited
        whole, row = spread(np.uint8(min(length, CAP))), moves[link, letters] & -BYTE_LANES
        # Half the states have one lane only. They borrow a row, so that the rows fit the cache.
        if lanes & lanes - np.uint64(1):
            store(inside, inside_rows * BYTE_LANES, where_set(lanes, whole, load(inside, row)))
            row, inside_rows = inside_rows * BYTE_LANES, inside_rows + 1
        moves[state, letters] = row + 63 - leading_zeros(lanes)
        row = moves[link, letters + 1]
        if ends[state]:
            store(
                endings, ending_rows * BYTE_LANES, where_set(ends[state], whole, load(endings, row))
            )
            row, ending_rows = ending_rows * BYTE_LANES, ending_rows + 1
        moves[state, letters + 1] = row
