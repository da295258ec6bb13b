"""Distance matrices."""

import numpy as np
import pytest

from heartstrings import InputError
from heartstrings.distances.matrix import DistanceMatrix
from heartstrings.read.matrices.square import read_matrix
from read_fixtures import save, workbook

IDS = ("007", "José", "c")
VALUES = [[0, 0.5, 0.625], [0.5, 0, 1.125], [0.625, 1.125, 0]]
TSV = "id\t007\tJosé\tc\n007\t0\t0.5\t0.625\nJosé\t0.5\t0\t1.125\nc\t0.625\t1.125\t0\n"
HEADER, *BODY = TSV.splitlines(keepends=True)
SAME = {
    "TSV": TSV,
    "CSV": TSV.replace("\t", ","),
    "an empty corner": TSV[2:],
    "no corner": TSV[3:],
    "spaces": TSV[2:].replace("\t", "  "),
    "decimal commas": TSV.replace("\t", ";").replace(".", ","),
    "UTF-16": TSV.replace("\n", "\r\n").encode("utf-16"),
    "a title and blank rows": "LZ distances\n\n" + TSV + "\t\t\t\n",
    "trailing separators": TSV.replace("\n", "\t\n"),
    "rows in another order": HEADER + "".join(BODY[::-1]),
    "a lower triangle": HEADER + "007\t0\nJosé\t0.5\t0\nc\t0.625\t1.125\t0\n",
    "PHYLIP": "    3\n" + "".join(BODY).replace("\t", " "),
    "PHYLIP, wrapped": "3\n" + "".join(BODY).replace("\t", " ").replace("5 0", "5\n  0"),
    "PHYLIP, a lower triangle": "3\n007\nJosé 0.5\nc 0.625 1.125\n",
    "xlsx": workbook(
        a=[[None, None, *IDS], *([None, i, *v] for i, v in zip(IDS, VALUES, strict=True))]
    ),
}


@pytest.mark.parametrize("form", SAME)
def test_every_form_gives_the_same_matrix(tmp_path, form):
    matrix = read_matrix(save(tmp_path, SAME[form]))
    assert (matrix.ids, matrix.values.tolist()) == (IDS, VALUES)


def test_strict_phylip_names_may_hold_spaces_and_touch_their_numbers(tmp_path):
    matrix = read_matrix(save(tmp_path, "2\nBlue whale0.0 0.5\nFin whale 0.5 0.0\n"))
    assert (matrix.ids, matrix.values[0, 1]) == (("Blue whale", "Fin whale"), 0.5)


def test_our_own_phylip_comes_back(tmp_path):
    written = DistanceMatrix(("1", "2", "3"), np.array(VALUES))
    matrix = read_matrix(save(tmp_path, written.phylip()))
    assert (matrix.ids, matrix.values.tolist()) == (written.ids, VALUES)


def test_guarded_ids_come_back(tmp_path):
    assert read_matrix(save(tmp_path, "id,'=a,b\n'=a,0,1\nb,1,0\n")).ids == ("=a", "b")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is no matrix"),
        (HEADER + "".join(BODY[:2]), "line 1: has 3 columns of distances and 2 rows"),
        ("0,0.5\n0.5,0\n", "must be square"),
        (TSV.replace("\nc", "\nd"), "line 4: the id 'd' is not in the header"),
        (TSV.replace("José", "c"), "line 4: the id 'c' is repeated"),
        (TSV.replace("\t1.125\n", "\n"), "line 3: 'José' has 2 distances, not 3"),
        (TSV.replace("1.125\n", "far\n"), "line 3: .*'José' to 'c' is 'far'"),
        (TSV.replace("1.125\n", "NA\n"), "line 3: .*'José' to 'c' is 'NA'"),
        (TSV.replace("1.125\n", "1.2\n"), "from 'José' to 'c' differs"),
        (TSV.replace("0.5", "-0.5"), "from '007' to 'José' is negative"),
        ("id,a,b\na,1,0.2\nb,0.2,1\n", "similarities"),
        ("3\na 0 1\nb 1 0\n", "line 1: expected 3 PHYLIP rows"),
        ("2\na 0 1\na 1 0\n", "line 3: the id 'a' is empty or repeated"),
        ("999999999\na 0\n", "expected 999999999 PHYLIP rows"),
    ],
    ids=lambda value: value[:30],
)
def test_refusals(tmp_path, text, message):
    with pytest.raises(InputError, match=rf"a\.txt.*{message}"):
        read_matrix(save(tmp_path, text))
