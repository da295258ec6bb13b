"""What holds for both services."""

import importlib.util
import shutil
import ssl
import subprocess
from pathlib import Path
from typing import get_args

import pytest
import urllib3

from fetching import asked, closing_words, configure, downloaded, is_settled, run, statuses
from heartstrings.io.download.failures import Cause
from heartstrings.io.download.folder import Fetched
from heartstrings.study.downloads import missing_dataset_lines
from heartstrings.study.load import Request, load_study
from mirror_server import closed_port, serving, write_text_database
from real_data import needs
from studies import edit


def test_only_what_is_needed_is_fetched_once_and_recorded(server):
    study, outcome = run(server.url)
    names = asked(server)
    assert len(names) == len(set(names)) == 2 + 12 + 3 + 3
    assert outcome["genes"].files[0].version == "AA000001.2"
    assert outcome["newdb"].files[1].source == f"{server.url}/physionet/newdb/2.1.0/RECORDS"
    assert is_settled(study)
    assert run(server.url)[1] == outcome
    assert asked(server) == names


@pytest.mark.slow
@pytest.mark.parametrize(
    "fault", ["changed", "cut", "short", "page", "spaced", "reset", 400, 403, 404, 500]
)
@pytest.mark.parametrize(
    ("dataset", "other", "served", "kept", "following"),
    [
        ("newdb", "genes", "r2.qrs", "r2.qrs", "r5.qrs"),
        ("genes", "newdb", "AA000002.fasta.gz", "AA000002.fasta", "AA000003.fasta"),
    ],
)
def test_a_lasting_fault_leaves_no_bad_file_and_a_later_run_mends_it(
    server, fault, dataset, other, served, kept, following
):
    text = Path("config.yaml").read_text()
    Path("config.yaml").write_text(text.replace("}\n", ", unusable: skip}\n", 2))
    server.fault_of = {served: fault}.get
    study, outcome = run(server.url)
    assert (outcome[dataset].status, outcome[other].status) == ("failed", "ready")
    assert kept.partition(".")[0] in outcome[dataset].reason
    assert "Check the network" not in closing_words(outcome)
    assert not any(name.startswith((kept, ".partial")) for name in downloaded())
    assert following in downloaded() and not is_settled(study)
    server.fault_of = {}.get
    assert run(server.url)[1][dataset].status == "ready"


@pytest.mark.parametrize("as_url", [False, True])
def test_a_mirror_that_lacks_a_dataset_is_tried_again(server, as_url):
    mirror = server.url if as_url else str(server.root)
    file = server.root / "ncbi" / "AA000002.fasta.gz"
    aside = file.rename(file.with_name("aside"))
    study, outcome = run(server.url, mirror)
    assert outcome["genes"].status == "missing" and "AA000003.fasta" in downloaded()
    assert "AA000002" in outcome["genes"].reason and "unusable: skip" in outcome["genes"].reason
    assert is_settled(study) != as_url
    aside.rename(file)
    assert not is_settled(study)
    study, outcome = run(server.url, mirror)
    assert outcome["genes"].status == "ready" and not outcome["genes"].warning
    assert is_settled(study) and not any(query for *_, query in server.requests)


@pytest.mark.parametrize("as_url", [False, True])
def test_what_a_mirror_lacks_can_be_skipped(server, as_url):
    configure(
        genes="ncbi: [AA000001, ZZ1], unusable: skip",
        db="physionet: newdb, version: 2.1.0, annotator: qrs, records: [r0, r1, r77], "
        "unusable: skip",
    )
    (server.root / "physionet/newdb/2.1.0/r1.qrs").unlink()
    study, outcome = run(server.url, server.url if as_url else str(server.root))
    faults = {record.id: record.fault for one in outcome.values() for record in one.records}
    assert "no such record" in faults.pop("r77")
    lacks = "the mirror lacks it"
    assert faults == {"AA000001": "", "ZZ1": lacks, "r0": "", "r1": lacks}
    assert statuses(outcome) == {"ready"} and is_settled(study)


def test_a_damaged_note_of_a_download_is_not_believed(server):
    study, before = run(server.url)
    edit(Path("downloads/ncbi/.sources/AA000002.fasta.json"), "AA000002.2", "AA000002.3")
    assert not is_settled(study) and run(server.url)[1] == before


def test_a_users_file_among_the_downloads_is_left_alone(server):
    own = Path("downloads/ncbi/AA000002.fasta")
    own.parent.mkdir(parents=True)
    own.write_text(">mine\nACGT\n")
    outcome = run(server.url)[1]["genes"]
    assert outcome.status == "failed" and "Move it" in outcome.reason
    assert own.read_text() == ">mine\nACGT\n"


@pytest.mark.parametrize("key", ["pattern: '0*'", "unusable: skip"])
def test_a_key_that_changes_the_records_fetches_again(server, key):
    write_text_database(server.root)
    configure(db="physionet: textdb")
    assert is_settled(run(server.url)[0])
    configure(db=f"physionet: textdb, {key}")
    assert not is_settled(load_study(Request(files=["config.yaml"])))


def certified(*extensions):
    """A server's context, with a certificate from the authority in own.pem."""
    new = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes"
    authority = f"{new} -keyout own.key -out own.pem -subj /CN=own"
    leaf = f"{new} -keyout key.pem -out leaf.pem -subj /CN=leaf -CA own.pem -CAkey own.key"
    of_leaf = ["subjectAltName=IP:127.0.0.1", "basicConstraints=CA:FALSE"]
    for command, added in ((authority, extensions), (leaf, of_leaf)):
        flags = [word for extension in added for word in ("-addext", extension)]
        subprocess.run([*command.split(), *flags], check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain("leaf.pem", "key.pem")
    return tls


@needs(shutil.which("openssl"), "openssl is not installed")
def test_an_unknown_certificate_names_the_variable_that_mends_it(server, monkeypatch, clock):
    with serving(server.root, certified("keyUsage=keyCertSign")) as secure:
        for bundle, why in {
            "": "unable to get local issuer certificate",
            "nowhere.pem": "is not there",
            "config.yaml": "cannot be checked",
        }.items():
            monkeypatch.setenv("REQUESTS_CA_BUNDLE", bundle)
            outcome = run(secure.url, connections=1)[1]
            assert all(why in one.reason for one in outcome.values()) and not clock.pauses
            assert "REQUESTS_CA_BUNDLE" in closing_words(outcome)
            assert "Check the network" not in closing_words(outcome)
        monkeypatch.setenv("REQUESTS_CA_BUNDLE", "own.pem")
        assert statuses(run(secure.url)[1]) == {"ready"}


@needs(shutil.which("openssl"), "openssl is not installed")
def test_a_trusted_certificate_that_fails_the_strict_check(server, monkeypatch):
    make_context = urllib3.connection.create_urllib3_context

    def as_from_python_3_13(**options):
        context = make_context(**options)
        context.verify_flags |= ssl.VERIFY_X509_STRICT
        return context

    monkeypatch.setattr(urllib3.connection, "create_urllib3_context", as_from_python_3_13)
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", "own.pem")
    with serving(server.root, certified()) as secure:
        outcome = run(secure.url)[1]
    assert all(one.causes == ["strict_certificate"] for one in outcome.values())
    words = closing_words(outcome)
    assert "does not include key usage extension" in words and "Python 3.12" in words


@needs(not importlib.util.find_spec("socks"), "PySocks is installed")
def test_a_socks_proxy_names_the_missing_package(server, monkeypatch, clock):
    monkeypatch.setenv("no_proxy", "")
    with closed_port() as proxy:
        monkeypatch.setenv("http_proxy", proxy.replace("http://", "socks5h://me:hunter2@"))
        outcome = run(server.url, connections=1, physionet_bucket=server.url)[1]
    assert all(one.causes == ["socks"] for one in outcome.values()) and not clock.pauses
    words = closing_words(outcome)
    assert "pip install pysocks" in words and "hunter2" not in words


@pytest.mark.parametrize("url", ["ftp://127.0.0.1", "http://", "http://[oops"])
def test_an_address_that_is_none(url):
    outcome = run(url)[1]
    assert statuses(outcome) == {"failed"} and "Check the address" in closing_words(outcome)


def test_each_cause_has_advice_of_its_own():
    causes = set(get_args(Cause)) - {"settings", "record"}
    advice = {missing_dataset_lines({"a": Fetched(status="failed", causes=[c])})[1] for c in causes}
    assert len(advice) == len(causes)
