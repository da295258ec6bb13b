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
from read_fixtures import save

ROUNDS = int(os.environ.get("HEARTSTRINGS_MUTATIONS", "250"))
ENCODINGS = [*[None] * 6, "cp1251", "utf-16-le", "gb18030", "utf-7", "rot13", "no such"]
TOKENS = [
    *(bytes([mark]) for mark in b"\n\r\t ,;.|\"'#>[]-=/0\0\xec\xfc\xff"),
    *b"NA inf 1e999 1e-320 1e18 9999999999999999999 1,234.5 RR ms time Total sep= // ## ..".split(),
    *(text.encode() for text in "²\u0663\u00a0\u2028\ufffe\ufeff"),
    b"\n\n",
    b"\n0\n",
]
SETTINGS = [
    *[{}] * 8,
    *({"column": column} for column in (1, 2, "rr")),
    *({"values": values} for values in ("times", "intervals")),
    *({"decimal": decimal} for decimal in ("point", "comma")),
    *({"unit": unit} for unit in ("s", "ms")),
    {"rate": 128},
    {"rate": 333.3, "unit": "samples"},
    {"contigs": "join"},
]


def mutate(content, rng):
    for _ in range(rng.choice([1, 1, 2, 3, 8])):
        start = rng.randint(0, rng.choice([len(content), min(len(content), 40)]))
        end = start + rng.choice([0, 1, 2, 6, 40, len(content)])
        token = rng.choice(TOKENS)
        if rng.random() < 0.1:
            content = content.replace(content[start : start + 1] or b"0", token)
            continue
        piece = content[start:end]
        new = rng.choice([b"", token, token * 300, rng.randbytes(len(piece[:2])), piece * 3])
        content = (content[:start] + new + content[end:])[:20_000]
    return content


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


@pytest.mark.parametrize("name", SEEDS)
def test_mutations(tmp_path, name):
    seed = save_seed(tmp_path, name).read_bytes()
    check(tmp_path / name, ReadOptions())
    rng = random.Random(f"{name} {ROUNDS}")
    for _ in range(ROUNDS):
        path = save(tmp_path, mutate(seed, rng), name)
        message = refusal(path, ReadOptions(**rng.choice(SETTINGS)))
        assert message is None or message.startswith(str(tmp_path))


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
