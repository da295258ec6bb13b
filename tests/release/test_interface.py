"""What each release offered must keep working. Only the public interface is used to check it."""

import functools
import inspect
import json
from pathlib import Path

import pytest
import yaml

import heartstrings
import studies

RELEASES = {
    file.stem: yaml.safe_load(file.read_bytes())
    for file in sorted(Path(__file__).parent.glob("version*.yaml"))
}
LATEST = RELEASES["version2"]


@pytest.fixture(params=RELEASES)
def released(request):
    return RELEASES[request.param]


def parameters_of(function):
    return [
        "*," * (one.kind is one.KEYWORD_ONLY) + str(one.replace(annotation=one.empty))
        for one in inspect.signature(function).parameters.values()
    ]


def test_the_functions_take_the_same_arguments(released):
    assert issubclass(heartstrings.InputError, ValueError)
    for name, parameters in released["functions"].items():
        assert name.partition(".")[0] in heartstrings.__all__
        own = parameters_of(functools.reduce(getattr, name.split("."), heartstrings))
        positional = [one for one in parameters if not one.startswith("*")]
        assert own[: len(positional)] == positional and set(parameters) <= set(own), name


def test_the_objects_have_the_same_attributes():
    records = heartstrings.simulated_records(hours=0.1)
    objects = {
        "Comparison": heartstrings.compare(records, permutations=19),
        "DistanceClassifier": heartstrings.DistanceClassifier(),
        "InputError": heartstrings.InputError(),
        "Tree": heartstrings.build_tree(records, length="shortest"),
    }
    for name, attributes in LATEST["attributes"].items():
        assert name in heartstrings.__all__
        assert isinstance(objects[name], getattr(heartstrings, name))
        assert set(attributes) <= set(dir(objects[name])), name
    assert set(LATEST["recording"]) <= set(dir(records[0]))


@pytest.mark.slow
def test_every_flag_takes_the_same_values(released):
    """The values are checked before --help is reached. A choice may be in any case."""
    for command, flags in released["flags"].items():
        words = [flag for flag, values in flags.items() if not values]
        for flag, values in flags.items():
            for value in [*values, *(values[-1:] if len(values) > 1 else [])]:
                words += [flag, value]
            if len(values) > 1 and flag != "--coding":  # its values are patterns, not choices
                words[-1] = words[-1].upper()
        shown = studies.heartstrings(command, *words, "--help").stdout.replace(",", " ").split()
        assert set(flags) <= set(shown), command


def options_of(schema):
    return [own for option in schema.get("anyOf", []) for own in options_of(option)] or [schema]


def keys_of(schema, start=""):
    for option in options_of(schema) if isinstance(schema, dict) else ():
        for key, own in option.get("properties", {}).items():
            yield start + key
            yield from keys_of(own, f"{start}{key}.")
        for inner in ("additionalProperties", "items"):
            yield from keys_of(option.get(inner), start)


def test_every_key_is_there_with_its_default(released):
    schema = json.loads(studies.heartstrings("schema").stdout)
    assert set(released["keys"]["config"]) <= set(keys_of(schema))
    entries = options_of(schema["properties"]["experiments"]["additionalProperties"])
    kinds = {one["properties"]["kind"]["enum"][0]: one for one in entries if "properties" in one}
    for kind, defaults in released["defaults"].items():
        keys = kinds[kind]["properties"]
        assert set(released["keys"][kind]) <= set(keys_of(kinds[kind]))
        for key, default in defaults.items():
            assert spelt_out(keys[key]["default"], default) == keys[key]["default"], (kind, key)


def spelt_out(now, released):
    """A released default, with the nested keys that it leaves out."""
    if isinstance(released, list):
        return [spelt_out(*pair) for pair in zip(now, released, strict=True)]
    return now | released if isinstance(released, dict) else released


@pytest.mark.slow
def test_every_output_role_can_be_named(released, tmp_path):
    experiments = {
        kind: {"kind": kind, "outputs": dict.fromkeys(roles, False)}
        for kind, roles in released["roles"].items()
    }
    config = {"datasets": {"mine": {"physionet": "any"}}, "experiments": experiments}
    (tmp_path / "config.yaml").write_text(json.dumps(config))
    studies.heartstrings("run", "--dry-run", cwd=tmp_path)


@pytest.mark.slow
def test_the_targets_and_the_printed_columns_are_there(finished):
    studies.heartstrings("run", "--dry-run", *LATEST["targets"], cwd=finished)
    for command, columns in LATEST["printed"].items():
        printed = studies.heartstrings(*command.split(), cwd=finished).stdout
        assert columns_among(columns, printed) == columns, command


@pytest.mark.slow
def test_the_demo_writes_every_file_with_its_columns(released, demo):
    for name, columns in released["demo"].items():
        assert (demo / name).is_file()
        if columns:
            assert columns_among(columns, (demo / name).read_text()) == columns, name


def columns_among(columns, table):
    return [column for column in table.partition("\n")[0].split("\t") if column in columns]
