import io
import json
import subprocess
import sys
from pathlib import Path

import jsonschema
import numpy as np
import pytest
import yaml
from Bio import Phylo

import heartstrings
from heartstrings.cli.main import main
from real_data import ROOT
from studies import rows_of, write_recording


def signs(name):
    return np.diff(np.loadtxt(f"rr/control/{name}.txt")) <= 0


def test_help_loads_no_heavy_library():
    words = [sys.executable, "-X", "importtime", "-m", "heartstrings", "--help"]
    loaded = subprocess.run(words, capture_output=True, text=True, check=True).stderr.split()
    assert "argparse" in loaded and not {"numpy", "pydantic", "yaml", "snakemake"} & set(loaded)


@pytest.mark.parametrize(
    ("flag", "value", "words"),
    [
        ("--metric", "chebyshev", "'chebyshev' is not a choice"),
        ("--coding", "steps4", "Give sign, relative5, steps3, steps5"),
        ("--length", "1", "or shortest"),
        ("--grid", "fast", "It must be a number"),
    ],
)
def test_a_flag_is_checked_as_its_key_is(capsys, flag, value, words):
    with pytest.raises(SystemExit, match="2"):
        main(["distance", "a.txt", flag, value])
    assert words in capsys.readouterr().err


def test_the_schema_accepts_the_papers_and_refuses_a_misspelt_key(command):
    schema = json.loads(command("schema").out)
    for file in (ROOT / "config").rglob("*.yaml"):
        if file.name != "demo.yaml":  # its experiments take their kinds from the papers'
            jsonschema.validate(yaml.safe_load(file.read_text()), schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({"experiments": {"study": {"codng": "sign"}}}, schema)


def test_complexity_and_distance_equal_the_python_functions(command):
    files = ["rr/control/c0.txt", "rr/control/c1.txt"]
    row = rows_of(command("complexity", *files).out)[0]
    assert list(row.values())[:3] == [
        "c0",
        str(len(signs("c0"))),
        str(heartstrings.complexity(signs("c0"))),
    ]
    for metric in ("lz", "lz-max", "lz-corrected"):
        row = rows_of(command("distance", *files, "--metric", metric).out)[0]
        assert row["c0"] == "0"
        assert float(row["c1"]) == pytest.approx(
            heartstrings.distance(signs("c0"), signs("c1"), metric)
        )


def test_series_metrics(command):
    Path("a.txt").write_text("800\n900\n700\n")
    Path("b.txt").write_text("0.8\n0.86\n0.73\n0.75\n")
    words = ["distance", "a.txt", "b.txt", "--scale", "none", "--metric"]
    assert "--length" in command(*words, "euclidean", status=1).err
    assert rows_of(command(*words, "euclidean", "--length", "shortest").out)[0]["b"] == "50"
    assert rows_of(command(*words, "dtw").out)[0]["b"] == "120"


def test_awkward_ids_survive_from_file_to_matrix_to_tree(command):
    names = ["=cmd", "007", "it's (a) <b>", 'say "x"', "$HOME", "record"]
    files = [write_recording(Path(f"{name}.txt"), 1, n) for n, name in enumerate(names)]
    Path("m.tsv").write_text(command("distance", *files).out)
    assert Path("m.tsv").read_text().split("\t")[1] == "'=cmd"
    tree = Phylo.read(io.StringIO(command("tree", "m.tsv", "--outgroup", "007").out), "newick")
    assert sorted(leaf.name for leaf in tree.get_terminals()) == sorted(names)
    assert tree.root[0].name == "007"
    rooted = [command("tree", "m.tsv", "--outgroup", name).out for name in ("record", "RECORD")]
    assert rooted[0] == rooted[1] and "(record:" in rooted[0][:8]


def test_classify_takes_a_sheet_a_folder_or_a_matrix(command):
    done = command("classify", "samples.csv")
    assert [row["correct"] for row in rows_of(done.out)] == ["yes"] * 8
    assert "nearest_group: 8 of 8" in done.err and "SDNN alone" in done.err
    Path("m.tsv").write_text(command("distance", "rr").out)
    assert command("classify", "rr").out == done.out
    assert command("classify", "m.tsv", "--groups", "samples.csv").out == done.out


def test_predict(command):
    new = [write_recording(Path("new.txt"), 0.35, 77), "rr/control/c0.txt"]
    done = command("predict", *new, "--reference", ".")
    stranger, member = rows_of(done.out)
    assert (stranger["assigned"], stranger["reference_accuracy"]) == ("patient", "1")
    lead = float(stranger["mean_to_control"]) - float(stranger["mean_to_patient"])
    assert float(stranger["margin"]) == pytest.approx(lead, abs=2e-6)
    left_out = rows_of(command("classify", "samples.csv").out)[0]
    assert member["mean_to_control"] == left_out["mean_to_control"]
    assert "research, not diagnosis" in done.err and "not compared with itself" in done.err


def test_analyze(command):
    row = rows_of(command("analyze", "rr/control/c0.txt", "--figures", "figures").out)[0]
    assert float(row["sdnn_ms"]) == pytest.approx(np.loadtxt("rr/control/c0.txt").std(ddof=1), 1e-5)
    assert len(list(Path("figures/c0").glob("*.png"))) >= 5


def test_bad_input_prints_every_fault_and_no_result(command):
    Path("bad.txt").write_text("800\n810\noops\n790\n")
    done = command("distance", "bad.txt", "absent.txt", "rr/control/c0.txt", status=1)
    assert not done.out and "bad.txt, line 3" in done.err and "absent.txt: no such file" in done.err


def test_init_takes_groups_from_a_spreadsheet_and_overwrites_nothing(command):
    Path("rr/control/who.csv").write_text("ID;Group\nc0;a\nc1;b\n")
    command("init", "new", "rr/control")
    sheet = Path("new/samples.csv").read_text().splitlines()
    assert sheet[1:4] == [
        "c0,../rr/control/c0.txt,a",
        "c1,../rr/control/c1.txt,b",
        "c2,../rr/control/c2.txt,",
    ]
    assert "exists already" in command("init", "new", status=1).err


def test_a_mistyped_study_does_not_start_the_reproduction(command):
    assert "studdy: is not demo, papers" in command("run", "studdy", status=1).err
    assert "number of cores" in command("run", "--cores", "many", status=1).err


def test_analyze_tells_of_artefacts_and_leaves_them_out_on_request(command):
    ms = np.loadtxt("rr/control/c0.txt")
    ms[50::15] *= 2
    np.savetxt("dirty.txt", ms, "%.0f")
    truth = float(rows_of(command("analyze", "rr/control/c0.txt").out)[0]["rmssd_ms"])
    dirty, clean = (
        command("analyze", "dirty.txt"),
        command("analyze", "dirty.txt", "--beats", "clean"),
    )
    assert "are artefacts in dirty" in dirty.err and "inflate RMSSD in dirty" in dirty.err
    assert "inflate" not in clean.err
    (before,), (after,) = rows_of(dirty.out), rows_of(clean.out)
    assert float(before["rmssd_ms"]) > 3 * truth
    assert float(after["rmssd_ms"]) == pytest.approx(truth, rel=0.05)
    assert before["artefact_share"] == after["artefact_share"]
    assert float(after["artefact_share"]) == pytest.approx(1 / 15, abs=0.01)


def test_analyze_warns_of_premature_beats_that_cleaning_keeps(command):
    np.savetxt(
        "bigeminy.txt", [740, 860] * 300 + np.random.default_rng(0).normal(0, 5, 600), "%.0f"
    )
    told = command("analyze", "bigeminy.txt", "--beats", "clean")
    assert "look premature in bigeminy (" in told.err and "are labelled" in told.err
    assert list(rows_of(told.out)[0])[-1] == "residual_ectopy_share"


def test_analyze_warns_of_a_rhythm_like_fibrillation(command):
    np.savetxt("irregular.txt", np.random.default_rng(0).gamma(16, 45, 1000), "%.0f")
    assert "atrial fibrillation in irregular" in command("analyze", "irregular.txt").err
    assert not command("analyze", "rr/control/c0.txt").err


def test_classify_holds_covariates_fixed_from_files_or_from_a_matrix(command):
    lines = Path("samples.csv").read_text().splitlines()
    rows = [f"{line},{(n * 5) % 8 + 30},{'ab'[n % 2]}" for n, line in enumerate(lines[1:])]
    Path("samples.csv").write_text("\n".join([f"{lines[0]},age,site", *rows]))
    Path("m.tsv").write_text(command("distance", "rr").out)
    words = "--table", "association", "--covariates", "age, site"
    direct = command("classify", "samples.csv", *words)
    from_matrix = command("classify", "m.tsv", "--groups", "samples.csv", *words)
    assert [row["term"] for row in rows_of(direct.out)] == ["group", "age", "site"]
    assert from_matrix.out == direct.out and "site alone" in from_matrix.err


def test_distance_warns_of_lengths_that_its_metric_cannot_bear(command):
    files = [write_recording(Path(f"{hours}.txt"), 1, 0, hours) for hours in (0.2, 0.3, 0.6)]
    assert "lz-corrected" in command("distance", *files[:2]).err
    assert not command("distance", *files[:2], "--metric", "lz-corrected").err
    assert "--length shortest" in command("distance", *files, "--metric", "lz-corrected").err
