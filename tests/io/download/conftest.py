from pathlib import Path

import pytest

from heartstrings.io.download import transfer
from mirror_server import CONFIG


class Clock:
    """Time that passes only when the client sleeps, and the pauses that it took."""

    def __init__(self):
        self.pauses = []

    def monotonic(self):
        return sum(self.pauses)

    def sleep(self, seconds):
        self.pauses += [seconds] if seconds > 1e-9 else []


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    clock = Clock()
    monkeypatch.setattr(transfer, "time", clock)
    return clock


@pytest.fixture(autouse=True)
def workspace(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("HEARTSTRINGS_MIRROR", "NCBI_API_KEY", "NCBI_EMAIL"):
        monkeypatch.delenv(name, raising=False)
    Path("config.yaml").write_text(CONFIG)
