import numpy as np

from heartstrings.distances.lz.counts import complexities, phrase_counts
from heartstrings.io.options import ReadOptions
from heartstrings.io.readers import read_file
from heartstrings.preprocess.encoding import Encoder
from real_data import MIRROR, SHARED, needs_data, needs_expected, needs_sequences
from studies import rows_of

pytestmark = [needs_expected, needs_data]
EXPECTED = SHARED / "expected"


def record(database, name):
    return read_file(MIRROR / "physionet" / database / "1.0.0" / f"{name}.hea", ReadOptions())[0]


def test_beats_and_complexities():
    rows = rows_of(EXPECTED / "records.tsv")
    assert rows
    for row in rows:
        own = record(row.pop("database"), row.pop("record"))
        counts = complexities([Encoder(ties=ties).encode(own) for ties in ("fall", "rise")])
        assert [own.beats, own.normal.sum(), *counts] == list(map(int, row.values())), own.id


def test_joint_complexities_of_table_6():
    rows = rows_of(EXPECTED / "table6_joint_complexity.tsv")
    strings = [Encoder().encode(record("nsr2db", row.pop("S\\Q"))) for row in rows]
    joint = phrase_counts(strings, np.ones((16, 16), bool), threads=2)[1]
    assert joint.tolist() == [list(map(int, row.values())) for row in rows]


@needs_sequences
def test_genomes():
    rows = rows_of(EXPECTED / "genomes.tsv")
    names = [row.pop("accession") for row in rows] + ["NC_000921"]
    files = [min(MIRROR.glob(f"ncbi/{name}.fasta*")) for name in names]
    strings = [Encoder().encode(read_file(file, ReadOptions())[0]) for file in files]
    wanted = np.zeros((len(names),) * 2, bool)
    wanted[:-1, -1] = True
    single, joint = phrase_counts(strings, wanted, threads=2)
    ours = [[len(strings[n]), single[n], joint[n, -1]] for n in range(len(rows))]
    assert ours == [list(map(int, row.values())) for row in rows]
