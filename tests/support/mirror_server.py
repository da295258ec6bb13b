"""A made-up mirror, and a server on loopback that serves it and misbehaves on request."""

import contextlib
import gzip
import hashlib
import socket
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import numpy as np
import wfdb

from heartstrings.simulate.heart import simulate_heart

ACCESSIONS = ["AA000001", "AA000002", "AA000003"]
CONFIG = """\
datasets:
  newdb: {physionet: newdb, version: 2.1.0, annotator: qrs}
  genes: {ncbi: [AA000001, AA000002, AA000003]}
experiments:
  ages:
    dataset: newdb
    groups:
      young: {where: {age: {max: 40}}}
      old: {where: {age: {min: 41}}}
    permutations: 19
  genes: {dataset: genes, evaluation: null}
"""


def write_mirror(root):
    folder = root / "physionet" / "newdb" / "2.1.0"
    folder.mkdir(parents=True)
    names = [f"r{number}" for number in range(6)]
    for number, name in enumerate(names):
        is_old = number >= 3
        heart = simulate_heart(name, np.random.default_rng(number), 0.4, 200, 1.2 - 0.8 * is_old, 0)
        wfdb.wrann(name, "qrs", heart.ends, ["N"] * len(heart), write_dir=str(folder))
        (folder / f"{name}.hea").write_text(f"{name} 0 200 0\n# Age: {25 + 45 * is_old} Sex: F\n")
    (folder / "RECORDS").write_text("\n".join(names) + "\n")
    hashes = [
        f"{hashlib.sha256(f.read_bytes()).hexdigest()} {f.name}\n" for f in sorted(folder.iterdir())
    ]
    (folder / "SHA256SUMS.txt").write_text("".join(hashes) + f"{'0' * 64} *r0.dat\n")
    (root / "ncbi").mkdir()
    for number, accession in enumerate(ACCESSIONS):
        bases = "".join(np.random.default_rng(number).choice(list("ACGT"), 900))
        fasta = f">{accession}.2 Made up species\n{bases}\n"
        (root / "ncbi" / f"{accession}.fasta.gz").write_bytes(gzip.compress(fasta.encode()))
    return root


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        address = urlsplit(self.path)
        wanted = parse_qs(address.query).get("id")
        file = self.server.root / (f"ncbi/{wanted[0]}.fasta.gz" if wanted else address.path[1:])
        self.server.requests.append((file.name, address.query))
        faults = self.server.faults.get(file.name)
        fault = faults.pop(0) if faults else None
        if isinstance(fault, int) or not file.is_file():
            self.send_response(fault or 404)
            self.send_header("Retry-After", "1" if fault == 429 else "0")
            self.end_headers()
            return
        body = gzip.decompress(file.read_bytes()) if wanted else file.read_bytes()
        pages = {"page": b"<html>Try again later</html>", "spaced": b"E r r o r : no such id\n"}
        body = body[:-1] + b"!" if fault == "changed" else pages.get(fault, body)
        self.send_response(200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body[: len(body) // 2] if fault in ("cut", "stall") else body)
        if fault == "stall":
            self.server.stalled.set()
            self.server.closing.wait(30)

    def log_message(self, *_):
        pass


@contextlib.contextmanager
def serving(root):
    """Set `faults[file name]` to a list: each request for that file takes the next."""
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.root, server.faults, server.requests = root, {}, []
        server.stalled, server.closing = threading.Event(), threading.Event()
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield server
        finally:
            server.closing.set()
            server.shutdown()


@contextlib.contextmanager
def closed_port():
    """Bound but not listening, so that nothing else can answer there."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"http://127.0.0.1:{held.getsockname()[1]}"
