"""What a tree shows, and the answer of an experiment that has no groups to compare."""

import numpy as np
import pandas as pd

from heartstrings.report.analysed import Analysed
from heartstrings.report.answers.answer import Answer, who
from heartstrings.report.phrases import count_of, joined
from heartstrings.tables import by_variant


def ungrouped_answer(analysed: Analysed) -> Answer:
    names = [member.name for member in analysed.members]
    evidence = f"There is only one {analysed.noun}."
    if len(names) > 1:
        distances = analysed.tables["arrays"]["distances"][0]
        later = [row[place + 1 :] for place, row in enumerate(distances[:-1])]
        first = int(np.argmin([row.min() for row in later]))
        second = first + 1 + later[first].argmin()
        evidence = (
            f"The distances between the {count_of(len(names), analysed.noun)} run from "
            f"{distances[first, second]:.4g}, for {names[first]} and {names[second]}, "
            f"to {distances.max():.4g}."
        )
    return Answer("There are no groups to compare.", "none", evidence, who(analysed))


def on_tree(analysed: Analysed) -> list[str]:
    if "clades" not in analysed.tables:
        return []
    clades = next(iter(by_variant(analysed.tables["clades"]).values()))
    # Any tree has a branch for a single leaf, and so for all the leaves but one.
    clades = clades[clades["members"].between(2, len(analysed.members) - 2)]
    sentences, names = [], "“" + clades["clade"] + "”"
    if len(found := names[clades["found"] == "yes"]):
        have = "each have their own branch" if len(found) > 1 else "has its own branch"
        sentences.append(f"{joined(found)} {have}.")
    if len(mixed := names[clades["found"] == "no"]):
        sentences.append(f"No single branch parts {joined(mixed, 'or')} from the rest.")
    summary = analysed.tables["tree_summary"].iloc[0]
    if pd.notna(summary.get("robinson_foulds")):
        sentences.append(
            f"Of the {summary['most_possible']} inner branches of this tree and the reference "
            f"tree together, {summary['robinson_foulds']} are in only one of them."
        )
    return sentences
