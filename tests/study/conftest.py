import pytest

from studies import write_study


@pytest.fixture(autouse=True)
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(write_study(tmp_path, hours=0.05))
    monkeypatch.delenv("HEARTSTRINGS_MIRROR", raising=False)
