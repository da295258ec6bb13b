"""One suffix automaton (Blumer et al. 1985) for up to 64 strings, each of which has a SIMD lane.

Reading a text through it gives, after every symbol, the longest suffix of the text that occurs in
any of the strings. The state's rows then give that length for each string, as one vector.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from heartstrings.core.arrays import Array, Ints, Symbols
from heartstrings.core.intrinsics import (
    AHEAD,
    BYTE_LANES,
    aligned,
    broadcast,
    leading_zeros,
    load,
    prefetch,
    signed,
    store,
    where_set,
)
from heartstrings.core.jit import inlined, lean_kernel

CAP = 254
"""The cap on lengths, so that they fit a byte."""


class Automaton(NamedTuple):
    """The finished automaton. A state stands for a string and some of its suffixes; 0 is empty."""

    edges: Array
    """The transitions, by state and letter: 256 * the next state + the longest possible match.
    Two more columns give where the state's row starts: in `inside` (plus the number of one of its
    lanes), and in `at_end`."""
    inside: Array
    """The length of the longest suffix of a state's strings that occurs in each lane's string.
    The lane that `edges` names has them in full, whatever the row says."""
    at_end: Array
    """The length of the longest suffix of a state's strings that ends each lane's string."""


class _States(NamedTuple):
    """The arrays of an automaton under construction, by state."""

    edges: Array
    links: Array
    """The suffix link: the state of the longest suffix that belongs to another state."""
    lengths: Array
    occurs: Array
    """A bit for each lane whose string contains the state's strings."""
    ends: Array
    """A bit for each lane whose string ends with the state's strings."""
    lasts: Ints
    """The state of each lane's whole string."""


def build_automaton(strings: Sequence[Symbols], letters: int) -> Automaton:
    """Build the automaton of strings of under 2**16 symbols, with letters numbered from 0."""
    bounds = np.cumsum([0, *map(len, strings)])
    max_states = 2 * bounds[-1] + 1
    states = _States(
        np.zeros((max_states, letters + 2), np.int32),
        np.empty(max_states, np.int32),
        np.zeros(max_states, np.uint16),
        np.zeros(max_states, np.uint64),
        np.zeros(max_states, np.uint64),
        np.empty(len(strings), np.int64),
    )
    count = _add_strings(np.concatenate(strings), bounds, states)
    shortest_first = np.argsort(states.lengths[:count], kind="stable")
    rows = count, int(np.count_nonzero(states.ends[:count])) + 1
    automaton = Automaton(states.edges, *(aligned(n * BYTE_LANES, np.uint8) for n in rows))
    _complete(states, shortest_first, automaton)
    return automaton


@lean_kernel
def _add_strings(symbols: Symbols, bounds: Ints, states: _States) -> int:
    """Add the strings symbol by symbol, and return the number of states.

    Until `_complete` has run, an edge is a bare state, or 0 for none.
    """
    edges, links, lengths, occurs, ends, lasts = states
    links[0], count = -1, signed(1)
    for lane in range(len(bounds) - 1):
        last, bit = signed(0), np.uint64(1) << np.uint64(lane)
        for letter in symbols[bounds[lane] : bounds[lane + 1]]:
            state, new = last, signed(0)
            if not edges[last, letter]:
                new, count = count, count + 1
                lengths[new] = lengths[last] + 1
                while state >= 0 and not edges[state, letter]:
                    edges[state, letter], state = new, links[state]
            target = signed(edges[state, letter] if state >= 0 else 0)
            if state >= 0 and lengths[target] != lengths[state] + 1:
                target, count = _clone(states, state, letter, count), count + 1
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
def _clone(states: _States, state: int, letter: int, clone: int) -> int:
    """Split the target of an edge, moving its shorter strings to the new state `clone`."""
    edges, links, lengths = states.edges, states.links, states.lengths
    target = edges[state, letter]
    for column in range(edges.shape[1]):
        edges[clone, column] = edges[target, column]
    lengths[clone], links[clone], links[target] = lengths[state] + 1, links[target], clone
    while state >= 0 and edges[state, letter] == target:
        edges[state, letter], state = clone, links[state]
    return clone


@lean_kernel
def _complete(states: _States, shortest_first: Ints, automaton: Automaton) -> None:
    """Fill in each state's missing edges and lanes from its suffix link, and write its rows."""
    edges, links, lengths, occurs, ends, _ = states
    _, inside, at_end = automaton
    letters, last = edges.shape[1] - 2, len(shortest_first) - 1
    for item in range(last, 0, -1):
        state = np.uint64(shortest_first[item])
        occurs[np.uint64(links[state])] |= occurs[state]
    for letter in range(letters):
        edges[0, letter] = edges[0, letter] << 8 | (edges[0, letter] > 0)
    inside_rows = end_rows = 1
    for item in range(1, last + 1):
        upcoming = np.uint64(shortest_first[min(item + AHEAD, last)])
        prefetch(edges, upcoming * edges.shape[1])
        prefetch(edges, links[upcoming] * edges.shape[1])
        prefetch(occurs, upcoming)
        state = np.uint64(shortest_first[item])
        link, length, lanes = np.uint64(links[state]), signed(lengths[state]), occurs[state]
        for letter in range(letters):
            target, inherited = signed(edges[state, letter]), signed(edges[link, letter])
            edges[state, letter] = target << 8 | min(length + 1, CAP) if target else inherited
        whole, row = broadcast(np.uint8(min(length, CAP))), edges[link, letters] & -BYTE_LANES
        # Half the states have one lane only. They share their link's row, to fit the CPU cache.
        if lanes & lanes - np.uint64(1):
            store(inside, inside_rows * BYTE_LANES, where_set(lanes, whole, load(inside, row)))
            row, inside_rows = inside_rows * BYTE_LANES, inside_rows + 1
        edges[state, letters] = row + 63 - leading_zeros(lanes)
        row = edges[link, letters + 1]
        if ends[state]:
            store(at_end, end_rows * BYTE_LANES, where_set(ends[state], whole, load(at_end, row)))
            row, end_rows = end_rows * BYTE_LANES, end_rows + 1
        edges[state, letters + 1] = row
