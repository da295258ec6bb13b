"""Time the LZ76 and DTW kernels against other libraries, and check that the answers agree.

    python benchmarks/kernels.py

Ours computes every pair, indexing included. The peers compute a seeded sample, and their time is
scaled to the whole by the number of symbols. Contenders take turns, and each one's best counts.
One thread is timed in processor seconds; two use the wall clock, and need idle cores.
"""

import platform
import resource
import sys
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import peers
from degenerate import degenerate_pairs
from heartstrings.core.arrays import Array, Floats, Ints, Symbols
from heartstrings.core.records import Record
from heartstrings.distances.dtw import dtw_pairs
from heartstrings.distances.fastdtw import fastdtw_pairs
from heartstrings.distances.lz.counts import phrase_counts
from heartstrings.io.options import ReadOptions
from heartstrings.io.readers import read_file
from heartstrings.preprocess.encoding import Encoder
from heartstrings.preprocess.selection import BeatSelection
from markdown_table import print_table
from public_data import AGEING, DATABASES, GENOMES, require, sequence_files

ROUNDS = 3
DTW_LENGTH = 4096
SIZES = (100_000, 1_000_000)
WARPS: dict[str, tuple[Callable[..., Floats], str, Callable[[Floats, Floats], float]]] = {
    "DTW": (dtw_pairs, "dtaidistance", peers.warp),
    "FastDTW": (partial(fastdtw_pairs, radius=1), "fastdtw", peers.fast_warp),
}

Row = dict[str, str]


def race(
    contenders: Mapping[str, Callable[[], Any]], clock: Callable[[], float] = time.process_time
) -> tuple[dict[str, float], dict[str, Any]]:
    """Return the best time of each contender, and what it returned."""
    seconds, answers = dict.fromkeys(contenders, np.inf), {}
    for _ in range(ROUNDS):
        for name, run in contenders.items():
            start = clock()
            answers[name] = run()
            seconds[name] = min(seconds[name], clock() - start)
    return seconds, answers


def all_pairs(strings: Sequence[Symbols], threads: int = 1) -> Ints:
    return phrase_counts(strings, ~np.eye(len(strings), dtype=bool), threads)[1]


def against_peers(work: str, seconds: Mapping[str, float], unit: str) -> Row:
    ours, (theirs, peer) = seconds["Ours"], min((s, n) for n, s in seconds.items() if n != "Ours")
    return {
        "Work": work,
        "heartstrings": f"{ours:.2g} {unit}",
        "Other library": f"{peer} {theirs:.0f} {unit}",
        "Ratio": f"{theirs / ours:,.0f}×",
    }


def lz_row(work: str, strings: Sequence[Symbols], sample_size: int) -> Row:
    pairs = np.argwhere(~np.eye(len(strings), dtype=bool))
    sample = np.random.default_rng(0).permutation(pairs)[:sample_size]
    texts = [peers.as_text(np.concatenate([strings[s], strings[q]])) for s, q in sample]

    def count_sample(peer: str) -> list[int]:
        return [peers.COMPLEXITY[peer](text) for text in texts]

    theirs = {peer: partial(count_sample, peer) for peer in peers.COMPLEXITY}
    seconds, answers = race({"Ours": partial(all_pairs, strings), **theirs})
    symbols = np.array([len(string) for string in strings])[pairs].sum()
    for peer in theirs:
        assert answers[peer] == answers["Ours"][tuple(sample.T)].tolist(), f"{peer} disagrees"
        seconds[peer] *= symbols / sum(map(len, texts))
    return against_peers(work, seconds, "s")


def dtw_row(series: Sequence[Floats], name: str, sample_size: int) -> Row:
    ours, peer, theirs = WARPS[name]
    pairs = np.argwhere(np.triu(np.ones((len(series),) * 2), 1))
    sample = np.random.default_rng(0).permutation(len(pairs))[:sample_size]
    seconds, answers = race(
        {
            "Ours": partial(ours, series, pairs),
            peer: lambda: [theirs(series[a], series[b]) for a, b in pairs[sample]],
        }
    )
    seconds["Ours"] *= 1000 / len(pairs)
    seconds[peer] *= 1000 / len(sample)
    assert answers["Ours"][sample].tolist() == answers[peer], f"{peer} disagrees"
    return against_peers(f"{name}, one pair of {DTW_LENGTH:,} intervals", seconds, "ms")


def two_thread_speedup(strings: Sequence[Symbols]) -> float:
    seconds, answers = race(
        {"one": partial(all_pairs, strings, 1), "two": partial(all_pairs, strings, 2)},
        time.perf_counter,
    )
    assert np.array_equal(answers["one"], answers["two"]), "threads change the counts"
    return seconds["one"] / seconds["two"]


def degenerate_rows() -> list[Row]:
    small, large = map(degenerate_pairs, SIZES)
    rows = []
    for kind in small:
        runs = [partial(all_pairs, pairs[kind]) for pairs in (small, large)]
        seconds, _ = race({f"n = {size:,}": run for size, run in zip(SIZES, runs, strict=True)})
        first, second = seconds.values()
        times = {name: f"{value * 1000:.0f} ms" for name, value in seconds.items()}
        rows.append({"Pair": kind, **times, "Growth (quadratic: 100×)": f"{second / first:.0f}×"})
    return rows


def processor() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    models = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(models, platform.processor() or platform.machine())


def peak_gigabytes() -> float:
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e9


def read(paths: Iterable[Path], **options: str) -> list[Record]:
    return [read_file(path, ReadOptions(**options))[0] for path in sorted(paths)]


def encode(records: Iterable[Record], encoder: Encoder) -> list[Array]:
    return [encoder.encode(encoder.selection.apply(record)) for record in records]


def main() -> None:
    day_long = [source for name, source in DATABASES.items() if name != "fantasia"]
    require(*day_long, GENOMES, AGEING)
    headers = [path for source in day_long for path in source.folder.glob("*.hea")]

    # The genomes go first, while the process's peak memory is still theirs. This compiles, too.
    genomes = encode(read(sequence_files(GENOMES)), Encoder())
    all_pairs(genomes)
    gigabytes = peak_gigabytes()
    recordings = read(headers)
    signs, steps = (encode(recordings, Encoder(coding=coding)) for coding in ("sign", "steps5"))
    series = encode(
        recordings[:17], Encoder(series="mean", selection=BeatSelection(length=DTW_LENGTH))
    )
    short = encode(read(AGEING.folder.glob("rr/*"), unit="ms"), Encoder(coding="sign"))
    print(f"{processor()}; best of {ROUNDS}; ratios are to the faster peer, on one thread.\n")
    print_table(
        [
            lz_row(f"LZ, {len(signs)} recordings of 24 h, `sign`", signs, 40),
            lz_row(f"LZ, {len(steps)} recordings of 24 h, `steps5`", steps, 40),
            lz_row(f"LZ, {len(short):,} short recordings, `sign`", short, 2000),
            lz_row(f"LZ, {len(genomes)} genomes", genomes, 3),
            *(dtw_row(series, name, 5) for name in WARPS),
        ]
    )
    print(f"The genomes need {gigabytes:.2f} GB.")
    print(f"Two threads are {two_thread_speedup(signs):.2f} times as fast on the first row.\n")
    print_table(degenerate_rows())


if __name__ == "__main__":
    main()
