import errno
import fcntl
import socket

import pytest

from heartstrings.core.errors import InputError
from heartstrings.workflow import lock
from heartstrings.workflow.lock import results_lock


def test_without_locks_a_run_says_so_and_a_second_is_refused(tmp_path, monkeypatch, capsys):
    def no_locks(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(fcntl, "flock", no_locks)
    monkeypatch.setattr(lock, "_HEARTBEAT_SECONDS", 0.2)
    with results_lock(tmp_path):
        assert "gives no lock (No locks available)" in capsys.readouterr().err
        with pytest.raises(InputError, match="another run is working here"), results_lock(tmp_path):
            pass
    with results_lock(tmp_path):
        assert "has not ended" not in capsys.readouterr().err.splitlines()[-1]


def test_a_lock_that_holds_on_one_host_only(tmp_path, monkeypatch):
    monkeypatch.setattr(fcntl, "flock", lambda *_: None)
    monkeypatch.setattr(lock, "_HEARTBEAT_SECONDS", 0.2)
    monkeypatch.setattr(socket, "gethostname", iter(["login1", "login2"]).__next__)
    with (
        results_lock(tmp_path),
        pytest.raises(InputError, match="on login1"),
        results_lock(tmp_path),
    ):
        pass


@pytest.mark.parametrize("host", ["elsewhere", socket.gethostname()])
def test_a_killed_run_leaves_nothing_to_clear_away(tmp_path, monkeypatch, capsys, host):
    monkeypatch.setattr(lock, "_HEARTBEAT_SECONDS", 0.001)
    left = tmp_path / ".heartstrings" / "pulse"
    left.parent.mkdir()
    left.write_text(f"{host} 12 7")
    with results_lock(tmp_path):
        assert ("Finding out" in capsys.readouterr().err) == (host == "elsewhere")
    assert not left.exists()
