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

_MAX_TIMES = 8
_MAX_EXPLORED, _MAX_EXPLORED_STARTS = 100, 200_000
_MAX_IN_TABLE = 30
_FREQUENT_REPEATS = 10


def run(cohort: Cohort[Chains]) -> Results:
    """Compress each recording, compare the groups' ratios, and list the example's chains."""
    experiment, members = cohort.experiment, cohort.members
    example, recordings = cohort.example_index(experiment.example), cohort.recordings(2)
    results: Results = {}
    rows = []
    for index, (member, recording) in enumerate(zip(members, recordings, strict=True)):
        compression = compress(recording, experiment)
        rows.append({"record": member.name, "group": member.group} | compression.measures())
        if index == example:
            results = _example_tables(member.name, recording, compression, experiment)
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
    """Trace one pass of LZW over the values as they stand."""
    distinct, indices = np.unique(values, return_inverse=True)
    symbols, dictionary = indices.tolist(), Dictionary(len(distinct))
    codes = dictionary.compress(symbols)
    matches = Occurrences(dictionary, symbols)
    texts = [chain_text(distinct[dictionary.chain(code)]) for code in range(len(matches.counts))]
    added = range(len(distinct) + 1, len(texts))
    trace = {
        "position": np.cumsum(matches.lengths[codes]) - matches.lengths[codes] + 1,
        "chain": [texts[code] for code in codes],
        "code_out": codes,
        "new_code": [*added, None],
        "new_chain": [*(texts[code] for code in added), None],
    }
    entries = {"chain": texts, "length": matches.lengths, "repeats": matches.counts}
    return {
        "trace": pd.DataFrame(trace),
        "dictionary": pd.DataFrame(entries).rename_axis("code").iloc[1:].reset_index(),
    }


def _example_tables(
    name: str, recording: Recording, compression: Compression, experiment: Chains
) -> Results:
    """Tabulate the chains of one recording, and where they repeat."""
    matches = Occurrences(compression.dictionary, compression.symbols)
    seconds = recording.seconds[compression.rows]
    chains = pd.DataFrame({"length": matches.lengths, "repeats": matches.counts})
    counted = chains[chains["length"] >= experiment.shortest_counted]
    repeated = counted["repeats"] >= experiment.fewest_repeats
    by_length = counted.assign(repeated=repeated).groupby("length")
    lengths = by_length.agg(
        chains=("repeats", "size"), repeated=("repeated", "sum"), repeats=("repeats", "sum")
    )
    listed = counted[repeated & (counted["length"] >= experiment.shortest_listed)]
    listed = listed.sort_values(["length", "repeats"], ascending=False, kind="stable")
    listed.insert(0, "chain", [compression.text(code) for code in listed.index])
    earliest = matches.earliest_starts(_MAX_TIMES)
    listed["times"] = [
        " ".join(clock_text(recording, float(seconds[start])) for start in earliest[code])
        + (" …" if matches.counts[code] > _MAX_TIMES else "")
        for code in listed.index
    ]
    code = _marked_chain(name, compression, listed, experiment.chain)
    explored = _explored_chains(listed).drop(columns="times")
    explored["starts"] = [" ".join(map(str, matches.starts(c).tolist())) for c in explored.index]
    starts = matches.starts(code) if code else np.empty(0, np.int64)
    marked = {
        "start": starts,
        "length": matches.lengths[code],
        "times": [clock_text(recording, second) for second in seconds[starts].tolist()],
        "enlarged": _is_enlarged(starts, matches.lengths[code]),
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
        "top_chains": listed.drop_duplicates("length").tail(_MAX_IN_TABLE),
        "chain_list": listed,
        "lengths": lengths.reset_index(),
        "tachogram": pd.DataFrame({"seconds": seconds, "rr_ms": recording.ms[compression.rows]}),
        "repeats": explored,
        "marked": pd.DataFrame(marked),
    }


def _explored_chains(listed: pd.DataFrame) -> pd.DataFrame:
    """Choose the most repeated chain of each length, then the second, and so on while they fit."""
    ranks = listed.groupby("length").cumcount().to_numpy()
    chosen = listed.iloc[np.argsort(ranks, kind="stable")[:_MAX_EXPLORED]]
    fits = chosen["repeats"].cumsum() - chosen["repeats"] < _MAX_EXPLORED_STARTS
    return listed[listed.index.isin(chosen.index[fits])].copy()


def _marked_chain(
    name: str, compression: Compression, listed: pd.DataFrame, wanted: Sequence[float] | None
) -> int:
    """Return the code of the chain asked for, or else of a listed one, or 0 if there is none."""
    if wanted is None:
        # The longest chains are mostly one value over and over, which shows no shape.
        shaped = [code for code in listed.index if len(set(compression.dictionary.chain(code))) > 2]
        frequent = [code for code in shaped if listed.at[code, "repeats"] >= _FREQUENT_REPEATS]
        return int([*frequent, *shaped, *listed.index, 0][0])
    children, code = compression.dictionary.children(), 0
    for value in wanted:
        gaps = np.abs(compression.values_ms - value)
        longer = children.get((code, int(gaps.argmin())))
        if longer is None or gaps.min() > max(compression.step_ms / 2, 0.5):
            raise InputError(
                f"The dictionary of record '{name}' has no chain {chain_text(np.array(wanted))}. "
                "Run once without `chain`, and copy one from the list of chains."
            )
        code = longer
    return code


def _is_enlarged(starts: Ints, length: int) -> list[bool]:
    """Mark the first, middle and last of the repeats that do not overlap the one before."""
    separate = starts[np.diff(starts, prepend=-length) >= length]
    shown = set(separate[[0, len(separate) // 2, -1]].tolist()) if len(separate) else set()
    return [start in shown for start in starts.tolist()]
