"""The papers' own experiments, on made-up subjects."""

import io
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from heartstrings.analyses.groups import Member
from heartstrings.core.records import Genome
from heartstrings.papers.claims import published_table
from heartstrings.study.jobs import CohortSpec, JudgeSettings
from heartstrings.study.load import Request, load_study
from heartstrings.workflow.scorecard import judge_paper
from made_up_hearts import CACHE, member

# The paper's own ids, so that the claims on its printed distances are judged too.
NAMES = {
    name: published_table(f"degli_esposti_{name}").index.tolist() for name in ("table5", "table6")
}
DAY, HOUR = 30_000, 5_200


def noise(memory):
    """Every group from one source. Slow beats make 10 h of few intervals."""

    def heart(group, beats, rng):
        return 1300 + 60 * lfilter([np.sqrt(1 - memory**2)], [1, -memory], rng.normal(size=beats))

    return heart


def distinct(group, beats, rng):
    """The first group varies twice as much as the others, and has less memory."""
    if group == 0:
        return noise(-0.2)(group, beats, rng)
    return (noise(0.9)(group, beats, rng) + 1300) / 2


def verdicts(paper, heart, seed, is_shuffled=False):
    """Its rows of the scorecard that are about data, all as if on the paper's own."""
    study, rng, pool = load_study(Request()), np.random.default_rng(seed), {}

    def subject(group, number, beats):
        if (group, number) not in pool:
            pool[group, number] = member(f"s{group}_{number}", heart(group, beats, rng))
        return pool[group, number]

    cohorts = []
    for name, experiment in study.experiments.items():
        if study.papers.get(name) != paper:
            continue
        if experiment.dataset in ("genomes", "rrna", "mammals"):
            members = _genomes(experiment, rng)
        else:
            members = _subjects(experiment, subject, rng if is_shuffled else None)
        fewer = {"repeats": 5} if experiment.kind == "stretches" else {}
        cohorts.append(
            CohortSpec(experiment=experiment.replace(seed=seed, **fewer), members=members)
        )
    texts, details = judge_paper(JudgeSettings(paper=paper, cohorts=cohorts), CACHE)
    rows = pd.read_csv(io.StringIO(texts["scorecard.tsv"]), sep="\t").join(pd.DataFrame(details))
    return rows.query("counted_as == 'own data'")


def _subjects(experiment, subject, shuffling):
    """With `shuffling`, the recordings are dealt out at random."""
    names, is_day = NAMES.get(experiment.name), experiment.kind == "compare"
    size = len(names) // 2 if names else 16
    places = [(g, n) for g in range(len(experiment.groups)) for n in range(size)]
    dealt = shuffling.permutation(places).tolist() if shuffling else places
    members = []
    for (g, n), source in zip(places, dealt, strict=True):
        group, rule = list(experiment.groups.items())[g]
        if rule.segment:  # wake against sleep, in the same subjects
            source = (0, n)
        own = subject(*source, DAY if is_day else HOUR)
        record = replace(own.record, metadata={"age": str(22 + 45 * g + n)})
        name = names[len(members)] if names else f"{group}{n}"
        members.append(Member(record, name, group, rule.segment))
    return members


def _genomes(experiment, rng):
    members = []
    for group, rule in experiment.groups.items():
        for name in rule.ids:
            letters = rng.choice(np.frombuffer(b"ACGT", np.uint8), 2000)
            members.append(Member(CACHE.add(Genome(name, letters)), name, group))
    return members
