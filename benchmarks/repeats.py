"""How often the statistics of repeated recordings and of time courses are right.

Usage: python benchmarks/repeats.py [PART...]

The parts are changes, reliability, cosinor and groups, on simulated values with a known truth;
and real, on public recordings with random labels. docs/validation/statistics.md has the results,
which are percentages.
"""

import argparse
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import lfilter

import cohorts
import heartstrings
from heartstrings.analyses.cohort import Cohort
from heartstrings.analyses.compare.changes import find_changes
from heartstrings.analyses.compare.settings import Compare
from heartstrings.analyses.distances import distances_of
from heartstrings.analyses.groups import Member
from heartstrings.core.records import RecordInfo
from heartstrings.measures.registry import MEASURES, TESTED_MEASURES, on_test_scales
from heartstrings.preprocess.cache import Cache
from heartstrings.stats import cosinor
from heartstrings.stats.reliability import identification, one_way_icc, two_way_iccs
from markdown_table import print_header, print_row
from public_data import DATABASES, MMASH, require

TRIALS = 1000
HOURS = np.arange(288) / 12
TRUE_RHYTHM = {"mesor": 70, "amplitude": 4, "acrophase": 15}


def percent(outcomes):
    return f"{100 * np.mean(outcomes):.1f}"


def covers(table, truth, low="low", high="high"):
    return (table[low] <= truth) & (truth <= table[high])


# Changes and their interaction.


def changes_of(sheet, measures, seed=0, **settings):
    """Run the tests of change on given measures. The sheet has subject, group, visit and more."""
    members = [
        Member(RecordInfo(str(n), "given", row, sampling_hz=1), str(n), row["group"])
        for n, row in enumerate(sheet.astype(str).to_dict("records"))
    ]
    experiment = Compare(seed=seed, has_groups=sheet["group"].nunique() > 1, **settings)
    arrays = {"distances": np.zeros((1, 0)), "measures": measures.to_records(index=False)[None]}
    cohort = Cohort(experiment.for_members(members), members, Cache(Path()), arrays=arrays)
    return find_changes(distances_of(cohort), cohort)


def simulated_visits(rng, sizes, changes, sds=(1, 1, 1), visits=2, missing=0.0, repeats=1):
    """Return a sheet and its measures. On its test scale, each measure is one trial.

    The subjects of a group change by its entry of `changes`, and vary in that by its `sds`.
    """
    rows, values = [], []
    for group, size in enumerate(sizes):
        for subject in range(size):
            level = 5 + rng.normal(size=len(TESTED_MEASURES)) / 2
            for visit in range(visits):
                at_visit = level + rng.normal(size=len(level)) * sds[group] / 5
                for _ in range(rng.integers(1, repeats + 1) * (rng.random() >= missing)):
                    rows.append((f"{group}.{subject}", f"group {group}", f"visit {visit}"))
                    noise = rng.normal(size=len(level)) / 20
                    values.append(at_visit + noise + changes[group] * (visit > 0))
    values = np.array(values)
    pairs = zip(TESTED_MEASURES, values.T, strict=True)
    measures = pd.DataFrame({name: MEASURES[name].from_test_scale(v) for name, v in pairs})
    return pd.DataFrame(rows, columns=["subject", "group", "visit"]), measures


def change_trials(null_count, known_count, sizes, **design):
    """Return the tables of studies with no effect, and of the same with known changes added."""
    tables = []
    for count, changes in ((null_count, (0, 0, 0)), (known_count, (0.5, 0.2, 0.2))):
        studies = [
            changes_of(
                *simulated_visits(np.random.default_rng(seed), sizes, changes, **design), seed
            )
            for seed in range(count)
        ]
        tables.append({role: pd.concat([s[role] for s in studies]) for role in studies[0]})
    return tables


def change_coverage(table, truth):
    """Return whether each row's CI, on the scale of its test, holds the true change."""
    logs = np.log(table[["ratio_low", "ratio_high"]].dropna())
    linear = table[table["scale"] == "linear"]
    return [*covers(linear, truth), *covers(logs, truth, "ratio_low", "ratio_high")]


def change_p_values(tables):
    """Return those of each change, of any change, of each interaction, and of any interaction."""
    tests = tables["change_tests"].set_index("test")["p_value"]
    return (
        tables["changes"]["p_value"],
        tests[["change"]],
        tables["interaction"]["p_value"],
        tests[["interaction"]],
    )


def changes():
    designs = {
        "10 and 10": {"sizes": (10, 10)},
        "8 and 24, the first changing twice as variably": {"sizes": (8, 24), "sds": (2, 1)},
        "15 and 15, a fifth of visits missing, up to 3 recordings": {
            "sizes": (15, 15), "missing": 0.2, "repeats": 3,
        },
        "12 and 12, three visits": {"sizes": (12, 12), "visits": 3},
    }  # fmt: skip
    print_header(
        "Subjects", "CI of change", "CI of interaction", "Paired t", "Any change",
        "Interaction of a measure", "Any interaction",
    )  # fmt: skip
    for name, design in designs.items():
        null, known = change_trials(TRIALS, TRIALS // 10, **design)
        first = known["changes"].query("group == 'group 0'")
        print_row(
            name,
            percent(change_coverage(first, 0.5)),
            percent(covers(known["interaction"], 0.3, "difference_low", "difference_high")),
            *(percent(p_values <= 0.05) for p_values in change_p_values(null)),
        )


# Reliability.


def icc_trials(rng, count, subjects, repeats, truth):
    """Return each type's ICCs of values whose true ICC is known. Occasions differ for ICC(A,1)."""
    rows = {name: [] for name in ("ICC(1,1)", "Unbalanced", "ICC(A,1)", "ICC(C,1)")}
    names = np.repeat(np.arange(subjects), repeats)
    for _ in range(count):
        between = rng.normal(size=(subjects, 1)) * np.sqrt(truth)
        within = rng.normal(size=(subjects, repeats)) * np.sqrt(1 - truth)
        occasions = rng.normal(size=repeats) * np.sqrt(1 - truth)
        values = (between + within).ravel()
        rows["ICC(1,1)"].append(one_way_icc(values, names))
        is_kept = (np.arange(len(names)) % repeats < 2) | (names % 2 == 0)
        rows["Unbalanced"].append(one_way_icc(values[is_kept], names[is_kept]))
        rows["ICC(A,1)"].append(two_way_iccs(between + 0.9**0.5 * within + 0.1**0.5 * occasions)[0])
        rows["ICC(C,1)"].append(two_way_iccs(between + within + occasions)[1])
    return {name: pd.DataFrame(iccs) for name, iccs in rows.items()}


def reliability():
    rng = np.random.default_rng(0)
    print_header("Subjects × recordings", "True ICC", *icc_trials(rng, 1, 3, 2, 0.5))
    for subjects, repeats, truth in ((10, 2, 0.8), (30, 2, 0.5), (20, 4, 0.8), (20, 4, 0)):
        tables = icc_trials(rng, TRIALS, subjects, repeats, truth).values()
        cells = (f"{percent(covers(t, truth))} ({t['icc'].median():z.2f})" for t in tables)
        print_row(f"{subjects} × {repeats}", truth, *cells)


# The cosinor.


def autocorrelated(rng, count, correlation):
    """Return a day of windows of AR(1) noise with an SD of 1, in each of so many columns."""
    noise = rng.normal(size=(len(HOURS), count))
    noise[1:] *= np.sqrt(1 - correlation**2)
    return lfilter([1], [1, -correlation], noise, axis=0)


def one_over_f(rng, count):
    spectra = np.fft.rfft(rng.normal(size=(len(HOURS), count)), axis=0)
    noise = np.fft.irfft(spectra / np.sqrt(np.arange(len(spectra)).clip(1))[:, None], axis=0)
    return noise / noise.std()


def rhythm(mesor, amplitude, acrophase):
    return mesor + amplitude * np.cos(2 * np.pi * (HOURS[:, None] - acrophase) / 24)


def rhythm_coverage(table, truths=TRUE_RHYTHM):
    return [covers(table, truth, f"{name}_low", f"{name}_high") for name, truth in truths.items()]


def cosinor_trials(noise):
    """Return the coverage of each parameter, and whether each day without a rhythm shows one."""
    known, null = (
        cosinor.parameter_table(cosinor.fit_cosinors(HOURS, values, 24), 24)
        for values in (noise + rhythm(**TRUE_RHYTHM), noise)
    )
    return [*rhythm_coverage(known), null["p_value"] <= 0.05]


def single_cosinors():
    rng = np.random.default_rng(1)
    noises = {f"AR(1), {r}": autocorrelated(rng, TRIALS, r) for r in (0, 0.5, 0.8, 0.9, 0.95)}
    noises["AR(1), 0.9, with as much white noise"] = sum(
        autocorrelated(rng, TRIALS, r) for r in (0.9, 0)
    )
    is_gap = (rng.random(len(HOURS)) < 0.1) | (HOURS >= 20)
    noises["AR(1), 0.8, 20 h with a tenth missing"] = np.where(
        is_gap[:, None], np.nan, autocorrelated(rng, TRIALS, 0.8)
    )
    noises["1/f"] = one_over_f(rng, TRIALS)
    print_header("Noise", "Mesor", "Amplitude", "Acrophase", "False rhythms")
    for name, noise in noises.items():
        print_row(name, *map(percent, cosinor_trials(noise)))


def simulated_groups(rng, count, size, noise, mesor, amplitude, acrophase):
    """Yield the coefficients of groups whose subjects' rhythms vary around the true one."""
    own = np.column_stack([np.ones(len(HOURS)), rhythm(0, 1, 0), rhythm(0, 1, 6)])
    values = rhythm(mesor, amplitude, acrophase) + own @ rng.normal(size=(3, count * size))
    fits = cosinor.fit_cosinors(HOURS, values + noise(rng, count * size), 24)
    for rows in np.split(fits.coefficients, count):
        yield pd.DataFrame(rows, rng.integers(2**62, size=size))


def group_trials(rng, count, sizes, noise):
    """Return the coverage and the false positives of one group's cosinor, and of two groups'."""
    shifts = np.array([2, 1, 1.5])
    truths = (
        TRUE_RHYTHM.values(),
        TRUE_RHYTHM.values(),
        [*TRUE_RHYTHM.values()] - shifts,
        (70, 0, 0),
    )
    first, same, shifted, flat = (
        list(simulated_groups(rng, count, size, noise, *truth))
        for size, truth in zip((sizes[0], sizes[1], sizes[1], sizes[0]), truths, strict=True)
    )
    known, null = (
        pd.DataFrame([cosinor.population_mean(g, 24) for g in gs]) for gs in (first, flat)
    )
    equal, apart = (
        pd.concat(
            cosinor.rhythm_differences({"a": a, "b": b}, 24)
            for a, b in zip(first, others, strict=True)
        )
        for others in (same, shifted)
    )
    return {
        "CIs of a group": rhythm_coverage(known),
        "False rhythms": [null["p_value"] <= 0.05],
        "CIs of a difference": [covers(apart.loc[n], shift) for n, shift in enumerate(shifts)],
        "False differences": [equal.loc[n, "p_value"] <= 0.05 for n in range(3)],
    }


def groups():
    rng = np.random.default_rng(2)
    designs = {
        "12 and 12, AR(1) noise, 0.9": (
            (12, 12),
            lambda rng, count: autocorrelated(rng, count, 0.9),
        ),
        "8 and 20, 1/f noise": ((8, 20), one_over_f),
    }
    rows = {name: group_trials(rng, TRIALS, *design) for name, design in designs.items()}
    print_header("Subjects", *next(iter(rows.values())))
    for name, row in rows.items():
        print_row(name, *(", ".join(map(percent, outcomes)) for outcomes in row.values()))


# Real recordings.


def real():
    require(DATABASES["nsr2db"], MMASH)
    rng = np.random.default_rng(3)
    print_header("Real recordings with nothing to find", "p ≤ 0.05")
    records = heartstrings.load(sorted(DATABASES["nsr2db"].folder.glob("*.hea")))
    segments = [{"offset_hours": hour, "hours": 0.25} for hour in (2, 14)]
    parts = [heartstrings.select_beats(r, segment=s) for r in records for s in segments]
    pool = heartstrings.compare(
        parts,
        beats="clean",
        coding="relative5",
        metric="lz-corrected",
        permutations=0,
    )
    distances, outcomes = pool.distances.to_numpy(), {}
    for seed in range(TRIALS):
        pairs = 2 * rng.choice(len(records), 24, replace=False)[:, None] + np.arange(2)
        sheet = pd.DataFrame(
            {
                "subject": np.arange(48) // 2,
                "group": np.arange(48) // 24,
                "visit": np.arange(48) % 2,
            }
        )

        def tests(rows, sheet=sheet, seed=seed):
            measures = pool.samples[TESTED_MEASURES].iloc[rows]
            return changes_of(sheet, measures, seed)

        grouped, swapped = tests(pairs.ravel()), tests(rng.permuted(pairs, axis=1).ravel())
        mixed = np.column_stack([pairs[:, 0], rng.permutation(pairs[:, 1])]).ravel()
        matches = identification(
            distances[np.ix_(mixed, mixed)], np.arange(48) // 2, np.arange(48) % 2, 199, rng
        )
        values = on_test_scales(pool.samples.iloc[mixed])
        p_values = {
            "Paired t, with each subject's visits in random order": swapped["changes"]["p_value"],
            "Any change, likewise": swapped["change_tests"]["p_value"][:1],
            "Interaction of a measure, with random groups": grouped["interaction"]["p_value"],
            "Any interaction, likewise": grouped["change_tests"]["p_value"][1:],
            "Distance within subjects, with random partners": [matches["p_value"]],
            "Nearest neighbour, likewise": [matches["p_matched"]],
            "CI of ICC(C,1) misses 0, likewise": [
                float(icc.low <= 0 <= icc.high)
                for icc in (two_way_iccs(v.reshape(-1, 2))[1] for v in values.T)
            ],
        }
        for name, values in p_values.items():
            outcomes.setdefault(name, []).extend(np.array(values) <= 0.05)
    for name, found in (outcomes | real_rhythms(rng)).items():
        print_row(name, percent(found))


def real_rhythms(rng):
    days = heartstrings.load(cohorts.mmash_sheet(MMASH.folder)["file"].tolist())
    fits, outcomes = heartstrings.time_course(days).cosinor, {}
    angles = 2 * np.pi * fits["acrophase_h"] / 24
    vectors = (fits["amplitude"] * np.exp(1j * angles)).to_numpy()
    fits = fits[["feature", "mesor"]].assign(cosine=vectors.real, sine=vectors.imag)
    tables = [rows.drop(columns="feature") for _, rows in fits.groupby("feature")]
    for trial in range(TRIALS):
        rows = tables[trial % len(tables)].sample(frac=1, random_state=rng)
        table = cosinor.rhythm_differences({"a": rows[::2], "b": rows[1::2]}, 24).dropna(
            subset="p_value"
        )
        for row in table.itertuples():
            name = f"Difference in {row.parameter.removesuffix('_h')}, with random groups"
            outcomes.setdefault(name, []).append(row.p_value <= 0.05)
        turned = (rows["cosine"] + 1j * rows["sine"]).to_numpy() * np.exp(
            2j * np.pi * rng.random(len(rows))
        )
        mean = cosinor.population_mean(rows.assign(cosine=turned.real, sine=turned.imag), 24)
        outcomes.setdefault("A group's rhythm, with each clock set at random", []).append(
            mean["p_value"] <= 0.05
        )
    unlikely = heartstrings.time_course(days, period_hours=5).cosinor
    return outcomes | {"A single recording's rhythm of 5 h": unlikely["p_value"] <= 0.05}


PARTS = {
    "changes": changes,
    "reliability": reliability,
    "cosinor": single_cosinors,
    "groups": groups,
    "real": real,
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(PARTS))
    warnings.simplefilter("ignore", UserWarning)
    for name in parser.parse_args().parts:
        if name not in PARTS:
            parser.error(f"'{name}' is no part. Choose from: {', '.join(PARTS)}.")
        PARTS[name]()
        print()


if __name__ == "__main__":
    main()
