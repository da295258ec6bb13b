"""LZW compression of heartbeats and the chains that repeat, after Kyselova et al."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from heartstrings.analyses.chains.settings import Chains
from heartstrings.analyses.cohort import Cohort, Results
from heartstrings.core.arrays import Ints
from heartstrings.core.errors import InputError
from heartstrings.core.records import Recording
from heartstrings.measures.lzw import (
    Compression,
    Dictionary,
    Occurrences,
    chain_text,
    compress,
)
from heartstrings.preprocess.segments import clock_text
from heartstrings.stats.differences import group_differences

_TIMES_LISTED = 8
_MOST_EXPLORED, _MOST_EXPLORED_STARTS = 100, 200_000
_MOST_IN_TABLE = 30
_FREQUENT = 10


def run(cohort: Cohort[Chains]) -> Results:
    experiment, members = cohort.experiment, cohort.members
    place, chosen = cohort.example_place(experiment.example), cohort.recordings(2)
    results: Results = {}
    rows = []
    for number, (member, recording) in enumerate(zip(members, chosen, strict=True)):
        compression = compress(recording, experiment)
        rows.append({"record": member.name, "group": member.group} | compression.measures())
        if number == place:
            results = _example(member.name, recording, compression, experiment)
    ratios = pd.DataFrame(rows)
    by_group = ratios.groupby("group", sort=False).agg(
        recordings=("ratio", "size"),
        median_values=("values", "median"),
        median_step_ms=("step_ms", "median"),
        first_pass_ratio=("first_pass_ratio", "mean"),
        ratio=("ratio", "mean"),
        ratio_sd=("ratio", "std"),
    )
    if experiment.worked_example:
        results |= worked_example(experiment.worked_example)
    compared = ratios[["ratio", "values", "step_ms"]]
    results["differences"] = group_differences(
        compared, cohort.groups, cohort.labels, cohort.subjects
    )
    return results | {"ratios": ratios, "group_ratios": by_group.reset_index().round(4)}


def worked_example(values: Sequence[float]) -> Results:
    """One pass over the values as they stand."""
    distinct, places = np.unique(values, return_inverse=True)
    symbols, dictionary = places.tolist(), Dictionary(len(distinct))
    codes = dictionary.compress(symbols)
    found = Occurrences(dictionary, symbols)
    texts = [chain_text(distinct[dictionary.chain(code)]) for code in range(len(found.counts))]
    added = range(len(distinct) + 1, len(texts))
    trace = {
        "position": np.cumsum(found.lengths[codes]) - found.lengths[codes] + 1,
        "chain": [texts[code] for code in codes],
        "code_out": codes,
        "new_code": [*added, None],
        "new_chain": [*(texts[code] for code in added), None],
    }
    entries = {"chain": texts, "length": found.lengths, "repeats": found.counts}
    return {
        "trace": pd.DataFrame(trace),
        "dictionary": pd.DataFrame(entries).rename_axis("code").iloc[1:].reset_index(),
    }


def _example(
    name: str, recording: Recording, compression: Compression, experiment: Chains
) -> Results:
    found = Occurrences(compression.dictionary, compression.symbols)
    seconds = recording.seconds[compression.rows]
    every = pd.DataFrame({"length": found.lengths, "repeats": found.counts})
    counted = every[every["length"] >= experiment.shortest_counted]
    repeated = counted["repeats"] >= experiment.fewest_repeats
    by_length = counted.assign(repeated=repeated).groupby("length")
    lengths = by_length.agg(
        chains=("repeats", "size"), repeated=("repeated", "sum"), repeats=("repeats", "sum")
    )
    listed = counted[repeated & (counted["length"] >= experiment.shortest_listed)]
    listed = listed.sort_values(["length", "repeats"], ascending=False, kind="stable")
    listed.insert(0, "chain", [compression.text(code) for code in listed.index])
    earliest = found.earliest_starts(_TIMES_LISTED)
    listed["times"] = [
        " ".join(clock_text(recording, float(seconds[start])) for start in earliest[code])
        + (" …" if found.counts[code] > _TIMES_LISTED else "")
        for code in listed.index
    ]
    code = _marked_chain(name, compression, listed, experiment.chain)
    explored = _spread(listed).drop(columns="times")
    explored["starts"] = [" ".join(map(str, found.starts(c).tolist())) for c in explored.index]
    starts = found.starts(code) if code else np.empty(0, np.int64)
    marked = {
        "start": starts,
        "length": found.lengths[code],
        "times": [clock_text(recording, second) for second in seconds[starts].tolist()],
        "enlarged": _enlarged(starts, found.lengths[code]),
    }
    overview: dict[str, object] = {
        "record": name,
        **compression.measures(),
        "listed_chains": len(listed),
    }
    overview |= {"chain": compression.text(code), "repeats": len(starts)}
    overview["start"] = None if recording.clock_start is None else clock_text(recording, 0)
    return {
        "overview": pd.DataFrame([overview]),
        "top_chains": listed.drop_duplicates("length").tail(_MOST_IN_TABLE),
        "chain_list": listed,
        "lengths": lengths.reset_index(),
        "tachogram": pd.DataFrame({"seconds": seconds, "rr_ms": recording.ms[compression.rows]}),
        "repeats": explored,
        "marked": pd.DataFrame(marked),
    }


def _spread(listed: pd.DataFrame) -> pd.DataFrame:
    """The most repeated chain of each length, then the second, and so on, while they fit."""
    places = listed.groupby("length").cumcount().to_numpy()
    chosen = listed.iloc[np.argsort(places, kind="stable")[:_MOST_EXPLORED]]
    fits = chosen["repeats"].cumsum() - chosen["repeats"] < _MOST_EXPLORED_STARTS
    return listed[listed.index.isin(chosen.index[fits])].copy()


def _marked_chain(
    name: str, compression: Compression, listed: pd.DataFrame, wanted: Sequence[float] | None
) -> int:
    """The code of the chain that was asked for, or 0 if none was and none is listed."""
    if wanted is None:
        # The longest chains are mostly one value over and over, which shows no shape.
        shaped = [code for code in listed.index if len(set(compression.dictionary.chain(code))) > 2]
        frequent = [code for code in shaped if listed.at[code, "repeats"] >= _FREQUENT]
        return int([*frequent, *shaped, *listed.index, 0][0])
    dictionary, code = compression.dictionary, 0
    for value in wanted:
        gaps = np.abs(compression.values_ms - value)
        longer = dictionary.children.get(code * dictionary.letters + int(gaps.argmin()))
        if longer is None or gaps.min() > max(compression.step_ms / 2, 0.5):
            raise InputError(
                f"The dictionary of record '{name}' has no chain {chain_text(np.array(wanted))}. "
                "Run once without `chain`, and copy one from the list of chains."
            )
        code = longer
    return code


def _enlarged(starts: Ints, length: int) -> list[bool]:
    """The first, middle and last of the repeats that do not overlap the one before."""
    separate = starts[np.diff(starts, prepend=-length) >= length]
    shown = set(separate[[0, len(separate) // 2, -1]].tolist()) if len(separate) else set()
    return [start in shown for start in starts.tolist()]
