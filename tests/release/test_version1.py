"""What 975cd0b offered and stored must keep working.

version1_study.tar.xz is a study that it ran on simulated recordings and a made-up mirror.
"""

import inspect
import tarfile
from pathlib import Path

import pytest
import yaml

import heartstrings
import studies
from heartstrings.cli.arguments import build_parser
from heartstrings.config.schema import experiment_schema, options_of, schema_of
from heartstrings.config.study import Config
from heartstrings.experiments.kinds import kind_named
from heartstrings.experiments.outputs import roles_of

HERE = Path(__file__).parent
RELEASED = yaml.load((HERE / "version1.yaml").read_bytes(), yaml.SafeLoader)
NEEDED = {"predict": ["a.txt", "--reference", "study"], "run": []}
# The release's intervals were too narrow and its AUC biased, and artefacts went into its HRV.
CORRECTED = {
    "statistics": {"low", "high", "auc"},
    "samples": {"mean_rr_ms", "sdnn_ms", "rmssd_ms", "dfa_alpha1", "dfa_alpha2"},
    "confusion": set(),
    "records": set(),
}
RIVALS = {"HRV model"} | {
    f"{name} alone"
    for name in ("c(S)", "SDNN", "normalised c(S)", "length", "sampling rate", "age", "sex")
}


def test_the_functions_take_the_same_arguments():
    assert {*RELEASED["functions"], "InputError"} <= set(heartstrings.__all__)
    assert issubclass(heartstrings.InputError, ValueError)
    for name, released in RELEASED["functions"].items():
        own = inspect.signature(getattr(heartstrings, name)).parameters.values()
        shown = [p.name if p.default is p.empty else f"{p.name}={p.default!r}" for p in own]
        assert shown[: len(released)] == released


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_every_flag_takes_the_same_values(command):
    parser, start = build_parser([command]), [command, *NEEDED.get(command, ["a.txt"])]
    for flag, values in RELEASED["flags"][command].items():
        for value in values:
            assert value in str(parser.parse_args([*start, flag, value])), flag
        if len(values) > 1:  # a choice, in any case
            assert value in str(parser.parse_args([*start, flag, value.upper()])), flag


def keys_of(schema, start=""):
    for option in options_of(schema) if isinstance(schema, dict) else ():
        for key, own in option.get("properties", {}).items():
            yield start + key
            yield from keys_of(own, f"{start}{key}.")
        for inner in ("additionalProperties", "items"):
            yield from keys_of(option.get(inner), start)


def test_every_key_and_output_role_is_there_with_its_default():
    assert set(RELEASED["keys"]["config"]) <= set(keys_of(schema_of(Config)))
    for kind, defaults in RELEASED["defaults"].items():
        assert set(RELEASED["keys"][kind]) <= set(keys_of(experiment_schema(kind)))
        assert set(RELEASED["roles"][kind]) <= set(roles_of(kind))
        assert kind_named(kind)(**defaults).model_dump() == kind_named(kind)().model_dump()


@pytest.mark.slow
def test_the_demo_writes_every_file_with_its_columns(demo):
    for name, columns in RELEASED["demo"].items():
        assert (demo / name).is_file()
        if columns:
            header = (demo / name).read_text().partition("\n")[0].split("\t")
            assert [column for column in header if column in columns] == columns, name


def assert_same_but_for_corrections(path, released):
    """Tables may have gained columns, and rows for further methods."""
    ours = [row for row in studies.rows_of(path) if row.get("method") not in RIVALS]
    theirs = [row for row in studies.rows_of(released) if row.get("method") not in RIVALS]
    for own, row in zip(ours, theirs, strict=True):
        assert row.keys() <= own.keys()
        assert {key for key in row if row[key] != own[key]} <= CORRECTED[path.stem], path


def test_a_stored_study_gives_the_same_tables_without_fetching_again(server, tmp_path):
    with tarfile.open(HERE / "version1_study.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    study, results = tmp_path / "study", tmp_path / "study" / "results"
    stored, names = studies.tables_in(results), set(studies.published(results))
    downloads = studies.times_in(study / "downloads")
    config = (study / "config.yaml").read_text()
    (study / "config.yaml").write_text(config.replace("tree: family", "tree: family, nodes: false"))
    (results / "study" / "notes.txt").write_text("mine")

    studies.heartstrings("run", "--mirror", server.url, cwd=study)
    assert not server.requests and studies.times_in(study / "downloads") == downloads
    # What version 1 wrote is known as ours, and goes when it is no longer asked for.
    assert stored.pop("study/nodes.tsv")
    assert names - set(studies.published(results)) == {"study/nodes.tsv"}
    assert (results / "study" / "notes.txt").exists()
    for name, content in stored.items():
        if Path(name).stem in CORRECTED:
            assert_same_but_for_corrections(results / name, content.decode())
        else:
            assert (results / name).read_bytes() == content, name
    assert not (results / "work" / "plan.json").exists()
