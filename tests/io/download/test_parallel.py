"""Several files at a time: how many, and how they stop."""

import errno
import gc
import signal
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

from fetching import asked, closing_words, configure, downloaded, run, statuses
from heartstrings.io.download import ncbi, physionet, transfer
from heartstrings.io.download.meter import Transfer
from heartstrings.io.download.workers import Stop
from heartstrings.study.load import Request
from heartstrings.workflow.download import download
from mirror_server import ACCESSIONS, write_sequence, write_text_database

DATABASE = "physionet: newdb, version: 2.1.0, annotator: qrs"
LISTS = ("SHA256SUMS.txt", "RECORDS")


@pytest.fixture
def clock():
    """In place of the fixture that skips pauses."""


class Crowd:
    """Holds requests for files until `size` are open together, and a moment longer for any more."""

    def __init__(self, size):
        self.size, self.held = size, []
        self.is_full, self.is_over = threading.Event(), threading.Event()

    def hold(self, name):
        if name not in LISTS and not self.is_over.is_set():
            self.held.append(name)
            if len(self.held) >= self.size:
                self.is_full.set()
            self.is_full.wait(20)
            self.is_over.wait(0.3)
            self.is_over.set()


def test_the_databases_share_eight_connections(server):
    write_text_database(server.root, [f"{number}.txt" for number in range(6)])
    configure(db=f"{DATABASE}, records: [r0, r1, r2]", texts="physionet: textdb")
    server.fault_of = (crowd := Crowd(8)).hold
    assert statuses(run(server.url)[1]) == {"ready"} and len(crowd.held) == 8


def test_the_services_share_eight_connections_to_a_mirror(server, tmp_path):
    server.fault_of = (crowd := Crowd(8)).hold
    request = Request(files=["config.yaml"], overrides={"mirror": server.url})
    with ThreadPoolExecutor() as jobs:
        list(jobs.map(lambda name: download(request, name, tmp_path / name), ["physionet", "ncbi"]))
    assert len(crowd.held) == 8 and sum("fasta" in name for name in crowd.held) == 2


def test_sequences_come_side_by_side_and_each_request_waits_its_turn(server, monkeypatch):
    many, now, turns = [f"BB{number}" for number in range(8)], [0.0], []
    for accession in many:
        write_sequence(server.root, accession)

    def sleep(_, seconds):
        turns.append(seconds)
        now[0] += seconds

    monkeypatch.setattr(Stop, "sleep", sleep)
    monkeypatch.setattr(transfer, "time", SimpleNamespace(monotonic=lambda: now[0]))
    configure(genes=f"ncbi: {many}")
    server.fault_of = (crowd := Crowd(8)).hold
    assert statuses(run(server.url)[1]) == {"ready"} and len(crowd.held) == 8
    assert len(turns) == len(server.requests) - 1 and min(turns) > 1 / 3


def test_a_file_that_two_datasets_want_is_fetched_once(server, monkeypatch):
    monkeypatch.setattr(ncbi, "_SPACING", 0)
    configure(a=DATABASE, b=DATABASE, c="ncbi: [AA000001]", d="ncbi: [AA000001]")
    outcome = run(server.url)[1]
    assert statuses(outcome) == {"ready"} and outcome["a"] == outcome["b"]
    assert len(asked(server)) == len(set(asked(server)))


@pytest.mark.parametrize("fault", ["blocked", "block page"])
def test_ncbis_block_ends_all_requests_and_all_waiting(server, monkeypatch, fault):
    monkeypatch.setattr(ncbi, "_SPACING", 60)
    configure(a=f"ncbi: {ACCESSIONS[:2]}, unusable: skip", b=f"ncbi: {ACCESSIONS[2:]}")
    server.fault_of = lambda _: fault
    gc.collect()  # so that only this test's sockets can be found unclosed
    outcome = run(server.url)[1]
    assert [one.causes for one in outcome.values()] == [["blocked"]] * 2
    assert len(server.requests) == 1 and "Write to info@ncbi" in closing_words(outcome)
    with warnings.catch_warnings(record=True, action="always") as unclosed:
        gc.collect()
    assert [one for one in unclosed if "socket" in str(one.message)] == []


def wait_for_workers(server, before):
    server.closing.set()
    for thread in set(threading.enumerate()) - before:
        thread.join(20)


@pytest.mark.parametrize("ending", [KeyboardInterrupt, OSError])
def test_ctrl_c_or_a_full_disk_does_not_wait_for_a_stalled_file(server, monkeypatch, ending):
    claim, before, closed = physionet.claim, set(threading.enumerate()), []

    def failing(note):
        if note.path.name == "r0.qrs" and server.stalled.wait(20):
            if ending is OSError:
                raise OSError(errno.ENOSPC, "No space left on device")
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
            server.closing.wait(20)
        claim(note)

    configure(db=DATABASE)
    server.faults["r0.hea"] = ["stall"]
    monkeypatch.setattr(physionet, "claim", failing)
    monkeypatch.setattr(Transfer, "close", lambda one: closed.append(one.kind[1]))
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(ending):
            run(server.url, connections=2)
        assert ".hea" not in closed
    finally:
        signal.signal(signal.SIGINT, handler)
        wait_for_workers(server, before)
    assert sorted(asked(server)[2:]) == ["r0.hea", "r0.qrs"] and "r0.hea" not in downloaded()
