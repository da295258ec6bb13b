"""The paper's claims, each with the target that would confirm it."""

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
        "The percentage correctly classified is not significantly below the paper's.",
        note=classification.close_controls_note,
    )


def _two_clusters(key: str, about: Numbered | None, statement: str, experiment: str) -> Claim:
    rule = "The percentage of leaves separated by group is not significantly below 75 %."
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
        "The balanced accuracy of c(S) is not significantly above chance level.",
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
        "The tree contains every expected clade.",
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


_EQUAL = "Every value matches to the last printed digit, under either rule for ties."
CLAIMS: list[Claim | WorkedExample] = [
    WorkedExample(
        "phrase_counts",
        None,
        "Complexities of the example strings",
        "4, 4, 4, 6, 5",
        [4, 4, 4, 6, 5],
        _worked_example,
    ),
    _accuracy(
        "table1_accuracy",
        Numbered("Table", 1),
        "24 h recordings are correctly classified",
        "table1",
        35,
        41,
        " (gk 20/20, nk 15/21)",
    ),
    _awake(
        _accuracy(
            "table2_accuracy",
            Numbered("Table", 2),
            "wake segments are correctly classified",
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
            "a subset of wake segments is correctly classified",
            "table3",
            14,
            14,
        )
    ),
    _awake(
        _two_clusters(
            "figure3_tree",
            Numbered("Figure", 3),
            "the tree of Table 3 separates the groups",
            "table3",
        )
    ),
    _awake(
        _two_clusters(
            "figure4_tree",
            Numbered("Figure", 4),
            "the tree of all wake segments separates the groups",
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
        "In neither group is the percentage correctly classified significantly below its range.",
    ),
    Claim(
        "wake_over_sleep",
        None,
        "Accuracy is lower in sleep than in wake",
        "sometimes lower",
        "segments",
        Compare,
        classification.wake_over_sleep,
        [Target(least=0)],
        "With random references, balanced accuracy is not significantly higher in sleep.",
        _AWAKE_AND_ASLEEP,
    ),
    _complexity_fails(
        "complexity_of_groups", None, "c(S) alone does not distinguish gk from nk", "segments"
    ),
    replace(
        _complexity_fails(
            "complexity_of_segments",
            None,
            "c(S) alone does not distinguish wake from sleep",
            "wake_or_sleep",
        ),
        checks=_AWAKE_AND_ASLEEP,
    ),
    _of_table4(
        _accuracy(
            "table4_accuracy",
            Numbered("Table", 4),
            "patients and healthy subjects are correctly classified",
            "table4",
            26,
            26,
        )
    ),
    _of_table4(
        Claim(
            "table4_distance",
            Numbered("Table", 4),
            "mean distance between the groups",
            "0.994",
            "table4",
            Compare,
            distances.distance_between,
            [Target(0.994 - distances.OFFSET, 0.994 + distances.OFFSET)],
            f"The mean is not significantly further than {distances.OFFSET} from the paper's.",
            note=distances.inference_note,
            flags=lambda scenario: {"matches_as_text": distances.matches_as_text(scenario)},
        )
    ),
    Claim(
        "table4_healthy_closer",
        Numbered("Table", 4),
        "distances are smaller among healthy subjects than among patients",
        "smaller",
        "table4",
        Compare,
        distances.healthy_are_closer,
        [Target(least=0)],
        "The mean distance is not significantly smaller among the patients.",
        _AWAKE,
    ),
    _of_table4(
        _two_clusters(
            "figure5_tree",
            Numbered("Figure", 5),
            "the tree of Table 4 separates the groups",
            "table4",
        )
    ),
    _of_age_groups(
        _accuracy(
            "table5_accuracy",
            Numbered("Table", 5),
            "young and old subjects are correctly classified",
            "table5",
            19,
            24,
            " (from the printed means)",
        )
    ),
    Claim(
        "table5_distances",
        Numbered("Table", 5),
        "mean distances among the young subjects",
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
            "young and old subjects are correctly classified",
            "table6",
            15,
            16,
        )
    ),
    Claim(
        "table6_distances",
        Numbered("Table", 6),
        "pairwise distances",
        "120 distances",
        "table6",
        Compare,
        distances.table6_cells,
        [Target(most=distances.PRINTED)],
        _EQUAL,
        note=distances.offset_note,
    ),
    _two_clusters(
        "figure6_tree", Numbered("Figure", 6), "the tree of Table 6 separates the groups", "table6"
    ),
    Claim(
        "nyha_extremes",
        None,
        "NYHA classes I and III are distinguished",
        "well, but not significantly",
        "nyha",
        Compare,
        classification.mildest_against_most_severe,
        [Target(least=75)],
        "Balanced accuracy is not significantly below 75 %, the lowest that the paper regards as "
        "successful.",
    ),
    Claim(
        "nyha_middle",
        None,
        "NYHA class II is assigned to class III",
        "often",
        "nyha",
        Compare,
        classification.middle_goes_to_most_severe,
        [Target(least=100 / 3)],
        "The proportion so assigned is not significantly below one third.",
    ),
    _clades(
        "genome_tree",
        Numbered("Figure", 1),
        "whole genomes give the accepted tree",
        "figure1",
        "the accepted tree",
    ),
    _clades(
        "rrna_tree",
        Numbered("Figure", 2),
        "the rRNA genes cluster by domain",
        "figure2",
        "three domains",
    ),
    _clades(
        "mammal_tree",
        None,
        "Mammals: primates group with ferungulates, not rodents",
        "mammals",
        "Otu and Sayood's tree",
    ),
]
