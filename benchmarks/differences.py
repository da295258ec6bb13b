"""How often a study of real recordings finds a difference: one that is there, and one that is not.

Usage: python benchmarks/differences.py [PART...]

The parts are power, false_positives, sample_size, accuracy and outcome.

Studies are drawn from public cohorts, and analysed with the settings that `init` writes. All parts
but the first take 199 permutations, to save time. docs/validation has the results.
"""

import argparse
import functools
import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import yaml
from scipy.special import expit

import heartstrings
from cohorts import ageing_sheet
from heartstrings.analyses.classification import associate, cross_validation, model_of
from heartstrings.analyses.compare.classify import validate
from heartstrings.analyses.compare.differences import find_differences
from heartstrings.analyses.compare.outcome import validate_outcome
from heartstrings.analyses.compare.settings import Compare
from heartstrings.analyses.distances import distances_of
from heartstrings.analyses.kinds import run_stages
from heartstrings.api.arguments import cohort_of, experiment_of
from heartstrings.api.inputs import items_of
from heartstrings.stats.baselines import hrv_features, measure_model
from heartstrings.stats.performance import lead_over
from markdown_table import print_header, print_row
from public_data import AGEING, DATABASES, ROOT, require

STARTER = yaml.safe_load((ROOT / "config" / "starter.yaml").read_bytes())["experiments"]["study"]
METHOD = {key: STARTER[key] for key in ("beats", "metric", "coding", "classifier")}
POWER_STUDIES, NULL_STUDIES = 200, 1000


@functools.cache
def recordings(name):
    """Read a cohort's usable recordings, each with its `age`, `sex` and `kind`."""
    if name != "ageing":
        files = [file for part in name.split() for file in DATABASES[part].folder.glob("*.hea")]
        return [
            replace(record, facts=record.facts | {"kind": record.id[:3]})
            for record in heartstrings.load(sorted(files))
        ]
    sheet = ageing_sheet(AGEING.folder).dropna(subset="age").set_index("ID")
    return [
        replace(r, facts={"age": str(sheet.loc[r.id, "age"]), "sex": sheet.loc[r.id, "Sex"]})
        for r in heartstrings.load(AGEING.folder / "rr", unusable="skip")
        if r.id in sheet.index
    ]


@functools.cache
def pool(name, coding=METHOD["coding"], length=None, **segment):
    """Return a whole cohort with its distances and measures, from which studies are drawn."""
    settings = METHOD | {"length": length, "coding": coding}
    settings |= {"segment": segment} if segment else {}
    experiment = experiment_of(Compare, settings, settings, evaluation=None)
    cohort = cohort_of(experiment, items_of(recordings(name)))
    return replace(cohort, arrays=run_stages(cohort, "matrix")["arrays"])


def column(name, key):
    return pd.Series([record.facts.get(key) for record in recordings(name)])


def study(whole, indices, labels, seed, **settings):
    """Return the cohort of these members of a pool, in these groups."""
    order = np.argsort(labels, kind="stable")
    indices, labels = indices[order], labels[order]
    pairs = zip(indices, labels, strict=True)
    members = [replace(whole.members[index], group=str(label)) for index, label in pairs]
    arrays = {
        "distances": whole.arrays["distances"][0][np.ix_(indices, indices)][None],
        "measures": whole.arrays["measures"][:, indices],
    }
    settings = {"evaluation": "leave_one_out", "has_groups": True, "seed": seed} | settings
    experiment = whole.experiment.replace(**settings).for_members(members)
    return replace(whole, experiment=experiment, members=members, arrays=arrays)


def drawn(first, second, sizes, rng):
    """Draw two groups without replacement. The masks may overlap."""
    one = rng.choice(np.flatnonzero(first), sizes[0], replace=False)
    other = rng.choice(np.setdiff1d(np.flatnonzero(second), one), sizes[1], replace=False)
    return np.append(one, other), np.repeat([0, 1], sizes)


def permanova_p(cohort):
    distances = distances_of(cohort)
    return associate(cohort, distances.values, distances.measures)["association"]["p_value"][0]


def p_values(cohort):
    """Return p of the overall test, the least adjusted p of each table, and the p of log RMSSD."""
    tables = find_differences(distances_of(cohort), cohort)
    features = tables["feature_tests"].set_index("feature")
    return {
        "RMSSD": features.loc["rmssd_ms", "p_value"],
        "measures": features["p_adjusted"].min(),
        "patterns": tables["patterns"]["p_adjusted"].min(),
        "overall": tables["overall_test"]["p_value"][0],
    }


def percentages(rows):
    return [f"{100 * rate:.1f}" for rate in (pd.DataFrame(rows) <= 0.05).mean()]


def contrasts():
    """Return each contrast's cohort, and a mask of each of its two groups."""
    age, sex = column("ageing", "age").astype(float), column("ageing", "sex")
    young, failing = (
        column("fantasia", "kind").str[2] == "y",
        column("chf2db nsr2db", "kind") == "chf",
    )
    return {
        "age": ("ageing", age < 30, age >= 50),
        "sex": ("ageing", (age < 30) & (sex == "0"), (age < 30) & (sex == "1")),
        "fantasia": ("fantasia", young, ~young),
        "failure": ("chf2db nsr2db", failing, ~failing),
        "none": ("ageing", age > 0, age > 0),
    }


def power():
    codings = "sign", "steps5", "relative5"
    first, later = {"length": 1200}, {"length": 1200, "offset_hours": 1}
    rows = {
        "Ageing cohort, under 30 against 50 and over, 10 a group": ("age", 10, {}),
        "The same, 20 a group": ("age", 20, {}),
        "Ageing cohort under 30, by sex, 40 a group": ("sex", 40, {}),
        "Fantasia, young against old, 1,200 beats, 8 a group": ("fantasia", 8, first),
        "chf2db against nsr2db, 1,200 beats, 15 a group": ("failure", 15, first),
        "The same, 20,000 beats, 8 a group": ("failure", 8, {"length": 20_000}),
        "No difference, 20 a group": ("none", 20, {}),
        "chf2db against nsr2db, 1,200 beats after an hour, 15 a group": ("failure", 15, later),
    }
    tests = "log RMSSD", "Measures", "Patterns", "Overall test"
    print_header("Studies with p ≤ 0.05 (%)", *(f"`{name}`" for name in codings), *tests)
    for number, (title, (contrast, size, part)) in enumerate(rows.items()):
        (name, *masks), results = contrasts()[contrast], []
        for seed in range(POWER_STUDIES):
            members = drawn(*masks, (size, size), np.random.default_rng([1, number, seed]))
            draw = {"seed": seed, "permutations": STARTER["permutations"]}
            by_coding = {c: study(pool(name, c, **part), *members, **draw) for c in codings}
            row = {coding: permanova_p(cohort) for coding, cohort in by_coding.items()}
            results.append(row | p_values(by_coding[METHOD["coding"]]))
        print_row(title, *percentages(results))


def false_positives():
    whole, age = pool("ageing"), column("ageing", "age").to_numpy(float)
    by_age = {
        "gradually": lambda ages, rng: rng.random(len(ages)) < expit((ages - 35) / 8),
        "steeply": lambda ages, rng: ages + rng.normal(0, 3, len(ages)) > 28,
    }
    rows = {f"Random, {' and '.join(map(str, s))}": s for s in ((20, 20), (8, 40), (12, 12, 12))}
    print_header("Groups", "PERMANOVA", "Measures", "Patterns", "Overall test")
    designs = [
        (title, sum(sizes), np.repeat(range(len(sizes)), sizes)) for title, sizes in rows.items()
    ]
    designs += [
        (f"Depend {how} on age, {size} subjects", size, rule)
        for how, rule in by_age.items()
        for size in (20, 40, 100)
    ]
    for number, (title, size, rule) in enumerate(designs):
        rng, results = np.random.default_rng([2, number]), []
        while len(results) < NULL_STUDIES:
            indices = rng.choice(len(age), size, replace=False)
            labels = 1 * rule(age[indices], rng) if callable(rule) else rule
            if np.bincount(labels, minlength=2).min() >= 2:
                covariates = ["age"] if callable(rule) else []
                cohort = study(whole, indices, labels, len(results), covariates=covariates)
                results.append({"PERMANOVA": permanova_p(cohort)} | p_values(cohort))
        print_row(title, *percentages(pd.DataFrame(results).drop(columns="RMSSD")))


def sample_size():
    quarter_hour = {"offset_hours": 1, "hours": 0.25}
    rows = {
        "Young and old, 2 h": ("fantasia", {}, (5, 10, 15)),
        "Heart failure and health, 24 h": ("failure", {}, (5, 10, 15, 20)),
        "Heart failure and health, 15 min": ("failure", quarter_hour, (5, 10, 15, 20)),
    }
    columns = "Groups differ", "Classified above chance", "Mean accuracy", "CI width"
    print_header("Groups and length", "Subjects in each group", *columns)
    for title, (contrast, part, sizes) in rows.items():
        name, *masks = contrasts()[contrast]
        for size in sizes:
            tests, accuracies = [], []
            for seed in range(POWER_STUDIES):
                members = drawn(*masks, (size, size), np.random.default_rng([4, size, seed]))
                cohort = study(pool(name, **part), *members, seed, baselines=False)
                row = validate(cohort)["statistics"].iloc[0]
                tests.append((p_values(cohort)["overall"], row["p_value"]))
                accuracies.append((row["balanced_accuracy"], row["high"] - row["low"]))
            found = (f"{float(rate):.0f} %" for rate in percentages(tests))
            print_row(title, size, *found, *(f"{x:.2f}" for x in np.mean(accuracies, axis=0)))


def with_interval(estimate):
    return "{:z.2f} ({:z.2f} to {:z.2f})".format(*estimate).replace("-", "−")


def accuracy():
    """Classify each whole cohort by leave-one-out, and compare each method with the HRV model."""
    methods = [("sign", "nearest_group"), ("sign", "centred")]
    methods += [("relative5", "nearest_group"), ("relative5", "centred")]
    titles = {"age": "Age", "sex": "Sex", "fantasia": "Fantasia", "failure": "Heart failure"}
    print_header("Contrast", "Method", "Balanced accuracy", "Difference from the HRV model")
    for contrast, title in titles.items():
        name, first, second = contrasts()[contrast]
        indices, scores = np.flatnonzero(first | second), {}
        for coding, classifier in methods:
            cohort = study(pool(name, coding), indices, 1 * second.to_numpy()[indices], 1)
            validation, distances = cross_validation(cohort), distances_of(cohort)
            model = model_of(distances, classifier)
            scores[f"`{coding}`, `{classifier}`"] = validation.performance(model)
        hrv = validation.performance(measure_model(hrv_features(distances.measures)))
        sizes = f"{title}, {first.sum()} and {second.sum()}"
        print_row(sizes, "HRV model", with_interval(hrv.accuracy), "")
        for method, score in scores.items():
            lead = lead_over(hrv, score, np.arange(len(indices)))
            print_row("", method, with_interval(score.accuracy), with_interval(lead))


def outcome():
    cohort = pool("ageing")
    cohort = replace(cohort, experiment=cohort.experiment.replace(outcome="age"))
    results = validate_outcome(distances_of(cohort), cohort)
    for role in ("outcome_accuracy", "added_value"):
        print(results[role].round(2).to_string(index=False))


def main():
    functions = power, false_positives, sample_size, accuracy, outcome
    parts = {part.__name__: part for part in functions}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(parts))
    names = parser.parse_args().parts
    if unknown := set(names) - set(parts):
        parser.error(f"'{min(unknown)}' is no part. Choose from: {', '.join(parts)}.")
    require(AGEING, *(DATABASES[name] for name in ("fantasia", "chf2db", "nsr2db")))
    warnings.simplefilter("ignore")
    for name in names:
        parts[name]()
        print()


if __name__ == "__main__":
    main()
