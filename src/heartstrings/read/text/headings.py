"""What the heading of a column says about it."""

import re
from typing import NamedTuple

from heartstrings.read.text.decoding import folded

_INTERVAL = re.compile(r"\b(r ?r[is]?|ibis?|nni?|duration)(ms|s|\d+)?\b|interval|^ms$")
_TIME = re.compile(r"time|zeit|temps|tiempo|stamp|since|elapsed|offset|peak|^(t|date)\b")
_HEART_RATE = re.compile(r"\b(hr|bpm|heart ?rate(?! var)|puls[eo]?|herzfrequenz)\b")
_WAVEFORM = re.compile(r"\b(e[ck]g\d*|ppg|bvp|pleth|mv|[uμ]v|voltage|amplitude|lead|mlii)\b")
_SUBJECT = re.compile(r"(subject|participant|patient|animal|record(ing)?|file)( ?(id|name))?|id")
_TRAIT = re.compile(r"age( years| group)?|sex|gender")
_STATISTIC = re.compile(
    r"\b(mean|avg|average|median|min(?!$)|max|sd|std)( ?(rri?|nni?|ibi))?\b"
    r"|\b(avnn|sda?nn|sdrr|rmssd|pnn\d+|[lh]f|sd[12]|sampen)\b"
)
_LABEL = re.compile(r"type|label|symbol|annot|beat|class|code|event")
_EVENT = re.compile(r"event|trial|stimul|description")
_UNITS = {
    "1/1024 s": re.compile(r"\b(1 )?1024( ?(s|secs?|seconds?))?\b"),
    "ms": re.compile(r"\b((rr|ibi|nn)?ms|msec|millis\w*)\b"),
    "µs": re.compile(r"\b([uμ]s(ec)?|micros\w*)\b"),
    "ns": re.compile(r"\b(ns(ec)?|nanos\w*)\b"),
    "s": re.compile(r"\b(s$|secs?\b|seconds\b|second$)"),
    "min": re.compile(r"\b(min|minutes)$"),
    "samples": re.compile(r"\bsamples\b|^sample( (no|number|index))?$"),
}


class Heading(NamedTuple):
    text: str
    """As it is written."""
    words: str
    """In lower case, without punctuation."""

    @classmethod
    def of(cls, text: str) -> "Heading":
        spaced = re.sub(r"(?<=[a-z])(?=([MNU]s|Sec(onds)?|Millis\w*)$)", " ", text[:200])  # timeMs
        return cls(text, re.sub(r"[\W_]+", " ", folded(spaced)).strip())

    @property
    def names_intervals(self) -> bool:
        return _INTERVAL.search(self.words) is not None

    @property
    def names_time(self) -> bool:
        return _TIME.search(self.words) is not None

    @property
    def names_heart_rate(self) -> bool:
        return _HEART_RATE.search(self.words) is not None

    @property
    def names_waveform(self) -> bool:
        # A longer text is a title, such as "ECG lab, second visit".
        return len(self.words.split()) <= 3 and _WAVEFORM.search(self.words) is not None

    @property
    def names_subject(self) -> bool:
        return _SUBJECT.fullmatch(self.words) is not None

    @property
    def names_elapsed(self) -> bool:
        return re.search("elapsed|since|offset|duration", self.words) is not None

    @property
    def names_trait(self) -> bool:
        return _TRAIT.fullmatch(self.words) is not None

    @property
    def names_statistic(self) -> bool:
        return len(self.words.split()) <= 5 and _STATISTIC.search(self.words) is not None

    @property
    def names_label(self) -> bool:
        return _LABEL.search(self.words) is not None

    @property
    def names_event(self) -> bool:
        return _EVENT.search(self.words) is not None

    @property
    def names_beats(self) -> bool:
        """Beyond doubt, unlike "duration" or "interval"."""
        return re.search(r"\b(r ?r[is]?|ibi|nn)|beat|peak|qrs", self.words) is not None

    @property
    def is_unit(self) -> bool:
        return any(unit.fullmatch(self.words) for unit in _UNITS.values())

    @property
    def is_known(self) -> bool:
        named = (self.names_intervals, self.names_time, self.names_heart_rate, self.names_waveform)
        return any(named) and not self.is_unit

    @property
    def unit(self) -> str | None:
        unit = next((unit for unit, words in _UNITS.items() if words.search(self.words)), None)
        # A title may well say "rest, 5 min" or "first 60 s".
        return None if unit in ("s", "min") and re.search(r"\d (s|min)", self.words) else unit
