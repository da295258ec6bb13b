import re
from pathlib import Path

import pytest

from fetching import asked, closing_words, configure, downloaded, is_settled, statuses
from fetching import run_serially as run
from heartstrings.io.download import ncbi
from heartstrings.io.download.folder import keep
from heartstrings.io.download.ncbi import bases_of
from mirror_server import ACCESSIONS, KEY, closed_port, eutils_reply, spoilt, write_sequence

FOLDER = Path("downloads/ncbi")


@pytest.fixture(autouse=True)
def genes(workspace):
    configure(genes=f"ncbi: {ACCESSIONS}")


def stored_lengths():
    return [len(bases_of(file.read_bytes())) for file in sorted(FOLDER.glob("*.fasta"))]


def store_unchecked(server, accessions=ACCESSIONS, short=("AA000002",)):
    """With notes that state no length, as earlier releases wrote them."""
    for accession in accessions:
        content = eutils_reply(server.root, "fasta", {"id": accession})[1].encode()
        content = spoilt(content, "short" if accession in short else None)
        keep(FOLDER / f"{accession}.fasta", content, f"{server.url}/efetch", f"{accession}.2")


def failing(fault, *endings):
    return lambda name: fault if name.endswith(endings) else None


@pytest.mark.parametrize("lacking", ["summary", "gb"])
@pytest.mark.parametrize("fault", [400, 404, 429, 500, "page", "ragged"])
def test_a_short_reply_is_found_out_by_either_length(server, lacking, fault):
    server.fault_of = failing(fault, lacking)
    server.faults["AA000002.fasta.gz"] = ["short"]
    study, outcome = run(server.url)
    assert stored_lengths() == [note.length for note in outcome["genes"].files] == [900] * 3
    assert is_settled(study) and not outcome["genes"].warning
    assert sum(name.endswith(lacking) for name in asked(server)) <= 1


def test_an_address_that_does_not_say_efetch_still_gives_the_length(server):
    outcome = run(server.url, ncbi=f"{server.url}/sequences")[1]["genes"]
    assert [note.length for note in outcome.files] == [900] * 3


def test_a_reply_that_stays_short_states_both_lengths(server):
    server.fault_of = {"AA000002.fasta.gz": "short"}.get
    assert re.search("AA000002: 490 bases .* 900", run(server.url)[1]["genes"].reason)


@pytest.mark.parametrize("fault", [404, 500, "page"])
def test_without_any_length_it_warns_and_a_later_run_checks(server, fault, capsys):
    server.fault_of = failing(fault, "summary", "gb")
    server.faults = {"AA000001.fasta.gz": ["ragged"], "AA000002.fasta.gz": ["short"]}
    study, outcome = run(server.url)
    assert stored_lengths() == [900, 490, 900] and not is_settled(study)
    assert "may be cut short" in outcome["genes"].warning and "AA000002" in outcome["genes"].warning
    assert outcome["genes"].warning in capsys.readouterr().err
    server.fault_of = {}.get
    assert is_settled(run(server.url)[0]) and stored_lengths() == [900] * 3


def test_stored_files_are_checked_once_and_mended(server, capsys):
    store_unchecked(server)
    study, outcome = run(server.url)
    assert stored_lengths() == [900] * 3 and is_settled(study)
    assert [name for name in asked(server) if "fasta" in name] == ["AA000002.fasta.gz"]
    assert all(".2&" in query for _, query in server.requests)
    assert "AA000002.fasta has 490 bases, where NCBI states 900" in capsys.readouterr().err
    server.requests.clear()
    assert run(server.url)[1] == outcome and not server.requests


def test_a_file_known_to_be_short_is_never_used_again(server):
    store_unchecked(server)
    server.fault_of = failing(500, "fasta.gz")
    assert statuses(run(server.url)[1]) == {"failed"}
    with closed_port() as url:
        assert statuses(run(url)[1]) == {"failed"}
    assert "AA000002.fasta" not in downloaded()


@pytest.mark.parametrize("fault", ["no network", 403, 429, 503, "page", "reset"])
def test_stored_files_are_used_at_once_where_they_cannot_be_checked(server, clock, fault):
    many = [f"BB{number}" for number in range(50)]
    for accession in many:
        write_sequence(server.root, accession)
    store_unchecked(server, many)
    configure(genes=f"ncbi: {many}")
    server.fault_of = lambda _: fault
    with closed_port() as url:
        study, outcome = run(url if fault == "no network" else server.url)
    assert len(outcome["genes"].records) == 50 and "may be cut short" in outcome["genes"].warning
    assert clock.monotonic() < 5 and not is_settled(study)


@pytest.mark.parametrize(("network", "seconds"), [({}, 0.25), ({"timeout": 0.5}, 0.5)])
def test_a_silent_server_gets_little_time_to_check_stored_files(
    server, clock, monkeypatch, network, seconds
):
    def slowly_silent(_):
        clock.sleep(5)
        return "silent"

    monkeypatch.setattr(ncbi, "_STORED_TIMEOUT", 0.25)
    store_unchecked(server)
    server.fault_of = slowly_silent
    assert f"within {seconds} s" in run(server.url, **network)[1]["genes"].warning
    assert len(server.requests) <= 4


def test_a_stored_version_that_ncbi_lacks_does_not_keep_the_others_unchecked(server):
    store_unchecked(server)
    (server.root / "ncbi" / "AA000001.fasta.gz").unlink()
    assert "(AA000001: not known to NCBI)" in run(server.url)[1]["genes"].warning
    assert stored_lengths() == [900] * 3


def test_a_mirror_cannot_check_what_came_from_ncbi(server):
    store_unchecked(server)
    study, outcome = run(server.url, server.url)
    assert "may be cut short" in outcome["genes"].warning
    assert is_settled(study) and not server.requests


@pytest.mark.parametrize("is_stored", [False, True])
@pytest.mark.parametrize("from_mirror", [False, True])
def test_a_stated_length_is_checked(server, is_stored, from_mirror):
    mirror = server.url if from_mirror else None
    if is_stored:
        run(server.url, mirror)
    configure(genes="ncbi: [AA000001], lengths: {AA000001: 901}")
    assert "has 900 bases, not the 901" in run(server.url, mirror)[1]["genes"].reason


def test_a_stated_length_stands_in_for_ncbis(server):
    store_unchecked(server)
    configure(genes="ncbi: [AA000001], lengths: {AA000001: 900}")
    with closed_port() as url:
        study, outcome = run(url)
    assert is_settled(study) and not outcome["genes"].warning


@pytest.mark.parametrize("wrong", ["ZZ999999", "AA000002.7"])
@pytest.mark.parametrize("has_summaries", [True, False])
def test_a_wrong_accession_is_named_and_stops_no_other(
    server, clock, monkeypatch, wrong, has_summaries
):
    monkeypatch.setenv("NCBI_API_KEY", KEY)
    server.fault_of = failing(None if has_summaries else 404, "summary")
    configure(genes=f"ncbi: [AA000001, {wrong}, AA000003]")
    outcome = run(server.url)[1]
    words = closing_words(outcome)
    assert f"{wrong}: not known to NCBI" in words and "`unusable: skip`" in words
    assert "network" not in words and "KEY" not in words
    assert statuses(outcome) == {"failed"} and stored_lengths() == [900] * 2
    assert clock.monotonic() < 5

    configure(genes=f"ncbi: [AA000001, {wrong}, AA000003], unusable: skip")
    study, outcome = run(server.url)
    assert [record.fault for record in outcome["genes"].records] == ["", "not known to NCBI", ""]
    assert statuses(outcome) == {"ready"} and is_settled(study)


@pytest.mark.parametrize("fault", [400, "spaced"])
def test_a_400_for_an_accession_that_ncbi_knows_is_ridden_out(server, fault):
    server.faults["AA000002.fasta.gz"] = [fault] * 8
    assert statuses(run(server.url)[1]) == {"ready"}


@pytest.mark.parametrize(("fasta", "summary"), [(400, 400), ("spaced", 503)])
def test_a_refusal_that_may_pass_is_not_skipped(server, fasta, summary):
    configure(genes=f"ncbi: {ACCESSIONS}, unusable: skip")
    server.fault_of = {"AA000002.fasta.gz": fasta, "AA000002.summary": summary}.get
    outcome = run(server.url)[1]["genes"]
    assert outcome.status == "failed" and "AA000002" in outcome.reason


def assert_never_kept(key, capsys):
    assert key not in "".join(capsys.readouterr())
    assert not any(key.encode() in file.read_bytes() for file in Path().rglob("*.json"))


def test_a_wrong_key_is_named_at_once_and_never_shown(server, monkeypatch, capsys):
    monkeypatch.setenv("NCBI_API_KEY", "mistyped")
    configure(genes=f"ncbi: {ACCESSIONS}, unusable: skip")
    outcome = run(server.url)[1]
    assert statuses(outcome) == {"failed"} and len(server.requests) == 1
    assert "Correct NCBI_API_KEY" in closing_words(outcome)
    store_unchecked(server)
    assert "NCBI_API_KEY" in run(server.url)[1]["genes"].warning
    assert_never_kept("mistyped", capsys)


@pytest.mark.parametrize("fault", [400, 500, "reset", "cut"])
def test_the_key_and_the_email_are_sent_and_never_kept(server, monkeypatch, capsys, fault):
    monkeypatch.setenv("NCBI_API_KEY", KEY)
    monkeypatch.setenv("NCBI_EMAIL", "me@example.org")
    server.fault_of = {"AA000003.fasta.gz": fault}.get
    run(server.url)
    assert all(f"email=me%40example.org&api_key={KEY}" in query for _, query in server.requests)
    assert_never_kept(KEY, capsys)


def test_ncbi_is_asked_three_times_a_second_at_most(server, clock):
    run(server.url)
    assert sum("tool=heartstrings" in query for _, query in server.requests) == 6
    assert len(clock.pauses) == 5 and min(clock.pauses) >= 1 / 3
