"""Damaged files give a sound record or an InputError, and give it promptly."""

import faulthandler
import gzip
import os
import random
import warnings

import numpy as np
import pytest

import format_seeds
from heartstrings import InputError
from heartstrings.core.notices import NoticeWarning
from heartstrings.core.records import Recording
from heartstrings.io.matrices import read_matrix
from heartstrings.io.options import ReadOptions
from heartstrings.io.readers import read_file
from heartstrings.io.sheets import read_sheet
from read_fixtures import (
    ENDS,
    GENBANK,
    RR,
    annotations,
    commas,
    fit,
    lines,
    matlab,
    note,
    numpy_file,
    packets,
    rows,
    save,
    stamps,
    word,
)

ROUNDS = int(os.environ.get("HEARTSTRINGS_MUTATIONS", "250"))
LABELS = [b"## annotation type definitions", b"42 z made up", b"## end of definitions"]
MARKS = word(59) + b"\0\0\0\1" + word(28, 5) + note(b"(N") + annotations([100, 104, 98] * 4)
SEEDS = {
    "list.txt": lines(RR),
    "line.txt": str(RR),
    "times.txt": lines(rows("{t:.3f}", RR * 3)),
    "pairs.txt": lines(rows("{n},{ms}")),
    "spaced.txt": lines("# time rr", rows("{t} {s}")),
    "table.csv": lines("Study 4", "subject,time,rr,offline", "(),(s),(ms)", rows("a,{t},{ms},0")),
    "german.csv": lines("Zeit;RR", commas(rows("{t};{s}"))),
    "stamps.csv": lines("Phone timestamp;RR [ms]", rows("2024-03-01T10:00:{t:06.3f};{ms}")),
    "a.hrm": lines("[Params]", "StartTime=19:59:34.0", "Interval=238", "[HRData]", RR),
    "a.fit": fit([RR[:5], RR[5:8]]),
    "a.fasta": ">a first\nACGTNN\nacgu\n>b\nTTGA\n",
    "a.gb": GENBANK + GENBANK.replace("AB", "CD"),
    "r.hea": "r 0 128/2(1) 900 8:04:00 01/02/2003\n# Age: 28.5 Sex: M NYHA class: III\n",
    "r.atr": word(22) + note(b"## time resolution: 128") + MARKS,
    "labels.atr": b"".join(word(22) + note(text) for text in LABELS) + MARKS,
    "packets.csv": lines(
        "time,hr,rr", (f'09:00:{n:02},70,"{own}"' for n, own in enumerate(packets(RR * 2)))
    ),
    "spilled.csv": lines(
        "time,rr,hr", (f"{n},{str(own)[1:-1]},70" for n, own in enumerate(packets(RR * 2)))
    ),
    "labels.txt": lines("Time Sample # Type", rows("0:{t:06.3f} {t_ms} N"), "0:23.000 23000 +"),
    "labelled.csv": lines("rr,label", rows("{ms} ms,N", RR * 3), "300,+", "Mean,930"),
    "dates.txt": lines(stamps("%Y-%m-%dT%H:%M:%S.%f+01:00")),
    "unix.txt": lines(f"{1_700_000_000_000 + end}000000" for end in ENDS),
    "clocked.fit": fit([one for n, own in enumerate(packets(RR)) for one in (10**9 + n, own)]),
    "a.npy": numpy_file(np.c_[ENDS, RR] / 1000),
    "a.mat": matlab(RR=RR, info={"fs": 250, "t": ENDS}),
    **format_seeds.SEEDS,
    "sheet.csv": 'id,file,group\n007,a.txt,x\n"b, c",sub\\b.txt,y\n',
    "matrix.tsv": "id\ta\tb\tc\na\t0\t0.5\t1\nb\t0.5\t0\t2\nc\t1\t2\t0\n",
    "matrix.phy": "3\na 0 0.5 1\nb 0.5 0\n 2\nc 1 2 0\n",
}
PROSE = "The tide came in.\r\nÆrø lay low; ήλιος βγήκε. Ветер стих. 海很静。\n" * 3
OF_CONTENT = {
    **{
        f"text.{name}": PROSE.encode(name) for name in ("utf-8", "utf-16", "utf-16-be", "utf-32-le")
    },
    "text.cp1252": "Où est le café, s'il vous plaît?\n".encode("cp1252"),
    "text.gz": gzip.compress(PROSE.encode(), mtime=0),
    "bytes.bin": bytes(range(256)),
    "protein.faa": ">a first\nMKWVEFLS-P\nqrhix*\n>P1;b\nA note\nMK.VDFIS\n",
    "protein.seq": "MKWVEFLSPQRHIDNCYTAG\n" * 2,
    "protein.gp": GENBANK.replace(" bp", " aa").replace("acgt", "mkwv"),
    **{
        f"protein.{name}": getattr(format_seeds, name).replace("ACG", "MEL")
        for name in ("CLUSTAL", "PHYLIP", "STOCKHOLM", "NEXUS", "MSF")
    },
}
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
    save(tmp_path, MARKS, "r.atr")
    save(tmp_path, "labels 0 128", "labels.hea")
    save(tmp_path, "own 0 128", "own.hea")
    seed = save(tmp_path, SEEDS[name], name).read_bytes()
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
