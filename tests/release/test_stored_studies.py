"""What users stored with a release must open whole.

Each archive is a study that its release ran on simulated recordings and a made-up mirror.
"""

import tarfile
from pathlib import Path

import pytest

import studies

# Both versions' intervals were lopsided, and a method could lead a collapsed baseline. Version 1's
# were also too narrow, its AUC was biased, and artefacts went into its HRV.
_INTERVALS = {"low", "high", "distance_lead", "lead_low", "lead_high"}
CORRECTED = {
    (1, "statistics"): _INTERVALS | {"auc"},
    (1, "samples"): {"mean_rr_ms", "sdnn_ms", "rmssd_ms", "dfa_alpha1", "dfa_alpha2"},
    (2, "statistics"): _INTERVALS,
}
EXTENDED = ("statistics", "confusion", "samples", "records", "association")
NEW_METHODS = {2: {"heart rate alone", "artefact share alone"}}
NEW_METHODS[1] = {*NEW_METHODS[2], "HRV model"} | {
    f"{name} alone"
    for name in ("c(S)", "SDNN", "normalised c(S)", "length", "sampling rate", "age", "sex")
}


def unpacked(version, folder):
    with tarfile.open(Path(__file__).with_name(f"version{version}_study.tar.xz")) as archive:
        archive.extractall(folder, filter="data")
    return folder / "study"


def assert_same_but_for_corrections(path, released, version):
    """Tables may have gained columns, and rows for further methods."""
    ours, theirs = (
        [row for row in studies.rows_of(table) if row.get("method") not in NEW_METHODS[version]]
        for table in (path, released)
    )
    for own, row in zip(ours, theirs, strict=True):
        assert list(row) == [key for key in own if key in row]
        changed = {key for key in row if row[key] != own[key]}
        assert changed <= CORRECTED.get((version, path.stem), set()), path


@pytest.mark.slow
@pytest.mark.parametrize("version", [1, 2])
def test_a_stored_study_gives_the_same_tables_without_fetching_again(server, tmp_path, version):
    study = unpacked(version, tmp_path)
    results = study / "results"
    stored, names = studies.tables_in(results), set(studies.published(results))
    downloads = studies.times_in(study / "downloads")
    config = (study / "config.yaml").read_text()
    (study / "config.yaml").write_text(config.replace("tree: family", "tree: family, nodes: false"))
    (results / "study" / "notes.txt").write_text("mine")

    studies.heartstrings("run", "--mirror", server.url, cwd=study)
    assert not server.requests and studies.times_in(study / "downloads") == downloads
    # What the release wrote is known as ours, and goes when it is no longer asked for.
    assert stored.pop("study/nodes.tsv")
    assert names - set(studies.published(results)) == {"study/nodes.tsv"}
    assert (results / "study" / "notes.txt").exists()
    for name, content in stored.items():
        if Path(name).stem in EXTENDED:
            assert_same_but_for_corrections(results / name, content.decode(), version)
        else:
            assert (results / name).read_bytes() == content, name
    assert not (results / "work" / "plan.json").exists()


@pytest.mark.slow
def test_a_stored_studys_downloads_serve_predict_before_it_is_run_again(tmp_path):
    study = unpacked(2, tmp_path)
    groups = "groups: {young: {where: {age: {max: 40}}}, old: {where: {age: {min: 41}}}}"
    studies.edit(study / "config.yaml", "outcome: age", groups)
    new = studies.write_recording(tmp_path / "new.txt", 0.4, 99, hours=0.4, rate=200)
    done = studies.heartstrings("predict", new, "--reference", study, "--experiment", "ages")
    assert studies.rows_of(done.stdout)[0]["assigned"] in ("young", "old")


@pytest.mark.slow
def test_a_stored_study_and_its_matrix_serve_the_commands_as_they_are(tmp_path):
    study = unpacked(2, tmp_path)
    before = studies.times_in(study)
    new = studies.write_recording(tmp_path / "new.txt", 0.35, 99, hours=0.15)
    done = studies.heartstrings("predict", new, "--reference", study, "--experiment", "study")
    accuracy = studies.rows_of(study / "results/study/statistics.tsv")[0]["balanced_accuracy"]
    assert studies.rows_of(done.stdout)[0]["reference_accuracy"] == accuracy
    for matrix in ("matrix.tsv", "matrix.phy"):
        assert "c0:" in studies.heartstrings("tree", study / "results/study" / matrix).stdout
    assert studies.times_in(study) == before
