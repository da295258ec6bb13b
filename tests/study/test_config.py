import contextlib
import random
import re
import runpy
from pathlib import Path

import openpyxl
import pytest

from heartstrings import InputError
from heartstrings.study.load import Request, load_study
from heartstrings.workflow.early_checks import checked_inputs
from real_data import ROOT
from studies import CONFIG, with_experiment, write_study


@pytest.fixture(autouse=True)
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(write_study(tmp_path, hours=0.05))
    monkeypatch.delenv("HEARTSTRINGS_MIRROR", raising=False)


def written(text, encoding="utf-8"):
    Path("config.yaml").write_bytes(text.encode(encoding))
    return Request(files=["config.yaml"])


def checked(text, encoding="utf-8"):
    return checked_inputs(written(text, encoding)).study


def test_all_faults_are_reported_together_before_any_job():
    with Path("samples.csv").open("a") as sheet:
        sheet.write("c0,rr/control/c1.txt,control\nlost,rr/nowhere.txt,patient\n")
        sheet.write("alone,rr/control/c2.txt,athlete\n")
    config = CONFIG + "  second:\n    codng: sign\n    groups: [control, patiens]\n"
    config += "  third: {groups: [control, patient], evaluation: random, references: 4}\n"
    with pytest.raises(InputError) as caught:
        checked(config)
    for words in [
        "config.yaml, line 6: experiments.second.codng: unknown key 'codng'. Did you mean 'coding'",
        "no group 'patiens'. Did you mean 'patient'?",
        "samples.csv, line 10: the id 'c0' is repeated from line 2",
        "nowhere.txt: no such file",
        "group 'athlete' has only one subject",
        "group 'control' has 4 members, too few for 4 references",
    ]:
        assert words in str(caught.value)
    assert not Path("results").exists()


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ("metric: lzz", "Did you mean 'lz'"),
        ("dataset: min", "no dataset 'min'. Did you mean 'mine'"),
        ("segment: awake", "Did you mean 'wake'"),
        ("knd: entropy", "Did you mean 'kind'"),
        ("seed: 2", "unknown key 'seed'"),
        ("kind: selection, coding: sign", "Did you mean 'codings'"),
        (
            "kind: selection, metric: dtw",
            "'dtw' is not a choice. Choose from: lz, lz-max, lz-corrected.",
        ),
        ("kind: stretches, lengths: [8, 8]", "It must be a list without repeats"),
        ("kind: stretches, distances: [{band: 1}]", "distances.0: 'metric' is a required property"),
        ("kind: stretches, groups: [control]", "needs exactly 2 groups, and has 1"),
        (
            "kind: stretches, groups: {a: {ids: [c0]}, b: {ids: [p0, p1]}}",
            "'a' has only one subject",
        ),
        ("outputs: {tree: yes}", "a file name without its extension, or false"),
        ("references: 0", "It must be at least 1."),
        ("kind: cardiac_age, conditions: {a/b: {}}", "'a/b' is not valid"),
        ("folds: 1", "line 4: experiments.study.folds: '1' "),
        ("folds: 1", "at least 2"),
        ("grid: '1,000'", "It must be a number or empty"),
        ("groups: {a: {take: [1]}}", "such as [1, 13]"),
        ("references: many", "must be a whole number"),
        ("vary: {coding: [sign, steps4]}", "'steps4' is not valid"),
        ("vary: {codings: [sign]}", "Did you mean 'coding'"),
        ("outputs: {tre: x}", "Did you mean 'tree'"),
        ("outputs: {tree: ../x}", "a file name without"),
        ("outputs: {tree: -x}", "starting with a letter"),
        ("folder: -my exp", "starting with a letter"),
        (f"folder: {'a' * 250}", "up to 80 letters"),
        ("outputs: {samples: matrix}", "also written by"),
        ("folder: work", "reserved"),
        ("folder: skipped.tsv", "reserved"),
        ("outgroup: [c9]", "neither a group nor a member"),
        ("groups: {a: {ids: [c0, c1]}, b: {ids: [c1, p1]}}", "c1 would be in two groups"),
        ("groups: {a: {where: {grop: control}}}", "Did you mean 'group'"),
        ("reference_tree: none.newick", "no such file"),
        ("kind: entropie", "Did you mean 'entropy'"),
        ("ties: fall, ties: rise", "given twice"),
        ("title: [", "line 4: is not valid YAML"),
    ],
)
def test_a_fault_names_its_cure(settings, words):
    with pytest.raises(InputError, match=re.escape(words)):
        checked(with_experiment(settings))


@pytest.mark.parametrize(
    ("change", "encoding"),
    [
        (lambda text: text.replace("\n", "\r\n"), "utf-8-sig"),
        (lambda text: text.replace("\n", "\r"), "utf-16"),
        (lambda text: text.replace("\n  ", "\n\t"), "utf-8"),
        (lambda text: text.replace("19", "'19'").replace("sheet", "Sheet"), "utf-8"),
        (lambda text: text.replace("samples.csv", "“samples.csv”"), "utf-8"),
        (lambda text: "# Müller\n\n" + text.replace("19", "19, metric: LZ, title: "), "latin-1"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*not UTF-8")
def test_a_config_as_people_save_it(change, encoding):
    assert checked(change(CONFIG), encoding) == checked(CONFIG)


def test_text_that_yaml_would_turn_into_numbers():
    Path("config.yaml").write_text(
        "segments: {night: {clock: 22:00, hours: 5}}\n"
        + with_experiment("groups: {no: {ids: [007, 1e3]}, yes: {ids: [1.10]}}, segment: night")
    )
    experiment = load_study(Request(files=["config.yaml"])).experiments["study"]
    assert [(name, group.ids) for name, group in experiment.groups.items()] == [
        ("no", ["007", "1e3"]),
        ("yes", ["1.10"]),
    ]
    assert experiment.selection().definition.clock == "22:00"


def test_a_fault_deep_in_a_simulation_is_told_once():
    with pytest.raises(InputError) as caught:
        checked("datasets: {s: {simulate: {groups: {a: {count: few}}}}}")
    _heading, problem = str(caught.value).splitlines()
    assert re.search(r"s\.simulate\.groups\.a\.count: 'few' .*whole number", problem)


@pytest.mark.parametrize("name", ["nsr2db", "renamed"])
def test_a_built_in_database_that_is_declared_again_keeps_its_credit(name):
    def dataset(keys):
        text = f"datasets: {{{name}: {{{keys}}}}}\nexperiments: {{study: {{}}}}"
        return load_study(written(text)).datasets[name]

    again = dataset("physionet: nsr2db, version: 1.0.0, annotator: ecg")
    assert "Normal Sinus Rhythm" in again.citation and again.licence == "ODC-By 1.0"
    assert dataset("physionet: nsr2db, citation: Mine").citation == "Mine"
    for other_source in ("physionet: mitdb", "folder: rr"):
        assert not dataset(other_source).citation and not dataset(other_source).licence


def test_the_manuals_examples_are_valid():
    openpyxl.Workbook().save("samples.xlsx")
    manual = (ROOT / "config" / "README.md").read_text(encoding="utf-8")
    examples = re.findall(r"^```yaml\n(.*?)^```", manual, re.S | re.M)
    assert examples and all(load_study(written(example)).experiments for example in examples)


def test_which_experiments_run():
    def names(text):
        Path("config.yaml").write_text(text)
        return list(load_study(Request(files=["config.yaml"])).experiments)

    assert names(CONFIG) == ["overview", "study"]
    assert names("datasets: {mine: {folder: rr}}") == ["overview", "mine"]
    assert names("papers: [mammals]") == ["mammals"]
    assert {"table4", "study"} <= set(names("papers: true\n" + CONFIG))
    assert set(names("seed: 2")) - set(names("experiments: {fish: null}")) == {"fish"}


def test_papers_that_run_unasked_are_known_as_such():
    config = CONFIG.replace("study:", "mammals:")
    assert load_study(written(config)).has_default_papers
    for text in (CONFIG, f"papers: false\n{config}", f"papers: true\n{config}"):
        assert not load_study(written(text)).has_default_papers


@pytest.mark.slow
def test_mutated_configs_give_a_message_or_a_study():
    rng = random.Random(1)
    text = with_experiment(
        "groups: {a: {where: {group: control}, take: [1, 3]}, b: {ids: [p0, p1]}}, "
        "vary: {grid: [null, 128]}, outputs: {tree: t}, published: {}, outgroup: [a], kind: compare"
    )
    tokens = re.findall(r"\w+|\W", text + "segments: {x: {hours: 1}}\nnetwork: {timeout: 1}\n")
    words = [place for place, token in enumerate(tokens) if token.isalnum()]
    others = [
        "null",
        "[]",
        "{}",
        "[[1]]",
        "{a: b}",
        "[a, b]",
        "-1",
        "1e999",
        "''",
        "*x",
        "true",
        "0",
    ]
    accepted = 0
    for _ in range(150):
        mutated = list(tokens)
        mutated[rng.choice(words)] = rng.choice([rng.choice(others), tokens[rng.choice(words)]])
        with contextlib.suppress(InputError):
            accepted += bool(checked("".join(mutated)))
    assert 0 < accepted < 150


def test_a_sheet_in_a_workbook_of_several():
    book = openpyxl.Workbook()
    for worksheet in (book.active, book.create_sheet("Cohort")):
        for line in Path("samples.csv").read_text().splitlines():
            worksheet.append(line.split(","))
    book.save("samples.xlsx")
    with pytest.raises(InputError, match="worksheet"):
        checked(CONFIG.replace("csv", "xlsx"))
    assert "study" in checked(CONFIG.replace("csv", "xlsx, worksheet: cohort")).experiments


def test_paths_count_from_their_configs_folder():
    Path("rr/base.tsv").write_text("a\n")
    Path("rr/study.yaml").write_text(
        "datasets: {mine: {folder: control}}\n"
        "experiments: {study: {Compare With: base.tsv, published: {means: kyselova_table2.tsv}}}"
    )
    study = load_study(Request(files=["rr/study.yaml"]))
    assert study.datasets["mine"].folder == str(Path("rr/control").absolute())
    assert study.experiments["study"].compare_with == str(Path("rr/base.tsv").absolute())
    assert Path(study.experiments["study"].published["means"]).is_file()


def test_a_study_is_the_same_after_its_way_through_a_job_file():
    study = load_study(Request(files=[ROOT / "config" / "demo.yaml"]))
    Path("study.json").write_text(study.stored())
    assert type(study).read(Path("study.json")).model_dump() == study.model_dump()


def test_the_manual_is_the_one_that_the_settings_give():
    manual = ROOT / "config" / "README.md"
    rewritten = runpy.run_path(str(ROOT / "docs" / "write_reference.py"))["rewritten"]
    assert rewritten(manual.read_text()) == manual.read_text(), "run docs/write_reference.py"
    assert "| `permutations` | **199** |" in manual.read_text()
