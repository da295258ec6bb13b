"""Who wrote the Federalist Papers: the known ones by leave-one-out, and then the disputed ones.

Usage: python benchmarks/federalist.py
"""

import csv
import io
import re
import tempfile
from pathlib import Path

from commands import METRICS, output_of
from markdown_table import print_header, print_row
from public_data import FEDERALIST, require

AUTHORS = {
    "Hamilton": [
        *(1, *range(6, 10), *range(11, 14), *range(15, 18)),
        *(*range(21, 37), *range(59, 62), *range(65, 86)),
    ],
    "Madison": [10, 14, *range(37, 49), 58],
    "Jay": [2, 3, 4, 5, 64],
}
DISPUTED = [*range(49, 58), 62, 63]
GIVE_AWAYS = re.compile(r"\b(hamilton|madison|jay|publius)\b|federalist no", re.IGNORECASE)


def paper(folder, number):
    return folder / f"fp{number:02}.txt"


def table_of(*words):
    return list(csv.DictReader(io.StringIO(output_of(*words)), delimiter="\t"))


def write_sheet(folder, path):
    with path.open("w", newline="", encoding="utf-8") as stream:
        rows = [(paper(folder, n), author) for author, own in AUTHORS.items() for n in own]
        csv.writer(stream).writerows([("file", "group"), *rows])
    return path


def score(row):
    accuracy, low, high = (float(row[key]) for key in ("balanced_accuracy", "low", "high"))
    correct = f"{float(row['correct']):g} of {row['tested']}"
    return correct, f"{accuracy:.2f} ({low:.2f} to {high:.2f})", f"{float(row['p_value']):.3f}"


def attribution(folder, sheet, flags):
    files = [paper(folder, number) for number in DISPUTED]
    rows = table_of("predict", *files, "--reference", sheet, *flags)
    calls = [row["assigned"] for row in rows]
    return ", ".join(f"{name} {calls.count(name)}" for name in AUTHORS if name in calls)


def main(folder, scratch):
    texts = {number: paper(folder, number).read_text(encoding="utf-8") for number in range(1, 86)}
    named = sum(bool(GIVE_AWAYS.search(text)) for text in texts.values())
    print(f"{named} of the 85 files hold an author's name, the pen name Publius or a heading.\n")
    for number, text in texts.items():
        paper(scratch, number).write_text(" ".join(text.split()), encoding="utf-8")

    print_header("Texts", "Method", "Correct", "Balanced accuracy", "p", "Disputed papers")
    for title, source, cutting in (
        ("Whole", folder, []),
        ("One length", folder, ["--length", "shortest"]),
        ("Single spaces", scratch, []),
    ):
        sheet = write_sheet(source, scratch / "sheet.csv")
        for metric in METRICS:
            flags = ["--content", "text", "--metric", metric, *cutting]
            ours, *comparators = table_of("classify", sheet, "--table", "statistics", *flags)
            print_row(title, f"`{metric}`", *score(ours), attribution(source, sheet, flags))
        for comparator in comparators if title == "Whole" else ():
            print_row(title, comparator["method"], *score(comparator), "")


if __name__ == "__main__":
    require(FEDERALIST)
    with tempfile.TemporaryDirectory() as temporary:
        main(FEDERALIST.folder, Path(temporary))
