"""Every subcommand and flag."""

import argparse
import math
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from heartstrings import __version__, choices


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="heartstrings",
        description="Exact Lempel-Ziv distances between heartbeat recordings and between genomes.",
        epilog="Results go to standard output, and messages to standard error.",
    )
    parser.add_argument("--version", action="version", version=f"heartstrings {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(
        name: str, text: str, *parts: Callable[[Any], None], **options: Any
    ) -> argparse.ArgumentParser:
        own = commands.add_parser(name, help=text, description=text, allow_abbrev=False, **options)
        for add in parts:
            add(own)
        return own

    command(
        "complexity", "count the LZ76 phrases of each record", _files, _reading, _selecting, _coding
    )
    distance = command(
        "distance", "print the distance matrix", _files, _reading, _selecting, _coding, _measuring
    )
    _choice(distance, "--format", ("tsv", "phylip"), "of the matrix")

    tree = command("tree", "print the neighbour-joining tree of a matrix as Newick")
    tree.add_argument(
        "matrix", type=Path, metavar="MATRIX", help="a table or PHYLIP file; - for standard input"
    )
    _choice(tree, "--root", ("none", "midpoint"), "where to root it")
    tree.add_argument("--outgroup", nargs="+", metavar="ID", help="root it by these leaves")
    _choice(tree, "--negative-branches", choices.NEGATIVE_BRANCHES, "what becomes of them")
    tree.add_argument(
        "--reference",
        type=Path,
        metavar="NEWICK",
        help="say the Robinson-Foulds distance to this tree",
    )

    classify = command(
        "classify",
        "validate a classification of labelled records",
        _reading,
        _selecting,
        _coding,
        _measuring,
        _classifying,
    )
    classify.add_argument(
        "input",
        type=Path,
        metavar="DATASET",
        help="a sample sheet, a folder with a subfolder for each group, or a matrix",
    )
    classify.add_argument(
        "--groups", "--sheet", type=Path, metavar="SHEET", help="ids and groups, for a matrix"
    )
    _choice(classify, "--evaluation", choices.SCHEMES, "who the references are")
    classify.add_argument(
        "--references",
        type=_at_least(1),
        default=5,
        metavar="N",
        help="for each group (default: 5)",
    )
    classify.add_argument(
        "--repeats",
        type=_at_least(1),
        default=100,
        metavar="N",
        help="of random references (default: 100)",
    )
    classify.add_argument(
        "--folds", type=_at_least(2), default=5, metavar="N", help="of k_fold (default: 5)"
    )
    classify.add_argument(
        "--permutations",
        type=_at_least(0),
        default=199,
        metavar="N",
        help="for the p-value (default: 199)",
    )
    _choice(classify, "--table", ("means", "statistics", "confusion"), "which to print")

    predict = command(
        "predict",
        "assign new records to the groups of a labelled dataset (for research, not diagnosis)",
        _files,
        _reading,
        _selecting,
        _coding,
        _measuring,
        _classifying,
    )
    predict.add_argument(
        "--reference",
        "--sheet",
        type=Path,
        required=True,
        metavar="DATASET",
        help="a sample sheet, a folder with a subfolder for each group, or a folder made by init",
    )

    analyze = command(
        "analyze",
        "print variability, spectrum, recurrence, LZW and entropy measures",
        _files,
        _reading,
        _selecting,
        _seed,
    )
    analyze.add_argument(
        "--figures", type=Path, metavar="DIR", help="also draw each recording's figures here"
    )

    init = command("init", "write a config and a sample sheet for a study of your own")
    init.add_argument("directory", type=Path, metavar="DIR")
    init.add_argument(
        "recordings",
        type=Path,
        nargs="?",
        metavar="RECORDINGS",
        help="a folder to fill in the sheet from (default: DIR)",
    )
    init.add_argument(
        "--from", dest="source", type=Path, metavar="RECORDINGS", help="the same, as a flag"
    )

    run = command(
        "run",
        "run the workflow",
        usage="heartstrings run [demo | papers | DIR] [options] [Snakemake options and targets]",
        epilog="With no name it runs ./config.yaml if there is one, and else the papers. "
        "The target `fetch` only downloads.",
    )
    run.add_argument(
        "--mirror",
        metavar="DIR_OR_URL",
        help="a copy of PhysioNet and NCBI (also HEARTSTRINGS_MIRROR)",
    )
    run.add_argument(
        "--configfile",
        "--configfiles",
        type=Path,
        nargs="+",
        action="extend",
        default=[],
        metavar="FILE",
        help="configs to lay over the defaults",
    )
    run.add_argument(
        "--config",
        "-C",
        nargs="+",
        action="extend",
        default=[],
        metavar="KEY=VALUE",
        help="single settings",
    )
    run.add_argument("--directory", "-d", type=Path, metavar="DIR", help="the folder to work in")
    run.add_argument("--profile", metavar="NAME", help="`slurm`, or any Snakemake profile")
    run.add_argument("--account", help="the Slurm account")
    run.add_argument("--partition", help="the Slurm partition")
    return parser


def _choice(parser: Any, flag: str, options: tuple[str, ...], text: str) -> None:
    def spelled(word: str) -> str:
        return next(
            (o for o in options if o.replace("_", "-") == word.lower().replace("_", "-")), word
        )

    parser.add_argument(
        flag,
        type=spelled,
        choices=options,
        default=options[0],
        help=f"{text} (default: {options[0]})",
    )


def _at_least(least: int) -> Callable[[str], int]:
    def whole_number(text: str) -> int:
        if not text.isdecimal() or int(text) < least:
            raise argparse.ArgumentTypeError(f"'{text}' is not a whole number of {least} or more")
        return int(text)

    return whole_number


def hertz(text: str) -> float:
    if not 1 <= float(text) < math.inf:
        raise ValueError(text)
    return float(text)


def length(text: str) -> int | str:
    return text if text == "shortest" else _at_least(2)(text)


def coding(text: str) -> str:
    if not re.match(choices.CODING_PATTERN, text):
        raise argparse.ArgumentTypeError(f"'{text}' is no coding; try {', '.join(choices.CODINGS)}")
    return text


def _files(parser: Any) -> None:
    parser.add_argument(
        "files",
        type=Path,
        nargs="+",
        metavar="FILE",
        help="RR exports, WFDB records, FASTA or GenBank files, or folders of them",
    )


def _seed(parser: Any) -> None:
    parser.add_argument(
        "--seed", type=_at_least(0), default=1, metavar="N", help="of all random draws (default: 1)"
    )


def _reading(parser: Any) -> None:
    group = parser.add_argument_group("reading (detected unless given)")
    group.add_argument("--unit", choices=choices.UNITS)
    group.add_argument("--rate", type=hertz, metavar="HZ", help="of samples")
    group.add_argument("--column", help="the name or number of the column with the beats")
    group.add_argument("--values", choices=choices.VALUES, help="intervals or beat times")
    group.add_argument("--decimal", choices=("point", "comma"))
    group.add_argument("--encoding", help="a code page, such as cp1250")
    group.add_argument("--worksheet", help="of a workbook with several")
    group.add_argument("--annotator", help="the extension of a WFDB record's beat file")
    _choice(group, "--contigs", ("separate", "join"), "the records of one sequence file")


def _selecting(parser: Any) -> None:
    group = parser.add_argument_group("choosing beats")
    _choice(
        group, "--segment", choices.SEGMENTS, "the whole recording, or its fastest or slowest 5 h"
    )
    _choice(group, "--beats", choices.BEATS, "all intervals, or normal-to-normal")
    group.add_argument("--grid", type=hertz, metavar="HZ", help="round all beats to one rate")
    group.add_argument(
        "--length", type=length, metavar="N|shortest", help="keep the first N intervals or bases"
    )
    group.add_argument("--threads", type=_at_least(1), default=1, metavar="N", help="(default: 1)")


def _coding(parser: Any) -> None:
    group = parser.add_argument_group("coding")
    group.add_argument(
        "--coding",
        type=coding,
        default="sign",
        help=f"{', '.join(choices.CODINGS)}, ... (default: sign)",
    )
    _choice(group, "--ties", choices.TIES, "what an unchanged interval counts as")
    _choice(group, "--other-letters", choices.OTHER_LETTERS, "DNA letters other than ACGT")
    _choice(group, "--strand", choices.STRANDS, "`both` ignores which strand was saved")


def _measuring(parser: Any) -> None:
    group = parser.add_argument_group("distance")
    _choice(group, "--metric", choices.METRICS, "lz is d, lz-max is d1")
    group.add_argument(
        "--band", type=_at_least(0), metavar="N", help="the radius of DTW's band (default: none)"
    )
    _choice(
        group,
        "--scale",
        choices.SCALES,
        "for the other metrics: divide each series by its mean, or keep ms",
    )


def _classifying(parser: Any) -> None:
    _choice(parser, "--classifier", choices.CLASSIFIERS, "the rule")
    parser.add_argument(
        "--group-by", metavar="COLUMN", help="the sheet's column of groups (default: group)"
    )
    _seed(parser)
