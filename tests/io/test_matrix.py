"""Distance matrices."""

import numpy as np
import pytest

from format_seeds import MEGA, MEGA_DISTANCES, NEXUS, NEXUS_DISTANCES
from heartstrings import InputError
from heartstrings.core.matrix import DistanceMatrix
from heartstrings.io.matrices import read_matrix
from heartstrings.io.tables import phylip_lines
from read_fixtures import lines, save, workbook
from warned import warns_of

IDS = ("007", "José", "c")
VALUES = [[0, 0.5, 0.625], [0.5, 0, 1.125], [0.625, 1.125, 0]]
TSV = "id\t007\tJosé\tc\n007\t0\t0.5\t0.625\nJosé\t0.5\t0\t1.125\nc\t0.625\t1.125\t0\n"
HEADER, *BODY = TSV.splitlines(keepends=True)
UPPER = "id,007,José,c\n007,{own},0.5,0.625\nJosé,{other},{own},1.125\nc,{other},{other},{own}\n"
PAIRS = "007,José,0.5\n007,c,0.625\nJosé,c,1.125\n"
CELLS = [(a, b, VALUES[i][j]) for i, a in enumerate(IDS) for j, b in enumerate(IDS)]
NUMBERS = [",".join(map(str, row)) for row in VALUES]
IDS_LAST = [f"{row},{name}" for row, name in zip(NUMBERS, ["x", "José", "c"], strict=True)]
MEGA_IDS = "#mega\n!Format DataType=Distance{};\n#007\n# José\n#c\n"


def nexus(settings, rows):
    return NEXUS_DISTANCES.partition("FORMAT")[0] + f"format {settings}; matrix\n{rows}; end;"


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
    "PHYLIP, an upper triangle": "3\n007 0.5 0.625\nJosé 1.125\nc\n",
    "PHYLIP, an upper triangle and diagonal": "3\n007 0 0.5 0.625\nJosé 0 1.125\nc 0\n",
    "PHYLIP with both sizes": "3 3\n" + "".join(BODY),
    "MEGA": MEGA_DISTANCES,
    "MEGA, an upper triangle": MEGA_IDS.format(" DataFormat=UpperRight") + "0.5 0.625\n1.125\n",
    "MEGA, an unstated triangle": MEGA_IDS.format("") + "0.5 0.625\n1.125\n",
    "NEXUS": NEXUS_DISTANCES,
    "NEXUS, a square": nexus("triangle=both", "".join(BODY)),
    "NEXUS, an upper triangle": nexus("triangle=upper nodiagonal", "007 .5\n.625\nJosé 1.125\nc"),
    "NEXUS without labels": nexus("labels=no", "0\n0.5 0\n0.625 1.125 0"),
    "NEXUS beside sequences": NEXUS + NEXUS_DISTANCES.removeprefix("#NEXUS"),
    "ids in the header only": lines("007,José,c", NUMBERS),
    "ids in the header, below a title": lines("My study", "007,José,c", NUMBERS),
    "ids in the header of a triangle": "007 José c\n0\n0.5 0\n0.625 1.125 0\n",
    "ids above numbered rows": lines(",007,José,c", (f"{n},{r}" for n, r in enumerate(NUMBERS))),
    "ids in the first column only": "".join(BODY),
    "ids beside numbered columns": "\tV1\tV2\tV3\n" + "".join(BODY),
    "ids beside a triangle": "007,0.5,0.625\nJosé,1.125\nc\n",
    "ids beside a triangle, below a title": "Title\n007,0\nJosé,0.5,0\nc,0.625,1.125,0\n",
    "mash triangle": "\t3\n007\nJosé\t0.5\nc\t0.625\t1.125\n",
    "mash dist -t": "#query" + TSV[2:],
    "an upper triangle": UPPER.format(own=0, other=""),
    "an upper triangle without a diagonal": UPPER.format(own="", other=""),
    "an upper triangle above NA": UPPER.format(own="-", other="NA"),
    "an upper triangle above zeros": UPPER.format(own=0, other=0),
    "an upper triangle by spaces": UPPER.format(own=0, other="").replace(",", " "),
    "an upper triangle without empty lines": ",José,c\n007,0.5,0.625\nJosé,,1.125\n",
    "the same by spaces": "     José c\n007  0.5  0.625\nJosé      1.125\n",
    "a lower triangle below NA": HEADER + "007\t0\tNA\tNA\nJosé\t0.5\t0\tNA\n" + BODY[2],
    "R's print of dist": "     007   José\nJosé 0.5\nc    0.625 1.125\n",
    "a square without a diagonal": TSV.replace("\t0\t", "\t\t").replace("\t0\n", "\tNA\n"),
    "pairs": PAIRS,
    "pairs below a title and a header": "My study\nfrom,to,value\n" + PAIRS,
    "pairs with an empty column": PAIRS.replace("7,", "7,,").replace("é,c", "é,,c"),
    "pairs by spaces": PAIRS.replace(",", " "),
    "pairs with decimal commas": PAIRS.replace(",", ";").replace(".", ","),
    "pairs, both ways": lines(f"{a},{b},{value}" for a, b, value in CELLS),
    "pairs, numbered by pandas": lines(",a,b,d", (f"{n},{p}" for n, p in enumerate(PAIRS.split()))),
    "pairs, numbered by R": lines("a,b,d", (f"{n},{p}" for n, p in enumerate(PAIRS.split(), 1))),
    "pairs among columns": lines("a,b,ANI,distance", (f"{a},{b},99,{d}" for a, b, d in CELLS)),
    "pairs in a workbook": workbook(notes=[["made up"]], pairs=CELLS),
    "mash dist": lines(f"{a}\t{b}\t{value}\t0\t500/1000" for a, b, value in CELLS),
    "xlsx": workbook(
        a=[[None, None, *IDS], *([None, i, *v] for i, v in zip(IDS, VALUES, strict=True))]
    ),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("form", SAME)
def test_every_form_gives_the_same_matrix(tmp_path, form):
    matrix = read_matrix(save(tmp_path, SAME[form]))
    assert (matrix.ids, matrix.values.tolist()) == (IDS, VALUES)


@pytest.mark.parametrize("header", [[], ["x,José,c"], ["x,José,c,id"]])
def test_the_ids_may_come_last(tmp_path, header):
    matrix = read_matrix(save(tmp_path, lines(header, IDS_LAST)))
    assert (matrix.ids, matrix.values.tolist()) == (("x", "José", "c"), VALUES)


@pytest.mark.parametrize("form", ["{1}", "{0},{1}"])
def test_whole_numbers_are_no_list_of_pairs(tmp_path, form):
    rows = {"": "a,b,c,d", "a": "0,1,5,5", "b": "1,0,5,5", "c": "5,5,0,1", "d": "5,5,1,0"}
    matrix = read_matrix(save(tmp_path, lines(form.format(*row) for row in rows.items())))
    assert (matrix.ids, matrix.values[2].tolist()) == (tuple("abcd"), [5, 5, 0, 1])


WITH_MEANS = TSV.replace("\n", "\t0.6\n").replace("c\t0.6\n", "c\tMean\n")


@pytest.mark.parametrize(
    "text",
    [
        TSV + "Total\t1.125\t1.625\t1.75\n",
        WITH_MEANS,
        WITH_MEANS + "Mean\t0.6\t0.6\t0.6\t0.6\n",
        WITH_MEANS + "Mean\t0.6\t0.6\t0.6\n",
        PAIRS + "Total,,2.25\n",
    ],
    ids=["a row", "a column", "both", "both, with no corner", "pairs"],
)
def test_totals_are_left_out_with_a_warning(tmp_path, text):
    with warns_of("totals_left_out", "'(Total|Mean)'"):
        matrix = read_matrix(save(tmp_path, text))
    assert (matrix.ids, matrix.values.tolist()) == (IDS, VALUES)


@pytest.mark.parametrize("name", ["Max", "average"])
def test_a_record_may_be_named_like_a_total(tmp_path, name):
    assert read_matrix(save(tmp_path, TSV.replace("c", name))).ids[2] == name


def test_strict_phylip_names_may_hold_spaces_and_touch_their_numbers(tmp_path):
    matrix = read_matrix(save(tmp_path, "2\nBlue whale0.0 0.5\nFin whale 0.5 0.0\n"))
    assert (matrix.ids, matrix.values[0, 1]) == (("Blue whale", "Fin whale"), 0.5)


def test_our_own_phylip_comes_back(tmp_path):
    written = DistanceMatrix(("1", "2", "3"), np.array(VALUES))
    matrix = read_matrix(save(tmp_path, "".join(phylip_lines(written))))
    assert (matrix.ids, matrix.values.tolist()) == (written.ids, VALUES)


def test_guarded_ids_come_back(tmp_path):
    assert read_matrix(save(tmp_path, "id,'=a,b\n'=a,0,1\nb,1,0\n")).ids == ("=a", "b")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "not a distance matrix"),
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
        (UPPER.format(own=0, other="").replace("0.625", "NA"), "line 2: .*'007' to 'c' is 'NA'"),
        (PAIRS + "c,d,1\n", "no distance from '007' to 'd', and 1 more"),
        (PAIRS + "c,007,0.7\n", "line 4: .*'c' to '007' is 0.7, but 0.625 on line 2"),
        (PAIRS.replace("0.625", "NA"), "line 2: .*'007' to 'c' is 'NA'"),
        (PAIRS + "c\n", "line 4: expected two ids"),
        ("3\na 0 1\nb 1 0\n", "line 1: expected 3 PHYLIP rows"),
        ("2\na 0 1\na 1 0\n", "line 3: the id 'a' is empty or repeated"),
        ("999999999\na 0\n", "expected 999999999 PHYLIP rows"),
        ("a,b,c\n1.0,0.9,0.2\n0.9,1.0,0.3\n0.2,0.3,1.0\n", "holds similarities"),
        ("a,b,c,d\nNA,1,2,3\n1,0,4,5\n2,4,0,6\n3,5,6,0\n", "must be square"),
        (",Sum,a,b\nSum,2,1,1\na,1,0,1\nb,1,1,0\n", "line 2: 'Sum' is a summary"),
        ("age,height,weight\n31,170,65\n45,182,80\n28,165,58\n", "must be square"),
        (MEGA_DISTANCES.replace("LowerLeft", "UpperRight"), "line 5: expected 3 MEGA rows"),
        (MEGA_DISTANCES.replace("0.625", "?"), "line 12: .*'c' to '007' is '\\?'"),
        (NEXUS_DISTANCES.replace("1.125", ""), "line 6: expected 3 NEXUS rows"),
        (MEGA, "holds no MEGA distances.*heartstrings distance"),
        (NEXUS, "holds no NEXUS distances.*heartstrings distance"),
    ],
    ids=lambda value: value[:30],
)
def test_refusals(tmp_path, text, message):
    with pytest.raises(InputError, match=rf"a\.txt.*{message}"):
        read_matrix(save(tmp_path, text))


def test_the_ids_of_pairs_may_be_numbers(tmp_path):
    matrix = read_matrix(save(tmp_path, "1 2 0.5\n1 3 0.625\n2 3 1.125\n"))
    assert (matrix.ids, matrix.values.tolist()) == (("1", "2", "3"), VALUES)


def test_tabs_keep_the_spaces_and_numbers_in_a_name(tmp_path):
    matrix = read_matrix(
        save(tmp_path, "3\nstrain no 1\nstrain no 2\t0.1\nstrain no 3\t0.3\t0.3\n")
    )
    assert (matrix.ids[2], matrix.values[2].tolist()) == ("strain no 3", [0.3, 0.3, 0])


def test_a_choice_among_unnamed_columns_gives_a_warning(tmp_path):
    with warns_of("distance_column_guessed", cell="0.5"):
        matrix = read_matrix(save(tmp_path, PAIRS.replace("\n", ",7\n")))
    assert matrix.values.tolist() == VALUES


# Two pairs of near relatives, and one far from all.
RELATED = np.array(
    [[0, 1, 6, 7, 15], [1, 0, 7, 8, 16], [6, 7, 0, 2, 14], [7, 8, 2, 0, 15], [15, 16, 14, 15, 0]]
)


def triangle(values):
    rows = (f"r{i}\t" + "\t".join(map(str, row[:i])) for i, row in enumerate(values))
    return lines(str(len(values)), rows)


def pairs(values, heading=None, own=False):
    places = zip(*np.triu_indices(len(values), 0 if own else 1), strict=True)
    return lines(
        [f"a,b,{heading}"] if heading else [], (f"r{i},r{j},{values[i, j]}" for i, j in places)
    )


def square(values, corner="id"):
    ids = [f"r{i}" for i in range(len(values))]
    return lines(",".join(map(str, row)) for row in [[corner, *ids], *np.c_[ids, values]])


@pytest.mark.parametrize(
    "text",
    [
        square(100 - RELATED),
        square(np.array([[1, 1, 0.3], [1, 1, 0.3], [0.3, 0.3, 1]])),
        pairs(1 - RELATED / 20, own=True),
        pairs(100 - RELATED, "ANI"),
        pairs(RELATED / 20, "jaccard_similarity"),
        "Per cent identity\n" + UPPER.format(own="", other=""),
        "a b 98.1 8 9\nb a 98.3 8 9\nb c 81 2 9\n",
    ],
    ids=range(7),
)
def test_sure_similarities_are_refused(tmp_path, text):
    with pytest.raises(InputError, match="holds similarities"):
        read_matrix(save(tmp_path, text))


@pytest.mark.parametrize(
    "text",
    [
        triangle(100 - RELATED),
        triangle(100 - 4 * RELATED),
        triangle(1 - RELATED / 100),
        pairs(1 - RELATED / 20),
        square((100 - RELATED) * (RELATED > 0)),
        square(RELATED, "similarity"),
    ],
    ids=range(6),
)
def test_likely_similarities_give_a_warning(tmp_path, text):
    with pytest.warns(UserWarning, match="may hold similarities"):
        assert len(read_matrix(save(tmp_path, text)).ids) == 5


def scattered(size, low, high):
    values = np.triu(np.random.default_rng(0).uniform(low, high, (size, size)), 1)
    return values + values.T


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("layout", [triangle, pairs, square])
@pytest.mark.parametrize(
    "values",
    [RELATED / 100, RELATED / 16, RELATED * 6, RELATED * 900, scattered(30, 0.93, 0.99)],
    ids=["Mash", "up to 1", "up to 100", "DTW", "unrelated genomes"],
)
def test_distances_open_without_a_word(tmp_path, layout, values):
    assert np.array_equal(read_matrix(save(tmp_path, layout(values))).values, values)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("heading", ["DTW distance", "dissimilarity", "100 - ANI"])
def test_a_heading_that_says_distance_is_believed(tmp_path, heading):
    assert read_matrix(save(tmp_path, pairs(100 - RELATED, heading))).values[0, 1] == 99
