"""Test Giuliani and Colosimo's claims about age on Autonomic Aging, a stand-in for their data.

    python benchmarks/ageing.py [--quick]

The measures are those of the kinds `dynamics` and `cardiac_age`, with their default settings, on
clean beats.
"""

import argparse
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from cohorts import ageing_sheet
from heartstrings.analyses.cardiac_age.analysis import features_of
from heartstrings.analyses.dynamics.settings import Dynamics
from heartstrings.core.arrays import Floats
from heartstrings.core.records import Recording
from heartstrings.io.options import ReadOptions
from heartstrings.io.readers import read_file
from heartstrings.measures.dynamics import dynamics_measures
from heartstrings.measures.settings import BANDS
from heartstrings.papers.giuliani import CLAIMS
from heartstrings.papers.uncertainty import Result
from heartstrings.preprocess.selection import BeatSelection
from heartstrings.stats.regression import (
    cross_validate_age_model,
    fit_age_model,
    over_age_clusters,
    pearson,
)
from markdown_table import print_table
from public_data import AGEING, require

BEATS = 512
WINDOWS = {"First 512": 0.0, "Middle 512": 0.5, "Last 512": 1.0}
OLD_FROM = 50
MOST_ARTEFACTS = 0.05
# Seven decades of 13 come nearest to the paper's 90 subjects of 20 to 91.
EACH_DECADE = 13
# The range of 39 permutations holds a further one with a chance of 95 %.
RESAMPLES, DRAWS, PERMUTATIONS = 1000, 200, 39
PAPER = {
    "SD, old / young": "about 0.5",
    "Variance explained by PC1, young, %": "37",
    "Variance explained by PC1, old, %": "56",
    "DET against age, r": "0.60",
    "DET against age, over clusters, r": "0.91",
    "Cardiac age, fitted, r": "0.71",
    "Cardiac age, cross-validated, r": "not given",
}
# The scorecard's claims whose targets belong to the rows above, in their order.
SCORED = ("sd_ratio", "pc1_with_age", "det_with_age", "det_over_clusters", "cardiac_age")
DYNAMICS = Dynamics(states=2)  # no claim here uses the Markov states, and six take longer

Column = dict[str, str]


def measure_windows(sheet: pd.DataFrame, windows: Sequence[str]) -> pd.DataFrame:
    """A row for each window of each subject who has an age, a file and enough clean beats."""
    rows = []
    for subject in sheet.dropna(subset="age").itertuples():
        if not subject.file.exists():
            continue
        recording = read_file(subject.file, ReadOptions(unit="ms"))[0]
        assert isinstance(recording, Recording)
        kept = BeatSelection(beats="clean").kept(recording)
        clean = recording.take(kept)
        if len(clean) < BEATS:
            continue
        about = {"age": subject.age, "device": subject.Device, "artefacts": 1 - kept.mean()}
        for window in windows:
            start = round(WINDOWS[window] * (len(clean) - BEATS))
            measures = dynamics_measures(
                clean.take(slice(start, start + BEATS)), DYNAMICS, DYNAMICS.rng
            )
            rows.append({"window": window, "intervals": len(clean)} | about | measures)
    return pd.DataFrame(rows)


def with_cardiac_ages(subjects: pd.DataFrame) -> pd.DataFrame:
    powers = subjects[[f"{band}_ms2" for band in BANDS]].to_numpy()
    features, ages = features_of(powers, "log"), subjects["age"].to_numpy()
    fitted, held_out = (
        fit_age_model(features, ages).predict(features),
        cross_validate_age_model(features, ages)[0],
    )
    return subjects[["age", "sd_ms", "pc1_pct", "det_pct"]].assign(fitted=fitted, held_out=held_out)


def figures(values: Floats) -> list[float]:
    """From the columns of `with_cardiac_ages`, in the order of `PAPER`."""
    ages, sd, pc1, det, fitted, held_out = values.T
    old = ages >= OLD_FROM
    return [
        sd[old].mean() / sd[~old].mean(),
        pc1[~old].mean(),
        pc1[old].mean(),
        pearson(ages, det),
        over_age_clusters(ages, det, DYNAMICS.age_clusters),
        pearson(ages, fitted),
        pearson(ages, held_out),
    ]


def column(centres: Iterable[float], lows: Iterable[float], highs: Iterable[float]) -> Column:
    cells = {}
    for claim, *numbers in zip(PAPER, centres, lows, highs, strict=True):
        digits = 0 if claim.endswith("%") else 2
        texts = (f"{number:z.{digits}f}".replace("-", "−") for number in numbers)
        cells[claim] = "{} ({} to {})".format(*texts)
    return cells


def bootstrap(subjects: pd.DataFrame) -> Floats:
    """The estimates, and their lower and upper limits. Cardiac age is not fitted anew."""
    values, rng = with_cardiac_ages(subjects).to_numpy(), np.random.default_rng(0)
    resampled = [figures(rng.choice(values, len(values))) for _ in range(RESAMPLES)]
    return np.vstack([figures(values), np.quantile(resampled, [0.025, 0.975], axis=0)])


def agreement(subjects: pd.DataFrame) -> Column:
    """Whether each estimate agrees with the paper's by the scorecard's rule."""
    claims, old = {claim.key: claim for claim in CLAIMS}, (subjects["age"] >= OLD_FROM).sum()
    targets = [target for key in SCORED for target in claims[key].targets]
    sizes = [len(subjects), len(subjects) - old, old, *[len(subjects)] * 3]
    cells = [
        "yes" if target.admits(Result(*estimate, size)) else "no"
        for target, estimate, size in zip(targets, bootstrap(subjects).T[:-1], sizes, strict=True)
    ]
    return dict(zip(PAPER, [*cells, "not scored"], strict=True))


def over_samples(samples: Iterable[pd.DataFrame], tail: float) -> Column:
    """The median and range of samples, in each of which cardiac age is fitted anew."""
    found = [figures(with_cardiac_ages(sample).to_numpy()) for sample in samples]
    return column(*np.quantile(found, [0.5, tail, 1 - tail], axis=0))


def permuted_ages(subjects: pd.DataFrame) -> Column:
    rng, ages = np.random.default_rng(0), subjects["age"].to_numpy()
    return over_samples(
        (subjects.assign(age=rng.permutation(ages)) for _ in range(PERMUTATIONS)), 0
    )


def even_ages(subjects: pd.DataFrame) -> Column:
    rng, adults = np.random.default_rng(0), subjects[subjects["age"] >= 20]
    decades = adults.groupby(adults["age"] // 10)
    draws = (decades.sample(EACH_DECADE, random_state=rng) for _ in range(DRAWS))
    return over_samples(draws, 0.025)


def print_columns(columns: Mapping[str, Column]) -> None:
    print_table([{"Claim": c} | {name: own[c] for name, own in columns.items()} for c in PAPER])


def print_decades(subjects: pd.DataFrame) -> None:
    decades = subjects.groupby((subjects["age"] // 10 * 10).clip(20))
    names = {20: "18–29", 80: "80–92"}
    rows = {
        "Subjects": decades.size(),
        "Mean SD, ms": decades["sd_ms"].mean(),
        "Median SD, ms": decades["sd_ms"].median(),
        "Variance explained by PC1, %": decades["pc1_pct"].mean(),
        "Mean DET, %": decades["det_pct"].mean(),
    }
    print_table(
        [
            {"Age": name}
            | {
                names.get(age, f"{age:.0f}–{age + 9:.0f}"): f"{value:.{int('DET' in name)}f}"
                for age, value in row.items()
            }
            for name, row in rows.items()
        ]
    )


def describe(subjects: pd.DataFrame) -> None:
    ages, held_out = subjects["age"], with_cardiac_ages(subjects)["held_out"]
    young, old = ages[ages < OLD_FROM], ages[ages >= OLD_FROM]
    device = pearson(ages.to_numpy(), subjects["device"].to_numpy(float))
    lines = [
        f"{len(ages):,} subjects",
        f"{len(young)} are young (mean age {young.mean():.0f})",
        f"{len(old)} are old (mean age {old.mean():.0f})",
        f"first and last overlap in {(subjects['intervals'] < 2 * BEATS).sum()}",
        f"device and age correlate at r = {device:.2f}",
        f"mean absolute error of cardiac age: {(held_out - ages).abs().mean():.1f} years",
        f"that of the median age: {(ages - ages.median()).abs().mean():.1f}",
    ]
    print("\n".join(lines).replace("-", "−"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--quick", action="store_true", help="one window, and no permutations")
    arguments = parser.parse_args()
    require(AGEING)
    names = list(WINDOWS)[: 1 if arguments.quick else None]
    measures = measure_windows(ageing_sheet(AGEING.folder), names)
    windows = {name: measures[measures["window"] == name] for name in names}
    first = windows[names[0]]
    columns = {"Paper": PAPER} | {name: column(*bootstrap(own)) for name, own in windows.items()}
    columns["Agrees"] = agreement(first)
    print_columns(columns | ({} if arguments.quick else {"Ages permuted": permuted_ages(first)}))
    parts = {f"Device {name}": own for name, own in first.groupby("device")}
    parts["At most 5 % artefacts"] = first[first["artefacts"] <= MOST_ARTEFACTS]
    columns = {f"{name} ({len(own):,})": column(*bootstrap(own)) for name, own in parts.items()}
    print_columns(columns | {"Even ages (91)": even_ages(first)})
    print_decades(first)
    describe(first)


if __name__ == "__main__":
    main()
