"""The frequencies of short patterns, or words, in the members' strings, and what they mean."""

import itertools
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from heartstrings.analyses.cohort import Cohort
from heartstrings.analyses.method import EncodingExperiment
from heartstrings.core.arrays import Array, Floats, Ints
from heartstrings.core.progress import counted
from heartstrings.core.records import PlainString, Recording
from heartstrings.preprocess.codings import CODINGS, Letter, parse_coding

_MAX_POSSIBLE_WORDS = 125
"""A word is as long as this allows: 6 letters of `sign`, and 3 of `relative5` or of DNA."""
_LENGTHS = {"protein": 2, "text": 3, "bytes": 2}
_MAX_WORDS, _MAX_SAMPLED = 500, 200
_CODE_POINTS = 0x110000


@dataclass(frozen=True, eq=False)
class Patterns:
    """The words of a cohort's strings. A word is a number, with a digit for each letter."""

    cohort: Cohort[EncodingExperiment]

    @cached_property
    def _coding(self) -> tuple[Sequence[Letter], int] | None:
        """The letters and the intervals behind each, or None if the letters are characters."""
        family, number = parse_coding(self.cohort.experiment.coding)
        span = CODINGS[family].span
        if self.cohort.members[0].record.is_sequence or span is None:
            return None
        return CODINGS[family].letters(number), span(number)

    @cached_property
    def _base(self) -> int:
        return len(self._coding[0]) if self._coding else _CODE_POINTS

    @cached_property
    def length(self) -> int:
        """The number of letters in a word."""
        member = self.cohort.members[0]
        letters = self.cohort.experiment.encoder(member).letters(member.record.data_type)
        fitting = max(size for size in range(8) if letters**size <= _MAX_POSSIBLE_WORDS)
        return _LENGTHS.get(member.record.data_type, max(fitting, 1))

    def _words_of(self, index: int) -> tuple[Ints, Recording | None]:
        """Return the words of a member's string, of which none spans a removed or missing beat."""
        record = self.cohort.segmented(member := self.cohort.members[index])
        string: Array
        if isinstance(record, PlainString):  # a text's string has bytes, and not characters
            string = record.letters
        else:
            string = self.cohort.experiment.encoder(member).replace(series=None).encode(record)
        words = np.zeros(max(len(string) - self.length + 1, 0), np.int64)
        for offset in range(self.length):
            words = words * self._base + string[offset : offset + len(words)]
        if not self._coding or not isinstance(record, Recording):
            return words, None
        span = self._coding[1]
        run = np.cumsum(~record.follows)[np.flatnonzero(record.starts_run(span))]
        return words[run[: len(words)] == run[self.length - 1 :]], record

    @cached_property
    def _sample(self) -> dict[int, tuple[Ints, Ints]]:
        """The distinct words and their counts, of evenly spaced members by their indices."""
        count = len(self.cohort.members)
        return {index: self._counts(index) for index in range(0, count, -(-count // _MAX_SAMPLED))}

    def _counts(self, index: int) -> tuple[Ints, Ints]:
        return np.unique(self._words_of(index)[0], return_counts=True)

    @cached_property
    def words(self) -> Ints:
        """The commonest words, in ascending order. They are chosen without regard to the groups."""
        pooled = Counter[int]()
        for words, counts in self._sample.values():
            common = np.argsort(-counts, kind="stable")[: 4 * _MAX_WORDS]
            # Whole numbers add up to the same in any order of the members.
            shares = 10**9 * counts[common] // max(counts.sum(), 1)
            pooled.update(dict(zip(words[common].tolist(), shares.tolist(), strict=True)))
        ranked = sorted(pooled, key=lambda word: (-pooled[word], word))
        return np.sort(np.array(ranked[:_MAX_WORDS], np.int64))

    @cached_property
    def frequencies(self) -> Floats:
        """Each of `words` as a proportion of all words in a string, with a row for each member."""
        table = np.zeros((len(self.cohort.members), len(self.words)))
        for index, row in enumerate(counted(list(table), "Counting patterns")):
            words, counts = self._sample.get(index) or self._counts(index)
            _, columns, found = np.intersect1d(self.words, words, True, return_indices=True)
            row[columns] = counts[found]
            row /= counts.sum() or np.nan
        return table

    def _digits(self, word: int) -> list[int]:
        return [word // self._base**place % self._base for place in reversed(range(self.length))]

    def spelling(self, word: int) -> str:
        """Write a word in its letters. Bytes are hexadecimal, and white space is made visible."""
        digits = self._digits(word)
        if self._coding:
            return "".join(self._coding[0][digit].symbol for digit in digits)
        if self.cohort.members[0].record.content == "bytes":
            return "0x" + bytes(digits).hex()
        return repr("".join(map(chr, digits)))[1:-1].replace(" ", "␣")

    def description(self, word: int) -> str:
        """Say in words what the heart does during a pattern. A sequence's word has no such text."""
        if not self._coding:
            return ""
        return described([self._coding[0][digit] for digit in self._digits(word)])

    def example(self, word: int) -> Floats:
        """Return the intervals, in ms, of a typical occurrence of a word.

        It has the median range in the recording at the upper quartile of the word's frequency. The
        recording with the most may be noise.
        """
        frequencies = self.frequencies[:, np.searchsorted(self.words, word)]
        holders = np.flatnonzero(frequencies > 0)
        ranked = holders[np.argsort(frequencies[holders], kind="stable")]
        words, recording = self._words_of(ranked[3 * len(ranked) // 4])
        if not self._coding or recording is None:
            return np.empty(0)
        runs = np.column_stack(recording.runs(self._coding[1] + self.length - 1))[words == word]
        typical = np.argsort(np.ptp(runs, axis=1), kind="stable")[len(runs) // 2]
        return np.asarray(runs[typical] * 1000 / recording.rate)


def described(letters: Sequence[Letter]) -> str:
    """Put a run of letters into words.

    >>> up, down = Letter("u", "slowing", "slight"), Letter("D", "quickening", "marked")
    >>> described([up, up, up]), described([down, up, up])
    ('sustained slight slowing', 'marked quickening, then slight slowing for 2 beats')
    """
    runs = [list(run) for _, run in itertools.groupby(letters, lambda letter: letter.meaning)]
    phrases = []
    for run in runs:
        degrees = [degree for degree, _ in itertools.groupby(letter.degree for letter in run)]
        degree = " to ".join(degrees) if len(degrees) < 3 else ""
        phrases.append(f"{degree} {run[0].meaning}".strip())
    if len(runs) == 1:
        return f"sustained {phrases[0]}" if len(letters) > 1 else phrases[0]
    if len(runs) == len(letters) > 2 and len(set(phrases)) == 2:
        return f"alternating {phrases[0]} and {phrases[1]}"
    lengths = (f" for {len(run)} beats" if len(run) > 1 else "" for run in runs)
    return ", then ".join(phrase + length for phrase, length in zip(phrases, lengths, strict=True))
