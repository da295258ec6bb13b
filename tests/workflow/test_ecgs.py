"""Studies that start from raw ECGs."""

import zlib
from pathlib import Path

import numpy as np
import pytest

import fetching
import made_up_ecgs as made
from heartstrings.study import inputs
from mirror_server import serving, write_hashes
from planning import checked_config, planned
from public_data import MITDB_SIGNALS
from read_fixtures import lines, save
from real_data import needs_public
from studies import heartstrings, renewed, rows_of, times_in

RATE, SECONDS = 250, 150
WRITERS = {
    "edf": lambda signal: made.edf({"ECG": signal}, RATE),
    "ecg": lambda signal: made.ishne([signal], RATE),
    "csv": lambda signal: made.apple(signal, RATE),
}


def write_ecgs(folder):
    for group, sd in {"control": 0.05, "patient": 0.01}.items():
        (folder / group).mkdir(parents=True)
        for seed, (suffix, write) in enumerate(WRITERS.items()):
            signal = made.ecg(
                made.beat_times(SECONDS, [seed, len(group), int(100 * sd)], sd=sd), RATE, SECONDS
            )
            if (group, suffix) == ("patient", "edf"):
                signal[95 * RATE :] = 0
            save(folder / group, write(signal), f"{group[0]}{seed}.{suffix}")


@pytest.mark.slow
def test_init_and_run_take_a_folder_of_ecgs_to_a_report(tmp_path):
    write_ecgs(tmp_path / "ecgs")
    printed = heartstrings("init", "study", "ecgs", cwd=tmp_path).stderr
    printed += heartstrings("run", "study", cwd=tmp_path).stderr
    results = tmp_path / "study" / "results"
    assert "% of the ECG of 'p0' is usable" in printed
    shares = {
        r["record"]: float(r["usable_share"]) for r in rows_of(results / "overview/records.tsv")
    }
    assert shares.pop("p0") == pytest.approx(95 / SECONDS, abs=0.01)
    assert list(shares.values()) == [1] * 5
    strips = rows_of(results / "overview/ecg_strips.tsv")
    worst = [row for row in strips if row["strip"] == "worst"][:1250]
    assert {(row["record"], row["start_s"]) for row in worst} == {("p0", "90")}
    assert {row["usable"] for row in worst} == {"yes", "no"} and strips[0]["strip"] == "typical"
    report = (results / "report.html").read_text("utf-8")
    assert {row["ecg_hz"] for row in rows_of(results / "overview/records.tsv")} == {str(RATE)}
    quality = report[report.index('id="characteristics"') :].split("</table>")[0]
    assert quality.count(f">{RATE}</td>") == 2
    assert 'id="overview:ecg"' in report and "In 6 recordings, beats were detected" in report

    assert made.NAME not in printed
    for file in filter(Path.is_file, (tmp_path / "study").rglob("*")):
        content = file.read_bytes()
        content = zlib.decompress(content) if file.suffix == ".zlib" else content
        assert made.NAME.encode() not in content and b"Feb 3, 1961" not in content, file

    parsed = times_in(results / "work" / "parsed")
    heartstrings("beats", "ecgs/control/c0.edf", "--save", "ecgs/control", cwd=tmp_path)
    assert "were detected in ECGs" not in heartstrings("run", "study", cwd=tmp_path).stderr
    assert len(renewed(results / "work" / "parsed", parsed)) == 1
    assert rows_of(results / "overview/records.tsv")[0]["column"] == "qrs"


CONFIG = "papers: false\ndatasets: {mine: {folder: ecgs}}\nexperiments: {study: {%s}}\n"


def test_detected_beats_beside_a_devices_intervals_are_warned_of(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_ecgs(Path("ecgs"))
    save(Path("ecgs/patient"), lines(np.rint(1000 * np.diff(made.beat_times(150)))), "strap.txt")
    (notice,) = (n for n in planned(CONFIG % "").notices if n.code == "detected_beside_marked")
    assert "6 of 7 records" in str(notice) and "`grid: 1000`" in str(notice)
    assert notice.code not in {notice.code for notice in planned(CONFIG % "grid: 1000").notices}


def test_large_files_get_jobs_of_their_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in "abc":
        made.write_wfdb(Path("ecgs"), name, {"ECG": made.noise(RATE)}, RATE)
    monkeypatch.setattr(inputs, "_BATCH_BYTES", 45_000)
    assert list(map(len, checked_config(CONFIG % "").batches("mine").values())) == [2, 1]


@pytest.mark.parametrize("has_annotations", [True, False])
def test_signals_are_fetched_for_detect_or_where_there_is_nothing_else(
    tmp_path, monkeypatch, has_annotations
):
    monkeypatch.chdir(tmp_path)
    folder, signal = Path("mirror/physionet/db/1.0.0"), made.ecg(made.beat_times(), RATE)
    made.write_wfdb(folder / "p1", "one", {"ECG": signal}, RATE)
    save(folder / "p1", "r/2 1 250 20000\none 10000\none 10000\n", "r.hea")
    save(folder, made.edf({"ECG": signal}, RATE), "e.edf")
    save(folder, "p1/r\ne.edf\n", "RECORDS")
    if has_annotations:
        save(folder / "p1", b"\0\0", "r.atr")
    write_hashes(folder)
    fetching.configure(db="physionet: db" + ", detect: true" * has_annotations)
    with serving(Path("mirror").absolute()) as server:
        _, outcomes = fetching.run(server.url)
    assert [record.id for record in outcomes["db"].records] == ["p1/r", "e"]
    files = {name for name in fetching.downloaded() if not name.endswith(".json")}
    assert files == {"SHA256SUMS.txt", "RECORDS", "r.hea", "one.hea", "one.dat", "e.edf"}


@pytest.mark.slow
@needs_public(MITDB_SIGNALS)
def test_mitdb_is_detected_in_parallel_jobs_from_a_mirror(tmp_path):
    config = "papers: false\ndatasets: {mitdb: {physionet: mitdb, detect: true}}\n"
    save(
        tmp_path, config + "experiments: {sex: {group_by: sex, permutations: 19}}\n", "config.yaml"
    )
    heartstrings("run", "--mirror", MITDB_SIGNALS.folder.parents[2], cwd=tmp_path)
    rows = rows_of(tmp_path / "results/overview/records.tsv")
    assert len(rows) == 48 and {row["values"] for row in rows} == {"ECG"}
    assert len(list((tmp_path / "results/work/extract").iterdir())) == 8
    assert (tmp_path / "results/overview/ecg.png").is_file()
