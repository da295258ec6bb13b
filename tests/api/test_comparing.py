import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from Bio import Phylo

import heartstrings
from heartstrings import InputError, compare, distance_table, from_intervals
from warned import warns_of

QUICK = {"baselines": False, "permutations": 39}


def noise(rng, count, length=400):
    return [rng.integers(0, 2, length) for _ in range(count)]


def test_labels_are_aligned_by_id_and_keep_their_type(records, groups):
    numbers = pd.Series([int(group == "patient") for group in groups], [r.id for r in records])
    expected = compare(records, numbers.tolist(), **QUICK).means
    assert expected["assigned"].tolist() == expected["group"].tolist() == [0] * 4 + [1] * 4
    for labels in (numbers.iloc[::-1], {"other": 2, **numbers.iloc[::-1]}):
        assert compare(records, labels, **QUICK).means.equals(expected)
    sheet = pd.DataFrame({"record": records, "ill": numbers.to_numpy()})
    assert compare(sheet["record"], sheet["ill"], **QUICK).means.equals(expected)


def test_numbers_as_ids_are_not_taken_for_rows(records, groups):
    numbered = [replace(r, id=f"{n:03}", facts={"Ill": n % 2}) for n, r in enumerate(records, 1)]
    sheet = pd.DataFrame({"id": range(1, 11), "group": [*groups, "a", "b"]})
    with pytest.raises(InputError, match="only numbers its rows"):
        compare(numbered, sheet["group"])
    with pytest.warns(UserWarning, match="leading zeros"):
        result = compare(numbered, sheet.set_index("id")["group"], **QUICK)
    assert result.means.set_index("record").loc["001", "group"] == groups[0]
    assert compare(numbered, "ill", **QUICK).means["correct"].all()


def test_noise_and_shuffled_labels_are_seldom_significant():
    rng, p_values = np.random.default_rng(0), []
    apart = distance_table([*noise(rng, 8), *(rng.random((8, 400)) < 0.15)])
    labels = np.repeat(["a", "b"], 8)
    assert compare(apart, labels, **QUICK).association.loc[0, "p_value"] < 0.05
    for _ in range(10):
        for data in (noise(rng, 16), apart):
            result = compare(data, rng.permutation(labels), **QUICK)
            p_values.append(
                [result.statistics.loc[0, "p_value"], result.association.loc[0, "p_value"]]
            )
    assert ((np.array(p_values) <= 0.05).sum(axis=0) <= 3).all()


def test_a_subject_is_not_its_own_reference():
    """The groups are arbitrary, and each subject's three strings are nearly one."""
    rng = np.random.default_rng(1)
    strings = [one ^ (rng.random(400) < 0.01) for one in noise(rng, 12) for _ in range(3)]
    subjects = np.repeat(range(12), 3)
    groups = subjects % 2
    assert compare(strings, groups, **QUICK).means["correct"].all()
    assert compare(strings, groups, subjects=subjects, **QUICK).means["correct"].mean() < 0.75
    with pytest.warns(UserWarning, match="is among the references"):
        table = heartstrings.predict(
            strings[:1], strings[1:], groups[1:], subjects=subjects[1:], new_subjects=[0]
        )
    others = [one for one, s in zip(strings, subjects, strict=True) if s and not s % 2]
    assert table.loc[0, "mean_to_0"] == pytest.approx(
        distance_table(strings[:1], others).mean(axis=None)
    )


@pytest.mark.filterwarnings("ignore:the records differ in length")
def test_segments_of_one_recording_are_of_one_subject(records):
    early, late = (
        heartstrings.select_beats(records, segment={"offset_hours": start, "hours": 0.1})
        for start in (0, 0.1)
    )
    renamed = {f"part{place}": record for place, record in enumerate(early + late)}
    for data in (early + late, renamed, distance_table(early + late)):
        result = compare(data, ["early"] * 8 + ["late"] * 8, **QUICK)
        assert result.coordinates["subject"].value_counts().tolist() == [2] * 8


def test_covariates_may_be_categories_or_have_gaps(records):
    ids = [record.id for record in records]
    site = pd.Series([1, 1, 2, 2, 3, 3, 1, 2], ids, dtype="category")
    assert compare(records, covariates={"site": site}, **QUICK).association["df"].tolist() == [1, 2]
    sheet = pd.DataFrame({"dose": [1e-5, 2, 1.5, np.nan, 3, 800, 1, 2]}, ids)
    with warns_of("association_lacks_values", count=1, total=8, records=["sim_3"]):
        assert compare(records, covariates=sheet, **QUICK).association["df"].tolist() == [1, 1]


def test_confounds_are_warned_of_at_the_callers_line(records):
    spoilt = [
        record
        if place % 2
        else from_intervals(record.ms[:900] // 8 * 8, record.id, facts=record.facts)
        for place, record in enumerate(records)
    ]
    with pytest.warns(UserWarning) as noted:
        compare(spoilt, permutations=0)
    text = " ".join(str(warning.message) for warning in noted)
    for words in ("Set grid=125 ", 'Set metric="lz-corrected", or', "confounded"):
        assert words in text
    assert "Experiment" not in text and {warning.filename for warning in noted} == {__file__}
    with pytest.warns(UserWarning, match="sampling rate|number of"):
        heartstrings.distance(*spoilt[:2])
    with pytest.warns(UserWarning, match="look like RR intervals"):
        distance_table([[800, 810, 790], [805, 800, 815]])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"groups": ["a", "b"]}, "2 values for 8 records"),
        ({"groups": pd.Series(["a", "b"] * 4)}, "only numbers its rows"),
        ({"groups": {"sim_0": "a", "sim1": "b"}}, "looked up by id, and lacks sim_1"),
        ({"groups": pd.Series(["a", "b"], ["sim_0"] * 2)}, "sim_0 twice"),
        ({"groups": ["a", "b"] * 3 + [None, np.nan]}, "no value for sim_6, sim_7"),
        ({"groups": ["a"] * 8}, "nothing to compare"),
        ({"groups": ["a"] * 7 + ["b"]}, "only one subject"),
        ({"groups": "grop"}, "Did you mean 'group'"),
        ({"covariates": ["weight"]}, "no record has a value for the covariate"),
        ({"outcome": ["x", "y"] * 4}, "not numeric"),
        ({"metric": "lz-corected"}, "Did you mean 'lz-corrected'"),
        ({"beets": "clean"}, "Did you mean 'beats'"),
        ({"segment": "sleep"}, "too short for the segment"),
        ({"segment": {"clock": "22:00", "offset_hours": 1}}, "only one of"),
        ({"threads": 0}, "1 or more"),
    ],
)
def test_bad_arguments(records, options, message):
    with pytest.raises(InputError, match=message):
        compare(records, **options)


def test_bad_records_and_tables(records, groups):
    table = distance_table(records)
    for data, message in (
        ([*records[:7], replace(records[7], id="sim_0")], "sim_0 is repeated"),
        ([record.ms for record in records], "from_intervals"),
        ([*records[:7], "0101"], "are mixed"),
        ("samples.csv", "heartstrings.load"),
        (table + np.tri(8, k=-1), "other direction"),
        (table.replace(0, np.nan), "is missing"),
        (table - 2, "is negative"),
        (2 - table, "holds similarities"),
        (table.iloc[:3], "the same ids"),
    ):
        with pytest.raises(InputError, match=message):
            compare(data, groups)
    with pytest.raises(InputError, match="cannot take beats"):
        compare(table, beats="clean")
    with pytest.raises(InputError, match="cannot take support"):
        heartstrings.build_tree(table, support=10)


def test_a_table_is_read_by_its_ids_and_left_as_it_was(records):
    table = distance_table(records)
    turned = table.iloc[:, ::-1] + 0.01 * np.eye(8)[::-1]
    before = turned.copy()
    assert compare(turned, **QUICK).means.equals(compare(records, **QUICK).means)
    assert turned.equals(before)


def test_biopython_gets_the_tree_of_the_newick_text(records, tmp_path):
    tree = heartstrings.build_tree(records, support=5)
    ours, parsed = tree.to_biopython(), Phylo.read(io.StringIO(tree.newick), "newick")
    for own, other in zip(ours.find_clades(), parsed.find_clades(), strict=True):
        assert (own.name, own.confidence) == (other.name, pytest.approx(other.confidence))
        assert own.branch_length == pytest.approx(other.branch_length or 0, abs=1e-9)
    (tmp_path / "known.newick").write_text(tree.newick)
    again = heartstrings.build_tree(
        distance_table(records), reference_tree=tmp_path / "known.newick"
    )
    assert again.summary.loc[0, "robinson_foulds"] == 0


def test_figures_show_in_a_notebook_and_say_what_is_simulated(records):
    result = compare(records, **QUICK)
    figures = [
        heartstrings.draw_map(compare(result.distances, outcome="age")),
        heartstrings.draw_heat_map(result),
        heartstrings.draw_accuracy(result),
        heartstrings.draw_tree(heartstrings.build_tree(result.distances)),
    ]
    assert [figure.axes[1].get_ylabel() for figure in figures[:2]] == ["Age", "Lempel–Ziv distance"]
    assert all("Simulated data" in figure.texts[-1].get_text() for figure in figures)
    assert figures[0]._repr_png_().startswith(b"\x89PNG")


def test_whole_distances_are_no_strings_and_a_dict_gives_its_values():
    distances = np.array([[0, 2, 9, 9], [2, 0, 9, 9], [9, 9, 0, 2], [9, 9, 2, 0]])
    assert (
        heartstrings.build_tree(distances).newick == heartstrings.build_tree(1.0 * distances).newick
    )
    strings = {"a": "ACGTAC", "b": "GGGTAC"}
    assert np.array_equal(
        heartstrings.distance_matrix(strings), heartstrings.distance_table(strings)
    )
