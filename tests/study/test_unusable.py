"""Records that cannot be used, and sheets whose values a filter cannot read."""

from pathlib import Path

import pytest

from heartstrings import InputError
from heartstrings.analyses.groups import Range, passes
from heartstrings.report.summary import Summary
from heartstrings.study import reading
from heartstrings.study.jobs import CohortSpec
from mirror_server import write_mirror
from planning import planned, settings_of, warnings_of
from studies import CONFIG, with_experiment, write_recording

SKIP = CONFIG.replace("samples.csv", "samples.csv, unusable: skip")
GROUPS = "groups: {a: {where: {group: control}%s}, b: {where: {group: patient}}}"


def members(experiment="study"):
    return [member.name for member in settings_of(CohortSpec, "matrix", experiment).members]


def skipped():
    summary = settings_of(Summary, "report")
    return {one.record: (one.groups, str(one.reason)) for one in summary.skipped}


def with_column(name, cells):
    header, *rows = Path("samples.csv").read_text().splitlines()
    rows = [f'{row},"{cell}"' for row, cell in zip(rows, cells, strict=True)]
    Path("samples.csv").write_text("\n".join([f"{header},{name}", *rows]))


def test_each_kind_of_unusable_record_stops_the_study_or_is_skipped():
    Path("rr/control/c0.txt").write_text("")
    Path("rr/patient/p0.txt").unlink()
    write_recording(Path("rr/patient/p1.txt"), 1, 0, hours=0.01)
    with Path("samples.csv").open("a") as sheet:
        sheet.write("x,,control\ny,rr/control/c1.txt,NA\n")
    with pytest.raises(
        InputError, match=r"(?s)p0.txt: no such file.*'x' names no.*`unusable: skip`"
    ):
        planned(CONFIG)
    plan = planned(SKIP.replace("permutations: 19", "length: 100"))
    assert members() == ["c1", "c2", "c3", "p2", "p3"]
    reasons = {"c0": "empty", "x": "no file", "p0": "no such file", "p1": "100 are", "y": "'group'"}
    assert skipped().keys() == reasons.keys()
    assert all(reasons[name] in reason for name, (_, reason) in skipped().items())
    (fields,) = (notice.fields for notice in plan.notices if notice.code == "skipped_records")
    assert fields["count"] == 5
    assert fields["by_group"] == [["1", "no group"], ["2", "control"], ["2", "patient"]]


def test_a_group_that_loses_all_its_records_says_why():
    for file in Path("rr/patient").iterdir():
        file.write_text("")
    with pytest.raises(InputError, match=r"(?s)no record of the group 'patient'.*is empty.*3 more"):
        planned(SKIP)


def test_a_skipped_record_does_not_shift_the_others():
    Path("rr/control/c0.txt").write_text("")
    planned(SKIP.replace("permutations: 19", GROUPS % ", take: [1, 3]"))
    assert members()[:3] == ["c1", "c2", "p0"]


@pytest.mark.parametrize("is_there", [True, False])
def test_an_excluded_record_is_not_read(monkeypatch, is_there):
    opened, read_file = [], reading.read_with_reader
    monkeypatch.setattr(
        reading, "read_with_reader", lambda *words: opened.append(words[2]) or read_file(*words)
    )
    if not is_there:
        Path("rr/control/c0.txt").unlink()
    plan = planned(with_experiment(GROUPS % ", exclude: [c0]"))
    assert opened == members() and len(opened) == 7 and not warnings_of(plan)


def test_a_record_that_another_experiment_takes_is_read():
    planned(with_experiment(GROUPS % ", exclude: [c0]") + "  other: {}\n")
    assert "c0" not in members() and "c0" in members("other")


def test_an_unreadable_record_stops_only_what_may_use_it():
    folder = write_mirror(Path("mirror")) / "physionet/newdb/2.1.0"
    *sound, last = sorted(folder.glob("*.qrs"))
    last.write_bytes(b"\0\0")
    config = f"""
        datasets: {{db: {{folder: {folder}, annotator: qrs, pattern: '*.hea'}}}}
        experiments: {{study: {{evaluation: null, groups: {{a: %s}}}}}}
    """
    plan = planned(config % f"{{take: [1, {len(sound)}]}}")
    assert list(skipped()) == [last.stem] and "skipped 1 record" in str(warnings_of(plan))
    with pytest.raises(InputError, match=f"(?s){last.name}.*`unusable: skip`"):
        planned(config % "{where: {age: {min: 1}}}")


def test_a_sheet_beside_a_folder_may_have_lost_its_zeros():
    for n, file in enumerate(sorted(Path("rr").rglob("*.txt"))):
        file.rename(f"rr/{n:03}.txt")
    Path("rr/099.txt").write_text("")
    Path("samples.csv").write_text("id,group\n" + "".join(f"{n},{n % 2}\n" for n in range(9)))
    plan = planned(SKIP.replace("sheet:", "folder: rr, sheet:"))
    assert members() == [f"{n:03}" for n in (0, 2, 4, 6, 1, 3, 5, 7)]
    assert list(skipped()) == ["8"]
    assert "0 as 000" in str(warnings_of(plan)) and "no row for 099" in str(warnings_of(plan))


def test_a_filter_names_those_whose_values_it_cannot_judge():
    with_column("age", ["58,5", ">89", "50-59", "", "72 y", "n/a", "6 months", "90+"])
    rules = ", ".join(
        f"{g}: {{where: {{group: {g}, age: {{min: 55}}}}}}" for g in ("control", "patient")
    )
    told = " ".join(warnings_of(planned(with_experiment(f"groups: {{{rules}}}"))))
    assert members() == ["c0", "c1", "p0", "p3"]
    assert "c2 (age '50-59'), c3 (no age)" in told and "p1 (age 'n/a'), p2 (age '6 months')" in told


@pytest.mark.parametrize(
    ("column", "cell", "wanted", "answer"),
    [
        ("age", ">89", Range(max=89), False),
        ("age", ">=89", Range(max=89), None),
        ("age", "< 18", Range(max=18), True),
        ("age", "60 to 69", Range(min=60, max=69), True),
        ("age", "72,0", "72", True),
        ("age", ">89", ["72", "73"], False),
        ("age", "old", "72", None),
        ("Sex", "Female", "F", True),
        ("sex", "?", "F", None),
        ("drug", "none", "aspirin", False),
        ("test", "-", "+", False),
        ("region", "NA", "NA", True),
    ],
)
def test_what_passes_a_filter(column, cell, wanted, answer):
    assert passes(column, cell, wanted) is answer


def test_records_without_a_group_are_named_when_groups_are_listed():
    with_column("arm", ["x", "x", "x", "N/A", "y", "y", "y", ""])
    told = warnings_of(planned(with_experiment("group_by: arm, groups: [x, y]")))
    assert "c3, p3 have no 'arm'" in str(told)


@pytest.mark.parametrize(("first", "second"), [("+", "-"), ("none", "aspirin"), ("EU", "NA")])
def test_words_that_only_look_missing_are_groups(first, second):
    with_column("arm", [first] * 4 + [second] * 4)
    planned(with_experiment("group_by: arm" + ", groups: [EU, NA]" * (first == "EU")))
    assert len(members()) == 8


def test_na_is_nobodys_name():
    with_column("subject", ["NA"] * 8)
    assert "study" in planned(CONFIG).jobs["classify"]


def test_auto_classifies_only_where_there_are_groups():
    assert "study/means.tsv" in planned(with_experiment("evaluation: auto")).published()
    Path("samples.csv").write_text(Path("samples.csv").read_text().replace(",group", ",arm"))
    plan = planned(with_experiment("evaluation: auto"))
    assert "study/means.tsv" not in plan.published()
    assert "no_groups" in {notice.code for notice in plan.notices}


def test_a_tree_of_sequences_needs_no_groups():
    Path("a.fasta").write_text("".join(f">s{n}\n{'ACGT'[n] * 9}GATTACA\n" for n in range(4)))
    config = "datasets: {mine: {files: [a.fasta]}}\nexperiments: {study: {evaluation: auto}}"
    assert not planned(config).notices
