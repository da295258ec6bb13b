"""Made-up recordings, and the files that devices and programs would write for them."""

import datetime
import io
import struct

import numpy as np
import openpyxl
from fitdecode.utils import compute_crc
from scipy.io import savemat

from heartstrings.io.options import ReadOptions
from heartstrings.io.readers import read_file
from heartstrings.preprocess.encoding import Encoder

RR = [812, 845, 790, 1012, 1034, 998, 998, 940, 875, 860, 901, 933]
RR += [1100, 1056, 980, 915, 870, 870, 842, 888, 905, 950, 1003, 967]
ENDS = np.cumsum(RR).tolist()

GENBANK = """\
LOCUS       AB000001                  24 bp    DNA     circular MAM 01-JAN-2000
DEFINITION  A made-up mitochondrion,
            complete genome.
ACCESSION   AB000001
VERSION     AB000001.2
FEATURES             Location/Qualifiers
     source          1..24
                     /organism="Made up"
ORIGIN
        1 acgtacgtnn ggccttaarc acgt
//
"""


def lines(*parts):
    """Each part is a line or several."""
    flat = (line for part in parts for line in ([part] if isinstance(part, str) else part))
    return "".join(f"{line}\n" for line in flat)


def rows(template, intervals=RR):
    """A line for each beat: n counts, ms and s are its interval, t_ms and t its time."""
    ends = np.cumsum(intervals).tolist()
    return [
        template.format(n=n, ms=ms, s=ms / 1000, t_ms=end, t=end / 1000)
        for n, (ms, end) in enumerate(zip(intervals, ends, strict=True), 1)
    ]


def moments(ends=(0, *ENDS)):
    """Beat times as dates, which pass midnight."""
    start = datetime.datetime(2024, 2, 29, 23, 59, 50)
    return [start + datetime.timedelta(milliseconds=int(end)) for end in ends]


def timestamps(form, ends=(0, *ENDS)):
    return [moment.strftime(form) for moment in moments(ends)]


def commas(texts):
    return [text.replace(".", ",") for text in texts]


def save(folder, content, name="a.txt"):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def read(folder, content, name="a.txt", **settings):
    (record,) = read_file(save(folder, content, name), ReadOptions(**settings))
    return record


def signs(recording):
    return Encoder().encode(recording).tobytes()


def heart(rate, beats=3000, seed=0, spread=0.02):
    """Intervals in samples, with many ties."""
    rng = np.random.default_rng(seed)
    slow = 0.08 * np.sin(np.arange(beats) / 40)
    return np.rint((0.8 + slow + rng.normal(0, spread, beats)) * rate).astype(np.int64)


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, table in sheets.items():
        sheet = book.create_sheet(title)
        for row in table:
            sheet.append(row)
    return saved(book)


def saved(book):
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def fit(messages):
    """A list is an hrv message of up to five intervals in ms, and a number a record's time."""
    body = struct.pack("<BBBHB3B", 0x40, 0, 0, 78, 1, 0, 10, 0x84)
    body += struct.pack("<BBBHB3B", 0x41, 0, 0, 20, 1, 253, 4, 0x86)
    for slots in messages:
        if isinstance(slots, int):
            body += struct.pack("<BI", 1, slots)
        else:
            body += struct.pack("<B5H", 0, *slots, *[0xFFFF] * (5 - len(slots)))
    content = struct.pack("<BBHI4s", 12, 16, 100, len(body), b".FIT") + body
    return content + struct.pack("<H", compute_crc(content))


def word(code, step=0):
    return struct.pack("<H", code << 10 | step)


def note(text):
    return word(63, len(text)) + text + b"\0" * (len(text) % 2)


def annotations(steps, opening=b""):
    """A WFDB annotation file of normal beats."""
    return opening + b"".join(word(1, step) for step in steps) + b"\0\0"


def packets(intervals):
    """The intervals in ms that end in each second."""
    seconds = np.cumsum(intervals) // 1000
    return [np.asarray(intervals)[seconds == second].tolist() for second in range(seconds[-1] + 1)]


def numpy_file(array):
    np.save(stream := io.BytesIO(), array)
    return stream.getvalue()


def matlab(**variables):
    savemat(stream := io.BytesIO(), variables)
    return stream.getvalue()


TOKENS = [
    *(bytes([mark]) for mark in b"\n\r\t ,;.|\"'#>[]-=/0\0\xec\xfc\xff"),
    *b"NA inf 1e999 1e-320 1e18 9999999999999999999 1,234.5 RR ms time Total sep= // ## ..".split(),
    *(text.encode() for text in "²\u0663\u00a0\u2028\ufffe\ufeff"),
    b"\n\n",
    b"\n0\n",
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
