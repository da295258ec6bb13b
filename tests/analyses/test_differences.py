"""What `compare` says of how groups differ, on made-up records whose difference is known."""

from dataclasses import replace

import numpy as np
import pytest

import heartstrings
from heartstrings.analyses.patterns import Patterns, described
from heartstrings.measures.registry import TESTED_MEASURES
from heartstrings.preprocess.codings import CODINGS
from made_up_hearts import CACHE, heartbeat, made_up_cohort, member, recording
from warned import warns_of

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
METHOD = {"coding": "relative5", "metric": "lz-corrected", "classifier": "centred"}


def hearts(ages, scale=lambda n: 1, **columns):
    """A column is a function of the subject's number."""
    return [
        replace(
            recording(f"s{n}", scale(n) * heartbeat(age, n)),
            facts={"age": str(age)} | {name: str(of(n)) for name, of in columns.items()},
        )
        for n, age in enumerate(ages)
    ]


@pytest.fixture(scope="module")
def by_age():
    records = hearts([*range(20, 30), *range(70, 80)])
    return heartstrings.compare(records, ["young"] * 10 + ["old"] * 10, **METHOD)


def test_the_table_has_each_groups_summary_and_the_effect_on_the_right_scale(by_age):
    tests = by_age.feature_tests.set_index("feature")
    assert list(tests.index) == TESTED_MEASURES
    row, values = tests.loc["rmssd_ms"], by_age.samples["rmssd_ms"].to_numpy().reshape(2, 10)
    assert [row["mean_young"], row["sd_old"]] == pytest.approx(
        [values[0].mean(), values[1].std(ddof=1)]
    )
    assert row[["q1_old", "median_old", "q3_old"]].tolist() == pytest.approx(
        np.quantile(values[1], [0.25, 0.5, 0.75])
    )
    assert row["difference"] == pytest.approx(np.log(values[0] / values[1]).mean())
    assert (row["scale"], row["highest_in"], row["p_adjusted"]) == ("log", "young", 0.005)
    assert 2 < row["low"] < row["effect_size"] < row["high"]
    assert tests.loc["heart_rate_bpm", "p_adjusted"] > 0.05


def test_the_summary_gives_the_difference_and_its_direction_before_the_accuracy(by_age):
    assert by_age.p_value == by_age.overall_test["p_value"][0] == 0.005
    in_order = ["(p = 0.005)", "higher RMSSD", "20 of 20"]
    places = [by_age.summary.index(words) for words in in_order]
    assert places == sorted(places) and "age" not in by_age.statistics["method"].str[:3].tolist()
    assert "did not significantly improve" in by_age.summary
    assert by_age.axes.set_index("feature").loc["rmssd_ms", "axis1"] > 0.8


def test_a_planted_pattern_comes_first_and_is_put_into_words():
    records = []
    for n in range(16):
        ms = 800 + np.random.default_rng(n).normal(0, 9, 800)
        ms[:400] += np.tile([0, 80, 160, 240, 160, 160, 80, 80, 0, 0], 40) * (n >= 8)
        records.append(recording(f"s{n}", ms))
    patterns = heartstrings.compare(records, list("a" * 8 + "b" * 8), **METHOD).patterns
    row = patterns.set_index("pattern").loc["UUU"]
    assert (row["description"], row["highest_in"]) == ("sustained marked slowing", "b")
    assert row["p_adjusted"] <= 0.01 and row["frequency_b"] == pytest.approx(0.05, abs=0.01)
    assert patterns[["frequency_a", "frequency_b"]].sum().tolist() == pytest.approx([1, 1])
    assert patterns["p_adjusted"].is_monotonic_increasing


@pytest.mark.parametrize(
    ("coding", "word", "description", "intervals"),
    [
        ("sign", "uuuuuu", "sustained slowing", 7),
        ("relative5", "uuu", "sustained slight slowing", 4),
        ("steps3", "uuuu", "sustained slowing", 5),
        ("pnn50", "ssssss", "sustained small change", 7),
        ("ordinal3", "[123][123]", "sustained ranks 1-2-3", 4),
    ],
)
def test_no_pattern_spans_a_removed_beat(coding, word, description, intervals):
    ramps = recording("x", np.tile(np.arange(700, 900, 20), 20)).take(np.arange(200) % 10 > 0)
    subject = replace(member("x", [800] * 9), record=CACHE.add(ramps))
    patterns = Patterns(made_up_cohort("compare", [subject], coding=coding))
    (only,) = patterns.words
    assert (patterns.spelling(only), patterns.description(only)) == (word, description)
    assert patterns.frequencies.tolist() == [[1]]
    assert np.diff(patterns.example(only)).tolist() == [20] * (intervals - 1)


def test_descriptions():
    marked_down, down, steady, up, marked_up = CODINGS["relative"].letters(5)
    assert described([up, down, up]) == "alternating slight slowing and slight quickening"
    assert described([up, marked_up, marked_up]) == "sustained slight to marked slowing"
    assert described([marked_down, steady, steady]).endswith("then steady rate for 2 beats")


@pytest.mark.parametrize(
    ("content", "word", "shown"), [(None, "GAT", "GAT"), ("text", "я b", "я␣b")]
)
def test_sequences_and_texts_have_words_of_letters(tmp_path, content, word, shown):
    for n in range(12):
        rng = np.random.default_rng(n)
        pieces = rng.choice([*"ACGT", word], 900, p=[0.2] * 5 if n > 5 else [0.25] * 4 + [0])
        text = "".join(pieces)
        name, text = (f"s{n:02}.txt", text) if content else (f"s{n:02}.fa", f">s{n:02}\n{text}\n")
        (tmp_path / name).write_text(text, encoding="utf-8")
    records = heartstrings.load(tmp_path, **({"content": content} if content else {}))
    result = heartstrings.compare(records, list("aaaaaabbbbbb"), length="shortest")
    rising = result.patterns.query("highest_in == 'b'").nlargest(1, "frequency_b").iloc[0]
    assert (rising["pattern"], rising["description"]) == (shown, "") and rising["p_adjusted"] < 0.05
    assert result.feature_tests is None and "The pattern “" in result.summary


def test_a_covariate_or_a_computed_measure_takes_away_what_it_explains():
    labels = np.arange(40) % 2
    rates = 1 + 0.15 * labels + np.random.default_rng(0).normal(0, 0.1, 40)
    records = hearts([50] * 40, rates.__getitem__, size=rates.__getitem__)
    plain, by_column, by_measure = (
        heartstrings.compare(records, labels, covariates=names, evaluation=None)
        for names in (None, "size", "heart_rate_bpm")
    )
    assert plain.p_value <= 0.01 and min(by_column.p_value, by_measure.p_value) > 0.05
    assert by_measure.association["term"].tolist() == ["group", "heart_rate_bpm"]
    untested = by_measure.feature_tests.query("p_value.isna()")["feature"]
    assert untested.tolist() == ["heart_rate_bpm", "mean_rr_ms"]
    with pytest.raises(heartstrings.InputError, match=r"'heart_rate'.*heart_rate_bpm"):
        heartstrings.compare(records, labels, covariates="heart_rate")
    with pytest.raises(heartstrings.InputError, match="computed from recordings"):
        heartstrings.compare(plain.distances, labels, covariates="rmssd_ms")


def test_three_groups_are_also_compared_in_pairs():
    result = heartstrings.compare(hearts([20] * 6 + [80] * 12), np.arange(18) // 6, **METHOD)
    pairs = result.feature_pairs.query("feature == 'rmssd_ms'")
    assert pairs[["group", "other"]].to_numpy().tolist() == [[0, 1], [0, 2], [1, 2]]
    assert (pairs["p_adjusted"] <= 0.05).tolist() == [True, True, False]
    assert "RMSSD was highest in “0”" in result.summary
    (axes,) = heartstrings.draw_forest(result).axes
    assert axes.collections[1].get_offsets()[:, 0].tolist() == pytest.approx(
        result.feature_tests["effect_size"].tolist()
    )
    assert heartstrings.draw_measures(result).axes[2].get_ylabel() == "RMSSD (ms)"
    assert len(heartstrings.draw_patterns(result).axes[0].lines) == 6


def test_a_group_beside_two_paired_ones_is_warned_of_and_compared_in_pairs():
    records, subjects = hearts([20] * 12 + [80] * 6), [*range(6), *range(12)]
    with warns_of("groups_partly_tested"):
        result = heartstrings.compare(records, np.arange(18) // 6, subjects=subjects)
    pairs = result.feature_pairs.query("feature == 'rmssd_ms'")
    assert (pairs["p_adjusted"] <= 0.05).tolist() == [False, True, True]


def test_a_small_change_within_subjects_is_found_only_if_they_are_named():
    scales = np.repeat(np.linspace(0.8, 1.3, 10), 2) * np.tile([1, 1.03], 10)
    records, visits = hearts([50] * 20, scales.__getitem__), ["before", "after"] * 10
    paired, unpaired = (
        heartstrings.compare(records, visits, subjects=subjects, evaluation=None)
        for subjects in (np.arange(20) // 2, None)
    )
    assert paired.p_value <= 0.02 < 0.05 < unpaired.p_value
    assert "heart rate fell by" in paired.summary and "10 of 10 subjects" in paired.summary


def test_the_distance_adds_to_hrv_where_only_the_order_of_the_beats_differs():
    records = []
    for n in range(30):
        noise = np.random.default_rng(n).normal(0, 4, 800)
        saw = 800 + np.tile([0, 20, 40, 60], 200) + noise  # reversing it keeps all five measures
        records.append(recording(f"s{n}", saw[::-1] if n % 2 else saw))
    result = heartstrings.compare(records, np.arange(30) % 2, **METHOD)
    assert result.added_value["low"][0] > 0 and "model improved" in result.summary


def test_an_outcome_is_tested_predicted_and_predicted_for_new_records():
    ages = np.random.default_rng(0).integers(20, 80, 32)
    *records, first, second = hearts([*ages, 25, 75], shoe=lambda n: n % 7)
    result, noise = (heartstrings.compare(records, outcome=o, **METHOD) for o in ("age", "shoe"))
    errors = result.outcome_accuracy.set_index("method")["mean_error"]
    assert errors["distance"] < 5 < 10 < errors["median"] and "lower RMSSD" in result.summary
    assert result.feature_tests.set_index("feature").loc["rmssd_ms", "high"] < -0.9
    assert noise.p_value > 0.05 and "median was not significant" in noise.summary
    table = heartstrings.predict([first, second], records, outcome="age", **METHOD)
    assert table["predicted"].tolist() == pytest.approx([25, 75], abs=8)
    assert table["reference_error"][0] == errors["distance"]
    assert table["predicted_by_median"][0] == np.median(ages)


def test_a_references_own_outcome_does_not_predict_it():
    records = hearts(range(30, 70, 4), mark=lambda n: 1000 if n == 0 else n)
    with warns_of("outcome_not_predictable"):
        table = heartstrings.predict(records[0], records, outcome="mark")
    assert table.filter(like="predicted").to_numpy().max() < 20


@pytest.mark.parametrize("settings", [{"permutations": 0}, {"evaluation": None}])
def test_constant_short_and_lone_records_give_empty_cells(settings):
    series = [[800] * 300, [800] * 300, [800, 810, 790], [820, 790, 800], heartbeat(40, 0)]
    records = [recording(f"s{n}", ms) for n, ms in enumerate(series)]
    groups = list("aabbb" if "permutations" in settings else "aabbc")
    result = heartstrings.compare(records, groups, **settings)
    assert result.feature_tests.set_index("feature").loc["lf_hf", ["low", "p_value"]].isna().all()
    assert "nan" not in result.summary.split()


def test_a_control_that_defines_the_groups_or_is_the_source_of_the_beats():
    def controls(records, **settings):
        result = heartstrings.compare(records, list("a" * 6 + "b" * 6), **METHOD, **settings)
        return result.statistics.query("role == 'control'")["method"].tolist(), result.summary

    records = hearts([*range(20, 26), *range(70, 76)])
    names, summary = controls(records)
    assert "age alone" in names and "also differed in age." in summary
    assert {"heart rate alone", "artefact share alone"} <= set(names)
    names, summary = controls(records, defined_by=["age"])
    assert "age alone" not in names and "(p = 0.005). " in summary
    mixed = hearts([20] * 6 + [70] * 6, dataset=lambda n: "AB"[n > 5])
    assert "also differed in source of the beats" in controls(mixed, defined_by=["age"])[1]


def test_it_is_said_when_every_record_goes_to_one_group():
    records = [recording(f"s{n}", heartbeat(30, n)) for n in range(8)]
    with warns_of("all_in_one_group", group="a"):
        result = heartstrings.compare(records, list("aaaabbbb"), coding="pnn900")
    assert "Every recording was assigned to “a”" in result.summary
