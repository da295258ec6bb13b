"""How well a model did, and how a rival did against the distance."""

from typing import NamedTuple

from heartstrings.arrays import Ints
from heartstrings.classify.intervals import Estimate, error_correlation, paired_difference
from heartstrings.classify.votes import Votes

_ABOUT_AS_WELL = 0.1


class Performance(NamedTuple):
    votes: Votes
    accuracy: Estimate
    auc: float
    p_value: float
    beats_shuffles: bool
    """At the 5 % level. It is known also where no p-value was asked for."""

    def columns(self) -> dict[str, float]:
        return {
            "tested": len(self.votes.labels),
            "correct": self.votes.confusion.trace(),
            "balanced_accuracy": self.accuracy.value,
            "low": self.accuracy.low,
            "high": self.accuracy.high,
            "auc": self.auc,
            "p_value": self.p_value,
            "ties": self.votes.ties,
        }


def against_distance(rival: Performance, ours: Performance, subjects: Ints) -> dict[str, object]:
    """A rival that is no better than chance neither wins nor keeps up, however we did."""
    correlation = error_correlation(ours.votes, rival.votes, subjects)
    lead = paired_difference(ours.accuracy, rival.accuracy, correlation)
    wins = lead.high < 0 and rival.accuracy.low > rival.votes.chance
    return {
        "baseline_wins": "yes" if wins else "no",
        "distance_lead": lead.value,
        "lead_low": lead.low,
        "lead_high": lead.high,
        "about_as_well": "yes" if keeps_up(rival, ours.accuracy.value) else "no",
    }


def keeps_up(rival: Performance, accuracy: float) -> bool:
    return rival.beats_shuffles and accuracy - rival.accuracy.value <= _ABOUT_AS_WELL + 1e-9
