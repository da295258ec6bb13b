"""Damaged files give a sound record or an InputError, and give it promptly."""

import faulthandler
import os
import random
import warnings

import numpy as np
import pytest

from format_seeds import OF_CONTENT, SEEDS, save_seed
from heartstrings import InputError
from heartstrings.core.notices import NoticeWarning
from heartstrings.core.records import Recording
from heartstrings.io.matrices import read_matrix
from heartstrings.io.options import ReadOptions
from heartstrings.io.readers import read_file
from heartstrings.io.sheets import read_sheet
from read_fixtures import mutate, save

ROUNDS = int(os.environ.get("HEARTSTRINGS_MUTATIONS", "250"))
ENCODINGS = [*[None] * 6, "cp1251", "utf-16-le", "gb18030", "utf-7", "rot13", "no such"]
SETTINGS = [
    *[{}] * 8,
    *({"column": column} for column in (1, 2, "rr")),
    *({"values": values} for values in ("times", "intervals")),
    *({"decimal": decimal} for decimal in ("point", "comma")),
    *({"unit": unit} for unit in ("s", "ms")),
    *({"split": split} for split in ("none", "columns", "rows", "blocks", "1")),
    {"rate": 128},
    {"rate": 333.3, "unit": "samples"},
    {"contigs": "join"},
]


def check(path, options):
    if path.stem == "sheet":
        assert all(row.id for row in read_sheet(path, options))
    elif path.stem == "matrix":
        matrix = read_matrix(path)
        assert matrix.values.shape == (len(matrix.ids),) * 2
    else:
        for record in read_file(path, options):
            assert len(record) > 0
            if isinstance(record, Recording):
                assert len(record) == len(record.ends) == len(record.follows) == len(record.normal)
                assert record.intervals.min() >= 0 and np.diff(record.ends).min() >= 0
                assert 0 < record.sampling_hz <= record.rate < np.inf


@pytest.fixture(autouse=True)
def strict():
    # A hang ends the run with a traceback; any warning but a notice is a fault.
    faulthandler.dump_traceback_later(300 + ROUNDS / 10, exit=True, file=2)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", NoticeWarning)
        yield
    faulthandler.cancel_dump_traceback_later()


def refusal(path, options):
    try:
        check(path, options)
    except InputError as error:
        return str(error)
    return None


@pytest.mark.slow
@pytest.mark.parametrize("name", SEEDS)
def test_mutations(tmp_path, name):
    seed = save_seed(tmp_path, name).read_bytes()
    check(tmp_path / name, ReadOptions())
    rng = random.Random(f"{name} {ROUNDS}")
    for _ in range(ROUNDS):
        path = save(tmp_path, mutate(seed, rng), name)
        message = refusal(path, ReadOptions(**rng.choice(SETTINGS)))
        assert message is None or message.startswith(str(tmp_path))


@pytest.mark.slow
@pytest.mark.parametrize("name", OF_CONTENT)
def test_mutations_of_other_content(tmp_path, name):
    options = ReadOptions(content=name.partition(".")[0])
    seed = save(tmp_path, OF_CONTENT[name], name).read_bytes()
    check(tmp_path / name, options)
    rng = random.Random(f"{name} {ROUNDS}")
    for _ in range(ROUNDS):
        path = save(tmp_path, mutate(seed, rng), name)
        message = refusal(path, options.replace(encoding=rng.choice(ENCODINGS)))
        assert message is None or message.startswith(str(tmp_path))
