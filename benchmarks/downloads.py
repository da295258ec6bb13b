"""The time that the papers' downloads take, with one connection to each service and with eight.

Usage: downloads.py [KB_PER_SECOND]

Two servers on loopback stand in for PhysioNet and NCBI, and limit each connection to that speed,
100 kB/s unless it is given. That takes about six minutes. The target is a quarter of the time.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import yaml

from markdown_table import print_header, print_row
from public_data import DATABASES, FISH, GENOMES, MAMMALS, MIRROR, ROOT, require

sys.path.append(str(ROOT / "tests" / "support"))
from mirror_server import Handler, serving

BYTES_PER_SECOND = 1000 * float(sys.argv[1] if sys.argv[1:] else 100)
TARGET = 0.25


class Throttled(Handler):
    """A slow handler that records when each request came and when its reply ended."""

    def do_GET(self):  # noqa: N802
        started = time.monotonic()
        super().do_GET()
        self.server.spans.append((started, self.ended))

    def send_body(self, body):
        started = self.ended = time.monotonic()
        for start in range(0, len(body), 4096):
            piece = body[start : start + 4096]
            time.sleep(max(started + (start + len(piece)) / BYTES_PER_SECOND - time.monotonic(), 0))
            self.ended = time.monotonic()
            self.wfile.write(piece)


def most_at_once(spans):
    return max(sum(start <= moment < end for start, end in spans) for moment, _ in spans)


def fetch(**network):
    """Time `heartstrings run papers fetch` in an empty folder, and read what it brought."""
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(MIRROR, handler=Throttled) as physionet,
        serving(MIRROR, handler=Throttled) as ncbi,
    ):
        physionet.spans, ncbi.spans = [], []
        network |= {"physionet": f"{physionet.url}/physionet", "ncbi": f"{ncbi.url}/efetch.fcgi"}
        Path(folder, "network.yaml").write_text(yaml.safe_dump({"network": network}))
        words = ["run", "papers", "fetch", "--configfile", "network.yaml"]
        unset = dict.fromkeys(["HEARTSTRINGS_MIRROR", "NCBI_API_KEY"], "")
        command, started = [sys.executable, "-m", "heartstrings", *words], time.monotonic()
        subprocess.run(command, cwd=folder, env=os.environ | unset, check=True)
        seconds = time.monotonic() - started
        files = [file for file in Path(folder, "downloads").rglob("*") if file.is_file()]
        contents = {
            file.relative_to(folder): file.read_bytes()
            for file in files
            if file.parent.name != ".sources"
        }
    loads = [most_at_once(server.spans) for server in (physionet, ncbi)]
    loads.append(most_at_once([(start, start + 1) for start, _ in ncbi.spans]))
    return seconds, contents, loads


def main():
    require(*DATABASES.values(), GENOMES, MAMMALS, FISH)
    if not any(MIRROR.glob("ncbi/*.fasta.gz")):
        sys.exit(f"{MIRROR} is no mirror. docs/reference/running.md says how one is laid out.")
    runs = {"One connection": fetch(connections=1), "The default": fetch()}
    (slow, expected, _), (fast, contents, _) = runs.values()
    assert contents == expected, "the two runs brought different files"
    megabytes = sum(map(len, contents.values())) / 1e6
    print(f"{len(contents)} files, {megabytes:.1f} MB, {BYTES_PER_SECOND / 1000:g} kB/s each\n")
    print_header("", "Seconds", "Connections to PhysioNet", "To NCBI", "NCBI requests in 1 s")
    for name, (seconds, _, loads) in runs.items():
        print_row(name, f"{seconds:.0f}", *loads)
    print(f"\nThe default takes {fast / slow:.2f} of the time; the target is at most {TARGET}.")
    sys.exit(fast / slow > TARGET)


if __name__ == "__main__":
    main()
