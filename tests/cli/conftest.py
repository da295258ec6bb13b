import warnings

import pytest

from heartstrings.cli.main import main
from studies import write_study


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Runs a command in a folder with a study of eight. With `status=None` it may fail."""
    monkeypatch.chdir(write_study(tmp_path))

    def run(*words, status=0):
        with warnings.catch_warnings():
            warnings.simplefilter("always")
            ended = main(list(map(str, words)))
        printed = capsys.readouterr()
        assert status in (None, ended), printed.err
        return printed

    return run
