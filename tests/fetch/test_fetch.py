from pathlib import Path

import pytest

from heartstrings.config.load import Request, load_study
from heartstrings.fetch import transfer
from heartstrings.pipeline.download import download, is_worth_repeating, wanted_from
from heartstrings.pipeline.fetched import outcomes_of, services
from mirror_server import CONFIG, closed_port


class Clock:
    """Time that passes only when the client sleeps, and the pauses that it took."""

    def __init__(self):
        self.pauses = []

    def monotonic(self):
        return sum(self.pauses)

    def sleep(self, seconds):
        self.pauses += [seconds] if seconds else []


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    clock = Clock()
    monkeypatch.setattr(transfer, "time", clock)
    monkeypatch.setattr("tenacity.nap.time", clock)
    return clock


@pytest.fixture(autouse=True)
def workspace(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("HEARTSTRINGS_MIRROR", raising=False)
    monkeypatch.delenv("NCBI_API_KEY", raising=False)
    Path("config.yaml").write_text(CONFIG)


def run(url, mirror=None, **network):
    """The server at `url` stands in for both services."""
    network |= {"physionet": f"{url}/physionet", "ncbi": f"{url}/efetch", "attempts": 3}
    request = Request(files=["config.yaml"], overrides={"network": network, "mirror": mirror})
    study = load_study(request)
    for service in services(study):
        download(request, service, study.work / "download" / f"{service}.json")
    return study, outcomes_of(study)


def is_settled(study):
    return not any(is_worth_repeating(study, service) for service in services(study))


def downloaded():
    return {file.name for file in Path("downloads").rglob("*") if file.is_file()}


def test_only_what_is_needed_is_fetched_once_and_recorded(server):
    study, outcome = run(server.url)
    names = [name for name, _ in server.requests]
    assert len(names) == len(set(names)) == 2 + 12 + 3
    assert outcome["genes"].files[0].version == "AA000001.2"
    assert outcome["newdb"].files[1].source == f"{server.url}/physionet/newdb/2.1.0/RECORDS"
    assert is_settled(study)
    assert run(server.url)[1] == outcome
    assert len(server.requests) == len(names)


@pytest.mark.parametrize("fault", ["changed", "cut", "page", "spaced", 404, 400, 500])
@pytest.mark.parametrize(
    ("dataset", "other", "served", "kept"),
    [
        ("newdb", "genes", "r2.qrs", "r2.qrs"),
        ("genes", "newdb", "AA000002.fasta.gz", "AA000002.fasta"),
    ],
)
def test_a_lasting_fault_leaves_no_bad_file_and_a_later_run_mends_it(
    server, fault, dataset, other, served, kept
):
    server.faults[served] = [fault] * 3
    study, outcome = run(server.url)
    assert (outcome[dataset].status, outcome[other].status) == ("failed", "ready")
    assert not any(name.startswith((kept, ".partial")) for name in downloaded())
    assert len(server.faults[served]) == (2 if fault in (400, 404) else 0)
    assert not is_settled(study)
    server.faults.clear()
    assert run(server.url)[1][dataset].status == "ready"


def test_passing_faults_are_retried_and_retry_after_is_honoured(server, clock):
    server.faults = {"r0.hea": [500, "cut"], "SHA256SUMS.txt": ["page"], "RECORDS": [429]}
    assert run(server.url)[1]["newdb"].status == "ready"
    # After the page, the 429 with its Retry-After, the 500 and the cut; each pause doubles.
    assert clock.pauses[-4:] == [0.5, 1, 0.5, 1]


def test_a_lasting_429_and_a_stalled_transfer_fail(server):
    server.faults = {"r0.hea": ["stall"] * 3, "AA000001.fasta.gz": [429] * 3}
    outcome = run(server.url, timeout=0.3)[1]
    assert "broke off" in outcome["newdb"].reason and "429" in outcome["genes"].reason
    assert not downloaded() & {"r0.hea", "AA000001.fasta"}


def test_a_closed_port_fails_every_dataset():
    with closed_port() as url:
        outcome = run(url)[1]
    assert all("cannot be reached" in dataset.reason for dataset in outcome.values())
    assert not downloaded()


def test_ncbi_is_asked_three_times_a_second_at_most(server, clock):
    run(server.url)
    assert sum("tool=heartstrings" in query for _, query in server.requests) == 3
    assert len(clock.pauses) == 2 and min(clock.pauses) >= 1 / 3


def test_the_api_key_is_sent_and_never_kept(server, monkeypatch, capsys):
    monkeypatch.setenv("NCBI_API_KEY", "sesame")
    server.faults["AA000003.fasta.gz"] = [500] * 3
    run(server.url)
    assert any("api_key=sesame" in query for *_, query in server.requests)
    assert "sesame" not in capsys.readouterr().err
    assert not any(b"sesame" in file.read_bytes() for file in Path().rglob("*.json"))


def test_a_stated_length_is_checked(server):
    Path("config.yaml").write_text(CONFIG.replace("{ncbi:", "{lengths: {AA000001: 901}, ncbi:"))
    assert "has 900 bases" in run(server.url)[1]["genes"].reason


@pytest.mark.parametrize("as_url", [False, True])
def test_a_mirror_that_lacks_a_dataset_is_tried_again(server, as_url):
    mirror = server.url if as_url else str(server.root)
    file = server.root / "ncbi" / "AA000002.fasta.gz"
    aside = file.rename(file.with_name("aside"))
    study, outcome = run(server.url, mirror)
    assert outcome["genes"].status == "missing" and "AA000002" in outcome["genes"].reason
    assert is_settled(study) != as_url
    wanted = wanted_from(study, "ncbi")
    aside.rename(file)
    assert (wanted_from(study, "ncbi") == wanted) == as_url
    assert run(server.url, mirror)[1]["genes"].status == "ready"
    assert not any(query for *_, query in server.requests)


def test_a_wrong_annotator_names_the_right_one(server):
    Path("config.yaml").write_text(CONFIG.replace("annotator: qrs", "annotator: qrz"))
    assert "Did you mean 'qrs'" in run(server.url)[1]["newdb"].reason
