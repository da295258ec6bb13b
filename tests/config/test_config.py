import contextlib
import random
import re
from pathlib import Path

import openpyxl
import pytest
from heartstrings.pipeline.prepare import prepare
from heartstrings.segment.definition import STANDARD_SEGMENTS

from heartstrings import InputError, choices
from heartstrings.config.faults import Faults
from heartstrings.config.load import load_study
from heartstrings.experiments.kinds import config_schema, experiment_schema, kinds
from heartstrings.papers.scoring import PAPERS, claims_of
from real_data import ROOT
from studies import CONFIG, write_recording, write_study


@pytest.fixture(autouse=True)
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(write_study(tmp_path, hours=0.05))
    monkeypatch.delenv("HEARTSTRINGS_MIRROR", raising=False)


def prepared(text, encoding="utf-8"):
    Path("config.yaml").write_bytes(text.encode(encoding))
    return prepare([Path("config.yaml")], {})


def with_experiment(settings):
    return CONFIG.replace("permutations: 19", settings)


def test_all_faults_are_reported_together_before_any_job():
    with Path("samples.csv").open("a") as sheet:
        sheet.write("c0,rr/control/c1.txt,control\nlost,rr/nowhere.txt,patient\n")
        sheet.write("alone,rr/control/c2.txt,athlete\n")
    config = CONFIG + "  second:\n    codng: sign\n    groups: [control, patiens]\n"
    config += "  third: {groups: [control, patient], evaluation: random, references: 4}\n"
    with pytest.raises(InputError) as caught:
        prepared(config)
    for words in [
        "config.yaml, line 6: experiments.second.codng: unknown key 'codng'. Did you mean 'coding'",
        "no group 'patiens'. Did you mean 'patient'?",
        "samples.csv, line 10: the id 'c0' is repeated from line 2",
        "nowhere.txt: no such file",
        "group 'athlete' has only one subject",
        "group 'control' has 4 members, too few for 4 references",
    ]:
        assert words in str(caught.value)
    assert not Path("results/work/study.json").exists()


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ("metric: lzz", "Did you mean 'lz'"),
        ("dataset: min", "no dataset 'min'. Did you mean 'mine'"),
        ("segment: wake", "Record 'c0' is too short for the segment 'wake'"),
        ("segment: awake", "Did you mean 'wake'"),
        ("metric: euclidean", "length: shortest"),
        ("references: many", "must be a whole number"),
        ("vary: {coding: [sign, steps4]}", "'steps4' does not fit"),
        ("vary: {codings: [sign]}", "Did you mean 'coding'"),
        ("outputs: {tre: x}", "Did you mean 'tree'"),
        ("outputs: {tree: ../x}", "a file name without"),
        ("outputs: {samples: matrix}", "also written by"),
        ("folder: work", "is taken"),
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
        prepared(with_experiment(settings))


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
    assert prepared(change(CONFIG), encoding).settings == prepared(CONFIG).settings


def test_text_that_yaml_would_turn_into_numbers():
    Path("config.yaml").write_text(
        "segments: {night: {clock: 22:00, hours: 5}}\n"
        + with_experiment("groups: {no: {ids: [007, 1e3]}, yes: {ids: [1.10]}}, segment: night")
    )
    experiment = load_study([Path("config.yaml")], {}, Faults()).experiments["study"]
    assert experiment["groups"] == {"no": {"ids": ["007", "1e3"]}, "yes": {"ids": ["1.10"]}}
    assert experiment.segment().clock == "22:00"


def test_confounds_are_warned_of_and_the_offered_settings_settle_them(capsys):
    for n in range(4):
        write_recording(Path(f"rr/patient/p{n}.txt"), 1, n, hours=0.2, rate=250)
    prepared(CONFIG)
    warned = capsys.readouterr().err
    assert "`grid: 250`" in warned and "`length: shortest`" in warned
    prepared(with_experiment("grid: 250, length: shortest"))
    assert "differ" not in capsys.readouterr().err


def test_which_experiments_run():
    def names(text):
        Path("config.yaml").write_text(text)
        return list(load_study([Path("config.yaml")], {}, Faults()).experiments)

    assert names(CONFIG) == ["overview", "study"]
    assert names("datasets: {mine: {folder: rr}}") == ["overview", "mine"]
    assert names("papers: [mammals]") == ["mammals"]
    assert {"table4", "study"} <= set(names("papers: true\n" + CONFIG))
    assert set(names("seed: 2")) - set(names("experiments: {fish: null}")) == {"fish"}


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
            accepted += bool(prepared("".join(mutated)))
    assert 0 < accepted < 150


def test_the_schema_and_the_command_line_offer_the_same():
    settings = experiment_schema("compare")["properties"]
    shared = config_schema()["$defs"]
    assert shared["coding"]["pattern"] == choices.CODING_PATTERN
    assert tuple(shared["classifier"]["enum"]) == choices.CLASSIFIERS
    assert tuple(settings["metric"]["enum"]) == choices.METRICS
    assert STANDARD_SEGMENTS.items() <= load_study([], {}, Faults())["segments"].items()


def test_the_docs_explain_every_key_and_every_verdict_rule():
    def keys(schema):
        if isinstance(schema, dict):
            yield from schema.get("properties", {})
            for value in schema.values():
                yield from keys(value)

    manual = (ROOT / "config" / "README.md").read_text()
    methods = "".join(page.read_text() for page in (ROOT / "docs" / "methods").iterdir())
    assert [key for key in keys(config_schema()) if f"`{key}`" not in manual] == []
    for kind in kinds().values():
        own = [*kind["settings"], *kind["outputs"]]
        assert [key for key in own if f"`{key}`" not in manual + methods] == []
    page = (ROOT / "docs" / "reproduction.md").read_text()
    assert [c.claim for paper in PAPERS for c in claims_of(paper) if c.rule not in page] == []


@pytest.mark.parametrize("start", ["22:30", "10:30:00 PM", "2024-05-01 22:30:00"])
def test_a_sheet_gives_recordings_their_clock_time(start):
    config = "segments: {late: {clock: 22:31, hours: 0.02}}\n" + with_experiment("segment: late")
    with pytest.raises(InputError, match="Add a `start` column"):
        prepared(config)
    header, *rows = Path("samples.csv").read_text().splitlines()
    Path("samples.csv").write_text("\n".join([f"{header},start", *(f"{r},{start}" for r in rows)]))
    assert "study" in prepared(config).experiments
    with pytest.raises(InputError, match="too short"):
        prepared(config.replace("22:31", "22:29"))


def test_a_sheet_in_a_workbook_of_several():
    book = openpyxl.Workbook()
    for worksheet in (book.active, book.create_sheet("Cohort")):
        for line in Path("samples.csv").read_text().splitlines():
            worksheet.append(line.split(","))
    book.save("samples.xlsx")
    with pytest.raises(InputError, match="worksheet"):
        prepared(CONFIG.replace("csv", "xlsx"))
    assert "study" in prepared(CONFIG.replace("csv", "xlsx, worksheet: cohort")).experiments
