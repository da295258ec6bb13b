"""The part of the report on the five papers: findings, numbered tables and figures, scorecard.

Every number in a finding comes from the run. A finding is headed by its conclusion only if this
run, on real data, supports it.
"""

import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from heartstrings.analyses.compare.settings import Compare
from heartstrings.analyses.experiment import SIMULATED_LABEL
from heartstrings.io.tables import by_variant, read_table
from heartstrings.papers.uncertainty import Result, percentage
from heartstrings.papers.verdicts import (
    EXAMPLE,
    INCONCLUSIVE,
    MIN_SUBJECTS,
    NOT_REPRODUCED,
    NOT_RUN,
    ONE_SIDED_ALPHA,
    PARTLY,
    REPRODUCED,
    STAND_IN,
    inconclusive_counts,
    tally,
)
from heartstrings.report.html_tables import grid
from heartstrings.report.summary import FinishedExperiment
from heartstrings.report.views import OutputViews, View, anchor, showable_outputs
from heartstrings.report.wording import accuracy_text, interval_text, joined, signed_text, texts


def papers_view(
    tables: Mapping[str, Path],
    details: Sequence[View],
    ran: Mapping[str, FinishedExperiment],
    not_run: Mapping[str, str],
    views: OutputViews,
) -> View:
    """Return all that the page shows of the papers, except for the folded experiments.

    `details` holds what `score` stored for each row of the scorecard, in the same order.
    """
    claims = _read_claims(tables, details, ran)
    as_text = read_table(tables["table4_as_text.tsv"])
    return {
        "tally": tally(claims),
        "has_stand_ins": (claims["counted_as"] == STAND_IN).any(),
        "level": ONE_SIDED_ALPHA,
        "min_subjects": MIN_SUBJECTS,
        "findings": list(_finding_views(claims, ran, views)),
        "numbered": list(_numbered_views(claims, ran, not_run, views)),
        "as_text": grid(as_text.rename(columns=texts("papers")["headings"])),
        "as_text_label": as_text["data"].iloc[-1] if "data" in as_text else "",
        "scorecard": [
            texts("papers")["folders"][paper] | {"claims": rows.to_dict("records")}
            for paper, rows in claims.groupby("paper", sort=False)
        ],
    }


def _read_claims(
    tables: Mapping[str, Path], details: Sequence[View], ran: Mapping[str, FinishedExperiment]
) -> pd.DataFrame:
    """Read the scorecard, and add each row's details, anchor, link to evidence and checks."""
    claims = read_table(tables["scorecard.tsv"]).astype(object).fillna("")
    claims = claims.join(pd.DataFrame(details, index=claims.index))
    evidence = read_table(tables["evidence.tsv"])
    rows = claims.to_dict("records")
    return claims.assign(
        anchor=[f"claim-{number}" for number in range(1, len(claims) + 1)],
        evidence=[_evidence_anchor(row, ran) for row in rows],
        checks=[_checks_view(row, evidence) for row in rows],
    )


def _evidence_anchor(claim: View, ran: Mapping[str, FinishedExperiment]) -> str:
    """Return the anchor of the table or figure that a claim is about, or else of its experiment."""
    if claim["experiment"] not in ran:
        return ""
    finished = ran[claim["experiment"]]
    for output in showable_outputs(finished):
        if Path(output.published[0]).stem == claim["file_stem"]:
            return anchor(finished, output.role)
    return anchor(finished)


def _checks_view(claim: View, evidence: pd.DataFrame) -> View:
    rows = evidence[(evidence["paper"] == claim["paper"]) & (evidence["claim"] == claim["claim"])]
    shown = rows[["check", "ours", "control", "agrees", "beats_control"]]
    return (
        {"grid": grid(shown.rename(columns=texts("papers")["headings"]))} if len(rows) > 1 else {}
    )


def _numbered_views(
    claims: pd.DataFrame,
    ran: Mapping[str, FinishedExperiment],
    not_run: Mapping[str, str],
    views: OutputViews,
) -> Iterator[View]:
    """Yield those of Tables 1-6 and Figures 1-7 that the config has, each with its claims."""
    for number, entry in texts("papers")["numbered"].items():
        name = entry["experiment"]
        shown = views.take(ran[name], entry["role"]) if name in ran else []
        if not shown and name not in not_run:
            continue
        rows = claims[(claims["experiment"] == name) & (claims["number"] == number)]
        yield entry | {
            "number": number,
            "anchor": number.lower().replace(" ", "-"),
            "output": shown[0] if shown else None,
            "not_run": not_run.get(name, ""),
            "claims": rows.to_dict("records"),
        }


# The findings.

_MORE_ACCURATE, _LESS_ACCURATE = "distance more accurate", "distance less accurate"
_NO_DIFFERENCE = "no clear difference"


class _Finding(NamedTuple):
    is_supported: bool
    """Whether the run supports the conclusion that papers.yaml has for it."""
    sentences: list[str]
    claims: list[Any]
    """The rows of the scorecard that it rests on."""
    experiments: Sequence[str] = ()
    """The experiments that it reads, besides those of its claims."""
    table: pd.DataFrame | None = None


class _UnavailableError(Exception):
    """The run did not give what a finding needs."""


class _AgainstHrv(NamedTuple):
    """One variant of an experiment, with the distance's row of statistics and the HRV model's."""

    finished: FinishedExperiment
    settings: Compare
    distance: Any
    hrv: Any

    @property
    def cohort(self) -> str:
        groups = joined(f"{size} {group}" for group, size in self.finished.sizes.items())
        return f"{groups} subjects ({', '.join(self.settings.datasets)})"

    @property
    def difference(self) -> Result:
        """The distance's balanced accuracy less the HRV model's, in percentage points."""
        return _in_percent(self.hrv, "distance_lead", "lead_low", "lead_high")

    @property
    def outcome(self) -> str:
        if self.hrv["lead_low"] > 0:
            return _MORE_ACCURATE
        return _LESS_ACCURATE if self.hrv["lead_high"] < 0 else _NO_DIFFERENCE


def _in_percent(row: Any, value: str, low: str = "low", high: str = "high") -> Result:
    return Result(100 * row[value], 100 * row[low], 100 * row[high], row["tested"])


def _points(result: Result) -> str:
    return f"{signed_text(result.value, 1)} points ({interval_text(result.low, result.high, 1)})"


@dataclass(frozen=True)
class _Run:
    """The claims and tables that findings read. One that is lacking raises _UnavailableError."""

    claims: pd.DataFrame
    ran: Mapping[str, FinishedExperiment]

    def claim(self, key: str) -> Any:
        (row,) = self.claims[self.claims["key"] == key].to_dict("records")
        if row["verdict"] == NOT_RUN:
            raise _UnavailableError
        return row

    def table(self, experiment: str, role: str) -> pd.DataFrame:
        if experiment not in self.ran or role not in self.ran[experiment].tables:
            raise _UnavailableError
        return self.ran[experiment].tables[role]

    def accuracy(self, experiment: str) -> str:
        row = self.table(experiment, "statistics").iloc[0]
        value, low, high, _ = percentage(row["correct"], row["tested"])
        count = f"{row['correct']:.3g}/{row['tested']}"
        return f"{count} ({value:.0f} %; {interval_text(low, high, 0)})"

    def against_hrv(self, *experiments: str) -> list[_AgainstHrv]:
        """Compare each variant of those experiments that ran with the HRV model."""
        comparisons = []
        for finished in (self.ran[name] for name in experiments if name in self.ran):
            experiment = finished.experiment
            if not isinstance(experiment, Compare) or "statistics" not in finished.tables:
                continue
            for name, rows in by_variant(finished.tables["statistics"]).items():
                comparisons += [
                    _AgainstHrv(finished, experiment.variants()[name], rows.iloc[0], hrv)
                    for _, hrv in rows[rows["method"] == "HRV model"].iterrows()
                ]
        return comparisons


def _finding_views(
    claims: pd.DataFrame, ran: Mapping[str, FinishedExperiment], views: OutputViews
) -> Iterator[View]:
    """Yield the findings for which the run gave all that they need."""
    for key, entry in texts("papers")["findings"].items():
        try:
            finding = _FINDINGS[key](_Run(claims, ran))
        except _UnavailableError:
            continue
        finished = ran.get(entry["experiment"])
        names = [*finding.experiments, *(claim["experiment"] for claim in finding.claims)]
        labels = [ran[name].experiment.label for name in dict.fromkeys(names) if name in ran]
        is_simulated = SIMULATED_LABEL in labels
        yield {
            "key": key,
            "title": entry["conclusion" if finding.is_supported and not is_simulated else "topic"],
            "is_simulated": is_simulated,
            "text": " ".join(filter(None, finding.sentences)),
            "claims": finding.claims,
            "evidence": [
                (anchor(ran[name]), ran[name].experiment.title)
                for name in dict.fromkeys([entry["experiment"], *finding.experiments])
                if name in ran
            ],
            "table": None if finding.table is None else grid(finding.table),
            "see": entry["see"],
            "outputs": views.take(finished, entry["role"]) if finished else [],
        }


def _young_and_old(run: _Run) -> _Finding:
    claim = run.claim("table6_accuracy")
    others = [c for c in run.against_hrv("codings_age") if c.settings.coding == "sign"]
    sentences = [
        f"Degli Esposti et al. assigned {claim['published']} subjects to the correct age group.",
        f"Here, {run.accuracy('table6')} were correctly classified.",
        claim["note"],
        *(
            f"In {other.cohort}, analysed as in the comparison with standard HRV below, the "
            f"paper's coding gave a balanced accuracy of {accuracy_text(other.distance)}."
            for other in others
        ),
    ]
    names = [other.settings.name for other in others]
    return _Finding(claim["verdict"] == REPRODUCED, sentences, [claim], names)


def _distances(run: _Run) -> _Finding:
    claim = run.claim("table6_distances")
    row = run.table("table6", "agreement").iloc[0]
    side = "higher" if row["mean_difference"] < 0 else "lower"
    sentences = [
        f"Of the {row['cells']} pairwise distances printed in the paper's Table 6, "
        f"{row['equal_to_six_decimals'] or 'none'} matched ours to six decimal places.",
        f"They correlated with ours at r = {row['correlation']:.2f}, and were "
        f"{abs(row['mean_difference']):.4f} {side} on average.",
        "The scorecard's note on this claim examines the offset." if claim["note"] else "",
    ]
    is_supported = row["correlation"] > 0.9 and not row["equal_to_six_decimals"]
    return _Finding(is_supported, sentences, [claim])


def _heart_failure(run: _Run) -> _Finding:
    score = run.claim("table4_accuracy")
    distance = run.claim("table4_distance")
    sentences = [
        f"The authors classified {score['published']} patients and healthy subjects correctly.",
        f"With the method as described, {run.accuracy('table4')} were correctly classified here.",
        score["note"],
        distance["note"],
    ]
    return _Finding(distance["flags"]["matches_as_text"], sentences, [score, distance])


def _standard_measures(run: _Run) -> _Finding:
    of_codings = run.against_hrv("codings_age", "codings_heart_failure")
    comparisons = of_codings + run.against_hrv("beats")[:1]
    if not comparisons:
        raise _UnavailableError
    sentences = [
        "The distance was compared with a model of standard heart rate variability (HRV) measures "
        "on the same subjects. Differences are in balanced accuracy, distance minus HRV model."
    ]
    for cohort, in_cohort in itertools.groupby(of_codings or comparisons, lambda c: c.cohort):
        parts = (f"{_points(c.difference)} with the coding {c.settings.coding}" for c in in_cohort)
        sentences.append(f"In {cohort}, the difference was {joined(parts)}.")
    outcomes = {comparison.outcome for comparison in comparisons}
    if outcomes == {_NO_DIFFERENCE}:
        sentences.append(
            "There was no clear difference in any comparison, although this does not establish "
            "equivalence."
        )
    for outcome, word in ((_LESS_ACCURATE, "less"), (_MORE_ACCURATE, "more")):
        cases = (f"{c.settings.coding} in {c.cohort}" for c in comparisons if c.outcome == outcome)
        if outcome in outcomes:
            sentences.append(
                f"The distance was significantly {word} accurate with {joined(cases)}."
            )
    table = pd.DataFrame(
        {
            "Cohort": c.cohort,
            "Coding": c.settings.coding,
            "Metric, classifier, beats": (
                f"{c.settings.metric}, {c.settings.classifier}, {c.settings.beats}"
            ),
            "Distance, %": _in_percent(c.distance, "balanced_accuracy").text(1),
            "HRV model, %": _in_percent(c.hrv, "balanced_accuracy").text(1),
            "Difference, points": c.difference.text(1),
            "Outcome": c.outcome,
        }
        for c in comparisons
    )
    names = [comparison.settings.name for comparison in comparisons]
    return _Finding(_MORE_ACCURATE not in outcomes, sentences, [], names, table)


def _label_blind(run: _Run) -> _Finding:
    claim = run.claim("label_hidden")
    scores = run.table("stretches", "scores")
    scores = scores[scores["distance"].isin(["Manhattan", "Manhattan (root)"])]
    length = scores["length"].max()
    best = scores[scores["length"] == length].set_index("rule")["mean_pct"]
    if not {"nearest group", "label blind"} <= set(best.index):
        raise _UnavailableError
    sentences = [
        f"Vlachothanasi and Manis report an {claim['published']} for young and old subjects.",
        "However, their criterion is the same for both groups (a smaller mean distance to the old "
        "than to the young), so meeting it does not identify a subject's group.",
        f"With the Manhattan distance and {length:,} intervals, {best.iloc[0]:.0f} % of subjects "
        "met the criterion.",
        f"Balanced accuracy was {best['nearest group']:.0f} % for assignment to the nearest group, "
        f"and {best['label blind']:.0f} % for a label-blind classifier, which compares a subject's "
        "two mean distances with those typical of each group.",
    ]
    return _Finding(claim["verdict"] in (PARTLY, NOT_REPRODUCED), sentences, [claim])


def _other_papers(run: _Run) -> _Finding:
    claims = run.claims[run.claims["paper"].isin(["giuliani", "kyselova", "karamanos"])]
    claims = claims[(claims["counted_as"] != EXAMPLE) & (claims["verdict"] != NOT_RUN)]
    gap = run.claim("gap_ten_letters")
    inconclusive = (claims["verdict"] == INCONCLUSIVE).sum()
    kinds = f" ({inconclusive_counts(claims)})" if inconclusive else ""
    sentences = [
        f"Of the {len(claims)} claims tested, {inconclusive} were inconclusive{kinds}.",
        f"Karamanos et al. report a block entropy {gap['published']} higher in healthy subjects "
        f"than in patients. Here, the difference was {_points(Result(*gap['results'][0]))}.",
        gap["note"],
    ]
    return _Finding(2 * inconclusive > len(claims), sentences, [gap])


_FINDINGS: dict[str, Callable[[_Run], _Finding]] = {
    "young_and_old": _young_and_old,
    "distances": _distances,
    "heart_failure": _heart_failure,
    "standard_measures": _standard_measures,
    "label_blind": _label_blind,
    "other_papers": _other_papers,
}
