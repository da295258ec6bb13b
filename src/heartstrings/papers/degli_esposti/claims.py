"""The paper's claims, each with the target that would bear it out."""

from dataclasses import replace
from functools import partial

from heartstrings.analyses.compare.settings import Compare
from heartstrings.distances.lz.counts import complexities
from heartstrings.papers.claims import CLEAN, Check, Claim, Numbered, WorkedExample
from heartstrings.papers.degli_esposti import classification, distances, trees
from heartstrings.papers.uncertainty import Target
from heartstrings.preprocess.codings import as_symbols
from heartstrings.preprocess.segments import Segment

# The paper does not say how it chose its 5 h. Recorders are mostly fitted by day.
_OTHER_WAKE = Check("in hours 2 to 6", segments={"wake": Segment(offset_hours=1, hours=5)})
_SHORTER = Check(
    "with windows of 2.5 h",
    segments={
        "wake": Segment(rule="highest_rate", hours=2.5),
        "sleep": Segment(rule="lowest_rate", hours=2.5),
    },
)
_AWAKE, _AWAKE_AND_ASLEEP = (CLEAN, _OTHER_WAKE), (CLEAN, _SHORTER)


def _worked_example() -> tuple[str, object]:
    s, r, q = "11010110", "00110110", "1110010"
    counts = complexities(as_symbols([s, r, q, s + q, r + q])).tolist()
    return ", ".join(map(str, counts)), counts


def _accuracy(
    key: str,
    about: Numbered | None,
    statement: str,
    experiment: str,
    correct: int,
    tested: int,
    remark: str = "",
) -> Claim:
    return Claim(
        key,
        about,
        statement,
        f"{correct}/{tested}{remark}",
        experiment,
        Compare,
        classification.accuracy,
        [Target(least=100 * correct / tested, size=tested, is_percentage=True)],
        "Our share of right calls is not clearly below the paper's.",
        note=classification.close_controls_note,
    )


def _two_clusters(key: str, about: Numbered | None, statement: str, experiment: str) -> Claim:
    rule = (
        "One branch has three quarters of the leaves on their group's side, or not clearly fewer."
    )
    return Claim(
        key,
        about,
        statement,
        "groups cluster",
        experiment,
        Compare,
        trees.two_clusters,
        [Target(least=75)],
        rule,
    )


def _complexity_fails(key: str, about: Numbered | None, statement: str, experiment: str) -> Claim:
    return Claim(
        key,
        about,
        statement,
        "fails",
        experiment,
        Compare,
        classification.complexity_alone,
        [Target(most=50)],
        "The balanced accuracy of raw c(S) is not clearly above chance.",
        note=classification.length_adjusted_note,
    )


def _clades(
    key: str, about: Numbered | None, statement: str, experiment: str, published: str
) -> Claim:
    return Claim(
        key,
        about,
        statement,
        published,
        experiment,
        Compare,
        trees.clades,
        [Target(least=100)],
        "The tree has every expected branch.",
        checks=(),
        note=trees.length_corrected_note,
    )


def _awake(claim: Claim) -> Claim:
    """Add the checks of a claim on wake segments."""
    return replace(claim, checks=_AWAKE)


def _of_age_groups(claim: Claim) -> Claim:
    """Leave age out of the note on controls, since the groups are meant to differ in it."""
    return replace(claim, note=partial(classification.close_controls_note, besides="age alone"))


def _of_table4(claim: Claim) -> Claim:
    """Add the checks of wake segments, and the control for the recorders."""
    return _awake(replace(claim, measure=partial(distances.with_recorder_control, claim.measure)))


_EQUAL = "Every number is equal to the last printed digit, under one of the two rules for ties."
CLAIMS: list[Claim | WorkedExample] = [
    WorkedExample(
        "phrase_counts",
        None,
        "Worked example: c of S, R, Q, SQ and RQ",
        "4, 4, 4, 6, 5",
        [4, 4, 4, 6, 5],
        _worked_example,
    ),
    _accuracy(
        "table1_accuracy",
        Numbered("Table", 1),
        "24 h recordings go to their own group",
        "table1",
        35,
        41,
        " (gk 20/20, nk 15/21)",
    ),
    _awake(
        _accuracy(
            "table2_accuracy",
            Numbered("Table", 2),
            "wake segments go to their own group",
            "table2",
            37,
            41,
            " (gk 20/20, nk 17/21)",
        )
    ),
    _awake(
        _accuracy(
            "table3_accuracy",
            Numbered("Table", 3),
            "seven and seven wake segments separate",
            "table3",
            14,
            14,
        )
    ),
    _awake(
        _two_clusters(
            "figure3_tree", Numbered("Figure", 3), "their tree parts the groups", "table3"
        )
    ),
    _awake(
        _two_clusters(
            "figure4_tree",
            Numbered("Figure", 4),
            "the tree of all wake segments parts the groups",
            "figure4",
        )
    ),
    Claim(
        "random_references",
        None,
        "Random references classify 24 h recordings",
        "gk 80–85 %, nk 75–80 %",
        "random_reference",
        Compare,
        classification.accuracy_by_group,
        [
            Target(least=80, size=40, is_percentage=True),
            Target(least=75, size=90, is_percentage=True),
        ],
        "Neither group's share of right calls is clearly below its range.",
    ),
    Claim(
        "wake_over_sleep",
        None,
        "Sleep classifies worse than wake",
        "sometimes worse, so wake matters most",
        "segments",
        Compare,
        classification.wake_over_sleep,
        [Target(least=0)],
        "Over many draws of five references a group, sleep does not clearly lead.",
        _AWAKE_AND_ASLEEP,
    ),
    _complexity_fails(
        "complexity_of_groups", None, "c(S) alone cannot tell gk from nk", "segments"
    ),
    replace(
        _complexity_fails(
            "complexity_of_segments",
            None,
            "c(S) alone cannot tell wake from sleep",
            "wake_or_sleep",
        ),
        checks=_AWAKE_AND_ASLEEP,
    ),
    _of_table4(
        _accuracy(
            "table4_accuracy",
            Numbered("Table", 4),
            "heart failure and healthy separate",
            "table4",
            26,
            26,
        )
    ),
    _of_table4(
        Claim(
            "table4_distance",
            Numbered("Table", 4),
            "mean distance from heart failure to healthy",
            "0.994",
            "table4",
            Compare,
            distances.distance_between,
            [Target(0.994 - distances.OFFSET, 0.994 + distances.OFFSET)],
            f"It is not clearly off by more than {distances.OFFSET}, which covers Table 6's "
            "offset.",
            note=distances.inference_note,
            flags=lambda scenario: {"matches_as_text": distances.matches_as_text(scenario)},
        )
    ),
    Claim(
        "table4_healthy_closer",
        Numbered("Table", 4),
        "the healthy are closer to one another than patients are",
        "closer",
        "table4",
        Compare,
        distances.healthy_are_closer,
        [Target(least=0)],
        "The patients are not clearly the closer.",
        _AWAKE,
    ),
    _of_table4(
        _two_clusters(
            "figure5_tree", Numbered("Figure", 5), "their tree parts the groups", "table4"
        )
    ),
    _of_age_groups(
        _accuracy(
            "table5_accuracy",
            Numbered("Table", 5),
            "young and old separate",
            "table5",
            19,
            24,
            " by its own numbers",
        )
    ),
    Claim(
        "table5_distances",
        Numbered("Table", 5),
        "the young subjects' mean distances to one another",
        "12 means",
        "table5",
        Compare,
        distances.table5_young,
        [Target(most=distances.PRINTED)],
        _EQUAL,
        uses_own_records=True,
    ),
    _of_age_groups(
        _accuracy(
            "table6_accuracy",
            Numbered("Table", 6),
            "young and old of nsr2db separate",
            "table6",
            15,
            16,
        )
    ),
    Claim(
        "table6_distances",
        Numbered("Table", 6),
        "the distances themselves",
        "120 cells",
        "table6",
        Compare,
        distances.table6_cells,
        [Target(most=distances.PRINTED)],
        _EQUAL,
        note=distances.offset_note,
    ),
    _two_clusters("figure6_tree", Numbered("Figure", 6), "their tree parts the groups", "table6"),
    Claim(
        "nyha_extremes",
        None,
        "NYHA classes I and III separate",
        "quite well, in too few trials to be significant",
        "nyha",
        Compare,
        classification.mildest_against_most_severe,
        [Target(least=75)],
        "Balanced accuracy is not clearly below 75 %, the least that the paper calls a success.",
    ),
    Claim(
        "nyha_middle",
        None,
        "NYHA class II often goes to III",
        "quite often",
        "nyha",
        Compare,
        classification.middle_goes_to_most_severe,
        [Target(least=100 / 3)],
        "It does so in a third of tests, or not clearly fewer.",
    ),
    _clades(
        "genome_tree",
        Numbered("Figure", 1),
        "seven genomes give the accepted tree",
        "figure1",
        "the accepted tree",
    ),
    _clades(
        "rrna_tree",
        Numbered("Figure", 2),
        "rRNA genes give the three domains",
        "figure2",
        "three domains",
    ),
    _clades(
        "mammal_tree",
        None,
        "Mammals: primates join ferungulates, with rodents outside",
        "mammals",
        "Otu and Sayood's tree",
    ),
]
