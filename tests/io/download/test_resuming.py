"""Large files: going on where a transfer ended, and their limits."""

import threading
from pathlib import Path

import numpy as np
import pytest

from fetching import asked, configure, downloaded, run
from heartstrings.core import limits
from heartstrings.core.atomic import write_bytes, write_text
from heartstrings.io.download.partial import locked
from mirror_server import serving, write_hashes

SIZE = 1 << 20
CONTENT = np.random.default_rng(0).bytes(SIZE)
FILE = Path("downloads/physionet/ecgs/1.0.0/a.dat")
PARTIAL = FILE.parent / ".sources/a.dat.partial"


@pytest.fixture(autouse=True)
def signals(workspace, server):
    folder = server.root / "physionet/ecgs/1.0.0"
    write_bytes(folder / "a.dat", CONTENT)
    write_text(folder / "a.hea", "a 1 250\na.dat 16\n")
    write_text(folder / "RECORDS", "a\n")
    write_hashes(folder)
    configure(db="physionet: ecgs")


def outcome_of(server, **network):
    return run(server.url, **network)[1]["db"]


def starts(server):
    return [start for _, start in server.ranges]


def assert_whole(outcome):
    assert outcome.status == "ready" and FILE.read_bytes() == CONTENT and not PARTIAL.exists()


def test_attempts_that_get_further_do_not_count(server):
    server.faults["a.dat"] = ["cut"] * 3
    assert_whole(outcome_of(server, attempts=1))
    assert starts(server) == [SIZE // 2, 3 * SIZE // 4, 7 * SIZE // 8]


def test_a_later_run_goes_on(server):
    server.faults["a.dat"] = ["cut", 500]
    assert outcome_of(server, attempts=1).status == "failed" and not FILE.exists()
    server.ranges.clear()
    assert_whole(outcome_of(server))
    assert starts(server) == [SIZE // 2]


def test_the_bucket_goes_on_where_the_site_broke_off(server):
    server.faults["a.dat"] = ["cut"]
    with serving(server.root) as bucket:
        assert_whole(outcome_of(server, physionet_bucket=f"{bucket.url}/physionet"))
    assert bucket.ranges == [("a.dat", SIZE // 2)] and asked(server).count("a.dat") == 1


def test_a_server_without_ranges_starts_again_but_not_for_ever(server):
    server.has_ranges, server.fault_of = False, {"a.dat": "cut"}.get
    assert "broke off" in outcome_of(server, attempts=2).reason
    server.fault_of = {}.get
    assert_whole(outcome_of(server, attempts=1))
    assert asked(server).count("a.dat") == 4


@pytest.mark.parametrize(
    ("held", "fault", "requests"),
    [
        pytest.param(CONTENT, None, 1, id="whole"),
        pytest.param(CONTENT + b"more", None, 2, id="too long"),
        pytest.param(bytes(SIZE // 2), None, 2, id="of another file"),
        pytest.param(CONTENT[: SIZE // 2], "early", 1, id="an earlier range comes"),
        pytest.param(CONTENT[: SIZE // 2], "late", 2, id="a later range comes"),
        pytest.param(CONTENT[: SIZE // 2], "capped", 2, id="a shorter range comes"),
    ],
)
def test_whatever_was_kept_one_attempt_gives_the_right_file(server, held, fault, requests):
    write_bytes(PARTIAL, held)
    server.faults["a.dat"] = [fault]
    assert_whole(outcome_of(server, attempts=1))
    assert asked(server).count("a.dat") == requests


def test_an_error_page_does_not_replace_what_has_come(server):
    server.faults["a.dat"] = ["cut", "page"]
    assert_whole(outcome_of(server))
    assert starts(server) == [SIZE // 2] * 2


def test_a_file_that_has_changed_on_the_server_is_not_kept(server):
    server.faults["a.dat"], server.fault_of = ["cut"], {"a.dat": "changed"}.get
    assert outcome_of(server, attempts=2).causes == ["content"]
    assert not downloaded() & {"a.dat", PARTIAL.name, "SHA256SUMS.txt"}


@pytest.mark.parametrize("from_folder", [False, True])
def test_signals_have_the_limit_of_their_readers(server, monkeypatch, from_folder):
    mirror = str(server.root) if from_folder else None
    monkeypatch.setattr(limits, "FILE_BYTES", SIZE // 2)
    monkeypatch.setattr(limits, "SIGNAL_BYTES", SIZE - 1)
    assert "the limit of 1.0" in outcome_of(server, mirror=mirror).reason
    assert not PARTIAL.exists()
    monkeypatch.setattr(limits, "SIGNAL_BYTES", SIZE)
    assert_whole(outcome_of(server, mirror=mirror))


def test_other_files_keep_the_lower_limit(server, monkeypatch):
    configure(db="physionet: newdb, version: 2.1.0, annotator: qrs", genes="ncbi: [AA000001]")
    monkeypatch.setattr(limits, "FILE_BYTES", 1500)
    assert "the limit" in outcome_of(server).reason
    monkeypatch.setattr(limits, "FILE_BYTES", 500)  # NCBI states no size beforehand
    configure(genes="ncbi: [AA000002]")
    assert "the limit" in run(server.url)[1]["genes"].reason


def test_a_second_run_waits_for_the_file_and_never_writes_to_the_finished_one():
    def second():
        with locked(PARTIAL) as stream:
            stream.write(b"second")

    with locked(PARTIAL) as stream:
        (thread := threading.Thread(target=second)).start()
        thread.join(0.2)
        stream.write(b"first")
        PARTIAL.replace(FILE)
    thread.join()
    assert FILE.read_bytes() == b"first"
